// Our side of the replay. It is bundled as the product is, and gets a process for each trace, so that it starts cold.
// Usage: node BUNDLE TRACE STEPS [verify]. It prints a Replay as JSON.
import { Budget } from "../../../src/base/budget.ts";
import { cached } from "../../../src/base/collections.ts";
import { nativeSolver } from "../../../src/smt/native/solver.ts";
import type { SatResult, Solver } from "../../../src/smt/solver.ts";
import { evaluator } from "../../../src/terms/evaluate.ts";
import type { Term } from "../../../src/terms/term.ts";
import { readTrace, type Command, type Replay } from "./trace.ts";

const [path, steps, verify] = process.argv.slice(2);

/** Processor time, which suffers less from other work on the machine. It counts the compiler's threads too. */
function milliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A model must make every formula true, and a new solver must not satisfy a core. */
async function isWrong(outcome: SatResult, assertions: Term[], assumptions: readonly Term[]): Promise<boolean> {
  if (outcome.status === "unknown") return false;
  if (outcome.status === "sat") {
    const evaluate = evaluator(outcome.model);
    return [...assertions, ...assumptions].some(formula => evaluate(formula) !== true);
  }
  const solver = nativeSolver();
  for (const formula of [...assertions, ...outcome.core]) solver.assert(formula);
  const again = await new Budget().attemptAsync({ steps: Number(steps) }, part => solver.check([], part));
  return again?.status === "sat";
}

async function replay(trace: readonly Command[]): Promise<Replay> {
  const solvers = new Map<number, { solver: Solver; scopes: Term[][] }>();
  const verdicts: string[] = [];
  const budget = new Budget();
  const start = milliseconds();
  for (const command of trace) {
    const { kind, terms } = command;
    const { solver, scopes } = cached(solvers, command.solver, () => ({
      solver: nativeSolver(),
      scopes: [[] as Term[]],
    }));
    if (kind === "check") {
      const outcome = await budget.attemptAsync({ steps: Number(steps) }, part => solver.check(terms, part));
      const wrong = verify && outcome && (await isWrong(outcome, scopes.flat(), terms));
      verdicts.push(wrong ? "wrong" : (outcome?.status ?? "unknown"));
    } else if (kind === "assert") {
      solver.assert(terms[0]);
      scopes[scopes.length - 1].push(terms[0]);
    } else {
      solver[kind]();
      if (kind === "push") scopes.push([]);
      else scopes.pop();
    }
  }
  return { verdicts, milliseconds: milliseconds() - start, steps: budget.stepsUsed };
}

void replay(readTrace(path)).then(result => console.log(JSON.stringify(result)));
