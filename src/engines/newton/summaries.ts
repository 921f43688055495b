// Newton's method for Horn clauses, after Esparza, Kiefer and Luttenberger, "Newtonian program analysis" (2010). A node
// of dimension at most k has all children but one below k. With a summary of the lower dimensions in place of those
// children, every clause is linear, so a closure with accelerated loops can compute the summary of dimension k.
import { cached, range } from "../../base/collections.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import type { Derivation } from "../../horn/derivation.ts";
import { interpret, type Model } from "../../horn/model.ts";
import { GOAL, clausesByHead, isQuery, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { Closure } from "../../reasoning/cubes/closure.ts";
import type { Answer } from "../../reasoning/engine.ts";
import { satisfiesAll } from "../../reasoning/weaken/houdini.ts";
import { within, type Context } from "../../smt/solver.ts";
import { tabulate, type Levels } from "../../stages/dimension/levels.ts";
import { and, or } from "../../terms/build.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import { coalesce } from "./coalesce.ts";
import { Siblings, type Source } from "./siblings.ts";

const COMPLETENESS_STEPS = 15_000;
const NO_SPINE = -1;

/** What became of a level. `settled`: it has all that its clauses derive. `open`: its steps ran out first. */
export type Progress = "settled" | "open" | "stuck" | Extract<Answer, { verdict: "unsat" }>;

/** Law: every fact of `summary` is derivable. */
export class Summaries {
  level = -1;
  summary: Model;
  /** Whether the last level added a fact. */
  grew = true;
  /** Whether every level has settled, so that the summary has all facts of dimension at most `level`. */
  isExact = true;
  /** The summaries that have all the facts of their predicates. */
  readonly complete = new Map<Predicate, Term>();
  private readonly closure: Closure;
  private readonly sources = new Map<Clause, Source>();
  /** For each clause and spine, the newest linear clause. It stays while the summaries in it do. */
  private readonly latest = new Map<Clause, Map<number, Clause>>();
  /** The linear clauses that stand for the non-linear rules at this level. */
  private current: Clause[] = [];
  /** For each predicate, the cubes of its summary, and how many of the closure's they cover. */
  private readonly covers = new Map<Predicate, { cubes: Term[]; count: number }>();
  private readonly siblings: Siblings;

  constructor(
    private readonly system: ClauseSystem,
    private readonly context: Context,
  ) {
    // A query is never a step of a loop, so the closure can take it with all its atoms.
    const clauses = system.clauses.filter(clause => clause.body.length <= 1 || isQuery(clause));
    this.closure = new Closure({ predicates: system.predicates, clauses }, context, "summaryCubes");
    this.siblings = new Siblings(this.sources, this.closure, context);
    this.summary = tabulate(system, () => FALSE);
  }

  /** Computes the next level, as far as `steps` allow. What is left of it is carried into the one after. */
  async advance(steps: number): Promise<Progress> {
    const { closure, context } = this;
    this.level++;
    this.replaceClauses();
    const answer = await within(context, { steps }, part => closure.saturate(part));
    if (answer?.verdict === "unsat")
      return { ...answer, derivation: answer.derivation && (await this.derivationBack(answer.derivation)) };
    if (answer?.verdict === "unknown") return "stuck";
    this.isExact &&= answer !== undefined;
    await this.summarize(steps);
    if (!answer) await within(context, { steps }, part => this.findComplete(part));
    return answer ? "settled" : "open";
  }

  /** Whether `linearSystem` has every derivation: no body has two atoms whose summaries may yet grow. */
  get isLastLevel(): boolean {
    return this.system.clauses.every(({ body }) => body.filter(atom => !this.complete.has(atom.predicate)).length <= 1);
  }

  /** The cubes found so far, each with the clause that gave it. */
  casesOf(predicate: Predicate): { formula: Term; clause: Clause }[] {
    return this.closure.casesOf(predicate);
  }

  /** The next level, for the predicates that are not complete. `derivationBack` takes their derivations. */
  linearSystem(): ClauseSystem {
    const { predicates, clauses } = this.system;
    const isOpen = ({ predicate }: Atom): boolean => !this.complete.has(predicate);
    const linear = clauses
      .filter(clause => isOpen(clause.head))
      .flatMap(clause => {
        const spines = range(clause.body.length).filter(i => isOpen(clause.body[i]));
        return (spines.length > 0 ? spines : [NO_SPINE]).flatMap(spine => this.along(clause, spine) ?? []);
      });
    return { predicates: predicates.filter(predicate => !this.complete.has(predicate)), clauses: linear };
  }

  /** Puts a derivation in the place of each summary. */
  derivationBack(derivation: Derivation): Promise<Derivation> {
    return this.siblings.restore(derivation);
  }

  close(): void {
    this.closure.close();
  }

  /** The clause with summaries for all but one atom. Undefined if one of them is empty. */
  private along(clause: Clause, spine: number): Clause | undefined {
    this.context.budget.tick(clause.body.length + 1);
    const siblings = clause.body.filter((_, i) => i !== spine).map(atom => interpret(this.summary, atom));
    const constraint = and([clause.constraint, ...siblings]);
    if (constraint === FALSE) return undefined;
    const latest = cached(this.latest, clause, () => new Map<number, Clause>());
    if (latest.get(spine)?.constraint !== constraint) {
      latest.set(spine, { ...clause, body: clause.body.filter((_, i) => i === spine), constraint });
      this.sources.set(latest.get(spine)!, { clause, spine });
    }
    return latest.get(spine);
  }

  private async findComplete(context: Context): Promise<void> {
    const definitions = clausesByHead(this.system);
    for (const { predicates } of dependencyOrder(this.system)) {
      if (predicates[0] === GOAL || this.complete.has(predicates[0])) continue;
      const clauses = predicates.flatMap(predicate => definitions.get(predicate) ?? []);
      const isReady = ({ predicate }: Atom): boolean => this.complete.has(predicate) || predicates.includes(predicate);
      if (!clauses.every(clause => clause.body.every(isReady))) continue;
      const closed = await within(context, { steps: COMPLETENESS_STEPS }, part =>
        satisfiesAll(this.summary, clauses, part),
      );
      if (closed) for (const predicate of predicates) this.complete.set(predicate, this.summary.get(predicate)!);
    }
  }

  private replaceClauses(): void {
    const rules = this.system.clauses.filter(clause => clause.body.length > 1 && !isQuery(clause));
    const next = new Set(rules.flatMap(clause => clause.body.flatMap((_, spine) => this.along(clause, spine) ?? [])));
    const before = new Set(this.current);
    for (const clause of before) if (!next.has(clause)) this.closure.retire(clause);
    for (const clause of next) if (!before.has(clause)) this.closure.add(clause);
    this.current = [...next];
  }

  private async summarize(steps: number): Promise<void> {
    this.grew = false;
    const summary = new Map(this.summary);
    for (const predicate of this.system.predicates) {
      const cover = cached(this.covers, predicate, () => ({ cubes: [], count: 0 }));
      const cases = this.closure.casesOf(predicate);
      if (cases.length === cover.count) continue;
      this.grew = true;
      const cubes = [...cover.cubes, ...cases.slice(cover.count).map(({ formula }) => formula)];
      cover.cubes = await coalesce(cubes, steps / 2 / this.system.predicates.length, this.context);
      cover.count = cases.length;
      summary.set(predicate, or(cover.cubes));
    }
    this.summary = summary;
  }
}

/** The exact levels of P≤k, if each settles within `steps` and no query is reached. */
export async function exactLevels(
  system: ClauseSystem,
  k: number,
  steps: number,
  context: Context,
): Promise<Levels | undefined> {
  const summaries = new Summaries(system, context);
  try {
    const levels: Model[] = [];
    while (levels.length <= k && (await summaries.advance(steps)) === "settled") levels.push(summaries.summary);
    return levels.length > k ? levels : undefined;
  } finally {
    summaries.close();
  }
}
