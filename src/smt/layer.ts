// The scopes of a solver that stands on another. It passes on its assertions translated, and adds lemmas.
import type { Budget } from "../base/budget.ts";
import { TRUE, type Term } from "../terms/term.ts";
import type { SatResult, Solver } from "./solver.ts";

interface Scope {
  readonly assertions: Term[];
  /** How many of them the inner solver knows. */
  told: number;
  readonly lemmas: Set<Term>;
}

export abstract class Layer implements Solver {
  private inner: Solver;
  private readonly scopes: Scope[] = [{ assertions: [], told: 0, lemmas: new Set() }];
  /** How many scopes the inner solver has open. */
  private opened = 1;

  constructor(private readonly make: () => Solver) {
    this.inner = make();
  }

  abstract check(assumptions: readonly Term[], budget: Budget): Promise<SatResult>;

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

  protected get assertions(): Term[] {
    return this.scopes.flatMap(scope => scope.assertions);
  }

  /** Goes on with a new inner solver, for another translation. */
  protected restart(): void {
    this.inner.close();
    this.inner = this.make();
    this.opened = 1;
    for (const scope of this.scopes) scope.told = 0;
  }

  protected synchronize(translate: (formula: Term) => Term): void {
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

  /** Asks with the translations, and gives a core of the assumptions themselves. */
  protected async ask(assumptions: readonly Term[], translations: readonly Term[], budget: Budget): Promise<SatResult> {
    const outcome = await this.inner.check(translations, budget);
    if (outcome.status !== "unsat" || assumptions === translations) return outcome;
    const core = new Set(outcome.core);
    return { status: "unsat", core: assumptions.filter((_, i) => core.delete(translations[i])) };
  }

  /** Takes translated lemmas, and tells whether any is new. */
  protected learn(lemmas: readonly Term[]): boolean {
    const fresh = lemmas.filter(lemma => lemma !== TRUE && !this.scopes.some(scope => scope.lemmas.has(lemma)));
    for (const lemma of fresh) {
      this.scopes[this.scopes.length - 1].lemmas.add(lemma);
      this.inner.assert(lemma);
    }
    return fresh.length > 0;
  }
}
