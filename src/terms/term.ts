import { cached } from "../base/collections.ts";
import type { Rational } from "./rational.ts";
import { BOOL, type Constructor, type Field, type Sort } from "./sort.ts";

/** An uninterpreted relation. Its identity is the object; the name is for people and need not be unique. */
export interface Predicate {
  readonly name: string;
  readonly sorts: readonly Sort[];
}

/** A function that a model defines; see functions.ts. Its identity is the object, and its name is for people. */
export interface DefinedFunction {
  readonly name: string;
  readonly sorts: readonly Sort[];
  readonly result: Sort;
  /** What it computes, in words. */
  readonly about?: string;
}

/**
 * An operator from the tables in src/theories: `select`, `bvadd`, `(_ extract 7 0)`.
 * A bit-vector literal is `(_ bv5 8)`, and a constant array is `const`.
 */
export interface TheorySymbol {
  readonly name: string;
  readonly indices: readonly number[];
  /** That of a bit-vector literal, unsigned. */
  readonly value?: bigint;
}

interface Node<Op extends string, Data> {
  /** Greater than the id of every argument. */
  readonly id: number;
  readonly op: Op;
  readonly sort: Sort;
  readonly args: readonly Term[];
  readonly data: Data;
  /** The last walk of `subterms` that met it. */
  walk: number;
}

/**
 * `and`, `or` and `+` take two or more arguments, and `*` exactly two, a numeral first if there is one.
 * `=`, `<=`, `<`, `/`, `div` and `mod` take two of one sort. The arguments of a quantifier or a `lambda` are its variables and then
 * its body. All else in SMT-LIB's arithmetic (`=>`, `xor`, `distinct`, `-`, `>`, `abs`) is written with these.
 */
export type CoreOp =
  | "not"
  | "and"
  | "or"
  | "ite"
  | "="
  | "<="
  | "<"
  | "+"
  | "*"
  | "/"
  | "div"
  | "mod"
  | "to_real"
  | "to_int"
  | "forall"
  | "exists"
  | "lambda";

/** Its identity is the object; `data` is its name, for people. */
export type Variable = Node<"var", string>;

/**
 * A node of a shared graph, which may be 100,000 deep: never recurse over one.
 * Terms built alike are one object unless `forgetTerms` ran between, so `===` implies equality
 * and `!==` implies nothing.
 */
export type Term =
  | Variable
  | Node<"bool", boolean>
  | Node<"number", Rational>
  | Node<CoreOp, null>
  | Node<"atom", Predicate>
  | Node<"call", DefinedFunction>
  | Node<"theory", TheorySymbol>
  | Node<"construct" | "is", Constructor>
  | Node<"field", Field>;

type Stored = Node<Term["op"], Term["data"]>;

export const NO_ARGS: readonly Term[] = [];
const INITIAL_SLOTS = 1 << 12;
/** Repeated squaring passes any size, and one BigInt operation cannot be interrupted. */
const MAX_HEX_DIGITS = 1 << 22;
let nextId = 0;
let slots = new Array<Stored | undefined>(INITIAL_SLOTS).fill(undefined);
/** The hash of each slot's term, or 0 for an empty slot. A probe then touches no term but the one that it finds. */
let hashes = new Int32Array(INITIAL_SLOTS);
let occupied = 0;
/** The first id since the sharing table was last emptied. */
let firstId = 0;
let numerals = new Map<Sort, Map<bigint | string, Term>>();
let symbolIds = new Map<unknown, number>();

function create(op: Term["op"], sort: Sort, args: readonly Term[], data: Term["data"]): Stored {
  return { id: nextId++, op, sort, args, data, walk: 0 };
}

export function termsMade(): number {
  return nextId;
}

export const FALSE = create("bool", BOOL, NO_ARGS, false) as Term;
export const TRUE = create("bool", BOOL, NO_ARGS, true) as Term;

/** A new variable, distinct from every other, whatever its name. */
export function variable(name: string, sort: Sort): Variable {
  return create("var", sort, NO_ARGS, name) as Variable;
}

export function numeral(value: Rational, sort: Sort): Term {
  let table = numerals.get(sort);
  if (!table) numerals.set(sort, (table = new Map()));
  // Map hashes only the low bits of a BigInt, so large ones go by their text.
  const key =
    value.isInteger && value.num < 0x7fffffffn && value.num > -0x7fffffffn
      ? value.num
      : `${value.num.toString(16)}/${value.den.toString(16)}`;
  if (typeof key === "string" && key.length > MAX_HEX_DIGITS)
    throw new RangeError("a number has more than five million digits");
  let term = table.get(key);
  if (!term) table.set(key, (term = create("number", sort, NO_ARGS, value) as Term));
  return term;
}

const caches: Map<unknown, unknown>[] = [];

/** A table for a module to keep facts about terms in. `forgetTerms` empties it, so it keeps no problem alive. */
export function termCache<K, V>(): Map<K, V> {
  const cache = new Map<K, V>();
  caches.push(cache);
  return cache;
}

/** The name of a floating-point literal is this, and then its bits in hexadecimal. */
export const FLOAT_LITERAL = "fp#";

const theorySymbols = new Map<string, TheorySymbol>();
const literalSymbols = termCache<string, TheorySymbol>();

export function theorySymbol(name: string, indices: readonly number[] = []): TheorySymbol {
  if (indices.length === 1 && /^bv\d+$/.test(name)) return literalSymbol(BigInt(name.slice(2)), indices[0]);
  const table = name.startsWith(FLOAT_LITERAL) ? literalSymbols : theorySymbols;
  return cached(table, indices.length === 0 ? name : `${name} ${indices.join(" ")}`, () => ({ name, indices }));
}

/** `value` must fit the width. */
export function literalSymbol(value: bigint, width: number): TheorySymbol {
  return cached(literalSymbols, `${value.toString(16)} ${width}`, () => ({
    name: `bv${value}`,
    indices: [width],
    value,
  }));
}

/** The shared node with exactly these parts, unchecked. It keeps `args`. Prefer the builders in build.ts. */
export function node(op: Term["op"], sort: Sort, args: readonly Term[], data: Term["data"] = null): Term {
  let hash = op.charCodeAt(0) + 131 * op.length;
  if (data !== null) {
    let symbol = symbolIds.get(data);
    if (symbol === undefined) symbolIds.set(data, (symbol = symbolIds.size));
    hash += 1021 * symbol;
  }
  for (let i = 0; i < args.length; i++) {
    hash = Math.imul(hash ^ args[i].id, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = (hash & 0x1fffffff) | 0x20000000;
  const mask = slots.length - 1;
  let slot = hash & mask;
  for (; hashes[slot] !== 0; slot = (slot + 1) & mask) {
    if (hashes[slot] !== hash) continue;
    const found = slots[slot]!;
    if (found.op === op && found.data === data && found.sort === sort && sameTerms(found.args, args))
      return found as Term;
  }
  hashes[slot] = hash;
  const made = (slots[slot] = create(op, sort, args, data));
  if (++occupied * 2 > slots.length) grow();
  return made as Term;
}

export function sameTerms(left: readonly Term[], right: readonly Term[]): boolean {
  if (left.length !== right.length) return false;
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false;
  return true;
}

function grow(): void {
  const old = slots;
  const oldHashes = hashes;
  slots = new Array<Stored | undefined>(old.length * (old.length < 1 << 22 ? 4 : 2)).fill(undefined);
  const mask = slots.length - 1;
  hashes = new Int32Array(slots.length);
  for (let i = 0; i < old.length; i++) {
    if (oldHashes[i] === 0) continue;
    let slot = oldHashes[i] & mask;
    while (hashes[slot] !== 0) slot = (slot + 1) & mask;
    hashes[slot] = oldHashes[i];
    slots[slot] = old[i];
  }
}

/** Empties the sharing table, so that a long session does not keep every term alive. Old terms stay valid. */
export function forgetTerms(): void {
  slots = new Array<Stored | undefined>(INITIAL_SLOTS).fill(undefined);
  hashes = new Int32Array(INITIAL_SLOTS);
  occupied = 0;
  firstId = nextId;
  numerals = new Map();
  symbolIds = new Map();
  for (const cache of caches) cache.clear();
}

/** The table holds terms strongly, since a weak reference for each would cost more than the term. */
const owners = new FinalizationRegistry(forgetTerms);
const MANY_TERMS = 20_000;

/** Has the sharing table emptied once `owner` is garbage, which frees the terms that were made for it. */
export function forgetTermsWith<T extends object>(owner: T): T {
  owners.register(owner, undefined);
  return owner;
}

/** For the start of a new problem. `forgetTermsWith` needs a turn of the event loop, which a busy caller may not give. */
export function forgetTermsIfMany(): void {
  if (nextId - firstId > MANY_TERMS) forgetTerms();
}
