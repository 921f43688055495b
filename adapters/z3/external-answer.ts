// From what another Horn solver claims to an answer about our clauses.
import { OutOfBudget } from "../../src/base/budget.ts";
import { GaveUp } from "../../src/base/errors.ts";
import { mapSteps, type Derivation, type Step } from "../../src/horn/derivation.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import { unknown, type Answer, type EngineContext, type FoundModel } from "../../src/reasoning/engine.ts";
import { partialTerms, relax, restrict } from "../../src/reasoning/partial.ts";
import { Unfounded } from "../../src/reasoning/replay/unfolding.ts";
import { within } from "../../src/smt/solver.ts";

/** A counterexample of a weaker system may be spurious, and the search for a real one near it need not end. */
const REPLAY_SECONDS = 5;

export type Verdict = "sat" | "unsat";

/** A solver's word on the system that it was given. The witness costs time, so it is made on demand; it may throw. */
export type Finding =
  | { readonly verdict: "sat"; model(): Promise<FoundModel> }
  /** `target` has the given system's predicates, and is the one whose clauses the derivation uses. */
  | { readonly verdict: "unsat"; derivation(target: ClauseSystem, context: EngineContext): Promise<Derivation> }
  | { readonly verdict: "unknown"; readonly reason: string };

export type HornSolver = (system: ClauseSystem) => Promise<Finding>;

/** The verdict comes bare when its witness cannot be completed, unless that is because the witness is wrong. */
async function answerOf(
  finding: Finding,
  system: ClauseSystem,
  context: EngineContext,
  onVerdict?: (verdict: Verdict) => void,
): Promise<Answer> {
  if (finding.verdict === "unknown") return finding;
  onVerdict?.(finding.verdict);
  try {
    if (finding.verdict === "sat") return { verdict: "sat", ...(await finding.model()) };
    return { verdict: "unsat", derivation: await finding.derivation(system, context) };
  } catch (error) {
    if (error instanceof Unfounded) return unknown(`the solver said ${finding.verdict}, but ${error.message}`);
    if (!(error instanceof GaveUp || error instanceof OutOfBudget)) throw error;
    return {
      verdict: finding.verdict,
      reason: `no ${finding.verdict === "sat" ? "model" : "derivation"}: ${error.message}`,
    };
  }
}

/**
 * Asks `solver` about systems without partial operators that over- and under-approximate `system`; see partial.ts.
 * Law: if the solver is right about those, the verdict holds whatever the partial operators stand for.
 */
export async function solveWith(
  solver: HornSolver,
  system: ClauseSystem,
  context: EngineContext,
  onVerdict?: (verdict: Verdict) => void,
): Promise<Answer> {
  const partial = partialTerms(system.clauses);
  if (partial.length === 0) return answerOf(await solver(system), system, context, onVerdict);

  const { budget } = context;
  const restricted = restrict(system, budget);
  const sources = new Map(restricted.clauses.map((clause, i) => [clause, system.clauses[i]]));
  const ask = async (given: ClauseSystem, weaker: boolean): Promise<Answer> => {
    const finding = await solver(given);
    if (finding.verdict === "unknown") return finding;
    if (finding.verdict === "sat") {
      if (!weaker)
        return unknown("the answer may depend on a division by zero or on a selector of another constructor");
      // A term that could not be replaced has whichever value suited the solver.
      if (partialTerms(given.clauses).length > 0) return unknown("a division or a selector stands under a quantifier");
      return answerOf(finding, system, context, onVerdict);
    }
    const answer = await within(context, weaker ? { seconds: REPLAY_SECONDS } : {}, part =>
      answerOf(finding, restricted, part),
    );
    budget.check();
    if (answer?.verdict !== "unsat" || !answer.derivation)
      return unknown("no counterexample was found that is free of unspecified values");
    onVerdict?.("unsat");
    const derivation = mapSteps<Step>(answer.derivation, (step, premises) => ({
      ...step,
      clause: sources.get(step.clause)!,
      premises,
    }));
    return { verdict: "unsat", derivation };
  };

  let answer = await ask(relax(system, false, budget), true);
  if (answer.verdict === "unknown" && partial.some(term => term.op !== "field"))
    answer = await ask(relax(system, true, budget), true);
  return answer.verdict === "unknown" ? ask(relax(restricted, true, budget), false) : answer;
}
