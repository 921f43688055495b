// The scores as `tabular`s for \input. They need no package.
import { describeLimits } from "./results.ts";
import type { Report } from "./scores.ts";
import { printable } from "./terminal.ts";
import { FOLDER_CAPTION, folderCells, plural, scoreCells } from "./wording.ts";

const COMMANDS: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  "`": "\\textasciigrave{}",
  // These two would be read as part of the line break before them.
  "[": "{[}",
  "*": "{*}",
  // Two would join to a dash.
  "-": "-{}",
};

function escaped(text: string): string {
  return printable(text).replace(/[\\~^<>|"`#$%&_{}[*]|-(?=-)/g, character => COMMANDS[character] ?? `\\${character}`);
}

function tabular(comment: string, [titles, ...rows]: readonly string[][]): string {
  const line = (cells: readonly string[]): string => `${cells.map(escaped).join(" & ")} \\\\`;
  return [
    `% ${comment}`,
    `\\begin{tabular}{l${"r".repeat(titles.length - 1)}}`,
    "\\hline",
    line(titles),
    "\\hline",
    ...rows.map(line),
    "\\hline",
    "\\end{tabular}\n",
  ].join("\n");
}

export function scoresLatex({ solvers, finished, limits }: Report): string {
  return tabular(`${plural(finished, "task")}; each run: ${describeLimits(limits)}`, scoreCells(solvers));
}

/** Undefined unless there are several folders. */
export function foldersLatex({ folders }: Report): string | undefined {
  const cells = folderCells(folders);
  return cells.length > 0 ? tabular(FOLDER_CAPTION, cells) : undefined;
}
