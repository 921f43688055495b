// Counterexamples through long loops. It runs the clauses symbolically, and replaces each cycle that it meets by its closed
// form, as in ADCL (Frohn and Giesl, 2023). Unknown arrays are constant, rising or falling, so a path is plain arithmetic.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy, unique } from "../../base/collections.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import { components, postorder } from "../../base/graph.ts";
import type { Derivation } from "../../horn/derivation.ts";
import { featuresOf } from "../../horn/features.ts";
import { EPSILON, GENERATED, GOAL, GOAL_ATOM, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { valueIn } from "../../reasoning/unroll/copy.ts";
import { indexSorts, selectAll } from "../../smt/arrays/access.ts";
import { eliminateQuantifiers } from "../../smt/projection/eliminate.ts";
import { inLogic, withSolver, within, type Solver } from "../../smt/solver.ts";
import { add, and, int, mul } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { isInfeasible } from "../../terms/fourier-motzkin.ts";
import { lambda } from "../../terms/lambda.ts";
import { comparisonOf, normalize } from "../../terms/linear.ts";
import { INT } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { valueTerm } from "../../terms/value.ts";
import { conjuncts, isQuantifier, subterms } from "../../terms/walk.ts";
import { accelerated } from "./accelerate.ts";
import { derivationOf } from "./derivation.ts";
import { choicesOf, followedBy, mapPlan, movesOf, putting, type Move } from "./moves.ts";

const SLOPES = [0, 1, -1];
const HEAD_START = 60_000;
const MOST_MOVES_THROUGH = 24;
const LONGEST_CYCLE = 6;
const MOST_LOOPS = 80;
const QUERY_STEPS = 150_000;

export async function closedForms(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const graph = graphOf(system, context.budget);
  const slopes = featuresOf(system).arrays ? SLOPES : SLOPES.slice(0, 1);
  const tasks = slopes.map((slope, i) => ({
    name: `slope ${slope}`,
    share: i === 0 ? 2 : 1,
    handicap: i * HEAD_START,
    run: (own: EngineContext) => withSolver(own, solver => new Search(graph, slope, solver, own).run()),
  }));
  const derivation = await interleave(tasks, inLogic(context, "polynomial"));
  return derivation ? { verdict: "unsat", derivation } : unknown("no run through closed loops reaches a query");
}

interface Graph {
  /** By the predicate that they leave, or undefined for the start. They lead to the head of a loop, or to the query. */
  readonly moves: ReadonlyMap<Predicate | undefined, readonly Move[]>;
  /** The same for predicates on one cycle, and greater for later ones. */
  readonly ranks: ReadonlyMap<Predicate | undefined, number>;
}

function graphOf(system: ClauseSystem, budget: Budget): Graph {
  const single = groupBy(movesOf(system, budget), move => move.clause.body.at(0)?.predicate);
  const targetsOf = (from: Predicate | undefined): Predicate[] =>
    (single.get(from) ?? []).map(move => move.clause.head.predicate);
  const moves = new Map<Predicate | undefined, Move[]>();
  const kept = new Set<Predicate | undefined>([GOAL]);
  // In this order a predicate comes after its successors, except for one that closes a cycle.
  for (const from of postorder<Predicate | undefined>([undefined], targetsOf)) {
    const through = (single.get(from) ?? []).flatMap(move => {
      const { predicate } = move.clause.head;
      if (!moves.has(predicate)) kept.add(predicate);
      return kept.has(predicate) ? [move] : moves.get(predicate)!.map(next => followedBy(move, next, budget));
    });
    moves.set(
      from,
      through.filter(move => !isAbsurd(move.clause.constraint, budget)),
    );
    if (moves.get(from)!.length > MOST_MOVES_THROUGH) kept.add(from);
  }
  const groups = components<Predicate | undefined>([undefined], targetsOf).reverse();
  return {
    moves,
    ranks: new Map(groups.flatMap((group, rank) => group.map(each => [each, each === GOAL ? Infinity : rank]))),
  };
}

function isAbsurd(formula: Term, budget: Budget): boolean {
  const rows = conjuncts(formula).flatMap(each => comparisonOf(each) ?? []);
  return formula === FALSE || budget.attempt({ steps: 2000 }, part => isInfeasible(rows.map(normalize), part)) === true;
}

const START: Move = {
  clause: { id: EPSILON, origin: GENERATED, head: GOAL_ATOM, body: [], constraint: TRUE },
  plan: [],
};

class Search {
  private readonly moves: Map<Predicate | undefined, Move[]>;
  private readonly numbers = new Map<Move, number>();
  private readonly tried = new Set<string>();
  private readonly loops = new Set<Move>();
  /** The most moves among the predicates of one cycle, and whether that has cut a run short. */
  private longest = 4;
  private wasCut = false;

  constructor(
    private readonly graph: Graph,
    private readonly slope: number,
    private readonly solver: Solver,
    private readonly context: EngineContext,
  ) {
    this.moves = new Map([...graph.moves].map(([from, moves]) => [from, [...moves]]));
  }

  async run(): Promise<Derivation | undefined> {
    for (;;) {
      this.wasCut = false;
      const found = await this.explore(START, undefined, []);
      if (found === "learnt") continue;
      if (found) return found;
      if (!this.wasCut || this.context.budget.effort.exceeds("closedMoves", this.longest)) return undefined;
      this.longest += 1 + (this.longest >> 2);
    }
  }

  /** `run` ends at `from`, and `recent` are its moves within that predicate's cycle. */
  private async explore(
    run: Move,
    from: Predicate | undefined,
    recent: readonly Move[],
  ): Promise<Derivation | "learnt" | undefined> {
    const { ranks } = this.graph;
    const rankOf = (move: Move): number => ranks.get(move.clause.head.predicate)!;
    for (const move of (this.moves.get(from) ?? []).toSorted((a, b) =>
      rankOf(a) === rankOf(b) ? 0 : rankOf(b) - rankOf(a),
    )) {
      const { predicate } = move.clause.head;
      const stays = rankOf(move) === ranks.get(from);
      const repeats =
        this.loops.has(move) &&
        recent.slice(this.longest > LONGEST_CYCLE ? -2 : -1).every(each => each === move) &&
        recent.length > 0;
      if (repeats || (stays && recent.length >= this.longest && (this.wasCut = true))) continue;
      const next = followedBy(
        { ...run, clause: { ...run.clause, constraint: TRUE } },
        move,
        this.context.budget,
        each => this.choose(each),
      );
      this.solver.push();
      try {
        const model = await this.solve(next.clause.constraint);
        if (!model) continue;
        if (predicate === GOAL) return this.derivation(next, model);
        const moves = stays ? [...recent, move] : [];
        const found = (await this.learn(moves)) ? "learnt" : await this.explore(next, predicate, moves);
        if (found) return found;
      } finally {
        this.solver.pop();
      }
    }
    return undefined;
  }

  private choose(choice: Variable): Term {
    const indices = indexSorts(choice.sort).map(sort => variable("k", sort));
    const base = variable(choice.data, selectAll(choice, indices).sort);
    const offsets = indices.filter(each => each.sort === INT).map(each => mul(int(this.slope), each));
    return indices.reduceRight(
      (body, index) => lambda(index, body),
      base.sort === INT ? add([base, ...offsets]) : base,
    );
  }

  /** Adds the condition to the run's. */
  private async solve(condition: Term): Promise<Assignment | undefined> {
    const { solver } = this;
    const outcome = await within(this.context, { steps: QUERY_STEPS }, async part => {
      const [quantified, plain] = [true, false].map(is =>
        conjuncts(condition).filter(each => subterms([each]).some(isQuantifier) === is),
      );
      if (plain.includes(FALSE)) return undefined;
      solver.assert(and(plain));
      for (const each of quantified) {
        const formula =
          (await solver.check([], part.budget)).status === "sat" &&
          (await unlessGivenUp(eliminateQuantifiers(each, part)));
        if (!formula) return undefined;
        solver.assert(formula);
      }
      return solver.check([], part.budget);
    });
    return outcome?.status === "sat" ? outcome.model : undefined;
  }

  /** Closes the shortest new cycle that the moves end with. */
  private async learn(moves: readonly Move[]): Promise<boolean> {
    const { budget } = this.context;
    for (let length = 1; length <= Math.min(moves.length, LONGEST_CYCLE) && this.loops.size < MOST_LOOPS; length++) {
      const cycle = moves.slice(-length);
      const { predicate } = cycle[0].clause.body[0];
      const key = cycle.map(each => cached(this.numbers, each, () => this.numbers.size)).join();
      const isRepeated = unique(cycle).length < length || cycle.every(each => this.loops.has(each));
      if (predicate !== cycle.at(-1)!.clause.head.predicate || isRepeated || this.tried.has(key)) continue;
      this.tried.add(key);
      const loop = await unlessGivenUp(
        accelerated(
          cycle.reduce((a, b) => followedBy(a, b, budget)),
          this.slope,
          this.context,
        ),
      );
      if (!loop) continue;
      this.context.log(`closed a cycle of ${length} moves at ${predicate.name}`);
      const others = this.moves
        .get(predicate)!
        .filter(each => !(loop.coversRound && length === 1 && each === cycle[0]));
      this.moves.set(predicate, [loop, ...others]);
      this.loops.add(loop);
      return true;
    }
    return false;
  }

  private derivation(run: Move, model: Assignment): Derivation {
    const { budget } = this.context;
    const values = choicesOf(run).map(each => [each, valueTerm(valueIn(model, each), each.sort)] as const);
    return derivationOf(mapPlan(run.plan, putting(values, budget)), budget);
  }
}
