import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Fact, Listed, ListedRepeat, ListedStep, Recurrence } from "../../horn/listing.ts";
import { DEEPEST_NESTING } from "../../horn/repetition.ts";
import { GOAL, type Problem } from "../../horn/system.ts";
import { toReal } from "../../terms/build.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import { lambda } from "../../terms/lambda.ts";
import { BOOL, INT, REAL, isBasic, type Sort } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy, substitute, subterms } from "../../terms/walk.ts";
import { Elaborator } from "../smtlib/elaborate.ts";
import { excerpt } from "../smtlib/lexer.ts";
import {
  expectCount,
  expectList,
  expectSymbol,
  failAt,
  headOf,
  showSExpr,
  tokensOf,
  type SExpr,
} from "../smtlib/sexpr.ts";
import type { Signature } from "../smtlib/signature.ts";
import { showSort } from "../smtlib/sorts.ts";
import { binders } from "./binders.ts";
import { mismatchAt } from "./mismatch.ts";
import { witnessNames } from "./names.ts";

const STEP = "(step name (clause n) fact (premises …) (with …))";
const RECURRENCE = "(recurrence (start steps…) (window (step (variables))…) formula (choose (variables) steps…))";
const REPEAT = "(repeat name (counter count) fact (premises step) steps…)";

/** The steps as they are written. Whether they follow is for the checker to say. */
export function stepsFrom(exprs: readonly SExpr[], problem: Problem, budget?: Budget): Listed[] {
  return new StepReader(problem, budget).list(exprs, []);
}

export function recurrenceFrom(expr: SExpr, problem: Problem, budget?: Budget): Recurrence {
  return new StepReader(problem, budget).recurrence(expr);
}

/** `counters` are those of the repeats around the expression, outermost first. */
class StepReader {
  private readonly signature: Signature;
  private readonly elaborator: Elaborator;
  private readonly scopes = new Map<number, Map<string, Variable>>();
  private readonly indices = new Map<Sort, Variable[]>();
  private readonly evaluate = evaluator(new Map());

  constructor(
    private readonly problem: Problem,
    private readonly budget?: Budget,
  ) {
    this.signature = witnessNames(problem).signature;
    this.elaborator = new Elaborator(this.signature, budget);
    this.elaborator.onLambda = ([index, more], body) => (index && !more ? this.lambda(index, body) : undefined);
  }

  list(exprs: readonly SExpr[], counters: readonly Variable[]): Listed[] {
    return exprs.map(expr => (headOf(expr) === "repeat" ? this.repeat(expr, counters) : this.step(expr, counters)));
  }

  recurrence(expr: SExpr): Recurrence {
    const [, start, slots, set, choose] = expectList(expr, RECURRENCE, 5);
    const [, binder, ...body] = expectList(choose, RECURRENCE);
    if (!binder) failAt(choose, `expected ${RECURRENCE}`);
    const window = expectList(slots, RECURRENCE)
      .slice(1)
      .map(slot => {
        const [name, state] = expectList(slot, "a step with its variables", 2);
        return { name: stepName(name), state: this.elaborator.sortedVariables(tokensOf(state)) };
      });
    const state = window.flatMap(each => each.state);
    const choices = this.elaborator.sortedVariables(tokensOf(binder));
    const formula = this.elaborator.term(tokensOf(set), state);
    return {
      steps: this.list(expectList(start, RECURRENCE).slice(1), []),
      window,
      set: formula.sort === BOOL ? formula : failAt(set, "expected a formula"),
      choices,
      body: body.map(each => this.step(each, [...state, ...choices])),
    };
  }

  /** The same text gives the same term, which spares the kernel a proof that the two are equal. */
  private lambda(index: Variable, body: Term): Term {
    const depth = subterms([body]).filter(term => term.op === "lambda").length;
    const shared = (cached(this.indices, index.sort, (): Variable[] => [])[depth] ??= freshCopy(index));
    return lambda(shared, substitute(body, [[index, shared]]));
  }

  private repeat(expr: SExpr, outer: readonly Variable[]): ListedRepeat {
    const [, name, range, fact, premises, ...body] = expectList(expr, REPEAT);
    if (headOf(premises) !== "premises") failAt(expr, `expected ${REPEAT}`);
    if (outer.length >= DEEPEST_NESTING) failAt(expr, `repeats are nested more than ${DEEPEST_NESTING} deep`);
    const [symbol, times] = expectList(range, "a counter with its count", 2);
    const count = this.elaborator.term(tokensOf(times), outer);
    const counter = variable(expectSymbol(symbol, "a counter"), count.sort);
    const counters = [...outer, counter];
    const start = stepName(expectList(premises, "(premises step)", 2)[1]);
    return {
      name: stepName(name),
      counter,
      count,
      fact: this.fact(fact, counters),
      start,
      body: this.list(body, counters),
    };
  }

  private step(expr: SExpr, counters: readonly Variable[]): ListedStep {
    const [, name, clause, fact, ...parts] = expectList(expr, STEP);
    if (headOf(expr) !== "step" || !fact || headOf(clause) !== "clause") failAt(expr, `expected ${STEP}`);
    const assertion = expectCount(expectList(clause, "(clause n)", 2)[1], "the number of a clause");
    const { formula } = this.problem.assertions[assertion - 1] ?? mismatchAt(clause, `there is no clause ${assertion}`);
    const premises: string[] = [];
    const values = new Map<Variable, Value>();
    for (const part of parts) {
      const keyword = headOf(part);
      if (keyword !== "premises" && keyword !== "with") failAt(part, "expected (premises …) or (with …)");
      for (const item of expectList(part, keyword).slice(1)) {
        if (keyword === "premises") {
          premises.push(stepName(item));
          continue;
        }
        const [symbol, value] = expectList(item, "a variable with its value", 2);
        const text = expectSymbol(symbol, "a variable");
        const bound = cached(this.scopes, assertion, () => binders(formula)).get(text);
        // An assertion that the reader could decide by itself binds nothing any more.
        if (!bound && formula.op === "bool") continue;
        if (!bound) return mismatchAt(symbol, `clause ${assertion} has no variable ${excerpt(text)}`);
        if (values.has(bound)) mismatchAt(symbol, `${excerpt(text)} has two values`);
        values.set(bound, this.value(value, bound.sort, counters));
      }
    }
    return { name: stepName(name), assertion, fact: this.fact(fact, counters), premises, values };
  }

  private fact(expr: SExpr, counters: readonly Variable[]): Fact {
    const name = headOf(expr) ?? expectSymbol(expr, "a fact");
    const args = expr.kind === "list" ? expr.items.slice(1) : [];
    const predicate =
      name === "false" ? GOAL : this.signature.lookup(name).find(meaning => meaning.kind === "predicate")?.predicate;
    if (!predicate) return mismatchAt(expr, `the problem has no predicate ${excerpt(name)}`);
    if (args.length !== predicate.sorts.length)
      mismatchAt(expr, `${excerpt(name)} takes ${predicate.sorts.length} arguments, not ${args.length}`);
    return { predicate, args: args.map((arg, i) => this.value(arg, predicate.sorts[i], counters)) };
  }

  private value(expr: SExpr, sort: Sort, counters: readonly Variable[]): Value {
    this.budget?.tick();
    const term = this.elaborator.term(tokensOf(expr), counters);
    if (term.sort === sort || (term.sort === INT && sort === REAL)) {
      if (term.op === "bool" || term.op === "number") return term.data;
      if (counters.length > 0) return sort === REAL ? toReal(term) : term;
      if (!isBasic(sort)) return this.evaluate(term) ?? term;
    }
    return mismatchAt(expr, `${excerpt(showSExpr(expr))} is not a value of sort ${showSort(sort)}`);
  }
}

function stepName(expr: SExpr): string {
  return expr.kind === "numeral" ? expr.text : expectSymbol(expr, "the name of a step");
}
