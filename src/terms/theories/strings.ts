// Strings as values. Under equality alone any two countably infinite sets are alike, so the sort is a datatype that wraps
// an Int, and a one-to-one numbering turns literals into its values and back. The operators are in sequences.ts.
import { cached } from "../../base/collections.ts";
import { int } from "../build.ts";
import { STRING } from "../sort.ts";
import type { Term } from "../term.ts";
import { construct } from "./datatypes.ts";

/** How many characters SMT-LIB has. */
export const ALPHABET = 0x30000;
/** Numbering a string takes time quadratic in its length. */
export const LONGEST_STRING = 10_000;

const BASE = BigInt(ALPHABET);
const decoded = new WeakMap<Term, readonly number[]>();

/** Bijective numeration gives each string a natural number. */
export function stringValue(characters: readonly number[]): Term {
  const rank = characters.reduce((sum, character) => sum * BASE + BigInt(character + 1), 0n);
  const value = construct(STRING.constructors[0], [int(integerOfRank(rank))]);
  decoded.set(value, characters);
  return value;
}

/** The inverse of `stringValue`; undefined for any other term. */
export function charactersOf(term: Term): readonly number[] | undefined {
  const [number] = term.args;
  if (term.op !== "construct" || term.sort !== STRING || number.op !== "number") return undefined;
  return cached(decoded, term, () => {
    const characters: number[] = [];
    for (let rank = rankOfInteger(number.data.num); rank > 0n; rank = (rank - 1n) / BASE)
      characters.push(Number((rank - 1n) % BASE));
    return characters.reverse();
  });
}

/** The place of an integer in 0, −1, 1, −2, … */
export function rankOfInteger(integer: bigint): bigint {
  return integer < 0n ? -2n * integer - 1n : 2n * integer;
}

export function integerOfRank(rank: bigint): bigint {
  return rank % 2n === 0n ? rank / 2n : -(rank + 1n) / 2n;
}
