// On a large formula over Real either Z3 or the replay may be several times quicker, so both work on it at once.
import type { Budget } from "../base/budget.ts";
import type { Prover, Ruling, Status } from "../kernel/prover.ts";
import { replayOf } from "../kernel/replay.ts";
import { searchProof } from "../smt/native/proof.ts";
import { INT } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { isLinearOperator } from "../terms/theory.ts";
import { subterms } from "../terms/walk.ts";
import { batchUnless } from "./batches.ts";

const LARGE = 1000;
const REPLAY_STEPS = 5_000_000;
/** The replay cannot hear Z3 while it works, so Z3 has this long alone. */
const HEAD_START_MS = 400;
const UNDECIDED: Ruling = { status: "unknown", reason: "no solver decided it within its limit" };

function isLargeAndReal(formula: Term): boolean {
  const parts = subterms([formula]);
  return parts.length > LARGE && parts.every(term => isLinearOperator(term) && term.sort !== INT);
}

/** `z3` must have `batch`. In its place: it, on the other formulas; then the replay; then its answer meanwhile. */
export function besideReplay(z3: Prover): Prover[] {
  const replay = replayOf(searchProof, REPLAY_STEPS)!;
  const answers = new WeakMap<Term, Promise<Status>>();
  const both = async (formula: Term, budget: Budget): Promise<Ruling> => {
    if (!isLargeAndReal(formula)) return UNDECIDED;
    const part = budget.child();
    const answer = z3.batch!([formula], part).then(
      ([status]) => status,
      (): Status => "unknown",
    );
    answers.set(formula, answer);
    const early = await Promise.race([answer, new Promise(resolve => setTimeout(resolve, HEAD_START_MS))]);
    const ruling = early === "unsat" ? UNDECIDED : await replay(formula, budget);
    if (ruling.status !== "unknown") part.cancel();
    return ruling;
  };
  return [
    batchUnless(z3, isLargeAndReal),
    { name: "replay", satisfy: both },
    {
      name: z3.name,
      satisfy: async formula => ((await answers.get(formula)) === "unsat" ? { status: "unsat" } : UNDECIDED),
    },
  ];
}
