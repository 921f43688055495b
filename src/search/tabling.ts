// Evaluation from the query down, with a table of calls, as a Prolog system with tabling does it. A call has one
// answer, so this suits recursions whose inputs determine their outputs: fib(25) takes 26 calls.
import { cached } from "../base/collections.ts";
import type { Answer, EngineContext } from "../engine/engine.ts";
import type { Step } from "../horn/derivation.ts";
import { GOAL, clausesByHead, type Clause, type ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import { equalValues } from "../terms/evaluate.ts";
import type { Predicate } from "../terms/term.ts";
import { circuitOf, type Circuit, type Pattern, type Wires } from "./circuit.ts";
import { Facts, patternKey } from "./facts.ts";
import { runMethod, type Method } from "./method.ts";
import { Stepper } from "./stepper.ts";

const FIRST_CALLS = 256;
const MOST_CALLS = 70_000;
/** The wires that the open calls may hold together. */
const MOST_WIRES = 8_000_000;
const FACTS_SCANNED = 16;

/** The body atom without a premise of which the most is known, or −1. A known number says more than a flag. */
export function bestAtom(circuit: Circuit, wires: Wires, premises: readonly (Step | undefined)[]): number {
  let best = -1;
  let highest = -1;
  circuit.clause.body.forEach((atom, i) => {
    if (premises[i]) return;
    const known = circuit.patternOf(wires, atom).reduce<number>((sum, value) => sum + (value === undefined ? 0 : typeof value === "boolean" ? 1 : 4), 0);
    const score = known / (atom.args.length || 1);
    if (score > highest) [best, highest] = [i, score];
  });
  return best;
}

/** One proof attempt. A call that is open or has failed is not made again. */
interface Attempt {
  callsLeft: number;
  wires: number;
  readonly made: Map<Predicate, Map<string, Step | undefined>>;
  readonly context: Context;
}

export class Tabling {
  /** Whether the last proof attempt stopped for want of calls. */
  ranOut = false;
  private readonly definitions: Map<Predicate, Clause[]>;

  constructor(system: ClauseSystem, private readonly facts: Facts, private readonly stepper: Stepper) {
    // Base cases go first, so that a recursion ends as soon as it can.
    this.definitions = clausesByHead({ ...system, clauses: system.clauses.toSorted((a, b) => a.body.length - b.body.length) });
  }

  /** A step whose fact matches the pattern, if that many calls find one. */
  async prove(predicate: Predicate, pattern: Pattern, calls: number, context: Context): Promise<Step | undefined> {
    const attempt: Attempt = { callsLeft: calls, wires: 0, made: new Map(), context };
    const step = await this.call(predicate, pattern, attempt);
    this.ranOut = attempt.callsLeft < 0;
    return step;
  }

  private async call(predicate: Predicate, pattern: Pattern, attempt: Attempt): Promise<Step | undefined> {
    const matches = ({ fact }: Step): boolean => pattern.every((value, i) => value === undefined || equalValues(value, fact[i]) === true);
    const made = cached(attempt.made, predicate, () => new Map<string, Step | undefined>());
    const key = patternKey(pattern);
    attempt.context.budget.tick(4 + pattern.length);
    if (made.has(key)) return made.get(key);
    const known = this.facts.candidates(predicate, pattern).slice(-FACTS_SCANNED).findLast(matches);
    if (known || --attempt.callsLeft < 0 || attempt.wires > MOST_WIRES) return known;
    made.set(key, undefined);
    // Waiting empties the call stack, so calls may nest as deep as memory allows.
    await attempt.context.budget.breathe();
    for (const clause of this.definitions.get(predicate) ?? []) {
      const step = await this.apply(clause, pattern, attempt);
      if (step) return made.set(key, this.facts.add(step)).get(key);
    }
    return undefined;
  }

  private async apply(clause: Clause, pattern: Pattern, attempt: Attempt): Promise<Step | undefined> {
    const { context } = attempt;
    const circuit = circuitOf(clause);
    let wires = circuit.start(context.budget);
    wires &&= circuit.put(wires, clause.head.args, pattern, context.budget);
    const premises = clause.body.map((): Step | undefined => undefined);
    while (wires) {
      const index = bestAtom(circuit, wires, premises);
      if (index < 0) return this.stepper.complete(circuit, wires, premises as Step[], pattern, context);
      const atom = clause.body[index];
      attempt.wires += wires.length;
      const premise = (premises[index] = await this.call(atom.predicate, circuit.patternOf(wires, atom), attempt));
      attempt.wires -= wires.length;
      wires = premise && circuit.put(wires, atom.args, premise.fact, context.budget);
    }
    return undefined;
  }
}

/** Calls the query, with four times as many calls each time. */
export class TopDown implements Method {
  readonly name = "tabled evaluation";
  ended: string | undefined;
  private tabling: Tabling | undefined;
  private calls = FIRST_CALLS;

  constructor(system: ClauseSystem, seed: number) {
    this.tabling = new Tabling(system, new Facts(), new Stepper(seed));
  }

  async advance(context: Context): Promise<Answer | undefined> {
    const derivation = await this.tabling!.prove(GOAL, [], this.calls, context);
    if (derivation) return { verdict: "unsat", derivation };
    if (!this.tabling!.ranOut || (this.calls *= 4) > MOST_CALLS) this.ended = "evaluating the query does not derive it";
    return undefined;
  }

  close(): void {
    this.tabling = undefined;
  }
}

export function tabledSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return runMethod(new TopDown(system, context.seed), context);
}
