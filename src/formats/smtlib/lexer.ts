import type { Budget } from "../../base/budget.ts";
import { InputError, NOT_UTF8, type Position } from "../../base/errors.ts";
import { DEFAULT_LIMITS } from "../../base/limits.ts";

export type LeafKind = "symbol" | "keyword" | "numeral" | "decimal" | "hexadecimal" | "binary" | "string";
export type TokenKind = LeafKind | "(" | ")" | "end";

/** A piece of input. Tokens carry offsets; lines are counted only when someone asks. */
export class Source {
  private lineStarts: number[] | undefined;

  constructor(
    readonly text: string,
    private readonly start: Position = { line: 1, column: 1 },
  ) {}

  position(offset: number): Position {
    const starts = (this.lineStarts ??= lineStarts(this.text));
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { line: this.start.line + low, column: offset - starts[low] + (low === 0 ? this.start.column : 1) };
  }

  fail(offset: number, message: string): never {
    throw new InputError(message, this.position(offset));
  }
}

function lineStarts(text: string): number[] {
  const starts = [0];
  const ending = text.includes("\n") ? "\n" : "\r";
  for (let at = text.indexOf(ending); at >= 0; at = text.indexOf(ending, at + 1)) starts.push(at + 1);
  return starts;
}

/** A cursor over tokens. The fields describe the token that `next` returned last. */
export interface Tokens {
  readonly kind: TokenKind;
  /** Without the bars of a symbol, the quotes of a string, or `#x` and `#b`. A keyword keeps its colon. */
  readonly text: string;
  /** A quoted symbol is never a reserved word. */
  readonly quoted: boolean;
  readonly offset: number;
  readonly source: Source;
  next(): TokenKind;
}

export interface LexerOptions {
  readonly nesting?: number;
  readonly budget?: Budget;
}

const SYMBOL_CHARACTERS = new Uint8Array(128);
for (let code = 0; code < 128; code++)
  if (/[\w~!@$%^&*+=<>.?/',-]/.test(String.fromCharCode(code))) SYMBOL_CHARACTERS[code] = 1;
const WIDE_SPACE = /\s/;
const TOKENS_PER_TICK = 1024;
const [TAB, LINE_FEED, RETURN, ESCAPE, SPACE, QUOTE, HASH, OPEN, CLOSE, MINUS, ZERO, NINE, COLON, SEMICOLON, BAR] =
  Array.from('\t\n\r\x1b "#()-09:;|', character => character.charCodeAt(0));

export class Lexer implements Tokens {
  kind: TokenKind = "end";
  text = "";
  quoted = false;
  offset = 0;
  private at = 0;
  private depth = 0;
  private outermost = 0;
  private untilTick = TOKENS_PER_TICK;
  private readonly mayBeDamaged: boolean;
  private readonly nesting: number;
  private readonly budget: Budget | undefined;

  constructor(
    readonly source: Source,
    options: LexerOptions = {},
  ) {
    this.nesting = options.nesting ?? DEFAULT_LIMITS.nesting;
    this.budget = options.budget;
    this.mayBeDamaged = source.text.includes("\uFFFD");
  }

  /** Gives `end` only when every parenthesis is closed, and `)` only when one is open. */
  next(): TokenKind {
    if (--this.untilTick === 0) {
      this.untilTick = TOKENS_PER_TICK;
      this.budget?.tick(TOKENS_PER_TICK / 4);
    }
    return (this.kind = this.scan());
  }

  /** Moves to the end of the current top-level expression, after an error inside it. */
  recover(): void {
    while (this.depth > 0 && this.at < this.source.text.length) {
      try {
        this.next();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    this.depth = 0;
  }

  private scan(): TokenKind {
    const input = this.source.text;
    for (let at = this.at; at < input.length; at++) {
      const code = input.charCodeAt(at);
      if (code === SPACE || (code >= TAB && code <= RETURN)) continue;
      this.offset = at;
      this.at = at + 1;
      if (code === OPEN) {
        if (this.depth++ === 0) this.outermost = at;
        if (this.depth === this.nesting + 1)
          this.fail(`parentheses nest deeper than ${this.nesting}; --max-nesting raises the limit`);
        return "(";
      }
      if (code === CLOSE) {
        if (this.depth === 0) this.fail("this parenthesis closes nothing");
        this.depth--;
        return ")";
      }
      if (code === SEMICOLON) {
        while (at < input.length && input.charCodeAt(at) !== LINE_FEED && input.charCodeAt(at) !== RETURN) at++;
      } else if (code < 128 || !WIDE_SPACE.test(input[at])) {
        const kind = this.leaf(code);
        return this.mayBeDamaged && this.text.includes("\uFFFD") ? this.fail(NOT_UTF8) : kind;
      }
    }
    this.offset = this.at = input.length;
    if (this.depth > 0)
      this.source.fail(this.outermost, "the input ends before this parenthesis is closed; the file may be cut off");
    return "end";
  }

  private leaf(first: number): LeafKind {
    this.quoted = first === BAR;
    if (first === BAR) return this.quotedSymbol();
    if (first === QUOTE) return this.string();
    if (first === ESCAPE) this.fail("unexpected escape character; the text may hold a terminal's colour codes");
    if (first < 128 && SYMBOL_CHARACTERS[first] === 0 && first !== COLON && first !== HASH) {
      this.fail(
        `unexpected character ${first > SPACE && first < 127 ? `'${String.fromCharCode(first)}'` : `with code ${first}`}`,
      );
    }
    const input = this.source.text;
    let end = this.at;
    for (; end < input.length; end++) {
      const code = input.charCodeAt(end);
      if (code < 128 ? SYMBOL_CHARACTERS[code] === 0 : WIDE_SPACE.test(input[end])) break;
    }
    const text = (this.text = input.slice(this.offset, (this.at = end)));
    if (first === COLON) return "keyword";
    if (first === HASH) return this.bits();
    // Like z3, we read -3 as a number.
    const digit = first === MINUS && text.length > 1 ? text.charCodeAt(1) : first;
    if (digit < ZERO || digit > NINE) return "symbol";
    let digits = 1;
    while (digits < text.length && text.charCodeAt(digits) >= ZERO && text.charCodeAt(digits) <= NINE) digits++;
    if (digits === text.length) return "numeral";
    if (/^-?\d+\.\d*$/.test(text)) return "decimal";
    return first === MINUS ? "symbol" : this.fail(`${excerpt(text)} is not a number`);
  }

  private bits(): LeafKind {
    const written = this.text;
    this.text = written.slice(2);
    if (/^#x[0-9a-fA-F]+$/.test(written)) return "hexadecimal";
    return /^#b[01]+$/.test(written) ? "binary" : this.fail(`${excerpt(written)} is not a bit-vector literal`);
  }

  private quotedSymbol(): LeafKind {
    this.skipPast("|", "quoted symbol");
    const text = this.source.text.slice(this.offset + 1, this.at - 1);
    // A name that spans lines is the same whichever way the file ends its lines.
    this.text = text.includes("\r\n") ? text.replaceAll("\r\n", "\n") : text;
    return "symbol";
  }

  private string(): LeafKind {
    const input = this.source.text;
    for (this.skipPast('"', "string"); input[this.at] === '"'; this.skipPast('"', "string")) this.at++;
    this.text = input.slice(this.offset + 1, this.at - 1).replaceAll('""', '"');
    return "string";
  }

  private skipPast(delimiter: string, what: string): void {
    const end = this.source.text.indexOf(delimiter, this.at);
    this.at = end < 0 ? this.source.text.length : end + 1;
    if (end < 0) this.fail(`this ${what} is never closed`);
  }

  private fail(message: string): never {
    return this.source.fail(this.offset, message);
  }
}

/** A user's text, short enough for a message and on one line. */
export function excerpt(text: string): string {
  return (text.length > 80 ? `${text.slice(0, 77)}...` : text).replace(/\p{Cc}/gu, " ");
}
