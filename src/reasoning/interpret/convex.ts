// Convex polyhedra as a domain (Cousot and Halbwachs, 1978), with delayed widening up to thresholds.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { abs } from "../../base/integers.ts";
import { parameter } from "../../horn/model.ts";
import type { Constraint } from "../../polyhedra/constraint.ts";
import { Polyhedron } from "../../polyhedra/polyhedron.ts";
import { implicant } from "../../smt/projection/implicant.ts";
import { purify } from "../../smt/projection/purify.ts";
import { and, eq } from "../../terms/build.ts";
import { comparisonOf } from "../../terms/linear.ts";
import { INT, isNumeric } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import type { Domain, Transition } from "./domain.ts";
import { Dimensions, rowTerm } from "./rows.ts";

/** Hulls of many points breed facets with ever larger coefficients, which cost much and prove little. */
const SPARE_INEQUALITIES = 24;
const LARGEST_COEFFICIENT = 1n << 20n;
/** Bounds read off the old polyhedron are new thresholds each time, so they must stop for widening to end. */
const ROUNDS_WITH_OWN_BOUNDS = 3;
const MOST_VARIABLES_FOR_PAIRS = 8;

export class Convex implements Domain<Polyhedron> {
  private readonly thresholdRows = new Map<Predicate, Constraint[]>();

  /** `thresholds` are comparisons over each predicate's parameters; `delay` rounds pass before the first widening. */
  constructor(
    private readonly thresholds: ReadonlyMap<Predicate, readonly Term[]>,
    private readonly delay: number,
  ) {}

  image({ predicate, args, point, formula, model }: Transition, budget: Budget): Polyhedron {
    const tracked = numericPositions(predicate);
    if (tracked.length === 0) return Polyhedron.UNIVERSE;
    const extended = new Map(model);
    const ties = tracked.map(i => {
      extended.set(parameter(i, args[i].sort), point[i]!);
      return eq(parameter(i, args[i].sort), args[i]);
    });
    const dimensions = new Dimensions(predicate);
    const { literals } = purify(implicant(and([formula, ...ties]), extended), extended);
    const rows = literals.flatMap(literal => {
      const comparison = comparisonOf(literal);
      return comparison ? dimensions.rows(comparison) : [];
    });
    return Polyhedron.of(rows)
      .project(i => i < args.length, budget)
      .tighten(i => predicate.sorts[i] === INT, budget);
  }

  join(predicate: Predicate, left: Polyhedron, right: Polyhedron, budget: Budget): Polyhedron {
    const hull = left.hull(right, budget);
    const rows = hull.constraints(budget);
    const equations = rows.filter(row => row.relation === "=");
    const inequalities = rows.filter(row => row.relation !== "=");
    const room = 2 * predicate.sorts.length + SPARE_INEQUALITIES;
    const modest = inequalities.filter(row => weight(row) <= LARGEST_COEFFICIENT);
    if (modest.length === inequalities.length && modest.length <= room) return hull;
    const simplest = modest.sort((a, b) => Number(weight(a) - weight(b))).slice(0, room / 2);
    return Polyhedron.of([...equations, ...simplest, ...ownBounds(predicate, hull, false, budget)]);
  }

  widen(predicate: Predicate, old: Polyhedron, larger: Polyhedron, round: number, budget: Budget): Polyhedron {
    if (round <= this.delay) return larger;
    const fixed = cached(this.thresholdRows, predicate, () =>
      thresholdRows(predicate, this.thresholds.get(predicate) ?? []),
    );
    const own = round <= this.delay + ROUNDS_WITH_OWN_BOUNDS ? ownBounds(predicate, old, true, budget) : [];
    return old.widen(larger, [...fixed, ...own], budget);
  }

  includes(outer: Polyhedron, inner: Polyhedron, budget: Budget): boolean {
    return outer.includes(inner, budget);
  }

  formula(predicate: Predicate, value: Polyhedron, budget: Budget): Term {
    return and(value.constraints(budget).map(row => rowTerm(predicate, row)));
  }
}

function numericPositions(predicate: Predicate): number[] {
  return predicate.sorts.flatMap((sort, i) => (isNumeric(sort) ? [i] : []));
}

function weight(row: Constraint): bigint {
  let sum = 0n;
  for (const value of row.coefficients.values()) sum += abs(value);
  return sum;
}

/** Each comparison gives both its sides, and over Int also the bound one step further, where a loop stops. */
function thresholdRows(predicate: Predicate, comparisons: readonly Term[]): Constraint[] {
  const rows = new Map<string, Constraint>();
  for (const term of comparisons) {
    const comparison = comparisonOf(term);
    if (!comparison || [...comparison.form.coefficients.keys()].some(key => key.op !== "var")) continue;
    for (const { coefficients, constant } of new Dimensions(predicate).rows(comparison)) {
      const whole = [...coefficients.keys()].every(i => predicate.sorts[i] === INT);
      for (const sign of [1n, -1n]) {
        const scaled = new Map([...coefficients].map(([i, value]) => [i, sign * value]));
        const variants: Constraint[] = whole
          ? [-1n, 0n, 1n].map(shift => ({ coefficients: scaled, constant: sign * constant + shift, relation: ">=" }))
          : ([">", ">="] as const).map(relation => ({ coefficients: scaled, constant: sign * constant, relation }));
        for (const row of variants) rows.set(`${[...scaled]} ${row.constant} ${row.relation}`, row);
      }
    }
  }
  return [...rows.values()];
}

/** The bounds on each variable, and on differences if asked, which widening would lose when no row states them. */
function ownBounds(predicate: Predicate, value: Polyhedron, differences: boolean, budget: Budget): Constraint[] {
  const positions = numericPositions(predicate);
  const forms = positions.map(i => new Map([[i, 1n]]));
  if (differences && positions.length <= MOST_VARIABLES_FOR_PAIRS) {
    for (const i of positions)
      for (const j of positions)
        if (i < j)
          forms.push(
            new Map([
              [i, 1n],
              [j, -1n],
            ]),
          );
  }
  return forms.flatMap(form => {
    const { lower, upper } = value.bounds(form, budget);
    const atLeast = ([num, den]: readonly [bigint, bigint], sign: bigint): Constraint => ({
      coefficients: new Map([...form].map(([i, c]) => [i, sign * c * den])),
      constant: -sign * num,
      relation: ">=",
    });
    return [...(lower ? [atLeast(lower, 1n)] : []), ...(upper ? [atLeast(upper, -1n)] : [])];
  });
}
