// Existential quantification, by the cheapest means that applies: an equation, a Fourier-Motzkin step that adds no rows,
// the generators of a block, and last Fourier-Motzkin steps with linear programming to prune after each.
import type { Budget } from "../base/budget.ts";
import type { Block } from "./block.ts";
import { Cone, NOTHING, wholeSpace } from "./conversion.ts";
import { NO_EQUATIONS, solve } from "./equations.ts";
import { innerPoints } from "./faces.ts";
import { minimize, substituteAll, type Pieces } from "./minimize.ts";
import { Product } from "./product.ts";
import { cancel, coefficientOf, holds, type Row } from "./row.ts";
import { spanned } from "./spanned.ts";
import { gather, positionsIn, type Vector } from "./vector.ts";

/** For each ray that there is room for, the steps after which a projection forgets the rows that still resist. */
const STEPS_PER_RAY = 200;
const FEWEST_STEPS = 200_000;
const FEW_ROWS = 16;

type Selector = (variable: number) => boolean;

/** The shadow of the meet of `product` and `rows`; or a larger polyhedron, if that takes more than `room`. Undefined if empty. */
export function project(
  product: Product,
  rows: readonly Row[],
  isDropped: Selector,
  room: number,
  budget: Budget,
): Product | undefined {
  const limit = budget.stepsUsed + room * STEPS_PER_RAY;
  const allowance = Math.max(room * STEPS_PER_RAY, FEWEST_STEPS);
  const isAffected = ({ variables }: Row | Block): boolean => variables.some(isDropped);
  let { blocks } = product;
  for (;;) {
    const { solved, rest } = solve(
      NO_EQUATIONS,
      Array.from(product.equations.values()).concat(rows.filter(row => row.relation === "=")),
      budget,
      isDropped,
    );
    const loose = substituteAll(solved, blocks, rows, budget);
    if (!loose) return undefined;
    const exhausted = budget.stepsUsed > limit;
    const thinned = eliminateCheaply(loose, isDropped, budget);
    const next = minimizeMost(
      rest,
      loose.blocks,
      exhausted ? thinned.filter(row => !isAffected(row)) : thinned,
      allowance,
      budget,
    );
    if (!next) return undefined;
    product = next;
    ({ blocks } = next);
    rows = [];
    if (Array.from(next.equations.values()).some(isAffected)) continue;
    if (!blocks.some(isAffected)) return next;

    const pieces: Pieces = { blocks: [], rows: [] };
    for (const block of blocks) {
      if (!isAffected(block)) pieces.blocks.push(block);
      else if (!block.variables.every(isDropped)) projectBlock(block, isDropped, exhausted ? 0 : room, pieces, budget);
    }
    if (pieces.rows.length === 0) return new Product(next.equations, pieces.blocks);
    ({ blocks, rows } = pieces);
  }
}

/** The normal form with all the inequalities or, if that takes too many steps, with only the shortest of them. */
function minimizeMost(
  equations: readonly Row[],
  blocks: readonly Block[],
  inequalities: readonly Row[],
  steps: number,
  budget: Budget,
): Product | undefined {
  while (inequalities.length > FEW_ROWS) {
    const rows = equations.concat(inequalities);
    const found = budget.attempt({ steps }, part => ({ product: minimize(NO_EQUATIONS, blocks, rows, part) }));
    if (found) return found.product;
    inequalities = inequalities
      .toSorted((a, b) => a.variables.length - b.variables.length)
      .slice(0, inequalities.length >> 2);
  }
  return minimize(NO_EQUATIONS, blocks, equations.concat(inequalities), budget);
}

/** Eliminates at least one variable. */
function projectBlock(block: Block, isDropped: Selector, room: number, into: Pieces, budget: Budget): void {
  const shadow = room > 0 && byGenerators(block, isDropped, room, budget);
  if (shadow) {
    shadow.blocks.forEach(part => into.blocks.push(part));
    return;
  }
  const steps = block.variables.filter(isDropped).map(variable => sidesOf(block.rows, variable));
  budget.tick((steps.length * block.rows.length) >> 3);
  const cheapest = steps.reduce((a, b) => (growth(b) < growth(a) ? b : a));
  for (const row of block.rows) if (!row.variables.includes(cheapest.variable)) into.rows.push(row);
  // Short rows are the likeliest to matter, so if not all pairs fit, theirs are kept.
  const { lower, upper } = cheapest;
  for (const side of [lower, upper]) side.sort((a, b) => a.variables.length - b.variables.length);
  while (lower.length * upper.length > room) (lower.length > upper.length ? lower : upper).pop();
  resolvents(cheapest, budget).forEach(row => into.rows.push(row));
}

function byGenerators(block: Block, isDropped: Selector, room: number, budget: Budget): Product | undefined {
  const generators = block.generators(room, budget);
  if (!generators) return undefined;
  const space = block.variables.filter(variable => !isDropped(variable));
  const positions = positionsIn(block.variables, space);
  const shadows = (vectors: readonly Vector[]): Vector[] => vectors.map(vector => gather(vector, positions));
  const dual = Cone.cut(
    wholeSpace(space.length + 1),
    NOTHING,
    { lines: shadows(generators.lines), rays: shadows(generators.rays) },
    room,
    budget,
  );
  return (
    dual &&
    spanned(
      space,
      dual,
      block.cuts.length > 0 ? shadows(innerPoints(generators.rays, block.facets, block.cuts, budget)) : undefined,
      budget,
    )
  );
}

/** The rows that bound a variable from below and from above. */
interface Sides {
  readonly variable: number;
  readonly lower: Row[];
  readonly upper: Row[];
}

function sidesOf(rows: Iterable<Row>, variable: number): Sides {
  const sides: Sides = { variable, lower: [], upper: [] };
  for (const row of rows) {
    const coefficient = coefficientOf(row, variable);
    if (coefficient !== 0) (coefficient > 0 ? sides.lower : sides.upper).push(row);
  }
  return sides;
}

function growth({ lower, upper }: Sides): number {
  return lower.length * upper.length - lower.length - upper.length;
}

function resolvents({ variable, lower, upper }: Sides, budget: Budget): Row[] {
  const result: Row[] = [];
  for (let i = 0; i < lower.length; i++) {
    budget.tick(upper.length);
    for (let j = 0; j < upper.length; j++) {
      const row = cancel(lower[i], upper[j], variable, lower[i].relation === ">" ? ">" : upper[j].relation);
      if (row.variables.length > 0 || !holds(row)) result.push(row);
    }
  }
  return result;
}

/** The rows, less each variable that no block has and whose elimination does not make them more. */
function eliminateCheaply({ blocks, rows }: Pieces, isDropped: Selector, budget: Budget): Row[] {
  const users = new Map<number, Set<Row>>();
  for (let i = 0; i < rows.length; i++) {
    const { variables } = rows[i];
    for (let k = 0; k < variables.length; k++) {
      if (isDropped(variables[k]) && !users.get(variables[k])?.add(rows[i]))
        users.set(variables[k], new Set<Row>().add(rows[i]));
    }
  }
  if (users.size === 0) return rows;
  blocks.forEach(block => block.variables.forEach(variable => users.delete(variable)));
  const live = new Set(rows);
  const waiting = new Set(users.keys());
  for (const variable of waiting) {
    waiting.delete(variable);
    const own = users.get(variable)!;
    budget.tick(1 + (own.size >> 3));
    const sides = sidesOf(own, variable);
    if (growth(sides) > 0) continue;
    users.delete(variable);
    own.forEach(row => {
      live.delete(row);
      row.variables.forEach(other => users.get(other)?.delete(row) && waiting.add(other));
    });
    resolvents(sides, budget).forEach(row => {
      live.add(row);
      row.variables.forEach(other => users.get(other)?.add(row));
    });
  }
  return Array.from(live);
}
