// Loops are accelerated as runs meet them, as in accelerated bounded model checking (Frohn and Giesl, 2024): only
// the cases of a loop that a model runs through are closed, so Boolean structure is never multiplied out.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { isTooLong, mapSteps, stepsOf, withoutLoops, type Derivation, type Step } from "../../horn/derivation.ts";
import { repeatSteps } from "../../horn/repeat.ts";
import { MOST_PLAIN_STEPS, tooLong } from "../../horn/repetition.ts";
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
import { sizeOf, valueIn } from "../unroll/copy.ts";
import { closeLoop, directionOf, loopOf, type Direction, type Loop } from "./line.ts";

/** A counterexample whose loops are this short is written out, so that evaluation alone checks it. */
const MOST_STEPS_WRITTEN_OUT = 1000;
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

  /** The derivation over the system's own clauses, with long loops in compact form. Throws GaveUp if that is too long. */
  expand(derivation: Derivation, budget: Budget): Derivation {
    let written = 0;
    // Loops nest, but no deeper than there are shortcuts.
    const write = (step: Omit<Step, "premises">, premises: Step[]): Step => {
      const shortcut = this.byClause.get(step.clause);
      budget.tick(step.values.size + 1);
      if (!shortcut) return { ...step, premises };
      return repeatSteps(premises[0], (step.values.get(shortcut.count) as Rational).num, (index, previous) => {
        if ((written += shortcut.cases.length) > MOST_PLAIN_STEPS) throw tooLong();
        return iteration(shortcut, step.values, index).reduce<Step>((last, next) => write(next, [last]), previous);
      });
    };
    const compact = mapSteps<Step>(derivation, write);
    return isTooLong(compact, MOST_STEPS_WRITTEN_OUT) ? compact : withoutLoops(compact);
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

function iteration({ loop, direction }: Shortcut, first: Step["values"], index: bigint): Omit<Step, "premises">[] {
  const valueOf = (each: Variable): Value => {
    const start = first.get(each) ?? valueIn(loop.observed, each);
    const delta = direction.get(each);
    return delta && !delta.isZero ? (start as Rational).add(delta.mul(Rational.of(index))) : start;
  };
  return loop.copies.map(({ clause, head, variables }) => ({
    clause,
    fact: head.map(valueOf),
    values: new Map(variablesOf(clause).map((each, j) => [each, valueOf(variables[j])])),
  }));
}
