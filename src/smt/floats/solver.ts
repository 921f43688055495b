// Floats on top of a solver for bit-vectors.
import type { Budget } from "../../base/budget.ts";
import { evaluator } from "../../terms/evaluate.ts";
import type { Term } from "../../terms/term.ts";
import { freeVariables } from "../../terms/walk.ts";
import { Layer } from "../layer.ts";
import type { SatResult, Solver } from "../solver.ts";
import { Lowering } from "./lowering.ts";

/** For the formulas that `Lowering` takes. `whole` is the budget of all the solver's queries. */
export function withFloats(make: () => Solver, whole: Budget): Solver {
  return new FloatSolver(make, new Lowering(whole));
}

class FloatSolver extends Layer {
  constructor(
    make: () => Solver,
    private readonly lowering: Lowering,
  ) {
    super(make);
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    const { lowering } = this;
    this.synchronize(formula => lowering.of(formula));
    const lowered = assumptions.map(formula => lowering.of(formula));
    this.learn(lowering.conditions);
    const outcome = await this.ask(assumptions, lowered, budget);
    if (outcome.status !== "sat") return outcome;
    const formulas = this.assertions.concat(assumptions);
    const model = lowering.lifted(freeVariables(formulas), outcome.model);
    const evaluate = evaluator(model);
    return formulas.every(formula => evaluate(formula) === true)
      ? { status: "sat", model }
      : { status: "unknown", reason: "the formula has an operation on floats that has no circuit" };
  }
}
