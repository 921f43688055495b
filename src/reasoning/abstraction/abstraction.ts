// Predicate abstraction with refinement by tree interpolants, as in HSF and Eldarica (Grebenshchikov, Lopes, Popeea
// and Rybalchenko, 2012). A state is the set of tracked formulas that one conjunctive path of a clause is sure to
// establish. Paths are not multiplied out: the solver is asked for a fact that no state covers yet.
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { conjoinModels, parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { implicant } from "../../smt/projection/implicant.ts";
import { and, not, or } from "../../terms/build.ts";
import { completingEvaluator } from "../../terms/evaluate.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import { ClauseSolvers } from "../clause-solver.ts";
import { answerBack, type Answer, type EngineContext } from "../engine.ts";
import { linearView } from "../linear-view.ts";
import { strengthen } from "../strengthen.ts";
import { realize, type Trace } from "../unroll/trace.ts";
import { inductivePart, type Candidates } from "../weaken/houdini.ts";
import { treeInterpolants } from "./tree-interpolants.ts";

interface State extends Trace {
  readonly premises: readonly State[];
  /** The case of the clause's constraint that was taken. */
  readonly path: Term;
  readonly holds: ReadonlySet<Term>;
  readonly formula: Term;
  /** Of the tree that its trace unfolds to. */
  readonly size: number;
}

/** The top of a trace. Where it is cut off, a state's own formula stands for the rest. */
interface Prefix extends Trace {
  readonly state: State;
  readonly premises: Prefix[];
}

const FIRST_PREFIX = 32;
const FIRST_RESTART_STEPS = 20_000;
/** States are made of the same few atoms, so one that is gone burdens the solver little. */
const STATES_PER_OUTDATED = 5;

/** Starts anew, with the formulas tracked so far, when hints have brought invariants; but ever less often. */
export async function abstractAndRefine(
  system: ClauseSystem,
  context: EngineContext,
  seeds: Candidates = new Map(),
): Promise<Answer> {
  const tracked = new Map([...system.predicates, GOAL].map(predicate => [predicate, new Set(seeds.get(predicate))]));
  const { budget } = context;
  for (let patience = FIRST_RESTART_STEPS; ; patience *= 3) {
    const hints = [...context.hints()];
    const stage = strengthen(system, await inductivePart(system, hints.reduce(conjoinModels, new Map()), context));
    const until = budget.stepsUsed + patience;
    const answer = await new Abstraction(stage.system, tracked, context).run(
      () => budget.stepsUsed > until && context.hints().length > hints.length,
    );
    if (answer) return answerBack(stage, answer, context);
  }
}

/** About `size` nodes, breadth first. */
function prefixOf(goal: State, size: number): Prefix {
  const leaf = (state: State): Prefix => ({ clause: state.clause, time: state.time, state, premises: [] });
  const nodes = [leaf(goal)];
  for (const node of nodes) {
    if (nodes.length >= size) break;
    for (const premise of node.state.premises) node.premises.push(nodes[nodes.push(leaf(premise)) - 1]);
  }
  return nodes[0];
}

function isCut({ state, premises }: Prefix): boolean {
  return premises.length < state.premises.length;
}

function clauseAt(node: Prefix): Clause {
  const { clause, path, formula } = node.state;
  const { predicate } = clause.head;
  return isCut(node)
    ? { ...clause, head: { predicate, args: parametersOf(predicate) }, body: [], constraint: formula }
    : { ...linearView(clause), constraint: path };
}

class Abstraction {
  /** Smallest trace first. None implies another. */
  private readonly states = new Map<Predicate, State[]>();
  private readonly solvers: ClauseSolvers;
  /** The clauses that may derive a fact that no state covers. */
  private readonly open: Set<Clause>;
  private readonly definitions: Map<Predicate, Clause[]>;
  private readonly users: Map<Predicate, Clause[]>;
  private clock = 0;

  constructor(
    private readonly system: ClauseSystem,
    private readonly tracked: ReadonlyMap<Predicate, Set<Term>>,
    private readonly context: EngineContext,
  ) {
    this.definitions = clausesByHead(system);
    this.users = clausesByBody(system);
    this.solvers = new ClauseSolvers(context);
    this.open = new Set(system.clauses.filter(clause => clause.body.length === 0));
    for (const predicate of [...system.predicates, GOAL]) this.states.set(predicate, []);
  }

  /** Gives undefined as soon as `outdated` holds. */
  async run(outdated: () => boolean): Promise<Answer | undefined> {
    try {
      for (let clause = this.next(); clause; clause = this.next()) {
        const state = await this.expand(clause);
        const answer = state && isQuery(clause) ? await this.refine(state) : undefined;
        if (answer) return answer;
        if (state && !isQuery(clause)) this.add(state);
        if (state) this.open.add(clause);
        if (outdated()) return undefined;
      }
      return { verdict: "sat", model: this.model() };
    } finally {
      this.solvers.close();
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

  /** A new state for a fact that the clause derives and that is not yet covered, if there is one. */
  private async expand(clause: Clause): Promise<State | undefined> {
    if (clause.body.some(atom => this.states.get(atom.predicate)!.length === 0)) return undefined;
    const solver = this.solvers.of(clause);
    const { head, body, constraint } = solver.view;
    const premises = body.map(atom => solver.at(atom, this.reached(atom.predicate)));
    const uncovered = this.states.get(head.predicate)!.map(state => not(solver.at(head, state.formula)));
    const model = await solver.solve([...premises, ...uncovered]);
    if (!model) return undefined;
    const evaluate = completingEvaluator(model);
    const chosen = body.map(atom =>
      this.states.get(atom.predicate)!.find(state => evaluate(solver.at(atom, state.formula)) === true)!,
    );
    const path = implicant(constraint, model);
    const assumed = [...path, ...body.map((atom, i) => solver.at(atom, chosen[i].formula))];
    let holds = [...this.tracked.get(head.predicate)!].filter(formula => evaluate(solver.at(head, formula)) === true);
    this.context.budget.tick(10 * (path.length + this.tracked.get(head.predicate)!.size));
    while (holds.length > 0) {
      const other = await solver.solve([...assumed, not(and(holds.map(formula => solver.at(head, formula))))]);
      if (!other) break;
      const there = completingEvaluator(other);
      holds = holds.filter(formula => there(solver.at(head, formula)) === true);
    }
    if (this.clock % STATES_PER_OUTDATED === 0) solver.retire();
    const size = chosen.reduce((sum, state) => sum + state.size, 1);
    return {
      clause,
      premises: chosen,
      time: this.clock++,
      path: and(path),
      holds: new Set(holds),
      formula: and(holds),
      size,
    };
  }

  private add(state: State): void {
    const { predicate } = state.clause.head;
    const stronger = (other: State): boolean => [...state.holds].every(formula => other.holds.has(formula));
    this.states.set(
      predicate,
      [...this.states.get(predicate)!.filter(other => !stronger(other)), state].sort((a, b) => a.size - b.size),
    );
    for (const user of this.users.get(predicate) ?? []) this.open.add(user);
  }

  /** Gives the counterexample if the trace is one. Otherwise tracks what refutes it, and forgets the states that lack that. */
  private async refine(goal: State): Promise<Answer | undefined> {
    let interpolants: [Prefix, Term][] | undefined;
    for (let size = FIRST_PREFIX; !interpolants; size *= 4) {
      if (this.context.budget.effort.exceeds("abstractSteps", size))
        throw new GaveUp("the abstract counterexample is too large");
      interpolants = await treeInterpolants(prefixOf(goal, size), clauseAt, this.context);
      if (size > goal.size) break;
    }
    if (!interpolants) {
      const derivation = await realize(goal, this.context);
      if (typeof derivation === "string") throw new GaveUp("a counterexample needs more than linear arithmetic");
      return { verdict: "unsat", derivation };
    }
    const stale = new Set<State>();
    for (const [node, interpolant] of interpolants) {
      const { state } = node;
      for (const formula of isCut(node) ? [] : conjuncts(interpolant)) {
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
      if (kept.length < states.length)
        for (const clause of this.definitions.get(predicate) ?? []) this.open.add(clause);
    }
    return undefined;
  }
}
