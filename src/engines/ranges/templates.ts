// The guards and facts to try for one predicate of a cell abstraction: ranges of the indices, and what may hold there.
import type { Budget } from "../../base/budget.ts";
import { combinations, unique } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import { canonical } from "../../reasoning/interpret/vocabulary.ts";
import { Guarded, type Findings, type Guess } from "../../reasoning/weaken/guarded.ts";
import { isArray } from "../../smt/arrays/access.ts";
import type { CellAbstraction } from "../../stages/arrays/abstraction.ts";
import { isIndexVariable } from "../../stages/arrays/scope.ts";
import { meaningsOf, type View } from "../../stages/arrays/view.ts";
import { and, eq, int, le, lt, not, zero } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { addLinear, comparisonOf } from "../../terms/linear.ts";
import { isProduct } from "../../terms/polynomial.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { freeVariables, substitute, substitution, subterms } from "../../terms/walk.ts";
import type { Vocabulary } from "./vocabulary.ts";

const MOST_BOUNDS_OF_INDEX = 9;
const MOST_RANGES = 400;
const MOST_CONDITIONAL_GUARDS = 300;
const MOST_COMPARED = 8;
const MOST_FACTS = 150;
const MOST_PLACES = 11;
const UNLIKELY = 2;

export class RangeGuesses {
  private readonly view: View;
  /** From here on, all terms are over the parameters of the abstract predicate. */
  private readonly indices: Variable[];
  private readonly cells: Variable[];
  /** The old parameters, and the cells that need no index. */
  private readonly scalars: Variable[];
  private readonly bounds: Term[];
  private readonly strides: Term[];
  private readonly pointers: Term[];
  private readonly cellFacts: Term[];
  private readonly scalarFacts: Term[];

  constructor(abstraction: CellAbstraction, old: Predicate, vocabulary: Vocabulary) {
    const view = (this.view = abstraction.views.get(old)!);
    const meanings = meaningsOf(old, view);
    const parameters = parametersOf(abstraction.namesake(old));
    const rename = substitution(meanings.map((meaning, i) => [meaning, parameters[i]]));
    const half = view.paired ? view.indices.length / 2 : 0;
    const copies = view.indices.slice(0, half).map((each, i): [Term, Term] => [each, view.indices[half + i]]);
    const isSaid = (term: Term): boolean => !subterms([term]).some(part => isArray(part) || isIndexVariable(part));
    const said = (terms: readonly Term[]): Term[] =>
      unique(terms.flatMap(term => [term, substitute(term, copies)]).map(rename)).filter(isSaid);

    const isIndexed = (meaning: Term): boolean => freeVariables([meaning]).some(each => view.indices.includes(each));
    this.indices = view.indices.map(rename) as Variable[];
    this.cells = parameters.filter((each, i) => isIndexed(meanings[i]) && !this.indices.includes(each));
    this.scalars = parameters.filter((_, i) => !isIndexed(meanings[i]));
    this.bounds = said(vocabulary.bounds.of(old));
    this.strides = said(vocabulary.strides.of(old));
    this.pointers = said(vocabulary.pointers.of(old)).filter(each => each.sort === INT);
    const sameIndex = half > 0 ? [eq(this.indices[0], this.indices[half])] : [];
    const nulls = this.pointers.map(pointer => eq(pointer, int(0)));
    const facts = unique([...nulls, ...sameIndex, ...said([...vocabulary.facts.of(old), ...vocabulary.tests.of(old)])]);
    const isScalar = (fact: Term): boolean => freeVariables([fact]).every(each => this.scalars.includes(each));
    const flags = (variables: readonly Term[]): Term[] => variables.filter(each => each.sort === BOOL);
    this.cellFacts = [...flags(this.cells), ...facts.filter(fact => !isScalar(fact))];
    this.scalarFacts = [...flags(this.scalars), ...facts.filter(isScalar)];
  }

  /** Facts about the scalars, and about the cells in each range. */
  plain(): Guess[] {
    const compared = this.pointers.length > 0 ? this.pointers : this.cells;
    const facts = unique([
      ...this.pointerFacts,
      ...this.cellFacts.flatMap(readings),
      ...numeric(compared).map(cell => le(zero(cell.sort), cell)),
      ...this.cellFacts.flatMap(fact => this.ofOtherCells(fact)).flatMap(readings),
      ...comparisons(compared, [...compared, ...this.data], this.view.paired),
    ]).slice(0, MOST_FACTS);
    const dimensions = numeric([...this.cells, ...this.indices, ...this.data]);
    return [
      this.aboutScalars(TRUE),
      ...this.ranges(this.pointers.length === 0).map(guard => ({ guard, facts, dimensions })),
    ];
  }

  /** The ranges again, each under one of the first `count` conditions that `known` leaves open there. */
  conditional(known: Findings, count: number): Guess[] {
    const openIn = (range: Term, facts: readonly Term[]): Term[] => {
      const settled = new Set([...(known.get(TRUE) ?? []), ...(known.get(range) ?? [])]);
      return settled.has(FALSE) ? [] : facts.filter(fact => !settled.has(fact) && !settled.has(not(fact)));
    };
    const literals = (facts: readonly Term[]): Term[] => facts.flatMap(fact => [fact, not(fact)]);
    const tests = literals(openIn(TRUE, this.scalarFacts).slice(0, this.indices.length === 0 ? count : count >> 2));
    const scalar = tests.map(condition => this.aboutScalars(condition));

    const dimensions = numeric([...this.cells, ...this.data, ...(this.pointers.length > 0 ? this.indices : [])]);
    const ranges = this.ranges(false).map(range => ({
      range,
      conditions: new Set(openIn(range, [...this.cellFacts, ...this.scalarFacts])),
      facts: openIn(range, [...literals(this.cellFacts), ...this.pointerFacts]),
    }));
    const conditions = openIn(TRUE, [...this.cellFacts, ...this.scalarFacts]).slice(0, count);
    const templates = conditions.flatMap(condition =>
      ranges
        .filter(each => each.conditions.has(condition))
        .flatMap(({ range, facts }) =>
          literals([condition]).map(literal => ({ guard: and([range, literal]), facts, dimensions })),
        ),
    );
    return [...scalar, ...templates.slice(0, MOST_CONDITIONAL_GUARDS)];
  }

  /**
   * What lemmas are made of: the clauses' own comparisons, those of two variables, and the equations of the states.
   * Each has a cost, which is higher where it is less likely to be needed.
   */
  statements(states: readonly Evaluator[], budget: Budget): Map<Term, number> {
    const integers = (terms: readonly Term[]): Term[] => terms.filter(each => each.sort === INT);
    const places = integers([...this.indices, ...this.scalars]).slice(0, MOST_PLACES);
    const values = numeric([...this.cells, ...this.data]).slice(0, MOST_PLACES);
    const ordered = (terms: readonly Term[]): Term[] =>
      combinations(terms, 2).flatMap(([a, b]) => (a.sort === b.sort ? [lt(a, b), le(a, b), eq(a, b)] : []));
    const own = [...this.scalarFacts, ...this.cellFacts, ...this.bounds, ...this.strides, ...this.parities];
    const monomials = subterms(own).filter(isProduct);
    const atScalars = monomials.flatMap(each =>
      this.indices.flatMap(index => places.map(other => substitute(each, [[index, other]]))),
    );
    const equations = new Guarded({
      guard: TRUE,
      facts: [],
      dimensions: unique([...numeric(this.scalars), ...atScalars, ...numeric(this.cells)]),
    });
    for (const state of states.filter((_, i) => i % 7 === 0)) budget.tick(equations.include(state) ? 100 : 10);
    const signs = (terms: readonly Term[]): Term[] =>
      terms.flatMap(each => [lt(each, zero(each.sort)), le(each, zero(each.sort))]);
    const costs = new Map<Term, number>();
    const offer = (facts: readonly Term[], cost: number): void => {
      for (const fact of facts) {
        const atom = fact.op === "not" ? fact.args[0] : fact;
        const statement = comparisonOf(atom) ? canonical(atom) : atom;
        if (statement && statement.op !== "bool" && !costs.has(statement)) costs.set(statement, cost);
      }
    };
    offer(
      equations.consequences.filter(each => each.op === "="),
      0,
    );
    offer([...this.cellFacts, ...this.strides, ...this.parities].flatMap(readings), 0);
    offer([...ordered(places), ...ordered(values), ...signs(places), ...this.scalarFacts], 0);
    offer([...this.bounds, ...this.scalarFacts.flatMap(readings)], UNLIKELY / 2);
    offer(signs(values), UNLIKELY);
    return costs;
  }

  private aboutScalars(guard: Term): Guess {
    const compared = freeVariables(this.scalarFacts.filter(fact => freeVariables([fact]).length > 1));
    const signs = numeric(this.scalars).map(each => le(zero(each.sort), each));
    const facts = unique([
      ...this.parities,
      ...this.scalarFacts.flatMap(readings),
      ...signs,
      ...comparisons(compared, compared),
    ]);
    return { guard, facts: facts.slice(0, MOST_FACTS), dimensions: numeric(this.scalars) };
  }

  /** That a cell points into one of the ranges, or before or after its own address. */
  private get pointerFacts(): Term[] {
    return this.pointers.flatMap(pointer =>
      this.indices
        .filter(index => index.sort === INT)
        .flatMap(index => [
          lt(pointer, index),
          le(pointer, index),
          ...this.bounds.map(bound => substitute(bound, [[index, pointer]])),
        ])
        .flatMap(fact => [fact, not(fact)]),
    );
  }

  /** That a counter is itself on its stride. */
  private get parities(): Term[] {
    const counters = freeVariables(this.strides).filter(each => this.scalars.includes(each));
    const at = (counter: Term): [Term, Term][] =>
      this.indices.filter(index => index.sort === counter.sort).map(index => [index, counter]);
    return counters.flatMap(counter => this.strides.map(stride => substitute(stride, at(counter))));
  }

  /** The scalars that cells are compared with or computed from. */
  private get data(): Variable[] {
    return freeVariables(this.cellFacts).filter(each => this.scalars.includes(each));
  }

  /** A fact about one cell may have been copied from any other. */
  private ofOtherCells(fact: Term): Term[] {
    const own = freeVariables([fact]).filter(each => this.cells.includes(each));
    if (own.length !== 1 || (fact.op === "=" && comparisonOf(fact))) return [];
    return this.cells.filter(cell => cell.sort === own[0].sort).map(cell => substitute(fact, [[own[0], cell]]));
  }

  private ranges(oneSided: boolean): Term[] {
    if (this.indices.length === 0) return [];
    let guards = [TRUE];
    for (const index of this.indices) {
      const intervals = this.intervals(index, oneSided && this.indices.length === 1);
      guards = guards.flatMap(guard => intervals.map(interval => and([guard, interval]))).slice(0, MOST_RANGES);
    }
    return guards;
  }

  private intervals(index: Variable, oneSided: boolean): Term[] {
    const about = (terms: readonly Term[]): Term[] => terms.filter(term => freeVariables([term]).includes(index));
    const bounds = about(this.bounds).slice(0, MOST_BOUNDS_OF_INDEX);
    const uppers = bounds.filter(bound => !isNearZero(bound));
    const closed = bounds.flatMap(below =>
      uppers.filter(upper => !isEmpty(below, upper)).map(upper => and([not(below), upper])),
    );
    const halfOpen = oneSided || closed.length === 0 ? [...uppers, ...bounds.map(not)] : [];
    const all = [TRUE, ...halfOpen, ...closed];
    return [...all, ...about(this.strides).flatMap(stride => all.map(range => and([range, stride])))];
  }
}

/** Such as k < 0, where a loop starts. No range ends there. */
function isNearZero(bound: Term): boolean {
  const { coefficients, constant } = comparisonOf(bound)!.form;
  return coefficients.size === 1 && constant.sign >= 0;
}

/** Whether every index that satisfies `upper` satisfies `below`. */
function isEmpty(below: Term, upper: Term): boolean {
  const gap = addLinear(comparisonOf(upper)!.form, comparisonOf(below)!.form, Rational.MINUS_ONE);
  return gap.coefficients.size === 0 && gap.constant.sign >= 0;
}

function numeric<T extends Term>(terms: readonly T[]): T[] {
  return terms.filter(term => isNumeric(term.sort));
}

/** The comparison, its negation, and their weaker neighbours. */
function readings(fact: Term): Term[] {
  const form = comparisonOf(fact);
  if (!form) return [fact, not(fact)];
  const [left, right] = fact.args;
  if (form.relation === "=") return [fact, not(fact), le(left, right), le(right, left)];
  return [fact, not(fact), le(right, left), lt(left, right)];
}

function comparisons(lefts: readonly Term[], rights: readonly Term[], strict = false): Term[] {
  if (lefts.length > MOST_COMPARED) return [];
  return lefts.flatMap(left =>
    rights
      .filter(right => right !== left && right.sort === left.sort)
      .flatMap(right => {
        if (!isNumeric(left.sort)) return left.id < right.id ? [eq(left, right)] : [];
        return strict ? [le(left, right), le(right, left), not(eq(left, right))] : [le(left, right), le(right, left)];
      }),
  );
}
