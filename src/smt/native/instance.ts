// One search with all that has been encoded for it. An assertion within a scope is guarded by a literal that each
// query assumes and `pop` denies, so whatever is learnt stays true.
import type { Budget } from "../../base/budget.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import type { Requirement } from "./agenda.ts";
import { Encoder } from "./encoder.ts";
import { TRUE_LITERAL, type Literal } from "./literal.ts";
import { Search } from "./search.ts";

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

/** The members of a disjunction, each with whether it is negated, or undefined for any other formula. */
function optionsOf(formula: Term): { terms: readonly Term[]; negated: number } | undefined {
  if (formula.op === "or") return { terms: formula.args, negated: 0 };
  if (formula.op === "not" && formula.args[0].op === "and") return { terms: formula.args[0].args, negated: 1 };
  return undefined;
}

export class Instance {
  private readonly search = new Search();
  readonly encoder: Encoder;
  private readonly scopes: Scope[] = [];
  /** The most variables that the open scopes and one query have needed. */
  private peak = 0;
  private loading = false;
  /** Those of all open scopes, innermost first. Undefined when they have changed. */
  private requirements: Requirement[] | undefined;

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
      this.requirements = undefined;
      this.search.sat.addClause([this.scopes.pop()!.guard ^ 1]);
    }
  }

  /** Gives a core, or undefined if there is a model. If the budget ends, the next call goes on. */
  refute(assertions: readonly (readonly Term[])[], assumptions: readonly Term[], budget: Budget): Term[] | undefined {
    const { search, encoder, scopes } = this;
    const size = this.load(assertions, budget);
    const before = search.sat.variableCount;
    const guards = scopes.slice(1).map(scope => scope.guard);
    const literals: Literal[] = [];
    // A disjunction is mostly assumed only once. As a gate it would slow every later query.
    let clause: Literal[] | undefined;
    let disjunction: Term | undefined;
    for (const assumption of assumptions) {
      const options = !clause && encoder.known(assumption) === undefined ? optionsOf(assumption) : undefined;
      if (options) {
        clause = options.terms.map(term => this.literalOf(term) ^ options.negated);
        disjunction = assumption;
      }
      literals.push(options ? TRUE_LITERAL : this.literalOf(assumption));
    }
    encoder.finish();
    this.peak = Math.max(this.peak, size + search.sat.variableCount - before);
    this.loading = false;

    const requirements = (this.requirements ??= this.allRequirements());
    const result = search.solve({ assumptions: guards.concat(literals), clause, requirements }, budget);
    if (result.status === "sat") return undefined;
    const failed = new Set(result.failed);
    return assumptions.filter((term, i) => failed.delete(literals[i]) || (term === disjunction && result.clauseFailed));
  }

  private literalOf(formula: Term): Literal {
    const known = this.encoder.known(formula);
    if (known !== undefined) return known;
    this.search.rewind();
    return this.encoder.literal(formula);
  }

  private allRequirements(): Requirement[] {
    const { scopes } = this;
    if (scopes.length === 1) return scopes[0].requirements;
    return ([] as Requirement[]).concat(...scopes.map(scope => scope.requirements).reverse());
  }

  /** Encodes what is new in each scope, and gives the number of variables that they have made. */
  private load(assertions: readonly (readonly Term[])[], budget: Budget): number {
    const { search, encoder, scopes } = this;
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
    return size;
  }

  private encode(scope: Scope, budget: Budget): void {
    const { encoder, search } = this;
    const { equations, pending } = scope;
    search.rewind();
    this.requirements = undefined;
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
        const { terms, negated } = optionsOf(formula) ?? { terms: [formula], negated: 0 };
        this.require(
          terms.map(term => encoder.literal(term) ^ negated),
          scope,
        );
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
}
