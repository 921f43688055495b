// What one row of the tableau says about whole numbers. In each function the row's basic column is Int and fractional.
import { gcd, magnitude, opposite, plus, quotient, remainder, times, type Whole } from "../../base/whole.ts";
import type { Atoms, Form } from "./atoms.ts";
import type { Clause } from "./literal.ts";
import {
  add,
  compare,
  denominator,
  divide,
  floor,
  isWhole,
  multiply,
  negate,
  numerator,
  ratio,
  sign,
  subtract,
  type Exact,
} from "./numbers.ts";
import { isFixed, tightBound, type Column, type Row, type Sum } from "./tableau.ts";

/** A cut with larger numbers slows every later pivot. */
const LARGEST_NUMBER = 1 << 20;

/** In a row of Int columns, the fixed ones must add up to a multiple of the others' common divisor. Else it gives a conflict. */
export function gcdTest({ scale, columns, coefficients }: Row): Clause | undefined {
  let common = scale;
  let constant: Whole = 0;
  for (const [i, column] of columns.entries()) {
    if (!column.isInteger) return undefined;
    if (isFixed(column)) constant = plus(constant, times(coefficients[i], column.value as Whole));
    else common = gcd(common, coefficients[i]);
  }
  if (remainder(constant, common) === 0) return undefined;
  const culprits = columns.filter((column, i) => isFixed(column) && remainder(coefficients[i], common) !== 0);
  return culprits.flatMap(column => [column.lower!.literal ^ 1, column.upper!.literal ^ 1]);
}

/** Gomory's mixed-integer cut, if the columns that make the row fractional all stand at bounds. */
export function gomoryCut({ basic, scale, columns, coefficients }: Row, atoms: Atoms): Clause | undefined {
  const fractionOf = (a: Exact): Exact => subtract(a, floor(a));
  const excess = fractionOf(basic.value);
  if (excess === 0) return undefined;
  const lack = subtract(1, excess);
  const premises: Clause = [];
  const terms: [Column, Exact][] = [];
  let constant: Exact = 1;
  for (const [i, column] of columns.entries()) {
    const rate = ratio(coefficients[i], scale);
    if (column.isInteger && isWhole(rate)) continue;
    const bound = tightBound(column);
    if (!bound) return undefined;
    if (isFixed(column)) {
      premises.push(column.lower!.literal ^ 1, column.upper!.literal ^ 1);
      continue;
    }
    // How far the basic column falls for each unit that this one moves off its bound.
    let fall = bound.isUpper ? rate : negate(rate);
    if (column.isInteger) fall = fractionOf(fall);
    if (column.isInteger && compare(fall, excess) > 0) fall = subtract(fall, 1);
    const weight = multiply(divide(fall, sign(fall) > 0 ? excess : negate(lack)), bound.isUpper ? 1 : -1);
    premises.push(bound.literal ^ 1);
    terms.push([column, weight]);
    constant = subtract(constant, multiply(weight, bound.value));
  }
  const form = withoutSlacks(terms, constant);
  if (form.coefficients.some(each => magnitude(numerator(each)) > LARGEST_NUMBER || denominator(each) > LARGEST_NUMBER))
    return undefined;
  return [atoms.inequality(form, false), ...premises];
}

/** The part of the row that no bound holds in place, as a whole sum. Branching on it cuts across the direction in which the row is free. */
export function loosePart({ basic, scale, columns, coefficients }: Row): Sum {
  const terms: [Column, Exact][] = [[basic, scale]];
  for (const [i, column] of columns.entries())
    if (column.isInteger && !tightBound(column)) terms.push([column, opposite(coefficients[i])]);
  const form = withoutSlacks(terms, 0);
  const whole = form.coefficients as Whole[];
  const common = whole.reduce(gcd, 0);
  return { columns: form.columns, coefficients: whole.map(coefficient => quotient(coefficient, common)) };
}

function withoutSlacks(terms: readonly (readonly [Column, Exact])[], constant: Exact): Form {
  const weights = new Map<Column, Exact>();
  for (const [column, weight] of terms) {
    const { columns, coefficients } = column.sum ?? { columns: [column], coefficients: [1] };
    columns.forEach((part, i) => weights.set(part, add(weights.get(part) ?? 0, multiply(weight, coefficients[i]))));
  }
  const columns = [...weights.keys()].filter(column => weights.get(column) !== 0).sort((a, b) => a.id - b.id);
  return { columns, coefficients: columns.map(column => weights.get(column)!), constant };
}
