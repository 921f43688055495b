// Derives every fact of clauses that have finitely many, as a Datalog engine does. Each new fact is joined with those
// before it, through indexes on the arguments that are known by then.
import { cached, groupBy } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import type { Step } from "../horn/derivation.ts";
import { clausesByBody, variablesOf, type Clause } from "../horn/system.ts";
import { withSolver, type Context } from "../smt/solver.ts";
import { and, eq, not } from "../terms/build.ts";
import { valueKey, type Assignment, type Value } from "../terms/evaluate.ts";
import { variable, type Predicate, type Variable } from "../terms/term.ts";
import { allValues } from "../terms/theories/arrays.ts";
import { cardinality } from "../terms/theories/order.ts";
import { termValue } from "../terms/value.ts";
import { circuitOf, type Pattern, type Wires } from "./sample/circuit.ts";
import { matching } from "./sample/stepper.ts";
import { safeConstraint, valueIn } from "./unroll/copy.ts";

const MOST_FACTS = 100_000;
/** Variables that the premises leave open take each of their values, if together they have no more. */
const MOST_TRIED = 65_536;
/** Otherwise a solver finds the facts, one by one. */
const MOST_SOLVED = 1000;

function keyOf(pattern: Pattern, places: readonly number[] = [...pattern.keys()]): string {
  return places.map(place => valueKey(pattern[place]!)).join(" ");
}

class Relation {
  /** Those that have been joined. */
  readonly steps: Step[] = [];
  /** Of all its facts, joined or not. */
  readonly keys = new Set<string>();
  private readonly indexes = new Map<string, { places: number[]; rows: Map<string, Step[]> }>();

  add(step: Step): void {
    this.steps.push(step);
    for (const { places, rows } of this.indexes.values()) cached(rows, keyOf(step.fact, places), () => []).push(step);
  }

  matching(pattern: Pattern): readonly Step[] {
    const places = [...pattern.keys()].filter(place => pattern[place] !== undefined);
    const { rows } = cached(this.indexes, places.join(), () => ({
      places,
      rows: groupBy(this.steps, step => keyOf(step.fact, places)),
    }));
    return rows.get(keyOf(pattern, places)) ?? [];
  }
}

export class Saturation {
  private readonly relations = new Map<Predicate, Relation>();
  private fresh: Step[] = [];
  private size = 0;

  constructor(private readonly context: Context) {}

  stepsOf(predicate: Predicate): readonly Step[] {
    return this.relation(predicate).steps;
  }

  /**
   * The facts that the clauses add to those of earlier calls, each after its premises. No clause of an earlier call may
   * use their heads. Throws GaveUp if there are too many.
   */
  async extend(clauses: readonly Clause[]): Promise<Step[]> {
    const users = clausesByBody({ predicates: [], clauses });
    this.fresh = [];
    for (const clause of clauses) await this.apply(clause);
    for (const step of this.fresh) {
      const { predicate } = step.clause.head;
      this.relation(predicate).add(step);
      for (const clause of users.get(predicate) ?? [])
        for (const [place, atom] of clause.body.entries())
          if (atom.predicate === predicate) await this.apply(clause, { place, step });
    }
    return this.fresh;
  }

  private relation(predicate: Predicate): Relation {
    return cached(this.relations, predicate, () => new Relation());
  }

  /** Every use of the clause, or every one that has the given premise. */
  private async apply(clause: Clause, given?: { place: number; step: Step }): Promise<void> {
    const { budget } = this.context;
    await budget.breathe();
    const circuit = circuitOf(clause);
    const places = [...clause.body.keys()].filter(place => place !== given?.place);
    if (given) places.unshift(given.place);
    const start = circuit.start(budget);
    const pending = start ? [{ wires: start, premises: [] as Step[], joined: 0 }] : [];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { wires, premises, joined } = next;
      if (joined === places.length) {
        await this.complete(clause, wires, premises);
        continue;
      }
      const place = places[joined];
      const atom = clause.body[place];
      const candidates =
        place === given?.place ? [given.step] : this.relation(atom.predicate).matching(circuit.patternOf(wires, atom));
      for (const step of candidates) {
        const extended = circuit.put(wires, atom.args, step.fact, budget);
        if (extended)
          pending.push({
            wires: extended,
            premises: Object.assign([...premises], { [place]: step }),
            joined: joined + 1,
          });
      }
    }
  }

  /** Every fact that follows from the premises, which are in `start`. */
  private async complete(clause: Clause, start: Wires, premises: readonly Step[]): Promise<void> {
    const circuit = circuitOf(clause);
    const openIn = (wires: Wires): Variable[] =>
      variablesOf(clause).filter(each => circuit.read(wires, each) === undefined);
    if (openIn(start).reduce((product, each) => product * cardinality(each.sort), 1) > MOST_TRIED)
      return this.solve(clause, premises);
    const pending = [start];
    for (let wires = pending.pop(); wires; wires = pending.pop()) {
      const fact = circuit.patternOf(wires, clause.head);
      const isKnown = !fact.includes(undefined) && this.relation(clause.head.predicate).keys.has(keyOf(fact));
      if (isKnown) continue;
      const [open] = openIn(wires);
      if (!open && fact.includes(undefined)) return this.solve(clause, premises);
      if (!open) this.record(clause, fact as Value[], premises, circuit.assignment(wires));
      for (const value of open ? allValues(open.sort) : []) {
        const extended = circuit.put(wires, [open], [termValue(value)], this.context.budget);
        if (extended) pending.push(extended);
      }
    }
  }

  private solve(clause: Clause, premises: readonly Step[]): Promise<void> {
    const { head, body } = clause;
    const outputs = head.args.map(arg => variable("head", arg.sort));
    return withSolver(this.context, async solver => {
      solver.assert(safeConstraint(clause));
      solver.assert(and(body.map((atom, i) => matching(atom.args, premises[i].fact))));
      solver.assert(and(outputs.map((output, i) => eq(output, head.args[i]))));
      for (let found = 0; found <= MOST_SOLVED; found++) {
        const outcome = await solver.check([], this.context.budget);
        if (outcome.status === "unsat") return;
        if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
        const fact = outputs.map(each => valueIn(outcome.model, each));
        this.record(
          clause,
          fact,
          premises,
          new Map(variablesOf(clause).map(each => [each, valueIn(outcome.model, each)])),
        );
        solver.assert(not(matching(outputs, fact)));
      }
      throw new GaveUp(
        `the rule at line ${clause.origin.line} gives over ${MOST_SOLVED} tuples from the same premises`,
      );
    });
  }

  private record(clause: Clause, fact: readonly Value[], premises: readonly Step[], values: Assignment): void {
    const { keys } = this.relation(clause.head.predicate);
    if (keys.has(keyOf(fact))) return;
    if (++this.size > MOST_FACTS) throw new GaveUp(`the relations have over ${MOST_FACTS} tuples`);
    keys.add(keyOf(fact));
    this.fresh.push({ clause, fact, premises, values });
  }
}
