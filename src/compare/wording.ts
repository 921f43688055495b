// What the terminal and the page both say.
import { ARBITER, type Evidence } from "./records.ts";
import type { FolderScores, Report, Row, Score } from "./scores.ts";

export interface ScoreColumn {
  readonly title: string;
  readonly meaning: string;
  readonly text: (score: Score) => string;
}

type Count = "solved" | "sat" | "unsat" | "unique" | "wrong" | "disputed" | "unknown" | "timeout" | "memout" | "error";

/** Kinds of failure that did not occur get no column. */
export function scoreColumns(scores: readonly Score[]): ScoreColumn[] {
  const count = (key: Count, meaning: string): ScoreColumn => ({
    title: key,
    meaning,
    text: score => String(score[key]),
  });
  const ifAny = (key: Count, meaning: string): ScoreColumn[] =>
    scores.some(score => score[key] > 0) ? [count(key, meaning)] : [];
  return [
    count("solved", "answered sat or unsat, and not contradicted"),
    count("sat", "solved as sat"),
    count("unsat", "solved as unsat"),
    count("unique", "solved by no other solver"),
    count("wrong", "against a checked witness, or else against the expected answer"),
    ...ifAny("disputed", "against another solver, with nothing to tell which is right"),
    ...ifAny("unknown", "gave up"),
    ...ifAny("timeout", "reached the time limit"),
    ...ifAny("memout", "reached the memory limit"),
    ...ifAny("error", "refused the input or crashed"),
    {
      title: "PAR-2",
      meaning: "mean wall seconds, a task not solved costing twice the limit",
      text: score => score.par2.toFixed(2),
    },
    { title: "wall s", meaning: "wall time of all runs", text: score => score.wall.toFixed(1) },
    { title: "CPU s", meaning: "CPU time of all runs, children included", text: score => score.cpu.toFixed(1) },
    { title: "peak MB", meaning: "most resident memory of any run", text: score => score.megabytes?.toFixed(0) ?? "-" },
  ];
}

/** Titles first, then a row for each solver. */
export function scoreCells(scores: readonly Score[]): string[][] {
  const columns = scoreColumns(scores);
  return [
    ["solver", ...columns.map(column => column.title)],
    ...scores.map(score => [score.name, ...columns.map(column => column.text(score))]),
  ];
}

export const FOLDER_CAPTION = "solved, with PAR-2 in parentheses";

/** Titles first, then a row for each folder. None unless there are several. */
export function folderCells(folders: readonly FolderScores[]): string[][] {
  if (folders.length < 2) return [];
  return [
    ["folder", "tasks", ...folders[0].solvers.map(score => score.name)],
    ...folders.map(({ folder, finished, solvers }) => [
      folder,
      String(finished),
      ...solvers.map(score => `${score.solved} (${score.par2.toFixed(2)})`),
    ]),
  ];
}

/** The tasks left out, and the errors on input that was not meant to be refused, each with its reason. */
export function mishaps({ leftOut, tasks, solvers }: Report): { title: string; items: string[] }[] {
  const errors = tasks.flatMap(({ name, expected, runs }) =>
    runs.flatMap((run, column) =>
      run?.outcome === "error" && expected !== "error"
        ? [`${name}: ${solvers[column].name}: ${run.detail ?? "no reason given"}`]
        : [],
    ),
  );
  return [
    {
      title: `${plural(leftOut.length, "task")} left out for all solvers`,
      items: leftOut.map(({ name, reason }) => `${name}: ${reason}`),
    },
    { title: plural(errors.length, "error"), items: errors },
  ].filter(({ items }) => items.length > 0);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function describeEvidence({ status, reason, file }: Evidence): string {
  const heads = {
    valid: "witness valid",
    invalid: "witness invalid",
    unknown: "witness not decided",
    missing: "no witness",
  };
  return heads[status] + (reason === null ? "" : `: ${reason}`) + (file === null ? "" : ` [${file}]`);
}

/** A disagreement in words: the conclusion, then what each solver that answered has to show. */
export function describeDisagreement(row: Row, solvers: readonly Score[]): { conclusion: string; claims: string[] } {
  const proved = row.settlement?.proved ?? null;
  const claims = row.runs.flatMap((run, column) => {
    if (!run || run.judgement === "unsolved") return [];
    const { name } = solvers[column];
    const evidence = row.settlement?.evidence.find(each => each.solver === name);
    const mark = run.judgement === "wrong" ? ", wrong" : "";
    return [`${name}: ${run.outcome}${mark}${evidence ? `; ${describeEvidence(evidence)}` : ""}`];
  });
  const arbiter = row.settlement?.evidence.find(each => each.solver === ARBITER);
  if (arbiter) claims.push(`strahler as arbiter: ${arbiter.answer}; ${describeEvidence(arbiter)}`);
  const expected = row.expected === null ? "" : `; ${row.expected} was expected`;
  if (row.expected === "error" && proved === null) return { conclusion: "the input should have been refused", claims };
  if (proved === null) return { conclusion: `not settled${expected}`, claims };
  const correction = (row.expected ?? proved) === proved ? "" : `; the expected answer, ${row.expected}, is wrong`;
  return { conclusion: `${proved}, by a checked witness${correction}`, claims };
}
