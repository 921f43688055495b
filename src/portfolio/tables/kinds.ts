// The kinds of input that have lanes or shares of their own.
import type { Features } from "../../horn/features.ts";

export type Kind = (input: Features) => boolean;

export function allOf(...kinds: Kind[]): Kind {
  return input => kinds.every(kind => kind(input));
}

export function anyOf(...kinds: Kind[]): Kind {
  return input => kinds.some(kind => kind(input));
}

export function not(kind: Kind): Kind {
  return input => !kind(input);
}

export const linear: Kind = input => input.linear;
export const arithmetic: Kind = input => input.arithmetic;
export const products: Kind = input => input.products || input.calls;
export const calls: Kind = input => input.calls;
export const vectors: Kind = input => input.bitVectors;
export const arrays: Kind = input => input.arrays;
export const datatypes: Kind = input => input.datatypes;
export const recursiveDatatypes: Kind = input => input.recursiveDatatypes;

export const realSystem: Kind = input => input.linear && input.linearArithmetic && input.reals;
export const integerSystem: Kind = input => input.linear && input.linearArithmetic && !input.reals;

/** What the general lanes are best at. Every other kind has lanes of its own, which they must not crowd out. */
export const plain = allOf(arithmetic, not(realSystem));

/** Beside arrays, a datatype is nearly always a record, which the stage `flatten` removes. */
export const trees = allOf(recursiveDatatypes, not(arrays));

/** Up to this size, methods that ask many solver queries for each clause pay off. */
export const small: Kind = input => input.size <= 500;

/** From this size on, simplification takes longer than symbolic execution often does. */
export const large: Kind = input => input.size > 5000;

export const hardware: Kind = input => input.linear && input.wires;

const FEWEST_BLOCKS = 12;

/** Calls, and a state with arrays that is handed from block to block, as compilers write a program. */
export const blocks: Kind = input => input.arrays && !input.linear && input.predicates >= FEWEST_BLOCKS;

const THEORIES: readonly (readonly [string, Kind])[] = [
  ["further sorts", input => input.uninterpreted || input.maps || input.sequences || input.floats],
  ["blocks with records", allOf(blocks, datatypes)],
  ["circuits", hardware],
  ["bit-vectors", vectors],
  ["trees", trees],
  ["loops over arrays", allOf(arrays, linear)],
  ["calls over arrays", arrays],
  ["records", datatypes],
  ["products", products],
  ["loops over reals", realSystem],
  ["loops", linear],
];

/** The input's row in the fitted schedule. */
export function kindOf(input: Features): string {
  const theory = THEORIES.find(([, holds]) => holds(input))?.[0] ?? "calls";
  return `${theory}, ${small(input) ? "small" : large(input) ? "large" : "medium"}`;
}
