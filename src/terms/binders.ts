// Opening quantifiers, and renaming what they bind.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { boundVariables, rebuild } from "./build.ts";
import type { Sort } from "./sort.ts";
import { variable, type Term, type Variable } from "./term.ts";
import { fold, freeVariables, freshCopy, isQuantifier, rewrite, substitution, subterms } from "./walk.ts";

/** The quantifier's body, with the values for its variables. */
export function bodyAt(quantifier: Term, values: readonly Term[], budget?: Budget): Term {
  const pairs = boundVariables(quantifier).map((each, i) => [each, values[i]] as const);
  return substitution(pairs, budget)(quantifier.args.at(-1)!);
}

/** Law: an equivalent term, whose bound variables are new. */
export function withFreshBinders(root: Term, budget?: Budget): Term {
  const bound = new Set(subterms([root]).filter(isQuantifier).flatMap(boundVariables));
  if (freeVariables([root]).some(each => bound.has(each)))
    return rewrite(root, term =>
      isQuantifier(term) ? rebound(term, boundVariables(term).map(freshCopy), budget) : term,
    );
  return rewrite(root, same => same, new Map([...bound].map(each => [each, freshCopy(each)])), budget);
}

/** Law: an equivalent term, in which quantifiers that differ only in the identity of their variables are one. */
export function withCanonicalBinders(root: Term, budget?: Budget): Term {
  const variables = new Map<Sort, Map<string, Variable>>();
  // A quantifier's height exceeds that of all inside it, and the new variables are free nowhere.
  const combine = (term: Term, parts: [Term, number][]): [Term, number] => {
    const height = parts.reduce((most, [, each]) => Math.max(most, each), 0);
    const rebuilt =
      height === 0
        ? term
        : rebuild(
            term,
            parts.map(([arg]) => arg),
          );
    if (!isQuantifier(term) || !isQuantifier(rebuilt)) return [rebuilt, height];
    const renamed = boundVariables(term).map((each, i) => {
      const name = stemOf(each.data);
      const known = cached(variables, each.sort, () => new Map<string, Variable>());
      return cached(known, `${height} ${i} ${name}`, () => variable(name, each.sort));
    });
    return [rebound(rebuilt, renamed, budget), height + 1];
  };
  return fold(root, combine, undefined, budget)[0];
}

function rebound(quantifier: Term, variables: readonly Variable[], budget?: Budget): Term {
  return rebuild(quantifier, [...variables, bodyAt(quantifier, variables, budget)]);
}

/** A variable's name without the suffix that printing may have added. */
export function stemOf(name: string): string {
  return name.replace(/(!\d+)+$/, "");
}
