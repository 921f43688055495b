// A Peano number is exactly its count of successors. Only an induction shows that, so a model that relies on it says so.
import { unique } from "../../base/collections.ts";
import type { Lemma } from "../../horn/lemmas.ts";
import { withLemmas, type Model } from "../../horn/model.ts";
import { eq, implies } from "../../terms/build.ts";
import { functionGroups, type Call } from "../../terms/functions.ts";
import type { Sort } from "../../terms/sort.ts";
import { variable } from "../../terms/term.ts";
import { sizeOf } from "./folds.ts";

export function withInjectivity(model: Model, sorts: Iterable<Sort>): Model {
  const called = new Set(functionGroups(model.values()).flat());
  const lemmas = unique(sorts).flatMap((sort): Lemma[] => {
    const [x, y] = [variable("x", sort), variable("y", sort)];
    const injective = { variables: [x, y], body: implies(eq(sizeOf(x), sizeOf(y)), eq(x, y)) };
    return called.has((sizeOf(x) as Call).data) ? [[injective]] : [];
  });
  return withLemmas(model, lemmas);
}
