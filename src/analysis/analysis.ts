// The native engine's proof search: sequences of passes, each narrowing the next. The sequences take turns.
import { GaveUp } from "../base/errors.ts";
import type { Answer, EngineContext } from "../engine/engine.ts";
import { inductivePart } from "../engine/houdini.ts";
import { strengthen } from "../engine/strengthen.ts";
import { compose, type Transformed } from "../engine/transformed.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { and } from "../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../terms/term.ts";
import { conjuncts } from "../terms/walk.ts";
import { describe, runPass, splitsFor, type Pass, type PassResult } from "./passes.ts";
import { countSplits } from "./splits.ts";
import { realize, treeSize } from "./trace.ts";
import { Turns, type Resumable } from "./turns.ts";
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
  /** Its share of the steps. */
  readonly share: number;
}

/** In the order in which they start. */
const ATTEMPTS: readonly Attempt[] = [
  { share: 8, keep: true, passes: [{ domain: "convex" }] },
  { share: 4, passes: [{ domain: "convex", backward: true }, { domain: "convex" }] },
  { share: 3, keep: true, passes: [{ domain: "congruences" }] },
  { share: 8, keep: true, passes: [{ domain: "convex", cases: true }] },
  { share: 4, keep: true, passes: [{ domain: "candidates" }] },
  {
    share: 5,
    passes: [
      { domain: "convex", cases: true, phases: 6 },
      { domain: "congruences", cases: true, phases: 6 },
    ],
  },
  { share: 4, passes: [{ domain: "convex", backward: true, cases: true, exact: true }] },
  { share: 2, passes: [{ domain: "convex", cases: true, disjuncts: 64 }] },
  {
    share: 2,
    passes: [
      { domain: "convex", cases: true, phases: 4, backward: true },
      { domain: "convex", cases: true, phases: 4, delay: 3 },
      { domain: "congruences", backward: true },
      { domain: "convex", cases: true, backward: true, delay: 3 },
    ],
  },
  {
    share: 1,
    passes: [
      { domain: "equations", cases: true, phases: 6 },
      { domain: "convex", cases: true, phases: 6 },
    ],
  },
  { share: 3, keep: true, passes: [{ domain: "implications" }] },
  { share: 1, passes: [{ domain: "convex", cases: true, phases: 16, delay: 4 }] },
];

interface Runner {
  readonly attempt: Attempt;
  readonly turns: Turns;
  /** The steps that it has been given, divided by its share, after a handicap for its place in the order. */
  pass: number;
}

const TURN_STEPS = 5000;
/** About enough for one attempt to end before the next starts, if it is going to be easy. */
const LEAST_HANDICAP = 2500;
const HANDICAP_PER_CLAUSE = 30;
const LARGEST_SUSPECT = 300;

export class Analysis implements Resumable {
  /** Inductive for `system`. */
  private known: Model = new Map();
  private readonly vocabulary: Vocabulary;
  private runners: Runner[];
  /** The attempts that ended without a proof, with what each assumed. */
  private readonly failed = new Map<Attempt, Model>();
  private repeated = false;
  private hintsSeen = 0;
  private credit = 0;

  constructor(
    private readonly system: ClauseSystem,
    private readonly options: AnalysisOptions,
    private readonly context: EngineContext,
  ) {
    this.vocabulary = vocabularyOf(system, context.budget);
    this.runners = this.runnersFor(
      ATTEMPTS.map(attempt => ({ ...attempt, passes: attempt.passes.filter(pass => this.enabled(pass)) })).filter(
        ({ passes }) => passes.length > 0,
      ),
    );
  }

  private runnersFor(attempts: readonly Attempt[]): Runner[] {
    const handicap = Math.max(LEAST_HANDICAP, HANDICAP_PER_CLAUSE * this.system.clauses.length);
    return attempts.map((attempt, i) => ({
      attempt,
      pass: i * handicap,
      turns: new Turns(describe(attempt.passes[0]), context => this.run(attempt, context), this.context),
    }));
  }

  private enabled({ domain, cases, disjuncts, exact }: Pass): boolean {
    const { partition = true, congruences = true, candidates = true, polyhedra = true } = this.options;
    if (domain === "candidates" || domain === "implications") return candidates;
    return polyhedra && (partition || !(cases || disjuncts || exact)) && (congruences || domain !== "congruences");
  }

  /** A split by cases where there are none would only do again what the plain pass did. */
  private repeatsPlainPass([first, ...rest]: readonly Pass[]): boolean {
    const onlyCases = rest.length === 0 && first.cases === true && !first.phases && !first.disjuncts && !first.exact;
    return onlyCases && countSplits(splitsFor(first, this.system, this.vocabulary)) === 0;
  }

  get exhausted(): boolean {
    return this.runners.length === 0;
  }

  async round(steps: number): Promise<Answer | undefined> {
    for (this.credit += steps; this.credit > 0 && !this.exhausted;) {
      const runner = this.runners.reduce((a, b) => (b.pass < a.pass ? b : a));
      const before = runner.turns.spent;
      const answer = await runner.turns.round(TURN_STEPS);
      if (answer) return answer;
      runner.pass += TURN_STEPS / runner.attempt.share;
      this.credit -= runner.turns.spent - before;
      this.runners = this.runners.filter(each => !each.turns.exhausted);
      if (!this.exhausted || this.repeated) continue;
      // Once more, for those that ran before the others' invariants were there.
      this.repeated = true;
      this.runners = this.runnersFor(
        [...this.failed].filter(([, assumed]) => assumed !== this.known).map(([attempt]) => attempt),
      );
    }
    return undefined;
  }

  async close(): Promise<void> {
    for (const { turns } of this.runners) await turns.close();
  }

  /** Tells whether any is new. */
  private learn(invariants: Model): boolean {
    const fresh = [...invariants].flatMap(([predicate, formula]): [Predicate, Term][] => {
      const old = new Set(conjuncts(this.known.get(predicate) ?? TRUE));
      const added = and(conjuncts(formula).filter(part => !old.has(part)));
      return added === TRUE ? [] : [[predicate, added]];
    });
    if (fresh.length > 0) this.known = conjoinModels(this.known, new Map(fresh));
    return fresh.length > 0;
  }

  private async adoptHints(context: EngineContext): Promise<void> {
    const fresh = context.hints().slice(this.hintsSeen);
    this.hintsSeen += fresh.length;
    if (fresh.length === 0) return;
    this.learn(await inductivePart(strengthen(this.system, this.known).system, fresh.reduce(conjoinModels), context));
  }

  private async run(attempt: Attempt, context: EngineContext): Promise<Answer | undefined> {
    const { passes, keep } = attempt;
    if (this.repeatsPlainPass(passes)) return undefined;
    await this.adoptHints(context);
    const assumed = this.known;
    const stages: Transformed[] = [strengthen(this.system, this.known)];
    for (const pass of passes) {
      const before = compose(stages);
      let result: PassResult;
      try {
        result = await runPass(
          pass,
          before.system,
          splitsFor(pass, this.system, this.vocabulary),
          this.vocabulary,
          context,
        );
      } catch (error) {
        if (!(error instanceof GaveUp)) throw error;
        context.log(`${describe(pass)}: ${error.message}`);
        continue;
      }
      context.log(`${describe(pass)}: ${result.safe ? "safe" : "no proof"} after ${context.budget.stepsUsed} steps`);
      stages.push(result.stage);
      if (result.safe) return { verdict: "sat", model: await compose(stages).modelBack(new Map(), context) };
      if (keep && result.invariants && this.learn(result.invariants)) context.publish(this.known);
      if (result.suspect && treeSize(result.suspect) <= LARGEST_SUSPECT) {
        const found = await realize(result.suspect, context);
        if (typeof found !== "string")
          return { verdict: "unsat", derivation: await before.derivationBack(found, context) };
      }
    }
    this.failed.set(attempt, assumed);
    return undefined;
  }
}
