// From any constraints to the normal form. Blocks that no new constraint touches are passed on as they are.
import type { Budget } from "../base/budget.ts";
import { magnitude, opposite } from "../base/whole.ts";
import { Block, embed, productGenerators, thriftyRoom } from "./block.ts";
import { Cone, type Span } from "./conversion.ts";
import { mentionsPivot, solve, substitute, type Equations } from "./equations.ts";
import { minimalCuts } from "./faces.ts";
import { isBelow } from "./ratio.ts";
import { partition } from "./partition.ts";
import { Product } from "./product.ts";
import { dense, holds, sparse, withRelation, type Row } from "./row.ts";
import { Simplex } from "./simplex.ts";
import { compare, isZero, unit, type Vector } from "./vector.ts";

/** The steps that linear programming may spend on finding the redundant rows of one block. */
const PRUNING_STEPS = 100_000;

/** Blocks in normal form, and constraints that are still to be brought into it. */
export interface Pieces {
  readonly blocks: Block[];
  readonly rows: Row[];
}

/** The meet of solved equations, disjoint blocks and primitive rows; undefined if it is empty. */
export function minimize(
  equations: Equations,
  blocks: readonly Block[],
  rows: readonly Row[],
  budget: Budget,
): Product | undefined {
  for (;;) {
    const stated = rows.filter(row => row.relation === "=");
    if (stated.length > 0) {
      const { solved, rest } = solve(equations, stated, budget);
      if (!rest.every(holds)) return undefined;
      equations = solved;
    }
    const loose = substituteAll(equations, blocks, rows, budget);
    if (!loose) return undefined;
    if (loose.rows.length === 0) return new Product(equations, loose.blocks);

    // Bounds go first: a variable that they fix, or a row that they imply, then ties no blocks together.
    const bounded = absorbBounds(loose);
    const next =
      bounded && (bounded.rows.some(row => row.relation === "=") ? bounded : absorbRows(bounded, equations, budget));
    if (!next) return undefined;
    if (next.rows.length === 0) return new Product(equations, next.blocks);
    ({ blocks, rows } = next);
  }
}

/** Removes the pivots from the blocks and from the inequalities among `rows`. Undefined if one becomes false. */
export function substituteAll(
  equations: Equations,
  blocks: readonly Block[],
  rows: readonly Row[],
  budget: Budget,
): Pieces | undefined {
  const result: Pieces = { blocks: [], rows: [] };
  const loose = rows.filter(row => row.relation !== "=");
  for (let b = 0; b < blocks.length; b++) {
    if (mentionsPivot(blocks[b].variables, equations)) blocks[b].rows.forEach(row => loose.push(row));
    else result.blocks.push(blocks[b]);
  }
  budget.tick(1 + loose.length);
  for (let i = 0; i < loose.length; i++) {
    const row = substitute(loose[i], equations, budget);
    if (row.variables.length > 0) result.rows.push(row);
    else if (!holds(row)) return undefined;
  }
  return result;
}

/** Makes intervals of the rows on one variable, unless a larger block has that variable. */
function absorbBounds(pieces: Pieces): Pieces | undefined {
  const bounds = new Map<number, Row[]>();
  const result: Pieces = { blocks: [], rows: [] };
  for (let i = 0; i < pieces.rows.length; i++) {
    const row = pieces.rows[i];
    if (row.variables.length > 1) result.rows.push(row);
    else if (!bounds.get(row.variables[0])?.push(row)) bounds.set(row.variables[0], [row]);
  }
  if (bounds.size === 0) return pieces;
  for (let b = 0; b < pieces.blocks.length; b++) {
    const block = pieces.blocks[b];
    if (block.variables.length === 1 && bounds.get(block.variables[0])?.push(...block.rows)) continue;
    result.blocks.push(block);
    for (let i = 0; i < block.variables.length; i++) {
      bounds.get(block.variables[i])?.forEach(row => result.rows.push(row));
      bounds.delete(block.variables[i]);
    }
  }
  return Array.from(bounds.values()).every(rows => absorbInterval(rows, result)) ? result : undefined;
}

function absorbInterval(rows: readonly Row[], into: Pieces): boolean {
  let lower: Row | undefined;
  let upper: Row | undefined;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i].values[1] > 0) lower = tighter(lower, rows[i]);
    else upper = tighter(upper, rows[i]);
  }
  if (
    lower &&
    upper &&
    !isBelow(opposite(lower.values[0]), lower.values[1], upper.values[0], opposite(upper.values[1]))
  ) {
    into.rows.push(withRelation(lower, "="), lower, upper);
    return lower.values[0] === opposite(upper.values[0]);
  }
  const sides = upper && lower ? [upper, lower] : [(upper ?? lower)!];
  into.blocks.push(
    new Block(
      rows[0].variables,
      sides.map(row => row.values),
      sides.filter(row => row.relation === ">").map(row => row.values),
      undefined,
    ),
  );
  return true;
}

function tighter(best: Row | undefined, row: Row): Row {
  if (!best) return row;
  if (compare(best.values, row.values) === 0) return row.relation === ">" ? row : best;
  return isBelow(row.values[0], magnitude(row.values[1]), best.values[0], magnitude(best.values[1])) ? row : best;
}

/** Merges the rows with the blocks that they touch. A group that turns out to be flat comes back as rows, with its equations. */
function absorbRows(pieces: Pieces, equations: Equations, budget: Budget): Pieces | undefined {
  if (pieces.rows.length === 0) return pieces;
  const known = new Product(equations, pieces.blocks);
  const items: (Block | Row)[] = pieces.blocks.slice();
  for (let i = 0; i < pieces.rows.length; i++) {
    const row = pieces.rows[i];
    if (!spansBlocks(row, known) || known.satisfies(row, budget) !== true) items.push(row);
  }
  const result: Pieces = { blocks: [], rows: [] };
  for (const { variables, members } of partition(items)) {
    const blocks = members.filter(member => member instanceof Block);
    if (blocks.length === members.length) result.blocks.push(blocks[0]);
    else if (!absorbGroup(variables, blocks, members.slice(blocks.length) as Row[], result, budget)) return undefined;
  }
  return result;
}

function spansBlocks({ variables }: Row, product: Product): boolean {
  const first = product.blockOf(variables[0]);
  return first !== undefined && variables.some(variable => product.blockOf(variable) !== first);
}

function absorbGroup(
  space: readonly number[],
  blocks: readonly Block[],
  rows: readonly Row[],
  into: Pieces,
  budget: Budget,
): boolean {
  const old = embed(space, blocks, block => block.facets);
  const added = rows.map(row => dense(space, row));
  const strict = embed(space, blocks, block => block.cuts).concat(added.filter((_, i) => rows[i].relation === ">"));
  const room = thriftyRoom(old.length + added.length);
  // One half-space on free variables is minimal as it stands.
  const closure =
    old.length + added.length === 1
      ? { facets: added, flat: [] }
      : (byConversion(space, blocks, old, added, room, budget) ?? byProgramming(distinct(old.concat(added)), budget));
  if (closure === "empty") return false;
  const { facets, flat, generators, simplex, unpruned }: Closure = closure;
  if (flat.length > 0) {
    flat.forEach(vector => into.rows.push(sparse(space, vector, "=")));
    facets.forEach(vector => into.rows.push(sparse(space, vector, ">=")));
    strict.forEach(vector => into.rows.push(sparse(space, vector, ">")));
    return true;
  }
  const cuts = strict.length > 0 ? minimalCuts(facets, strict, generators, budget) : strict;
  for (const block of split(space, facets, cuts, generators)) {
    into.blocks.push(
      unpruned
        ? block.unlisted(Infinity, undefined)
        : simplex && block.variables === space
          ? block.unlisted(room, simplex)
          : block,
    );
  }
  return true;
}

interface Closure {
  /** Without redundancy, unless `unpruned`, or some are `flat`: true with equality everywhere. */
  readonly facets: readonly Vector[];
  readonly flat: readonly Vector[];
  readonly generators?: Span;
  readonly simplex?: Simplex;
  readonly unpruned?: boolean;
}

function byConversion(
  space: readonly number[],
  blocks: readonly Block[],
  old: readonly Vector[],
  added: readonly Vector[],
  room: number,
  budget: Budget,
): Closure | "empty" | undefined {
  const start = productGenerators(space, blocks, room, budget);
  const cone =
    start &&
    Cone.cut(
      start,
      { lines: [], rays: [unit(space.length + 1, 0), ...old] },
      { lines: [], rays: added },
      Math.max(room, 4 * start.rays.length),
      budget,
    );
  if (!cone) return undefined;
  if (cone.rays.every(ray => ray[0] === 0)) return "empty";
  const { rays, flat } = cone.constraints();
  return { facets: rays.filter(facet => !isZero(facet, 1)), flat, generators: { lines: cone.lines, rays: cone.rays } };
}

function byProgramming(inequalities: readonly Vector[], budget: Budget): Closure | "empty" {
  const simplex = Simplex.feasible(inequalities, budget);
  if (!simplex) return "empty";
  const flat = simplex.flat(budget).map(i => inequalities[i]);
  if (flat.length > 0) return { facets: inequalities, flat };
  const redundant: boolean[] = [];
  const pruned = budget.attempt({ steps: PRUNING_STEPS }, part =>
    inequalities.every((_, i) => redundant.push(simplex.dropIfRedundant(i, part))),
  );
  return { facets: inequalities.filter((_, i) => !redundant[i]), flat, simplex, unpruned: !pruned };
}

/** Of inequalities that differ only in the constant, the tightest. */
function distinct(inequalities: Vector[]): Vector[] {
  return inequalities
    .sort(compare)
    .filter((row, i) => i === 0 || row.some((x, k) => k > 0 && x !== inequalities[i - 1][k]));
}

/** The independent blocks of a polyhedron of full dimension. The generators are kept if it is all one block. */
export function split(
  space: readonly number[],
  facets: readonly Vector[],
  cuts: readonly Vector[],
  generators: Span | undefined,
): Block[] {
  const whole = (): Block[] => [new Block(space, facets.toSorted(compare), cuts, generators)];
  if (facets.some(facet => facet.indexOf(0, 1) < 0)) return whole();
  const groups = partition(
    facets.map(facet => sparse(space, facet, ">=")).concat(cuts.map(cut => sparse(space, cut, ">"))),
  );
  if (groups.length === 1 && groups[0].variables.length === space.length) return whole();
  return groups.map(({ variables, members }) => {
    const vectors = (relation: string): Vector[] =>
      members
        .filter(row => row.relation === relation)
        .map(row => dense(variables, row))
        .sort(compare);
    return new Block(variables, vectors(">="), cuts.length > 0 ? vectors(">") : cuts, undefined);
  });
}

/** Whether the row holds everywhere in the product. It may be false for want of a bound that was too hard to find. */
export function entails(product: Product, row: Row, budget: Budget): boolean {
  return (
    product.satisfies(row, budget) ?? !minimize(product.equations, product.blocks, [withRelation(row, "=")], budget)
  );
}

export function includes(outer: Product, inner: Product, budget: Budget): boolean {
  if (outer.equations.size > inner.equations.size) return false;
  for (const row of outer.equations.values()) if (!entails(inner, row, budget)) return false;
  return outer.blocks.every(
    block => inner.blockOf(block.variables[0])?.equals(block) || block.rows.every(row => entails(inner, row, budget)),
  );
}
