import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { gcd, mod } from "../../base/integers.ts";
import * as build from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { comparisonTerm, linearTerm, normalize, type Comparison, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";

/** `modulus` divides `form`, whose keys are Int and whose numbers are whole. */
export interface Divisibility {
  readonly form: Linear;
  readonly relation: "divides";
  readonly modulus: bigint;
}

export type Row = Comparison | Divisibility;

export function coefficient(row: Row, key: Term): Rational {
  return row.form.coefficients.get(key) ?? Rational.ZERO;
}

export function without(form: Linear, key: Term): Linear {
  const coefficients = new Map(form.coefficients);
  coefficients.delete(key);
  return { coefficients, constant: form.constant };
}

export function shifted(form: Linear, amount: bigint): Linear {
  return { coefficients: form.coefficients, constant: form.constant.add(Rational.of(amount)) };
}

export function multiple(factor: bigint, key: Term): Linear {
  return { coefficients: new Map([[key, Rational.of(factor)]]), constant: Rational.ZERO };
}

/** A conjunction of rows that holds in a model, indexed by the variables that are to go. */
export class Rows {
  private readonly rows = new Set<Row>();
  private readonly occurrences = new Map<Term, Set<Row>>();

  constructor(
    private readonly evaluate: Evaluator,
    readonly isLocal: (key: Term) => boolean,
  ) {}

  [Symbol.iterator](): Iterator<Row> {
    return this.rows.values();
  }

  /** The local variables that some row still has. */
  locals(): Term[] {
    for (const [key, rows] of this.occurrences) if (rows.size === 0) this.occurrences.delete(key);
    return [...this.occurrences.keys()];
  }

  with(key: Term): ReadonlySet<Row> {
    return cached(this.occurrences, key, () => new Set<Row>());
  }

  add(given: Row): void {
    const row = given.relation === "divides" ? reduced(given) : normalize(given);
    if (row === false) throw new GaveUp("the model does not satisfy the cube that it should project");
    if (row === true) return;
    this.rows.add(row);
    for (const key of row.form.coefficients.keys())
      if (this.isLocal(key)) cached(this.occurrences, key, () => new Set<Row>()).add(row);
  }

  /** Removes the rows that have `key`, and gives them. */
  take(key: Term): Row[] {
    const taken = [...this.with(key)];
    for (const row of taken) {
      this.rows.delete(row);
      for (const other of row.form.coefficients.keys()) this.occurrences.get(other)?.delete(row);
    }
    return taken;
  }

  valueOf(form: Linear): Rational {
    let sum = form.constant;
    for (const [key, factor] of form.coefficients) {
      const value = this.evaluate(key);
      if (value === undefined) throw new GaveUp("projection needs the value of a term outside linear arithmetic");
      sum = sum.add(factor.mul(value as Rational));
    }
    return sum;
  }
}

/** With its numbers between 0 and the modulus and no common factor, or its truth value. */
function reduced({ form, modulus }: Divisibility): Divisibility | boolean {
  const entries = [...form.coefficients]
    .map(([key, value]) => [key, mod(value.num, modulus)] as const)
    .filter(([, value]) => value !== 0n);
  const common = entries.reduce((divisor, [, value]) => gcd(divisor, value), modulus);
  const constant = mod(form.constant.num, modulus);
  if (constant % common !== 0n) return false;
  if (entries.length === 0) return true;
  entries.sort(([a], [b]) => a.id - b.id);
  const coefficients = new Map(entries.map(([key, value]) => [key, Rational.of(value / common)]));
  return {
    form: { coefficients, constant: Rational.of(constant / common) },
    relation: "divides",
    modulus: modulus / common,
  };
}

export function rowTerm(row: Row): Term {
  if (row.relation !== "divides") return comparisonTerm(row);
  const { form, modulus } = row;
  // Coefficients nearest to zero, the first positive: x − y reads better than x + 255·y.
  const nearest = (value: bigint): bigint =>
    2n * mod(value, modulus) > modulus ? mod(value, modulus) - modulus : mod(value, modulus);
  const [first] = form.coefficients.values();
  const sign = nearest(first.num) < 0n ? -1n : 1n;
  const coefficients = new Map(
    [...form.coefficients].map(([key, value]) => [key, Rational.of(nearest(sign * value.num))]),
  );
  const dividend = linearTerm({ coefficients, constant: Rational.ZERO }, INT);
  return build.eq(build.mod(dividend, build.int(modulus)), build.int(mod(-sign * form.constant.num, modulus)));
}
