import type { Position } from "../../base/errors.ts";
import { Source } from "./lexer.ts";

const [LINE_FEED, RETURN, QUOTE, OPEN, CLOSE, SEMICOLON, BAR] = Array.from('\n\r"();|', character =>
  character.charCodeAt(0),
);

/** Cuts text that arrives in pieces after whole commands, so that each can be answered without waiting for more. */
export class Splitter {
  private held = "";
  private depth = 0;
  /** The character that opened the comment, string or quoted symbol in which the text ended; 0 outside them. */
  private within = 0;
  private start: Position = { line: 1, column: 1 };

  /** The commands that `piece` completes, if any. */
  push(piece: string): Source | undefined {
    let { depth, within } = this;
    let cut = 0;
    for (let at = 0; at < piece.length; at++) {
      const code = piece.charCodeAt(at);
      if (within !== 0) {
        if (within === SEMICOLON ? code === LINE_FEED || code === RETURN : code === within) within = 0;
      } else if (code === OPEN) {
        depth++;
      } else if (code === CLOSE) {
        if (depth <= 1) cut = at + 1;
        if (depth > 0) depth--;
      } else if (code === SEMICOLON || code === BAR || code === QUOTE) {
        within = code;
      }
    }
    this.depth = depth;
    this.within = within;
    this.held += cut === 0 ? piece : piece.slice(0, cut);
    if (cut === 0) return undefined;
    const source = this.flush();
    this.held = piece.slice(cut);
    return source;
  }

  /** All that is left, complete or not. */
  flush(): Source {
    const source = new Source(this.held, this.start);
    this.start = source.position(this.held.length);
    this.held = "";
    return source;
  }
}
