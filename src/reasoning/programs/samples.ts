// Facts of each predicate, found by running it on random arguments. They only suggest lemmas, so they need not be exact.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import type { Constructor, Sort } from "../../terms/sort.ts";
import type { Predicate } from "../../terms/term.ts";
import { Goal, Machine } from "./machine.ts";
import type { Procedure, Program } from "./program.ts";
import { Compound, Hole, resolve, type Cell } from "./store.ts";
import { Generator, Random, label } from "./values.ts";

export interface Tree {
  readonly owner: Constructor;
  readonly args: readonly Datum[];
  /** Equal trees have the same one. */
  readonly id: number;
}

export type Datum = number | boolean | Tree;
export type Fact = readonly Datum[];

export function keyOf(datum: Datum): string | number {
  return typeof datum === "object" ? `#${datum.id}` : Number(datum);
}

/** Makes each tree once, so that `===` compares them. */
export class Forest {
  private readonly trees = new Map<Constructor, Map<string, Tree>>();
  private count = 0;

  tree(owner: Constructor, args: readonly Datum[]): Tree {
    const made = cached(this.trees, owner, () => new Map<string, Tree>());
    return cached(made, args.map(keyOf).join(), () => ({ owner, args, id: this.count++ }));
  }
}

export const MOST_FACTS = 160;
/** The others come from runs of the predicates that use it, which meet its preconditions. */
const OWN_FACTS = 110;
const MOST_RUNS = 220;
const RUN_STEPS = 500;
const STEPS_PER_PREDICATE = 20_000;
const MOST_NODES = 250;
const LARGEST_NUMBER = 10_000n;

export class Sampler {
  readonly forest = new Forest();
  private readonly facts = new Map<Predicate, Map<string, Fact>>();
  private readonly sampled = new Set<Predicate>();
  private readonly random: Random;

  constructor(
    private readonly program: Program,
    seed: number,
  ) {
    this.random = new Random(seed);
  }

  factsOf(predicate: Predicate, budget: Budget): Fact[] {
    const facts = this.table(predicate);
    if (!this.sampled.has(predicate)) {
      this.sampled.add(predicate);
      const procedure = this.program.procedures.get(predicate)!;
      const end = budget.stepsUsed + STEPS_PER_PREDICATE;
      const wanted = Math.min(MOST_FACTS, facts.size + OWN_FACTS);
      for (let run = 0; run < MOST_RUNS && facts.size < wanted && budget.stepsUsed < end; run++)
        this.run(procedure, run, budget);
    }
    return [...facts.values()];
  }

  /** Any values of these sorts. */
  randomFact(sorts: readonly Sort[], budget: Budget): Fact | undefined {
    const generator = new Generator(this.random, 1 + this.random.below(5));
    return this.reader(generator, budget)(sorts.map(sort => generator.value(sort)));
  }

  private table(predicate: Predicate): Map<string, Fact> {
    return cached(this.facts, predicate, () => new Map<string, Fact>());
  }

  private run(procedure: Procedure, run: number, budget: Budget): void {
    const { random } = this;
    const generator = new Generator(random, 1 + (run % 6));
    // Some runs leave arguments to the rules, which then meet conditions that random values seldom do.
    const openness = run % 3 === 0 ? random.below(2) + 1 : 0;
    const args: Cell[] = [];
    for (const [i, sort] of procedure.predicate.sorts.entries()) {
      const open = i === procedure.output || random.below(2) < openness;
      const twin = procedure.predicate.sorts.indexOf(sort);
      const copies = !open && twin < i && twin !== procedure.output && random.below(8) === 0;
      args.push(open ? new Hole(sort) : copies ? args[twin] : generator.value(sort));
    }
    const machine = new Machine(new Goal(procedure, args), { guesses: 12, depth: 80, random });
    budget.tick(10);
    if (machine.run(RUN_STEPS, budget) !== "solved" || !label(machine.residue, machine.store, random)) return;
    const read = this.reader(generator, budget);
    const goals = postorder([machine.root], goal => goal.children);
    for (const goal of [machine.root, random.pick(goals), random.pick(goals)]) {
      const { predicate } = goal.procedure;
      const facts = this.table(predicate);
      if (facts.size >= (predicate === procedure.predicate ? MOST_FACTS : MOST_FACTS - OWN_FACTS)) continue;
      const fact = read(goal.args);
      if (fact) facts.set(fact.map(keyOf).join(), fact);
    }
  }

  /** Fills the remaining holes at random. Gives undefined for large values, so that evaluation may recurse. */
  private reader(generator: Generator, budget: Budget): (cells: readonly Cell[]) => Fact | undefined {
    let nodes = 0;
    const read = (given: Cell): Datum | undefined => {
      const cell = resolve(given);
      if (++nodes > MOST_NODES) return undefined;
      if (typeof cell === "boolean") return cell;
      if (typeof cell === "bigint") return cell > LARGEST_NUMBER || cell < -LARGEST_NUMBER ? undefined : Number(cell);
      if (cell instanceof Compound) {
        const args = cell.args.map(read);
        return args.includes(undefined) ? undefined : this.forest.tree(cell.owner, args as Datum[]);
      }
      const value = generator.value(cell.sort);
      // Nothing is measured of a value of another theory.
      return value instanceof Hole ? 0 : read((cell.value = value));
    };
    return cells => {
      nodes = 0;
      const fact = cells.map(read);
      budget.tick(nodes >> 1);
      return fact.includes(undefined) ? undefined : (fact as Fact);
    };
  }
}
