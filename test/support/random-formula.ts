import * as build from "../../src/terms/build.ts";
import { Rational } from "../../src/terms/rational.ts";
import { BOOL, INT, REAL, type Sort } from "../../src/terms/sort.ts";
import { numeral, variable, type Term, type Variable } from "../../src/terms/term.ts";

export interface Shape {
  readonly bools: number;
  readonly ints: number;
  readonly reals: number;
  /** No coefficient or constant is larger. */
  readonly magnitude: number;
}

/** Seeded formulas of linear arithmetic, with every operator that the native solver decides. */
export class RandomFormulas {
  readonly bools: Variable[];
  readonly ints: Variable[];
  readonly reals: Variable[];
  private readonly made: Term[] = [];
  private state: number;

  constructor(
    seed: number,
    private readonly shape: Shape,
  ) {
    const some = (count: number, prefix: string, sort: Sort): Variable[] =>
      Array.from({ length: count }, (_, i) => variable(prefix + i, sort));
    this.state = Math.imul(seed + 1, 0x9e3779b1);
    this.bools = some(shape.bools, "b", BOOL);
    this.ints = some(shape.ints, "i", INT);
    this.reals = some(shape.reals, "r", REAL);
  }

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return Math.floor(((Math.imul(this.state ^ (this.state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32) * limit);
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  private constant(sort: Sort): Rational {
    const limit = this.below(2) === 0 ? 2 : this.shape.magnitude;
    return Rational.of(this.below(2 * limit + 1) - limit, sort === REAL ? BigInt(1 + this.below(3)) : 1n);
  }

  /** For the next query of a series. It may share its first assumptions with the last, or deny some of them together. */
  assumptionsAfter(last: readonly Term[]): Term[] {
    const kept = last.slice(0, this.below(last.length + 1));
    const known = last.slice(kept.length).filter(() => this.below(3) > 0);
    const kind = this.below(4);
    if (kind === 0) return [...kept, ...known.reverse()];
    if (kind === 1) return [...kept, build.or(known.map(build.not)), ...known.slice(1)];
    return [...kept, ...Array.from({ length: this.below(4) }, () => this.formula(this.below(3)))];
  }

  number(sort: Sort, depth: number): Term {
    const own = sort === INT ? this.ints : this.reals;
    const inner = (): Term => this.number(sort, depth - 1);
    switch (this.below(depth <= 0 ? 4 : 12)) {
      case 0:
        return numeral(this.constant(sort), sort);
      case 1:
        return build.scale(this.constant(sort), this.pick(own));
      case 2:
      case 3:
        return this.pick(own);
      case 4:
        return build.ite(this.formula(depth - 1), inner(), inner());
      case 5:
        return this.below(3) === 0 ? build.abs(inner()) : build.scale(this.constant(sort), inner());
      case 6: {
        if (sort === REAL) return this.ints.length > 0 ? build.toReal(this.number(INT, depth - 1)) : inner();
        if (this.reals.length > 0 && this.below(2) === 0) return build.toInt(this.number(REAL, depth - 1));
        return this.pick([build.div, build.mod])(inner(), build.int(this.pick([2, 3, -3, 5, 8])));
      }
      default:
        return build.add([inner(), inner(), numeral(this.constant(sort), sort)]);
    }
  }

  comparison(depth: number): Term {
    const sort = this.below(this.ints.length + this.reals.length) < this.ints.length ? INT : REAL;
    return this.pick([build.eq, build.le, build.lt])(this.number(sort, depth), this.number(sort, depth));
  }

  formula(depth: number): Term {
    if (this.made.length > 0 && this.below(10) === 0) return this.pick(this.made);
    const formula = this.fresh(depth);
    if (depth <= 1) this.made.push(formula);
    return formula;
  }

  private fresh(depth: number): Term {
    const inner = (): Term => this.formula(depth - 1);
    switch (this.below(depth <= 0 ? 3 : 10)) {
      case 0:
        return this.bools.length > 0 ? this.pick(this.bools) : this.comparison(0);
      case 1:
      case 2:
      case 3:
        return this.comparison(Math.max(depth, 1));
      case 4:
        return build.not(inner());
      case 5:
        return build.and([inner(), inner()]);
      case 6:
        return build.eq(inner(), inner());
      case 7:
        return build.ite(inner(), inner(), inner());
      default:
        return build.or([inner(), build.not(inner())]);
    }
  }
}
