// Loops are accelerated as runs meet them, as in accelerated bounded model checking (Frohn and Giesl, 2024): only
// the cases of a loop that a model runs through are closed, so Boolean structure is never multiplied out.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { mapSteps, stepsOf, type Derivation, type Step } from "../../horn/derivation.ts";
import { termsOf, variablesOf, type Clause } from "../../horn/system.ts";
import { implicant } from "../../smt/projection/implicant.ts";
import type { Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import { completingEvaluator, type Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { TRUE, variable, type Term, type Variable } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { subterms } from "../../terms/walk.ts";
import { sizeOf, valueIn } from "./copy.ts";
import { closeLoop, directionOf, loopOf, type Direction, type Loop } from "./line.ts";

/** The most steps, and the most values in them, that the loops of one counterexample are expanded into. */
const LONGEST_EXPANSION = 500_000;
const MOST_VALUES = 2_500_000;
/** A loop whose locations are Bool arguments takes many steps to go round. */
export const LONGEST_CYCLE = 32;
/** How often a cycle may come back to its location: an outer loop passes an inner one several times. */
export const MOST_RETURNS = 6;
const MOST_SHORTCUTS = 48;
/** From another state a cycle may give a shortcut after all, or one in another direction. */
const TRIES = 4;

/** One case of a clause: a conjunction over its variables that implies its constraint. */
export interface Case {
  readonly clause: Clause;
  readonly formula: Term;
}

export interface Shortcut {
  readonly clause: Clause;
  readonly cases: readonly Case[];
  readonly loop: Loop;
  readonly direction: Direction;
  readonly count: Variable;
}

/** Whether the facts are of one predicate, with the same Bool arguments. */
export function sameLocation(left: Pick<Step, "clause" | "fact">, right: Pick<Step, "clause" | "fact">): boolean {
  return (
    left.clause.head.predicate === right.clause.head.predicate &&
    left.fact.every((value, i) => typeof value !== "boolean" || value === right.fact[i])
  );
}

/** The accelerated loops of one system. Each is a linear clause that follows from the system's own. */
export class Shortcuts {
  private readonly byClause = new Map<Clause, Shortcut>();
  private readonly tries = new Map<string, { failures: number; readonly strides: Set<string> }>();
  private readonly numbers = new Map<Clause, number>();
  private readonly linear = new Map<Clause, boolean>();
  private readonly cases = new WeakMap<Step, Case>();

  get all(): Shortcut[] {
    return [...this.byClause.values()];
  }

  get isFull(): boolean {
    return this.byClause.size >= MOST_SHORTCUTS;
  }

  /** Accelerates the shortest new cycle that ends with `last`, if there is one. */
  async learn(last: Step, context: Context): Promise<Shortcut | undefined> {
    const cycle: Step[] = [];
    let returns = 0;
    for (
      let step = last;
      cycle.length < LONGEST_CYCLE && returns < MOST_RETURNS && !this.isFull && this.isUsable(step);
      step = step.premises[0]
    ) {
      cycle.unshift(step);
      const [start] = step.premises;
      if (!sameLocation(start, last)) continue;
      returns++;
      context.budget.tick(cycle.reduce((sum, each) => sum + sizeOf(each.clause), 0));
      const cases = cycle.map(each => this.caseOf(each));
      const names = cases.map(
        ({ clause, formula }) => `${cached(this.numbers, clause, () => this.numbers.size)}:${formula.id}`,
      );
      if (this.isRedundant(cases, names)) continue;
      const rotations = names.map((_, i) => [...names.slice(i), ...names.slice(0, i)].join(" "));
      const key = rotations.sort()[0];
      const tries = cached(this.tries, key, () => ({ failures: 0, strides: new Set<string>() }));
      if (tries.failures + tries.strides.size >= TRIES) continue;
      const loop = loopOf(cycle);
      const direction = loop && (await directionOf(loop, context));
      const stride = direction && loop.entry.map(each => direction.get(each)).join(" ");
      if (!direction || tries.strides.has(stride!)) {
        tries.failures++;
        continue;
      }
      tries.strides.add(stride!);
      const count = variable("n", INT);
      const shortcut = { clause: closeLoop(loop, direction, count), cases, loop, direction, count };
      this.byClause.set(shortcut.clause, shortcut);
      return shortcut;
    }
    return undefined;
  }

  /** The number of iterations, if `clause` is a shortcut. */
  countOf(clause: Clause): Variable | undefined {
    return this.byClause.get(clause)?.count;
  }

  /** The most iterations that one step of the derivation stands for. */
  longestCount(derivation: Derivation): bigint {
    return stepsOf(derivation).reduce((longest, { clause, values }) => {
      const count = this.countOf(clause);
      const iterations = count ? (values.get(count) as Rational).num : 0n;
      return iterations > longest ? iterations : longest;
    }, 0n);
  }

  /** The derivation over the system's own clauses. Throws GaveUp if that is too long to hold. */
  expand(derivation: Derivation, budget: Budget): Derivation {
    const longest = this.longestCount(derivation);
    if (longest > LONGEST_EXPANSION)
      throw new GaveUp(`a counterexample was found, but is too long to write down (over ${longest} steps)`);
    let steps = 0;
    let values = 0;
    const tooLong = (): GaveUp =>
      new GaveUp(`a counterexample was found, but is too long to write down (over ${steps} steps)`);
    return mapSteps<Step>(derivation, (step, premises) => {
      if (!this.byClause.has(step.clause)) return { ...step, premises };
      let [last] = premises;
      // Loops nest, so this is a stack of the loops that are being expanded.
      const open: Iterator<Omit<Step, "premises">>[] = [[step].values()];
      while (open.length > 0) {
        const next = open[open.length - 1].next();
        const inner = next.done ? undefined : this.byClause.get(next.value.clause);
        if (next.done) {
          open.pop();
        } else if (inner) {
          open.push(iterations(inner, next.value.values));
        } else {
          budget.tick(next.value.values.size + 1);
          if (steps >= LONGEST_EXPANSION || (values += next.value.values.size) > MOST_VALUES) throw tooLong();
          steps++;
          last = { clause: next.value.clause, fact: next.value.fact, premises: [last], values: next.value.values };
        }
      }
      return last;
    });
  }

  private isUsable({ clause, premises }: Step): boolean {
    return (
      premises.length === 1 &&
      clause.body.length === 1 &&
      cached(this.linear, clause, () => isLinearArithmetic(termsOf(clause)))
    );
  }

  /** A cycle that repeats a shorter one, or only an accelerated loop and that loop's own body, reaches nothing new. */
  private isRedundant(cases: readonly Case[], names: readonly string[]): boolean {
    const half = names.length / 2;
    if (names.length > 1 && names.every(name => name === names[0])) return true;
    if (Number.isInteger(half) && names.slice(half).every((name, i) => name === names[i])) return true;
    return cases.some(({ clause }) => {
      const body = this.byClause.get(clause)?.cases;
      return (
        body &&
        cases.every(
          each =>
            each.clause === clause || body.some(part => part.clause === each.clause && part.formula === each.formula),
        )
      );
    });
  }

  private caseOf(step: Step): Case {
    return cached(this.cases, step, () => {
      const { clause } = step;
      if (this.byClause.has(clause)) return { clause, formula: TRUE };
      const evaluate = completingEvaluator(step.values);
      // An `ite` in an argument splits the clause into cases too.
      const conditions = subterms([...clause.head.args, ...clause.body[0].args]).flatMap(term =>
        term.op === "ite" ? [evaluate(term.args[0]) ? term.args[0] : not(term.args[0])] : [],
      );
      const literals = implicant(and([clause.constraint, ...conditions]), step.values);
      return { clause, formula: and(literals.toSorted((a, b) => a.id - b.id)) };
    });
  }
}

function* iterations({ loop, direction, count }: Shortcut, first: Step["values"]): Generator<Omit<Step, "premises">> {
  const total = (first.get(count) as Rational).num;
  for (let i = 0n; i < total; i++) {
    const done = Rational.of(i);
    const valueOf = (each: Variable): Value => {
      const start = first.get(each) ?? valueIn(loop.observed, each);
      const delta = direction.get(each);
      return delta && !delta.isZero ? (start as Rational).add(delta.mul(done)) : start;
    };
    for (const { clause, head, variables } of loop.copies) {
      yield {
        clause,
        fact: head.map(valueOf),
        values: new Map(variablesOf(clause).map((each, j) => [each, valueOf(variables[j])])),
      };
    }
  }
}
