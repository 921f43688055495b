import { cached } from "../../base/collections.ts";
import { hasOnlyIntKeys, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";

/** A literal as a statement on the keys of `form`, its constant left out. Those with one `key` speak of one sum. */
export interface Bound {
  readonly key: string;
  readonly form: Linear;
  readonly kind: "lower" | "upper" | "equals" | "differs";
  readonly value: Rational;
  readonly strict: boolean;
}

interface Placed extends Bound {
  readonly index: number;
}

const OPPOSITE = { lower: "upper", upper: "lower", equals: "differs", differs: "equals" } as const;

function opposite(bound: Bound): Bound {
  const kind = OPPOSITE[bound.kind];
  if (kind === "equals" || kind === "differs") return { ...bound, kind };
  if (!hasOnlyIntKeys(bound.form)) return { ...bound, kind, strict: !bound.strict };
  return { ...bound, kind, value: bound.value.add(kind === "lower" ? Rational.ONE : Rational.MINUS_ONE) };
}

function allows(bound: Bound | undefined, value: Rational): boolean {
  if (!bound) return true;
  const order = value.compare(bound.value);
  if (bound.kind === "equals" || bound.kind === "differs") return (order === 0) === (bound.kind === "equals");
  return order === 0 ? !bound.strict : order > 0 === (bound.kind === "lower");
}

function tightest(bounds: readonly Placed[], kind: Bound["kind"]): Placed | undefined {
  let best: Placed | undefined;
  for (const bound of bounds) if (bound.kind === kind && (!best || !allows(bound, best.value))) best = bound;
  return best;
}

/**
 * Drops from a conjunction the literals that others on the same sum imply, and joins two bounds that meet into what
 * `equation` writes. Undefined if they contradict each other. With `negated`, each literal stands for its negation.
 */
export function tightestBounds(
  literals: readonly Term[],
  boundOf: (literal: Term) => Bound | undefined,
  negated: boolean,
  equation: (form: Linear, value: Rational) => Term,
): Term[] | undefined {
  const groups = new Map<string, number[]>();
  literals.forEach((literal, index) => {
    const bound = boundOf(literal);
    if (bound) cached(groups, bound.key, (): number[] => []).push(index);
  });
  const kept: (Term | undefined)[] = [...literals];
  for (const indices of groups.values()) {
    if (indices.length === 1) continue;
    const bounds = indices.map((index): Placed => ({
      ...(negated ? opposite(boundOf(literals[index])!) : boundOf(literals[index])!),
      index,
    }));
    const [lower, upper] = [tightest(bounds, "lower"), tightest(bounds, "upper")];
    if (lower && upper && !(allows(lower, upper.value) && allows(upper, lower.value))) return undefined;
    const point =
      bounds.find(bound => bound.kind === "equals") ?? (upper && lower?.value.equals(upper.value) ? lower : undefined);
    if (point && !bounds.every(bound => allows(bound, point.value))) return undefined;
    for (const bound of bounds) {
      const needed =
        bound.kind === "differs"
          ? allows(lower, bound.value) && allows(upper, bound.value)
          : bound === lower || bound === upper;
      if (point || !needed) kept[bound.index] = undefined;
    }
    if (point) kept[point.index] = equation(point.form, point.value);
  }
  return kept.filter(literal => literal !== undefined);
}
