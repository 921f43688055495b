// A repeat is an induction on its counter. Its claims are about all values of the counter at once, so a solver proves them.
import type { Fact, Listed, ListedRepeat, ListedStep } from "../horn/listing.ts";
import { add, and, eq, int, le, lt } from "../terms/build.ts";
import { valueTerm } from "../terms/evaluate.ts";
import { INT } from "../terms/sort.ts";
import { FALSE, TRUE, type Term } from "../terms/term.ts";
import { substitution } from "../terms/walk.ts";
import { bv, bvLiteral, widthOf } from "../terms/theories/bit-vectors.ts";

/** Something that must hold wherever `range` does: a step follows from its premises, or a formula is true. */
export type Claim =
  | { readonly range: Term; readonly step: ListedStep; readonly premises: readonly Fact[] }
  | { readonly range: Term; readonly repeat: ListedRepeat; readonly formula: Term; readonly meaning: string };

export function isRepeat(listed: Listed): listed is ListedRepeat {
  return "body" in listed;
}

export function termsOfFact({ predicate, args }: Fact): Term[] {
  return args.map((value, i) => valueTerm(value, predicate.sorts[i]));
}

function factAt({ fact, counter }: ListedRepeat, index: Term): Fact {
  return { predicate: fact.predicate, args: termsOfFact(fact).map(substitution([[counter, index]])) };
}

/** What the name of a step or a repeat stands for after it. */
export function factAfter(listed: Listed): Fact {
  return isRepeat(listed) ? factAt(listed, listed.count) : listed.fact;
}

export function sameFact(left: Fact, right: Fact): Term {
  if (left.predicate !== right.predicate) return FALSE;
  const others = termsOfFact(right);
  return and(termsOfFact(left).map((term, i) => eq(term, others[i])));
}

/**
 * Law: if the claims hold, `factAfter(repeat)` follows from the facts outside, wherever `range` holds.
 * The repeat must have passed `checkShape`, which also bounds the depth of this recursion.
 */
export function claimsOf(repeat: ListedRepeat, outside: (name: string) => Fact, range = TRUE): Claim[] {
  const { counter, count } = repeat;
  const isInt = counter.sort === INT;
  const zero = isInt ? int(0) : bvLiteral(0n, widthOf(counter));
  const next = isInt ? add([counter, int(1)]) : bv("bvadd", [counter, bvLiteral(1n, widthOf(counter))]);
  const inside = and([range, isInt ? and([le(zero, counter), lt(counter, count)]) : bv("bvult", [counter, count])]);
  const begins = sameFact(factAt(repeat, zero), outside(repeat.start));
  let claims: Claim[] = [
    { range, repeat, formula: isInt ? le(zero, count) : TRUE, meaning: "its count is not negative" },
    { range, repeat, formula: begins, meaning: `its fact at 0 is that of step ${repeat.start}` },
  ];
  const facts = new Map([[repeat.name, repeat.fact]]);
  const factOf = (name: string): Fact => facts.get(name) ?? outside(name);
  for (const listed of repeat.body) {
    if (isRepeat(listed)) claims = claims.concat(claimsOf(listed, factOf, inside));
    else claims.push({ range: inside, step: listed, premises: listed.premises.map(factOf) });
    facts.set(listed.name, factAfter(listed));
  }
  const advances = sameFact(factAfter(repeat.body.at(-1)!), factAt(repeat, next));
  claims.push({ range: inside, repeat, formula: advances, meaning: "its last step derives its next fact" });
  return claims;
}
