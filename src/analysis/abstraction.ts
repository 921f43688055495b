// Predicate abstraction with refinement by tree interpolants, as in HSF and Eldarica (Grebenshchikov, Lopes, Popeea
// and Rybalchenko, 2012). A state is the set of tracked formulas that one conjunctive path of a clause is sure to
// establish. Paths are not multiplied out: the solver is asked for a fact that no state covers yet.
import { cached } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import { postorder } from "../base/graph.ts";
import type { Answer, EngineContext } from "../engine/engine.ts";
import { parametersOf, type Model } from "../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, isQuery, type Atom, type Clause, type ClauseSystem } from "../horn/system.ts";
import { implicant } from "../smt/projection/implicant.ts";
import type { Solver } from "../smt/solver.ts";
import { and, not, or } from "../terms/build.ts";
import { completingEvaluator, type Assignment } from "../terms/evaluate.ts";
import { FALSE, type Predicate, type Term } from "../terms/term.ts";
import { conjuncts, substitution } from "../terms/walk.ts";
import { linearView } from "./linear-view.ts";
import { realize, treeSize, type Trace } from "./trace.ts";
import { treeInterpolants } from "./tree-interpolants.ts";
import type { Work } from "./turns.ts";

interface State extends Trace {
  readonly premises: readonly State[];
  /** The case of the clause's constraint that was taken. */
  readonly path: Term;
  readonly holds: ReadonlySet<Term>;
  readonly formula: Term;
}

const LARGEST_TRACE = 2000;

export class Abstraction {
  private readonly tracked = new Map<Predicate, Set<Term>>();
  /** Oldest first. None implies another. */
  private readonly states = new Map<Predicate, State[]>();
  private readonly solvers = new Map<Clause, Solver>();
  private readonly restaters = new Map<Atom, (formula: Term) => Term>();
  /** The clauses that may derive a fact that no state covers. */
  private readonly open: Set<Clause>;
  private readonly definitions: Map<Predicate, Clause[]>;
  private readonly users: Map<Predicate, Clause[]>;
  private clock = 0;

  constructor(private readonly system: ClauseSystem, private readonly context: EngineContext) {
    this.definitions = clausesByHead(system);
    this.users = clausesByBody(system);
    this.open = new Set(system.clauses.filter(clause => clause.body.length === 0));
    for (const predicate of [...system.predicates, GOAL]) {
      this.tracked.set(predicate, new Set());
      this.states.set(predicate, []);
    }
  }

  async *run(): Work {
    try {
      for (let clause = this.next(); clause; clause = this.next()) {
        const state = await this.expand(clause);
        const answer = state && isQuery(clause) ? await this.refine(state) : undefined;
        if (answer) return answer;
        if (state && !isQuery(clause)) this.add(state);
        if (state) this.open.add(clause);
        yield;
      }
      return { verdict: "sat", model: this.model() };
    } finally {
      for (const solver of this.solvers.values()) solver.close();
    }
  }

  /** Queries first, since a refinement makes all later work on the old abstraction vain. Otherwise breadth first. */
  private next(): Clause | undefined {
    const clause = this.definitions.get(GOAL)?.find(query => this.open.has(query)) ?? this.open.values().next().value;
    if (clause) this.open.delete(clause);
    return clause;
  }

  private model(): Model {
    return new Map(this.system.predicates.map(predicate => [predicate, this.reached(predicate)]));
  }

  private reached(predicate: Predicate): Term {
    return or(this.states.get(predicate)!.map(state => state.formula));
  }

  private at(atom: Atom, formula: Term): Term {
    return cached(this.restaters, atom, () => substitution(parametersOf(atom.predicate).map((each, i) => [each, atom.args[i]]), this.context.budget))(formula);
  }

  private async solve(solver: Solver, assumptions: readonly Term[]): Promise<Assignment | undefined> {
    const outcome = await solver.check(assumptions, this.context.budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    return outcome.status === "sat" ? outcome.model : undefined;
  }

  /** A new state for a fact that the clause derives and that is not yet covered, if there is one. */
  private async expand(clause: Clause): Promise<State | undefined> {
    const { head, body, constraint } = linearView(clause);
    const premises = body.map(atom => this.at(atom, this.reached(atom.predicate)));
    if (premises.includes(FALSE)) return undefined;
    const solver = cached(this.solvers, clause, () => {
      const fresh = this.context.solver();
      fresh.assert(constraint);
      return fresh;
    });
    const uncovered = this.states.get(head.predicate)!.map(state => not(this.at(head, state.formula)));
    const model = await this.solve(solver, [...premises, ...uncovered]);
    if (!model) return undefined;
    const evaluate = completingEvaluator(model);
    const chosen = body.map(atom => this.states.get(atom.predicate)!.find(state => evaluate(this.at(atom, state.formula)) === true)!);
    const path = and(implicant(constraint, model));
    const assumed = [path, ...body.map((atom, i) => this.at(atom, chosen[i].formula))];
    let holds = [...this.tracked.get(head.predicate)!].filter(formula => evaluate(this.at(head, formula)) === true);
    while (holds.length > 0) {
      const other = await this.solve(solver, [...assumed, not(and(holds.map(formula => this.at(head, formula))))]);
      if (!other) break;
      const there = completingEvaluator(other);
      holds = holds.filter(formula => there(this.at(head, formula)) === true);
    }
    return { clause, premises: chosen, time: this.clock++, path, holds: new Set(holds), formula: and(holds) };
  }

  private add(state: State): void {
    const { predicate } = state.clause.head;
    const weaker = (other: State): boolean => [...state.holds].every(formula => other.holds.has(formula));
    this.states.set(predicate, [...this.states.get(predicate)!.filter(other => !weaker(other)), state]);
    for (const user of this.users.get(predicate) ?? []) this.open.add(user);
  }

  /** Gives the counterexample if the trace is one. Otherwise tracks what refutes it, and forgets the states that lack that. */
  private async refine(goal: State): Promise<Answer | undefined> {
    if (treeSize(goal) > LARGEST_TRACE) throw new GaveUp("the abstract counterexample is too large");
    const interpolants = await treeInterpolants(goal, state => ({ ...linearView(state.clause), constraint: state.path }), this.context);
    if (!interpolants) {
      const derivation = await realize(goal, this.context);
      if (typeof derivation === "string") throw new GaveUp("a counterexample needs more than linear arithmetic");
      return { verdict: "unsat", derivation };
    }
    const stale = new Set<State>();
    for (const [state, interpolant] of interpolants) {
      for (const formula of conjuncts(interpolant)) {
        this.tracked.get(state.clause.head.predicate)!.add(formula);
        if (!state.holds.has(formula)) stale.add(state);
      }
    }
    if (stale.size === 0) throw new GaveUp("refinement made no progress");
    for (const state of postorder([...this.states.values()].flat(), each => each.premises)) {
      if (state.premises.some(premise => stale.has(premise))) stale.add(state);
    }
    for (const [predicate, states] of this.states) {
      const kept = states.filter(state => !stale.has(state));
      this.states.set(predicate, kept);
      if (kept.length < states.length) for (const clause of this.definitions.get(predicate) ?? []) this.open.add(clause);
    }
    return undefined;
  }
}
