// Builders fold constants and nothing deeper: each looks at its own arguments only, so building is linear in size.
// They trust their caller on sorts. A division by zero is never folded, since its value is unspecified.
import * as integers from "../base/integers.ts";
import { bvValue, foldBitVectors } from "./theories/bit-vectors.ts";
import { Rational } from "./rational.ts";
import { BOOL, INT, REAL, type Sort } from "./sort.ts";
import { FALSE, TRUE, node, numeral, type Predicate, type Term, type Variable } from "./term.ts";

export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

export function int(value: bigint | number): Term {
  return numeral(Rational.of(value), INT);
}

/** A Bool constant, a numeral or a bit-vector literal. */
export function isConstant(term: Term): boolean {
  return term.op === "bool" || term.op === "number" || bvValue(term) !== undefined;
}

export function not(term: Term): Term {
  if (term.op === "bool") return bool(!term.data);
  return term.op === "not" ? term.args[0] : node("not", BOOL, [term]);
}

/** An array grown by `push` has room for at least 17, which would triple the size of a small term. */
function tight(terms: Term[]): Term[] {
  return terms.slice();
}

function isAtomLiteral(term: Term): boolean {
  return (term.op === "not" ? term.args[0] : term).op === "atom";
}

function junction(op: "and" | "or", terms: readonly Term[], neutral: Term, absorbing: Term): Term {
  const kept: Term[] = [];
  for (const term of terms) {
    if (term === absorbing) return absorbing;
    // A body that repeats an atom keeps each occurrence, since dimension counts them.
    if (term !== neutral && (term !== kept[0] || isAtomLiteral(term))) kept.push(term);
  }
  return kept.length === 0 ? neutral : kept.length === 1 ? kept[0] : node(op, BOOL, tight(kept));
}

export function and(terms: readonly Term[]): Term {
  return junction("and", terms, TRUE, FALSE);
}

export function or(terms: readonly Term[]): Term {
  return junction("or", terms, FALSE, TRUE);
}

export function implies(premise: Term, conclusion: Term): Term {
  return or([not(premise), conclusion]);
}

export function ite(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (then.op === "bool") return then.data ? or([condition, otherwise]) : and([not(condition), otherwise]);
  if (otherwise.op === "bool") return otherwise.data ? implies(condition, then) : and([condition, then]);
  return node("ite", then.sort, [condition, then, otherwise]);
}

export function eq(left: Term, right: Term): Term {
  if (left === right) return TRUE;
  if (left.op === "number" && right.op === "number") return bool(left.data.equals(right.data));
  if (bvValue(left) !== undefined && bvValue(right) !== undefined) return bool(bvValue(left) === bvValue(right));
  if (left.op === "bool") return left.data ? right : not(right);
  if (right.op === "bool") return right.data ? left : not(left);
  return node("=", BOOL, [left, right]);
}

export function le(left: Term, right: Term): Term {
  if (left.op === "number" && right.op === "number") return bool(left.data.compare(right.data) <= 0);
  return left === right ? TRUE : node("<=", BOOL, [left, right]);
}

export function lt(left: Term, right: Term): Term {
  if (left.op === "number" && right.op === "number") return bool(left.data.compare(right.data) < 0);
  return left === right ? FALSE : node("<", BOOL, [left, right]);
}

/** The sum of one or more terms, with their numerals added up and put last. */
export function add(terms: readonly Term[]): Term {
  const sort = terms[0].sort;
  const kept: Term[] = [];
  let constant: (Term & { op: "number" }) | undefined;
  for (const term of terms) {
    if (term.op !== "number") kept.push(term);
    else constant = constant ? (numeral(constant.data.add(term.data), sort) as typeof term) : term;
  }
  if (constant && (kept.length === 0 || !constant.data.isZero)) kept.push(constant);
  return kept.length === 1 ? kept[0] : node("+", sort, tight(kept));
}

export function scale(factor: Rational, term: Term): Term {
  if (factor.isOne) return term;
  if (factor.isZero) return numeral(factor, term.sort);
  if (term.op === "number") return numeral(factor.mul(term.data), term.sort);
  if (term.op === "*" && term.args[0].op === "number") return scale(factor.mul(term.args[0].data), term.args[1]);
  return node("*", term.sort, [numeral(factor, term.sort), term]);
}

export function mul(left: Term, right: Term): Term {
  if (left.op === "number") return scale(left.data, right);
  if (right.op === "number") return scale(right.data, left);
  return node("*", left.sort, [left, right]);
}

export function neg(term: Term): Term {
  return scale(Rational.MINUS_ONE, term);
}

export function sub(left: Term, right: Term): Term {
  return add([left, neg(right)]);
}

export function abs(term: Term): Term {
  return ite(lt(term, numeral(Rational.ZERO, term.sort)), neg(term), term);
}

/** Division of Reals. */
export function divide(left: Term, right: Term): Term {
  if (right.op === "number" && !right.data.isZero) return scale(Rational.ONE.div(right.data), left);
  return node("/", REAL, [left, right]);
}

export function div(left: Term, right: Term): Term {
  if (right.op === "number" && !right.data.isZero) {
    if (left.op === "number") return int(integers.div(left.data.num, right.data.num));
    if (right.data.abs().isOne) return scale(right.data, left);
  }
  return node("div", INT, [left, right]);
}

export function mod(left: Term, right: Term): Term {
  if (right.op === "number" && !right.data.isZero) {
    if (left.op === "number") return int(integers.mod(left.data.num, right.data.num));
    if (right.data.abs().isOne) return int(0);
  }
  return node("mod", INT, [left, right]);
}

export function toReal(term: Term): Term {
  if (term.sort === REAL) return term;
  return term.op === "number" ? numeral(term.data, REAL) : node("to_real", REAL, [term]);
}

export function toInt(term: Term): Term {
  if (term.op === "number") return int(term.data.floor());
  return term.op === "to_real" ? term.args[0] : node("to_int", INT, [term]);
}

export function quantify(op: "forall" | "exists", variables: readonly Variable[], body: Term): Term {
  return variables.length === 0 || body.op === "bool" ? body : node(op, BOOL, [...variables, body]);
}

export function boundVariables(quantifier: Term): Variable[] {
  return quantifier.args.slice(0, -1) as Variable[];
}

export function atomTerm(predicate: Predicate, args: readonly Term[]): Term {
  return node("atom", BOOL, args, predicate);
}

export function zero(sort: Sort): Term {
  return numeral(Rational.ZERO, sort);
}

/** `term`'s operator over other arguments of the same sorts. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  switch (term.op) {
    case "var":
    case "bool":
    case "number":
      return term;
    case "not":
      return not(args[0]);
    case "and":
      return and(args);
    case "or":
      return or(args);
    case "ite":
      return ite(args[0], args[1], args[2]);
    case "=":
      return eq(args[0], args[1]);
    case "<=":
      return le(args[0], args[1]);
    case "<":
      return lt(args[0], args[1]);
    case "+":
      return add(args);
    case "*":
      return mul(args[0], args[1]);
    case "/":
      return divide(args[0], args[1]);
    case "div":
      return div(args[0], args[1]);
    case "mod":
      return mod(args[0], args[1]);
    case "to_real":
      return toReal(args[0]);
    case "to_int":
      return toInt(args[0]);
    case "forall":
    case "exists":
      return quantify(term.op, args.slice(0, -1) as Variable[], args[args.length - 1]);
    case "theory":
      return foldBitVectors(term, args) ?? node(term.op, term.sort, args, term.data);
    default:
      return node(term.op, term.sort, args, term.data);
  }
}
