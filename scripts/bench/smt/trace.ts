// A trace is all that some work asked of its solvers. Replaying it gives the same queries whatever the answers are.
import { readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { Solver } from "../../../src/smt/solver.ts";
import { BASIC_SORTS, TableWriter, readSorts, readTerms } from "../../../src/terms/table.ts";
import type { Term } from "../../../src/terms/term.ts";

export interface Command<T = Term> {
  readonly solver: number;
  readonly kind: "assert" | "push" | "pop" | "check" | "close";
  readonly terms: readonly T[];
}

const SHARED = { sorts: BASIC_SORTS, predicates: [], terms: [] };

/** Solvers that append their commands to `trace`. */
export function recording(trace: Command[], make: () => Solver): () => Solver {
  let count = 0;
  return () => {
    const inner = make();
    const solver = count++;
    const note = (kind: Command["kind"], terms: readonly Term[] = []): Solver => {
      trace.push({ solver, kind, terms: [...terms] });
      return inner;
    };
    return {
      assert: formula => note("assert", [formula]).assert(formula),
      push: () => note("push").push(),
      pop: () => note("pop").pop(),
      check: (assumptions, budget) => note("check", assumptions).check(assumptions, budget),
      close: () => note("close").close(),
    };
  };
}

export function writeTrace(path: string, trace: readonly Command[]): void {
  const writer = new TableWriter(SHARED);
  const commands = trace.map(command => ({ ...command, terms: command.terms.map(term => writer.term(term)) }));
  writeFileSync(path, serialize({ table: writer.finish(), commands }));
}

export function readTrace(path: string): Command[] {
  const { table, commands } = deserialize(readFileSync(path));
  const terms = readTerms(table, { ...SHARED, sorts: readSorts(table, BASIC_SORTS) });
  return (commands as Command<number>[]).map(command => ({
    ...command,
    terms: command.terms.map(index => terms[index]),
  }));
}

/** The verdict of each query of a trace, in order, and the processor time of them all. */
export interface Replay {
  readonly verdicts: readonly string[];
  readonly milliseconds: number;
  readonly steps?: number;
}
