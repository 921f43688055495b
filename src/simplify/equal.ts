// Finds the arguments that are a constant, or a copy of another, in every derivable fact. It starts from the guess that
// all are, and splits the classes until every clause preserves them, as in value numbering.
import type { Budget } from "../base/budget.ts";
import { cached, range } from "../base/collections.ts";
import { dependencyOrder } from "../horn/dependencies.ts";
import { parametersOf } from "../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, type Clause, type ClauseSystem } from "../horn/system.ts";
import { and, eq } from "../terms/build.ts";
import type { Predicate, Term } from "../terms/term.ts";
import { substitution } from "../terms/walk.ts";
import type { Simplified } from "./pass.ts";
import { narrow, type Narrowing } from "./signature.ts";

/** For each position its constant, or else the first position that it equals, which may be itself. */
type Classes = readonly (Term | number)[];

function isConstant(term: Term): boolean {
  return term.op === "number" || term.op === "bool";
}

/** Drops constant and duplicate arguments. A clause that used one gets the equation in its constraint. */
export function dropEqualArguments(old: ClauseSystem, budget: Budget): Simplified | undefined {
  const classes = equalArguments(old, budget);
  const narrowings = new Map<Predicate, Narrowing>();
  for (const [predicate, found] of classes) {
    if (found.every((each, i) => each === i)) continue;
    const parameters = parametersOf(predicate);
    const equals = new Map<Term, Term>();
    found.forEach((each, i) => each !== i && equals.set(parameters[i], typeof each === "number" ? parameters[each] : each));
    narrowings.set(predicate, { kept: range(found.length).filter(i => found[i] === i), equals });
  }
  return narrow(old, narrowings, { constraint: clause => and([...equations(clause, classes).map(([arg, value]) => eq(arg, value)), clause.constraint]) });
}

/** What the classes say of the arguments in the body. */
function equations(clause: Clause, classes: ReadonlyMap<Predicate, Classes>): [Term, Term][] {
  const pairs: [Term, Term][] = [];
  for (const { predicate, args } of clause.body) {
    classes.get(predicate)?.forEach((each, i) => each !== i && pairs.push([args[i], typeof each === "number" ? args[each] : each]));
  }
  return pairs;
}

function equalArguments(system: ClauseSystem, budget: Budget): Map<Predicate, Classes> {
  const classes = new Map<Predicate, Classes>();
  const definitions = clausesByHead(system);
  const users = clausesByBody(system);
  for (const { predicates } of dependencyOrder(system)) {
    const members = new Set(predicates);
    members.delete(GOAL);
    const pending = new Set([...members].flatMap(predicate => definitions.get(predicate) ?? []));
    for (const clause of pending) {
      pending.delete(clause);
      const { predicate, args } = clause.head;
      const before = classes.get(predicate);
      budget.tick(args.length + clause.body.length + 1);
      if (before?.every((each, i) => each === i) || !clause.body.every(atom => classes.has(atom.predicate))) continue;
      const pairs = equations(clause, classes).filter(([arg]) => !isConstant(arg));
      const after = refined(before, pairs.length === 0 ? args : args.map(substitution(pairs, budget)));
      if (before?.every((each, i) => each === after[i])) continue;
      classes.set(predicate, after);
      for (const user of users.get(predicate) ?? []) if (members.has(user.head.predicate)) pending.add(user);
    }
  }
  return classes;
}

/** What holds both by `before` and of the tuple `args`. */
function refined(before: Classes | undefined, args: readonly Term[]): Classes {
  const firsts = new Map<Term | number | undefined, Map<Term, number>>();
  return args.map((arg, i) => {
    if (before ? before[i] === arg : isConstant(arg)) return arg;
    return cached(cached(firsts, before?.[i], () => new Map<Term, number>()), arg, () => i);
  });
}
