// The portfolio, as data: which lanes run, and how they share the cores. docs/benchmarks.md shows what each adds.
import type { NativeMethod } from "../analysis/engine.ts";
import type { Features } from "./features.ts";
import type { Construction } from "./job.ts";
import type { Technique } from "./options.ts";

export type Plan =
  | { readonly kind: "spacer"; readonly parameters: Readonly<Record<string, string>>; readonly simplify: boolean }
  /** Spacer on the clauses with the invariants that other lanes have proved. */
  | { readonly kind: "cooperation"; readonly parameters: Readonly<Record<string, string>> }
  | { readonly kind: "native"; readonly methods: readonly NativeMethod[] }
  | { readonly kind: "split"; readonly via: Construction }
  | { readonly kind: "induction" };

export interface Lane {
  readonly name: string;
  readonly plan: Plan;
  /** Its share of the time with 1 job, with 2 to 7, and with 8 or more. With 0 it does not run. */
  readonly shares: readonly [number, number, number];
  /** Milliseconds before it may start, with up to 7 jobs. An easy problem is over by then, and a start takes time from the others. */
  readonly after: number;
  /** `--disable` of any of these removes it. */
  readonly needs?: readonly Technique[];
  readonly when?: (features: Features) => boolean;
}

const GLOBAL_GUIDANCE = { "fp.spacer.global": "true" };
/** Quantified lemmas, as in Gurfinkel, Shoham and Vizel, "Quantifiers on demand" (2018). */
const QUANTIFIED = { "fp.spacer.q3.use_qgen": "true", "fp.spacer.ground_pobs": "false", "fp.spacer.mbqi": "false" };
const RESEEDED = { "fp.spacer.random_seed": "1", "fp.spacer.order_children": "2", "fp.spacer.iuc.arith": "2" };

const spacer = (parameters: Readonly<Record<string, string>>): Plan => ({ kind: "spacer", parameters, simplify: true });
const native = (...methods: NativeMethod[]): Plan => ({ kind: "native", methods });
const arithmetic = (features: Features): boolean => features.arithmetic;
const otherTheory = (features: Features): boolean => !features.arithmetic;
const nonLinear = (features: Features): boolean => !features.linear;
const CONFIGURATION = ["configurations"] as const;

export const SCHEDULE: readonly Lane[] = [
  { name: "spacer", plan: { kind: "spacer", parameters: {}, simplify: false }, shares: [35, 200, 100], after: 0 },
  { name: "analysis", plan: native("analysis"), shares: [28, 36, 100], after: 150, when: arithmetic },
  { name: "analysis", plan: native("analysis"), shares: [8, 12, 100], after: 150, when: otherTheory },
  {
    name: "abstraction",
    plan: native("abstraction"),
    shares: [18, 30, 100],
    after: 450,
    needs: ["abstraction"],
    when: arithmetic,
  },
  { name: "search", plan: native("search", "refinement"), shares: [7, 10, 100], after: 600 },
  { name: "spacer-global", plan: spacer(GLOBAL_GUIDANCE), shares: [8, 12, 100], after: 800, needs: CONFIGURATION },
  {
    name: "spacer-arrays",
    plan: spacer(QUANTIFIED),
    shares: [10, 20, 100],
    after: 400,
    needs: CONFIGURATION,
    when: features => features.arrays,
  },
  {
    name: "spacer-simplified",
    plan: spacer({}),
    shares: [10, 20, 100],
    after: 600,
    needs: CONFIGURATION,
    when: otherTheory,
  },
  { name: "spacer-reseeded", plan: spacer(RESEEDED), shares: [0, 0, 60], after: 1000, needs: CONFIGURATION },
  {
    name: "cooperation",
    plan: { kind: "cooperation", parameters: GLOBAL_GUIDANCE },
    shares: [6, 8, 100],
    after: 1500,
    needs: ["cooperation"],
  },
  {
    name: "fta",
    plan: { kind: "split", via: "fta" },
    shares: [4, 8, 200],
    after: 2500,
    needs: ["fta"],
    when: nonLinear,
  },
  {
    name: "direct",
    plan: { kind: "split", via: "direct" },
    shares: [1, 2, 100],
    after: 6000,
    needs: ["direct"],
    when: nonLinear,
  },
  {
    name: "induction",
    plan: { kind: "induction" },
    shares: [1, 1, 50],
    after: 8000,
    needs: ["induction"],
    when: nonLinear,
  },
];

export const MANY_JOBS = 8;
/** The first attempt, on the calling thread, when no native Z3 is there to answer an easy problem at once. */
export const FIRST_ATTEMPT_STEPS = 100_000;
/** The share of an engine that the user plugged in, and of a decomposition that the user asked for. */
export const GUEST_SHARE = 50;

/** The seconds that a part gets at level k, each engine, before the next level is tried. */
export function sliceAt(k: number): number {
  return 1.5 * 1.5 ** k;
}

export function shareOf(lane: Lane, jobs: number): number {
  return lane.shares[jobs === 1 ? 0 : jobs < MANY_JOBS ? 1 : 2];
}

const SPARE_CORES_DELAY = 300;
const ORDINARY_SIZE = 10_000;

/**
 * With cores to spare, only an easy problem has to be waited for. Each lane unpacks and simplifies the problem for
 * itself, so on a large one all but the first wait longer.
 */
export function delayOf({ after }: Lane, jobs: number, { size }: Features): number {
  const delay = jobs < MANY_JOBS ? after : Math.min(after, SPARE_CORES_DELAY);
  return after < SPARE_CORES_DELAY ? delay : delay * Math.max(1, size / ORDINARY_SIZE);
}
