import type { Report } from "./scores.ts";

const TITLES = [
  "task",
  "track",
  "expected",
  "solver",
  "outcome",
  "judgement",
  "wall_seconds",
  "cpu_seconds",
  "peak_megabytes",
  "detail",
  "method",
  "dimension",
  "certified",
];

/** A spreadsheet runs a cell that opens like a formula even when it is quoted. An apostrophe keeps it text. */
function cell(value: string | number | null): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return /^[\w./-]*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

/** One line a run, as in RFC 4180. */
export function csv(report: Report): string {
  const rows = report.tasks.flatMap(({ name, track, expected, runs }) =>
    runs.flatMap((run, column) => {
      if (!run) return [];
      return [
        [
          name,
          track,
          expected,
          report.solvers[column].name,
          run.outcome,
          run.judgement,
          run.wall,
          run.cpu,
          run.megabytes,
          run.detail,
          run.decided?.method ?? null,
          run.decided?.dimension ?? null,
          run.decided ? String(run.decided.certified) : null,
        ],
      ];
    }),
  );
  return [TITLES, ...rows].map(row => `${row.map(cell).join(",")}\r\n`).join("");
}
