import { postorder } from "../base/graph.ts";
import { div, gcd, lcm } from "../base/integers.ts";
import { add, bool, eq, le, lt, scale, toReal } from "./build.ts";
import { Rational } from "./rational.ts";
import { INT, REAL, isNumeric, type Sort } from "./sort.ts";
import { NO_ARGS, numeral, type Term } from "./term.ts";

/** Σ coefficient·key + constant, with no zero coefficient. A key is a variable or a term such as `ite` or `mod`. */
export interface Linear {
  readonly coefficients: ReadonlyMap<Term, Rational>;
  readonly constant: Rational;
}

/** `form` related to zero. */
export interface Comparison {
  readonly form: Linear;
  readonly relation: "=" | "<=" | "<";
}

function summands(term: Term): readonly Term[] {
  if (term.op === "+" || term.op === "to_real") return term.args;
  return term.op === "*" && term.args[0].op === "number" ? [term.args[1]] : NO_ARGS;
}

export function accumulate(sums: Map<Term, Rational>, key: Term, amount: Rational): void {
  const sum = sums.get(key)?.add(amount) ?? amount;
  if (sum.isZero) sums.delete(key);
  else sums.set(key, sum);
}

/** `term`, or `term − minus`, multiplied out. Weights flow down the shared graph, so the time is linear. */
export function linearForm(term: Term, minus?: Term): Linear {
  const weights = new Map([[term, Rational.ONE]]);
  if (minus) accumulate(weights, minus, Rational.MINUS_ONE);
  let constant = Rational.ZERO;
  const order = postorder(minus ? [term, minus] : [term], summands);
  for (let i = order.length - 1; i >= 0; i--) {
    const part = order[i];
    const weight = weights.get(part);
    const parts = summands(part);
    if (!weight || (parts.length === 0 && part.op !== "number")) continue;
    weights.delete(part);
    if (part.op === "number") constant = constant.add(weight.mul(part.data));
    const share = part.op === "*" ? weight.mul(part.args[0].data as Rational) : weight;
    for (const summand of parts) accumulate(weights, summand, share);
  }
  return { coefficients: weights, constant };
}

export function scaleLinear(factor: Rational, form: Linear): Linear {
  const coefficients = new Map<Term, Rational>();
  if (!factor.isZero) for (const [key, value] of form.coefficients) coefficients.set(key, value.mul(factor));
  return { coefficients, constant: form.constant.mul(factor) };
}

/** left + factor·right */
export function addLinear(left: Linear, right: Linear, factor = Rational.ONE): Linear {
  const coefficients = new Map(left.coefficients);
  for (const [key, value] of right.coefficients) accumulate(coefficients, key, value.mul(factor));
  return { coefficients, constant: left.constant.add(right.constant.mul(factor)) };
}

/** For Int, every key must be an Int and every number whole. */
export function linearTerm(form: Linear, sort: Sort): Term {
  const parts = [...form.coefficients].map(([key, value]) => scale(value, sort === REAL ? toReal(key) : key));
  parts.push(numeral(form.constant, sort));
  return add(parts);
}

export function hasOnlyIntKeys(form: Linear): boolean {
  for (const key of form.coefficients.keys()) if (key.sort !== INT) return false;
  return true;
}

/** The literal as one comparison. Undefined for a disequality, which is two cases, and for all that is not numeric. */
export function comparisonOf(literal: Term): Comparison | undefined {
  const negated = literal.op === "not";
  const { op, args } = negated ? literal.args[0] : literal;
  if (op === "=")
    return negated || !isNumeric(args[0].sort) ? undefined : { form: linearForm(args[0], args[1]), relation: op };
  if (op !== "<=" && op !== "<") return undefined;
  if (!negated) return { form: linearForm(args[0], args[1]), relation: op };
  return { form: linearForm(args[1], args[0]), relation: op === "<" ? "<=" : "<" };
}

/**
 * An equivalent comparison with coprime whole coefficients, keys in order of id, and an equation's first coefficient
 * positive; or its truth value. It is tightened, and so never strict, only when all its keys are Int.
 */
export function normalize({ form, relation }: Comparison): Comparison | boolean {
  if (form.coefficients.size === 0) {
    const sign = form.constant.sign;
    return relation === "=" ? sign === 0 : relation === "<" ? sign < 0 : sign <= 0;
  }
  const entries = [...form.coefficients].sort(([a], [b]) => a.id - b.id);
  let numerators = 0n;
  let denominators = 1n;
  for (const [, value] of entries) {
    numerators = gcd(numerators, value.num);
    denominators = lcm(denominators, value.den);
  }
  const factor = Rational.of(relation === "=" && entries[0][1].sign < 0 ? -denominators : denominators, numerators);
  const coefficients = new Map(entries.map(([key, value]) => [key, value.mul(factor)]));
  const constant = form.constant.mul(factor);
  if (!hasOnlyIntKeys(form)) return { form: { coefficients, constant }, relation };
  if (relation === "=") return constant.isInteger && { form: { coefficients, constant }, relation };
  const tight = relation === "<" ? div(constant.num, constant.den) + 1n : constant.ceil();
  return { form: { coefficients, constant: Rational.of(tight) }, relation: "<=" };
}

/** The comparison as a person writes it, with no negative coefficient. Equivalent comparisons give one term. */
export function comparisonTerm(comparison: Comparison): Term {
  const normal = normalize(comparison);
  if (typeof normal === "boolean") return bool(normal);
  const { coefficients, constant } = normal.form;
  const sort = hasOnlyIntKeys(normal.form) ? INT : REAL;
  const left = new Map<Term, Rational>();
  const right = new Map<Term, Rational>();
  for (const [key, value] of coefficients) (value.sign > 0 ? left : right).set(key, value.abs());
  const constantLeft = left.size === 0 || (right.size > 0 && constant.sign > 0);
  const relate = normal.relation === "=" ? eq : normal.relation === "<" ? lt : le;
  return relate(
    linearTerm({ coefficients: left, constant: constantLeft ? constant : Rational.ZERO }, sort),
    linearTerm({ coefficients: right, constant: constantLeft ? Rational.ZERO : constant.neg() }, sort),
  );
}
