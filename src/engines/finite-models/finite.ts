// Finite models (Kostyukov, Mordvinov and Fedyukovich, PLDI 2021): a tree automaton under whose states no query is
// reached. A solver proposes the transitions, and is told only the instances of clauses that refuted its proposals.
import { cached, range } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import type { Effort } from "../../base/limits.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { programOf } from "../../reasoning/programs/program.ts";
import { withSolver, type Solver } from "../../smt/solver.ts";
import { defineFold } from "../../stages/datatypes/folds.ts";
import { and, eq, int, ite, not, or } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { BOOL, INT, type Constructor } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isDatatype, isEnumeration } from "../../terms/theories/datatype-sorts.ts";
import { isConstructor } from "../../terms/theories/datatypes.ts";
import { leastModel, stateCount, stateOf, type Automaton, type Instance, type Relations } from "./automaton.ts";

export const finiteModels: Engine = {
  name: "finite-models",
  async solve(input, context) {
    const { system } = programOf(input, context.budget);
    const { effort } = context.budget;
    for (let states = 1; !effort.exceeds("automatonStates", states); states++) {
      const model = await withSolver(context, solver => new Search(system, states, solver).run(context));
      if (model) return { verdict: "sat", model };
      context.log(`no tree automaton with ${states} states is a model`);
    }
    return unknown(`no tree automaton with up to ${effort.limit("automatonStates")} states is a model`);
  },
};

class Search {
  /** For each transition, a flag for each state but the first. The last flag that is set names the target. */
  private readonly transitions = new Map<Constructor, Map<string, Variable[]>>();
  private readonly facts = new Map<Predicate, Map<string, Variable>>();

  constructor(
    private readonly system: ClauseSystem,
    private readonly states: number,
    private readonly solver: Solver,
  ) {}

  async run({ budget }: EngineContext): Promise<Model | undefined> {
    for (;;) {
      const outcome = await this.solver.check([], budget);
      if (outcome.status !== "sat") return undefined;
      const automaton = this.automatonOf(outcome.model);
      const relations = await leastModel(this.system, automaton, budget);
      const failure = relations.get(GOAL)?.get("");
      if (!failure) return modelOf(this.system, automaton, relations, budget.effort);
      for (const instance of postorder([failure], each => each.premises)) this.require(instance, automaton);
    }
  }

  private automatonOf(model: Assignment): Automaton {
    return {
      states: this.states,
      transition: (owner, args) =>
        1 +
        (this.transitions
          .get(owner)
          ?.get(args.join())
          ?.findLastIndex(flag => model.get(flag) === true) ?? -1),
    };
  }

  private leadsTo(owner: Constructor, args: readonly number[], target: number): Term {
    const table = cached(this.transitions, owner, () => new Map<string, Variable[]>());
    const flags = cached(table, args.join(), () => range(this.states - 1).map(() => variable(owner.name, BOOL)));
    return and([target === 0 ? TRUE : flags[target - 1], ...flags.slice(target).map(not)]);
  }

  private holds({ clause, fact }: Instance): Term {
    const { predicate } = clause.head;
    const table = cached(this.facts, predicate, () => new Map<string, Variable>());
    return predicate === GOAL ? FALSE : cached(table, fact.join(), () => variable(predicate.name, BOOL));
  }

  private require(instance: Instance, automaton: Automaton): void {
    const { clause, states, premises } = instance;
    const state = (term: Term): number => stateOf(term, states, automaton);
    const patterns = (term: Term): Term[] =>
      term.op === "construct" && !isEnumeration(term.sort)
        ? [this.leadsTo(term.data, term.args.map(state), state(term)), ...term.args.flatMap(patterns)]
        : [];
    const used = [clause.head, ...clause.body].flatMap(atom => atom.args.flatMap(patterns));
    this.solver.assert(or([not(and([...used, ...premises.map(each => this.holds(each))])), this.holds(instance)]));
  }
}

function modelOf(system: ClauseSystem, automaton: Automaton, relations: Relations, effort: Effort): Model {
  let cases = 0;
  // Every number that is no other state stands for the first, so a solver need not know the range of the fold.
  const isIn = (value: Term, state: number, fold: (value: Term) => Term): Term => {
    const { sort } = value;
    if (sort === BOOL) return state === 1 ? value : not(value);
    if (!isDatatype(sort)) return TRUE;
    if (isEnumeration(sort)) return isConstructor(sort.constructors[state], value);
    const others = range(automaton.states).slice(1);
    return state > 0 ? eq(fold(value), int(state)) : and(others.map(each => not(eq(fold(value), int(each)))));
  };
  const fold = defineFold({
    name: "state",
    about: `the state that a tree automaton with ${automaton.states} states reaches`,
    result: INT,
    body(owner, fields, recur) {
      const decide = (chosen: readonly number[]): Term => {
        if (effort.exceeds("automatonTransitions", cases++))
          throw new GaveUp("the tree automaton has too many transitions to write down");
        const field = fields.at(chosen.length);
        if (!field) return int(automaton.transition(owner, chosen));
        const branches = range(stateCount(field.sort, automaton.states)).map(state => decide([...chosen, state]));
        return branches.reduce((rest, branch, state) => ite(isIn(field, state, recur), branch, rest));
      };
      return decide([]);
    },
  });
  return new Map(
    system.predicates.map(predicate => {
      const facts = [...(relations.get(predicate)?.values() ?? [])];
      const parameters = parametersOf(predicate);
      return [predicate, or(facts.map(({ fact }) => and(parameters.map((each, i) => isIn(each, fact[i], fold)))))];
    }),
  );
}
