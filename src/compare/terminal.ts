import { describeLimits } from "./results.ts";
import type { Report } from "./scores.ts";
import { FOLDER_CAPTION, describeDisagreement, folderCells, mishaps, plural, scoreCells } from "./wording.ts";

const MOST_LISTED = 30;

/** Control characters are spelled out, so that a file name or a solver's message cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, character => `\\u{${character.codePointAt(0)!.toString(16)}}`);
}

function aligned(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows.map(row =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  "),
  );
}

function shortened(lines: readonly string[]): readonly string[] {
  if (lines.length <= MOST_LISTED + 1) return lines;
  return [...lines.slice(0, MOST_LISTED), `  and ${lines.length - MOST_LISTED} more, which the reports have`];
}

/** What went wrong, then the scores. */
export function summary(report: Report): string {
  const lines: string[] = [];
  const disagreements = report.tasks.filter(row => row.disagreement);
  if (disagreements.length > 0) lines.push(plural(disagreements.length, "disagreement"), "");
  for (const row of disagreements) {
    const { conclusion, claims } = describeDisagreement(row, report.solvers);
    lines.push(`${row.name}: ${conclusion}`, ...claims.map(claim => `  ${claim}`), "");
  }
  const total = plural(report.tasks.length, "task");
  for (const { title, items } of mishaps(report)) lines.push(title, ...shortened(items.map(item => `  ${item}`)), "");
  const folders = folderCells(report.folders);
  if (folders.length > 0) lines.push(`by folder: ${FOLDER_CAPTION}`, "", ...shortened(aligned(folders)), "");
  lines.push(
    `${report.finished < report.tasks.length ? `${report.finished} of ${total} finished` : total}; each run: ${describeLimits(report.limits)}`,
    "",
    ...aligned(scoreCells(report.solvers)),
  );
  return `${lines.map(printable).join("\n")}\n`;
}

export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const BAR_WIDTH = 20;
const ERASE_LINE = "\r\x1b[K";

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  const twoDigits = (part: number): string => String(Math.floor(part)).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${twoDigits((whole / 60) % 60)}:${twoDigits(whole % 60)}`;
}

/** One line that redraws itself on a terminal, and is silent elsewhere. */
export class ProgressBar {
  private first: { done: number; time: number } | undefined;

  constructor(private readonly screen: Screen) {}

  show(done: number, total: number, activity: string): void {
    if (!this.screen.isTTY) return;
    const now = performance.now() / 1000;
    // Runs that an earlier call made say nothing about the pace of this one.
    this.first ??= { done, time: now };
    const pace = (now - this.first.time) / (done - this.first.done);
    const left = done > this.first.done && done < total ? `, ${clock(pace * (total - done))} left` : "";
    const filled = Math.floor((BAR_WIDTH * done) / Math.max(1, total));
    const line = `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${done}/${total}${left}  ${printable(activity)}`;
    // With wrapping off, wide characters cannot push the line onto a second row.
    this.screen.write(`${ERASE_LINE}\x1b[?7l${line.slice(0, (this.screen.columns || 80) - 1)}\x1b[?7h`);
  }

  clear(): void {
    if (this.screen.isTTY) this.screen.write(ERASE_LINE);
  }
}
