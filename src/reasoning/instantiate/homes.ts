// Where arrays are fields of records, an array mostly stays in its field. A first round of instances keeps to that.
import { unique } from "../../base/collections.ts";
import type { Field } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { isSelect, isStore } from "../../terms/theories/arrays.ts";
import { subterms } from "../../terms/walk.ts";
import type { GroundTerms } from "./guesses.ts";

/** The field of a record that the array was taken from, before any writes. */
export function homeOf(array: Term): Field | undefined {
  while (isStore(array)) array = array.args[0];
  return array.op === "field" ? array.data : undefined;
}

/** For a quantifier over one index of fields: the indices at which those fields are read. */
export function indicesAtHome(quantifier: Term, ground: GroundTerms): Term[][] | undefined {
  const [bound, body] = quantifier.args;
  if (quantifier.op !== "forall" || quantifier.args.length !== 2) return undefined;
  const reads = subterms([body]).filter(term => isSelect(term) && term.args[1] === bound);
  const homes = new Set(reads.map(read => homeOf(read.args[0])));
  if (homes.size === 0 || homes.has(undefined)) return undefined;
  const alike = ground.like(reads[0]).filter(read => homes.has(homeOf(read.args[0])));
  return unique(alike.map(read => read.args[1])).map(index => [index]);
}
