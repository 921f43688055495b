// From saved runs to the report: who is right on each task, and the totals. Plain data, for JSON and the page alike.
import { groupBy } from "../base/collections.ts";
import {
  type Expected,
  type Header,
  isAnswer,
  type RunRecord,
  type Settlement,
  type SolverRecord,
  type TaskRecord,
} from "./records.ts";
import type { Results } from "./results.ts";

/** `disputed`: another solver says the opposite, and nothing tells which is right. */
export type Judgement = "solved" | "wrong" | "disputed" | "unsolved";

export interface JudgedRun extends Pick<RunRecord, "outcome" | "detail" | "wall" | "cpu" | "megabytes" | "decided"> {
  readonly judgement: Judgement;
}

export interface Row extends Omit<TaskRecord, "leftOut"> {
  /** What a checked witness proves, else what was expected. */
  readonly truth: Expected | null;
  /** Two answers differ, or one differs from the expected one. */
  readonly disagreement: boolean;
  readonly settlement: Settlement | null;
  /** In the order of the solvers; null for a run not yet made. */
  readonly runs: readonly (JudgedRun | null)[];
}

export interface Score extends SolverRecord {
  readonly solved: number;
  readonly sat: number;
  readonly unsat: number;
  /** Solved by no other solver. */
  readonly unique: number;
  readonly wrong: number;
  readonly disputed: number;
  readonly unknown: number;
  readonly timeout: number;
  readonly memout: number;
  readonly error: number;
  /** Mean wall seconds a task, where a task not solved costs twice the time limit. */
  readonly par2: number;
  /** Sums over all runs, solved or not. */
  readonly wall: number;
  readonly cpu: number;
  /** The highest peak of any run. */
  readonly megabytes: number | null;
}

export interface Report extends Omit<Header, "format"> {
  readonly format: "strahler-compare-report";
  /** The tasks that every solver has run. Only these count in the scores. */
  readonly finished: number;
  readonly solvers: readonly Score[];
  /** Disagreements first. */
  readonly tasks: readonly Row[];
  readonly folders: readonly FolderScores[];
  /** The tasks that no solver was given. They are not among `tasks`. */
  readonly leftOut: readonly { readonly name: string; readonly reason: string }[];
}

export interface FolderScores {
  /** As in the names of its tasks; `.` for the top one. Folders inside it count apart. */
  readonly folder: string;
  readonly finished: number;
  readonly solvers: readonly Score[];
}

const REPORT_VERSION = 1;

export function judge(results: Results, { name, expected, track }: TaskRecord, solvers: readonly string[]): Row {
  const records = solvers.map(solver => results.run(name, solver));
  const answers = new Set(records.map(run => run?.outcome).filter(isAnswer));
  const settlement = results.settlements.get(name) ?? null;
  const truth = settlement?.proved ?? expected;
  const judgementOf = ({ outcome }: RunRecord): Judgement => {
    if (!isAnswer(outcome)) return "unsolved";
    if (truth !== null) return outcome === truth ? "solved" : "wrong";
    return answers.size > 1 ? "disputed" : "solved";
  };
  const runs = records.map(run => {
    if (!run) return null;
    const { outcome, detail, wall, cpu, megabytes, decided } = run;
    return { outcome, judgement: judgementOf(run), detail, wall, cpu, megabytes, ...(decided && { decided }) };
  });
  const disagreement =
    answers.size > 1 || [...answers].some(answer => answer !== (expected ?? answer) || answer !== (truth ?? answer));
  return { name, expected, track, truth, disagreement, settlement, runs };
}

export function isFinished(row: Row): boolean {
  return row.runs.every(run => run !== null);
}

/** The totals of each solver over the rows that all of them have run. */
export function score(solvers: readonly SolverRecord[], rows: readonly Row[], limitSeconds: number): Score[] {
  const finished = rows.filter(isFinished);
  const solverCounts = finished.map(row => row.runs.filter(run => run!.judgement === "solved").length);
  return solvers.map(({ name, command, version }, column) => {
    const runs = finished.map(row => row.runs[column]!);
    const count = (test: (run: JudgedRun, index: number) => boolean): number => runs.filter(test).length;
    const sum = (value: (run: JudgedRun) => number): number => runs.reduce((total, run) => total + value(run), 0);
    const solved = (run: JudgedRun): boolean => run.judgement === "solved";
    return {
      name,
      command,
      version,
      solved: count(solved),
      sat: count(run => solved(run) && run.outcome === "sat"),
      unsat: count(run => solved(run) && run.outcome === "unsat"),
      unique: count((run, index) => solved(run) && solverCounts[index] === 1),
      wrong: count(run => run.judgement === "wrong"),
      disputed: count(run => run.judgement === "disputed"),
      unknown: count(run => run.outcome === "unknown"),
      timeout: count(run => run.outcome === "timeout"),
      memout: count(run => run.outcome === "memout"),
      error: count(run => run.outcome === "error"),
      par2: toMilliseconds(sum(run => (solved(run) ? run.wall : 2 * limitSeconds)) / Math.max(1, runs.length)),
      wall: toMilliseconds(sum(run => run.wall)),
      cpu: toMilliseconds(sum(run => run.cpu)),
      megabytes: runs.reduce<number | null>(
        (peak, { megabytes }) => (megabytes === null ? peak : Math.max(peak ?? 0, megabytes)),
        null,
      ),
    };
  });
}

export function scoreFolders(
  solvers: readonly SolverRecord[],
  rows: readonly Row[],
  limitSeconds: number,
): FolderScores[] {
  const folders = groupBy(rows, ({ name }) => name.slice(0, Math.max(0, name.lastIndexOf("/"))) || ".");
  return [...folders]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([folder, own]) => ({
      folder,
      finished: own.filter(isFinished).length,
      solvers: score(solvers, own, limitSeconds),
    }));
}

export function toMilliseconds(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

export function reportOf(results: Results, tasks: readonly TaskRecord[], solvers: readonly SolverRecord[]): Report {
  const { limits, machine, started } = results.header;
  const names = solvers.map(solver => solver.name);
  const reasonOf = ({ name }: TaskRecord): string | null => results.tasks.get(name)?.leftOut ?? null;
  const rows = tasks
    .filter(task => reasonOf(task) === null)
    .map(task => judge(results, task, names))
    .sort((a, b) => Number(b.disagreement) - Number(a.disagreement));
  return {
    format: "strahler-compare-report",
    version: REPORT_VERSION,
    limits,
    machine,
    started,
    finished: rows.filter(isFinished).length,
    solvers: score(solvers, rows, limits.seconds),
    tasks: rows,
    folders: scoreFolders(solvers, rows, limits.seconds),
    leftOut: tasks.filter(task => reasonOf(task) !== null).map(task => ({ name: task.name, reason: reasonOf(task)! })),
  };
}
