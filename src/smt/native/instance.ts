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
  /** How many of its assertions have been taken up, and their conjuncts that are yet to be encoded, the next one last. */
  taken: number;
  readonly equations: Term[];
  readonly pending: Term[];
  /** The variables that it has made. */
  size: number;
}

/** Variables that no open scope made are borne up to this number, besides a share of the others. */
const TOLERATED_WASTE = 300;

/** Equations go first, since a variable can be removed only before it is used, and then the other literals, since gates fold them in. */
function takeUp(scope: Scope, assertions: readonly Term[]): void {
  const literals: Term[] = [];
  for (const formula of assertions.slice(scope.taken).flatMap(conjuncts).reverse()) {
    if (formula.op === "=" && isNumeric(formula.args[0].sort) && scope.guard === TRUE_LITERAL)
      scope.equations.push(formula);
    else if ((formula.op === "not" ? formula.args[0] : formula).args[0]?.sort === BOOL) scope.pending.push(formula);
    else literals.push(formula);
  }
  for (const literal of literals) scope.pending.push(literal);
  scope.taken = assertions.length;
}

export class Instance {
  private readonly search = new Search();
  readonly encoder: Encoder;
  private readonly scopes: Scope[] = [];
  /** The most variables that the open scopes and one query have needed. */
  private peak = 0;
  private loading = false;

  constructor(budget: Budget) {
    this.encoder = new Encoder(this.search, budget);
  }

  /** Whether so much is left from closed scopes and past queries that starting anew costs less than going on. */
  get isCluttered(): boolean {
    return !this.loading && this.search.sat.variableCount > 2 * this.peak + TOLERATED_WASTE;
  }

  /** Closes all scopes but the first `count`. */
  keep(count: number): void {
    while (this.scopes.length > count) {
      this.search.rewind();
      this.search.sat.addClause([this.scopes.pop()!.guard ^ 1]);
    }
  }

  /** Encodes what is new in each scope, and gives the literals of the assumptions. If the budget ends, the next call goes on. */
  load(assertions: readonly (readonly Term[])[], assumptions: readonly Term[], budget: Budget): Literal[] {
    const { search, encoder, scopes } = this;
    search.rewind();
    encoder.resume(budget);
    const wasLoading = this.loading;
    this.loading = true;
    let size = 0;
    for (let depth = 0; depth < assertions.length; depth++) {
      const scope = (scopes[depth] ??= {
        guard: depth === 0 ? TRUE_LITERAL : search.circuit.add(),
        requirements: [],
        taken: 0,
        equations: [],
        pending: [],
        size: 0,
      });
      if (scope.taken < assertions[depth].length) takeUp(scope, assertions[depth]);
      if (scope.pending.length + scope.equations.length > 0 || wasLoading) this.encode(scope, budget);
      size += scope.size;
    }
    const before = search.sat.variableCount;
    const literals = assumptions.map(assumption => encoder.literal(assumption));
    encoder.finish();
    this.peak = Math.max(this.peak, size + search.sat.variableCount - before);
    this.loading = false;
    return literals;
  }

  private encode(scope: Scope, budget: Budget): void {
    const { encoder, search } = this;
    const { equations, pending } = scope;
    const before = search.sat.variableCount;
    try {
      while (equations.length > 0) {
        const remaining = encoder.substitute(equations[equations.length - 1]);
        const equation = equations.pop()!;
        if (!remaining) pending.push(equation);
        else for (const requirement of remaining) scope.requirements.push(requirement);
        budget.tick(3);
      }
      while (pending.length > 0) {
        const formula = pending[pending.length - 1];
        if (formula.op === "or")
          this.require(
            formula.args.map(arg => encoder.literal(arg)),
            scope,
          );
        else if (formula.op === "not" && formula.args[0].op === "and")
          this.require(
            formula.args[0].args.map(arg => encoder.literal(arg) ^ 1),
            scope,
          );
        else this.require([encoder.literal(formula)], scope);
        pending.pop();
        budget.tick();
      }
      encoder.finish();
    } finally {
      scope.size += search.sat.variableCount - before;
    }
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
