import { UsageError } from "../../src/base/errors.ts";

const PIECE = /\s+|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)/sy;

/** Splits a command line into words as a POSIX shell does. Nothing is expanded, and no character is an operator. */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (let at = 0; at < line.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const match = PIECE.exec(line);
    if (!match)
      throw new UsageError(
        `${line[at] === "\\" ? "a backslash ends" : "a quote is not closed in"} the command: ${line}`,
      );
    const [, single, double, escaped, plain] = match;
    if (escaped === "\n") continue;
    const piece = single ?? double?.replace(/\\(?:\n|([$`"\\]))/g, "$1") ?? escaped ?? plain;
    if (piece === undefined && word !== undefined) words.push(word);
    word = piece === undefined ? undefined : (word ?? "") + piece;
  }
  if (word !== undefined) words.push(word);
  return words;
}
