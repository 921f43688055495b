// Regular expressions. The value of one is its own term over values, so equal languages may differ: they are never compared.
import { range } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { BOOL, REG_LAN, STRING, type Sort } from "../sort.ts";
import { node, theorySymbol, type Term, type TheorySymbol } from "../term.ts";
import type { TheoryOperator } from "./operator.ts";
import { charactersOf } from "./strings.ts";

/** Matching takes time cubic in the length. */
const LONGEST_MATCH = 400;

/** For each start in a word, the ends of the pieces that are in a language, as bits. */
type Pieces = readonly bigint[];

const bit = (position: number): bigint => 1n << BigInt(position);

function follow(first: Pieces, second: Pieces): Pieces {
  return first.map(ends => {
    let reached = 0n;
    for (let end = 0, rest = ends; rest !== 0n; end++, rest >>= 1n) if (rest & 1n) reached |= second[end];
    return reached;
  });
}

/** From `least` to `most` pieces in a row. Beyond the word's length, more rounds can only add empty pieces. */
function repeat(pieces: Pieces, least: number, most: number): Pieces {
  const none = pieces.map((_, start) => bit(start));
  const times = (factor: Pieces, count: number): Pieces => {
    let result: Pieces = none;
    for (let rest = Math.min(count, pieces.length), square = factor; rest > 0; rest >>= 1) {
      if (rest & 1) result = follow(result, square);
      square = follow(square, square);
    }
    return result;
  };
  const optional = pieces.map((ends, start) => ends | none[start]);
  return least > most ? pieces.map(() => 0n) : follow(times(pieces, least), times(optional, most - least));
}

function piecesOf(term: Term, [a, b]: readonly Pieces[], word: readonly number[]): Pieces {
  const { name, indices } = term.data as TheorySymbol;
  const each = (ends: (start: number) => bigint): Pieces => range(word.length + 1).map(ends);
  const all = (start: number): bigint => bit(word.length + 1) - bit(start);
  const single = (fits: (code: number) => boolean): Pieces =>
    each(start => (start < word.length && fits(word[start]) ? bit(start + 1) : 0n));
  const [low, high] = term.args.map(charactersOf) as (readonly number[])[];
  switch (name) {
    case "str.to_re":
      return each(start => (low.every((code, i) => code === word[start + i]) ? bit(start + low.length) : 0n));
    case "re.range":
      return single(code => low.length === 1 && high.length === 1 && low[0] <= code && code <= high[0]);
    case "re.allchar":
      return single(() => true);
    case "re.all":
      return each(all);
    case "re.none":
      return each(() => 0n);
    case "re.++":
      return follow(a, b);
    case "re.union":
      return each(start => a[start] | b[start]);
    case "re.inter":
      return each(start => a[start] & b[start]);
    case "re.comp":
      return each(start => all(start) & ~a[start]);
    case "re.loop":
      return repeat(a, indices[0], indices[1]);
    default:
      return repeat(a, name === "re.+" ? 1 : 0, name === "re.opt" ? 1 : Infinity);
  }
}

function matches(word: readonly number[], language: Term): boolean {
  const parts = (term: Term): Term[] => term.args.filter(arg => arg.sort === REG_LAN);
  const known = new Map<Term, Pieces>();
  for (const term of postorder([language], parts))
    known.set(
      term,
      piecesOf(
        term,
        parts(term).map(part => known.get(part)!),
        word,
      ),
    );
  return (known.get(language)![0] & bit(word.length)) !== 0n;
}

function former(name: string, takes: readonly Sort[], more: Partial<TheoryOperator> = {}): [string, TheoryOperator] {
  const operator: TheoryOperator = {
    arity: takes.length,
    indexCount: 0,
    expects: (_, position) => takes[Math.min(position, takes.length - 1)],
    result: () => REG_LAN,
    evaluate: (args, indices) => node("theory", REG_LAN, args, theorySymbol(name, indices)),
  };
  return [name, { ...operator, ...more }];
}

export const REGULAR_OPERATORS: Readonly<Record<string, TheoryOperator>> = Object.fromEntries([
  former("str.to_re", [STRING]),
  former("re.range", [STRING, STRING]),
  ...["re.none", "re.all", "re.allchar"].map(name => former(name, [])),
  ...["re.*", "re.+", "re.opt", "re.comp"].map(name => former(name, [REG_LAN])),
  ...["re.++", "re.union", "re.inter"].map(name => former(name, [REG_LAN, REG_LAN], { variadicFrom: 1 })),
  former("re.loop", [REG_LAN], { indexCount: 2 }),
  former("str.in_re", [STRING, REG_LAN], {
    result: () => BOOL,
    evaluate([text, language]) {
      const word = charactersOf(text)!;
      return word.length > LONGEST_MATCH ? undefined : matches(word, language);
    },
  }),
]);
