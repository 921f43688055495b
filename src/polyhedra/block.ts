// A polyhedron of full dimension over a few variables, by its facets. Its generators are found when first needed.
import type { Budget } from "../base/budget.ts";
import { opposite, type Whole } from "../base/whole.ts";
import { Cone, NOTHING, wholeSpace, type Span } from "./conversion.ts";
import { isBelow, type Ratio } from "./ratio.ts";
import { dense, sparse, type Row } from "./row.ts";
import { Simplex } from "./simplex.ts";
import { areEqual, combine, compare, dot, positionsIn, scatter, unit, type Vector } from "./vector.ts";

/** With more rays than this for so many inequalities, linear programming answers sooner than the generators would. */
export function thriftyRoom(inequalities: number): number {
  return 48 + 6 * inequalities;
}

/** The steps that linear programming may spend on one bound. A block that passes them gives no more bounds. */
const BOUNDING_STEPS = 200_000;

export class Block {
  private sparseRows: Row[] | undefined = undefined;
  private simplex: Simplex | undefined = undefined;
  /** The generators are known not to fit in this room. */
  private exceeded = 0;
  private intractable = false;

  /**
   * `facets` describe the closure. Each of `cuts` is a strict inequality that removes one face: the sum of the facets
   * through that face. Both are primitive and sorted, so equal blocks are alike.
   */
  constructor(
    readonly variables: readonly number[],
    readonly facets: readonly Vector[],
    readonly cuts: readonly Vector[],
    private span: Span | undefined,
  ) {}

  /** The minimal constraints. */
  get rows(): readonly Row[] {
    if (this.sparseRows) return this.sparseRows;
    const { variables, facets, cuts } = this;
    const rows: Row[] = [];
    for (let i = 0; i < facets.length; i++)
      if (!contains(cuts, facets[i])) rows.push(sparse(variables, facets[i], ">="));
    for (let i = 0; i < cuts.length; i++) rows.push(sparse(variables, cuts[i], ">"));
    return (this.sparseRows = rows);
  }

  /** The minimal generators of the closure, unless they take more than `room` to find. */
  generators(room: number, budget: Budget): Span | undefined {
    if (this.span || room <= this.exceeded) return this.span;
    if (this.variables.length === 1) return (this.span = intervalGenerators(this.facets));
    const length = this.variables.length + 1;
    const cone = Cone.cut(
      wholeSpace(length),
      NOTHING,
      { lines: [], rays: [unit(length, 0), ...this.facets] },
      room,
      budget,
    );
    if (!cone) this.exceeded = room;
    return (this.span = cone && { lines: cone.lines, rays: cone.rays });
  }

  /**
   * Notes what minimisation learnt on the way: that the generators exceed `room`, and a tableau to use instead. Conversions
   * start from minimal descriptions, so a block that may have redundant facets exceeds every room.
   */
  unlisted(room: number, simplex: Simplex | undefined): this {
    this.exceeded = room;
    this.simplex = simplex;
    return this;
  }

  /** The infimum of an affine form; undefined if it is unbounded, or too hard to find. */
  minimum(form: Vector, budget: Budget): Ratio | undefined {
    const span = this.generators(thriftyRoom(this.facets.length), budget);
    if (!span) return this.minimumByProgramming(form, budget);
    const { lines, rays } = span;
    budget.tick(1 + ((rays.length * form.length) >> 7));
    for (let i = 0; i < lines.length; i++) if (dot(form, lines[i]) !== 0) return undefined;
    let numerator: Whole = 0;
    let denominator: Whole = 0;
    for (let i = 0; i < rays.length; i++) {
      const value = dot(form, rays[i]);
      const divisor = rays[i][0];
      if (divisor === 0) {
        if (value < 0) return undefined;
      } else if (denominator === 0 || isBelow(value, divisor, numerator, denominator)) {
        numerator = value;
        denominator = divisor;
      }
    }
    return [numerator, denominator];
  }

  private minimumByProgramming(form: Vector, budget: Budget): Ratio | undefined {
    if (this.intractable) return undefined;
    const found = budget.attempt({ steps: BOUNDING_STEPS }, part => ({
      least: (this.simplex ??= Simplex.feasible(this.facets, part)!).minimum(form, part),
    }));
    this.intractable = !found;
    return found?.least;
  }

  /** Whether the row, which is primitive, is one of the facets or cuts. */
  states(row: Row): boolean {
    if (!row.variables.every(variable => this.variables.includes(variable))) return false;
    const vector = dense(this.variables, row);
    return contains(this.facets, vector) || contains(this.cuts, vector);
  }

  equals(other: Block): boolean {
    return (
      this === other ||
      (areEqual(this.variables, other.variables) &&
        areAlike(this.facets, other.facets) &&
        areAlike(this.cuts, other.cuts))
    );
  }
}

function contains(sorted: readonly Vector[], vector: Vector): boolean {
  for (let low = 0, high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    const order = compare(sorted[middle], vector);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}

function areAlike(left: readonly Vector[], right: readonly Vector[]): boolean {
  if (left.length !== right.length) return false;
  for (let i = 0; i < left.length; i++) if (compare(left[i], right[i]) !== 0) return false;
  return true;
}

function intervalGenerators(facets: readonly Vector[]): Span {
  const rays = facets.map((facet): Vector =>
    facet[1] > 0 ? [facet[1], opposite(facet[0])] : [opposite(facet[1]), facet[0]],
  );
  if (facets.length === 1) rays.push([0, facets[0][1] > 0 ? 1 : -1]);
  return { lines: [], rays };
}

/** The vectors that `select` takes from each block, as vectors over `space`. */
export function embed(
  space: readonly number[],
  blocks: readonly Block[],
  select: (block: Block) => readonly Vector[],
): Vector[] {
  const result: Vector[] = [];
  for (let b = 0; b < blocks.length; b++) {
    const { variables } = blocks[b];
    const positions = variables.length === space.length ? undefined : positionsIn(space, variables);
    const vectors = select(blocks[b]);
    for (let i = 0; i < vectors.length; i++)
      result.push(positions ? scatter(vectors[i], positions, space.length + 1) : vectors[i]);
  }
  return result;
}

/** The minimal generators of the blocks' product in `space`, whose other variables are free. Vertices multiply; rays only add up. */
export function productGenerators(
  space: readonly number[],
  blocks: readonly Block[],
  room: number,
  budget: Budget,
): Span | undefined {
  if (blocks.length === 1 && blocks[0].variables.length === space.length) return blocks[0].generators(room, budget);
  const spans: Span[] = [];
  for (let b = 0, size = 1; b < blocks.length; b++) {
    const span = blocks[b].generators(room, budget);
    if (!span || (size *= span.rays.filter(ray => ray[0] !== 0).length) > room) return undefined;
    spans.push(span);
  }
  const length = space.length + 1;
  const covered = unit(length, 0);
  const lines: Vector[] = [];
  const rays: Vector[] = [];
  let vertices: Vector[] = [unit(length, 0)];
  for (let b = 0; b < blocks.length; b++) {
    const positions = positionsIn(space, blocks[b].variables);
    for (let i = 0; i < positions.length; i++) covered[positions[i]] = 1;
    const span = spans[b];
    for (let i = 0; i < span.lines.length; i++) lines.push(scatter(span.lines[i], positions, length));
    const next: Vector[] = [];
    for (let i = 0; i < span.rays.length; i++) {
      const placed = scatter(span.rays[i], positions, length);
      const divisor = placed[0];
      placed[0] = 0;
      if (divisor === 0) rays.push(placed);
      else for (let v = 0; v < vertices.length; v++) next.push(combine(divisor, vertices[v], vertices[v][0], placed));
    }
    vertices = next;
    budget.tick(1 + ((next.length * length) >> 5));
  }
  for (let i = 1; i < length; i++) if (covered[i] === 0) lines.push(unit(length, i));
  return { lines, rays: rays.concat(vertices) };
}
