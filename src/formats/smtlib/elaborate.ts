// Turns tokens into sort-checked terms in one pass, with a stack of its own. A `let` costs nothing: its name stands for a shared term.
import type { Budget } from "../../base/budget.ts";
import { ite, quantify } from "../../terms/build.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, REAL, type Constructor, type Sort } from "../../terms/sort.ts";
import { TRUE, node, numeral, variable, type Term, type Variable } from "../../terms/term.ts";
import { bvLiteral } from "../../terms/theories/bit-vectors.ts";
import { Functions, ascribe } from "./apply.ts";
import { excerpt, type Tokens } from "./lexer.ts";
import { Misuse, alike } from "./operands.ts";
import {
  TreeTokens,
  expectSymbol,
  failAt,
  headOf,
  parseSExprs,
  readRest,
  readSExpr,
  showSExpr,
  type SExpr,
} from "./sexpr.ts";
import { Consequence, type Signature } from "./signature.ts";
import { BASIC_SORTS, elaborateSort, showSort } from "./sorts.ts";
import { readString } from "./strings.ts";

export { elaborateSort };

/** Names that stand for terms, and hide those of the signature. A Map will do. */
export interface Scope {
  get(name: string): Term | undefined;
}

/** Throws InputError with the position of the fault. */
export function elaborateTerm(expr: SExpr, signature: Signature, scope?: Scope, budget?: Budget): Term {
  const tokens = new TreeTokens(expr);
  tokens.next();
  return new Elaborator(signature, budget, scope).term(tokens);
}

/** What a name is bound to now. Cells outlive their bindings, which spares the table a deletion for each. */
interface Cell {
  term: Term | undefined;
  /** The binder that last listed the name. */
  binder: number;
}

/** An open parenthesis that waits for a term. Its finished parts lie on the value stack, from `base` up. */
interface Frame {
  waits: "argument" | "binding" | "let" | "forall" | "exists" | "lambda" | "annotated" | "subject" | "case";
  readonly offset: number;
  readonly base: number;
  /** The height of the trail when the frame was opened. */
  readonly mark: number;
  readonly head: string | SExpr;
  /** The names that a `let` is about to bind. */
  names: Cell[] | undefined;
  /** The constructor of each case of a `match`, or null for a case that takes all the rest. */
  cases: (Constructor | null)[] | undefined;
}

const MAX_CACHED_NUMERALS = 10_000;
const STEPS_A_STAGE = 20_000;

/** Work that pauses now and then, so that its caller can hear signals. */
export type Stages<T> = Generator<void, T>;

export function complete<T>(stages: Stages<T>): T {
  for (;;) {
    const stage = stages.next();
    if (stage.done) return stage.value;
  }
}

export class Elaborator {
  /** Called for each `:named` annotation. `closed` says that it stands under no quantifier. */
  onNamed: ((name: SExpr, term: Term, closed: boolean) => void) | undefined;
  /** Gives the array that a `lambda` stands for, if terms can say it. Without it, every `lambda` is refused. */
  onLambda: ((variables: readonly Variable[], body: Term) => Term | undefined) | undefined;
  private readonly functions: Functions;
  private readonly cells = new Map<string, Cell>();
  private readonly integers = new Map<string, Term>();
  private readonly trail: Cell[] = [];
  private readonly hidden: (Term | undefined)[] = [];
  private readonly frames: Frame[] = [];
  private readonly values: Term[] = [];
  private binders = 0;
  private openQuantifiers = 0;

  constructor(
    private readonly signature: Signature,
    budget?: Budget,
    private readonly outer?: Scope,
  ) {
    this.functions = new Functions(signature, text => elaborateTerm(parseSExprs(text)[0], signature), budget);
  }

  /** The term that starts at the current token. Its last token is current afterwards. */
  term(tokens: Tokens, parameters: readonly Variable[] = []): Term {
    return complete(this.stages(tokens, parameters));
  }

  /** The same work in stages: one term may take seconds to read. */
  *stages(tokens: Tokens, parameters: readonly Variable[] = []): Stages<Term> {
    try {
      for (const parameter of parameters) this.bind(this.cell(parameter.data), parameter);
      for (;;) {
        const done = this.advance(tokens);
        if (done) return done;
        yield;
      }
    } catch (error) {
      this.frames.length = this.values.length = this.openQuantifiers = 0;
      throw error;
    } finally {
      this.unbind(0);
    }
  }

  private advance(tokens: Tokens): Term | undefined {
    const { frames } = this;
    for (let step = 0; step < STEPS_A_STAGE; step++) {
      for (let done = this.begin(tokens); done; done = this.resume(frames[frames.length - 1], done, tokens)) {
        if (frames.length === 0) return done;
      }
    }
    return undefined;
  }

  /** Reads `((name sort)…)`, starting at the current token. */
  sortedVariables(tokens: Tokens): Variable[] {
    expectToken(tokens, "(", "a list of variables with their sorts");
    const variables: Variable[] = [];
    const binder = ++this.binders;
    while (tokens.next() !== ")") {
      expectToken(tokens, "(", "a variable with its sort, such as (x Int)");
      tokens.next();
      expectToken(tokens, "symbol", "the name of a variable");
      const name = tokens.text;
      const cell = this.cell(name);
      if (cell.binder === binder) failAt(tokens, `${excerpt(name)} is bound twice in one list`);
      cell.binder = binder;
      tokens.next();
      variables.push(variable(name, this.sort(tokens)));
      close(tokens);
    }
    return variables;
  }

  sort(tokens: Tokens): Sort {
    return (
      (tokens.kind === "symbol" && BASIC_SORTS.get(tokens.text)) || elaborateSort(readSExpr(tokens), this.signature)
    );
  }

  /** Gives a finished term, or opens a frame and moves to the first token of the term that it waits for. */
  private begin(tokens: Tokens): Term | undefined {
    const { text, offset } = tokens;
    switch (tokens.kind) {
      case "symbol":
        return this.bound(text) ?? this.apply(text, [], tokens, offset);
      case "numeral":
        return this.integers.get(text) ?? this.number(tokens, INT);
      case "decimal":
        return this.number(tokens, REAL);
      case "hexadecimal":
      case "binary":
        return bits(tokens);
      case "(":
        return this.compound(tokens, offset);
      case "string":
        return located(() => readString(text), "this string", tokens, offset);
      default:
        return failAt(tokens, "expected a term");
    }
  }

  private compound(tokens: Tokens, offset: number): Term | undefined {
    if (tokens.next() === "(") return this.application(readSExpr(tokens), tokens, offset);
    expectToken(tokens, "symbol", "the name of a function");
    const { text, source } = tokens;
    switch (tokens.quoted ? "" : text) {
      case "let": {
        const frame = this.open("binding", text, offset);
        frame.names = [];
        tokens.next();
        expectToken(tokens, "(", "a list of bindings");
        return this.nextBinding(frame, tokens);
      }
      case "forall":
      case "exists":
      case "lambda":
        if (text === "lambda" && !this.onLambda)
          failAt(tokens, "lambda belongs to higher-order logic, which is not supported");
        this.open(text as Frame["waits"], text, offset);
        this.openQuantifiers++;
        tokens.next();
        for (const each of this.sortedVariables(tokens)) {
          this.values.push(each);
          this.bind(this.cell(each.data), each);
        }
        break;
      case "!":
        this.open("annotated", text, offset);
        break;
      case "match":
        this.open("subject", text, offset).cases = [];
        break;
      case "_":
      case "as":
        return this.apply(
          { kind: "list", items: [readSExpr(tokens), ...readRest(tokens)], source, offset },
          [],
          tokens,
          offset,
        );
      default:
        return this.application(text, tokens, offset);
    }
    tokens.next();
    return undefined;
  }

  private application(head: string | SExpr, tokens: Tokens, offset: number): Term | undefined {
    if (tokens.next() === ")")
      return (typeof head === "string" && this.bound(head)) || this.apply(head, [], tokens, offset);
    this.open("argument", head, offset);
    return undefined;
  }

  /** Hands a frame the term that it waited for. Gives the frame's own term if that finishes it. */
  private resume(frame: Frame, term: Term, tokens: Tokens): Term | undefined {
    switch (frame.waits) {
      case "argument":
        this.values.push(term);
        return tokens.next() === ")" ? this.apply(frame.head, this.finish(frame), tokens, frame.offset) : undefined;
      case "binding":
        this.values.push(term);
        close(tokens);
        return this.nextBinding(frame, tokens);
      case "let":
        close(tokens);
        this.finish(frame);
        return term;
      case "forall":
      case "exists":
        if (term.sort !== BOOL)
          tokens.source.fail(frame.offset, `the body of ${frame.waits} must be Bool, not ${showSort(term.sort)}`);
        close(tokens);
        this.openQuantifiers--;
        return quantify(frame.waits, this.finish(frame) as Variable[], term);
      case "lambda":
        close(tokens);
        this.openQuantifiers--;
        return (
          this.onLambda!(this.finish(frame) as Variable[], term) ??
          tokens.source.fail(frame.offset, "this lambda is not supported")
        );
      case "annotated": {
        const attributes = readRest(tokens);
        attributes.forEach((each, i) => {
          if (each.kind === "keyword" && each.text === ":named")
            this.onNamed?.(attributes[i + 1] ?? each, term, this.openQuantifiers === 0);
          else if (each.kind !== "keyword" && attributes[i - 1]?.kind !== "keyword")
            failAt(each, "expected an attribute, such as :named");
        });
        this.finish(frame);
        return term;
      }
      case "subject":
        this.values.push(term);
        tokens.next();
        expectToken(tokens, "(", "a list of cases");
        frame.waits = "case";
        return this.nextCase(frame, tokens);
      case "case":
        this.values.push(term);
        close(tokens);
        this.unbind(frame.mark);
        return this.nextCase(frame, tokens);
    }
  }

  /** The bindings of a `let` are parallel: none is in force until all are read. */
  private nextBinding(frame: Frame, tokens: Tokens): undefined {
    const names = frame.names!;
    if (tokens.next() === ")") {
      const binder = ++this.binders;
      names.forEach((cell, i) => {
        if (cell.binder === binder) tokens.source.fail(frame.offset, "this let binds a name twice");
        cell.binder = binder;
        this.bind(cell, this.values[frame.base + i]);
      });
      this.values.length = frame.base;
      frame.waits = "let";
    } else {
      expectToken(tokens, "(", "a binding, such as (x 1)");
      tokens.next();
      expectToken(tokens, "symbol", "a name");
      names.push(this.cell(tokens.text));
    }
    tokens.next();
    return undefined;
  }

  private nextCase(frame: Frame, tokens: Tokens): Term | undefined {
    const subject = this.values[frame.base];
    const { sort } = subject;
    const cases = frame.cases!;
    const fail = (message: string): never => tokens.source.fail(frame.offset, message);
    if (sort.kind !== "Datatype" || (sort.role && !this.signature.isRaw))
      return fail(`match needs a datatype, not ${showSort(sort)}`);
    if (tokens.next() === ")") {
      close(tokens);
      if (!cases.includes(null) && new Set(cases).size < sort.constructors.length) fail("this match lacks a case");
      const results = this.finish(frame).slice(1);
      located(() => alike(results), "match", tokens, frame.offset);
      return results.reduceRight((rest, result, i) =>
        ite(cases[i] ? node("is", BOOL, [subject], cases[i]) : TRUE, result, rest),
      );
    }
    expectToken(tokens, "(", "a pattern with its term");
    tokens.next();
    const pattern = readSExpr(tokens);
    const name = headOf(pattern) ?? expectSymbol(pattern, "a pattern");
    const binders = pattern.kind === "list" ? pattern.items.slice(1) : [];
    const owner = sort.constructors.find(each => each.name === name) ?? null;
    if (owner ? owner.fields.length !== binders.length : pattern.kind === "list")
      failAt(pattern, `this is no pattern of ${showSort(sort)}`);
    if (!owner) this.bind(this.cell(name), subject);
    owner?.fields.forEach((field, i) =>
      this.bind(this.cell(expectSymbol(binders[i], "a variable")), node("field", field.sort, [subject], field)),
    );
    cases.push(owner);
    tokens.next();
    return undefined;
  }

  private apply(head: string | SExpr, args: Term[], tokens: Tokens, offset: number): Term {
    try {
      if (typeof head === "string") return this.functions.apply(head, args);
      const [form, name, sort] = head.kind === "list" ? head.items : [];
      const local =
        args.length === 0 &&
        sort &&
        form.kind === "symbol" &&
        form.text === "as" &&
        name.kind === "symbol" &&
        this.bound(name.text);
      return local ? ascribe(local, elaborateSort(sort, this.signature)) : this.functions.applyCompound(head, args);
    } catch (error) {
      return blame(error, typeof head === "string" ? head : showSExpr(head), tokens, offset);
    }
  }

  private number(tokens: Tokens, sort: Sort): Term {
    const { text } = tokens;
    const term = located(() => numeral(Rational.parse(text), sort), "this numeral", tokens, tokens.offset);
    if (sort === INT && this.integers.size < MAX_CACHED_NUMERALS) this.integers.set(text, term);
    return term;
  }

  private open(waits: Frame["waits"], head: string | SExpr, offset: number): Frame {
    const frame: Frame = {
      waits,
      offset,
      base: this.values.length,
      mark: this.trail.length,
      head,
      names: undefined,
      cases: undefined,
    };
    this.frames.push(frame);
    return frame;
  }

  private finish(frame: Frame): Term[] {
    this.frames.pop();
    this.unbind(frame.mark);
    const { values } = this;
    const parts = values.slice(frame.base);
    while (values.length > frame.base) values.pop();
    return parts;
  }

  private bound(name: string): Term | undefined {
    return this.cells.get(name)?.term ?? this.outer?.get(name);
  }

  private cell(name: string): Cell {
    let cell = this.cells.get(name);
    if (!cell) this.cells.set(name, (cell = { term: undefined, binder: 0 }));
    return cell;
  }

  private bind(cell: Cell, term: Term): void {
    this.trail.push(cell);
    this.hidden.push(cell.term);
    cell.term = term;
  }

  private unbind(mark: number): void {
    while (this.trail.length > mark) this.trail.pop()!.term = this.hidden.pop();
  }
}

function bits(tokens: Tokens): Term {
  const { text, offset } = tokens;
  const [prefix, bitsPerDigit] = tokens.kind === "binary" ? ["0b", 1] : ["0x", 4];
  return located(() => bvLiteral(BigInt(prefix + text), bitsPerDigit * text.length), "a literal", tokens, offset);
}

function located<T>(work: () => T, subject: string, tokens: Tokens, offset: number): T {
  try {
    return work();
  } catch (error) {
    return blame(error, subject, tokens, offset);
  }
}

function blame(error: unknown, subject: string, tokens: Tokens, offset: number): never {
  if (error instanceof Consequence && !error.position) throw error.at(tokens.source.position(offset));
  if (error instanceof Misuse) tokens.source.fail(offset, `${excerpt(subject)} ${error.message}`);
  if (error instanceof RangeError)
    tokens.source.fail(offset, `${excerpt(subject)} gives a number too large to compute with`);
  throw error;
}

export function expectToken(tokens: Tokens, kind: Tokens["kind"], what: string): void {
  if (tokens.kind !== kind) failAt(tokens, `expected ${what}`);
}

/** Moves to the next token, which must close a list. */
export function close(tokens: Tokens): void {
  if (tokens.next() !== ")") failAt(tokens, "expected a closing parenthesis");
}
