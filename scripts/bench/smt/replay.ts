// Usage: npx tsx scripts/bench/smt/replay.ts [--z3 PATH] [--steps N] [--verify] TRACE...
// Replays traces on the native solver, and prints for each the queries, those left unknown, the steps and the time.
// --verify evaluates each model. With --z3 it also asks z3 each query, and fails if the two disagree.
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { Budget } from "../../../src/base/budget.ts";
import { cached } from "../../../src/base/collections.ts";
import { Names } from "../../../src/formats/smtlib/names.ts";
import { printSort, printTerm } from "../../../src/formats/smtlib/print.ts";
import { nativeSolver } from "../../../src/smt/native/solver.ts";
import type { Solver } from "../../../src/smt/solver.ts";
import { and } from "../../../src/terms/build.ts";
import { evaluator } from "../../../src/terms/evaluate.ts";
import { forgetTerms, type Term } from "../../../src/terms/term.ts";
import { freeVariables } from "../../../src/terms/walk.ts";
import { readTrace, type Command } from "./trace.ts";

const { values: options, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: { z3: { type: "string" }, steps: { type: "string", default: "1000000" }, verify: { type: "boolean" } },
});
/** For one query. A step is about a microsecond, and z3 gets that much time. */
const steps = Number(options.steps);

/** Processor time, which suffers less from other work on the machine. */
function milliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function replay(trace: readonly Command[], budget: Budget): Promise<Map<Command, string>> {
  const solvers = new Map<number, { solver: Solver; scopes: Term[][] }>();
  const verdicts = new Map<Command, string>();
  for (const command of trace) {
    const { kind, terms } = command;
    const { solver, scopes } = cached(solvers, command.solver, () => ({
      solver: nativeSolver(),
      scopes: [[] as Term[]],
    }));
    if (kind === "check") {
      const outcome = await budget.attemptAsync({ steps }, part => solver.check(terms, part));
      const broken =
        options.verify &&
        outcome?.status === "sat" &&
        evaluator(outcome.model)(and([...scopes.flat(), ...terms])) !== true;
      verdicts.set(command, broken ? "a false model" : (outcome?.status ?? "unknown"));
    } else if (kind === "assert") {
      solver.assert(terms[0]);
      scopes.at(-1)!.push(terms[0]);
    } else {
      solver[kind]();
      if (kind === "push") scopes.push([]);
      else scopes.pop();
    }
  }
  return verdicts;
}

/** One process runs the solvers' scripts one after another. Its time includes reading them. */
function askZ3(z3: string, trace: readonly Command[]): { verdicts: Map<Command, string>; time: number } {
  const names = new Names("generated");
  const lines = freeVariables(trace.flatMap(command => command.terms)).map(
    each => `(declare-const ${names.variable(each)} ${printSort(each.sort, names)})`,
  );
  const ordered = trace.toSorted((a, b) => a.solver - b.solver);
  let depth = 0;
  for (const [i, { solver, kind, terms }] of ordered.entries()) {
    if (solver !== ordered[i - 1]?.solver) {
      lines.push(`(pop ${depth})(push)`);
      depth = 1;
    }
    const assertions = terms.map(term => `(assert ${printTerm(term, names)})`).join("");
    if (kind === "push" || kind === "pop") depth += kind === "push" ? 1 : -1;
    if (kind !== "close")
      lines.push(
        kind === "assert" ? assertions : kind === "check" ? `(push)${assertions}(check-sat)(pop)` : `(${kind})`,
      );
  }
  const start = performance.now();
  const { stdout } = spawnSync(
    z3,
    ["-in", `-t:${Math.ceil(steps / 1000)}`, `-T:${Math.ceil(steps / 1e5)}`, "-memory:1500"],
    { input: lines.join("\n"), encoding: "utf8" },
  );
  const answers = stdout.split("\n").filter(line => /^(sat|unsat|unknown)$/.test(line));
  const checks = ordered.filter(command => command.kind === "check");
  return {
    verdicts: new Map(checks.map((command, i) => [command, answers[i] ?? "unknown"])),
    time: performance.now() - start,
  };
}

const unknowns = (verdicts: Map<Command, string>): number =>
  [...verdicts.values()].filter(verdict => verdict === "unknown").length;
const totals: number[] = [];
console.log(
  ["queries", "unsat", "unknown", "ksteps", "ms", "wrong", ...(options.z3 ? ["z3 unk.", "z3 ms"] : [])].join("\t"),
);
for (const path of paths) {
  const trace = readTrace(path);
  const budget = new Budget();
  const start = milliseconds();
  const verdicts = await replay(trace, budget);
  const time = milliseconds() - start;
  const peer = options.z3 ? askZ3(options.z3, trace) : undefined;
  const wrong = [...verdicts].filter(
    ([command, own]) => own === "a false model" || ["satunsat", "unsatsat"].includes(own + peer?.verdicts.get(command)),
  );
  const refuted = [...verdicts.values()].filter(verdict => verdict === "unsat").length;
  const row = [
    verdicts.size,
    refuted,
    unknowns(verdicts),
    budget.stepsUsed / 1000,
    time,
    wrong.length,
    ...(peer ? [unknowns(peer.verdicts), peer.time] : []),
  ];
  row.forEach((value, i) => (totals[i] = (totals[i] ?? 0) + value));
  console.log([...row.map(Math.round), basename(path)].join("\t"));
  if (wrong.length > 0) process.exitCode = 1;
  forgetTerms();
}
console.log([...totals.map(Math.round), "total"].join("\t"));
