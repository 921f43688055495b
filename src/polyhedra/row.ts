// Sparse constraints, the form in which they pass between blocks, equations and callers.
import type { Constraint, Relation } from "./constraint.ts";
import { int, magnitude, negate, type Int } from "./integer.ts";
import { combine, opposite, positionsIn, primitive, scatter, type Vector } from "./vector.ts";

export interface Row {
  /** Ascending. */
  readonly variables: readonly number[];
  /** The constant, then a coefficient other than zero for each variable. */
  readonly values: Vector;
  readonly relation: Relation;
}

export function ascending(a: number, b: number): number {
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
  coefficients.forEach((value, variable) => value !== 0n && variables.push(variable));
  sortNumbers(variables);
  const values = [int(constant)];
  for (let i = 0; i < variables.length; i++) values.push(int(coefficients.get(variables[i])!));
  return { variables, values, relation };
}

export function primitiveRowOf(constraint: Constraint): Row {
  const row = rowOf(constraint);
  primitive(row.values as Int[]);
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
  return { variables, values: opposite(values), relation };
}

export function coefficientOf(row: Row, variable: number): Int {
  const at = row.variables.indexOf(variable);
  return at < 0 ? 0 : row.values[at + 1];
}

/** Whether a row with no variables is true. */
export function holds({ values, relation }: Row): boolean {
  return relation === "=" ? values[0] === 0 : relation === ">" ? values[0] > 0 : values[0] >= 0;
}

/** a·left + b·right, made primitive. `a` is positive. */
export function combineRows(a: Int, left: Row, b: Int, right: Row, relation: Relation): Row {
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
  return combineRows(magnitude(pivot), row, pivot > 0 ? negate(own) : own, other, relation);
}
