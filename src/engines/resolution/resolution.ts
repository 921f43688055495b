// Counterexamples by running the clauses as a logic program: by narrowing, smallest values first, and on random inputs.
import { cached } from "../../base/collections.ts";
import type { Derivation } from "../../horn/derivation.ts";
import { GOAL } from "../../horn/system.ts";
import { unknown, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { Goal, Machine } from "../../reasoning/programs/machine.ts";
import { outputsOf, variablesIn } from "../../reasoning/programs/modes.ts";
import { programOf, type Program, type Rule } from "../../reasoning/programs/program.ts";
import { Hole, resolve } from "../../reasoning/programs/store.ts";
import { Generator, Random, label } from "../../reasoning/programs/values.ts";
import { derivationOf } from "./proof.ts";

const SLICE_STEPS = 3000;
/** What a query of a solver costs beyond the steps that it counts. */
const QUERY_STEPS = 300;

export const resolution: Engine = {
  name: "resolution",

  async solve(system, context) {
    const program = programOf(system, context.budget);
    const searches = [
      { name: "narrowing", share: 1, run: (own: EngineContext) => narrow(program, false, own) },
      { name: "lazy narrowing", share: 1, run: (own: EngineContext) => narrow(program, true, own) },
      { name: "testing", share: 1, run: (own: EngineContext) => test(program, own) },
    ];
    const found = await interleave(searches, context);
    return found && found !== "none" ? { verdict: "unsat", derivation: found } : unknown("no run reaches a query");
  },
};

function start(program: Program): Goal {
  return new Goal(program.procedures.get(GOAL)!, []);
}

async function conclude(machine: Machine, random: Random, context: EngineContext): Promise<Derivation | undefined> {
  const { mark } = machine.store;
  if (!label(machine.residue, machine.store, random)) context.budget.tick(QUERY_STEPS);
  const derivation = await derivationOf(machine, context);
  machine.store.undo(mark);
  return derivation;
}

/** Iterative deepening on the number of guesses. */
async function narrow(program: Program, narrowest: boolean, context: EngineContext): Promise<Derivation | "none"> {
  const random = new Random(context.seed);
  let stride = 1;
  for (let guesses = 1, before = 0; !context.budget.effort.exceeds("resolutionGuesses", guesses); guesses += stride) {
    const machine = new Machine(start(program), { guesses, depth: 30 + 6 * guesses, narrowest });
    const began = context.budget.stepsUsed;
    for (let state; state !== "exhausted";) {
      await context.budget.breathe();
      state = machine.run(SLICE_STEPS, context.budget);
      const derivation = state === "solved" && (await conclude(machine, random, context));
      if (derivation) {
        context.log(`${narrowest ? "lazy " : ""}narrowing reached a query with at most ${guesses} guesses`);
        return derivation;
      }
    }
    if (!machine.bounded) break;
    // The bound grows faster while the search hardly does.
    const spent = context.budget.stepsUsed - began;
    stride = spent < 1.5 * before ? stride + 1 : 1;
    before = spent;
  }
  return "none";
}

const TEST_STEPS = 4000;
const LARGEST_INPUT = 12;

/** Gives the inputs of a query random values. Now and then one is left open, for narrowing to find. */
async function test(program: Program, context: EngineContext): Promise<Derivation> {
  const random = new Random(context.seed);
  const inputs = new Map<Rule, number[]>();
  for (let round = 0; ; round++) {
    if (round % 16 === 0) await context.budget.breathe();
    const generator = new Generator(random, 1 + random.below(Math.min(LARGEST_INPUT, 3 + (round >> 5))));
    const partly = random.below(4) === 0;
    const machine: Machine = new Machine(start(program), {
      guesses: partly ? 12 : 4,
      depth: 300,
      random,
      onQuery(rule, frame) {
        for (const slot of cached(inputs, rule, () => inputSlots(rule, program))) {
          const cell = resolve(frame[slot]);
          if (!(cell instanceof Hole) || (partly && random.below(2) === 0)) continue;
          machine.store.bind(cell, generator.value(cell.sort));
        }
      },
    });
    const patience = round % 64 === 63 ? 16 : 1;
    const solved = machine.run(patience * TEST_STEPS, context.budget) === "solved";
    context.budget.tick(10);
    const derivation = solved && (await conclude(machine, random, context));
    if (derivation) {
      context.log(`random test ${round + 1} reached a query`);
      return derivation;
    }
  }
}

/** The variables of a query that no atom computes. */
function inputSlots({ solved, variables }: Rule, { modes }: Program): number[] {
  const { body } = solved.clause;
  const computed = new Set(body.flatMap(atom => outputsOf(atom, modes).flatMap(variablesIn)));
  const passed = new Set(body.flatMap(atom => atom.args.flatMap(variablesIn)));
  return variables.flatMap((each, slot) => (passed.has(each) && !computed.has(each) ? [slot] : []));
}
