// Terms, as the builder's callers write them. The operators and their sort rules are the reader's.
import { UsageError } from "../../base/errors.ts";
import { Misuse } from "../../formats/smtlib/operands.ts";
import { INDEXED_OPERATORS, OPERATORS } from "../../formats/smtlib/operators.ts";
import { showSort } from "../../formats/smtlib/sorts.ts";
import { INDEXED_THEORY_OPERATORS, PLAIN_THEORY_OPERATORS } from "../../formats/smtlib/theory-operators.ts";
import { bool, quantify, toReal } from "../../terms/build.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, REAL } from "../../terms/sort.ts";
import { numeral, variable as newVariable, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy, substitute } from "../../terms/walk.ts";
import { constArray } from "../../terms/theories/arrays.ts";
import { bvLiteral } from "../../terms/theories/bit-vectors.ts";
import { Bool, expectName, expectSort, type Kind, type Sort } from "./sorts.ts";

type Numeric = "Int" | "Real";

/** An expression of the kind, or a JavaScript value that stands for one. */
export type Operand<K extends Kind = Kind> =
  Expression<K> | (K extends "Bool" ? boolean : K extends Numeric | "BitVec" ? number | bigint : never);

export class Expression<K extends Kind = Kind> {
  constructor(readonly term: Term) {}

  get sort(): Sort<K> {
    return this.term.sort as Sort<K>;
  }

  eq(other: Operand<K>): Expression<"Bool"> {
    return apply("=", [this, other]);
  }

  ne(other: Operand<K>): Expression<"Bool"> {
    return apply("distinct", [this, other]);
  }

  add<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<N> {
    return apply("+", [this, other]);
  }

  sub<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<N> {
    return apply("-", [this, other]);
  }

  mul<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<N> {
    return apply("*", [this, other]);
  }

  /** Euclidean on Int, as in SMT-LIB. */
  div<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<N> {
    return apply(this.term.sort === INT ? "div" : "/", [this, other]);
  }

  mod(this: Expression<"Int">, other: Operand<"Int">): Expression<"Int"> {
    return apply("mod", [this, other]);
  }

  lt<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<"Bool"> {
    return apply("<", [this, other]);
  }

  le<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<"Bool"> {
    return apply("<=", [this, other]);
  }

  gt<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<"Bool"> {
    return apply(">", [this, other]);
  }

  ge<N extends Numeric>(this: Expression<N>, other: Operand<NoInfer<N>>): Expression<"Bool"> {
    return apply(">=", [this, other]);
  }

  select<E extends Kind = "Int">(this: Expression<"Array">, index: Operand): Expression<E> {
    const { index: wanted } = arraySortOf(this, "select");
    return apply("select", [this, new Expression(termOf(index, wanted, "the index of select"))]);
  }

  store(this: Expression<"Array">, index: Operand, element: Operand): Expression<"Array"> {
    const sort = arraySortOf(this, "store");
    const args = [
      termOf(index, sort.index, "the index of store"),
      termOf(element, sort.element, "the element of store"),
    ];
    return apply("store", [this, ...args.map(arg => new Expression(arg))]);
  }
}

function arraySortOf({ term: { sort } }: Expression, what: string): Sort<"Array"> {
  if (sort.kind !== "Array") throw new UsageError(`${what} needs an array, not ${showSort(sort)}`);
  return sort;
}

/** A number takes the sort `near`, if that is a sort of numbers, and is an Int otherwise. */
function lift(operand: Operand, near: Sort | undefined, what: string): Term {
  if (operand instanceof Expression) return operand.term;
  if (typeof operand === "boolean") return bool(operand);
  if (typeof operand !== "bigint" && typeof operand !== "number")
    throw new UsageError(`${what} needs an expression, not ${String(operand)}`);
  if (typeof operand === "number" && !Number.isSafeInteger(operand)) {
    throw new UsageError(
      `${what}: ${operand} is not an exact integer; use a BigInt, or fraction(numerator, denominator)`,
    );
  }
  if (near?.kind === "BitVec") return bvLiteral(BigInt(operand), near.width);
  return numeral(Rational.of(operand), near === REAL ? REAL : INT);
}

/** The operand in the given sort. As in the reader, an Int serves as a Real, and never the other way round. */
export function termOf(operand: Operand, sort: Sort, what: string): Term {
  const term = lift(operand, sort, what);
  if (term.sort === INT && sort === REAL) return toReal(term);
  if (term.sort !== sort) throw new UsageError(`${what} needs ${showSort(sort)}, not ${showSort(term.sort)}`);
  return term;
}

/** Any operator of SMT-LIB by its name, such as `apply("bvadd", [x, 1])` or `apply("extract", [x], [7, 0])`. */
export function apply<K extends Kind = Kind>(
  name: string,
  operands: readonly Operand[],
  indices: readonly number[] = [],
): Expression<K> {
  const near = operands.findLast(each => each instanceof Expression)?.sort;
  const args = operands.map(operand => lift(operand, near, name));
  try {
    const term =
      indices.length > 0
        ? (INDEXED_OPERATORS.get(name)?.(indices.map(BigInt), args) ??
          INDEXED_THEORY_OPERATORS.get(name)?.(indices, args))
        : (OPERATORS.get(name) ?? PLAIN_THEORY_OPERATORS.get(name))?.(args);
    if (!term)
      throw new UsageError(`there is no operator ${name}${indices.length > 0 ? " with indices" : " without indices"}`);
    return new Expression(term);
  } catch (error) {
    throw error instanceof Misuse ? new UsageError(`${name} ${error.message}`) : error;
  }
}

export function variable<K extends Kind>(name: string, sort: Sort<K>): Expression<K> {
  return new Expression(newVariable(expectName(name, "a variable"), expectSort(sort, `the variable ${name}`)));
}

export function constant<K extends Kind>(value: Operand<NoInfer<K>>, sort: Sort<K>): Expression<K> {
  return new Expression(termOf(value, expectSort(sort, "a constant"), "a constant"));
}

export function fraction(numerator: number | bigint, denominator: number | bigint): Expression<"Real"> {
  if (Number(denominator) === 0) throw new UsageError("a fraction needs a denominator other than 0");
  return apply("/", [numerator, denominator]);
}

export function constantArray(sort: Sort<"Array">, element: Operand): Expression<"Array"> {
  if (sort?.kind !== "Array") throw new UsageError("constantArray needs an array sort");
  return new Expression(constArray(sort, termOf(element, sort.element, "the element of constantArray")));
}

type Formula = Operand<"Bool">;

export const and = (...parts: Formula[]): Expression<"Bool"> => apply("and", [true, ...parts]);
export const or = (...parts: Formula[]): Expression<"Bool"> => apply("or", [false, ...parts]);
export const not = (formula: Formula): Expression<"Bool"> => apply("not", [formula]);
export const implies = (premise: Formula, conclusion: Formula): Expression<"Bool"> =>
  apply("=>", [premise, conclusion]);

export function ite<K extends Kind = "Int">(
  condition: Formula,
  then: Operand<K>,
  otherwise: Operand<K>,
): Expression<K> {
  return apply("ite", [condition, then, otherwise]);
}

/** Each quantifier gets variables of its own, so the caller may use the same ones elsewhere. */
function quantified(op: "forall" | "exists", variables: readonly Expression[], body: Formula): Expression<"Bool"> {
  if (variables.some(each => each?.term?.op !== "var")) throw new UsageError(`${op} binds variables only`);
  const pairs = variables.map(({ term }) => [term, freshCopy(term as Variable)] as const);
  return new Expression(
    quantify(
      op,
      pairs.map(([, copy]) => copy),
      substitute(termOf(body, Bool, `the body of ${op}`), pairs),
    ),
  );
}

export const forall = (variables: readonly Expression[], body: Formula): Expression<"Bool"> =>
  quantified("forall", variables, body);
export const exists = (variables: readonly Expression[], body: Formula): Expression<"Bool"> =>
  quantified("exists", variables, body);
