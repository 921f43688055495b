// Rules with stratified negation, and all tuples of a relation. The relations are completed from the lowest stratum up.
// Each stratum is certified both ways before the next one uses it: every tuple has a derivation, so the least model has
// it; and the tuples satisfy the rules, so the least model has no other.
import { groupBy } from "../base/collections.ts";
import { GaveUp, InputError } from "../base/errors.ts";
import { components, postorder } from "../base/graph.ts";
import { checkFacts, checkModel, type Check, type CheckContext } from "../checker/check.ts";
import { excerpt } from "../formats/smtlib/lexer.ts";
import type { Question } from "../formats/smtlib/script.ts";
import type { Step } from "../horn/derivation.ts";
import { listedStep, type Fact } from "../horn/listing.ts";
import { instantiate, parametersOf, type Model } from "../horn/model.ts";
import { GOAL, clausesByHead, type Atom, type Clause, type Problem } from "../horn/system.ts";
import { completed } from "../portfolio/presentation.ts";
import { Saturation } from "../reasoning/saturation.ts";
import { and, eq, not, or } from "../terms/build.ts";
import { valueTerm, type Value } from "../terms/evaluate.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { cardinality } from "../terms/theories/order.ts";
import { rewrite } from "../terms/walk.ts";

export type Tuple = readonly Value[];

export class Strata {
  private readonly complements: ReadonlyMap<Predicate, Predicate>;
  private readonly rules: ReadonlyMap<Predicate, readonly Clause[]>;
  private readonly levels = new Map<Predicate, number>();
  private readonly saturation: Saturation;
  /** Exact and certified. */
  private readonly formulas = new Map<Predicate, Term>();
  private readonly names = new Map<Step, string>();
  private readonly facts = new Map<string, Fact>();

  /** Throws InputError if a relation depends on its own negation. */
  constructor(
    private readonly question: Question,
    private readonly context: CheckContext,
  ) {
    this.complements = question.complements ?? new Map();
    this.rules = clausesByHead(question);
    this.saturation = new Saturation(context);
    for (const group of components([...question.predicates, GOAL], each => this.uses(each))) {
      let level = 0;
      for (const { body, head, origin } of group.flatMap(each => this.rules.get(each) ?? [])) {
        for (const { predicate } of body) {
          const negated = this.complements.get(predicate);
          const below = this.levels.get(negated ?? predicate);
          if (negated && below === undefined) {
            const [user, used] = [head.predicate, negated].map(each => excerpt(each.name));
            throw new InputError(
              `the negation is not stratified: ${user} negates ${used}, which depends on it`,
              origin,
            );
          }
          level = Math.max(level, (below ?? 0) + (negated ? 1 : 0));
        }
      }
      for (const each of group) this.levels.set(each, level);
    }
  }

  /** Whether all that the query depends on is over finite sorts. */
  get isFinite(): boolean {
    return this.cone([GOAL]).every(({ sorts }) => sorts.every(sort => cardinality(sort) < Infinity));
  }

  /** The question as Horn clauses, with each negated relation written out. Throws GaveUp if one cannot be completed. */
  async withoutNegation(): Promise<Question> {
    const atoms = this.cone([GOAL]).flatMap(each => (this.rules.get(each) ?? []).flatMap(rule => rule.body));
    await this.complete(atoms.flatMap(atom => this.complements.get(atom.predicate) ?? []));
    // A negation that the query does not depend on is taken to hold, which can only add to a model.
    return { ...this.question, ...this.problemOf(this.question.clauses, TRUE), complements: undefined };
  }

  /** Decides the query by completing all that it depends on. Throws GaveUp if that is too much. */
  async answer(): Promise<{ model?: Model; derivation?: Step; tuples?: Tuple[] }> {
    await this.complete(this.uses(GOAL));
    const queries = this.problemOf(this.rules.get(GOAL) ?? []);
    const [derivation] = await this.derive(queries);
    const { relation } = this.question;
    if (derivation) return { derivation, tuples: relation && this.tuplesOf(relation) };
    const model = completed(queries, this.formulas);
    demand(await checkModel(queries, model, this.context));
    return { model };
  }

  private uses(predicate: Predicate): Predicate[] {
    const atoms = (this.rules.get(predicate) ?? []).flatMap(rule => rule.body);
    return atoms.map(atom => this.complements.get(atom.predicate) ?? atom.predicate);
  }

  private cone(predicates: readonly Predicate[]): Predicate[] {
    return postorder(predicates, each => this.uses(each));
  }

  private tuplesOf(relation: Predicate): Tuple[] {
    return this.saturation.stepsOf(relation).map(step => step.fact);
  }

  private async complete(relations: readonly Predicate[]): Promise<void> {
    const missing = this.cone(relations).filter(each => !this.formulas.has(each));
    for (const [, stratum] of [...groupBy(missing, each => this.levels.get(each)!)].sort(([a], [b]) => a - b)) {
      const problem = this.problemOf(stratum.flatMap(each => this.rules.get(each) ?? []));
      await this.derive(problem);
      const found = stratum.map(each => [each, formulaOf(this.tuplesOf(each), parametersOf(each))] as const);
      demand(await checkModel(problem, completed(problem, new Map([...this.formulas, ...found])), this.context));
      for (const [relation, formula] of found) this.formulas.set(relation, formula);
    }
  }

  private async derive(problem: Problem): Promise<Step[]> {
    const steps = await this.saturation.extend(problem.clauses);
    for (const step of steps) this.names.set(step, String(this.names.size + 1));
    const listed = steps.map(step => listedStep(step, this.names));
    demand(await checkFacts(problem, listed, this.facts, this.context));
    return steps;
  }

  /** Only these clauses, under their numbers. `unknown` stands for the negation of a relation that is not complete. */
  private problemOf(clauses: readonly Clause[], unknown = FALSE): Problem {
    const isNegated = ({ predicate }: Atom): boolean => this.complements.has(predicate);
    const meaning = (atom: Atom): Term => {
      const formula = this.formulas.get(this.complements.get(atom.predicate)!);
      return formula ? not(instantiate(formula, atom)) : unknown;
    };
    const filled = (term: Term): Term => {
      const atom = term.op === "atom" ? { predicate: term.data, args: term.args } : undefined;
      return atom && isNegated(atom) ? meaning(atom) : term;
    };
    const kept = new Set(clauses.map(clause => clause.origin.assertion));
    return {
      predicates: this.question.predicates,
      assertions: this.question.assertions.map(({ origin, formula }) => ({
        origin,
        formula: kept.has(origin.assertion) ? rewrite(formula, filled, undefined, this.context.budget) : TRUE,
      })),
      clauses: clauses.map(clause => ({
        ...clause,
        body: clause.body.filter(atom => !isNegated(atom)),
        constraint: and([clause.constraint, ...clause.body.filter(isNegated).map(meaning)]),
      })),
    };
  }
}

function demand(check: Check): void {
  if (check.status !== "valid") throw new GaveUp(`its tuples were not certified: ${check.reason}`);
}

/** As a tree of cases on one column after another, in which equal subtrees are one term. */
function formulaOf(tuples: readonly Tuple[], columns: readonly Variable[], from = 0): Term {
  if (tuples.length === 0) return FALSE;
  if (from === columns.length) return TRUE;
  const column = columns[from];
  const cases = [...groupBy(tuples, tuple => valueTerm(tuple[from], column.sort))].sort(([a], [b]) => a.id - b.id);
  const alike = groupBy(cases, ([, rows]) => formulaOf(rows, columns, from + 1));
  return or([...alike].map(([rest, some]) => and([or(some.map(([value]) => eq(column, value))), rest])));
}
