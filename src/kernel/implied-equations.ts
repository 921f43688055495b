// A predicate that its own clauses define often has an argument that is a constant, or a copy of another, in all of them:
// a function's summary repeats its inputs. Its users may assume that, which lets constants pass through calls.
import type { Budget } from "../base/budget.ts";
import { refined, type Classes } from "../horn/equal-arguments.ts";
import { definitionsIn } from "../horn/local-definitions.ts";
import type { Clause } from "../horn/system.ts";
import { and, eq } from "../terms/build.ts";
import type { Predicate, Term } from "../terms/term.ts";

/**
 * The clauses of the predicates in `order`, which has each after its premises and no cycle.
 * Law: the new clauses derive the same facts as the old, since the added equations hold of all that the premises derive.
 */
export function withImpliedEquations(
  order: readonly Predicate[],
  byHead: ReadonlyMap<Predicate, readonly Clause[]>,
  budget: Budget,
): Map<Predicate, Clause[]> {
  const known = new Map<Predicate, Classes>();
  const strengthened = (clause: Clause): Clause => {
    const equations = clause.body.flatMap(({ predicate, args }) =>
      (known.get(predicate) ?? []).map((each, i) => eq(args[i], typeof each === "number" ? args[each] : each)),
    );
    budget.tick(equations.length + 1);
    return { ...clause, constraint: and([...equations, clause.constraint]) };
  };
  return new Map(
    order.map(predicate => {
      const clauses = (byHead.get(predicate) ?? []).map(strengthened);
      for (const clause of clauses) known.set(predicate, refined(known.get(predicate), resolvedHead(clause)));
      return [predicate, clauses];
    }),
  );
}

/** The head's arguments, with one term for those that the constraint makes copies of each other. */
function resolvedHead({ head, constraint }: Clause): Term[] {
  const copies = new Map<Term, Term>();
  for (const [each, term] of definitionsIn(constraint, new Set())) copies.set(each, copies.get(term) ?? term);
  return head.args.map(arg => copies.get(arg) ?? arg);
}
