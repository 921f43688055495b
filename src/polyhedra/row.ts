// Sparse constraints, the form in which they pass between blocks, equations and callers.
import { SAFE, magnitude, opposite, whole, type Whole } from "../base/whole.ts";
import type { Constraint, Relation } from "./constraint.ts";
import { combine, negatedVector, positionsIn, primitive, scatter, type Vector } from "./vector.ts";

export interface Row {
  /** Ascending. */
  readonly variables: readonly number[];
  /** The constant, then a coefficient other than zero for each variable. */
  readonly values: Vector;
  readonly relation: Relation;
}

function ascending(a: number, b: number): number {
  return a - b;
}

/** Sorts in place. Most lists here are tiny or in order, and for those the library's sort costs too much to start. */
export function sortNumbers(numbers: number[]): number[] {
  if (numbers.length > 24) return numbers.sort(ascending);
  for (let i = 1; i < numbers.length; i++) {
    const value = numbers[i];
    let at = i;
    for (; at > 0 && numbers[at - 1] > value; at--) numbers[at] = numbers[at - 1];
    numbers[at] = value;
  }
  return numbers;
}

/** The constraint as it stands, not scaled. */
export function rowOf({ coefficients, constant, relation }: Constraint): Row {
  const variables: number[] = [];
  const values = [whole(constant)];
  let isSorted = true;
  coefficients.forEach((value, variable) => {
    if (value === 0n) return;
    if (variables.length > 0 && variable < variables[variables.length - 1]) isSorted = false;
    variables.push(variable);
    values.push(whole(value));
  });
  if (!isSorted) {
    sortNumbers(variables);
    for (let i = 0; i < variables.length; i++) values[i + 1] = whole(coefficients.get(variables[i])!);
  }
  return { variables, values, relation };
}

export function primitiveRowOf(constraint: Constraint): Row {
  const row = rowOf(constraint);
  primitive(row.values as Whole[]);
  return row;
}

export function constraintOf({ variables, values, relation }: Row): Constraint {
  const coefficients = new Map<number, bigint>();
  for (let i = 0; i < variables.length; i++) coefficients.set(variables[i], BigInt(values[i + 1]));
  return { coefficients, constant: BigInt(values[0]), relation };
}

export function sparse(space: readonly number[], vector: Vector, relation: Relation): Row {
  const variables: number[] = [];
  const values = [vector[0]];
  for (let i = 1; i < vector.length; i++) {
    if (vector[i] === 0) continue;
    variables.push(space[i - 1]);
    values.push(vector[i]);
  }
  return { variables, values, relation };
}

export function dense(space: readonly number[], { variables, values }: Row): Vector {
  return variables.length === space.length ? values : scatter(values, positionsIn(space, variables), space.length + 1);
}

export function withRelation({ variables, values }: Row, relation: Relation): Row {
  return { variables, values, relation };
}

export function negated({ variables, values }: Row, relation: Relation): Row {
  return { variables, values: negatedVector(values), relation };
}

export function coefficientOf(row: Row, variable: number): Whole {
  const at = row.variables.indexOf(variable);
  return at < 0 ? 0 : row.values[at + 1];
}

/** Whether a row with no variables is true. */
export function holds({ values, relation }: Row): boolean {
  return relation === "=" ? values[0] === 0 : relation === ">" ? values[0] > 0 : values[0] >= 0;
}

/** a·left + b·right, made primitive. `a` is positive. */
export function combineRows(a: Whole, left: Row, b: Whole, right: Row, relation: Relation): Row {
  return (
    (typeof a === "number" && typeof b === "number" && combineSmall(a, left, b, right, relation)) ||
    combineAny(a, left, b, right, relation)
  );
}

/** The common case in one pass. Undefined if a number leaves the safe range. */
function combineSmall(a: number, left: Row, b: number, right: Row, relation: Relation): Row | undefined {
  const { variables: first, values: x } = left;
  const { variables: second, values: y } = right;
  const variables: number[] = [];
  const values: Whole[] = [];
  let hasUnit = false;
  // Position 0 is the constant, which both rows have.
  for (let i = 0, j = 0; i < x.length || j < y.length;) {
    const order = i === 0 ? 0 : i === x.length ? 1 : j === y.length ? -1 : first[i - 1] - second[j - 1];
    const p = order <= 0 ? x[i++] : 0;
    const q = order >= 0 ? y[j++] : 0;
    if (typeof p !== "number" || typeof q !== "number") return undefined;
    const own = a * p;
    const other = q === 0 ? 0 : b * q;
    if ((own < 0 ? -own : own) + (other < 0 ? -other : other) > SAFE) return undefined;
    const sum = own + other;
    if (values.length > 0) {
      if (sum === 0) continue;
      variables.push(order <= 0 ? first[i - 2] : second[j - 2]);
    }
    values.push(sum);
    hasUnit ||= sum === 1 || sum === -1;
  }
  return { variables, values: hasUnit ? values : primitive(values), relation };
}

function combineAny(a: Whole, left: Row, b: Whole, right: Row, relation: Relation): Row {
  const first = left.variables;
  const second = right.variables;
  const space: number[] = [];
  const x = [left.values[0]];
  const y = [right.values[0]];
  for (let i = 0, j = 0; i < first.length || j < second.length;) {
    const inFirst = j === second.length || (i < first.length && first[i] <= second[j]);
    const inSecond = i === first.length || (j < second.length && second[j] <= first[i]);
    space.push(inFirst ? first[i] : second[j]);
    x.push(inFirst ? left.values[++i] : 0);
    y.push(inSecond ? right.values[++j] : 0);
  }
  return sparse(space, combine(a, x, b, y), relation);
}

/** A positive multiple of `row`, plus the multiple of `other` that cancels `variable`. */
export function cancel(row: Row, other: Row, variable: number, relation: Relation): Row {
  const own = coefficientOf(row, variable);
  const pivot = coefficientOf(other, variable);
  return combineRows(magnitude(pivot), row, pivot > 0 ? opposite(own) : own, other, relation);
}
