// Chooses the predicates for one round of inlining. No two of them are neighbours, so a chain halves in each round
// and the whole of it takes n·log n time, where inlining from one end would take n².
import type { Budget } from "../../base/budget.ts";
import { dependencyOrder, loopHeaders, type Component } from "../../horn/dependencies.ts";
import {
  GOAL,
  clausesByBody,
  clausesByHead,
  variablesOf,
  type Atom,
  type Clause,
  type ClauseSystem,
} from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";
import { profileOf } from "./pass.ts";

/** How much larger inlining may still make the system, in subterms. Planning spends it. */
export interface Allowance {
  growth: number;
}

const LARGEST_CLAUSE = 100_000;
/** Copies of more than this are made only to take an atom out of a non-linear clause. */
const CHEAP_COPY = 300;
/** Inlining lengthens no body beyond this. */
const LONGEST_BODY = 4;

/** What the predicates chosen so far will make of a clause that uses them. */
interface Resolvent {
  readonly size: number;
  readonly atoms: number;
  readonly copies: number;
}

export function chooseInlined(system: ClauseSystem, allowance: Allowance, budget: Budget): Set<Predicate> {
  const byHead = clausesByHead(system);
  const byBody = clausesByBody(system);
  const chosen = new Set<Predicate>();
  const planned = new Map<Clause, Resolvent>();
  const occurrences = new Map<Predicate, Map<Clause, number>>(
    [...byBody.keys()].map(predicate => [predicate, new Map()]),
  );
  for (const clause of system.clauses) {
    budget.tick(clause.body.length + 1);
    for (const { predicate } of clause.body)
      occurrences.get(predicate)!.set(clause, (occurrences.get(predicate)!.get(clause) ?? 0) + 1);
  }
  const order = dependencyOrder(system);
  // Inlining the head of a loop peels a round off it, which shifts every range of cells by one.
  const headers = walksArrays(system) ? loopHeaders(system) : new Set();
  const hopeless = tooLargeToUnfold(order, byHead);
  for (const predicate of order.flatMap(component => component.predicates)) {
    const definitions = byHead.get(predicate) ?? [];
    const users = byBody.get(predicate) ?? [];
    if (
      predicate === GOAL ||
      definitions.length === 0 ||
      definitions.length * users.length > definitions.length + users.length
    )
      continue;
    if (headers.has(predicate) && definitions.length > 1 && users.length > 1) continue;
    if (users.some(user => user.head.predicate === predicate || chosen.has(user.head.predicate))) continue;
    if (definitions.some(definition => planned.has(definition)) || !hasWayBack(definitions, users)) continue;

    const size = definitions.reduce((sum, definition) => sum + profileOf(definition).size, 0);
    const atoms = definitions.reduce((most, definition) => Math.max(most, definition.body.length), 0);
    let growth = -size;
    const resolvents = users.map((user): Resolvent | undefined => {
      const before = planned.get(user) ?? { size: profileOf(user).size, atoms: user.body.length, copies: 1 };
      const times = occurrences.get(predicate)!.get(user)!;
      const after = {
        size: before.size + (times * size) / definitions.length,
        atoms: before.atoms + times * (atoms - 1),
        copies: before.copies * definitions.length ** times,
      };
      growth += after.size * after.copies - before.size * before.copies;
      const fits = after.size <= LARGEST_CLAUSE && after.copies <= Math.max(before.copies, definitions.length, 4);
      return fits && after.atoms <= Math.max(before.atoms, atoms, LONGEST_BODY) ? after : undefined;
    });
    const linearises = atoms === 0 && !hopeless.has(predicate) && users.some(user => user.body.length > 1);
    if (
      resolvents.includes(undefined) ||
      growth > (linearises ? allowance.growth : Math.min(allowance.growth, CHEAP_COPY))
    )
      continue;
    allowance.growth -= growth;
    users.forEach((user, i) => planned.set(user, resolvents[i]!));
    chosen.add(predicate);
  }
  return chosen;
}

function walksArrays({ predicates }: ClauseSystem): boolean {
  return predicates.some(({ sorts }) => sorts.some(sort => sort.kind === "Array"));
}

/** The predicates under one that has no recursion below it and yet would unfold to more than a clause may hold. */
function tooLargeToUnfold(order: readonly Component[], byHead: ReadonlyMap<Predicate, Clause[]>): Set<Predicate> {
  const sizes = new Map<Predicate, number>();
  const found = new Set<Predicate>();
  for (const {
    predicates: [predicate],
    recursive,
  } of order) {
    const definitions = byHead.get(predicate) ?? [];
    if (recursive || !definitions.every(clause => clause.body.every(atom => sizes.has(atom.predicate)))) continue;
    sizes.set(
      predicate,
      definitions.reduce(
        (sum, clause) =>
          clause.body.reduce((inner, atom) => inner + sizes.get(atom.predicate)!, sum + profileOf(clause).size),
        0,
      ),
    );
    if (sizes.get(predicate)! > LARGEST_CLAUSE) found.add(predicate);
  }
  for (const predicate of found)
    for (const clause of byHead.get(predicate) ?? []) for (const atom of clause.body) found.add(atom.predicate);
  return found;
}

/** Whether every variable of the clause is an argument of the atom. */
function isOver(clause: Clause, atom: Atom): boolean {
  const args = new Set(atom.args);
  return variablesOf(clause).every(each => args.has(each));
}

/** Whether a formula without quantifiers can be found for the predicate, given such formulas for its neighbours. */
function hasWayBack(definitions: readonly Clause[], users: readonly Clause[]): boolean {
  if (definitions.concat(users).some(clause => profileOf(clause).quantified)) return false;
  return (
    definitions.every(clause => profileOf(clause).arithmetic || isOver(clause, clause.head)) ||
    users.every(clause => clause.body.length === 1 && isOver(clause, clause.body[0]))
  );
}
