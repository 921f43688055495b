// Who decides the checker's formulas. The solver that found a witness is asked only when no other can answer.
import type { Budget, Limits } from "../base/budget.ts";
import { unlessGivenUp } from "../base/errors.ts";
import { satisfy, type Context, type SatResult, type Solver } from "../smt/solver.ts";
import type { Term } from "../terms/term.ts";

export type Status = SatResult["status"];

export interface Prover {
  /** As `checkedBy` gives it. */
  readonly name: string;
  satisfy(formula: Term, budget: Budget): Promise<SatResult>;
  /** Makes a short attempt on each of many formulas, at less cost than `satisfy`. May throw GaveUp. */
  batch?(formulas: readonly Term[], budget: Budget): Promise<Status[]>;
  /** What one formula may take before the next prover gets it. */
  readonly limits?: Limits;
}

export interface CheckContext extends Context {
  /** In the order in which they are asked. The default is the context's own solver. */
  readonly provers?: readonly Prover[];
  /** Receives the name of each prover whose `unsat` the check rests on. */
  readonly checkedBy?: Set<string>;
}

/** A proof obligation: `formula` must be unsatisfiable. */
export interface Obligation {
  /** Consequences of the formula that are easier to refute, the cheapest first. */
  readonly weakenings?: Iterator<Term>;
  readonly formula: () => Term;
  /** For a formula on which a solver may search for ever. */
  readonly limits?: Limits;
}

export function solverAsProver(name: string, solver: () => Solver, limits?: Limits): Prover {
  return { name, limits, satisfy: (formula, budget) => satisfy(formula, { budget, solver }) };
}

/** A prover that has failed this often in one check is not asked again, unless it is the last. */
const MOST_FAILURES = 3;
const UNSAT: SatResult = { status: "unsat", core: [] };

/** Puts the formulas of one check to the provers. */
export class Provers {
  private readonly provers: readonly Prover[];
  private readonly failures = new Map<Prover, number>();

  constructor(readonly context: CheckContext) {
    this.provers = context.provers ?? [solverAsProver("native", context.solver)];
  }

  /** The answer of the first prover that has one. */
  async satisfy(formula: Term, budget = this.context.budget): Promise<SatResult> {
    if (formula.op === "bool") return formula.data ? { status: "sat", model: new Map() } : UNSAT;
    let reason = "no solver decided it within its limit";
    for (const prover of this.provers) {
      if (this.isDropped(prover)) continue;
      const result = await budget.attemptAsync(prover.limits ?? {}, part => prover.satisfy(formula, part));
      if (result?.status === "unsat") this.context.checkedBy?.add(prover.name);
      if (result && result.status !== "unknown") return result;
      reason = result?.reason ?? reason;
      this.failures.set(prover, (this.failures.get(prover) ?? 0) + 1);
    }
    return { status: "unknown", reason };
  }

  /** The result of each obligation, in order. The first formulas of all of them go out together. */
  async *discharge<T extends Obligation>(obligations: readonly T[]): AsyncGenerator<[T, SatResult]> {
    const weakened = obligations.map(nextWeakening);
    const statuses = await this.batch(obligations.map((each, i) => weakened[i] ?? each.formula()));
    for (const [i, obligation] of obligations.entries()) {
      await this.context.budget.breathe();
      yield [obligation, statuses[i] === "unsat" ? UNSAT : await this.finish(obligation, weakened[i], statuses[i])];
    }
  }

  /** `status` is the batch's answer on `weakened`, or on the formula itself if there is no weakening. */
  private async finish(obligation: Obligation, weakened: Term | undefined, status: Status): Promise<SatResult> {
    const { budget } = this.context;
    if (!weakened && status === "sat") {
      // No later prover may overrule this, so only the values are left to find.
      const result = await this.provers[0].satisfy(obligation.formula(), budget);
      return result.status === "unsat" ? { status: "unknown", reason: "the solver gave both answers" } : result;
    }
    while (weakened) {
      if (status === "unknown") status = (await this.satisfy(weakened)).status;
      if (status === "unsat") return UNSAT;
      weakened = nextWeakening(obligation);
      if (weakened) [status] = await this.batch([weakened]);
    }
    const result = await budget.attemptAsync(obligation.limits ?? {}, part => this.satisfy(obligation.formula(), part));
    return result ?? { status: "unknown", reason: "the solver found neither a proof nor a counterexample" };
  }

  private async batch(formulas: readonly Term[]): Promise<Status[]> {
    const [prover] = this.provers;
    const { budget, checkedBy } = this.context;
    let statuses: Status[] | undefined;
    if (prover.batch && formulas.length > 0 && !this.isDropped(prover)) {
      const limits = { seconds: budget.secondsLeft * 0.75 };
      statuses = await unlessGivenUp(budget.attemptAsync(limits, part => prover.batch!(formulas, part)));
      if (!statuses) this.failures.set(prover, MOST_FAILURES);
    }
    if (statuses?.includes("unsat")) checkedBy?.add(prover.name);
    return statuses ?? formulas.map(() => "unknown");
  }

  private isDropped(prover: Prover): boolean {
    return (this.failures.get(prover) ?? 0) >= MOST_FAILURES && prover !== this.provers.at(-1);
  }
}

function nextWeakening({ weakenings }: Obligation): Term | undefined {
  const next = weakenings?.next();
  return !next || next.done ? undefined : next.value;
}
