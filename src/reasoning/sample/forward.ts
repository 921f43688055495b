// Runs the clauses on ground facts, from the leaves towards the query. Each fact is kept once, so a recursion that
// unfolds to an exponential tree costs only its distinct facts.
import type { Step } from "../../horn/derivation.ts";
import { clausesByBody, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { within, type Context } from "../../smt/solver.ts";
import type { Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import type { Predicate } from "../../terms/term.ts";
import { unknown, type Answer, type EngineContext } from "../engine.ts";
import { circuitOf, type Circuit, type Wires } from "./circuit.ts";
import { Facts } from "./facts.ts";
import { Stepper } from "./stepper.ts";
import { Tabling, bestAtom } from "./tabling.ts";

const LARGEST_NUMBER = 1n << 2048n;
const PARTNERS = 3;
const PARTNERS_SCANNED = 24;
const DEMAND_CALLS = 12;
/** Of each so many turns, one repeats a choice and one takes the oldest fact. The rest follow the newest. */
const TURNS = 4;
const WIDEST_SPREAD = 64;
const MOST_IDLE_REPEATS = 300;

/** A clause to apply, with one of its premises if it has any. */
interface Task {
  readonly clause: Clause;
  readonly position: number;
  readonly premise?: Step;
}

class Forward {
  readonly facts = new Facts(step => {
    this.agenda.push(step);
    this.idle = 0;
  });
  private readonly users: Map<Predicate, Clause[]>;
  private readonly stepper: Stepper;
  private readonly tabling: Tabling;
  /** Facts whose consequences have not been drawn: those from `oldest` on. */
  private readonly agenda: Step[] = [];
  private oldest = 0;
  private readonly tasks: Task[];
  /** Tasks that had a choice, and may give another fact when repeated. */
  private readonly choices: Task[] = [];
  private turn = 0;
  private idle = 0;

  /** With `mostFacts`, no predicate gets more facts than that, and the queries are left out. */
  constructor(
    system: ClauseSystem,
    seed: number,
    private readonly mostFacts = Infinity,
  ) {
    const clauses = mostFacts === Infinity ? system.clauses : system.clauses.filter(clause => !isQuery(clause));
    this.users = clausesByBody({ ...system, clauses });
    this.stepper = new Stepper(seed);
    this.tabling = new Tabling(system, this.facts, this.stepper);
    this.tasks = clauses
      .filter(clause => clause.body.length === 0)
      .map(clause => ({ clause, position: 0 }))
      .reverse();
  }

  async run(context: Context): Promise<Answer> {
    while (!context.budget.effort.exceeds("factValues", this.facts.weight)) {
      await context.budget.breathe();
      if (this.tasks.length === 0 && this.isStuck) return unknown("no run leads to a new fact");
      const isRepeat = this.tasks.length === 0 && this.refill();
      const task = this.tasks.pop();
      if (!task) continue;
      const { steps, hadChoice } = await this.perform(task, context);
      if (hadChoice && !isRepeat) this.choices.push(task);
      this.idle++;
      // Small inputs are used up.
      if (isRepeat && this.idle > 2 && this.mostFacts < Infinity)
        this.stepper.spread = Math.min(this.stepper.spread + 1, WIDEST_SPREAD);
      for (const step of steps) {
        if (isQuery(step.clause)) return { verdict: "unsat", derivation: step };
        if (!step.fact.some(isHuge) && !this.isFull(step.clause)) this.facts.add(step);
      }
    }
    return unknown("the facts fill the memory set aside for them");
  }

  private get isStuck(): boolean {
    if (this.oldest < this.agenda.length) return false;
    return this.choices.length === 0 || this.idle > Math.min(MOST_IDLE_REPEATS, 10 * this.choices.length);
  }

  private isFull(clause: Clause): boolean {
    return this.facts.of(clause.head.predicate).length >= this.mostFacts;
  }

  /** Finds the next tasks, and tells whether they repeat a choice. */
  private refill(): boolean {
    const turn = this.turn++ % TURNS;
    const isEmpty = this.oldest === this.agenda.length;
    if (isEmpty || (turn === 0 && this.choices.length > 0)) {
      // Early choices, such as the initial state, decide the most.
      this.tasks.push(this.choices[this.stepper.random(1 + this.stepper.random(this.choices.length))]);
      return true;
    }
    const premise = turn === 1 ? this.agenda[this.oldest++] : this.agenda.pop()!;
    const { predicate } = premise.clause.head;
    for (const clause of this.users.get(predicate) ?? []) {
      clause.body.forEach(
        (atom, position) => atom.predicate === predicate && this.tasks.push({ clause, position, premise }),
      );
    }
    return false;
  }

  private async perform(
    { clause, position, premise }: Task,
    context: Context,
  ): Promise<{ steps: Step[]; hadChoice: boolean }> {
    const steps: Step[] = [];
    const circuit = circuitOf(clause);
    let wires = this.isFull(clause) ? undefined : circuit.start(context.budget);
    if (wires && premise) wires = circuit.put(wires, clause.body[position].args, premise.fact, context.budget);
    if (!wires) return { steps, hadChoice: false };
    let hadChoice = false;
    const given = clause.body.map((_, i) => (i === position ? premise : undefined));
    for (let attempt = 0; attempt < (clause.body.length > 1 ? PARTNERS : 1); attempt++) {
      const premises = [...given];
      const joined = this.join(circuit, wires, premises, context);
      const step =
        joined.wires && (await this.stepper.complete(circuit, joined.wires, premises as Step[], [], context));
      if (step) steps.push(step);
      hadChoice ||= joined.hadChoice || (step !== undefined && !this.stepper.wasForced);
      if (!joined.hadChoice) break;
    }
    // A premise that is not known yet may be one that can be proved on demand.
    const demanded =
      clause.body.length > 1 &&
      steps.length === 0 &&
      (await this.tabling.extend(circuit, wires, given, DEMAND_CALLS, context));
    return { steps: demanded ? [demanded] : steps, hadChoice };
  }

  /** Fills the missing premises with known facts. */
  private join(
    circuit: Circuit,
    start: Wires,
    premises: (Step | undefined)[],
    context: Context,
  ): { wires?: Wires; hadChoice: boolean } {
    let wires = start;
    let hadChoice = false;
    for (
      let index = bestAtom(circuit, wires, premises, context);
      index >= 0;
      index = bestAtom(circuit, wires, premises, context)
    ) {
      const atom = circuit.clause.body[index];
      const known = this.facts.candidates(atom.predicate, circuit.patternOf(wires, atom));
      hadChoice ||= known.length > 1;
      const offset = known.length > 1 ? this.stepper.random(known.length) : 0;
      let next: Wires | undefined;
      for (let i = 0; !next && i < Math.min(known.length, PARTNERS_SCANNED); i++) {
        premises[index] = known[(offset + i) % known.length];
        next = circuit.put(wires, atom.args, premises[index]!.fact, context.budget);
      }
      if (!next) return { hadChoice };
      wires = next;
    }
    return { wires, hadChoice };
  }
}

function isHuge(value: Value): boolean {
  return (
    value instanceof Rational &&
    (value.num > LARGEST_NUMBER || -value.num > LARGEST_NUMBER || value.den > LARGEST_NUMBER)
  );
}

export function forwardSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return new Forward(system, context.seed).run(context);
}

const SAMPLING_STEPS = 80_000;

/**
 * Up to `limit` derivable facts of each predicate, from random runs that are the same every time.
 * It stops after `steps` of work and gives what it has by then.
 */
export async function sampleSteps(
  system: ClauseSystem,
  context: Context,
  limit: number,
  steps = SAMPLING_STEPS,
): Promise<Facts> {
  const forward = new Forward(system, 0, limit);
  await within(context, { steps }, part => forward.run(part));
  return forward.facts;
}

/** The facts of `sampleSteps`, for each predicate that has some. */
export async function sampleFacts(
  system: ClauseSystem,
  context: Context,
  limit: number,
  steps?: number,
): Promise<Map<Predicate, (readonly Value[])[]>> {
  const facts = await sampleSteps(system, context, limit, steps);
  const sampled = system.predicates.filter(predicate => facts.of(predicate).length > 0);
  return new Map(
    sampled.map(predicate => [
      predicate,
      facts
        .of(predicate)
        .slice(0, limit)
        .map(step => step.fact),
    ]),
  );
}
