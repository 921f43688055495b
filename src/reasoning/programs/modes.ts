// Guesses which argument of a predicate is the result of a function. A guess only guides a search.
import { cached, range } from "../../base/collections.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { freeVariables } from "../../terms/walk.ts";

/** The position of the result. A predicate that is missing is a relation, and all its arguments are inputs. */
export type Modes = ReadonlyMap<Predicate, number>;

export function inputsOf({ predicate, args }: Atom, modes: Modes): Term[] {
  return args.filter((_, i) => i !== modes.get(predicate));
}

export function outputsOf({ predicate, args }: Atom, modes: Modes): Term[] {
  return args.filter((_, i) => i === modes.get(predicate));
}

/** The clauses must be solved. Where two positions fit equally, the end that most other predicates use is taken. */
export function inferModes(system: ClauseSystem): Modes {
  const undecided = choose(system, 0);
  let lastMinusFirst = 0;
  for (const [{ sorts }, position] of undecided.clear) {
    if (position === sorts.length - 1) lastMinusFirst++;
    if (position === 0) lastMinusFirst--;
  }
  return choose(system, lastMinusFirst >= 0 ? 1 : -1).modes;
}

/** More faults than this, for each clause, make a predicate a relation. */
const TOLERATED_FAULTS = 1.25;
const UNDETERMINED_RESULT = 6;

function choose(system: ClauseSystem, towardsLast: number): { modes: Modes; clear: Modes } {
  const definitions = clausesByHead(system);
  const modes = new Map<Predicate, number>();
  const clear = new Map<Predicate, number>();
  for (const predicate of dependencyOrder(system).flatMap(component => component.predicates)) {
    const clauses = definitions.get(predicate) ?? [];
    const { length } = predicate.sorts;
    if (length === 0) continue;
    const conventional = towardsLast > 0 ? length - 1 : towardsLast < 0 ? 0 : undefined;
    const ranked = range(length)
      .map(position => ({ position, faults: faultsOf(clauses, position, modes) - (position === conventional ? 2 : 0) }))
      .sort((a, b) => a.faults - b.faults);
    if (ranked[0].faults > TOLERATED_FAULTS * clauses.length) continue;
    modes.set(predicate, ranked[0].position);
    if (length > 1 && ranked[0].faults < ranked[1].faults) clear.set(predicate, ranked[0].position);
  }
  return { modes, clear };
}

function faultsOf(clauses: readonly Clause[], position: number, modes: Modes): number {
  let faults = 0;
  const results = new Map<string, Term>();
  for (const { head, body, constraint } of clauses) {
    const inputs = head.args.filter((_, i) => i !== position);
    const given = inputs.flatMap(variablesIn);
    const determined = new Set([...given, ...body.flatMap(atom => atom.args.flatMap(variablesIn))]);
    for (const each of variablesIn(constraint)) determined.add(each);
    if (variablesIn(head.args[position]).some(each => !determined.has(each))) faults += UNDETERMINED_RESULT;
    if (body.length === 0 && constraint === TRUE) {
      const result = head.args[position];
      if (cached(results, inputs.map(each => each.id).join(), () => result) !== result) faults += UNDETERMINED_RESULT;
    }
    const distinct = new Set(given);
    if (distinct.size < given.length) faults++;
    const computed = body.flatMap(atom =>
      atom.predicate === head.predicate ? [atom.args[position]] : outputsOf(atom, modes),
    );
    if (computed.flatMap(variablesIn).some(each => distinct.has(each))) faults += 2;
  }
  return faults;
}

const variables = new WeakMap<Term, readonly Term[]>();

export function variablesIn(term: Term): readonly Term[] {
  return cached(variables, term, () => freeVariables([term]));
}

/** The positions of the body's atoms, each after those that compute its inputs, as far as that is possible. */
export function dataflowOrder({ head, body }: Clause, modes: Modes): number[] {
  const given = new Set(inputsOf(head, modes).flatMap(variablesIn));
  const needs = body.map(atom => inputsOf(atom, modes).flatMap(variablesIn));
  const gives = body.map(atom => outputsOf(atom, modes).flatMap(variablesIn));
  const waiting = new Set(body.keys());
  const order: number[] = [];
  while (waiting.size > 0) {
    const others = [...waiting];
    const isPending = (each: Term, user: number): boolean =>
      !given.has(each) && others.some(i => i !== user && gives[i].includes(each));
    const ready = others.filter(i => !needs[i].some(each => isPending(each, i)));
    // A test comes before a computation, since it may make that unnecessary.
    const next = ready.find(i => gives[i].length === 0) ?? ready[0] ?? others[0];
    for (const each of gives[next]) given.add(each);
    waiting.delete(next);
    order.push(next);
  }
  return order;
}
