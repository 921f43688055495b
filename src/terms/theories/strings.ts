// Strings that are only compared for equality. Under equality alone any two countably infinite sets are alike,
// so the sort is a datatype that wraps an Int, and a one-to-one numbering turns literals into its values and back.
import { int } from "../build.ts";
import type { Datatype, Sort } from "../sort.ts";
import type { Term } from "../term.ts";
import { construct } from "./datatypes.ts";

export const STRING_CONSTRUCTOR = "str.numbered";
export const STRING_SELECTOR = "str.number";
/** How many characters SMT-LIB has. */
export const ALPHABET = 0x30000;

const BASE = BigInt(ALPHABET);

export function isStringSort(sort: Sort): boolean {
  return sort.kind === "Datatype" && sort.name === "String" && sort.constructors[0]?.name === STRING_CONSTRUCTOR;
}

/** Bijective numeration gives each string a natural number. The odd ones then stand for the negative integers. */
export function stringValue(sort: Datatype, characters: readonly number[]): Term {
  const rank = characters.reduce((sum, character) => sum * BASE + BigInt(character + 1), 0n);
  return construct(sort.constructors[0], [int(rank % 2n === 0n ? rank / 2n : -(rank + 1n) / 2n)]);
}

/** The inverse of `stringValue`; undefined for any other term. */
export function charactersOf(term: Term): number[] | undefined {
  const [number] = term.args;
  if (term.op !== "construct" || !isStringSort(term.sort) || number.op !== "number") return undefined;
  const { num } = number.data;
  const characters: number[] = [];
  for (let rank = num < 0n ? -2n * num - 1n : 2n * num; rank > 0n; rank = (rank - 1n) / BASE)
    characters.push(Number((rank - 1n) % BASE));
  return characters.reverse();
}
