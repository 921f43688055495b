// The statements that a lemma about one predicate is made of, and the points of which each is true.
import type { Budget } from "../../base/budget.ts";
import { range } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { add, eq, int, le, mul, not, or } from "../../terms/build.ts";
import { comparisonOf, comparisonTerm } from "../../terms/linear.ts";
import type { Term } from "../../terms/term.ts";
import { Separation, hasBit, type Bits, type Literal } from "./cubes.ts";
import type { Feature } from "./features.ts";
import { equationsOf, valueAt, type Point, type Row } from "./points.ts";

/** That the row is zero at a point, or at most zero. A truth value counts as 0 or 1. */
interface Statement {
  readonly row: Row;
  readonly relation: "=" | "<=";
  readonly weight: number;
  readonly holds: Bits;
  readonly fails: Bits;
}

export interface Claim extends Literal {
  readonly statement: Statement;
  readonly positive: boolean;
}

/** Room for the points that proofs add. */
const SPARE_POINTS = 96;
/** Pairs of more features than this are too many to compare. */
const MOST_COMPARED = 26;
const MOST_SUMMANDS = 4;
const MOST_GUARDS = 240;
const MOST_STATEMENTS = 900;
const LARGEST_GUARDED_COEFFICIENT = 2;

export class Vocabulary {
  private readonly statements = new Map<string, Statement>();
  private readonly points: Point[] = [];
  private readonly all: Bits;
  private readonly numeric: number[];
  private guarded = false;

  constructor(
    readonly features: readonly Feature[],
    samples: readonly Point[],
    constants: readonly number[],
    private readonly budget: Budget,
  ) {
    this.all = new Int32Array((samples.length + SPARE_POINTS + 31) >> 5);
    for (const point of samples) this.record(point);
    this.numeric = range(features.length).filter(i => features[i].role !== "truth");
    this.addEquations();
    features.forEach(({ role }, i) => role === "truth" && this.add([[i, -1]], 1, "<=", 1));
    this.addComparisons(constants);
  }

  /** Takes the point for a fact, so that no lemma excludes it from now on. */
  admit(point: Point): void {
    if (this.points.length === 32 * this.all.length) throw new GaveUp("too many lemmas have failed");
    this.record(point);
    this.addEquations();
  }

  separation(point: Point): Separation<Claim> {
    const claims = [...this.statements.values()].map((statement): Claim => {
      const positive = isTrue(statement, point);
      return { statement, positive, samples: positive ? statement.holds : statement.fails, weight: statement.weight };
    });
    return new Separation(claims, this.all, this.points.length, this.budget);
  }

  /** The negation of the cube. */
  lemma(cube: readonly Claim[]): Term {
    return or(cube.map(({ statement, positive }) => (positive ? not(this.termOf(statement)) : this.termOf(statement))));
  }

  /** Adds the equations that hold wherever one statement does, or does not. That is costly, so it waits until asked. */
  addGuardedEquations(): void {
    if (this.guarded) return;
    this.guarded = true;
    const { length } = this.features;
    const dependent = equationsOf(this.points, this.numeric).map(row => row.slice(0, length).findLastIndex(Boolean));
    const free = this.numeric.filter(i => !dependent.includes(i));
    const guards = [...this.statements.values()].flatMap(each => [each.holds, each.fails]);
    const distinct = new Map(guards.map(guard => [guard.join(), guard]));
    for (const guard of [...distinct.values()].slice(0, MOST_GUARDS)) {
      const inside = this.points.filter((_, i) => hasBit(guard, i));
      this.budget.tick((inside.length * free.length) >> 4);
      for (const row of inside.length < this.points.length ? equationsOf(inside, free) : []) {
        const used = row.slice(0, length).filter(Boolean).length;
        const small = row.every(each => Math.abs(each) <= LARGEST_GUARDED_COEFFICIENT);
        if (small && inside.length >= used + 2) this.addRow(row, "=", 1.2);
      }
    }
    this.addSums(free.filter(i => this.features[i].role === "number" || this.features[i].role === "amount"));
  }

  /** That one feature is the sum of two others may hold only under two conditions, so no single guard shows it. */
  private addSums(summands: readonly number[]): void {
    for (const total of summands.length <= MOST_SUMMANDS ? summands : []) {
      const others = summands.filter(each => each !== total);
      for (const [place, i] of others.entries())
        for (const j of others.slice(place + 1))
          this.add(
            [
              [total, 1],
              [i, -1],
              [j, -1],
            ],
            0,
            "=",
            1.5,
          );
    }
  }

  private record(point: Point): void {
    const index = this.points.push(point) - 1;
    setBit(this.all, index);
    for (const each of this.statements.values()) setBit(isTrue(each, point) ? each.holds : each.fails, index);
  }

  private addEquations(): void {
    this.budget.tick((this.points.length * this.numeric.length) >> 3);
    for (const row of equationsOf(this.points, this.numeric)) this.addRow(row, "=", 0.5);
  }

  private addComparisons(constants: readonly number[]): void {
    const { features } = this;
    const compared = this.numeric.filter(i => features[i].role !== "product").slice(0, MOST_COMPARED);
    for (const i of compared.filter(each => features[each].role !== "element")) {
      this.add([[i, 1]], 0, "<=", 1);
      this.add([[i, 1]], 1, "<=", 1);
      this.add([[i, 1]], -1, "<=", 2);
      if (features[i].role !== "number") continue;
      this.add([[i, 1]], 0, "=", 1.2);
      for (const constant of constants) for (const bound of [0, 1]) this.add([[i, 1]], bound - constant, "<=", 3);
    }
    for (const i of compared) {
      for (const j of compared.filter(each => each > i && comparable(features[i], features[each]))) {
        const difference = [[i, 1] as const, [j, -1] as const];
        this.add(difference, 0, "=", 1);
        this.add(difference, 0, "<=", 1.1);
        this.add(difference, 1, "<=", 1.1);
      }
    }
  }

  private add(
    parts: readonly (readonly [number, number])[],
    constant: number,
    relation: "=" | "<=",
    weight: number,
  ): void {
    const row = new Array<number>(this.features.length + 1).fill(0);
    for (const [i, coefficient] of parts) row[i] = coefficient;
    row[this.features.length] = constant;
    this.addRow(row, relation, weight);
  }

  private addRow(given: Row, relation: "=" | "<=", weight: number): void {
    const row = relation === "=" && given.find(Boolean)! < 0 ? given.map(each => -each) : given;
    const key = `${row.join()}${relation}`;
    if (this.statements.has(key) || this.statements.size >= MOST_STATEMENTS) return;
    const { length } = this.all;
    const statement = { row, relation, weight, holds: new Int32Array(length), fails: new Int32Array(length) };
    this.points.forEach((point, i) => setBit(isTrue(statement, point) ? statement.holds : statement.fails, i));
    this.budget.tick(1 + (this.points.length >> 4));
    this.statements.set(key, statement);
  }

  private termOf({ row, relation }: Statement): Term {
    const used = range(this.features.length).filter(i => row[i] !== 0);
    if (this.features[used[0]].role === "truth") return this.features[used[0]].term;
    const total = add([...used.map(i => mul(int(row[i]), this.features[i].term)), int(row[this.features.length])]);
    const comparison = comparisonOf((relation === "=" ? eq : le)(total, int(0)));
    return comparisonTerm(comparison!);
  }
}

function isTrue({ row, relation }: Statement, point: Point): boolean {
  const value = valueAt(row, point);
  return relation === "=" ? value === 0 : value <= 0;
}

function setBit(bits: Bits, index: number): void {
  bits[index >> 5] |= 1 << (index & 31);
}

/** Features compare with those of their own kind, and the arguments themselves with amounts and elements too. */
function comparable(left: Feature, right: Feature): boolean {
  if (left.role === right.role) return true;
  const roles = [left.role, right.role];
  return roles.includes("number") && (roles.includes("amount") || roles.includes("element"));
}
