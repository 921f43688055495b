// Finds the arguments that are a constant or a copy of another, either in every fact that can be derived or in every
// fact that a query can ask for. It starts from the guess that all are, and splits the classes until every clause
// preserves them, as in value numbering.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy, range } from "../../base/collections.ts";
import { components } from "../../base/graph.ts";
import { refined, type Classes } from "../../horn/equal-arguments.ts";
import { parametersOf } from "../../horn/model.ts";
import { isQuery, type Atom, type ClauseSystem } from "../../horn/system.ts";
import { and, eq, isConstant } from "../../terms/build.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { substitution } from "../../terms/walk.ts";
import type { Simplified } from "./pass.ts";
import { narrow, type Narrowing } from "./signature.ts";

/** What is known of the sources passes to the target. */
interface Flow {
  readonly sources: readonly Atom[];
  readonly target: Atom;
}

/** Drops the arguments that are constants or duplicates in every derivable fact. A clause that used one gets the equation. */
export function dropEqualArguments(old: ClauseSystem, budget: Budget): Simplified | undefined {
  const classes = equalArguments(
    old.clauses.filter(clause => !isQuery(clause)).map(({ head, body }) => ({ sources: body, target: head })),
    budget,
  );
  return narrow(old, narrowings(classes), {
    constraint: clause => constrained(clause.constraint, clause.body, classes),
  });
}

/** Drops the arguments that are constants or duplicates in every use, and specialises the predicate's clauses to them. */
export function specialiseArguments(old: ClauseSystem, budget: Budget): Simplified | undefined {
  const classes = equalArguments(
    old.clauses.flatMap(clause =>
      clause.body.map(target => ({ sources: isQuery(clause) ? [] : [clause.head], target })),
    ),
    budget,
  );
  // The uses in a clause that no query reaches were not counted. Slicing removes such clauses.
  if (!old.clauses.every(clause => isQuery(clause) || classes.has(clause.head.predicate))) return undefined;
  return narrow(old, narrowings(classes), {
    constraint: clause => constrained(clause.constraint, [clause.head], classes),
    assumed: true,
  });
}

function narrowings(classes: ReadonlyMap<Predicate, Classes>): Map<Predicate, Narrowing> {
  const result = new Map<Predicate, Narrowing>();
  for (const [predicate, found] of classes) {
    if (found.every((each, i) => each === i)) continue;
    const equals = new Map(equations([{ predicate, args: parametersOf(predicate) }], classes));
    result.set(predicate, { kept: range(found.length).filter(i => found[i] === i), equals });
  }
  return result;
}

/** What the classes say of the arguments of the atoms. */
function equations(atoms: readonly Atom[], classes: ReadonlyMap<Predicate, Classes>): [Term, Term][] {
  const pairs: [Term, Term][] = [];
  for (const { predicate, args } of atoms) {
    classes
      .get(predicate)
      ?.forEach((each, i) => each !== i && pairs.push([args[i], typeof each === "number" ? args[each] : each]));
  }
  return pairs;
}

function constrained(constraint: Term, atoms: readonly Atom[], classes: ReadonlyMap<Predicate, Classes>): Term {
  return and([...equations(atoms, classes).map(([arg, value]) => eq(arg, value)), constraint]);
}

/** A predicate that no flow reaches is left out. */
function equalArguments(flows: readonly Flow[], budget: Budget): Map<Predicate, Classes> {
  const classes = new Map<Predicate, Classes>();
  const incoming = groupBy(flows, flow => flow.target.predicate);
  const outgoing = new Map<Predicate, Flow[]>();
  for (const flow of flows)
    for (const { predicate } of flow.sources) cached(outgoing, predicate, (): Flow[] => []).push(flow);
  const predecessors = (predicate: Predicate): Predicate[] =>
    (incoming.get(predicate) ?? []).flatMap(flow => flow.sources.map(atom => atom.predicate));
  for (const predicates of components(incoming.keys(), predecessors)) {
    const members = new Set(predicates);
    const pending = new Set(predicates.flatMap(predicate => incoming.get(predicate) ?? []));
    for (const flow of pending) {
      pending.delete(flow);
      const {
        sources,
        target: { predicate, args },
      } = flow;
      const before = classes.get(predicate);
      budget.tick(args.length + sources.length + 1);
      if (before?.every((each, i) => each === i) || !sources.every(atom => classes.has(atom.predicate))) continue;
      const pairs = equations(sources, classes).filter(([arg]) => !isConstant(arg));
      const after = refined(before, pairs.length === 0 ? args : args.map(substitution(pairs, budget)));
      if (before?.every((each, i) => each === after[i])) continue;
      classes.set(predicate, after);
      for (const next of outgoing.get(predicate) ?? []) if (members.has(next.target.predicate)) pending.add(next);
    }
  }
  return classes;
}
