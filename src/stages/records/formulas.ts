// The way back for formulas. A leaf of a record is a selector. A leaf of an array of records is λi. f(a[i]), which
// SMT-LIB cannot write, so it is carried as a function until a `select` applies it or an equation quantifies over it.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { ownClauses, parameter, parametersOf } from "../../horn/model.ts";
import { isImplicit } from "../../reasoning/own-clauses.ts";
import { and, eq, ite, quantify, rebuild } from "../../terms/build.ts";
import { BOOL, type ArraySort, type Constructor, type Datatype, type Sort } from "../../terms/sort.ts";
import { node, sameTerms, theorySymbol, variable, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts, fold } from "../../terms/walk.ts";
import { isSum, tagOf, type Layout } from "./layout.ts";
import { filler } from "./leaves.ts";

/** Applying a lambda recurses through the stores below it. */
const DEEPEST_LAMBDA = 500;

class Lambda {
  private readonly results = new Map<Term, Piece>();

  constructor(
    readonly sort: ArraySort,
    private readonly body: (index: Term) => Piece,
    readonly depth: number,
    /** Set if it is a leaf of an array that has a term. */
    readonly source?: { readonly array: Term; readonly leaf: number },
  ) {
    if (depth > DEEPEST_LAMBDA) throw new GaveUp("the model updates an array of records too often");
  }

  at(index: Term): Piece {
    return cached(this.results, index, () => this.body(index));
  }
}

type Piece = Term | Lambda;

function select(array: Piece, index: Term): Piece {
  if (array instanceof Lambda) return array.at(index);
  return node("theory", (array.sort as ArraySort).element, [array, index], theorySymbol("select"));
}

function depthOver(pieces: readonly Piece[]): number {
  return 1 + Math.max(...pieces.map(piece => (piece instanceof Lambda ? piece.depth : 0)));
}

function choice(condition: Term, then: Piece, otherwise: Piece): Piece {
  if (!(then instanceof Lambda || otherwise instanceof Lambda)) return ite(condition, then, otherwise);
  const body = (index: Term): Piece => choice(condition, select(then, index), select(otherwise, index));
  return new Lambda(then.sort as ArraySort, body, depthOver([then, otherwise]));
}

function equal(left: Piece, right: Piece): Term {
  if (!(left instanceof Lambda || right instanceof Lambda)) return eq(left, right);
  const index = variable("i", (left.sort as ArraySort).index);
  return quantify("forall", [index], equal(select(left, index), select(right, index)));
}

function leavesOf(term: Term, layout: Layout): Piece[] {
  const { sort } = term;
  if (!layout.splits(sort)) return [term];
  if (sort.kind === "Array") {
    return layout.leaves(sort).map((own, leaf) => {
      const body = (index: Term): Piece => leavesOf(select(term, index) as Term, layout)[leaf];
      return new Lambda(own as ArraySort, body, 1, { array: term, leaf });
    });
  }
  const { constructors } = sort as Datatype;
  const fieldsOf = ({ fields }: Constructor): Piece[] =>
    fields.flatMap(field => leavesOf(node("field", field.sort, [term], field), layout));
  if (!isSum(sort)) return fieldsOf(constructors[0]);
  const is = (constructor: Constructor): Term => node("is", BOOL, [term], constructor);
  const tag = constructors
    .slice(0, -1)
    .reduceRight((rest, each) => ite(is(each), tagOf(each), rest), tagOf(constructors[constructors.length - 1]));
  return [tag, ...constructors.flatMap(each => fieldsOf(each).map(leaf => choice(is(each), leaf, filler(leaf.sort))))];
}

/** Says that two arrays agree in one leaf. */
interface Agreement {
  readonly arrays: Term;
  readonly leaf: number;
}

/** A formula over the leaves of the predicate's parameters, as one over the parameters. */
export function joinFormula(formula: Term, predicate: Predicate, layout: Layout, budget: Budget): Term {
  if (formula.op === "bool") return formula;
  if (isImplicit(formula)) return ownClauses(predicate);
  const leaves = parametersOf(predicate).flatMap(each => leavesOf(each, layout));
  const memo = new Map<Term, Piece>(leaves.map((leaf, i) => [parameter(i, leaf.sort), leaf]));
  const agreements = new Map<Term, Agreement>();
  const combine = (term: Term, args: Piece[]): Piece => {
    if (args.some(arg => arg instanceof Lambda)) {
      const result = overLambdas(term, args);
      const [left, right] = args.map(arg => (arg instanceof Lambda ? arg.source : undefined));
      if (term.op === "=" && left && right && left.leaf === right.leaf && left.array.sort === right.array.sort)
        agreements.set(result as Term, { arrays: eq(left.array, right.array), leaf: left.leaf });
      return result;
    }
    const rebuilt = sameTerms(args as Term[], term.args) ? term : rebuild(term, args as Term[]);
    return rebuilt.op === "and" && agreements.size > 0 ? regrouped(rebuilt, agreements, layout) : rebuilt;
  };
  return fold(formula, combine, memo, budget) as Term;
}

function overLambdas(term: Term, args: readonly Piece[]): Piece {
  const [first, second, third] = args;
  if (term.op === "=") return equal(first, second);
  if (term.op === "ite") return choice(first as Term, second, third);
  if (term.op !== "theory" || second instanceof Lambda)
    throw new GaveUp("the model uses a part of an array of records as a value");
  if (term.data.name === "select") return select(first, second);
  const body = (index: Term): Piece =>
    term.data.name === "const" ? first : choice(eq(index, second), third, select(first, index));
  return new Lambda(term.sort as ArraySort, body, depthOver(args));
}

/** Arrays that agree in all their leaves are equal, which takes no quantifier to say. */
function regrouped(conjunction: Term, agreements: ReadonlyMap<Term, Agreement>, layout: Layout): Term {
  const parts = new Set(conjuncts(conjunction));
  for (const [arrays, group] of groupBy([...parts], part => agreements.get(part)?.arrays)) {
    if (arrays?.op !== "=") continue;
    const sort: Sort = arrays.args[0].sort;
    if (new Set(group.map(part => agreements.get(part)!.leaf)).size < layout.leaves(sort).length) continue;
    for (const part of group) parts.delete(part);
    parts.add(arrays);
  }
  return and([...parts]);
}
