// Symbolic execution that remembers its states (King, 1976; Beyer and Löwe's explicit-value analysis, 2013). A state
// gives each argument a constant or a symbol, with what has been tested of the symbols. Where most values are
// constants, as pointers into a small heap are, a step is a substitution and needs no solver, however wide the state.
import { cached } from "../../base/collections.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import { parameter, parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, clausesByBody, renamed, variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { solveStep } from "../../reasoning/step.ts";
import { solveEquations } from "../../smt/projection/equations.ts";
import { satisfy } from "../../smt/solver.ts";
import { and, eq, isConstant } from "../../terms/build.ts";
import { evaluator } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables, substitution } from "../../terms/walk.ts";
import { casesOf, type Case } from "./cases.ts";
import { unionOf } from "./union.ts";

/** Checking a model of more states would keep other engines from finding a short one. */
const LARGEST_MODEL = 5000;

interface State {
  readonly clause: Clause;
  readonly previous: State | undefined;
  /** A constant, or the parameter of the first argument that has the same value. */
  readonly args: readonly Term[];
  /** Over those parameters. */
  readonly tests: readonly Term[];
}

export const execution: Engine = {
  name: "execution",
  solve: (system, context) => new Execution(system, context).run(),
};

/** The clause's constraint and head, where its body atom has the given arguments. */
function applied(clause: Clause, given: readonly Term[], context: EngineContext): Case {
  const values = new Map<Term, Term>();
  const matched: [Term, Term][] = [];
  clause.body[0]?.args.forEach((arg, i) => {
    if (arg.op === "var" && !values.has(arg)) values.set(arg, given[i]);
    else matched.push([arg, given[i]]);
  });
  const fill = substitution(values, context.budget);
  const condition = and([...matched.map(([arg, value]) => eq(fill(arg), value)), fill(clause.constraint)]);
  return { condition, outputs: condition === FALSE ? [] : clause.head.args.map(fill) };
}

/** The constants that a clause demands of its body atom, by position. */
function guardsOf({ body, constraint }: Clause): [number, Term][] {
  const demanded = new Map<Term, Term>();
  for (const { op, args } of conjuncts(constraint))
    if (op === "=") demanded.set(args[0], args[1]).set(args[1], args[0]);
  return body[0].args
    .map((arg, i): [number, Term] => [i, isConstant(arg) ? arg : (demanded.get(arg) ?? arg)])
    .filter(([, value]) => isConstant(value));
}

class Execution {
  private readonly queue: State[] = [];
  private readonly seen = new Map<Predicate, Map<string, State[]>>();
  private readonly copies = new Map<Clause, Clause>();
  private readonly guards = new Map<Clause, [number, Term][]>();
  private readonly feasible = new Map<Term, boolean>([[TRUE, true]]);
  private weight = 0;
  private reachedQuery = false;

  constructor(
    private readonly system: ClauseSystem,
    private readonly context: EngineContext,
  ) {}

  async run(): Promise<Answer> {
    const users = clausesByBody(this.system);
    for (const clause of this.system.clauses) if (clause.body.length === 0) await this.follow(clause, undefined);
    for (const state of this.queue) {
      await this.context.budget.breathe();
      if (this.context.budget.effort.exceeds("stateTerms", this.weight))
        return unknown("the states fill the memory set aside for them");
      const { predicate } = state.clause.head;
      if (predicate === GOAL) {
        const derivation = await this.realize(state);
        if (derivation) return { verdict: "unsat", derivation };
        this.reachedQuery = true;
      }
      for (const clause of users.get(predicate) ?? []) if (this.admits(clause, state)) await this.follow(clause, state);
    }
    this.context.log(`closed with ${this.queue.length} states`);
    if (this.reachedQuery) return unknown("the states forget too much");
    if (this.queue.length > LARGEST_MODEL)
      return unknown("no counterexample exists, but the states are too many for a model");
    return { verdict: "sat", model: this.model() };
  }

  private admits(clause: Clause, { args }: State): boolean {
    const guards = cached(this.guards, clause, () => guardsOf(clause));
    return guards.every(([i, value]) => eq(args[i], value) !== FALSE);
  }

  private async follow(clause: Clause, previous: State | undefined): Promise<void> {
    const { args = [], tests = [] } = previous ?? {};
    // A clause may have parameters among its own variables.
    const copy = cached(this.copies, clause, () => renamed(clause).clause);
    const { condition, outputs } = applied(copy, args, this.context);
    const start = { condition: and([condition, ...tests]), outputs };
    const known = new Set(tests);
    for (const next of casesOf(start, new Set(args), this.context.budget)) {
      await this.context.budget.breathe();
      const isOld = conjuncts(next.condition).every(test => known.has(test) || excludesOneValue(test));
      if (isOld || (await this.isFeasible(next.condition))) this.add({ clause, previous, ...this.abstracted(next) });
    }
  }

  private async isFeasible(condition: Term): Promise<boolean> {
    if (!this.feasible.has(condition))
      this.feasible.set(condition, (await satisfy(condition, this.context)).status !== "unsat");
    return this.feasible.get(condition)!;
  }

  /** Keeps what the case says of its outputs alone. */
  private abstracted({ condition, outputs }: Case): Pick<State, "args" | "tests"> {
    const symbols = new Map<Term, Term>();
    const args = outputs.map((output, i) =>
      isConstant(output) ? output : cached(symbols, output, () => parameter(i, output.sort)),
    );
    const live = [...symbols].filter(([output]) => output.op === "var");
    const restate = substitution(live, this.context.budget);
    const isLive = (term: Term): boolean => freeVariables([term]).every(each => symbols.has(each));
    const computed = [...symbols].filter(([output]) => output.op !== "var" && isLive(output));
    const tests = [
      ...conjuncts(condition).filter(isLive).map(restate),
      ...computed.map(([output, symbol]) => eq(symbol, restate(output))),
    ];
    return { args, tests };
  }

  private add(state: State): void {
    const { predicate } = state.clause.head;
    const states = cached(this.seen, predicate, () => new Map<string, State[]>());
    const alike = cached(states, state.args.map(arg => arg.id).join(), (): State[] => []);
    this.context.budget.tick(state.args.length + alike.length);
    const tests = new Set(state.tests);
    if (predicate !== GOAL && alike.some(other => other.tests.every(test => tests.has(test)))) return;
    alike.push(state);
    this.queue.push(state);
    this.weight += state.args.length + state.tests.length + 10;
  }

  private model(): Model {
    return new Map(
      this.system.predicates.map(predicate => {
        const parameters = parametersOf(predicate);
        const states = [...(this.seen.get(predicate)?.values() ?? [])].flat();
        const rows = states.map(({ args, tests }) => [...args.map((arg, i) => eq(parameters[i], arg)), and(tests)]);
        return [predicate, unionOf(rows, this.context.budget)];
      }),
    );
  }

  /** Runs the path again, forgetting nothing. The solver gets only the conditions that substitution leaves. */
  private async realize(last: State): Promise<Derivation | undefined> {
    const { budget } = this.context;
    const path: State[] = [];
    for (let state: State | undefined = last; state; state = state.previous) path.push(state);
    const conditions: Term[] = [];
    let args: readonly Term[] = [];
    const uses = path.reverse().map(state => {
      const { clause, variables } = renamed(state.clause);
      const { condition, outputs } = applied(clause, args, this.context);
      const own = new Set(variables);
      const expected = outputs.map((output, i) => (isConstant(state.args[i]) ? eq(output, state.args[i]) : TRUE));
      const solved = solveEquations(
        and([condition, ...expected]),
        outputs,
        x => (own.has(x) ? "any" : "fixed"),
        budget,
      );
      conditions.push(solved.formula);
      args = state.args.map((arg, i) => (isConstant(arg) ? arg : (solved.passengers[i] ?? arg)));
      return { clause: state.clause, variables, definitions: solved.definitions };
    });
    const outcome = await satisfy(and(conditions), this.context);
    if (outcome.status !== "sat") return undefined;
    const values = new Map(outcome.model);
    let step: Step | undefined;
    for (const { clause, variables, definitions } of uses) {
      const defined = new Set(definitions.map(([each]) => each));
      for (const each of variables) if (!defined.has(each) && !values.has(each)) values.set(each, anyValue(each.sort));
      const evaluate = evaluator(values);
      for (const [each, term] of definitions.toReversed()) values.set(each, evaluate(term) ?? anyValue(each.sort));
      const guess = new Map(variablesOf(clause).map((each: Variable, i) => [each, values.get(variables[i])!]));
      const open = clause.head.args.map(() => undefined);
      step = await solveStep(clause, step ? [step] : [], open, this.context, guess);
      if (!step) return undefined;
    }
    return step;
  }
}

/** Such a test hardly ever contradicts others, so it is not worth a query. */
function excludesOneValue({ op, args: [atom] }: Term): boolean {
  return op === "not" && atom.op === "=" && atom.args.some(isConstant) && atom.args.some(arg => arg.op === "var");
}
