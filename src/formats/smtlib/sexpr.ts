import type { Position } from "../../base/errors.ts";
import { Lexer, Source, excerpt, type LeafKind, type LexerOptions, type TokenKind, type Tokens } from "./lexer.ts";

interface Located {
  readonly source: Source;
  readonly offset: number;
}

export interface Leaf extends Located {
  readonly kind: LeafKind;
  /** Without the bars of a symbol, the quotes of a string, or `#x` and `#b`. A keyword keeps its colon. */
  readonly text: string;
  readonly quoted: boolean;
}

export interface List extends Located {
  readonly kind: "list";
  readonly items: readonly SExpr[];
}

/** It may be very deep: never recurse over one. */
export type SExpr = Leaf | List;

export function parseSExprs(text: string, options: LexerOptions = {}): SExpr[] {
  const lexer = new Lexer(new Source(text), options);
  const all: SExpr[] = [];
  while (lexer.next() !== "end") all.push(readSExpr(lexer));
  return all;
}

/** The expression that starts at the current token. Its last token is current afterwards. */
export function readSExpr(tokens: Tokens): SExpr {
  const open: (List & { items: SExpr[] })[] = [];
  for (let kind = tokens.kind; ; kind = tokens.next()) {
    const { source, offset } = tokens;
    if (kind === "(") {
      open.push({ kind: "list", items: [], source, offset });
      continue;
    }
    const done =
      kind === ")" || kind === "end" ? open.pop() : { kind, text: tokens.text, quoted: tokens.quoted, source, offset };
    if (!done) return source.fail(offset, "something is missing before this parenthesis");
    if (open.length === 0) return done;
    open[open.length - 1].items.push(done);
  }
}

/** The expressions after the current token, up to the parenthesis that closes their list. */
export function readRest(tokens: Tokens): SExpr[] {
  const items: SExpr[] = [];
  while (tokens.next() !== ")") items.push(readSExpr(tokens));
  return items;
}

/** Replays an expression as tokens. */
export class TreeTokens implements Tokens {
  kind: TokenKind = "end";
  text = "";
  quoted = false;
  offset = 0;
  source: Source;
  private readonly open: { items: readonly SExpr[]; done: number }[];

  constructor(root: SExpr) {
    this.source = root.source;
    this.open = [{ items: [root], done: 0 }];
  }

  next(): TokenKind {
    const top = this.open[this.open.length - 1];
    if (top.done === top.items.length) {
      if (this.open.length === 1) return (this.kind = "end");
      this.open.pop();
      return (this.kind = ")");
    }
    const item = top.items[top.done++];
    this.source = item.source;
    this.offset = item.offset;
    if (item.kind === "list") {
      this.open.push({ items: item.items, done: 0 });
      return (this.kind = "(");
    }
    this.text = item.text;
    this.quoted = item.quoted;
    return (this.kind = item.kind);
  }
}

/** With the first token current. */
export function tokensOf(expr: SExpr): TreeTokens {
  const tokens = new TreeTokens(expr);
  tokens.next();
  return tokens;
}

export function positionOf(expr: SExpr): Position {
  return expr.source.position(expr.offset);
}

export function failAt(expr: Located, message: string): never {
  return expr.source.fail(expr.offset, message);
}

export function isSymbol(expr: SExpr | undefined, text: string): boolean {
  return expr?.kind === "symbol" && expr.text === text;
}

/** The symbol that a list starts with. */
export function headOf(expr: SExpr | undefined): string | undefined {
  const first = expr?.kind === "list" ? expr.items[0] : undefined;
  return first?.kind === "symbol" ? first.text : undefined;
}

export function expectSymbol(expr: SExpr, what: string): string {
  return expr.kind === "symbol" ? expr.text : failAt(expr, `expected ${what}, found ${excerpt(showSExpr(expr))}`);
}

export function expectList(expr: SExpr, what: string, length?: number): readonly SExpr[] {
  if (expr.kind === "list" && (length === undefined || expr.items.length === length)) return expr.items;
  return failAt(expr, `expected ${what}, found ${excerpt(showSExpr(expr))}`);
}

/** A natural number small enough to count with. */
export function expectCount(expr: SExpr, what: string): number {
  if (expr.kind === "numeral" && /^\d{1,9}$/.test(expr.text)) return Number(expr.text);
  return failAt(expr, `expected ${what}, found ${excerpt(showSExpr(expr))}`);
}

export function expectNatural(expr: SExpr, what: string): bigint {
  if (expr.kind === "numeral" && /^\d+$/.test(expr.text)) return BigInt(expr.text);
  return failAt(expr, `expected ${what}, found ${excerpt(showSExpr(expr))}`);
}

export function quoteString(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** Law: parsing the result gives the expression back. */
export function showSExpr(expr: SExpr): string {
  const tokens = new TreeTokens(expr);
  let shown = "";
  let spaced = false;
  for (let kind = tokens.next(); kind !== "end"; kind = tokens.next()) {
    shown += (spaced && kind !== ")" ? " " : "") + showToken(tokens);
    spaced = kind !== "(";
  }
  return shown;
}

function showToken({ kind, text, quoted }: Tokens): string {
  switch (kind) {
    case "(":
    case ")":
      return kind;
    case "string":
      return quoteString(text);
    case "hexadecimal":
      return `#x${text}`;
    case "binary":
      return `#b${text}`;
    default:
      return quoted ? `|${text}|` : text;
  }
}
