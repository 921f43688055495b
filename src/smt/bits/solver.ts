// Satisfiability over Bools and bit-vectors by bit-blasting. A scope's assertions are assumed, so what is learnt outlives them.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { Blaster, isBlastable } from "../../circuits/blaster.ts";
import type { Bit } from "../../circuits/graph.ts";
import { signalValue } from "../../circuits/values.ts";
import { and } from "../../terms/build.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { isSupported } from "../arrays/purify.ts";
import type { SatResult, Solver } from "../solver.ts";
import { BitSat } from "./sat.ts";

interface Scope {
  readonly assertions: Term[];
  /** The bits of those that have been blasted. */
  readonly bits: Bit[];
}

/** It answers `unknown` to a formula with arrays over wide indices, which the layer for arrays then hides from it. */
export function bitSolver(): Solver {
  return new BitSolver();
}

class BitSolver implements Solver {
  private scopes: Scope[] = [{ assertions: [], bits: [] }];
  private session: { blaster: Blaster; sat: BitSat; variables: Variable[]; seen: Set<Term> } | undefined;

  assert(formula: Term): void {
    this.scopes[this.scopes.length - 1].assertions.push(formula);
  }

  push(): void {
    this.scopes.push({ assertions: [], bits: [] });
  }

  pop(): void {
    if (this.scopes.length === 1) throw new Error("pop without push");
    this.scopes.pop();
  }

  close(): void {
    this.scopes = [{ assertions: [], bits: [] }];
    this.session = undefined;
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    try {
      return this.decide(assumptions, budget);
    } catch (error) {
      if (error instanceof GaveUp) return { status: "unknown", reason: error.message };
      throw error;
    }
  }

  private decide(assumptions: readonly Term[], budget: Budget): SatResult {
    if (!this.session) {
      const blaster = new Blaster();
      this.session = { blaster, sat: new BitSat(blaster.graph), variables: [], seen: new Set() };
    }
    const { blaster, sat, variables } = this.session;
    for (const [depth, { assertions, bits }] of this.scopes.entries()) {
      while (bits.length < assertions.length) {
        const bit = this.blast(assertions[bits.length], budget);
        bits.push(bit);
        if (depth === 0) for (const part of blaster.graph.conjuncts(bit)) sat.add([part]);
      }
    }
    const assumed = assumptions.map(each => this.blast(each, budget));
    sat.narrow();
    if (
      !sat.solve(
        {
          assumptions: this.scopes
            .slice(1)
            .flatMap(scope => scope.bits)
            .concat(assumed),
        },
        budget,
      )
    ) {
      const core = new Set(sat.core);
      return { status: "unsat", core: assumptions.filter((_, i) => core.delete(assumed[i])) };
    }
    budget.tick(2 * variables.length);
    const valueOf = (each: Variable): Value =>
      signalValue(blaster.signal(each, budget), each.sort, bit => sat.isTrue(bit));
    const model = new Map(variables.map(each => [each, valueOf(each)]));
    const formulas = this.scopes.flatMap(scope => scope.assertions).concat(assumptions);
    return blaster.isExact || evaluator(model)(and(formulas)) === true
      ? { status: "sat", model }
      : { status: "unknown", reason: "the formula equates arrays that are too large for a circuit" };
  }

  private blast(formula: Term, budget: Budget): Bit {
    const { blaster, variables, seen } = this.session!;
    const fresh = postorder([formula], term => (seen.has(term) ? [] : term.args)).filter(term => !seen.has(term));
    if (!fresh.every(term => isBlastable(term) && !isSupported(term.sort)))
      throw new GaveUp("the formula has more than bit-vectors");
    const bit = blaster.bit(formula, budget);
    for (const term of fresh) {
      seen.add(term);
      if (term.op === "var") variables.push(term);
    }
    return bit;
  }
}
