import { InputError, NOT_UTF8, type Position } from "../../base/errors.ts";
import { INFIX, PREFIX } from "./vocabulary.ts";

export interface Token extends Position {
  /** A `functor` is a name with the `(` that touches it. `stop` is the full stop that ends a clause. */
  readonly kind: "name" | "quoted" | "functor" | "variable" | "number" | "string" | "punctuation" | "stop" | "end";
  readonly text: string;
}

const LAYOUT = /\s+|%[^\n\r]*/y;
const WORD = /[\p{L}_][\p{L}\p{N}_]*/uy;
const VARIABLE_START = /^[\p{Lu}_]/u;
const PRIMES = /'+/y;
const NUMBER = /0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const STOP = /\.(?=\s|%|\/\*|$)/y;
const SYMBOL = /[-+*/\\^<>=~:.?@#&$!;]/y;
const ESCAPE = /x([0-9a-fA-F]{1,6})\\|([0-7]{1,7})\\|\r?\n|[^]/y;
const ESCAPED: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
  "'": "'",
  '"': '"',
  "`": "`",
  "\n": "",
  "\r\n": "",
};
const LONGEST_OPERATOR = 4;

export class Lexer {
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly text: string) {}

  next(): Token {
    this.skipLayout();
    const at = this.position();
    const token = (kind: Token["kind"], text: string): Token => ({ kind, text, line: at.line, column: at.column });
    const name = (kind: Token["kind"], text: string): Token => {
      if (this.text[this.offset] !== "(") return token(kind, text);
      this.offset++;
      return token("functor", text);
    };
    const first = this.text[this.offset];
    if (first === undefined) return token("end", "");
    if ("()[]{},|".includes(first)) return token("punctuation", this.text[this.offset++]);
    const word = this.take(WORD);
    if (word)
      return VARIABLE_START.test(word) ? token("variable", word + (this.take(PRIMES) ?? "")) : name("name", word);
    const number = this.take(NUMBER);
    if (number) return token("number", number);
    if (first === "'") return name("quoted", this.quoted(at));
    if (first === '"') return token("string", this.quoted(at));
    if (this.take(STOP)) return token("stop", ".");
    // Prolog would read `X=-1` as one unknown operator. Files in the field mean two, so take the longest known one.
    for (let length = LONGEST_OPERATOR; length > 0; length--) {
      const symbol = this.text.slice(this.offset, this.offset + length);
      if (symbol === "<=" || symbol === "!=" || INFIX.has(symbol) || PREFIX.has(symbol)) {
        this.offset += symbol.length;
        return token("name", symbol);
      }
    }
    if (this.take(SYMBOL)) return token("name", first);
    if (first === "\uFFFD") throw new InputError(NOT_UTF8, at);
    throw new InputError(
      `unexpected character ${JSON.stringify(String.fromCodePoint(this.text.codePointAt(this.offset)!))}`,
      at,
    );
  }

  private position(): Position {
    return { line: this.line, column: this.offset - this.lineStart + 1 };
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.offset, (this.offset = pattern.lastIndex));
  }

  private advanceTo(end: number): void {
    for (; this.offset < end; this.offset++) {
      const character = this.text[this.offset];
      if (character === "\n" || (character === "\r" && this.text[this.offset + 1] !== "\n")) {
        this.line++;
        this.lineStart = this.offset + 1;
      }
    }
  }

  private skipLayout(): void {
    for (;;) {
      LAYOUT.lastIndex = this.offset;
      if (LAYOUT.test(this.text)) {
        this.advanceTo(LAYOUT.lastIndex);
      } else if (this.text.startsWith("/*", this.offset)) {
        const close = this.text.indexOf("*/", this.offset + 2);
        if (close < 0) throw new InputError("this comment is never closed", this.position());
        this.advanceTo(close + 2);
      } else {
        return;
      }
    }
  }

  private quoted(at: Position): string {
    const quote = this.text[this.offset++];
    let content = "";
    for (;;) {
      const character = this.text[this.offset++];
      if (character === undefined || character === "\n")
        throw new InputError("this quotation is not closed on its line", at);
      if (character === "\uFFFD") throw new InputError(NOT_UTF8, at);
      if (character === quote && this.text[this.offset] !== quote) return content;
      if (character === quote) this.offset++;
      content += character === "\\" ? this.escape() : character;
    }
  }

  private escape(): string {
    const at = this.position();
    ESCAPE.lastIndex = this.offset;
    const [whole, hexadecimal, octal] = ESCAPE.exec(this.text) ?? [""];
    this.advanceTo(this.offset + whole.length);
    const code = hexadecimal ? parseInt(hexadecimal, 16) : octal ? parseInt(octal, 8) : Infinity;
    const character = code <= 0x10ffff ? String.fromCodePoint(code) : ESCAPED[whole];
    if (character === undefined) throw new InputError(`unknown escape \\${whole}`, at);
    return character;
  }
}
