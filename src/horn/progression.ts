// Finds a term in a loop's counter for a value that moves from one iteration to the next, by Newton's forward
// differences. A number follows a polynomial, and a bit-vector adds a constant.
import { range, unique } from "../base/collections.ts";
import { add, div, int, mul, rebuild, scale, toReal, zero } from "../terms/build.ts";
import { linearForm } from "../terms/linear.ts";
import { Rational } from "../terms/rational.ts";
import { INT, REAL, isNumeric } from "../terms/sort.ts";
import type { Term, Variable } from "../terms/term.ts";
import { bv, bvLiteral, bvValue, widthOf } from "../terms/theories/bit-vectors.ts";

/**
 * A term that is `samples[i]` where the counter is i. One sample is spent on confirming it. A sample may be a term in the
 * counter of an inner loop, and then the numbers in it move.
 */
export function progressionOf(samples: readonly Term[], counter: Variable): Term | undefined {
  const [first] = samples;
  if (samples.every(each => each === first)) return first;
  if (isNumeric(first.sort)) return ofSums(samples, counter);
  if (samples.every(each => bvValue(each) !== undefined)) return ofBitVectors(samples, counter);
  const isAlike = (term: Term): boolean =>
    term.op === "theory" && term.sort.kind === "BitVec" && term.data === first.data;
  if (!samples.every(isAlike)) return undefined;
  const args = first.args.map((_, i) =>
    progressionOf(
      samples.map(each => each.args[i]),
      counter,
    ),
  );
  return args.includes(undefined) ? undefined : rebuild(first, args as Term[]);
}

function ofSums(samples: readonly Term[], counter: Variable): Term | undefined {
  const { sort } = samples[0];
  const forms = samples.map(each => linearForm(each));
  const keys = unique(forms.flatMap(form => [...form.coefficients.keys()]));
  const columns: [Term, Rational[]][] = [
    [int(1), forms.map(form => form.constant)],
    ...keys.map((key): [Term, Rational[]] => [key, forms.map(form => form.coefficients.get(key) ?? Rational.ZERO)]),
  ];
  const lift = (term: Term): Term => (sort === REAL ? toReal(term) : term);
  const summands: Term[] = [];
  for (const [key, column] of columns) {
    const differences = leadingDifferences(column);
    if (!differences) return undefined;
    differences.forEach((factor, k) => {
      const basis = key.sort === INT ? lift(mul(binomial(counter, k), key)) : mul(lift(binomial(counter, k)), key);
      summands.push(scale(factor, basis));
    });
  }
  return add([...summands, zero(sort)]);
}

/** The first value, the first difference, and so on, until all differences are zero. */
function leadingDifferences(values: readonly Rational[]): Rational[] | undefined {
  const leading: Rational[] = [];
  for (let row = values; row.length > 0;) {
    if (row.every(each => each.isZero)) return leading;
    leading.push(row[0]);
    const before = row;
    row = before.slice(1).map((each, i) => each.sub(before[i]));
  }
  return undefined;
}

/** n choose k. */
export function binomial(n: Term, k: number): Term {
  const product = range(k).reduce((all, i) => mul(all, add([n, int(-i)])), int(1));
  return div(product, int(range(k).reduce((factorial, i) => factorial * (i + 1), 1)));
}

function ofBitVectors(samples: readonly Term[], counter: Variable): Term | undefined {
  const width = widthOf(samples[0]);
  const [start, second] = samples.map(each => bvValue(each)!);
  if (!samples.every((each, i) => each === bvLiteral(start + BigInt(i) * (second - start), width))) return undefined;
  return bv("bvadd", [samples[0], bv("bvmul", [bvLiteral(second - start, width), bv("int2bv", [counter], [width])])]);
}
