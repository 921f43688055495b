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
  /** Milliseconds before it may start. An easy problem is over by then. */
  readonly after: number;
  /** `--disable` of any of these removes it. */
  readonly needs?: readonly Technique[];
  readonly when?: (features: Features) => boolean;
}

export const GLOBAL_GUIDANCE = { "fp.spacer.global": "true" };

const arithmetic = (features: Features): boolean => features.arithmetic;
const nonLinear = (features: Features): boolean => !features.linear;

export const SCHEDULE: readonly Lane[] = [
  { name: "spacer", plan: { kind: "spacer", parameters: {}, simplify: false }, shares: [30, 100, 100], after: 0 },
  { name: "analysis", plan: { kind: "native", methods: ["analysis"] }, shares: [25, 35, 100], after: 100 },
  {
    name: "spacer-global", plan: { kind: "spacer", parameters: GLOBAL_GUIDANCE, simplify: true },
    shares: [15, 20, 100], after: 200, needs: ["configurations"],
  },
  { name: "search", plan: { kind: "native", methods: ["search"] }, shares: [8, 10, 100], after: 300, needs: ["search"] },
  { name: "cooperation", plan: { kind: "cooperation", parameters: GLOBAL_GUIDANCE }, shares: [12, 15, 100], after: 500, needs: ["cooperation"] },
  {
    name: "abstraction", plan: { kind: "native", methods: ["abstraction"] },
    shares: [10, 15, 100], after: 500, needs: ["abstraction"], when: arithmetic,
  },
  { name: "fta", plan: { kind: "split", via: "fta" }, shares: [4, 6, 200], after: 1000, needs: ["fta"], when: nonLinear },
  { name: "direct", plan: { kind: "split", via: "direct" }, shares: [2, 3, 100], after: 1500, needs: ["direct"], when: nonLinear },
  { name: "induction", plan: { kind: "induction" }, shares: [1, 2, 50], after: 2000, needs: ["induction"], when: nonLinear },
];

/** The first attempt, on the calling thread, when no native Z3 is there to answer an easy problem at once. */
export const FIRST_ATTEMPT_STEPS = 100_000;
/** The share of an engine that the user plugged in, and of a decomposition that the user asked for. */
export const GUEST_SHARE = 50;

/** The seconds that a part gets at level k, each engine, before the next level is tried. */
export function sliceAt(k: number): number {
  return 1.5 * 1.5 ** k;
}

export function shareOf(lane: Lane, jobs: number): number {
  return lane.shares[jobs === 1 ? 0 : jobs < 8 ? 1 : 2];
}
