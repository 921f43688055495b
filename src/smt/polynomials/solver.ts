// Polynomials on top of a solver without them, by incremental linearisation. It asks with monomials as variables, and adds
// the products that refute the answer, until a model is left that can be made a real one.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { and, eq, not, zero } from "../../terms/build.ts";
import { completingEvaluator, evaluator, expansionOf, type Assignment } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { isNonLinearTerm, isProduct, isVariableDivision } from "../../terms/polynomial.ts";
import { baseOf, factsOfPowers } from "../../terms/powers.ts";
import { Linearization, factOfProduct, type Product } from "../../terms/products.ts";
import type { Term } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import { Layer } from "../layer.ts";
import type { SatResult, Solver } from "../solver.ts";
import { congruencesOfCalls, isCall } from "./calls.ts";
import { Refuter } from "./refute.ts";
import { repaired, type Ask } from "./repair.ts";
import { rowsOf, type Valuation } from "./rows.ts";
import { congruencesOf, isWrong, tangentsOf } from "./tangents.ts";

const MOST_ROUNDS = 300;
const MOST_ROUNDS_OF_TANGENTS = 12;
const DEEPEST_UNFOLDING = 2;
const MOST_CALLS = 24;
const MOST_TANGENTS = 12;
/** A larger conjunction is an unrolling, where values help more than algebra does. */
const MOST_ROWS = 400;
const BEYOND = "the formula is beyond our reasoning about products";

export function withProducts(make: () => Solver): Solver {
  return new ProductSolver(make);
}

/** Products with which the formula's linearisation has no solution. */
export async function refutingProducts(
  formula: Term,
  make: () => Solver,
  budget: Budget,
): Promise<Product[] | undefined> {
  const solver = new ProductSolver(make);
  try {
    solver.assert(formula);
    const outcome = await solver.check([], budget);
    return outcome.status === "unsat" ? solver.products : undefined;
  } finally {
    solver.close();
  }
}

function isHidden(term: Term): boolean {
  return isNonLinearTerm(term) || term.op === "call";
}

class ProductSolver extends Layer {
  readonly products: Product[] = [];
  private linearization: Linearization | undefined;
  private readonly models = new WeakMap<Valuation, Assignment>();

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    try {
      const given = this.assertions.concat(assumptions);
      const definitions = new Map<Term, Term>();
      // Calls are unfolded one level further each time that nothing is decided.
      for (let depth = 0; ; depth++) {
        const calls = subterms([...given, ...definitions.values()]).filter(isCall);
        const folded = calls.filter(each => !definitions.has(each));
        for (const each of folded) definitions.set(each, eq(each, expansionOf(each, budget)));
        const outcome = await this.decide(assumptions, [...definitions.values()], budget);
        const isLast = folded.length === 0 || depth === DEEPEST_UNFOLDING || calls.length > MOST_CALLS;
        if (outcome.status !== "unknown" || isLast) return outcome;
      }
    } catch (error) {
      if (error instanceof GaveUp) return { status: "unknown", reason: error.message };
      throw error;
    }
  }

  private async decide(assumptions: readonly Term[], definitions: readonly Term[], budget: Budget): Promise<SatResult> {
    const linearization = (this.linearization ??= new Linearization(budget, isHidden));
    linearization.budget = budget;
    const linear = (term: Term): Term => linearization.linear(term);
    const translate = (formula: Term): Term => linear(linearization.expand(formula));
    this.synchronize(translate);
    const given = this.assertions.concat(assumptions);
    const formulas = linearization.withDivisions([...given, ...definitions]);
    const parts = subterms(formulas);
    budget.tick(parts.length);
    formulas.push(...factsOfPowers(parts.filter(baseOf)), ...congruencesOfCalls(parts.filter(isCall)));
    this.learn(formulas.slice(given.length).map(linear));
    const assumed = assumptions.map(translate);
    const hidden = (definitions.length === 0 ? parts : subterms(linearization.withDivisions(given)))
      .filter(isHidden)
      .sort((a, b) => Number(!baseOf(a)) - Number(!baseOf(b)) || a.id - b.id);
    const isDefined = and(hidden.filter(isVariableDivision).map(({ args, sort }) => not(eq(args[1], zero(sort)))));
    const valuation = (model: Assignment): Valuation => {
      const evaluate = completingEvaluator(model);
      const valueOf: Valuation = term => evaluate(linear(term));
      this.models.set(valueOf, model);
      return valueOf;
    };
    const ask: Ask = async conditions => {
      const outcome = await this.ask([], [...assumed, ...conditions.map(linear)], budget);
      return outcome.status === "sat" ? valuation(outcome.model) : undefined;
    };
    for (
      let round = 0, tangents = 0;
      round < MOST_ROUNDS && tangents <= (definitions.length > 0 ? 1 : MOST_ROUNDS_OF_TANGENTS);
      round++
    ) {
      const outcome = await this.ask(assumptions, assumed, budget);
      if (outcome.status !== "sat" || hidden.length === 0) return outcome;
      const first = valuation(outcome.model);
      // No value can be confirmed for a division by zero.
      const valueOf = first(isDefined) ? first : ((await ask([isDefined])) ?? first);
      const lucky = !parts.some(term => term.op === "call") && this.confirmed(given, valueOf);
      if (lucky) return lucky;
      const rows = rowsOf(formulas, valueOf);
      const refuter = rows.length <= MOST_ROWS ? new Refuter(linearization, valueOf, budget) : undefined;
      if (this.learnProducts(await refuter?.byEquations(rows), budget)) continue;
      const mended = await repaired(hidden, valueOf, ask, budget);
      const found = mended && this.confirmed(given, mended);
      if (found) return found;
      if (this.learnProducts(await refuter?.byInequalities(), budget)) continue;
      const monomials = parts.filter(isProduct);
      const wrong = monomials.filter(each => isWrong(each, valueOf)).slice(0, MOST_TANGENTS);
      const local = [...congruencesOf(monomials, valueOf), ...wrong.flatMap(each => tangentsOf(each, valueOf))];
      if (!this.learnProducts(local, budget)) break;
      tangents++;
    }
    return { status: "unknown", reason: BEYOND };
  }

  private confirmed(formulas: readonly Term[], valueOf: Valuation): SatResult | undefined {
    const values = this.models.get(valueOf)!;
    const model = new Map(freeVariables(formulas).map(each => [each, values.get(each) ?? anyValue(each.sort)]));
    const evaluate = evaluator(model);
    return formulas.every(each => evaluate(each) === true) ? { status: "sat", model } : undefined;
  }

  /** Tells whether any is new. */
  private learnProducts(products: readonly Product[] = [], budget: Budget): boolean {
    const fresh = products.filter(each => this.learn([this.linearization!.linear(factOfProduct(each, budget))]));
    this.products.push(...fresh);
    return fresh.length > 0;
  }
}
