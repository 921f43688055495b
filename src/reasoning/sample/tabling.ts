// Evaluation from the query down, with a table of calls, as a Prolog system with tabling does it. A call has one
// answer, so this suits recursions whose inputs determine their outputs: fib(25) takes 26 calls.
import { cached } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { GOAL, clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { not } from "../../terms/build.ts";
import { completingEvaluator, equalValues, type Assignment, type Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import type { Predicate } from "../../terms/term.ts";
import { unknown, type Answer, type EngineContext } from "../engine.ts";
import { circuitOf, type Circuit, type Pattern, type Wires } from "./circuit.ts";
import { Facts, patternKey } from "./facts.ts";
import { Stepper, matching, solution } from "./stepper.ts";

const FIRST_CALLS = 256;
/** The wires that the open calls may hold together. */
const MOST_WIRES = 8_000_000;
const FACTS_SCANNED = 16;
/** How often one use of a clause may try another call after one that did not fit. */
const MOST_MISSES = 4;

/** The body atom without a premise of which the most is known, or −1. A known number says more than a flag. */
export function bestAtom(
  circuit: Circuit,
  wires: Wires,
  premises: readonly (Step | undefined)[],
  { budget }: Context,
): number {
  budget.tick(premises.length);
  let best = -1;
  let highest = -1;
  circuit.clause.body.forEach((atom, i) => {
    if (premises[i]) return;
    const known = circuit
      .patternOf(wires, atom)
      .reduce<number>((sum, value) => sum + (value === undefined ? 0 : typeof value === "boolean" ? 1 : 4), 0);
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

  constructor(
    system: ClauseSystem,
    private readonly facts: Facts,
    private readonly stepper: Stepper,
  ) {
    // Base cases go first, so that a recursion ends as soon as it can.
    this.definitions = clausesByHead({
      ...system,
      clauses: system.clauses.toSorted((a, b) => a.body.length - b.body.length),
    });
  }

  /** A counterexample, if that many calls find one. */
  async refute(calls: number, context: Context): Promise<Step | undefined> {
    const attempt: Attempt = { callsLeft: calls, wires: 0, made: new Map(), context };
    const step = await this.call(GOAL, [], attempt);
    this.ranOut = attempt.callsLeft < 0;
    return step;
  }

  /** A step with the given premises, which are in `wires`, if that many calls find the missing ones. */
  extend(
    circuit: Circuit,
    wires: Wires,
    premises: readonly (Step | undefined)[],
    calls: number,
    context: Context,
  ): Promise<Step | undefined> {
    return this.apply(circuit, wires, [...premises], [], { callsLeft: calls, wires: 0, made: new Map(), context });
  }

  private async call(predicate: Predicate, pattern: Pattern, attempt: Attempt): Promise<Step | undefined> {
    const matches = ({ fact }: Step): boolean =>
      pattern.every((value, i) => value === undefined || equalValues(value, fact[i]) === true);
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
      const circuit = circuitOf(clause);
      const blank = circuit.start(attempt.context.budget);
      const wires = blank && circuit.put(blank, clause.head.args, pattern, attempt.context.budget);
      const step =
        wires &&
        (await this.apply(
          circuit,
          wires,
          clause.body.map(() => undefined),
          pattern,
          attempt,
        ));
      if (step) return made.set(key, this.facts.add(step)).get(key);
    }
    return undefined;
  }

  /** Finds the premises that are missing, and then the step. `pattern` and the given premises must be in `start`. */
  private async apply(
    circuit: Circuit,
    start: Wires,
    premises: (Step | undefined)[],
    pattern: Pattern,
    attempt: Attempt,
  ): Promise<Step | undefined> {
    const { context } = attempt;
    const { head, body } = circuit.clause;
    const conditions = [matching(head.args, pattern)];
    let wires = start;
    let misses = 0;
    for (
      let index = bestAtom(circuit, wires, premises, context);
      index >= 0;
      index = bestAtom(circuit, wires, premises, context)
    ) {
      let wanted = circuit.patternOf(wires, body[index]);
      const isOpen = !wanted.some(isNumber) && wanted.includes(undefined);
      const hasChoice = circuit.hasChoice(wires);
      if (hasChoice || misses > 0) {
        // The solver picks a path through the clause, and the path tells which calls are made, and on what.
        const model = await solution(circuit, wires, premises, conditions, context);
        if (!model) return undefined;
        if (isOpen || misses > 0 || body[index].args.some((arg, i) => arg.sort === BOOL && wanted[i] === undefined)) {
          const path = circuit.follow(wires, model, context.budget);
          index = bestAtom(circuit, path, premises, context);
          wanted = circuit.patternOf(path, body[index]);
        }
        if (misses > 0) wanted = withInput(wanted, body[index], model, misses - 1);
      }
      const { predicate, args } = body[index];
      attempt.wires += wires.length;
      const premise = await this.call(predicate, wanted, attempt);
      attempt.wires -= wires.length;
      const next = premise && circuit.put(wires, args, premise.fact, context.budget);
      if (next) {
        premises[index] = premise;
        wires = next;
      } else if ((hasChoice || isOpen) && attempt.callsLeft >= 0 && misses++ < MOST_MISSES) {
        conditions.push(not(matching(args, wanted.some(isNumber) || !premise ? wanted : premise.fact)));
      } else {
        return undefined;
      }
    }
    return this.stepper.complete(circuit, wires, premises as Step[], pattern, context);
  }
}

function isNumber(value: Value | undefined): boolean {
  return value instanceof Rational;
}

/** A call on no number at all has only its base case for an answer. This gives it one, from a solution of the caller. */
function withInput(pattern: Pattern, { args }: Atom, model: Assignment, turn: number): Pattern {
  const open = args.flatMap((arg, i) => (isNumeric(arg.sort) ? [i] : []));
  if (open.length === 0 || pattern.some(isNumber)) return pattern;
  const position = open[turn % open.length];
  return pattern.with(position, completingEvaluator(model)(args[position]));
}

/** Calls the query, with four times as many calls each time. */
export async function tabledSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const tabling = new Tabling(system, new Facts(), new Stepper(context.seed));
  for (let calls = FIRST_CALLS; !context.budget.effort.exceeds("tabledCalls", calls); calls *= 4) {
    const derivation = await tabling.refute(calls, context);
    if (derivation) return { verdict: "unsat", derivation };
    if (!tabling.ranOut) break;
  }
  return unknown("evaluating the query does not derive it");
}
