// The rows for uninterpreted sorts, heaps, sets, sequences and floats.
import { dependsOnDomainSize } from "../../horn/domain-size.ts";
import { featuresOf } from "../../horn/features.ts";
import { hasPlainFloats } from "../../horn/plain-floats.ts";
import type { Stage } from "../../reasoning/stage.ts";
import type { EngineRow, Lane, Rows } from "../row.ts";
import type { Kind } from "./kinds.ts";

const uninterpreted: Kind = input => input.uninterpreted;
const ranges: Kind = input => input.heaps && input.quantifiers;
const maps: Kind = input => input.maps;
const sequences: Kind = input => input.sequences;
const floats: Kind = input => input.floats;
const hasCandidates: Kind = input => input.maps || input.sequences || input.floats;

const STAGES: readonly Stage[] = [
  {
    name: "one-element",
    about: "each uninterpreted sort with just one element",
    preserves: "unsat",
    applies: dependsOnDomainSize,
    apply: async system => (await import("../../stages/sorts/restrict.ts")).withOneElement(system),
  },
  {
    name: "short-ranges",
    about: "the ranges of a heap with a few cells at most",
    preserves: "unsat",
    applies: system => ranges(featuresOf(system)),
    apply: async system => (await import("../../stages/sorts/restrict.ts")).withShortRanges(system),
  },
  {
    name: "pointwise",
    about: "operations on sets, and other maps of arrays, cell by cell",
    preserves: "both",
    applies: system => maps(featuresOf(system)),
    apply: async (system, { budget }) => (await import("../../stages/sorts/pointwise.ts")).pointwise(system, budget),
  },
  {
    name: "lengths",
    about: "strings and sequences as their lengths",
    preserves: "sat",
    applies: system => sequences(featuresOf(system)),
    apply: async (system, { budget }) => (await import("../../stages/sorts/lengths.ts")).toLengths(system, budget),
  },
  {
    name: "floats",
    about: "floating-point numbers as their bits",
    preserves: "sat",
    applies: hasPlainFloats,
    apply: async (system, { budget }) => (await import("../../stages/sorts/floats.ts")).toBits(system, budget),
  },
];

const ENGINES: readonly EngineRow[] = [
  {
    name: "theory-candidates",
    about: "inclusions of sets, bounds on floats and affixes of sequences, filtered to an inductive set",
    needs: ["candidates"],
    applies: system => hasCandidates(featuresOf(system)),
    make: async () => (await import("../../engines/theory-candidates/theory-candidates.ts")).theoryCandidates,
  },
];

const MEMBERS = ["simplify", "flatten", "pointwise", "cells", "simplify"];
const LENGTHS = ["flatten", "lengths", "simplify"];
const BITS = ["simplify", "flatten", "floats", "simplify"];

const LANES: readonly Lane[] = [
  { name: "one-element", stages: ["one-element"], engine: "spacer", when: uninterpreted },
  { name: "short-ranges", stages: ["short-ranges", "simplify", "flatten", "simplify"], engine: "spacer", when: ranges },
  { name: "theory-candidates", stages: ["simplify"], engine: "theory-candidates", when: hasCandidates },
  { name: "members", stages: MEMBERS, engine: "spacer", when: maps },
  { name: "lengths", stages: LENGTHS, engine: "native", when: sequences },
  { name: "lengths-spacer", stages: LENGTHS, engine: "spacer", when: sequences },
  { name: "float-bits", stages: BITS, engine: { "ic3-bits": 2, "runs-bits": 1 }, when: floats },
];

export const SORTS: Rows = { stages: STAGES, engines: ENGINES, lanes: LANES };
