// The native engine's proof search: sequences of passes, each narrowing the next, under allowances that grow.
import { GaveUp } from "../base/errors.ts";
import { unknown, type Answer, type EngineContext } from "../engine/engine.ts";
import { inductivePart } from "../engine/houdini.ts";
import { strengthen } from "../engine/strengthen.ts";
import { compose, type Transformed } from "../engine/transformed.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { within } from "../smt/solver.ts";
import { TRUE } from "../terms/term.ts";
import { describe, runPass, splitsFor, type Pass, type PassResult } from "./passes.ts";
import { countSplits } from "./splits.ts";
import { realize, treeSize } from "./trace.ts";
import { vocabularyOf, type Vocabulary } from "./vocabulary.ts";

export interface AnalysisOptions {
  readonly partition?: boolean;
  readonly congruences?: boolean;
  readonly candidates?: boolean;
  readonly polyhedra?: boolean;
}

interface Attempt {
  readonly passes: readonly Pass[];
  /** Later attempts assume what the first pass finds, and other engines are told. */
  readonly keep?: boolean;
  /** Its allowance in the first round, in steps. */
  readonly steps: number;
}

const ATTEMPTS: readonly Attempt[] = [
  { steps: 80_000, keep: true, passes: [{ domain: "convex" }] },
  { steps: 60_000, passes: [{ domain: "convex", backward: true }, { domain: "convex" }] },
  { steps: 30_000, keep: true, passes: [{ domain: "congruences" }] },
  { steps: 60_000, keep: true, passes: [{ domain: "convex", cases: true }] },
  { steps: 50_000, keep: true, passes: [{ domain: "candidates" }] },
  { steps: 60_000, passes: [{ domain: "convex", cases: true, phases: 6 }, { domain: "congruences", cases: true, phases: 6 }] },
  { steps: 40_000, passes: [{ domain: "convex", backward: true, cases: true, exact: true }] },
  { steps: 40_000, passes: [{ domain: "convex", cases: true, disjuncts: 64 }] },
  {
    steps: 40_000,
    passes: [
      { domain: "convex", cases: true, phases: 4, backward: true },
      { domain: "convex", cases: true, phases: 4, delay: 3 },
      { domain: "congruences", backward: true },
      { domain: "convex", cases: true, backward: true, delay: 3 },
    ],
  },
  { steps: 30_000, passes: [{ domain: "equations", cases: true, phases: 6 }, { domain: "convex", cases: true, phases: 6 }] },
  { steps: 50_000, keep: true, passes: [{ domain: "implications" }] },
  { steps: 20_000, passes: [{ domain: "convex", cases: true, phases: 16, delay: 4 }] },
];

const GROWTH = 4;
/** A broken Z3 may hang without counting steps, so an attempt has a time limit too, far above what its steps take. */
const SECONDS_PER_STEP = 1e-4;
const LARGEST_SUSPECT = 300;

export class Analysis {
  /** Inductive for `system`. */
  known: Model = new Map();
  private readonly vocabulary: Vocabulary;
  private pending: Attempt[];
  private effort = 1;
  private hintsSeen = 0;

  constructor(private readonly system: ClauseSystem, private readonly options: AnalysisOptions, private readonly context: EngineContext) {
    this.vocabulary = vocabularyOf(system, context.budget);
    this.pending = ATTEMPTS.map(attempt => ({ ...attempt, passes: attempt.passes.filter(pass => this.enabled(pass)) }))
      .filter(({ passes }) => passes.length > 0 && !this.repeatsPlainPass(passes));
  }

  private enabled({ domain, cases, disjuncts, exact }: Pass): boolean {
    const { partition = true, congruences = true, candidates = true, polyhedra = true } = this.options;
    if (domain === "candidates" || domain === "implications") return candidates;
    return polyhedra && (partition || !(cases || disjuncts || exact)) && (congruences || domain !== "congruences");
  }

  /** A split by cases where there are none would only do again what the plain pass did. */
  private repeatsPlainPass([first, ...rest]: readonly Pass[]): boolean {
    const onlyCases = rest.length === 0 && first.cases === true && !first.phases && !first.disjuncts;
    return onlyCases && countSplits(splitsFor(first, this.system, this.vocabulary)) === 0;
  }

  get exhausted(): boolean {
    return this.pending.length === 0;
  }

  /** Tries each attempt that has not yet run to its end. `between` runs after each, and may decide the problem. */
  async round(between?: (index: number) => Promise<Answer | undefined>): Promise<Answer | undefined> {
    const unfinished: Attempt[] = [];
    for (const [index, attempt] of this.pending.entries()) {
      const steps = attempt.steps * this.effort;
      await within(this.context, { steps, seconds: steps * SECONDS_PER_STEP }, context => this.adoptHints(context));
      const answer = await within(this.context, { steps, seconds: steps * SECONDS_PER_STEP }, context => this.run(attempt, context));
      if (!answer) {
        this.context.log(`${describe(attempt.passes[0])}: out of steps`);
        unfinished.push(attempt);
      } else if (answer.verdict !== "unknown") {
        return answer;
      }
      const other = await between?.(index);
      if (other) return other;
    }
    this.pending = unfinished;
    this.effort *= GROWTH;
    return undefined;
  }

  private async adoptHints(context: EngineContext): Promise<void> {
    const fresh = context.hints().slice(this.hintsSeen);
    this.hintsSeen += fresh.length;
    if (fresh.length === 0) return;
    const proved = await inductivePart(strengthen(this.system, this.known).system, fresh.reduce(conjoinModels), context);
    this.known = conjoinModels(this.known, proved);
  }

  private async run({ passes, keep }: Attempt, context: EngineContext): Promise<Answer> {
    const stages: Transformed[] = [strengthen(this.system, this.known)];
    for (const pass of passes) {
      const before = compose(stages);
      let result: PassResult;
      try {
        result = await runPass(pass, before.system, splitsFor(pass, this.system, this.vocabulary), this.vocabulary, context);
      } catch (error) {
        if (!(error instanceof GaveUp)) throw error;
        context.log(`${describe(pass)}: ${error.message}`);
        continue;
      }
      context.log(`${describe(pass)}: ${result.safe ? "safe" : "no proof"} after ${context.budget.stepsUsed} steps`);
      stages.push(result.stage);
      if (result.safe) return { verdict: "sat", model: await compose(stages).modelBack(new Map(), context) };
      if (keep && result.invariants) {
        const old = this.known;
        this.known = conjoinModels(old, result.invariants);
        if ([...this.known].some(([predicate, formula]) => formula !== (old.get(predicate) ?? TRUE))) context.publish(this.known);
      }
      if (result.suspect && treeSize(result.suspect) <= LARGEST_SUSPECT) {
        const found = await realize(result.suspect, context);
        if (typeof found !== "string") return { verdict: "unsat", derivation: await before.derivationBack(found, context) };
      }
    }
    return unknown("the invariants found do not exclude the query");
  }
}
