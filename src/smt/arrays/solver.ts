// Arrays on top of a solver for arithmetic. It asks with the arrays hidden, and adds the instances of their axioms
// that the answer violates, until a model is left from which arrays can be built.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { eq, not, or } from "../../terms/build.ts";
import { completingEvaluator, evaluator, type Assignment, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { TRUE, variable, type Term } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import type { SatResult, Solver } from "../solver.ts";
import { indexSorts, isArrayEquation, selectAll } from "./access.ts";
import { Cells } from "./cells.ts";
import { Purifier, isHidden } from "./purify.ts";
import { relevantTerms } from "./relevance.ts";

const BEYOND = "the formula is beyond arithmetic with arrays";

interface Scope {
  readonly assertions: Term[];
  /** How many of them the inner solver knows. */
  told: number;
  readonly lemmas: Set<Term>;
}

/** Costs nothing until `make()` answers `unknown` to a query with arrays. A second one then gets them hidden. */
export function withArrays(make: () => Solver): Solver {
  return new ArraySolver(make);
}

class ArraySolver implements Solver {
  private inner: Solver;
  private purifier: Purifier | undefined;
  private readonly scopes: Scope[] = [{ assertions: [], told: 0, lemmas: new Set() }];
  /** How many scopes the inner solver has open. */
  private opened = 1;
  /** For an equation between arrays, that they differ at a new index. */
  private readonly differences = new Map<Term, Term>();

  constructor(private readonly make: () => Solver) {
    this.inner = make();
  }

  assert(formula: Term): void {
    this.scopes[this.scopes.length - 1].assertions.push(formula);
  }

  push(): void {
    this.scopes.push({ assertions: [], told: 0, lemmas: new Set() });
  }

  pop(): void {
    if (this.scopes.length === 1) throw new Error("pop without push");
    if (this.opened === this.scopes.length) {
      this.opened--;
      this.inner.pop();
    }
    this.scopes.pop();
  }

  close(): void {
    this.inner.close();
    this.scopes.splice(0, Infinity, { assertions: [], told: 0, lemmas: new Set() });
    this.opened = 1;
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    const formulas = (): Term[] => this.scopes.flatMap(scope => scope.assertions).concat(assumptions);
    if (!this.purifier) {
      this.synchronize(formula => formula);
      const outcome = await this.inner.check(assumptions, budget);
      if (outcome.status !== "unknown" || !subterms(formulas()).some(isHidden)) return outcome;
      this.inner.close();
      this.inner = this.make();
      this.opened = 1;
      for (const scope of this.scopes) scope.told = 0;
    }
    const purifier = (this.purifier ??= new Purifier());
    const purify = (term: Term): Term => purifier.purify(term, budget);
    this.synchronize(purify);
    const assumed = assumptions.map(purify);
    for (;;) {
      const outcome = await this.inner.check(assumed, budget);
      if (outcome.status === "unknown") return outcome;
      if (outcome.status === "unsat") {
        const core = new Set(outcome.core);
        return { status: "unsat", core: assumptions.filter((_, i) => core.delete(assumed[i])) };
      }
      const result = this.examine(formulas(), outcome.model, purify, budget);
      if (result) return result;
    }
  }

  private synchronize(translate: (formula: Term) => Term): void {
    for (let depth = this.opened - 1; depth < this.scopes.length; depth++) {
      if (depth === this.opened) {
        this.inner.push();
        this.opened++;
      }
      const scope = this.scopes[depth];
      for (; scope.told < scope.assertions.length; scope.told++)
        this.inner.assert(translate(scope.assertions[scope.told]));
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
    if (this.learn(extensionality, purify)) return undefined;

    const cells = new Cells([...new Set([...terms, ...relevantTerms(differences, valueOf)])], valueOf, budget);
    if (this.learn(cells.lemmas, purify)) return undefined;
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

  /** Tells whether any is new. */
  private learn(lemmas: Iterable<Term>, purify: (term: Term) => Term): boolean {
    const isNew = (lemma: Term): boolean => lemma !== TRUE && !this.scopes.some(scope => scope.lemmas.has(lemma));
    const fresh = [...lemmas].map(purify).filter(isNew);
    for (const lemma of fresh) {
      this.scopes[this.scopes.length - 1].lemmas.add(lemma);
      this.inner.assert(lemma);
    }
    return fresh.length > 0;
  }
}
