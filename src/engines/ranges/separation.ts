// Lemmas about cells from runs: the negation of a few literals that a bad state has together, and no sampled state.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { eq, int, ite, not, or } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { comparisonOf, type Comparison } from "../../terms/linear.ts";
import type { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";

const LONGEST_LEMMA = 5;
/** A cube costs the negative logarithm of its chance, were its literals independent, and this for each of them. */
const COST_OF_LITERAL = 0.5;
const COST_ALLOWED = -0.5;
const MOST_BRANCHES = 3000;
const SPARE_POINTS = 256;

type Bits = Int32Array;

interface Literal {
  readonly term: Term;
  readonly holds: (point: Float64Array) => boolean;
  /** The points where it holds. */
  readonly bits: Bits;
  count: number;
  readonly cost: number;
}

export interface Lemma {
  readonly formula: Term;
  readonly cost: number;
}

/** For one predicate. */
export class Separator {
  private readonly columns: Term[];
  private readonly literals: Literal[];
  private readonly all: Bits;
  private size = 0;

  /** The statements are comparisons and Bool variables. */
  constructor(
    costs: ReadonlyMap<Term, number>,
    samples: readonly Evaluator[],
    private readonly budget: Budget,
  ) {
    const statements = [...costs.keys()];
    const comparisons = statements.map(
      each => comparisonOf(each) ?? comparisonOf(eq(ite(each, int(1), int(0)), int(1)))!,
    );
    this.columns = unique(comparisons.flatMap(({ form }) => [...form.coefficients.keys()]));
    this.all = new Int32Array((samples.length + SPARE_POINTS + 31) >> 5);
    this.literals = statements.flatMap((term, i) => {
      const test = testOf(comparisons[i], this.columns);
      return [true, false].map(sign => ({
        term: sign ? term : not(term),
        holds: (point: Float64Array) => test(point) === sign,
        bits: new Int32Array(this.all.length),
        count: 0,
        cost: COST_OF_LITERAL + costs.get(term)!,
      }));
    });
    for (const state of samples) this.admit(state);
  }

  admit(state: Evaluator): void {
    if (this.size === 32 * this.all.length) throw new GaveUp("too many lemmas have failed");
    const point = this.pointOf(state);
    const [word, bit] = [this.size >> 5, 1 << (this.size++ & 31)];
    this.all[word] |= bit;
    for (let i = 0; i < this.literals.length; i += 2) {
      const literal = this.literals[this.literals[i].holds(point) ? i : i + 1];
      literal.bits[word] |= bit;
      literal.count++;
    }
    this.budget.tick(1 + (this.literals.length >> 6) + (this.columns.length >> 2));
  }

  /** A lemma that is false in the state, and that so many samples would not satisfy by chance. */
  excluding(state: Evaluator): Lemma | undefined {
    const point = this.pointOf(state);
    const holding = this.literals.filter(each => each.holds(point));
    const unseen = holding.find(each => each.count === 0);
    if (unseen) return { formula: not(unseen.term), cost: 0 };
    const options = holding
      .map(literal => ({ literal, cost: literal.cost + Math.log(this.size / literal.count) }))
      .sort((a, b) => a.cost - b.cost);
    let best: { cube: readonly Literal[]; cost: number } = { cube: [], cost: Math.log(this.size) + COST_ALLOWED };
    let branches = MOST_BRANCHES;
    // Each sample that is left needs a literal that is false in it.
    const extend = (cube: readonly Literal[], cost: number, left: Bits, allowed: typeof options): void => {
      const word = left.findIndex(each => each !== 0);
      if (word < 0) best = { cube, cost };
      if (word < 0 || cube.length === LONGEST_LEMMA || branches-- < 0) return;
      const bit = left[word] & -left[word];
      const rest = allowed.filter(({ literal }) => (literal.bits[word] & bit) !== 0);
      const choices = allowed.filter(({ literal }) => (literal.bits[word] & bit) === 0);
      this.budget.tick(1 + (choices.length >> 2));
      for (const [i, { literal, cost: own }] of choices.entries()) {
        if (cost + own >= best.cost) break;
        if (cost + own + options[0].cost >= best.cost && overlap(left, literal.bits)) continue;
        const later = [...choices.slice(i + 1), ...rest].sort((a, b) => a.cost - b.cost);
        extend([...cube, literal], cost + own, intersection(left, literal.bits), later);
      }
    };
    extend([], 0, this.all, options);
    return best.cube.length > 0 ? { formula: or(best.cube.map(each => not(each.term))), cost: best.cost } : undefined;
  }

  private pointOf(state: Evaluator): Float64Array {
    return Float64Array.from(this.columns, column => {
      const value = state(column) as Rational | undefined;
      return value ? Number(value.num) / Number(value.den) : 0;
    });
  }
}

function testOf({ form, relation }: Comparison, columns: readonly Term[]): (point: Float64Array) => boolean {
  const toNumber = ({ num, den }: Rational): number => Number(num) / Number(den);
  const positions = [...form.coefficients.keys()].map(key => columns.indexOf(key));
  const factors = [...form.coefficients.values()].map(toNumber);
  const constant = toNumber(form.constant);
  return point => {
    let sum = constant;
    for (let i = 0; i < positions.length; i++) sum += factors[i] * point[positions[i]];
    return relation === "=" ? sum === 0 : relation === "<" ? sum < 0 : sum <= 0;
  };
}

function overlap(left: Bits, right: Bits): boolean {
  for (let i = 0; i < left.length; i++) if ((left[i] & right[i]) !== 0) return true;
  return false;
}

function intersection(left: Bits, right: Bits): Bits {
  const both = new Int32Array(left.length);
  for (let i = 0; i < left.length; i++) both[i] = left[i] & right[i];
  return both;
}
