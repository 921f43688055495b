// The text of the commands that are in force, so that another solver can be brought to the same state.
import { expectToken } from "../formats/smtlib/elaborate.ts";
import type { Source, Tokens } from "../formats/smtlib/lexer.ts";

/** A command as the user wrote it. */
export interface Written {
  readonly name: string;
  readonly text: string;
  readonly source: Source;
  readonly offset: number;
}

const LASTING = /^(?:assert.*|rule|set-logic|(?:declare|define)-.*|minimize|maximize|include|reset-assertions)$/;

/** Whether the command changes the problem, and has no reply of its own. */
export function isSilent(name: string): boolean {
  return name === "push" || name === "pop" || (LASTING.test(name) && name !== "include");
}

/** Reads past the next command, whatever it means. Throws InputError if it is not whole. */
export function nextWritten(tokens: Tokens): Written | undefined {
  if (tokens.next() === "end") return undefined;
  expectToken(tokens, "(", "a command in parentheses");
  const { source, offset } = tokens;
  tokens.next();
  expectToken(tokens, "symbol", "the name of a command");
  const name = tokens.text;
  for (let depth = 1; depth > 0;) {
    const kind = tokens.next();
    if (kind === "(" || kind === ")") depth += kind === "(" ? 1 : -1;
    // Z3 takes it to escape the bar, and would wait for another.
    else if (tokens.quoted && tokens.text.endsWith("\\"))
      source.fail(tokens.offset, "a symbol cannot end in a backslash");
  }
  return { name, text: source.text.slice(offset, tokens.offset + 1), source, offset };
}

export class Transcript {
  private readonly entries: { text: string; depth: number }[] = [];
  private depth = 0;
  /** The question that the problem as it stands was asked last, after which a client may ask for values. */
  private question = "";

  /** Notes a command that was carried out. */
  add({ name, text }: Pick<Written, "name" | "text">): void {
    if (name.startsWith("check-sat")) this.question = text;
    else if (isSilent(name)) this.question = "";
    if (name === "push" || name === "pop") {
      const levels = Number(/\d+/.exec(text.replace(/;.*/g, ""))?.[0] ?? 1);
      this.moveTo(this.depth + (name === "push" ? levels : -levels));
    }
    if (name === "reset-assertions") this.moveTo(0);
    if (LASTING.test(name)) this.entries.push({ text, depth: this.depth });
  }

  /** For when the last question need not, or must not, be asked again. */
  forgetQuestion(): void {
    this.question = "";
  }

  get text(): string {
    const entries = [...this.entries, { text: this.question, depth: this.depth }];
    const lines = entries.map(({ text, depth }, i) => {
      const pushed = depth - (entries[i - 1]?.depth ?? 0);
      return pushed > 0 ? `(push ${pushed})\n${text}` : text;
    });
    return lines.join("\n");
  }

  private moveTo(depth: number): void {
    this.depth = depth;
    this.entries.length = this.entries.findLastIndex(entry => entry.depth <= depth) + 1;
  }
}
