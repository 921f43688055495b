// One search with all that has been encoded for it. An assertion within a scope is guarded by a literal that each
// query assumes and `pop` denies, so whatever is learnt stays true.
import type { Budget } from "../../base/budget.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import type { Requirement } from "./agenda.ts";
import { Encoder } from "./encoder.ts";
import { TRUE_LITERAL, type Literal } from "./literal.ts";
import { Search, type Result } from "./search.ts";

interface Scope {
  readonly guard: Literal;
  readonly requirements: Requirement[];
  /** How many of its assertions are encoded, and how many variables that took. */
  encoded: number;
  size: number;
}

/** Variables that no open scope made are borne up to this number, besides a share of the others. */
const TOLERATED_WASTE = 300;

export class Session {
  private readonly search = new Search();
  readonly encoder: Encoder;
  private readonly scopes: Scope[] = [];
  /** The most variables that the open scopes and one query have needed. */
  private peak = 0;

  constructor(budget: Budget) {
    this.encoder = new Encoder(this.search, budget);
  }

  /** Whether so much is left from closed scopes and past queries that starting anew costs less than going on. */
  get isCluttered(): boolean {
    return this.search.sat.variableCount > 2 * this.peak + TOLERATED_WASTE;
  }

  /** Closes all scopes but the first `count`. */
  keep(count: number): void {
    while (this.scopes.length > count) {
      this.search.rewind();
      this.search.sat.addClause([this.scopes.pop()!.guard ^ 1]);
    }
  }

  /** Encodes what is new in each scope, and gives the literals of the assumptions. */
  load(assertions: readonly (readonly Term[])[], assumptions: readonly Term[], budget: Budget): Literal[] {
    const { search, encoder, scopes } = this;
    search.rewind();
    encoder.budget = budget;
    let size = 0;
    for (let depth = 0; depth < assertions.length; depth++) {
      const scope = (scopes[depth] ??= { guard: depth === 0 ? TRUE_LITERAL : search.circuit.add(), requirements: [], encoded: 0, size: 0 });
      const before = search.sat.variableCount;
      if (scope.encoded < assertions[depth].length) this.assert(assertions[depth].slice(scope.encoded).flatMap(conjuncts), scope);
      scope.encoded = assertions[depth].length;
      size += scope.size += search.sat.variableCount - before;
    }
    const before = search.sat.variableCount;
    const literals = assumptions.map(assumption => encoder.literal(assumption));
    encoder.finish();
    this.peak = Math.max(this.peak, size + search.sat.variableCount - before);
    return literals;
  }

  /** Equations go first, since a variable can be removed only before it is used, and then the other literals, since gates fold them in. */
  private assert(formulas: readonly Term[], scope: Scope): void {
    const { encoder } = this;
    const later: Term[] = [];
    const last: Term[] = [];
    for (const formula of formulas) {
      const isEquation = formula.op === "=" && isNumeric(formula.args[0].sort);
      const remaining = isEquation && scope.guard === TRUE_LITERAL ? encoder.substitute(formula) : undefined;
      if (remaining) for (const requirement of remaining) scope.requirements.push(requirement);
      else if ((formula.op === "not" ? formula.args[0] : formula).args[0]?.sort === BOOL) last.push(formula);
      else later.push(formula);
    }
    for (const formula of later) this.require([encoder.literal(formula)], scope);
    for (const formula of last) {
      if (formula.op === "or") this.require(formula.args.map(arg => encoder.literal(arg)), scope);
      else if (formula.op === "not" && formula.args[0].op === "and") this.require(formula.args[0].args.map(arg => encoder.literal(arg) ^ 1), scope);
      else this.require([encoder.literal(formula)], scope);
    }
    encoder.finish();
  }

  private require(options: Literal[], scope: Scope): void {
    scope.requirements.push(options);
    this.search.sat.addClause([...options, scope.guard ^ 1]);
  }

  solve(assumed: readonly Literal[], budget: Budget): Result {
    const requirements: Requirement[] = assumed.map(literal => [literal]);
    const guards: Literal[] = [];
    for (let depth = this.scopes.length - 1; depth >= 0; depth--) {
      const scope = this.scopes[depth];
      for (let i = 0; i < scope.requirements.length; i++) requirements.push(scope.requirements[i]);
      if (depth > 0) guards.push(scope.guard);
    }
    return this.search.solve(guards.reverse().concat(assumed), requirements, budget);
  }
}
