// A linear system as a machine, and the witnesses that a finding about the machine stands for.
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { Blaster, type Precision } from "../../circuits/blaster.ts";
import { Simulation } from "../../circuits/simulation.ts";
import { Graph, NONE, type Bit } from "../../circuits/graph.ts";
import { signalValue } from "../../circuits/values.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import type { Model } from "../../horn/model.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";
import { formulaOf } from "./formulas.ts";
import { inPlaces, type Layout, type Move, type Place } from "./layout.ts";
import type { Invariant, Machine, Trace } from "./machine.ts";
import { inOneLoop } from "./one-loop.ts";

/** Which bits are set. */
type Moment = (bit: Bit) => boolean;

export class Encoding {
  readonly machine: Machine;
  /** Whether every run of the machine stands for a derivation. The converse always holds. */
  readonly isExact: boolean;
  private readonly layout: Layout;

  constructor(
    system: ClauseSystem,
    precision: Precision,
    private readonly budget: Budget,
    forUnrolling = false,
  ) {
    const blaster = new Blaster(new Graph(), precision);
    this.layout = inOneLoop(system, blaster, budget) ?? inPlaces(system, blaster, budget, forUnrolling);
    this.machine = this.layout.machine;
    const sorts = system.predicates.flatMap(predicate => predicate.sorts);
    this.isExact = blaster.isExact && sorts.every(sort => sort.kind !== "Array" || blaster.hasCells(sort));
  }

  /** Whether the first state is that of a fact. Only then do latches start with known values. */
  get isOneLoop(): boolean {
    return this.layout.start !== undefined;
  }

  model(invariant: Invariant): Model {
    const { places, complete = formula => formula } = this.layout;
    const owners = new Map<Bit, Place>();
    for (const place of places)
      for (const word of [[place.isHeld], ...place.words]) for (const bit of word) owners.set(bit, place);
    const excluded = groupBy(invariant.excluded, cube => owners.get(cube[0] & ~1));
    const equalities = groupBy(invariant.equalities.concat(this.layout.equalities ?? []), ([latch]) =>
      owners.get(latch & ~1),
    );
    return new Map(
      places.map(place => {
        const own = { excluded: excluded.get(place) ?? [], equalities: equalities.get(place) ?? [] };
        return [place.predicate, complete(formulaOf(own, place))];
      }),
    );
  }

  /** Undefined if the trace rests on what was left abstract. */
  derivation(trace: Trace): Derivation | undefined {
    const { budget } = this;
    const { moves, start } = this.layout;
    const moments = this.simulate(trace);
    const path: [Move, Moment][] = [];
    let wanted: Predicate | undefined = GOAL;
    for (let time = moments.length - 1; wanted && time >= 0; time--) {
      const move: Move | undefined = moves.get(wanted)?.find(({ isTaken }) => moments[time](isTaken));
      if (!move) return undefined;
      path.push([move, moments[time]]);
      wanted = move.circuit.clause.body.at(0)?.predicate;
    }
    let last: Step | undefined;
    if (wanted) {
      last = start?.circuit.step(
        undefined,
        each => signalValue(start.signals.get(each)!, each.sort, moments[0]),
        budget,
      );
      if (!last) return undefined;
    }
    for (const [{ circuit }, moment] of path.toReversed()) {
      last = circuit.step(last, (each, signal) => signalValue(signal, each.sort, moment), budget);
      if (!last) return undefined;
    }
    return last;
  }

  /** The moments of the run, up to the first bad one. */
  private simulate(trace: Trace): Moment[] {
    const { graph, latches, bad } = this.machine;
    const simulation = new Simulation(graph);
    const moments: Moment[] = [];
    let state: number[] | undefined;
    for (const given of trace) {
      this.budget.tick(graph.size >> 6);
      for (const leaf of simulation.leaves) simulation.set(leaf, 0);
      for (const bit of given) simulation.set(bit, -1);
      latches.forEach(({ bit, initial }, i) => {
        if (state || initial !== NONE) simulation.set(bit, state ? state[i] : simulation.get(initial));
      });
      simulation.settle();
      moments.push(simulation.snapshot());
      if (simulation.get(bad) !== 0) break;
      state = latches.map(({ next }) => simulation.get(next));
    }
    return moments;
  }
}
