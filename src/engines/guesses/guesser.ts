// Guesses about one predicate, made when a state is to be excluded. None is false in a state that has been admitted.
import { AffineHull, formOfRow, pointOf } from "../../reasoning/hull.ts";
import { not, or } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { comparisonTerm } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { FALSE, type Term } from "../../terms/term.ts";

/** The guesses that are made under one condition. */
class Case {
  private hull: AffineHull | undefined;
  private equations: Term[] = [];

  constructor(
    readonly guard: Term,
    private facts: readonly Term[],
    private readonly numbers: readonly Term[],
  ) {}

  /** In the order of preference. */
  falseIn(state: Evaluator): Term[] {
    if (state(this.guard) !== true) return [];
    const broken = this.hull ? [...this.facts, ...this.equations].filter(each => state(each) === false) : [FALSE];
    return broken.map(each => or([not(this.guard), each]));
  }

  admit(state: Evaluator): void {
    if (state(this.guard) !== true) return;
    this.facts = this.facts.filter(each => state(each) === true);
    // A value is missing where it comes of a division by zero.
    const point = pointOf(this.numbers.map(each => (state(each) as Rational | undefined) ?? Rational.ZERO));
    const grown = this.hull?.include(point) ?? true;
    this.hull ??= new AffineHull(point);
    if (grown)
      this.equations = this.hull.rows.map(row => comparisonTerm({ form: formOfRow(row, this.numbers), relation: "=" }));
  }
}

export class Guesses {
  private readonly cases: readonly Case[];
  private readonly used = new Set<Term>();

  /** Each fact is guessed under each guard, and so are the linear equations among `numbers`. */
  constructor(guards: readonly Term[], facts: readonly Term[], numbers: readonly Term[]) {
    this.cases = guards.map(guard => new Case(guard, facts, numbers));
  }

  excluding(state: Evaluator): Term | undefined {
    for (const each of this.cases) {
      const guess = each.falseIn(state).find(found => !this.used.has(found));
      if (guess) return guess;
    }
    return undefined;
  }

  admit(state: Evaluator): void {
    for (const each of this.cases) each.admit(state);
  }

  use(guess: Term): void {
    this.used.add(guess);
  }
}
