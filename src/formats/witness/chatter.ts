const VERDICT = /^(sat|unsat|unknown)\s*($|[(;])/;
const REMARK = /^\((error|warning) +".*"\)\s*$/;
const LEXEME = /;.*|\|[^|]*\||"[^"]*"|[()\n]/g;

/**
 * Blanks the lines that a solver prints around its witness: those that stand outside all parentheses, and neither open
 * one nor hold the verdict. Lines and columns stay as they are. A text with no other line is left for the reader to refuse.
 */
export function withoutChatter(text: string): string {
  const lexeme = new RegExp(LEXEME);
  const kept: string[] = [];
  let skipped = false;
  let isEmpty = true;
  for (let start = 0; start < text.length;) {
    const newline = text.indexOf("\n", start);
    let end = newline < 0 ? text.length : newline + 1;
    const line = text.slice(start, end).trim();
    if (line === "" || line.startsWith(";") || REMARK.test(line) || !(/^[()]/.test(line) || VERDICT.test(line))) {
      skipped = true;
      kept.push("\n");
    } else {
      lexeme.lastIndex = start;
      let found = lexeme.exec(text);
      for (let depth = 0; found && (found[0] !== "\n" || depth > 0); found = lexeme.exec(text))
        depth += found[0] === "(" ? 1 : found[0] === ")" ? -1 : 0;
      end = found ? lexeme.lastIndex : text.length;
      kept.push(text.slice(start, end));
      isEmpty = false;
    }
    start = end;
  }
  return skipped && !isEmpty ? kept.join("") : text;
}
