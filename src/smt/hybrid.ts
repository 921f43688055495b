// The native solver answers a small query before another process could be asked. The external one is started
// only for a query that the native one cannot decide or is slow on, and is then told the assertions it has missed.
import type { Budget } from "../base/budget.ts";
import { sameTerms, type Term } from "../terms/term.ts";
import { isLinearArithmetic } from "../terms/theory.ts";
import { OWN_SOLVERS } from "./logics.ts";
import type { SatResult, Solver } from "./solver.ts";

export interface HybridOptions {
  /** What starting the external solver costs, in steps. The native one gets that much more until it has started. */
  readonly startupSteps?: number;
  /** Makes our own solver. */
  readonly native?: () => Solver;
}

const DEFAULT_STARTUP_STEPS = 50_000;
/** The native solver's allowance for one query. It halves with each query that overruns it, and doubles with each that does not. */
const MOST_STEPS = 400_000;
const FEWEST_STEPS = 10_000;
const LONGEST_REST = 32;
/** On a hard linear query either solver may be far ahead, so each gets one more turn before the external one takes over. */
const SECOND_TURNS = { external: 500_000, native: 3_000_000 };

/** A query that the native solver has not answered at once, with the steps that are left of each solver's second turn. */
interface HardQuery {
  readonly assumptions: readonly Term[];
  readonly stepsLeft: { external: number; native: number };
}

export function hybridSolver(
  external?: () => Solver,
  { startupSteps = DEFAULT_STARTUP_STEPS, native = OWN_SOLVERS.arrays }: HybridOptions = {},
): Solver {
  const own = native();
  return external ? new HybridSolver(own, external, startupSteps) : own;
}

class HybridSolver implements Solver {
  private external: Solver | undefined;
  private readonly scopes: Term[][] = [[]];
  /** For each scope that the external solver has open, how many of its assertions it knows. */
  private told: number[] = [0];
  private allowance = MOST_STEPS;
  /** The queries in a row that the native solver has failed, and how many are to go past it. */
  private failures = 0;
  private rest = 0;
  /** The steps of attempts that the caller's budget cut short. A query that is asked in slices must reach the external solver too. */
  private interrupted = 0;
  /** Set while a query is unfinished, so that asking it again goes on where the caller's budget ended. */
  private hard: HardQuery | undefined;

  constructor(
    private readonly native: Solver,
    private readonly start: () => Solver,
    private readonly startupSteps: number,
  ) {}

  assert(formula: Term): void {
    this.native.assert(formula);
    this.scopes[this.scopes.length - 1].push(formula);
  }

  push(): void {
    this.native.push();
    this.scopes.push([]);
  }

  pop(): void {
    this.native.pop();
    this.scopes.pop();
    if (this.told.length <= this.scopes.length) return;
    this.told.pop();
    this.external?.pop();
  }

  close(): void {
    this.native.close();
    this.external?.close();
    this.external = undefined;
    this.told = [0];
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    let first: SatResult | undefined;
    if (!this.hard || !sameTerms(this.hard.assumptions, assumptions)) {
      this.hard = undefined;
      let alternates = false;
      if (this.rest > 0) {
        this.rest--;
      } else {
        first = await this.tryNative(assumptions, budget);
        this.allowance = first ? Math.min(2 * this.allowance, MOST_STEPS) : Math.max(this.allowance / 2, FEWEST_STEPS);
        if (first && first.status !== "unknown") {
          this.failures = 0;
          return first;
        }
        alternates = !first && this.failures === 0 && isLinearArithmetic([...this.scopes.flat(), ...assumptions]);
        this.rest = Math.min(this.failures++ >> 1, LONGEST_REST);
      }
      this.hard = { assumptions, stepsLeft: alternates ? { ...SECOND_TURNS } : { external: 0, native: 0 } };
    }
    const second =
      (await this.secondTurn("external", this.hard, budget)) ??
      (await this.secondTurn("native", this.hard, budget)) ??
      (await this.synchronized().check(assumptions, budget));
    this.hard = undefined;
    if (second.status !== "unknown" || first) return second;
    // The external solver may have crashed, and the native one has not had its full chance.
    const last = await this.native.check(assumptions, budget);
    return last.status === "unknown" ? second : last;
  }

  private async secondTurn(
    who: keyof HardQuery["stepsLeft"],
    { assumptions, stepsLeft }: HardQuery,
    budget: Budget,
  ): Promise<SatResult | undefined> {
    if (stepsLeft[who] <= 0) return undefined;
    const solver = who === "native" ? this.native : this.synchronized();
    const before = budget.stepsUsed;
    try {
      const outcome = await budget.attemptAsync({ steps: stepsLeft[who] }, part => solver.check(assumptions, part));
      if (who === "external") return outcome;
      if (!outcome || outcome.status === "unknown") return undefined;
      [this.failures, this.allowance] = [0, MOST_STEPS];
      return outcome;
    } finally {
      stepsLeft[who] -= budget.stepsUsed - before;
    }
  }

  private async tryNative(assumptions: readonly Term[], budget: Budget): Promise<SatResult | undefined> {
    const steps = this.allowance + (this.external ? 0 : this.startupSteps) - this.interrupted;
    const before = budget.stepsUsed;
    try {
      const outcome = await budget.attemptAsync({ steps }, part => this.native.check(assumptions, part));
      this.interrupted = 0;
      return outcome;
    } catch (error) {
      this.interrupted += budget.stepsUsed - before;
      throw error;
    }
  }

  private synchronized(): Solver {
    const external = (this.external ??= this.start());
    const { scopes, told } = this;
    for (let depth = told.length - 1; depth < scopes.length; depth++) {
      if (depth === told.length) {
        external.push();
        told.push(0);
      }
      while (told[depth] < scopes[depth].length) external.assert(scopes[depth][told[depth]++]);
    }
    return external;
  }
}
