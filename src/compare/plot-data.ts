// What the plots of the page and those in SVG files have in common.
import type { JudgedRun, Row, Score } from "./scores.ts";

const PALETTE = [
  "#4269d0",
  "#e08a00",
  "#3ca951",
  "#a463f2",
  "#ff725c",
  "#1fa6a6",
  "#9c6b4e",
  "#e5609f",
  "#7d8590",
  "#9a9a00",
];

export function colourOf(column: number): string {
  return PALETTE[column] ?? `hsl(${(column * 137) % 360} 55% 50%)`;
}

const SHORTEST_SECONDS = 0.001;
export const VERDICT_COLOURS = { sat: "#1fa6a6", unsat: "#a463f2", unsolved: "#7d8590" };

/** The power of ten at or below the fastest solved run. */
export function floorOf(rows: readonly Row[], limit: number): number {
  const walls = rows.flatMap(row => row.runs.flatMap(run => (run?.judgement === "solved" ? [run.wall] : [])));
  return (
    10 **
    Math.floor(
      Math.log10(
        Math.max(
          SHORTEST_SECONDS,
          walls.reduce((a, b) => Math.min(a, b), limit / 10),
        ),
      ),
    )
  );
}

/** The powers of ten, and the limit in place of one that is too near it. */
export function ticksOf(floor: number, limit: number): number[] {
  const first = Math.round(Math.log10(floor));
  const powers = Array.from({ length: Math.floor(Math.log10(limit)) - first + 1 }, (_, step) =>
    Number(`1e${first + step}`),
  );
  return [...powers.filter(power => 1.5 * power < limit), limit];
}

export interface CactusPoint {
  readonly solver: string;
  readonly task: string;
  readonly count: number;
  readonly seconds: number;
  readonly colour: string;
}

/** For each solver, the times of the tasks that it solved, in rising order. The rows must be finished. */
export function cactusPoints(solvers: readonly Score[], rows: readonly Row[], floor: number): CactusPoint[] {
  return solvers.flatMap((solver, column) =>
    rows
      .filter(row => row.runs[column]!.judgement === "solved")
      .map(row => ({ task: row.name, seconds: Math.max(floor, row.runs[column]!.wall) }))
      .sort((a, b) => a.seconds - b.seconds)
      .map((point, index) => ({ ...point, count: index + 1, solver: solver.name, colour: colourOf(column) })),
  );
}

/** A run that did not solve its task lies at `unsolved`. */
export function scatterPoints(
  solvers: readonly Score[],
  rows: readonly Row[],
  [across, up]: readonly [number, number],
  floor: number,
  unsolved: number,
): { x: number; y: number; colour: string; title: string }[] {
  const place = (run: JudgedRun): number => (run.judgement === "solved" ? Math.max(floor, run.wall) : unsolved);
  return rows.flatMap(({ name, runs }) => {
    const [x, y] = [runs[across], runs[up]];
    if (!x || !y) return [];
    const verdict = [x, y].find(run => run.judgement === "solved")?.outcome as "sat" | "unsat" | undefined;
    const lines = [across, up].map(
      column => `${solvers[column].name}: ${runs[column]!.outcome}, ${runs[column]!.wall} s`,
    );
    return [
      { x: place(x), y: place(y), colour: VERDICT_COLOURS[verdict ?? "unsolved"], title: [name, ...lines].join("\n") },
    ];
  });
}
