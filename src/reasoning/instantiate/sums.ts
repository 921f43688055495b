// Instances for models with sums over arrays: their laws at the writes and reads of an obligation, and a range that holds all of those.
import { boundVariables, neg } from "../../terms/build.ts";
import { definitionOf } from "../../terms/functions.ts";
import { isBasic } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { isConstArray, isSelect, isStore } from "../../terms/theories/arrays.ts";
import { subterms } from "../../terms/walk.ts";
import type { GroundTerms } from "./guesses.ts";
import { homeOf } from "./homes.ts";

const MOST_INSTANCES = 400;

function isSum(term: Term): boolean {
  return (
    term.op === "call" &&
    term.args[0]?.sort.kind === "Array" &&
    term.args.length === 3 &&
    definitionOf(term.data).measure !== undefined
  );
}

/** Whether it says something of all ranges from −w to w that are wide enough, or that there is such a width. */
export function isAboutWideRanges(quantifier: Term): boolean {
  const [bound, body] = quantifier.args;
  if (quantifier.args.length !== 2) return false;
  if (quantifier.op === "exists") return body.op === "forall" && isAboutWideRanges(body);
  return subterms([body]).some(term => isSum(term) && term.args[2] === bound && term.args[1] === neg(bound));
}

/**
 * For a quantifier over an array with a sum. Each pattern gives values to those of its variables that have none yet.
 * With `isFocused`, arrays from other fields than the summed ones are passed over.
 */
export function valuesForLaw(quantifier: Term, ground: GroundTerms, isFocused: boolean): Term[][] | undefined {
  const variables = boundVariables(quantifier);
  const parts = subterms([quantifier.args.at(-1)!]);
  const isOpen = (term: Term): boolean => term.args.some(arg => variables.includes(arg as Variable));
  const sums = parts.filter(term => isSum(term) && isOpen(term));
  if (
    sums.length === 0 ||
    variables.every(each => isBasic(each.sort) && !parts.some(part => isConstArray(part) && part.args[0] === each))
  )
    return undefined;
  const writes = parts.filter(term => (isStore(term) || isConstArray(term)) && isOpen(term));
  const reads = parts.filter(term => isSelect(term) && isOpen(term));
  const homes = new Set(ground.like(sums[0]).map(each => homeOf(each.args[0])));
  const isSummed = (array: Term): boolean => !homeOf(array) || homes.has(undefined) || homes.has(homeOf(array));
  let bindings = [new Map<Term, Term>()];
  for (const pattern of [...writes, ...(sums.length > 1 && writes.length === 0 ? [] : reads), ...sums]) {
    const open = pattern.args.flatMap((arg, i) =>
      variables.includes(arg as Variable) && !bindings[0]?.has(arg) ? [i] : [],
    );
    const targets = ground
      .like(pattern)
      .filter(each => each.args[0].sort === pattern.args[0].sort && each.sort === pattern.sort)
      .filter(each => !isFocused || isSummed(each.args[0]));
    const choices = new Map(
      targets.map(target => [
        open.map(i => target.args[i].id).join(),
        open.map(i => [pattern.args[i], target.args[i]] as const),
      ]),
    );
    if (open.length > 0)
      bindings = bindings
        .flatMap(binding => [...choices.values()].map(pairs => new Map([...binding, ...pairs])))
        .slice(0, MOST_INSTANCES);
  }
  return bindings
    .filter(binding => binding.size === variables.length)
    .map(binding => variables.map(each => binding.get(each)!));
}
