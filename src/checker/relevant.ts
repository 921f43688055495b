// A compiler may send every function of every library that a program imports. Most of such a problem lies under no query.
import { groupBy } from "../base/collections.ts";
import { withLemmas, type Model } from "../horn/model.ts";
import { GOAL, clausesByHead, type Problem } from "../horn/system.ts";
import { holdsByItsHead } from "../kernel/model.ts";
import { TRUE } from "../terms/term.ts";

/** Fewer are not worth a change in what Spacer is given. */
const FEWEST_DROPPED = 8;

export interface RelevantPart {
  /** Clauses and assertions keep their numbers, so a derivation is one of the whole problem too. */
  readonly problem: Problem;
  /** Law: a model of the part becomes one of the whole. The kernel has seen to the assertions that were left out. */
  complete(model: Model): Model;
}

/** Undefined if little would go. Each atom of the problem must stand in the head or the body of a clause. */
export function relevantPart(whole: Problem): RelevantPart | undefined {
  if (whole.clauses.length < FEWEST_DROPPED) return undefined;
  const definitions = clausesByHead(whole);
  const siblings = groupBy(whole.clauses, clause => clause.origin.assertion);
  const relevant = new Set([GOAL]);
  const needed = new Set<number>();
  for (const predicate of relevant) {
    for (const { origin } of definitions.get(predicate) ?? []) {
      if (needed.has(origin.assertion)) continue;
      needed.add(origin.assertion);
      for (const { head, body } of siblings.get(origin.assertion)!)
        for (const atom of [head, ...body]) relevant.add(atom.predicate);
    }
  }
  const clauses = whole.clauses.filter(clause => needed.has(clause.origin.assertion));
  if (whole.clauses.length - clauses.length < FEWEST_DROPPED) return undefined;
  const idle: Model = new Map(whole.predicates.filter(each => !relevant.has(each)).map(each => [each, TRUE]));
  const isKept = whole.assertions.map(({ origin }) => needed.has(origin.assertion));
  if (!whole.assertions.every(({ formula }, i) => isKept[i] || holdsByItsHead(formula, idle))) return undefined;
  return {
    problem: {
      predicates: whole.predicates.filter(each => relevant.has(each)),
      clauses,
      assertions: whole.assertions.map((each, i) => (isKept[i] ? each : { ...each, formula: TRUE })),
    },
    complete: model => withLemmas(new Map([...model, ...idle]), model.lemmas),
  };
}
