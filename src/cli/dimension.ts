import type { Command } from "commander";
import { checkClaim, findDimension, type ClaimReport, type DimensionReport } from "../api/dimension.ts";
import { OutOfBudget } from "../base/budget.ts";
import { VERSION } from "../base/package.ts";
import { Names } from "../formats/smtlib/names.ts";
import { printDerivation, printFact, printModel } from "../formats/witness/print.ts";
import { dimensionOf } from "../horn/derivation.ts";
import type { Progress } from "../portfolio/options.ts";
import { addInputOptions, addSolveOptions, loadProblem, settingsOf, type SolveFlags } from "./options.ts";
import { note, oneLine, writeError, writeOut } from "./stdio.ts";
import { TIMEOUT, Watch } from "./watch.ts";

interface Flags extends SolveFlags {
  readonly predicate?: string;
  readonly claim?: string;
  readonly witness?: boolean;
  readonly json?: boolean;
}

type Report = DimensionReport | ClaimReport;

export function register(program: Command): void {
  const command = program
    .command("dimension")
    .description("find the least bound on the dimension of the derivations, or check a claim about it")
    .argument("[file]", "the clauses (default: standard input)")
    .option("--predicate <name>", "ask about this one (default: all of them, and false)")
    .option(
      "--claim <term>",
      "prove or refute a statement about the dimension K, 2^K and the arguments (by name, or A, B, …), in SMT-LIB or CLP",
    )
    .option("--witness", "print the model and the derivation, over the instrumented predicates")
    .option("--json", "print one object");
  addSolveOptions(addInputOptions(command)).action(run);
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  const watch = new Watch(flags.timeout, flags.memory);
  const problem = await loadProblem(file, flags, watch.budget);
  const timeout = flags.timeout && watch.secondsLeft;
  if (timeout === 0) throw new OutOfBudget(watch.budget, TIMEOUT);
  const onProgress = ({ kind, lane, message }: Progress): void => {
    const text = lane === undefined ? message : `${lane}: ${message}`;
    if (kind === "warning") note(`warning: ${text}`);
    else if (flags.verbose) writeError(`[${(watch.now() / 1000).toFixed(3).padStart(7)}] ${oneLine(text)}\n`);
  };
  const options = { ...settingsOf(flags), timeout, predicate: flags.predicate, signal: watch.signal, onProgress };
  const report =
    flags.claim === undefined ? await findDimension(problem, options) : await checkClaim(problem, flags.claim, options);
  const witnesses = flags.witness ? witnessesOf(report) : {};
  if (flags.json) writeOut(`${JSON.stringify({ ...summaryOf(report, flags), ...witnesses })}\n`);
  else writeOut([...linesOf(report).map(oneLine), ...Object.values(witnesses), ""].join("\n"));
  if (report.reason !== null && !flags.json) note(report.reason);
}

/** The instrumented fact that the report's derivation ends in. */
function factOf({ instrumented, derivation }: Report): string | null {
  return derivation
    ? printFact({ predicate: derivation.clause.head.predicate, args: derivation.fact }, new Names("user", instrumented))
    : null;
}

function linesOf(report: Report): string[] {
  const reached = report.derivation
    ? [`dimension ${dimensionOf(report.derivation)} is reached by ${factOf(report)}`]
    : [];
  const relations = ("relations" in report ? report.relations : []).map(
    relation => `proved for ${relation.predicate}(${relation.arguments.join()}): ${relation.clp}`,
  );
  switch (report.status) {
    case "exact":
      return [`dimension ${report.bound}`, `proved: K =< ${report.bound}`, ...reached];
    case "bounded":
      return [`dimension at most ${report.bound}`, `proved: K =< ${report.bound}`, ...reached];
    case "empty":
      return ["no derivation"];
    case "unbounded":
      return ["dimension unbounded", ...relations, ...reached];
    case "open":
      return [
        report.reached === null ? "dimension unknown" : `dimension at least ${report.reached}`,
        ...relations,
        ...reached,
      ];
    case "refuted":
      return ["refuted", `it fails for ${factOf(report)}`];
    default:
      return [report.status];
  }
}

function summaryOf(report: Report, { predicate, claim }: Flags): object {
  const found =
    "bound" in report ? { bound: report.bound, reached: report.reached, relations: report.relations } : { claim };
  const seconds = Number(report.seconds.toFixed(3));
  return {
    version: VERSION,
    status: report.status,
    predicate: predicate ?? null,
    ...found,
    fact: factOf(report),
    reason: report.reason,
    seconds,
  };
}

function witnessesOf(report: Report): { model?: string; derivation?: string; recurrence?: string } {
  const { instrumented, model, derivation } = report;
  return {
    ...(model && { model: printModel(instrumented, model) }),
    ...(derivation && { derivation: printDerivation(instrumented, derivation) }),
    ...("recurrence" in report && report.recurrence && { recurrence: report.recurrence }),
  };
}
