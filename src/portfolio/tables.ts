// The tables of stages and engines, and the lanes made of them. `--disable` and `--help` come from here.
import type { Rows } from "./row.ts";
import { BITS } from "./tables/bits.ts";
import { REDUCTION } from "./tables/reduction.ts";
import { SORTS } from "./tables/sorts.ts";
import { ENGINES } from "./tables/engines.ts";
import { LANES } from "./tables/lanes.ts";
import { STAGES } from "./tables/stages.ts";

const GROUPS: readonly Rows[] = [{ stages: STAGES, engines: ENGINES, lanes: LANES }, BITS, SORTS, REDUCTION];

export const TABLES: Rows = {
  stages: GROUPS.flatMap(group => group.stages),
  engines: GROUPS.flatMap(group => group.engines),
  lanes: GROUPS.flatMap(group => group.lanes),
};

export const LANE_NAMES: readonly string[] = [...new Set(TABLES.lanes.map(lane => lane.name))];

/** Switches for a part of an engine, or for a group of rows. */
const SWITCHES = {
  polyhedra: "abstract interpretation over polyhedra and congruences, wherever it is used",
  partition: "case splits of a predicate by Bool arguments, locations and loop phases",
  congruences: "parity and strides beside the polyhedra",
  candidates: "candidate invariants filtered to an inductive set",
  bits: "every engine that reasons on the bits of bit-vectors",
  cooperation: "invariants handed from one lane to another",
  search: "bounded unrolling, acceleration and k-induction",
  configurations: "Spacer configurations other than the default",
  direct: "dimension decomposition by the direct construction",
  fta: "dimension decomposition by automata difference",
  decomposition: "every lane that solves by dimension, as --decompose off",
  dimension: "every use of dimension: those lanes, and unrolling by dimension",
};

/** Each name that `--disable` takes, for ablation and for narrowing down a fault. */
export const TECHNIQUES: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...TABLES.stages, ...TABLES.engines].map(({ name, about }) => [name, about])),
  ...SWITCHES,
};
