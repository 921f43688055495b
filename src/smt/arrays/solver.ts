// Arrays on top of a solver for arithmetic. It asks with the arrays hidden, and adds the instances of their axioms
// that the answer violates, until a model is left from which arrays can be built.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { eq, not, or } from "../../terms/build.ts";
import { completingEvaluator, evaluator, type Assignment, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { variable, type Term } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import { Layer } from "../layer.ts";
import type { SatResult, Solver } from "../solver.ts";
import { indexSorts, isArrayEquation, selectAll } from "./access.ts";
import { Cells } from "./cells.ts";
import { Purifier, isHidden } from "./purify.ts";
import { relevantTerms } from "./relevance.ts";

const BEYOND = "the formula is beyond arithmetic with arrays";

/** Costs nothing until `make()` answers `unknown` to a query with arrays. A second one then gets them hidden. */
export function withArrays(make: () => Solver): Solver {
  return new ArraySolver(make);
}

class ArraySolver extends Layer {
  private purifier: Purifier | undefined;
  /** For an equation between arrays, that they differ at a new index. */
  private readonly differences = new Map<Term, Term>();

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    const formulas = (): Term[] => this.assertions.concat(assumptions);
    if (!this.purifier) {
      this.synchronize(formula => formula);
      const outcome = await this.ask(assumptions, assumptions, budget);
      if (outcome.status !== "unknown" || !subterms(formulas()).some(isHidden)) return outcome;
      this.restart();
    }
    const purifier = (this.purifier ??= new Purifier());
    const purify = (term: Term): Term => purifier.purify(term, budget);
    this.synchronize(purify);
    const assumed = assumptions.map(purify);
    for (;;) {
      const outcome = await this.ask(assumptions, assumed, budget);
      if (outcome.status !== "sat") return outcome;
      const result = this.examine(formulas(), outcome.model, purify, budget);
      if (result) return result;
    }
  }

  /** Gives undefined after it has added lemmas that rule the model out. */
  private examine(
    formulas: readonly Term[],
    model: Assignment,
    purify: (term: Term) => Term,
    budget: Budget,
  ): SatResult | undefined {
    const evaluate = completingEvaluator(model);
    const valueOf = (term: Term): Value => evaluate(purify(term)) ?? anyValue(term.sort);
    const terms = relevantTerms(formulas, valueOf);
    budget.tick(terms.length);
    const denied = terms.filter(term => isArrayEquation(term) && isHidden(term) && !valueOf(term));
    const differences = denied.map(equation => this.differenceOf(equation));
    const extensionality = denied.map((equation, i) => or([equation, differences[i]]));
    if (this.learn(extensionality.map(purify))) return undefined;

    const cells = new Cells([...new Set([...terms, ...relevantTerms(differences, valueOf)])], valueOf, budget);
    if (this.learn([...cells.lemmas].map(purify))) return undefined;
    const arrays = new Map(cells.values());
    const full = new Map(
      freeVariables(formulas).map(each => [each, arrays.get(each) ?? model.get(each) ?? anyValue(each.sort)]),
    );
    const verify = evaluator(full);
    budget.tick(full.size);
    return formulas.every(each => verify(each) === true)
      ? { status: "sat", model: full }
      : { status: "unknown", reason: BEYOND };
  }

  private differenceOf(equation: Term): Term {
    return cached(this.differences, equation, () => {
      const [left, right] = equation.args;
      const path = indexSorts(left.sort).map(sort => variable("difference", sort));
      return not(eq(selectAll(left, path), selectAll(right, path)));
    });
  }
}
