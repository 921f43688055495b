import type { Command } from "commander";
import type { Check } from "../api/check.ts";
import { Budget, OutOfBudget } from "../base/budget.ts";
import { InputError, UsageError } from "../base/errors.ts";
import { isStandardInput, readInput } from "../formats/input.ts";
import { Mismatch } from "../formats/witness/mismatch.ts";
import { addInputOptions, limitsOf, loadProblem, positive, type InputFlags } from "./options.ts";
import { writeOut } from "./stdio.ts";
import { Watch } from "./watch.ts";

interface Flags extends InputFlags {
  readonly emit?: boolean;
  readonly json?: boolean;
  readonly timeout?: number;
  readonly memory?: number;
  readonly z3?: string;
}

const EXIT = { valid: 0, invalid: 3, unknown: 4 };

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("check a saved model or derivation: valid (exit 0), invalid (3) or unknown (4)")
    .argument("<file>", "the problem, or - for standard input")
    .argument("<witness>", "the output of --witness or --json, or a model from z3, Eldarica or Golem")
    .option("--emit", "print the proof obligations for any SMT solver, and check nothing")
    .option("--json", "print one object: status, reason, clause, line, label and step")
    .option("--timeout <seconds>", "for the whole run", positive)
    .option("--memory <MB>", "for the whole run, children included", positive)
    .option("--z3 <path|wasm|none>", "default: STRAHLER_Z3, else z3 on PATH, else the embedded one");
  addInputOptions(command).action(run);
}

async function run(file: string, witness: string, flags: Flags): Promise<void> {
  if (isStandardInput(file) && isStandardInput(witness))
    throw new UsageError("the problem and the witness cannot both come from standard input");
  if (flags.emit && flags.json) throw new UsageError("--emit and --json do not go together");
  const { check, proofObligations } = await import("../api/check.ts");
  const watch = new Watch(undefined, flags.memory);
  watch.releaseSignals();
  const budget = new Budget({ seconds: flags.timeout }, watch);
  try {
    const problem = await loadProblem(file, flags, budget);
    const text = await budget.wait(readInput(witness, { limits: limitsOf(flags) }));
    await blamingWitness(async () => {
      if (flags.emit) writeOut(proofObligations(problem, text, budget));
      else
        report(
          await check(problem, text, {
            z3: flags.z3,
            memory: flags.memory,
            timeout: flags.timeout && Math.max(budget.secondsLeft, 0),
          }),
          flags,
        );
    });
  } catch (error) {
    if (error instanceof Mismatch)
      report({ status: "invalid", reason: `the witness does not fit the problem: ${error.message}` }, flags);
    else if (error instanceof OutOfBudget) report({ status: "unknown", reason: error.message }, flags);
    else throw error;
  }
}

/** There are two files, so an error must say which one its position is in. */
async function blamingWitness(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof Mismatch) && error.position
      ? new InputError(`in the witness: ${error.detail}`, error.position)
      : error;
  }
}

function report(result: Check, { json }: Flags): void {
  process.exitCode = EXIT[result.status];
  const fault = result.status === "valid" ? undefined : result;
  const reason = fault?.reason ?? "the witness holds for the assertions of the input";
  const { assertion: clause = null, line = null, label = null } = fault?.origin ?? {};
  const object = { status: result.status, reason, clause, line, label, step: fault?.step ?? null };
  writeOut(json ? `${JSON.stringify(object)}\n` : `${result.status}\n${reason.replace(/\p{Cc}/gu, " ")}\n`);
}
