// The operators of strings and sequences. A canonical sequence is one node with its elements as arguments.
import { and, int, le, lt } from "../build.ts";
import { Rational } from "../rational.ts";
import { BOOL, INT, STRING, seqSort, type SeqSort, type Sort } from "../sort.ts";
import { node, theorySymbol, type Term } from "../term.ts";
import { termValue, type Value } from "../value.ts";
import { application, type TheoryOperator } from "./operator.ts";
import { ALPHABET, LONGEST_STRING, charactersOf, stringValue } from "./strings.ts";

const LISTED = theorySymbol("seq.of");
const LONGEST_SEQUENCE = 100_000;

/** Characters or canonical terms. Either kind is compared by `===`. */
type Items = readonly (number | Term)[];

export function isSequenceSort(sort: Sort): boolean {
  return sort === STRING || sort.kind === "Seq";
}

/** The sequence of these elements, which are any terms. */
export function listed(sort: SeqSort, elements: readonly Term[]): Term {
  return node("theory", sort, elements, LISTED);
}

export function isListed(term: Term): boolean {
  return term.data === LISTED;
}

export function emptySequence(sort: Sort): Term {
  return sort.kind === "Seq" ? listed(sort, []) : stringValue([]);
}

/** Of a literal string or a listed sequence; undefined for any other term. */
export function itemsOf(term: Term): Items | undefined {
  return isListed(term) ? term.args : charactersOf(term);
}

function valueOf(sort: Sort, items: Items): Term | undefined {
  if (sort.kind === "Seq") return items.length > LONGEST_SEQUENCE ? undefined : listed(sort, items as Term[]);
  return items.length > LONGEST_STRING ? undefined : stringValue(items as number[]);
}

function occursAt(whole: Items, part: Items, at: number): boolean {
  return at >= 0 && at + part.length <= whole.length && part.every((item, i) => item === whole[at + i]);
}

function indexOf(whole: Items, part: Items, from: number): number {
  for (let at = from; at >= 0 && at <= whole.length; at++) if (occursAt(whole, part, at)) return at;
  return -1;
}

function slice(whole: Items, from: number, count: number): Items {
  return from < 0 || count <= 0 ? [] : whole.slice(from, from + count);
}

function replace(whole: Items, part: Items, by: Items): Items {
  const at = indexOf(whole, part, 0);
  return at < 0 ? whole : [...whole.slice(0, at), ...by, ...whole.slice(at + part.length)];
}

function replaceAll(whole: Items, part: Items, by: Items): Items {
  const pieces: Items[] = [];
  let done = 0;
  for (let at = indexOf(whole, part, 0); at >= 0 && part.length > 0; at = indexOf(whole, part, done)) {
    pieces.push(whole.slice(done, at), by);
    done = at + part.length;
    // Too long to be a value in any case.
    if (pieces.length * by.length > 2 * LONGEST_SEQUENCE) break;
  }
  return [...pieces.flat(), ...whole.slice(done)];
}

function compareStrings(left: Items, right: Items): number {
  const at = left.findIndex((item, i) => item !== right[i]);
  return at < 0 || at >= right.length ? left.length - right.length : Number(left[at]) - Number(right[at]);
}

function decimalValue(digits: Items): bigint {
  const text = digits.map(code => String.fromCodePoint(Number(code))).join("");
  return /^[0-9]+$/.test(text) ? BigInt(text) : -1n;
}

function digitsOf(number: bigint): Items {
  return number < 0n ? [] : Array.from(String(number), digit => digit.charCodeAt(0));
}

/** In a signature, `SAME` is the sort of the first argument. */
const SAME = undefined;
type Signature = readonly (Sort | typeof SAME)[];

/** The arguments of an application, each read as what it is. */
interface Operands {
  items(position: number): Items;
  integer(position: number): bigint;
  /** Rounded where it is far beyond any length. */
  offset(position: number): number;
}

type Meaning = (operands: Operands) => Items | number | bigint | boolean;

function operator(
  family: "str" | "seq",
  takes: Signature,
  gives: Sort | typeof SAME,
  meaning: Meaning,
): TheoryOperator {
  const own = ([first]: readonly Sort[]): Sort | string =>
    family === "str" ? STRING : first.kind === "Seq" ? first : "a sequence";
  return {
    arity: takes.length,
    indexCount: 0,
    expects: (sorts, position) => takes[position] ?? own(sorts),
    result: sorts => gives ?? sorts[0],
    evaluate(args): Value | undefined {
      const integer = (position: number): bigint => (args[position].data as Rational).num;
      const result = meaning({ items: i => itemsOf(args[i])!, integer, offset: i => Number(integer(i)) });
      if (typeof result === "object") return valueOf(gives ?? args[0].sort, result);
      return typeof result === "boolean" ? result : Rational.of(result);
    },
  };
}

/** What both theories have, by the names that sequences give them. */
// prettier-ignore
const COMMON = {
  "++": [[SAME, SAME], SAME, a => [...a.items(0), ...a.items(1)]],
  len: [[SAME], INT, a => a.items(0).length],
  at: [[SAME, INT], SAME, a => slice(a.items(0), a.offset(1), 1)],
  extract: [[SAME, INT, INT], SAME, a => slice(a.items(0), a.offset(1), a.offset(2))],
  prefixof: [[SAME, SAME], BOOL, a => occursAt(a.items(1), a.items(0), 0)],
  suffixof: [[SAME, SAME], BOOL, a => occursAt(a.items(1), a.items(0), a.items(1).length - a.items(0).length)],
  contains: [[SAME, SAME], BOOL, a => indexOf(a.items(0), a.items(1), 0) >= 0],
  indexof: [[SAME, SAME, INT], INT, a => indexOf(a.items(0), a.items(1), a.offset(2))],
  replace: [[SAME, SAME, SAME], SAME, a => replace(a.items(0), a.items(1), a.items(2))],
  replace_all: [[SAME, SAME, SAME], SAME, a => replaceAll(a.items(0), a.items(1), a.items(2))],
} satisfies Record<string, [Signature, Sort | typeof SAME, Meaning]>;

export type CommonOperator = keyof typeof COMMON;

function nameIn(family: "str" | "seq", name: string): string {
  return family === "str" && name === "extract" ? "str.substr" : `${family}.${name}`;
}

const commonNames = new Map<string, CommonOperator>();
const common: Record<string, TheoryOperator> = {};
for (const family of ["str", "seq"] as const) {
  for (const [name, [takes, gives, meaning]] of Object.entries(COMMON)) {
    const variadicFrom = name === "++" ? 1 : undefined;
    common[nameIn(family, name)] = { ...operator(family, takes, gives, meaning), variadicFrom };
    commonNames.set(nameIn(family, name), name as CommonOperator);
  }
}

export const SEQUENCE_OPERATORS: Readonly<Record<string, TheoryOperator>> = {
  ...common,
  "str.<": operator("str", [SAME, SAME], BOOL, a => compareStrings(a.items(0), a.items(1)) < 0),
  "str.<=": operator("str", [SAME, SAME], BOOL, a => compareStrings(a.items(0), a.items(1)) <= 0),
  "str.to_int": operator("str", [SAME], INT, a => decimalValue(a.items(0))),
  "str.from_int": operator("str", [INT], STRING, a => digitsOf(a.integer(0))),
  "str.to_code": operator("str", [SAME], INT, a => (a.items(0).length === 1 ? Number(a.items(0)[0]) : -1)),
  "str.from_code": operator("str", [INT], STRING, a =>
    a.offset(0) >= 0 && a.offset(0) < ALPHABET ? [a.offset(0)] : [],
  ),
  "seq.nth": {
    arity: 2,
    indexCount: 0,
    expects: ([first], position) => (position === 1 ? INT : first.kind === "Seq" ? first : "a sequence"),
    result: ([first]) => (first as SeqSort).element,
    evaluate([sequence, index]) {
      const element = sequence.args[Number((index.data as Rational).num)];
      return element && termValue(element);
    },
    domain: ([sequence, index]) => and([le(int(0), index), lt(index, lengthOf(sequence))]),
  },
};

export function unit(element: Term): Term {
  return listed(seqSort(element.sort), [element]);
}

/** The operator of strings or of sequences, as the first argument asks. */
export function sequenceOperation(name: CommonOperator, args: readonly Term[]): Term {
  const own = nameIn(args[0].sort === STRING ? "str" : "seq", name);
  return application(own, SEQUENCE_OPERATORS[own], args);
}

export function lengthOf(sequence: Term): Term {
  return sequenceOperation("len", [sequence]);
}

/** The name that both theories share for the term's top operator, if they both have it. */
export function commonOperator(term: Term): CommonOperator | undefined {
  return term.op === "theory" ? commonNames.get(term.data.name) : undefined;
}

/** Whether it is an operator that tells strings from any other infinite sort. */
export function isStringOperation(term: Term): boolean {
  return term.op === "theory" && /^(?:str|re)\./.test(term.data.name);
}
