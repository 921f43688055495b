// Convex polyhedra over the rationals, not necessarily closed, in a space with a variable for every index.
import type { Budget } from "../base/budget.ts";
import { gcd, quotient } from "../base/whole.ts";
import type { Bounds, Constraint, Fraction } from "./constraint.ts";
import { hull } from "./hull.ts";
import { type Ratio } from "./ratio.ts";
import { entails, includes, minimize } from "./minimize.ts";
import { Product } from "./product.ts";
import { project } from "./projection.ts";
import { constraintOf, negated, primitiveRowOf, rowOf, type Row } from "./row.ts";
import { tighten } from "./tightening.ts";
import { widen } from "./widening.ts";

/** The vertices or facets that a hull or projection may hold at once, before it settles for a coarser result. */
export const DEFAULT_ROOM = 1000;

const NO_ROWS: readonly Row[] = [];
const FALSE: Constraint = { coefficients: new Map(), constant: -1n, relation: ">=" };

/** An immutable set of points. Constraints are only collected until an operation needs their normal form. */
export class Polyhedron {
  static readonly UNIVERSE = new Polyhedron(Product.UNIVERSE, NO_ROWS);
  static readonly EMPTY = new Polyhedron(undefined, NO_ROWS);

  private stated: readonly Constraint[] | undefined = undefined;

  /** The meet of `product`, which is undefined if empty, and `pending`. */
  private constructor(
    private product: Product | undefined,
    private pending: readonly Row[],
  ) {}

  static of(constraints: readonly Constraint[]): Polyhedron {
    return new Polyhedron(Product.UNIVERSE, constraints.map(primitiveRowOf));
  }

  private normal(budget: Budget): Product | undefined {
    if (this.product && this.pending.length > 0) {
      this.product = minimize(this.product.equations, this.product.blocks, this.pending, budget);
      this.pending = NO_ROWS;
    }
    return this.product;
  }

  private derived(product: Product | undefined): Polyhedron {
    return product === this.product && this.pending.length === 0 ? this : new Polyhedron(product, NO_ROWS);
  }

  /**
   * Equations first, each solved for its highest variable, which no other row has. No row follows from the others, and
   * equal sets give equal lists, except that pruning a very large block stops at a limit. The empty set gives -1 ≥ 0.
   */
  constraints(budget: Budget): readonly Constraint[] {
    return (this.stated ??= this.normal(budget)?.rows().map(constraintOf) ?? [FALSE]);
  }

  isEmpty(budget: Budget): boolean {
    return !this.normal(budget);
  }

  meet(other: Polyhedron | readonly Constraint[]): Polyhedron {
    const that = other instanceof Polyhedron ? other : Polyhedron.of(other);
    if (!this.product || !that.product) return Polyhedron.EMPTY;
    if (this.product === Product.UNIVERSE) return new Polyhedron(that.product, this.pending.concat(that.pending));
    return new Polyhedron(this.product, this.pending.concat(that.product.rows(), that.pending));
  }

  /** Law: it includes both. It is the least polyhedron that does, if that can be found within `room`. */
  hull(other: Polyhedron, budget: Budget, room = DEFAULT_ROOM): Polyhedron {
    const left = this.normal(budget);
    const right = other.normal(budget);
    if (!left || !right) return left ? this : other;
    return this.derived(hull(left, right, room, budget));
  }

  /** Law: it includes this, and constrains only kept variables. It is the least that does, if that can be found within `room`. */
  project(keep: (variable: number) => boolean, budget: Budget, room = DEFAULT_ROOM): Polyhedron {
    return this.derived(this.product && project(this.product, this.pending, variable => !keep(variable), room, budget));
  }

  /** Puts `target(v)` for each variable v. Variables that get the same name are made equal. */
  rename(target: (variable: number) => number): Polyhedron {
    if (!this.product) return this;
    return Polyhedron.of(
      this.product
        .rows()
        .concat(this.pending)
        .map(({ variables, values, relation }) => {
          const coefficients = new Map<number, bigint>();
          variables
            .map(variable => target(variable))
            .forEach((name, i) => coefficients.set(name, (coefficients.get(name) ?? 0n) + BigInt(values[i + 1])));
          return { coefficients, constant: BigInt(values[0]), relation };
        }),
    );
  }

  /** `true` is always right. So is `false`, unless a linear program over a very large block passed its limit. */
  entails(constraint: Constraint, budget: Budget): boolean {
    const product = this.normal(budget);
    return !product || entails(product, primitiveRowOf(constraint), budget);
  }

  /** As exact as `entails`. */
  includes(other: Polyhedron, budget: Budget): boolean {
    const inner = other.normal(budget);
    if (!inner) return true;
    const outer = this.normal(budget);
    return outer !== undefined && includes(outer, inner, budget);
  }

  /** The bounds need not be reached. The empty set gives none, and one that is too hard to find is left out. */
  bounds(coefficients: ReadonlyMap<number, bigint>, budget: Budget): Bounds {
    const product = this.normal(budget);
    const form = rowOf({ coefficients, constant: 0n, relation: ">=" });
    const lower = product?.minimum(form, budget);
    const upper = product?.minimum(negated(form, ">="), budget);
    return { lower: lower && fraction(lower, 1n), upper: upper && fraction(upper, -1n) };
  }

  /**
   * `larger` must include this. Laws: the result includes `larger` and keeps each threshold that `larger` satisfies; and
   * with thresholds from a finite set, a chain of widenings becomes constant. It is `larger` itself if nothing is lost.
   */
  widen(larger: Polyhedron, thresholds: readonly Constraint[], budget: Budget): Polyhedron {
    const old = this.normal(budget);
    const next = larger.normal(budget);
    if (!old || !next) return larger;
    const wide = widen(old, next, thresholds, budget);
    return wide === next || (thresholds.length > 0 && includes(next, wide, budget))
      ? larger
      : new Polyhedron(wide, NO_ROWS);
  }

  /** Law: it lies within this, and keeps every point that is whole in the variables for which `isInt` holds. */
  tighten(isInt: (variable: number) => boolean, budget: Budget): Polyhedron {
    const product = this.normal(budget);
    return this.derived(product && tighten(product, isInt, budget));
  }
}

function fraction(ratio: Ratio, sign: bigint): Fraction {
  const common = gcd(ratio[0], ratio[1]);
  return [sign * BigInt(quotient(ratio[0], common)), BigInt(quotient(ratio[1], common))];
}
