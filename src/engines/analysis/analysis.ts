// The native engine's proof search: sequences of passes, each narrowing the next. The sequences take turns.
import { GaveUp } from "../../base/errors.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { inductivePart } from "../../reasoning/weaken/houdini.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { compose, type Transformed } from "../../reasoning/stage.ts";
import { conjoinModels, type Model } from "../../horn/model.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import type { Clause, ClauseSystem } from "../../horn/system.ts";
import { and } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import { describe, runPass, splitsFor, type Pass, type PassResult } from "../../reasoning/interpret/passes.ts";
import { countSplits } from "../../reasoning/interpret/splits.ts";
import { realize, treeSize } from "../../reasoning/unroll/trace.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { vocabularyOf, type Vocabulary } from "../../reasoning/interpret/vocabulary.ts";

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

/** Exact evaluation, cube by cube. */
const EVALUATION: Attempt = { share: 100, passes: [{ domain: "convex", exact: true }] };

/** Whether its recursion only passes on the values of its facts, as in Datalog. Evaluation then often ends soon. */
function onlyRearranges(system: ClauseSystem): boolean {
  const recursive = new Set(dependencyOrder(system).flatMap(each => (each.recursive ? each.predicates : [])));
  const rules = system.clauses.filter(
    ({ head, body }) => recursive.has(head.predicate) && body.some(atom => recursive.has(atom.predicate)),
  );
  const copies = ({ head, body }: Clause): boolean => {
    const given = new Set(body.flatMap(atom => atom.args));
    return head.args.every(arg => given.has(arg));
  };
  return rules.length > 0 && rules.every(copies);
}

/** About enough for one attempt to end before the next starts, if it is going to be easy. */
const LEAST_HANDICAP = 2500;
const HANDICAP_PER_CLAUSE = 30;
const LARGEST_SUSPECT = 300;

export const analysis: Engine = { name: "analysis", solve: (system, context) => new Analysis(system, context).solve() };

class Analysis {
  /** Inductive for `system`. */
  private known: Model = new Map();
  private readonly vocabulary: Vocabulary;
  /** The attempts that ended without a proof, with what each assumed. */
  private readonly failed = new Map<Attempt, Model>();
  private hintsSeen = 0;
  /** Its own invariants come back among the hints when it shares a thread. */
  private readonly published = new Set<Model>();

  constructor(
    private readonly system: ClauseSystem,
    private readonly context: EngineContext,
  ) {
    this.vocabulary = vocabularyOf(system, context.budget);
  }

  async solve(): Promise<Answer> {
    const attempts = onlyRearranges(this.system) ? [EVALUATION, ...ATTEMPTS] : ATTEMPTS;
    const allowed = attempts.map(attempt => ({
      ...attempt,
      passes: attempt.passes.filter(pass => this.enabled(pass)),
    }));
    const answer = await this.runAll(allowed.filter(({ passes }) => passes.length > 0));
    if (answer) return answer;
    // Once more, for those that ran before the others' invariants were there.
    const early = [...this.failed].filter(([, assumed]) => assumed !== this.known).map(([attempt]) => attempt);
    return (await this.runAll(early)) ?? unknown("the invariants found do not exclude the query");
  }

  private runAll(attempts: readonly Attempt[]): Promise<Answer | undefined> {
    const handicap = Math.max(LEAST_HANDICAP, HANDICAP_PER_CLAUSE * this.system.clauses.length);
    const tasks = attempts.map((attempt, i) => ({
      name: describe(attempt.passes[0]),
      share: attempt.share,
      handicap: i * handicap,
      run: (context: EngineContext) => this.run(attempt, context),
    }));
    return interleave(tasks, this.context);
  }

  private enabled({ domain, cases, disjuncts, exact }: Pass): boolean {
    const needs = domain === "candidates" || domain === "implications" ? ["candidates"] : ["polyhedra"];
    if (cases || disjuncts || exact) needs.push("partition");
    if (domain === "congruences") needs.push("congruences");
    return !needs.some(technique => this.context.disabled?.has(technique));
  }

  /** A split by cases where there are none would only do again what the plain pass did. */
  private repeatsPlainPass([first, ...rest]: readonly Pass[]): boolean {
    const onlyCases = rest.length === 0 && first.cases === true && !first.phases && !first.disjuncts && !first.exact;
    return onlyCases && countSplits(splitsFor(first, this.system, this.vocabulary)) === 0;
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
    const unseen = context.hints().slice(this.hintsSeen);
    this.hintsSeen += unseen.length;
    const fresh = unseen.filter(hint => !this.published.has(hint));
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
      if (keep && result.invariants && this.learn(result.invariants)) {
        this.published.add(this.known);
        context.publish(this.known);
      }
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
