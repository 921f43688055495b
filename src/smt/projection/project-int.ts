// Cooper's elimination of an integer variable, guided by a model. Cooper's method splits on the tightest bound and on
// a residue; here the model picks both. Exact steps come first, since each split costs the caller another cube:
// equations, the solving of congruences, and Pugh's dark shadow (The Omega test, 1991).
import { abs, gcd, mod } from "../../base/integers.ts";
import { div, int, toInt } from "../../terms/build.ts";
import { addLinear, hasOnlyIntKeys, linearTerm, scaleLinear, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, REAL } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { coefficient, multiple, shifted, without, type Divisibility, type Row, type Rows } from "./rows.ts";

/** Past this many residues, a `div` term that covers them all is better than the one residue of the model. */
const MOST_RESIDUES = 8n;

/**
 * Replaces the rows that have the Int `x` by rows without it, true in the model, that imply that an `x` exists.
 * No Real in those rows may be local.
 */
export function projectInt(rows: Rows, x: Term): void {
  const taken = rows.take(x).map(row => overIntegers(rows, row));
  let equation: Row | undefined;
  for (const row of taken)
    if (row.relation === "=" && (!equation || weight(row, x) < weight(equation, x))) equation = row;
  if (equation) return substitute(rows, taken, x, equation.form);

  let bounds: Row[] = taken.filter(row => row.relation !== "divides");
  const congruences = taken.filter(row => row.relation === "divides");
  if (congruences.length > 0)
    bounds = solveCongruence(
      rows,
      congruences.reduce((a, b) => combine(rows, a, b, x)),
      bounds,
      x,
    );
  const lower = bounds.filter(row => coefficient(row, x).sign < 0);
  const upper = bounds.filter(row => coefficient(row, x).sign > 0);
  if (lower.length === 0 || upper.length === 0) return;

  if (lower.length * upper.length <= lower.length + upper.length) {
    const pairs = lower.flatMap(low => upper.map(high => [low, high]));
    const shadow = pairs.map(([low, high]) => darkShadow(low, high, x));
    const exact = pairs.every(pair => pair.some(row => weight(row, x) === 1n));
    if (exact || shadow.every(form => rows.valueOf(form).sign <= 0)) {
      for (const form of shadow) rows.add({ form, relation: "<=" });
      return;
    }
  }
  const [low, high] = [tightest(rows, lower, x), tightest(rows, upper, x)];
  const preferLow =
    weight(low, x) === weight(high, x) ? lower.length <= upper.length : weight(low, x) < weight(high, x);
  substitute(rows, bounds, x, attained(rows, preferLow ? low : high, x));
}

function weight(row: Row, x: Term): bigint {
  return abs(coefficient(row, x).num);
}

function sum(a: bigint, left: Linear, b: bigint, right: Linear): Linear {
  return addLinear(scaleLinear(Rational.of(a), left), right, Rational.of(b));
}

/** Rounds the Real part of a row: for a whole n, n + r ≤ 0 is n + ⌈r⌉ ≤ 0, and n + r < 0 is n + ⌊r⌋ + 1 ≤ 0. */
function overIntegers(rows: Rows, row: Row): Row {
  if (hasOnlyIntKeys(row.form)) return row;
  const entries = [...row.form.coefficients];
  const whole = { coefficients: new Map(entries.filter(([key]) => key.sort === INT)), constant: Rational.ZERO };
  const real = addLinear(row.form, whole, Rational.MINUS_ONE);
  const rounded = (sign: bigint): Linear =>
    multiple(sign, toInt(linearTerm(scaleLinear(Rational.of(sign), real), REAL)));
  if (row.relation === "<=") return { form: addLinear(whole, rounded(-1n)), relation: "<=" };
  if (row.relation === "<") return { form: shifted(addLinear(whole, rounded(1n)), 1n), relation: "<=" };
  rows.add({ form: addLinear(real, rounded(1n), Rational.MINUS_ONE), relation: "=" });
  return { form: addLinear(whole, rounded(1n)), relation: "=" };
}

/** Puts the `x` for which `equation` is zero into each row, and demands that it be whole. */
function substitute(rows: Rows, taken: readonly Row[], x: Term, equation: Linear): void {
  const a = equation.coefficients.get(x)!.num;
  if (abs(a) > 1n) rows.add({ form: without(equation, x), relation: "divides", modulus: abs(a) });
  for (const row of taken) {
    const b = coefficient(row, x).num;
    const form = sum(abs(a), row.form, a < 0n ? b : -b, equation);
    rows.add(
      row.relation === "divides"
        ? { form, relation: "divides", modulus: row.modulus * abs(a) }
        : { form, relation: row.relation },
    );
  }
}

/** [u, v] with u·a + v·b = gcd(a, b), for a, b ≥ 0. */
function bezout(a: bigint, b: bigint): [bigint, bigint] {
  let [u, v, nextU, nextV] = [1n, 0n, 0n, 1n];
  while (b !== 0n) {
    const quotient = a / b;
    [a, b, u, v, nextU, nextV] = [b, a - quotient * b, nextU, nextV, u - quotient * nextU, v - quotient * nextV];
  }
  return [u, v];
}

/** Two congruences are one that has `x`, which is the result, and one that has not. */
function combine(rows: Rows, first: Divisibility, second: Divisibility, x: Term): Divisibility {
  const [a, b] = [coefficient(first, x).num, coefficient(second, x).num];
  const [u, v] = bezout(a * second.modulus, b * first.modulus);
  rows.add({
    form: sum(b, first.form, -a, second.form),
    relation: "divides",
    modulus: gcd(a * second.modulus, b * first.modulus),
  });
  const form = sum(u * second.modulus, first.form, v * first.modulus, second.form);
  return { form, relation: "divides", modulus: first.modulus * second.modulus };
}

/**
 * With g = gcd(a, d) = u·a + v·d, the solutions of d | a·x + t are g·x = d·y − u·t for any y, provided that g | t.
 * Gives the bounds as bounds on y. It takes the name of x, whose value in the model is never asked for.
 */
function solveCongruence(rows: Rows, congruence: Divisibility, bounds: readonly Row[], x: Term): Row[] {
  const a = coefficient(congruence, x).num;
  const rest = without(congruence.form, x);
  const g = gcd(a, congruence.modulus);
  rows.add({ form: rest, relation: "divides", modulus: g });
  const solution = addLinear(multiple(congruence.modulus, x), rest, Rational.of(-bezout(a, congruence.modulus)[0]));
  return bounds.map(row => ({ form: sum(g, without(row.form, x), coefficient(row, x).num, solution), relation: "<=" }));
}

/** At most zero where the gap between the bounds is so wide that it must hold an integer. */
function darkShadow(lower: Row, upper: Row, x: Term): Linear {
  const [a, b] = [weight(lower, x), weight(upper, x)];
  return shifted(sum(b, lower.form, a, upper.form), (a - 1n) * (b - 1n));
}

/** Of bounds on one side of `x`, the nearest in the model; the one with the least coefficient at a tie. */
function tightest(rows: Rows, bounds: readonly Row[], x: Term): Row {
  if (bounds.length === 1) return bounds[0];
  const values = bounds.map(row => rows.valueOf(without(row.form, x)).div(coefficient(row, x).abs()).ceil());
  let best = 0;
  values.forEach((value, i) => {
    if (value > values[best] || (value === values[best] && weight(bounds[i], x) < weight(bounds[best], x))) best = i;
  });
  return bounds[best];
}

/** The equation that puts `x` on the last integer that `bound` allows. */
function attained(rows: Rows, bound: Row, x: Term): Linear {
  const a = weight(bound, x);
  if (a === 1n) return bound.form;
  const rest = without(bound.form, x);
  if (a <= MOST_RESIDUES || [...rest.coefficients.keys()].some(rows.isLocal))
    return shifted(bound.form, mod(-rows.valueOf(rest).num, a));
  const last = div(linearTerm(scaleLinear(Rational.MINUS_ONE, rest), INT), int(a));
  const side = multiple(BigInt(coefficient(bound, x).sign), x);
  return last.op === "number" ? shifted(side, -last.data.num) : addLinear(side, multiple(-1n, last));
}
