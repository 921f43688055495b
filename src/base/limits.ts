/** Sizes past which we refuse rather than run out of memory. Each has an option; see docs/limits.md. */
export interface SizeLimits {
  /** `--max-input`: megabytes of text, after decompression. */
  readonly inputMegabytes: number;
  /** `--max-nesting`: open parentheses. */
  readonly nesting: number;
  /** `--max-clauses`: clauses that splitting the assertions, or one transformation, may make. */
  readonly clauses: number;
}

export const DEFAULT_LIMITS: SizeLimits = { inputMegabytes: 256, nesting: 2_000_000, clauses: 1_000_000 };

/** New terms from uses of `define-fun`. Forty definitions that each use the last one twice would make 2^40. */
export const EXPANSION_LIMITS = { oneUse: 200_000, allUses: 8_000_000 };

/** The sizes at which an engine stops, at effort 1. A lane that has stopped at one comes back with more effort. */
export const SEARCH_LIMITS = {
  /** Terms in the solver of one unrolling. */
  unrolledTerms: 400_000,
  /** Gates of an unrolled circuit. */
  unrolledGates: 3_000_000,
  /** Batches of 32 random runs of a circuit. */
  randomBatches: 3000,
  /** Queries of an unrolling that no solver decided. */
  undecidedQueries: 8,
  inductionDepth: 64,
  /** Cubes that a query is split into, and that make a k-inductive property inductive. */
  queryCubes: 64,
  inductionCubes: 3000,
  closureCubes: 600,
  summaryCubes: 2000,
  tabledCalls: 70_000,
  /** Values in the facts of a forward run, and terms in the states of a symbolic one. */
  factValues: 1_000_000,
  stateTerms: 10_000_000,
  /** Steps of an abstract counterexample. */
  abstractSteps: 2048,
  /** Cases of all predicates in one pass of abstract interpretation. */
  analysisCells: 600,
  /** Steps for one family of polynomial invariants. */
  polynomialSteps: 150_000,
  /** Moves within one loop of a run through closed forms. */
  closedMoves: 24,
  removedTraces: 12,
  automatonStates: 5,
  automatonTransitions: 5000,
  resolutionGuesses: 5000,
};

export type SearchLimit = keyof typeof SEARCH_LIMITS;

/** How far the engines of one job may go. */
export class Effort {
  /** Whether an engine has stopped at a limit, so that more effort may help. */
  exhausted = false;

  constructor(private readonly scale = 1) {}

  limit(name: SearchLimit): number {
    return Math.ceil(SEARCH_LIMITS[name] * this.scale);
  }

  exceeds(name: SearchLimit, amount: number): boolean {
    const isPast = amount > this.limit(name);
    this.exhausted ||= isPast;
    return isPast;
  }
}
