// An operator-precedence parser for Prolog terms. It keeps its own stacks, so nesting costs no call depth.
import type { Budget } from "../../base/budget.ts";
import { InputError, type Position } from "../../base/errors.ts";
import type { Lexer, Token } from "./lexer.ts";
import { INFIX, PREFIX, type Operator } from "./vocabulary.ts";

/** A Prolog term. An atom is a compound without arguments, `{…}` is the compound `{}`, and a list is `[]` over its items. */
export interface Syntax {
  readonly kind: "compound" | "variable" | "number";
  readonly name: string;
  readonly args: readonly Syntax[];
  readonly at: Position;
}

interface Pending {
  readonly token: Token;
  readonly operator: Operator;
  readonly arity: 1 | 2;
}

/** An open bracket, with the heights that the two stacks had when it opened. */
interface Bracket {
  readonly token: Token;
  readonly operands: number;
  readonly operators: number;
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const ADVICE: ReadonlyMap<string, string> = new Map([
  ["<=", "; Prolog writes =<"],
  ["!=", "; Prolog writes =\\="],
  ["|", "; lists are not data here, and a disjunction is written with ;"],
]);

function unexpected(token: Token, wanted: string): InputError {
  const found =
    token.kind === "end" ? "the end of the input" : token.kind === "stop" ? "the end of the clause" : `'${token.text}'`;
  return new InputError(`expected ${wanted}, found ${found}${ADVICE.get(token.text) ?? ""}`, token);
}

function opener({ token }: Bracket): string {
  return token.kind === "functor" ? "(" : token.text;
}

/** Reads one clause, from `first` up to and including its full stop. */
export function parseClause(first: Token, lexer: Lexer, nesting: number, budget?: Budget): Syntax {
  const operands: Syntax[] = [];
  const operators: Pending[] = [];
  const brackets: Bracket[] = [];
  const compound = (name: string, from: number, at: Position): void => {
    operands.push({ kind: "compound", name, args: operands.splice(from), at });
  };
  const reduce = (upTo: number): void => {
    const floor = brackets.at(-1)?.operators ?? 0;
    while (operators.length > floor && operators.at(-1)!.operator.priority <= upTo) {
      const { token, arity } = operators.pop()!;
      compound(token.text, operands.length - arity, token);
    }
  };
  const open = (token: Token): void => {
    if (brackets.length >= nesting)
      throw new InputError(`brackets nest deeper than ${nesting}; --max-nesting raises the limit`, token);
    brackets.push({ token, operands: operands.length, operators: operators.length });
  };
  const close = (): void => {
    reduce(Infinity);
    const { token, operands: from } = brackets.pop()!;
    if (token.kind === "functor") compound(token.text, from, token);
    else if (token.text !== "(") compound(token.text + CLOSERS[token.text], from, token);
  };
  const infix = (token: Token, operator: Operator): void => {
    reduce(operator.left);
    const before = operators.length > (brackets.at(-1)?.operators ?? 0) ? operators.at(-1) : undefined;
    if (before && before.operator.right < operator.priority) {
      throw new InputError(
        `'${token.text}' cannot follow '${before.token.text}'; is a comma, a bracket or a full stop missing?`,
        token,
      );
    }
    operators.push({ token, operator, arity: 2 });
  };

  let wantsOperand = true;
  for (let token = first, previous = first; ; previous = token, token = lexer.next()) {
    budget?.tick();
    const { kind, text } = token;
    const bracket = brackets.at(-1);
    const closes = kind === "punctuation" && bracket !== undefined && text === CLOSERS[opener(bracket)];
    if (wantsOperand) {
      if (kind === "functor" || (kind === "punctuation" && text in CLOSERS)) {
        open(token);
      } else if (kind === "name" && PREFIX.has(text)) {
        operators.push({ token, operator: PREFIX.get(text)!, arity: 1 });
      } else if (closes && previous === bracket.token && text === "]") {
        close();
        wantsOperand = false;
      } else if (
        kind === "variable" ||
        kind === "number" ||
        kind === "quoted" ||
        (kind === "name" && /^[\p{L}!]/u.test(text))
      ) {
        operands.push({
          kind: kind === "variable" || kind === "number" ? kind : "compound",
          name: text,
          args: [],
          at: token,
        });
        // A minus that touches a number is its sign, so `-2^2` is 4.
        const sign = operators.at(-1);
        if (
          kind === "number" &&
          sign?.arity === 1 &&
          sign.token.text === "-" &&
          sign.token.line === token.line &&
          sign.token.column + 1 === token.column
        ) {
          compound("-", operands.length - 1, operators.pop()!.token);
        }
        wantsOperand = false;
      } else {
        throw unexpected(token, "a term");
      }
    } else if (closes) {
      close();
    } else if (
      kind === "punctuation" &&
      text === "," &&
      bracket &&
      (bracket.token.kind === "functor" || bracket.token.text === "[")
    ) {
      reduce(Infinity);
      wantsOperand = true;
    } else if ((kind === "name" || kind === "punctuation" || kind === "functor") && INFIX.has(text)) {
      infix(token, INFIX.get(text)!);
      if (kind === "functor") open({ ...token, kind: "punctuation", text: "(" });
      wantsOperand = true;
    } else if (bracket && (kind === "stop" || kind === "end")) {
      throw new InputError(`this '${opener(bracket)}' is never closed`, bracket.token);
    } else if (kind === "stop") {
      reduce(Infinity);
      return operands[0];
    } else {
      throw unexpected(token, bracket ? `an operator or '${CLOSERS[opener(bracket)]}'` : "an operator or a full stop");
    }
  }
}
