// Sums and counts of cells as further arguments, which each write updates (Amilon, Esen, Gurov, Lidström and Rümmer, 2023).
// A sum is over the cells from 0 up to a bound, or over a whole mapping. The model says the latter of all ranges that are wide enough.
import type { Budget } from "../../base/budget.ts";
import { cached, combinations, groupBy, unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { mapSteps, type Step } from "../../horn/derivation.ts";
import { saidOf, withLemmas } from "../../horn/model.ts";
import { LAWS, type Law, type Sum } from "../../horn/sums.ts";
import { isQuery, termsOf, variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { onConstructors } from "../../reasoning/programs/solved.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { valueIn } from "../../reasoning/unroll/copy.ts";
import { add, and, eq, implies, int, ite, le, lt, neg, or, quantify, rebuild, sub } from "../../terms/build.ts";
import { evaluator } from "../../terms/evaluate.ts";
import { functionGroups } from "../../terms/functions.ts";
import { INT, isBasic } from "../../terms/sort.ts";
import { NO_ARGS, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isConstArray, isSelect, isStore, select } from "../../terms/theories/arrays.ts";
import { isDatatype, isRecord } from "../../terms/theories/datatype-sorts.ts";
import { selectField } from "../../terms/theories/datatypes.ts";
import { canonical } from "../../smt/arrays/access.ts";
import { conjuncts, fold, freeVariables, isQuantifier, rewrite } from "../../terms/walk.ts";
import { NewArguments } from "../arguments.ts";

/** One added argument: a sum over an array within the predicate's parameters. */
export interface Ghost {
  readonly sum: Sum;
  readonly array: Term;
  /** Undefined for all cells. */
  readonly bound?: Term;
}

export type Ghosts = ReadonlyMap<Predicate, readonly Ghost[]>;

export function withSums(old: ClauseSystem, ghosts: Ghosts, budget: Budget): Transformed {
  const ghostsOf = (predicate: Predicate): readonly Ghost[] => ghosts.get(predicate) ?? [];
  const sums = unique([...ghosts.values()].flat().map(each => each.sum));
  if (sums.length === 0) throw new GaveUp("nothing suggests a sum");
  const changed = new NewArguments(
    old,
    sort => [sort],
    predicate => ghostsOf(predicate).map(() => INT),
  );
  const same = (arg: Term): Term[] => [arg];
  const laws = new Map(sums.map(sum => [sum, new Set<Law>()]));
  const sources = new Map(
    old.clauses.map(clause => [new Tally(clause, ghostsOf, laws, budget).clauseOver(changed), clause]),
  );
  return {
    system: { predicates: changed.predicates, clauses: [...sources.keys()] },
    async modelBack(model) {
      const [least, width] = [variable("least", INT), variable("width", INT)];
      const meaning = ({ sum, array, bound }: Ghost): Term =>
        bound ? sum.over(array, int(0), bound) : sum.over(array, neg(width), width);
      const closed = (formula: Term): Term => {
        const [wide, plain] = [true, false].map(is =>
          conjuncts(formula).filter(each => freeVariables([each]).includes(width) === is),
        );
        return and([
          ...plain,
          quantify("exists", [least], quantify("forall", [width], implies(le(least, width), and(wide)))),
        ]);
      };
      const open = changed.modelBack(model, same, predicate => ghostsOf(predicate).map(meaning));
      const called = new Set(functionGroups(open.values()).flat());
      const lemmas = [...laws].flatMap(([sum, used]) =>
        called.has(sum.target) ? LAWS.filter(each => used.has(each)).map(each => [sum.law(each)]) : [],
      );
      return withLemmas(new Map([...open].map(([each, formula]) => [each, closed(formula)])), lemmas);
    },
    derivationBack: derivation =>
      Promise.resolve(
        mapSteps<Step>(derivation, (step, premises) => {
          const clause = sources.get(step.clause)!;
          const values = new Map(variablesOf(clause).map(each => [each, valueIn(step.values, each)]));
          return { clause, premises, values, fact: step.fact.slice(0, clause.head.args.length) };
        }),
      ),
  };
}

/** The sums of one clause, as numbers. */
class Tally {
  private readonly unknowns = new Map<Sum, Map<Term, Map<Term | undefined, Variable>>>();
  private readonly bounds = new Map<Sum, Set<Term | undefined>>();
  private readonly memo = new Map<Term, Term>();

  constructor(
    private readonly clause: Clause,
    private readonly ghostsOf: (predicate: Predicate) => readonly Ghost[],
    private readonly laws: ReadonlyMap<Sum, Set<Law>>,
    private readonly budget: Budget,
  ) {}

  clauseOver(changed: NewArguments): Clause {
    const extended = (atom: Atom): Atom => {
      const said = saidOf(atom, this.budget);
      const added = this.ghostsOf(atom.predicate).map(({ sum, array, bound }) =>
        this.valueOf(sum, said(array), bound && canonical(said(bound))),
      );
      return changed.atom(atom, arg => [arg], added);
    };
    const { head, body, constraint } = this.clause;
    const atoms = { head: extended(head), body: body.map(extended) };
    const outside = (term: Term, args: Term[]): Term => this.withEqualSums(term, rebuild(term, args));
    const equated = fold(constraint, outside, undefined, this.budget, quantifier => quantifier);
    const facts = [...this.bounds.keys()].flatMap(sum => [...this.factsOfReads(sum), ...this.factsOfBounds(sum)]);
    return { ...this.clause, ...atoms, constraint: and([equated, ...facts]) };
  }

  private withEqualSums(original: Term, term: Term): Term {
    if (original.op !== "=" || isBasic(original.args[0].sort)) return term;
    const [lefts, rights] = original.args.map(arraysIn);
    const equations = [...this.bounds].flatMap(([sum, bounds]) =>
      lefts.flatMap((left, i) =>
        left.sort !== sum.sort
          ? []
          : [...bounds].map(bound => eq(this.valueOf(sum, left, bound), this.valueOf(sum, rights[i], bound))),
      ),
    );
    return and([term, ...equations]);
  }

  private valueOf(sum: Sum, given: Term, bound: Term | undefined): Term {
    cached(this.bounds, sum, () => new Set<Term | undefined>()).add(bound);
    const root = rewrite(given, throughRecords, this.memo, this.budget);
    const values = new Map<Term, Term>();
    const below = (term: Term): readonly Term[] =>
      isStore(term) ? [term.args[0]] : term.op === "ite" ? term.args.slice(1) : NO_ARGS;
    const valueOf = (array: Term): Term => {
      const [a, b, c] = array.args;
      if (array.op === "ite") return ite(a, values.get(b)!, values.get(c)!);
      if (isConstArray(array) && evaluator(new Map())(eq(sum.of(a), int(0))) === true)
        return this.by(sum, "constant", int(0));
      if (!isStore(array)) {
        const unknowns = cached(
          cached(this.unknowns, sum, () => new Map()),
          array,
          () => new Map<Term | undefined, Variable>(),
        );
        return cached(unknowns, bound, () => variable("sum", INT));
      }
      const change = sub(sum.of(c), sum.of(select(a, b)));
      return this.by(sum, "write", add([values.get(a)!, ite(isWithin(b, bound), change, int(0))]));
    };
    for (const array of postorder([root], below)) values.set(array, valueOf(array));
    return values.get(root)!;
  }

  private by<T>(sum: Sum, law: Law, result: T): T {
    const needed =
      LAWS.indexOf(law) > LAWS.indexOf("natural")
        ? ["natural" as const, ...(law === "cells" ? ["cell" as const] : [])]
        : [];
    for (const each of [...needed, law]) this.laws.get(sum)!.add(each);
    return result;
  }

  /** No cell exceeds a sum of natural numbers, nor do two that a query asks about. */
  private factsOfReads(sum: Sum): Term[] {
    if (!sum.summand.isNatural || !this.bounds.get(sum)!.has(undefined)) return [];
    const parts = postorder(termsOf(this.clause), term => (isQuantifier(term) ? NO_ARGS : term.args));
    const accesses = parts.filter(term => (isSelect(term) || isStore(term)) && term.args[0].sort === sum.sort);
    return [...groupBy(accesses, term => term.args[0])].flatMap(([array, all]) => {
      const indices = unique(all.map(term => term.args[1]));
      const total = this.valueOf(sum, array, undefined);
      const at = (index: Term): Term => sum.of(select(array, index));
      const pairs = isQuery(this.clause) ? combinations(indices.slice(0, MOST_PAIRED), 2) : [];
      return [
        ...indices.map(index => this.by(sum, "cell", le(at(index), total))),
        ...pairs.map(([k, j]) => this.by(sum, "cells", or([eq(k, j), le(add([at(k), at(j)]), total)]))),
      ];
    });
  }

  /** How the sums of one array up to different bounds are related. */
  private factsOfBounds(sum: Sum): Term[] {
    const { isNatural } = sum.summand;
    return [...(this.unknowns.get(sum) ?? [])].flatMap(([array, values]) =>
      [...values].flatMap(([bound, value]) => {
        const facts = isNatural ? [this.by(sum, "natural", le(int(0), value))] : [];
        if (!bound) return facts;
        facts.push(
          implies(le(bound, int(0)), eq(value, int(0))),
          implies(eq(bound, int(1)), eq(value, sum.of(select(array, int(0))))),
        );
        const more = add([value, sum.of(select(array, bound))]);
        for (const [other, total] of values) {
          if (!other || other === bound) continue;
          facts.push(implies(eq(bound, other), eq(value, total)));
          facts.push(implies(and([le(int(0), bound), eq(other, add([bound, int(1)]))]), eq(total, more)));
          if (isNatural) facts.push(this.by(sum, "prefix", implies(isWithin(bound, other), le(more, total))));
        }
        return facts;
      }),
    );
  }
}

const MOST_PAIRED = 4;

function isWithin(index: Term, bound: Term | undefined): Term {
  return bound ? and([le(int(0), index), lt(index, bound)]) : TRUE;
}

/** The arrays in a value that fields of records lead to. */
export function arraysIn(value: Term): Term[] {
  const { sort } = value;
  if (sort.kind === "Array") return [value];
  return isDatatype(sort) && isRecord(sort)
    ? sort.constructors[0].fields.flatMap(field => arraysIn(selectField(field, value)))
    : [];
}

function throughRecords(term: Term): Term {
  const [record] = term.args;
  if (term.op !== "field") return term;
  if (record.op !== "ite") return onConstructors(term);
  return ite(
    record.args[0],
    ...(record.args.slice(1).map(each => throughRecords(rebuild(term, [each]))) as [Term, Term]),
  );
}
