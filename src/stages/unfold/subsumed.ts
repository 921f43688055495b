// Many paths do the same under further conditions, such as all the requests that only look at the state.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy } from "../../base/collections.ts";
import { mapTerms, variablesOf, type Clause } from "../../horn/system.ts";
import type { Sort } from "../../terms/sort.ts";
import { sameTerms, variable, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts, substitution } from "../../terms/walk.ts";

function isIdle({ head, body }: Clause): boolean {
  return body.some(atom => atom.predicate === head.predicate && sameTerms(atom.args, head.args));
}

/** Law: each clause that is left out derives a premise, or follows from one that stays. Those two have the same atoms, up to the names of variables. */
export function withoutSubsumed(clauses: readonly Clause[], budget: Budget): Clause[] {
  const pools = new Map<Sort, Term[]>();
  const numbers = new Map<Predicate, number>();
  const forms = clauses
    .filter(clause => !isIdle(clause))
    .map(clause => {
      const used = new Map<Sort, number>();
      const names = variablesOf(clause).map((each): [Term, Term] => {
        const next = used.get(each.sort) ?? 0;
        used.set(each.sort, next + 1);
        return [each, (cached(pools, each.sort, (): Term[] => [])[next] ??= variable("x", each.sort))];
      });
      const { head, body, constraint } = mapTerms(clause, substitution(names, budget));
      const atoms = [head, ...body].map(
        ({ predicate, args }) => `${cached(numbers, predicate, () => numbers.size)}(${args.map(arg => arg.id)})`,
      );
      return { clause, key: atoms.join(), conditions: new Set(conjuncts(constraint)) };
    });
  const kept = new Set<Clause>();
  for (const group of groupBy(forms, form => form.key).values()) {
    const weakest: Term[][] = [];
    for (const { clause, conditions } of group.sort((a, b) => a.conditions.size - b.conditions.size)) {
      budget.tick(weakest.length);
      if (weakest.some(others => others.every(each => conditions.has(each)))) continue;
      weakest.push([...conditions]);
      kept.add(clause);
    }
  }
  return clauses.filter(clause => kept.has(clause));
}
