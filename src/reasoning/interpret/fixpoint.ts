// Abstract interpretation of clauses, in dependency order, with the solver choosing the paths (after Monniaux and
// Gonnord's path focusing). Boolean structure is never multiplied out: the solver is asked for a fact that is derivable
// and not yet covered, and only the conjunctive case that it lies in goes to the domain.
// A predicate's invariant is a union of cells, one for each valuation of its split formulas that is reached.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { dependencyOrder, type Component } from "../../horn/dependencies.ts";
import { instantiate, parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import { completingEvaluator, type Evaluator, type Value } from "../../terms/evaluate.ts";
import { isBasic } from "../../terms/sort.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { ClauseSolvers } from "../clause-solver.ts";
import type { Domain, Transition } from "./domain.ts";
import { linearView } from "../linear-view.ts";
import type { Trace } from "../unroll/trace.ts";

export interface Partition {
  /** Formulas over a predicate's parameters. Facts that differ on one are kept apart. */
  readonly splits: ReadonlyMap<Predicate, readonly Term[]>;
  /** Keep apart, too, the facts of different clauses, and this many paths of a predicate that is not recursive. */
  readonly disjuncts: number;
  /** Keep every path apart. That is exact evaluation, and ends by itself where a recursion is called with known values. */
  readonly exact?: boolean;
  /** Past this many cells, a predicate's new facts share one last cell. */
  readonly cells: number;
}

type Point = readonly (Value | undefined)[];

interface Cell<V> {
  /** In order of creation. Every cycle of cells has an edge to one that is no younger, and there we widen. */
  readonly age: number;
  readonly predicate: Predicate;
  readonly guard: Term;
  value: V;
  /** Guard and value. */
  formula: Term;
  rounds: number;
  /** Each formula that the cell has had, with the trace that made it grow. */
  readonly history: { formula: Term; trace: Trace }[];
}

interface Cells<V> {
  readonly all: Cell<V>[];
  readonly byKey: Map<string, Cell<V>>;
  readonly byCase: Map<string, Cell<V>[]>;
}

const OVERFLOW = "overflow";
const MANY_CLAUSES = 1000;

/** Generated clauses often come in rising order, where each would move a bound. From both ends inwards, few do. */
function outsideIn<T>(items: readonly T[]): readonly T[] {
  return items.length < MANY_CLAUSES
    ? items
    : items.map((_, i) => items[i % 2 === 0 ? i / 2 : items.length - (i + 1) / 2]);
}

function evaluatorAt(predicate: Predicate, point: Point): Evaluator {
  const values = new Map<Variable, Value>();
  parametersOf(predicate).forEach((each, i) => point[i] !== undefined && values.set(each, point[i]));
  return completingEvaluator(values);
}

export class Fixpoint<V> {
  private readonly cells = new Map<Predicate, Cells<V>>();
  private readonly ordered: Cell<V>[] = [];
  private readonly solvers: ClauseSolvers;
  private readonly definitions: Map<Predicate, Clause[]>;
  private readonly users: Map<Predicate, Clause[]>;
  private clock = 0;
  /** The cells that have grown during the current visit, with the values they had before it. */
  private grown = new Map<Cell<V>, V | undefined>();

  constructor(
    private readonly system: ClauseSystem,
    private readonly domain: Domain<V>,
    private readonly partition: Partition,
    private readonly context: Context,
  ) {
    this.definitions = clausesByHead(system);
    this.users = clausesByBody(system);
    this.solvers = new ClauseSolvers(context);
  }

  /** Law: the invariants satisfy every clause but the queries, and those too unless there is a `suspect` trace. */
  async run(narrowings: number): Promise<{ invariants: Model; suspect?: Trace }> {
    try {
      for (const component of dependencyOrder(this.system)) {
        const first = this.ordered.length;
        const widened = await this.ascend(component);
        for (let round = 0; widened && round < narrowings; round++)
          if (!(await this.narrow(this.ordered.slice(first)))) break;
        this.solvers.close();
      }
    } finally {
      this.solvers.close();
    }
    const invariants = new Map(this.system.predicates.map(predicate => [predicate, this.invariant(predicate)]));
    return { invariants, suspect: this.cellsOf(GOAL).all[0]?.history[0].trace };
  }

  private cellsOf(predicate: Predicate): Cells<V> {
    return cached(this.cells, predicate, () => ({ all: [], byKey: new Map(), byCase: new Map() }));
  }

  private invariant(predicate: Predicate): Term {
    return or(this.cellsOf(predicate).all.map(cell => cell.formula));
  }

  private premises(clause: Clause): Term[] {
    return clause.body.map(atom => this.invariant(atom.predicate));
  }

  /** Grows the component's cells until they are closed under its clauses. Tells whether it widened. */
  private async ascend({ predicates, recursive }: Component): Promise<boolean> {
    const members = new Set(predicates);
    const inside = (atom: Atom): boolean => members.has(atom.predicate);
    this.grown = new Map();
    for (const clause of outsideIn(predicates.flatMap(predicate => this.definitions.get(predicate) ?? []))) {
      if (!clause.body.some(inside)) await this.cover(clause, this.premises(clause), recursive);
    }
    const dirty = new Set(this.grown.keys());
    let widened = false;
    while (recursive && dirty.size > 0) {
      const source = [...dirty].reduce((a, b) => (a.age < b.age ? a : b));
      dirty.delete(source);
      this.grown = new Map();
      const frozen = source.formula;
      for (const clause of outsideIn(this.users.get(source.predicate) ?? [])) {
        if (!inside(clause.head)) continue;
        for (const [i, atom] of clause.body.entries()) {
          if (atom.predicate !== source.predicate) continue;
          await this.cover(
            clause,
            clause.body.map((other, j) => (i === j ? frozen : this.invariant(other.predicate))),
            recursive,
          );
        }
      }
      for (const [cell, before] of this.grown) {
        dirty.add(cell);
        if (before === undefined || cell.age > source.age || !this.domain.widen) continue;
        const wide = this.domain.widen(cell.predicate, before, cell.value, ++cell.rounds, this.context.budget);
        if (wide === cell.value) continue;
        widened = true;
        this.update(cell, wide, cell.history[cell.history.length - 1].trace);
      }
    }
    return widened;
  }

  /**
   * Calls `visit` on facts that the clause derives from the premises, until none is left. `visit` returns a set that
   * holds the fact and only ever grows, and nothing within that is shown again until the clause's solver is reset.
   */
  private async enumerate(
    clause: Clause,
    premises: readonly Term[],
    among: Term,
    visit: (transition: Transition) => { readonly formula: Term },
  ): Promise<void> {
    if (premises.includes(FALSE)) return;
    const solver = this.solvers.of(clause);
    const { head, body, constraint } = solver.view;
    const assumed = [...body.map((atom, i) => solver.at(atom, premises[i])), solver.at(head, among)];
    const formula = and([constraint, ...assumed]);
    for (let model = await solver.solve(assumed); model; model = await solver.solve(assumed)) {
      const evaluate = completingEvaluator(model);
      const point = head.args.map(arg => (isBasic(arg.sort) ? evaluate(arg) : undefined));
      const set = visit({ ...head, point, formula, model });
      if (evaluate(solver.at(head, set.formula)) !== true) throw new GaveUp("the abstract domain lost a point");
      solver.exclude(set, set.formula);
    }
    solver.retire();
  }

  private cover(clause: Clause, premises: readonly Term[], recursive: boolean): Promise<void> {
    const { predicate } = clause.head;
    const { budget } = this.context;
    const cells = this.cellsOf(predicate);
    const splits = this.partition.splits.get(predicate) ?? [];
    return this.enumerate(clause, premises, TRUE, transition => {
      const holds = evaluatorAt(predicate, transition.point);
      const valuation = splits.map(split => holds(split) === true);
      let name = valuation.map(Number).join("");
      budget.tick(20 + 2 * splits.length);
      const covering = [...(cells.byCase.get(name) ?? []), ...(cells.byCase.get(OVERFLOW) ?? [])].find(
        cell => holds(cell.formula) === true,
      );
      if (covering) return covering;

      let key = `${name}/${this.disjunct(clause, cells.byCase.get(name)?.length ?? 0, recursive)}`;
      if (!cells.byKey.has(key) && cells.all.length >= this.partition.cells) key = name = OVERFLOW;
      let cell = cells.byKey.get(key);
      const guard =
        cell?.guard ?? and(key === OVERFLOW ? [] : splits.map((split, i) => (valuation[i] ? split : not(split))));
      const image = this.domain.image(this.guarded(transition, guard), budget);
      const trace = this.traceOf(clause, transition);
      if (cell) {
        if (!this.grown.has(cell)) this.grown.set(cell, cell.value);
        this.update(cell, this.domain.join(predicate, cell.value, image, budget), trace);
      } else {
        cell = { age: this.ordered.length, predicate, guard, value: image, formula: FALSE, rounds: 0, history: [] };
        this.update(cell, image, trace);
        this.grown.set(cell, undefined);
        this.ordered.push(cell);
        cells.all.push(cell);
        cells.byKey.set(key, cell);
        cached(cells.byCase, name, (): Cell<V>[] => []).push(cell);
      }
      return cell;
    });
  }

  private disjunct(clause: Clause, existing: number, recursive: boolean): number {
    const { disjuncts, exact } = this.partition;
    if (exact) return existing;
    if (disjuncts <= 1) return 0;
    const place = recursive
      ? this.definitions.get(clause.head.predicate)!.slice(0, disjuncts).indexOf(clause)
      : existing;
    return place >= 0 && place < disjuncts ? place : disjuncts - 1;
  }

  private guarded(transition: Transition, guard: Term): Transition {
    return { ...transition, formula: and([transition.formula, instantiate(guard, transition)]) };
  }

  private update(cell: Cell<V>, value: V, trace: Trace): void {
    cell.value = value;
    cell.formula = and([cell.guard, this.domain.formula(cell.predicate, value, this.context.budget)]);
    cell.history.push({ formula: cell.formula, trace });
  }

  /** Each premise is explained by the first growth that covered it. Most traces are never looked at, so this is lazy. */
  private traceOf(clause: Clause, { model }: Transition): Trace {
    const explain = (atom: Atom): Trace => {
      const evaluate = completingEvaluator(model);
      const holds = evaluatorAt(
        atom.predicate,
        atom.args.map(arg => (isBasic(arg.sort) ? evaluate(arg) : undefined)),
      );
      const versions = this.cellsOf(atom.predicate)
        .all.flatMap(cell => cell.history)
        .filter(version => version.trace.time < time);
      return versions
        .filter(version => holds(version.formula) === true)
        .reduce((a, b) => (b.trace.time < a.trace.time ? b : a)).trace;
    };
    const time = this.clock++;
    let premises: Trace[] | undefined;
    return {
      clause,
      time,
      get premises(): readonly Trace[] {
        return (premises ??= linearView(clause).body.map(explain));
      },
    };
  }

  /** One descending round: each cell shrinks to what the clauses derive within it. Tells whether any shrank. */
  private async narrow(cells: readonly Cell<V>[]): Promise<boolean> {
    const { budget } = this.context;
    let shrank = false;
    for (const cell of cells) {
      let value: V | undefined;
      const derived = { formula: FALSE };
      for (const clause of outsideIn(this.definitions.get(cell.predicate) ?? [])) {
        this.solvers.of(clause).reset();
        await this.enumerate(clause, this.premises(clause), and([cell.formula, not(derived.formula)]), transition => {
          const image = this.domain.image(transition, budget);
          value = value === undefined ? image : this.domain.join(cell.predicate, value, image, budget);
          derived.formula = and([cell.guard, this.domain.formula(cell.predicate, value, budget)]);
          return derived;
        });
      }
      const { formula } = derived;
      // A domain that fell back to a coarser result may give more than the cell had, and then the cell stays.
      if (formula === cell.formula || (value !== undefined && !this.domain.includes?.(cell.value, value, budget)))
        continue;
      shrank = true;
      cell.formula = formula;
      cell.value = value ?? cell.value;
    }
    return shrank;
  }
}
