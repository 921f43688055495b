// The convex hull. What the operands agree on is set aside, since hull(A × B, A × C) = A × hull(B, C).
import type { Budget } from "../base/budget.ts";
import { opposite, plus, times } from "../base/whole.ts";
import { Block, embed, productGenerators } from "./block.ts";
import { Cone, type Span } from "./conversion.ts";
import { NO_EQUATIONS, type Equations } from "./equations.ts";
import { innerPoints } from "./faces.ts";
import { minimize } from "./minimize.ts";
import { partition } from "./partition.ts";
import { Product } from "./product.ts";
import { dense, sortNumbers, type Row } from "./row.ts";
import { spanned } from "./spanned.ts";
import { areEqual, dot, positionsIn, primitive, scatter, unit, type Vector } from "./vector.ts";
import { weakJoin } from "./weak-join.ts";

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
  const joined = exactHull(space, p, q, room, budget) ?? weakJoin(space, p, q, affineHull(space, p, q, budget), budget);
  return minimize(joined.equations, common.concat(joined.blocks), shared, budget)!;
}

function productOf(items: readonly (Block | Row)[]): Product {
  const equations = new Map<number, Row>();
  const blocks: Block[] = [];
  items.forEach(item =>
    item instanceof Block ? blocks.push(item) : equations.set(item.variables[item.variables.length - 1], item),
  );
  return new Product(equations, blocks);
}

/** Starts from both descriptions of the operand with more generators, and adds the generators of the other. */
function exactHull(
  space: readonly number[],
  left: Product,
  right: Product,
  room: number,
  budget: Budget,
): Product | undefined {
  const first = generatorsOf(space, left, room, budget);
  const second = first && generatorsOf(space, right, room, budget);
  if (!first || !second) return undefined;
  const keepsLeft = first.rays.length + first.lines.length >= second.rays.length + second.lines.length;
  const base = keepsLeft ? first : second;
  const dual = Cone.cut(
    constraintsOf(space, keepsLeft ? left : right, base),
    base,
    keepsLeft ? second : first,
    room,
    budget,
  );
  if (!dual) return undefined;
  const pointsOf = ({ blocks }: Product, { rays }: Span): readonly Vector[] =>
    innerPoints(
      rays,
      embed(space, blocks, block => block.facets),
      embed(space, blocks, block => block.cuts),
      budget,
    );
  return spanned(
    space,
    dual,
    left.isClosed && right.isClosed ? undefined : pointsOf(left, first).concat(pointsOf(right, second)),
    budget,
  );
}

function affineHull(space: readonly number[], left: Product, right: Product, budget: Budget): Product {
  return exactHull(space, new Product(left.equations, []), new Product(right.equations, []), Infinity, budget)!;
}

function generatorsOf(
  space: readonly number[],
  { equations, blocks }: Product,
  room: number,
  budget: Budget,
): Span | undefined {
  if (equations.size === 0) return productGenerators(space, blocks, room, budget);
  const free = space.filter(variable => !equations.has(variable));
  const span = productGenerators(free, blocks, room, budget);
  return span && lift(span, free, space, equations, budget);
}

/** Gives each generator the values of the pivots. */
function lift(
  { lines, rays }: Span,
  free: readonly number[],
  space: readonly number[],
  equations: Equations,
  budget: Budget,
): Span {
  const positions = positionsIn(space, free);
  const solved = Array.from(equations.values(), row => ({ values: row.values, at: positionsIn(space, row.variables) }));
  const lifted = (generator: Vector): Vector => {
    budget.tick(1 + (space.length >> 3));
    const result = scatter(generator, positions, space.length + 1);
    for (let e = 0; e < solved.length; e++) {
      const { values, at } = solved[e];
      let sum = times(values[0], result[0]);
      for (let i = 1; i < at.length; i++) sum = plus(sum, times(values[i], result[at[i - 1]]));
      if (sum === 0) continue;
      const scale = values[at.length];
      if (scale !== 1) for (let i = 0; i < result.length; i++) result[i] = times(result[i], scale);
      result[at[at.length - 1]] = opposite(sum);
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
