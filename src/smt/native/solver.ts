import { OutOfBudget, type Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { evaluator } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import type { Term } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import type { SatResult, Solver } from "../solver.ts";
import { Instance } from "./instance.ts";

const BEYOND_LINEAR = "the formula is beyond quantifier-free linear arithmetic";

/**
 * Decides quantifier-free linear arithmetic over Int, Real and Bool. For a formula beyond that, it says `unsat` if
 * the linear part suffices, `sat` if its model happens to make the formula true, and else `unknown`.
 */
export function nativeSolver(): Solver {
  return new NativeSolver();
}

class NativeSolver implements Solver {
  /** The assertions of each scope. They are encoded when a query comes, which has a budget. */
  private scopes: Term[][] = [[]];
  private instance: Instance | undefined;

  assert(formula: Term): void {
    this.scopes[this.scopes.length - 1].push(formula);
  }

  push(): void {
    this.scopes.push([]);
  }

  pop(): void {
    if (this.scopes.length === 1) throw new Error("pop without push");
    this.scopes.pop();
    this.instance?.keep(this.scopes.length);
  }

  close(): void {
    this.scopes = [[]];
    this.instance = undefined;
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    try {
      return this.decide(assumptions, budget);
    } catch (error) {
      // An instance that ran out of budget goes on where it stopped.
      if (!(error instanceof OutOfBudget)) this.instance = undefined;
      if (error instanceof GaveUp) return { status: "unknown", reason: error.message };
      throw error;
    }
  }

  private decide(assumptions: readonly Term[], budget: Budget): SatResult {
    const first = this.checkLinear(assumptions, budget);
    if (first.status !== "sat" || this.instance!.encoder.isExact) return first;

    const formulas = this.scopes.flat().concat(assumptions);
    budget.tick(subterms(formulas).length);
    const model = new Map(first.model);
    for (const variable of freeVariables(formulas))
      if (!model.has(variable)) model.set(variable, anyValue(variable.sort));
    const evaluate = evaluator(model);
    const holds = formulas.every(formula => evaluate(formula) === true);
    return holds ? { status: "sat", model } : { status: "unknown", reason: BEYOND_LINEAR };
  }

  /** Reads each term beyond linear arithmetic as a variable. */
  private checkLinear(assumptions: readonly Term[], budget: Budget): SatResult {
    budget.tick();
    if (!this.instance || this.instance.isCluttered) this.instance = new Instance(budget);
    const { instance } = this;
    const core = instance.refute(this.scopes, assumptions, budget);
    if (core) return { status: "unsat", core };
    const model = instance.encoder.model();
    budget.tick(model.size >> 3);
    return { status: "sat", model };
  }
}
