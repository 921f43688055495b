// Fits the table of shares and delays to recordings, by local search from the table as it stands. See docs/portfolio.md.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { groupBy } from "../../src/base/collections.ts";
import { SCHEDULE, fittedTurn, type Schedule } from "../../src/portfolio/schedule.ts";
import { LANE_NAMES } from "../../src/portfolio/tables.ts";
import { kindOf } from "../../src/portfolio/tables/kinds.ts";
import { readRecordings, type Recording } from "./recording.ts";
import { LIMIT_SECONDS, simulate } from "./simulate.ts";

const TABLE = "src/portfolio/tables/schedule.json";
/** Every fourth problem is kept out of a first fit, to check the method. */
const HELD_OUT = 4;
/** A change must save this many seconds, or it is taken for noise. */
const LEAST_GAIN = 0.6;
/** A lane that won nothing on these problems may win on others, so one fit lowers its share only so far. */
const GREATEST_FALL = 2;
const GREATEST_SHARE = 400;
/** The recordings leave out the easy problems, which an earlier start would slow. */
const EARLIEST_START_MS = 400;
const LATEST_START_MS = 2500;
const SOONEST_FADE_MS = 1200;
/** The second values a margin: similar problems are slower, and so are other machines. */
const SLOWDOWNS = [1, 2];

type Row = Schedule[string];

function costOf(kind: string, row: Row, recordings: readonly Recording[]): number {
  const times = recordings.flatMap(each => SLOWDOWNS.map(slowdown => simulate(each, { [kind]: row }, slowdown)));
  return times.reduce((sum, seconds) => sum + Math.min(seconds, 2 * LIMIT_SECONDS), 0) / SLOWDOWNS.length;
}

function neighboursOf([share, after, ...fades]: readonly number[], [firstShare]: readonly number[]): number[][] {
  const shares = [share / 2, share * 2, share * 4, share * 8].filter(
    each => each >= firstShare / GREATEST_FALL && each <= GREATEST_SHARE,
  );
  const starts = [after / 2, after * 2].filter(each => each >= EARLIEST_START_MS && each <= LATEST_START_MS);
  return [
    ...shares.map(each => [Math.round(each), after, ...fades]),
    ...starts.map(each => [share, Math.round(each), ...fades]),
    ...fades.map(each => [share, after, 2 * each]),
    ...fades.filter(each => each >= 2 * SOONEST_FADE_MS).map(each => [share, after, each / 2]),
    // A lane that needs long gains only from both.
    ...fades.map(each => [Math.max(share, Math.min(4 * share, GREATEST_SHARE)), after, 2 * each]),
  ];
}

function fitRow(kind: string, recordings: readonly Recording[]): Row {
  const first: Record<string, readonly number[]> = { ...SCHEDULE[kind] };
  for (const { features, trials } of recordings) {
    for (const lane of Object.keys(trials)) {
      const { share, after } = fittedTurn(lane, features);
      first[lane] ??= [share, after];
    }
  }
  for (let row: Row = first; ;) {
    const current = row;
    const others = Object.keys(row).flatMap(lane =>
      neighboursOf(current[lane], first[lane]).map(turn => ({ ...current, [lane]: turn })),
    );
    const costs = others.map(other => costOf(kind, other, recordings));
    const least = Math.min(...costs);
    if (least > costOf(kind, row, recordings) - LEAST_GAIN) return row;
    row = others[costs.indexOf(least)];
  }
}

function fit(recordings: readonly Recording[]): Schedule {
  const rows: Record<string, Row> = { ...SCHEDULE };
  for (const [kind, own] of groupBy(recordings, each => kindOf(each.features))) rows[kind] = fitRow(kind, own);
  for (const [kind, row] of Object.entries(rows))
    rows[kind] = Object.fromEntries(Object.entries(row).filter(([lane]) => LANE_NAMES.includes(lane)));
  return rows;
}

function describe(recordings: readonly Recording[], schedule: Schedule): string {
  const times = recordings.map(each => simulate(each, schedule));
  const total = times.reduce((sum, seconds) => sum + Math.min(seconds, LIMIT_SECONDS), 0);
  return `${times.filter(Number.isFinite).length} of ${times.length} in ${total.toFixed(0)} s`;
}

function quickestOf({ trials }: Recording): string | undefined {
  const solving = Object.entries(trials).filter(([, trial]) => trial.end === "solved");
  return solving.sort(([, a], [, b]) => a.seconds - b.seconds)[0]?.[0];
}

const { positionals } = parseArgs({ allowPositionals: true });
const solvable = positionals.flatMap(readRecordings).filter(each => quickestOf(each) !== undefined);
const heldOut = solvable.filter((_, i) => i % HELD_OUT === 0);
const training = solvable.filter(each => !heldOut.includes(each));

const trial = fit(training);
const fitted = fit(solvable);
writeFileSync(TABLE, await format(JSON.stringify(fitted), { ...(await resolveConfig(TABLE)), filepath: TABLE }));

console.log(`fitted:   ${describe(training, SCHEDULE)} before, ${describe(training, trial)} after`);
console.log(`held out: ${describe(heldOut, SCHEDULE)} before, ${describe(heldOut, trial)} after`);
console.log("lane\tsolves\tquickest");
for (const lane of LANE_NAMES) {
  const solved = solvable.filter(({ trials }) => trials[lane]?.end === "solved");
  console.log(`${lane}\t${solved.length}\t${solved.filter(each => quickestOf(each) === lane).length}`);
}
