// The arguments that loops change, and by how much.
import { cached } from "../../base/collections.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { linearForm } from "../../terms/linear.ts";
import type { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";

/** Higher for an argument that changes more often. */
export const STEADY = 0;
export const IN_OUTER_LOOP = 1;
export const IN_OWN_LOOP = 2;
/** For a variable of a clause that is no argument of its body. */
export const LOCAL = 3;

export type Motions = ReadonlyMap<Predicate, readonly number[]>;

/** For each argument of each predicate, STEADY, IN_OUTER_LOOP or IN_OWN_LOOP. */
export function motionsOf(system: ClauseSystem): Motions {
  const motions = new Map(system.predicates.map(predicate => [predicate, predicate.sorts.map(() => STEADY)]));
  const definitions = clausesByHead(system);
  for (const { predicates, recursive } of dependencyOrder(system)) {
    if (!recursive) continue;
    const members = new Set(predicates);
    const clauses = predicates.flatMap(predicate => definitions.get(predicate) ?? []);
    for (let changed = true; changed;) {
      changed = false;
      for (const { head, body } of clauses) {
        const own = motions.get(head.predicate)!;
        for (const { predicate, args } of body.filter(atom => members.has(atom.predicate))) {
          head.args.forEach((arg, i) => {
            const isSteady = args.some((other, j) => other === arg && motions.get(predicate)![j] === STEADY);
            const moved = predicate === head.predicate && args[i] !== arg;
            const motion = moved ? IN_OWN_LOOP : isSteady ? STEADY : IN_OUTER_LOOP;
            if (motion > own[i]) [own[i], changed] = [motion, true];
          });
        }
      }
    }
  }
  return motions;
}

/** The motion of each variable that is an argument in the body. */
export function motionsIn(clause: Clause, motions: Motions): Map<Term, number> {
  const found = new Map<Term, number>();
  for (const { predicate, args } of clause.body)
    args.forEach((arg, i) => arg.op === "var" && cached(found, arg, () => motions.get(predicate)![i]));
  return found;
}

/** The variables to which a loop of one clause adds a constant, with that constant. */
export function stepsIn({ head, body }: Clause): Map<Variable, Rational> {
  const steps = new Map<Variable, Rational>();
  body
    .find(atom => atom.predicate === head.predicate)
    ?.args.forEach((arg, i) => {
      if (arg.op !== "var" || arg.sort !== INT) return;
      const { coefficients, constant } = linearForm(head.args[i], arg);
      if (coefficients.size === 0 && !constant.isZero) steps.set(arg, constant);
    });
  return steps;
}
