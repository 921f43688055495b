// A linear system as a transition system. Each predicate is a location, whose state is its parameters, and each clause
// is an edge. An edge without a source gives initial states, and one into GOAL's location marks bad states.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq } from "../../terms/build.ts";
import { completingEvaluator, valueTerm, type Assignment } from "../../terms/evaluate.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";
import { freshCopy, substitution } from "../../terms/walk.ts";
import { copyClause, newPlace, stepOf, valueIn, type Copy } from "../unroll/copy.ts";

export interface Location {
  readonly predicate: Predicate;
  readonly state: readonly Variable[];
  /** Initial edges come first. */
  readonly entries: Edge[];
  readonly exits: Edge[];
}

export interface Edge {
  readonly clause: Clause;
  readonly from: Location | undefined;
  readonly to: Location;
  /** Over the state of `from` and variables of the edge's own. */
  readonly guard: Term;
  /** The state of `to`, as terms over the same variables. */
  readonly next: readonly Term[];
  /** Says a formula over the state of `to` of `next`. */
  readonly after: (formula: Term) => Term;
  /** What stands for each of the clause's variables. */
  readonly variables: readonly Variable[];
}

export class TransitionSystem {
  /** Without the goal. */
  readonly locations: readonly Location[];
  readonly goal: Location;
  readonly edges: readonly Edge[];

  constructor(readonly system: ClauseSystem) {
    const all = new Map<Predicate, Location>();
    const at = (predicate: Predicate): Location =>
      cached(all, predicate, () => ({ predicate, state: parametersOf(predicate), entries: [], exits: [] }));
    this.locations = system.predicates.map(at);
    this.goal = at(GOAL);
    this.edges = system.clauses
      .toSorted((a, b) => a.body.length - b.body.length)
      .map(clause => edgeOf(clause, clause.body[0] && at(clause.body[0].predicate), at(clause.head.predicate)));
    for (const edge of this.edges) {
      edge.to.entries.push(edge);
      edge.from?.exits.push(edge);
    }
  }

  model(invariantAt: (location: Location) => Term): Model {
    return new Map(this.locations.map(location => [location.predicate, invariantAt(location)]));
  }
}

function edgeOf(clause: Clause, from: Location | undefined, to: Location): Edge {
  const names = new Map<Term, Variable>();
  const links: [Variable, Term][] = [];
  clause.body[0]?.args.forEach((arg, i) => {
    if (arg.op === "var" && !names.has(arg)) names.set(arg, from!.state[i]);
    else links.push([from!.state[i], arg]);
  });
  const variables = variablesOf(clause).map(each => cached(names, each, () => freshCopy(each)));
  const rename = substitution(names);
  const guard = and([rename(clause.constraint), ...links.map(([each, arg]) => eq(each, rename(arg)))]);
  const next = clause.head.args.map(rename);
  return { clause, from, to, guard, next, variables, after: substitution(to.state.map((each, i) => [each, next[i]])) };
}

/** An edge of a run, with a formula that the state after it satisfies. */
export interface Leg {
  readonly edge: Edge;
  readonly target: Term;
}

/** The derivation along a run from an initial edge, in which every state of a target can take the next leg. */
export async function followRun(run: readonly Leg[], context: Context): Promise<Derivation> {
  let last: Step | undefined;
  for (const { edge, target } of run) {
    const start = edge.from?.state.map((each, i) => eq(each, valueTerm(last!.fact[i], each.sort))) ?? [];
    const outcome = await satisfy(and([...start, edge.guard, edge.after(target)]), context);
    if (outcome.status !== "sat") throw new GaveUp("a step of the counterexample could not be taken");
    last = stepAlong(edge, outcome.model, last);
  }
  return last!;
}

function stepAlong({ clause, next, variables }: Edge, model: Assignment, premise: Step | undefined): Step {
  const evaluate = completingEvaluator(model);
  return {
    clause,
    fact: next.map(term => evaluate(term)!),
    premises: premise ? [premise] : [],
    values: new Map(variablesOf(clause).map((each, i) => [each, valueIn(model, variables[i])])),
  };
}

/** A derivation along the edges, of which the first is initial, if the solver finds one. */
export async function tryPath(path: readonly Edge[], context: Context): Promise<Derivation | undefined> {
  const copies: Copy[] = [];
  for (const { clause } of path) {
    context.budget.tick(variablesOf(clause).length);
    const before = copies.slice(-1).map(copy => copy.head);
    copies.push(copyClause(clause, newPlace(clause.head.predicate).args, before));
  }
  const outcome = await satisfy(and(copies.map(copy => copy.formula)), context);
  if (outcome.status !== "sat") return undefined;
  return copies.reduce((premises: Step[], copy) => [stepOf(copy, outcome.model, premises)], [])[0];
}
