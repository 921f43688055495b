// A counterexample for a person: each fact above its premises, with the rounds of a loop folded into a line.
import { unique } from "../../base/collections.ts";
import {
  dimensionsOf,
  inputsOf,
  isTooLong,
  repetitionOf,
  stepsOf,
  withoutLoops,
  type Derivation,
  type Step,
} from "../../horn/derivation.ts";
import type { Shape } from "../../horn/repetition.ts";
import type { Clause, Problem } from "../../horn/system.ts";
import { FactPrinter } from "./facts.ts";

const DEEPEST_INDENT = 24;
/** A longer tree loses its middle. */
const MOST_LINES = 400;
const LAST_LINES = 40;
const LONGEST_PERIOD = 40;
/** A loop is folded when that saves at least this many lines. */
const FEWEST_FOLDED = 8;
const DEEPEST_NEST = 3;

/** `key` is equal for rows that play the same part in two rounds of a loop. */
type Row = { readonly depth: number; readonly key: string; readonly clauses: readonly Clause[] } & (
  { readonly step: Step; readonly isRepeat: boolean } | { readonly rounds: bigint }
);

function clausesIn({ parts }: Shape): Clause[] {
  return parts.flatMap(part => ("clause" in part ? [part.clause] : clausesIn(part.inner)));
}

function rowsOf(derivation: Derivation): Row[] {
  const rows: Row[] = [];
  const shown = new Set<Step>();
  const pending = [{ step: derivation, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { step, depth } = next;
    const isRepeat = shown.has(step);
    rows.push({ step, depth, isRepeat, key: `${step.clause.id}${isRepeat ? "r" : ""}`, clauses: [step.clause] });
    if (isRepeat) continue;
    shown.add(step);
    const loop = repetitionOf(step);
    if (loop)
      rows.push({ rounds: loop.count, depth: depth + 1, key: `${step.clause.id}*`, clauses: clausesIn(loop.shape) });
    for (const premise of inputsOf(step).toReversed()) pending.push({ step: premise, depth: depth + (loop ? 2 : 1) });
  }
  return rows;
}

/** Keeps the first and the last round of each run of equal rounds. */
function fold(rows: readonly Row[]): Row[] {
  const roundsAt = (start: number, period: number): number => {
    let end = start + period;
    while (end < rows.length && rows[end].key === rows[end - period].key) end++;
    return Math.floor((end - start) / period);
  };
  const folded: Row[] = [];
  for (let start = 0; start < rows.length;) {
    let period = 1;
    while (period <= LONGEST_PERIOD && (roundsAt(start, period) - 2) * period < FEWEST_FOLDED) period++;
    if (period > LONGEST_PERIOD) {
      folded.push(rows[start++]);
      continue;
    }
    const rounds = roundsAt(start, period);
    const round = rows.slice(start, start + period);
    const key = `(${round.map(row => row.key).join(" ")})*`;
    folded.push(...round, {
      rounds: BigInt(rounds - 2),
      depth: rows[start + period].depth,
      key,
      clauses: round.flatMap(row => row.clauses),
    });
    start += rounds * period;
    folded.push(...rows.slice(start - period, start));
  }
  return folded;
}

/** Each row's depth, counting only the rows that are shown. */
function indentsOf(rows: readonly Row[]): number[] {
  const ancestors: number[] = [];
  return rows.map(({ depth }) => {
    while (ancestors.length > 0 && ancestors.at(-1)! >= depth) ancestors.pop();
    return ancestors.push(depth) - 1;
  });
}

export function treeLines(problem: Problem, given: Derivation): string[] {
  const plain = !isTooLong(given);
  const derivation = plain ? withoutLoops(given) : given;
  const numbers = new Map(plain ? stepsOf(derivation).map((step, i) => [step, i + 1]) : []);
  const dimensions = dimensionsOf(derivation);
  let rows = rowsOf(derivation);
  for (let nest = 0; nest < DEEPEST_NEST; nest++) rows = fold(rows);
  const indents = indentsOf(rows);
  const facts = new FactPrinter(problem);

  const describe = (row: Row): string => {
    if ("rounds" in row) {
      const clauses = unique(row.clauses.map(clause => clause.origin.assertion)).sort((a, b) => a - b);
      return `… ${row.rounds.toLocaleString("en")} rounds of ${clauses.length === 1 ? "clause" : "clauses"} ${clauses.join(", ")}`;
    }
    const { step, isRepeat } = row;
    const { assertion, label, line } = step.clause.origin;
    const source = isRepeat
      ? "as above"
      : `clause ${assertion} (${label === undefined ? "" : `${label}, `}line ${line}), dimension ${dimensions.get(step)}`;
    return `${facts.print(step)}  ; ${plain ? `step ${numbers.get(step)}, ` : ""}${source}`;
  };
  const line = (i: number): string =>
    "  ".repeat(1 + Math.min(indents[i], DEEPEST_INDENT)) +
    (indents[i] > DEEPEST_INDENT ? `[depth ${rows[i].depth}] ` : "") +
    describe(rows[i]);

  const all = [...rows.keys()];
  const gap = `  … ${rows.length - MOST_LINES} more lines; --witness prints every step`;
  const lines =
    rows.length <= MOST_LINES
      ? all.map(line)
      : [...all.slice(0, MOST_LINES - LAST_LINES).map(line), gap, ...all.slice(-LAST_LINES).map(line)];
  const length = plain ? `, in ${numbers.size} ${numbers.size === 1 ? "step" : "steps"}` : "";
  return [
    `Counterexample of dimension ${dimensions.get(derivation)}${length}, each fact above its premises:`,
    ...lines,
    ...(facts.abridged ? ["A fact that ends in … shows only what its step changed; --witness prints it whole."] : []),
  ];
}
