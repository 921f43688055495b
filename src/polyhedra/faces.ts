// Strict inequalities. A polyhedron is its closure less some faces (compare Becchi and Zaffanella, 2018), so closed
// polyhedra pay nothing for strictness and no extra dimension is needed.
import type { Budget } from "../base/budget.ts";
import { plus } from "../base/whole.ts";
import type { Span } from "./conversion.ts";
import { Simplex } from "./simplex.ts";
import { compare, dot, negatedVector, primitive, unit, zeros, type Vector } from "./vector.ts";

const MOST_FACES = 400;

function sum(vectors: readonly Vector[], length: number): Vector {
  return primitive(vectors.reduce((total, vector) => total.map((x, i) => plus(x, vector[i])), zeros(length)).slice());
}

/** The cuts of a block: one for each largest face that the `strict` inequalities remove from the closure. */
export function minimalCuts(
  facets: readonly Vector[],
  strict: readonly Vector[],
  generators: Span | undefined,
  budget: Budget,
): Vector[] {
  const faces: Vector[][] = [];
  for (const row of strict) {
    const face = facetsThrough(row, facets, generators, budget);
    if (face) faces.push(face);
  }
  const largest: Vector[][] = [];
  for (const face of faces.sort((a, b) => a.length - b.length)) {
    budget.tick(1 + (largest.length >> 3));
    if (!largest.some(other => other.every(facet => face.includes(facet)))) largest.push(face);
  }
  return largest.map(face => sum(face, face[0].length)).sort(compare);
}

/** The facets through the face on which a valid inequality is tight; undefined if it is tight nowhere. */
function facetsThrough(
  row: Vector,
  facets: readonly Vector[],
  generators: Span | undefined,
  budget: Budget,
): Vector[] | undefined {
  budget.tick(1 + (facets.length >> 3));
  const same = facets.find(facet => compare(facet, row) === 0);
  if (same) return [same];
  if (!generators)
    return Simplex.feasible([...facets, negatedVector(row)], budget)
      ?.flat(budget)
      .flatMap(i => (i < facets.length ? [facets[i]] : []));
  const tight = generators.rays.filter(ray => dot(row, ray) === 0);
  budget.tick((generators.rays.length + facets.length * tight.length) >> 4);
  return tight.some(ray => ray[0] !== 0)
    ? facets.filter(facet => tight.every(ray => dot(facet, ray) === 0))
    : undefined;
}

/** A point in each smallest face that the cuts leave. If those are too many, the vertices of the closure, which is sound. */
export function innerPoints(
  rays: readonly Vector[],
  facets: readonly Vector[],
  cuts: readonly Vector[],
  budget: Budget,
): readonly Vector[] {
  const positive = unit(rays[0].length, 0);
  return (
    (cuts.length > 0 && minimalSums(rays, [positive, ...facets], [positive, ...cuts], budget)) ||
    rays.filter(ray => ray[0] !== 0)
  );
}

/** An inequality for each largest face that holds none of the points. If those are too many, for each such facet. */
export function cutsAvoiding(
  points: readonly Vector[],
  facets: readonly Vector[],
  rays: readonly Vector[],
  budget: Budget,
): readonly Vector[] {
  return (
    minimalSums(facets, rays, points, budget) ?? facets.filter(facet => points.every(point => dot(facet, point) > 0))
  );
}

/**
 * Sums of `parts` that are positive on every target, one for each minimal set of `duals` on which such a sum is
 * positive. No product is negative, so this is Berge's algorithm for the minimal transversals of a hypergraph.
 */
function minimalSums(
  parts: readonly Vector[],
  duals: readonly Vector[],
  targets: readonly Vector[],
  budget: Budget,
): Vector[] | undefined {
  if (parts.length > MOST_FACES || duals.length > MOST_FACES) return undefined;
  const supports = parts.map(part => {
    budget.tick(1 + (duals.length >> 2));
    return duals.reduce((bits, dual) => (bits << 1n) | (dot(part, dual) === 0 ? 0n : 1n), 0n);
  });
  let sums = [{ members: [] as number[], support: 0n }];
  for (const target of targets) {
    const hits = parts.map(part => dot(part, target) !== 0);
    const next = sums.filter(({ members }) => members.some(i => hits[i]));
    const missing = sums.filter(({ members }) => !members.some(i => hits[i]));
    const grown = missing.flatMap(({ members, support }) =>
      supports.flatMap((own, i) => (hits[i] ? [{ members: [...members, i], support: support | own }] : [])),
    );
    // A subset is a smaller number, so it comes first.
    for (const candidate of grown.sort((a, b) => (a.support < b.support ? -1 : a.support > b.support ? 1 : 0))) {
      budget.tick(1 + (next.length >> 4));
      if (next.some(({ support }) => (support & candidate.support) === support)) continue;
      if (next.push(candidate) > MOST_FACES) return undefined;
    }
    sums = next;
  }
  return sums.map(({ members }) =>
    sum(
      members.map(i => parts[i]),
      targets[0].length,
    ),
  );
}
