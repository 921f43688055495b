// One clause as a circuit from the state of its body to that of its head.
import type { Budget } from "../../base/budget.ts";
import type { Blaster, Signal } from "../../circuits/blaster.ts";
import type { Bit } from "../../circuits/graph.ts";
import type { Step } from "../../horn/derivation.ts";
import { variablesOf, type Atom, type Clause } from "../../horn/system.ts";
import { and, eq } from "../../terms/build.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables } from "../../terms/walk.ts";
import { functional } from "./functional.ts";

/** A clause seen from one of its atoms. */
export interface Conditions {
  /** For each argument of the atom, a variable of its own that has its value. */
  readonly state: readonly Variable[];
  /** The conjuncts of the constraint, and the equations of those variables. */
  readonly conditions: readonly Term[];
}

export function conditionsAt(atom: Atom | undefined, { constraint }: Clause): Conditions {
  const state = new Set<Variable>();
  const links: Term[] = [];
  for (const arg of atom?.args ?? []) {
    const own = arg.op === "var" && !state.has(arg) ? arg : variable("argument", arg.sort);
    state.add(own);
    if (own !== arg) links.push(eq(own, arg));
  }
  return { state: [...state], conditions: conjuncts(and([constraint, ...links])) };
}

export class ClauseCircuit {
  /** Whether the constraint holds, apart from the conditions that are `granted`. */
  readonly applies: Bit;
  readonly head: readonly Signal[];
  private readonly seen: Conditions;
  private readonly definitions: ReadonlyMap<Variable, Term>;
  private readonly inputs: readonly [Variable, Signal][];

  constructor(
    readonly clause: Clause,
    source: readonly Signal[],
    blaster: Blaster,
    budget: Budget,
    granted: ReadonlySet<Term> = new Set(),
  ) {
    const { state, conditions } = (this.seen = conditionsAt(clause.body.at(0), clause));
    const open = conditions.filter(each => !granted.has(each));
    const given = new Set<Term>(state);
    const { values, guard } = functional(and(open), given, new Set(freeVariables(clause.head.args)), budget);
    this.definitions = values;
    blaster.enter(state.map((each, i) => [each, source[i]]));
    for (const [each, term] of values) blaster.bind(each, blaster.signal(term, budget));
    this.applies = blaster.bit(guard, budget);
    this.head = clause.head.args.map(arg => blaster.signal(arg, budget));
    this.inputs = freeVariables([...variablesOf(clause), guard, ...values.values()])
      .filter(each => !given.has(each) && !values.has(each))
      .map(each => [each, blaster.signal(each, budget)]);
  }

  /** The step with these inputs, by exact evaluation. Undefined if the constraint is then false, as it may be after an abstraction. */
  step(
    premise: Step | undefined,
    valueOf: (input: Variable, signal: Signal) => Value,
    budget: Budget,
  ): Step | undefined {
    const { clause, seen } = this;
    const all = new Map<Variable, Value>(seen.state.map((each, i) => [each, premise!.fact[i]]));
    for (const [each, signal] of this.inputs) all.set(each, valueOf(each, signal));
    const evaluate = evaluator(all);
    for (const [each, term] of this.definitions) all.set(each, evaluate(term)!);
    budget.tick(10 * all.size);
    if (!seen.conditions.every(each => evaluate(each) === true)) return undefined;
    return {
      clause,
      fact: clause.head.args.map(arg => evaluate(arg)!),
      premises: premise ? [premise] : [],
      values: new Map(variablesOf(clause).map(each => [each, all.get(each)!])),
    };
  }
}
