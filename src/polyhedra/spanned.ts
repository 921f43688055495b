// From a cone that generators were added to, back to the normal form. Hull and projection both end here.
import type { Budget } from "../base/budget.ts";
import type { Cone } from "./conversion.ts";
import { NO_EQUATIONS, solve, substitute } from "./equations.ts";
import { cutsAvoiding } from "./faces.ts";
import { minimize, split } from "./minimize.ts";
import { Product } from "./product.ts";
import { dense, sparse } from "./row.ts";
import { gather, isZero, positionsIn, type Vector } from "./vector.ts";

/** `dual` has the equations as its lines and the facets as its rays. With `points`, a face that holds none of them is cut. */
export function spanned(
  space: readonly number[],
  dual: Cone,
  points: readonly Vector[] | undefined,
  budget: Budget,
): Product {
  const { lines, rays, flat } = dual.constraints();
  let generators = { lines, rays };
  let facets = dual.rays;
  let free = space;
  let equations = NO_EQUATIONS;
  if (dual.lines.length > 0) {
    equations = solve(
      NO_EQUATIONS,
      dual.lines.map(line => sparse(space, line, "=")),
      budget,
    ).solved;
    free = space.filter(variable => !equations.has(variable));
    facets = facets.map(facet => dense(free, substitute(sparse(space, facet, ">="), equations, budget)));
    const positions = positionsIn(space, free);
    generators = { lines: lines.map(line => gather(line, positions)), rays: rays.map(ray => gather(ray, positions)) };
  }
  const blocks = split(
    free,
    facets.filter(facet => !isZero(facet, 1)),
    [],
    flat.length === 0 ? generators : undefined,
  );
  if (!points) return new Product(equations, blocks);
  return minimize(
    equations,
    blocks,
    cutsAvoiding(points, dual.rays, rays, budget).map(cut => sparse(space, cut, ">")),
    budget,
  )!;
}
