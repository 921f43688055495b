// The convex hull. What the operands agree on is set aside, since hull(A × B, A × C) = A × hull(B, C).
import type { Budget } from "../base/budget.ts";
import { Block, embed, productGenerators } from "./block.ts";
import { Cone, type Span } from "./conversion.ts";
import { NO_EQUATIONS, type Equations } from "./equations.ts";
import { innerPoints } from "./faces.ts";
import { add, isBelow, multiply, negate, type Int, type Ratio } from "./integer.ts";
import { entails, includes, minimize } from "./minimize.ts";
import { partition } from "./partition.ts";
import { Product } from "./product.ts";
import { combineRows, dense, negated, sortNumbers, withRelation, type Row } from "./row.ts";
import { spanned } from "./spanned.ts";
import { areEqual, dot, positionsIn, primitive, scatter, unit, type Vector } from "./vector.ts";

/** The steps that a coarse hull may spend on bounding its directions. */
const BOUNDING_STEPS = 150_000;

/** The least polyhedron that holds both; or a larger one, if that takes more than `room` vertices or facets. */
export function hull(left: Product, right: Product, room: number, budget: Budget): Product {
  const shared: Row[] = [];
  const leftEquations = new Map(left.equations);
  const rightEquations = new Map(right.equations);
  left.equations.forEach((row, pivot) => {
    const other = right.equations.get(pivot);
    if (!other) return;
    const alike = areEqual(row.variables, other.variables) && areEqual(row.values, other.values);
    const common = alike || right.satisfies(row, budget) ? row : left.satisfies(other, budget) ? other : undefined;
    if (!common) return;
    shared.push(common);
    leftEquations.delete(pivot);
    rightEquations.delete(pivot);
  });

  const ours = new Set<Block | Row>(left.blocks);
  leftEquations.forEach(row => ours.add(row));
  const common: Block[] = [];
  const first: (Block | Row)[] = [];
  const second: (Block | Row)[] = [];
  const space: number[] = [];
  const theirs = [...right.blocks, ...rightEquations.values()];
  const items = [...ours, ...theirs].map((item, i) => ({ variables: item.variables, item, isLeft: i < ours.size }));
  budget.tick(1 + items.length);
  for (const { variables, members } of partition(items)) {
    // Where one side says nothing, neither does the hull.
    if (members[0].isLeft === members[members.length - 1].isLeft) continue;
    const a = members[0].item;
    const b = members[1].item;
    if (members.length === 2 && a instanceof Block && b instanceof Block && a.equals(b)) common.push(a);
    else {
      members.forEach(({ item, isLeft }) => (isLeft ? first : second).push(item));
      variables.forEach(variable => space.push(variable));
    }
  }
  if (space.length === 0) return minimize(NO_EQUATIONS, common, shared, budget)!;
  sortNumbers(space);
  const p = productOf(first);
  const q = productOf(second);
  const joined = exactHull(space, p, q, room, budget) ?? coarseHull(space, p, q, budget);
  return minimize(joined.equations, common.concat(joined.blocks), shared, budget)!;
}

function productOf(items: readonly (Block | Row)[]): Product {
  const equations = new Map<number, Row>();
  const blocks: Block[] = [];
  items.forEach(item => (item instanceof Block ? blocks.push(item) : equations.set(item.variables[item.variables.length - 1], item)));
  return new Product(equations, blocks);
}

/** Starts from both descriptions of the operand with more generators, and adds the generators of the other. */
function exactHull(space: readonly number[], left: Product, right: Product, room: number, budget: Budget): Product | undefined {
  const first = generatorsOf(space, left, room, budget);
  const second = first && generatorsOf(space, right, room, budget);
  if (!first || !second) return undefined;
  const keepsLeft = first.rays.length + first.lines.length >= second.rays.length + second.lines.length;
  const base = keepsLeft ? first : second;
  const dual = Cone.cut(constraintsOf(space, keepsLeft ? left : right, base), base, keepsLeft ? second : first, room, budget);
  if (!dual) return undefined;
  const pointsOf = ({ blocks }: Product, { rays }: Span): readonly Vector[] =>
    innerPoints(rays, embed(space, blocks, block => block.facets), embed(space, blocks, block => block.cuts), budget);
  return spanned(space, dual, left.isClosed && right.isClosed ? undefined : pointsOf(left, first).concat(pointsOf(right, second)), budget);
}

function generatorsOf(space: readonly number[], { equations, blocks }: Product, room: number, budget: Budget): Span | undefined {
  if (equations.size === 0) return productGenerators(space, blocks, room, budget);
  const free = space.filter(variable => !equations.has(variable));
  const span = productGenerators(free, blocks, room, budget);
  return span && lift(span, free, space, equations, budget);
}

/** Gives each generator the values of the pivots. */
function lift({ lines, rays }: Span, free: readonly number[], space: readonly number[], equations: Equations, budget: Budget): Span {
  const positions = positionsIn(space, free);
  const solved = Array.from(equations.values(), row => ({ values: row.values, at: positionsIn(space, row.variables) }));
  const lifted = (generator: Vector): Vector => {
    budget.tick(1 + (space.length >> 3));
    const result = scatter(generator, positions, space.length + 1);
    for (let e = 0; e < solved.length; e++) {
      const { values, at } = solved[e];
      let sum = multiply(values[0], result[0]);
      for (let i = 1; i < at.length; i++) sum = add(sum, multiply(values[i], result[at[i - 1]]));
      if (sum === 0) continue;
      const scale = values[at.length];
      if (scale !== 1) for (let i = 0; i < result.length; i++) result[i] = multiply(result[i], scale);
      result[at[at.length - 1]] = negate(sum);
      if (scale !== 1) primitive(result);
    }
    return result;
  };
  return { lines: lines.map(lifted), rays: rays.map(lifted) };
}

/** The minimal constraints of the cone over the product. The divisor's own bound is one, unless a facet has all the rays. */
function constraintsOf(space: readonly number[], { equations, blocks }: Product, generators: Span): Span {
  const facets = embed(space, blocks, block => block.facets);
  const directions = generators.rays.filter(ray => ray[0] === 0);
  if (!facets.some(facet => directions.every(ray => dot(facet, ray) === 0))) facets.push(unit(space.length + 1, 0));
  return { lines: Array.from(equations.values(), row => dense(space, row)), rays: facets };
}

/**
 * The exact equations of the hull, and its bounds in the directions of the operands' constraints and of the axes
 * (the weak join of Sankaranarayanan, Sipma and Manna, 2005). If some form is zero on one operand and constant on the
 * other, as a loop counter is, each bound slides with that form from its one value to its other.
 */
function coarseHull(space: readonly number[], left: Product, right: Product, budget: Budget): Product {
  if (includes(left, right, budget)) return left;
  if (includes(right, left, budget)) return right;
  const affine = exactHull(space, new Product(left.equations, []), new Product(right.equations, []), Infinity, budget)!;
  const counter = separator(left, right, budget);
  const rows = affine.rows();
  const axes = space.flatMap(variable => [1, -1].map((sign): Row => ({ variables: [variable], values: [0, sign], relation: ">=" })));
  const seen = new Set<string>();
  const limit = budget.stepsUsed + BOUNDING_STEPS;
  for (const row of [...left.halfSpaces(), ...right.halfSpaces()].concat(axes).sort((a, b) => a.variables.length - b.variables.length)) {
    if (budget.stepsUsed > limit) break;
    if (row.relation === ">" && entails(left, row, budget) && entails(right, row, budget)) rows.push(row);
    const form: Row = { variables: row.variables, values: primitive(row.values.with(0, 0)), relation: ">=" };
    const key = `${form.variables} ${form.values}`;
    if (seen.has(key)) continue;
    seen.add(key);
    const a = left.minimum(form, budget);
    const b = a && right.minimum(form, budget);
    if (!a || !b) continue;
    rows.push(counter ? sliding(form, a, b, counter) : atLeast(form, isBelow(a[0], a[1], b[0], b[1]) ? a : b));
  }
  return minimize(NO_EQUATIONS, [], rows, budget)!;
}

/** A form that is zero on the left operand and has the positive value `height` on the right. */
interface Separator {
  readonly form: Row;
  readonly height: Ratio;
}

function separator(left: Product, right: Product, budget: Budget): Separator | undefined {
  for (const row of Array.from(left.equations.values()).sort((a, b) => a.variables.length - b.variables.length)) {
    const flipped = negated(row, ">=");
    const low = right.minimum(row, budget);
    const high = low && low[0] !== 0 && right.minimum(flipped, budget);
    if (!low || !high || multiply(low[0], high[1]) !== negate(multiply(high[0], low[1]))) continue;
    return low[0] > 0 ? { form: withRelation(row, ">="), height: low } : { form: flipped, height: high };
  }
  return undefined;
}

function atLeast({ variables, values }: Row, [numerator, denominator]: Ratio): Row {
  return { variables, values: primitive(values.map((x, i): Int => (i === 0 ? negate(numerator) : multiply(x, denominator)))), relation: ">=" };
}

/** form ≥ a + (b − a)·separator/height */
function sliding(form: Row, a: Ratio, b: Ratio, { form: counter, height }: Separator): Row {
  const fall = add(multiply(a[0], b[1]), negate(multiply(b[0], a[1])));
  if (fall === 0) return atLeast(form, a);
  const shifted: Row = { variables: form.variables, values: form.values.map((x, i) => (i === 0 ? negate(a[0]) : multiply(x, a[1]))), relation: ">=" };
  return combineRows(multiply(b[1], height[0]), shifted, multiply(fall, height[1]), counter, ">=");
}
