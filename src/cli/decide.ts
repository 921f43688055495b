// Decides one question of a session, under the flags and the parameters as they stand.
import { fstatSync } from "node:fs";
import { withinMemory } from "../api/memory.ts";
import { OutOfBudget } from "../base/budget.ts";
import { GaveUp, UsageError, messageOf } from "../base/errors.ts";
import type { CheckContext } from "../checker/check.ts";
import { matchByName } from "../formats/hints.ts";
import type { Question } from "../formats/smtlib/script.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import type { Progress } from "../portfolio/options.ts";
import { unknownResult, type Result } from "../portfolio/result.ts";
import { logicOf } from "../reasoning/logic.ts";
import type { Limits } from "./hand-over.ts";
import type { HintFile } from "./hint-files.ts";
import { settingsOf, type SolveFlags } from "./options.ts";
import type { Parameters } from "./parameters.ts";
import type { Reply } from "./report.ts";
import type { OutputFlags } from "./responses.ts";
import type { Wishes } from "./surroundings.ts";
import { showStatus } from "./status-line.ts";
import { eraseLiveLine, note, oneLine, writeError } from "./stdio.ts";
import type { Watch } from "./watch.ts";

export interface DecideFlags extends SolveFlags, OutputFlags {
  readonly queryTimeout?: number;
  readonly invariants?: string;
  readonly eachQuery?: boolean;
}

interface Run {
  readonly flags: DecideFlags;
  readonly parameters: Parameters;
  readonly watch: Watch;
  readonly hints: HintFile | undefined;
}

export function limitsNow(flags: DecideFlags, parameters: Parameters): Limits {
  return {
    seconds: Math.min(flags.queryTimeout ?? Infinity, parameters.seconds),
    megabytes: Math.min(flags.memory ?? Infinity, parameters.megabytes),
  };
}

/** Throws InputError for bad hints, and for negation that is not stratified. */
export async function decide(question: Question, wishes: Wishes, run: Run): Promise<Reply> {
  const { flags, parameters, watch } = run;
  const deadline = watch.now() + limitsNow(flags, parameters).seconds * 1000;
  const secondsLeft = (): number => Math.max(0, Math.min(watch.secondsLeft, (deadline - watch.now()) / 1000));
  const isDatalog = question.complements !== undefined || (question.fixedpoint && parameters.wantsDatalog);
  const prepared = isDatalog ? await byStrata(question, secondsLeft(), run) : { question };
  let reply: Reply = {
    ...prepared,
    result: prepared.result ?? (await race(prepared.question, wishes, secondsLeft, run)),
  };
  if (wishes.aside) return reply;
  if (reply.result.invariants && (flags.explain || flags.invariants !== undefined))
    reply = await (await import("./shortfall.ts")).withShortfall(reply, flags.z3);
  const found = reply.result.model ?? reply.result.invariants;
  if (found && flags.invariants !== undefined)
    await (await import("./hint-files.ts")).saveInvariants(flags.invariants, reply.question, found, run.hints);
  return reply;
}

/** The answer, if the relations can all be completed. Otherwise a question without negation, for the lanes. */
async function byStrata(
  question: Question,
  seconds: number,
  { flags, parameters, watch }: Run,
): Promise<Omit<Reply, "result"> & { result?: Result }> {
  const [{ Strata }, { withContext }] = await Promise.all([
    import("../api/strata.ts"),
    import("../runtime/context.ts"),
  ]);
  const began = watch.now();
  const elapsed = (): number => (watch.now() - began) / 1000;
  const work = async (context: CheckContext): ReturnType<typeof byStrata> => {
    const checkedBy = new Set<string>();
    const budget = withinMemory(watch.budget, limitsNow(flags, parameters).megabytes).child({ seconds });
    const strata = new Strata(question, { ...context, budget, checkedBy });
    const positive = await strata.withoutNegation();
    if (!strata.isFinite) return { question: positive };
    try {
      const { model, derivation, tuples } = await strata.answer();
      const result: Result = {
        ...unknownResult("", elapsed()),
        verdict: derivation ? "unsat" : "sat",
        engine: "polyhedra",
        method: "datalog",
        decomposition: "off",
        certified: true,
        checkedBy: [...checkedBy].join("+") || "evaluation",
        reason: null,
        model,
        derivation,
      };
      return { question: positive, result, tuples };
    } catch (error) {
      if (!(error instanceof GaveUp)) throw error;
      return { question: positive, tuplesMissing: error.message };
    }
  };
  try {
    return await withContext({ z3: flags.z3 }, work, logicOf(question));
  } catch (error) {
    if (!(error instanceof GaveUp || error instanceof OutOfBudget)) throw error;
    const prefix = error instanceof GaveUp ? "a negated relation could not be completed: " : "";
    return { question, result: unknownResult(prefix + error.message, elapsed()) };
  }
}

async function race(question: Question, wishes: Wishes, secondsLeft: () => number, run: Run): Promise<Result> {
  const { flags, parameters, watch } = run;
  const { solve } = await import("../api/solve.ts");
  const finite = (limit: number): number | undefined => (limit === Infinity ? undefined : limit);
  const verbose = flags.verbose || parameters.verbose;
  const options = {
    ...settingsOf(flags),
    hints: wishes.aside ? undefined : await hintsFor(question, wishes.earlier, run),
    witness: wishes.witness || flags.invariants !== undefined,
    eachQuery: flags.eachQuery,
    keepInvariants: true,
    resourceLimit: parameters.resourceLimit,
    onStatus: !verbose && errorIsTerminal() ? showStatus : undefined,
    parameters: parameters.forSpacer,
    seed: flags.seed ?? parameters.seed,
    memory: finite(limitsNow(flags, parameters).megabytes),
    timeout: finite(secondsLeft()),
    signal: watch.signal,
    onProgress: (event: Progress) => tell(event, verbose),
  };
  try {
    return await solve(question, options);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return unknownResult(`internal error: ${messageOf(error)}`);
  } finally {
    eraseLiveLine();
  }
}

async function hintsFor(
  question: Question,
  earlier: Model | undefined,
  { flags, hints, watch }: Run,
): Promise<Model | undefined> {
  const given = hints && (await import("./hint-files.ts")).readHints(hints, question, watch.budget);
  // What no longer fits is no fault of the user's. Spacer alone, and a forced split, take nothing from other methods.
  const carries = earlier && flags.engine !== "spacer" && !flags.disable?.includes("cooperation");
  const carried = carries ? matchByName(earlier, question, () => undefined) : undefined;
  return carried?.size ? conjoinModels(carried, given ?? new Map()) : given;
}

/** Node's stream takes long to start, so it is asked only about a device. */
function errorIsTerminal(): boolean {
  try {
    return fstatSync(2).isCharacterDevice() && process.stderr.isTTY && process.env.TERM !== "dumb";
  } catch {
    return false;
  }
}

function tell({ kind, seconds, lane, message }: Progress, verbose = false): void {
  const text = lane === undefined ? message : `${lane}: ${message}`;
  if (kind === "warning") note(`warning: ${text}`);
  else if (verbose) writeError(`[${seconds.toFixed(3).padStart(7)}] ${oneLine(text)}\n`);
}
