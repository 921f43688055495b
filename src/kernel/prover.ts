// Who decides the kernel's formulas.
import type { Budget, Limits } from "../base/budget.ts";
import { unlessGivenUp } from "../base/errors.ts";
import type { Attempt, Goal } from "../horn/lemmas.ts";
import type { Assignment } from "../terms/evaluate.ts";
import type { Product } from "../terms/products.ts";
import { FALSE, type Term } from "../terms/term.ts";
import { subterms } from "../terms/walk.ts";
import { hasProducts, withoutProducts } from "./products.ts";
import { cellwise, queriesFor, type Obligation, type Query } from "./queries.ts";

/** `sat` may come with only some of the values. */
export type Ruling =
  | { readonly status: "unsat" }
  | { readonly status: "sat"; readonly model: Assignment }
  | { readonly status: "unknown"; readonly reason: string };

export type Status = Ruling["status"];

export interface Prover {
  /** As `checkedBy` gives it. */
  readonly name: string;
  satisfy?(formula: Term, budget: Budget): Promise<Ruling>;
  /** Makes a short attempt on each of many formulas, if it is the first prover. May throw GaveUp. */
  batch?(formulas: readonly Term[], budget: Budget): Promise<Status[]>;
  /** What one formula may take before the next prover gets it. */
  readonly limits?: Limits;
}

export interface KernelContext {
  readonly budget: Budget;
  /** In the order in which they are asked. */
  readonly provers: readonly Prover[];
  /** Attempts at a goal with quantifiers, calls or atoms, the cheapest first. Nothing of it is trusted. */
  readonly propose: (goal: Goal, budget: Budget) => Iterable<Attempt>;
  /** The products that refute a formula with polynomials. They are not trusted either. */
  readonly multiply: (formula: Term, budget: Budget) => Promise<readonly Product[] | undefined>;
  /** Receives the name of each prover whose `unsat` the check rests on. */
  readonly checkedBy?: Set<string>;
}

/** A prover that has failed this often in one check is not asked again, unless it is the last. */
const MOST_FAILURES = 3;
/** A solver unfolds a recursive function for ever where a proof needs induction. */
const RECURSION_SECONDS = 5;
const PRODUCTS_SECONDS = 2;
const UNSAT: Ruling = { status: "unsat" };

/** Puts the formulas of one check to the provers. */
export class Provers {
  private readonly failures = new Map<Prover, number>();

  constructor(readonly context: KernelContext) {}

  /** The answer of the first prover that has one. */
  async satisfy(given: Term, budget = this.context.budget): Promise<Ruling> {
    const formula = cellwise(given, budget);
    if (formula.op === "bool") return formula.data ? { status: "sat", model: new Map() } : UNSAT;
    // Our search for products cannot see into records, and would ask Z3 at each of its steps.
    if (hasProducts(formula) && hasDatatypes(formula) && (await this.refutesAsItIs(formula, budget))) return UNSAT;
    const products = hasProducts(formula) && (await this.context.multiply(formula, budget));
    if (products) {
      const ruling = await this.ask(withoutProducts(formula, products, budget), budget);
      if (ruling.status === "unsat") return ruling;
    }
    return this.ask(formula, budget);
  }

  private async refutesAsItIs(formula: Term, budget: Budget): Promise<boolean> {
    const prover = this.context.provers.find(each => each.batch);
    const limits = { seconds: PRODUCTS_SECONDS };
    const statuses =
      prover && (await unlessGivenUp(budget.attemptAsync(limits, part => prover.batch!([formula], part))));
    if (statuses?.[0] !== "unsat") return false;
    this.context.checkedBy?.add(prover!.name);
    return true;
  }

  private async ask(formula: Term, budget: Budget): Promise<Ruling> {
    let reason = "no solver decided it within its limit";
    for (const prover of this.context.provers) {
      if (!prover.satisfy || this.isDropped(prover)) continue;
      const ruling = await budget.attemptAsync(prover.limits ?? {}, part => prover.satisfy!(formula, part));
      if (ruling?.status === "unsat") this.context.checkedBy?.add(prover.name);
      if (ruling && ruling.status !== "unknown") return ruling;
      reason = ruling?.reason ?? reason;
      this.failures.set(prover, (this.failures.get(prover) ?? 0) + 1);
    }
    return { status: "unknown", reason };
  }

  /** The ruling on each obligation that does not hold by its syntax. The first formulas of all go out together. */
  async *discharge<T extends Obligation>(obligations: readonly T[]): AsyncGenerator<[T, Ruling]> {
    const { budget } = this.context;
    const open: { obligation: T; first: Query; rest: Iterator<Query> }[] = [];
    for (const obligation of obligations) {
      await budget.breathe();
      const rest = queriesFor(obligation, this.context);
      const first: Query = rest.next().value;
      if (first.formula !== FALSE) open.push({ obligation, first, rest });
    }
    const statuses = await this.batch(open.map(({ first }) => first.formula));
    for (const [i, { obligation, first, rest }] of open.entries()) {
      await budget.breathe();
      yield [obligation, await this.finish(first, statuses[i], rest)];
    }
  }

  private async finish(query: Query, status: Status, rest: Iterator<Query>): Promise<Ruling> {
    while (query.isWeaker) {
      if (status === "unknown") status = (await this.satisfy(query.formula)).status;
      if (status === "unsat") return UNSAT;
      const next = rest.next();
      if (next.done) return { status: "unknown", reason: "it does not follow from the instances that were tried" };
      query = next.value;
      status = query.isWeaker && query.formula !== FALSE ? (await this.batch([query.formula]))[0] : "unknown";
    }
    if (status === "unsat") return UNSAT;
    const { formula } = query;
    const limits = subterms([formula]).some(term => term.op === "call") ? { seconds: RECURSION_SECONDS } : {};
    const ruling = await this.context.budget.attemptAsync(limits, part => this.satisfy(formula, part));
    // No later answer overrules a `sat`, for which only the values were left to find.
    if (status === "sat" && ruling?.status !== "sat") return { status, model: new Map() };
    return ruling ?? { status: "unknown", reason: "the solver found neither a proof nor a counterexample" };
  }

  private async batch(formulas: readonly Term[]): Promise<Status[]> {
    const { budget, checkedBy, provers } = this.context;
    const [prover] = provers;
    let statuses: Status[] | undefined;
    if (prover.batch && formulas.length > 0 && !this.isDropped(prover)) {
      const limits = { seconds: budget.secondsLeft * 0.9 };
      statuses = await unlessGivenUp(
        budget.attemptAsync(limits, async part => {
          // A solver for products may overrun any limit, so it comes last.
          const asked = formulas.map(each => (hasProducts(each) ? withoutProducts(each, [], part) : each));
          const answers = await prover.batch!(asked, part);
          return answers.map((status, i) => (status === "sat" && asked[i] !== formulas[i] ? "unknown" : status));
        }),
      );
      if (!statuses) this.failures.set(prover, MOST_FAILURES);
    }
    if (statuses?.includes("unsat")) checkedBy?.add(prover.name);
    return statuses ?? formulas.map(() => "unknown");
  }

  private isDropped(prover: Prover): boolean {
    return (this.failures.get(prover) ?? 0) >= MOST_FAILURES && prover !== this.context.provers.at(-1);
  }
}

function hasDatatypes(formula: Term): boolean {
  return subterms([formula]).some(term => term.sort.kind === "Datatype");
}
