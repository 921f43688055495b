// Where every predicate is a function, its model is the function's graph, and a query is a theorem about the functions.
// It is proved by structural induction, with lemmas from theory exploration, as in HipSpec (Claessen et al., 2013).
import { range, unique } from "../../base/collections.ts";
import { relevantPredicates } from "../../horn/dependencies.ts";
import { statementOf } from "../../horn/lemmas.ts";
import { parametersOf, violation, withLemmas, type Model } from "../../horn/model.ts";
import { GOAL_ATOM, type Clause } from "../../horn/system.ts";
import { unknown, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { refutes } from "../../reasoning/instantiate/refute.ts";
import { explore, mostGeneral } from "../../reasoning/programs/exploration.ts";
import { functionsOf, graphOf, type Extracted } from "../../reasoning/programs/functions.ts";
import { Interpreter } from "../../reasoning/programs/interpreter.ts";
import { programOf } from "../../reasoning/programs/program.ts";
import { Sampler } from "../../reasoning/programs/samples.ts";
import { solved } from "../../reasoning/programs/solved.ts";
import { within } from "../../smt/solver.ts";
import { bodyAt } from "../../terms/binders.ts";
import { and, boundVariables, eq, not, quantify } from "../../terms/build.ts";
import { functionGroups, isRecursive } from "../../terms/functions.ts";
import { BOOL, type Datatype } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isDatatype, isEnumeration, isRecursiveSort } from "../../terms/theories/datatype-sorts.ts";
import { construct, isConstructor } from "../../terms/theories/datatypes.ts";
import { freeVariables, freshCopy, substitute, subterms } from "../../terms/walk.ts";

const MOST_CONJECTURES = 40;
const MOST_LEMMAS = 12;
const TESTS = 40;

const OBLIGATION_SECONDS = 1;

export const graphs: Engine = {
  name: "graphs",

  async solve(input, context) {
    const program = programOf(input, context.budget);
    const functions = functionsOf(program, context.budget);
    const sampler = new Sampler(program, context.seed);
    const interpreter = new Interpreter(sampler.forest);
    const relevant = relevantPredicates(program.system);
    const model = new Map<Predicate, Term>();
    for (const predicate of input.predicates) {
      const own = functions.get(predicate);
      // A predicate without arguments only collects queries.
      if (!relevant.has(predicate) || predicate.sorts.length === 0)
        model.set(predicate, relevant.has(predicate) ? FALSE : TRUE);
      else if (own)
        model.set(
          predicate,
          asEquality(predicate, own, sampler, interpreter, context) ?? graphOf(own, parametersOf(predicate)),
        );
      else return unknown(`${predicate.name} is no function that recurs on the structure of an argument`);
    }
    const theory = new Theory(context);
    const goals: Term[] = [];
    for (const clause of program.system.clauses) {
      if (await theory.refutes(violation(model, clause))) continue;
      if (clause.head.args.length > 0)
        return unknown(`the clauses of ${clause.head.predicate.name} define no function`);
      goals.push(theoremOf(clause, model, context));
    }
    if (!(await theory.proveAll(goals, () => conjectures(goals, sampler, interpreter, context))))
      return unknown("induction does not prove a query");
    return {
      verdict: "sat",
      model: withLemmas(
        model,
        theory.lemmas.map(each => [statementOf(each)]),
      ),
    };
  },
};

/**
 * Recognises a predicate that compares two values of a datatype, by testing its function. Its clauses are then checked
 * against the equation or disequation, like any other.
 */
function asEquality(
  predicate: Predicate,
  own: Extracted,
  sampler: Sampler,
  interpreter: Interpreter,
  { budget }: EngineContext,
): Term | undefined {
  const parameters = parametersOf(predicate);
  const [left, right, more] = own.inputs.map(position => parameters[position]);
  if (more || left?.sort !== right?.sort || !left || !isDatatype(left.sort)) return undefined;
  const result = own.output === undefined ? undefined : parameters[own.output];
  const same = eq(left, right);
  const answers = !result ? [TRUE] : result.sort === BOOL ? [result] : firstOfTwo(result);
  const candidates = answers.flatMap(answer => [eq(answer, not(same)), eq(answer, same)]);
  const tests = range(TESTS).flatMap(i => {
    const test = sampler.randomFact(predicate.sorts, budget);
    return test ? [i % 2 === 0 ? test : test.with(own.inputs[0], test[own.inputs[1]])] : [];
  });
  return candidates.find(candidate => {
    const code = [interpreter.compile(eq(candidate, graphOf(own, parameters)), parameters)];
    return tests.every(test => interpreter.run(code, test, budget)?.[0] !== false);
  });
}

function firstOfTwo(value: Term): Term[] {
  const { sort } = value;
  return isDatatype(sort) && isEnumeration(sort) && sort.constructors.length === 2
    ? [isConstructor(sort.constructors[0], value)]
    : [];
}

/** That the query's body is false, with each result replaced by the call that gives it. */
function theoremOf(query: Clause, model: Model, { budget }: EngineContext): Term {
  const constraint = violation(model, query);
  return not(solved({ ...query, head: GOAL_ATOM, body: [], constraint }, budget).clause.constraint);
}

function conjectures(
  goals: readonly Term[],
  sampler: Sampler,
  interpreter: Interpreter,
  { budget }: EngineContext,
): Term[] {
  const functions = functionGroups(goals).flat().filter(isRecursive);
  const variables = unique(functions.flatMap(each => each.sorts)).flatMap(sort =>
    ["x", "y", "z"].slice(0, isRecursiveSort(sort) ? 3 : 2).map(name => variable(name, sort)),
  );
  const sorts = variables.map(each => each.sort);
  const tests = range(TESTS)
    .map(() => sampler.randomFact(sorts, budget))
    .filter(each => each !== undefined);
  const equations = mostGeneral(explore({ variables, tests, functions, size: 3 }, interpreter, budget));
  return equations.slice(0, MOST_CONJECTURES).map(([left, right]) => eq(left, right));
}

/** Lemmas in the order of their proofs.  */
class Theory {
  readonly lemmas: Term[] = [];

  constructor(private readonly context: EngineContext) {}

  /** The goals are tried again after each new lemma, and the conjectures as long as one of them succeeds. */
  async proveAll(goals: readonly Term[], suggest: () => Term[]): Promise<boolean> {
    let open = await this.unproved(goals);
    const waiting = new Set(open.length > 0 ? suggest() : []);
    for (let progress = true; progress && open.length > 0;) {
      progress = false;
      for (const conjecture of waiting) {
        if (open.length === 0 || this.lemmas.length >= MOST_LEMMAS) break;
        const known = await this.refutes(not(conjecture));
        if (!known && !(await this.prove(conjecture))) continue;
        waiting.delete(conjecture);
        if (!known) open = await this.unproved(open);
        progress ||= !known;
      }
    }
    return open.length === 0;
  }

  async refutes(formula: Term, own = freeVariables([formula])): Promise<boolean> {
    // Later attempts unfold further, but grow quickly with the number of lemmas.
    const attempts = this.lemmas.length <= 1 ? 2 : 1;
    const goal = { formula, own, known: this.lemmas };
    const refuted = await within(this.context, { seconds: OBLIGATION_SECONDS }, part => refutes(goal, attempts, part));
    return refuted ?? false;
  }

  private async unproved(goals: readonly Term[]): Promise<Term[]> {
    const open: Term[] = [];
    for (const goal of goals) if (!(await this.refutes(not(goal))) && !(await this.prove(goal))) open.push(goal);
    return open;
  }

  /** By induction on a variable that some call recurs on. */
  private async prove(claim: Term): Promise<boolean> {
    const variables = freeVariables([claim]);
    const subjects = new Set(subterms([claim]).flatMap(term => (term.op === "call" ? term.args.slice(0, 1) : [])));
    for (const subject of variables.filter(each => subjects.has(each) && isRecursiveSort(each.sort))) {
      const order = [subject, ...variables.filter(each => each !== subject)];
      const bound = order.map(freshCopy);
      const lemma = quantify(
        "forall",
        bound,
        substitute(
          claim,
          order.map((each, i) => [each, bound[i]]),
        ),
      );
      if (!(await this.holds(lemma))) continue;
      this.context.log(`proved lemma ${this.lemmas.push(lemma)} by induction`);
      return true;
    }
    return false;
  }

  private async holds(lemma: Term): Promise<boolean> {
    const [subject, ...others] = boundVariables(lemma);
    const at = (value: Term, rest: readonly Variable[]): Term => bodyAt(lemma, [value, ...rest]);
    for (const owner of (subject.sort as Datatype).constructors) {
      const fields = owner.fields.map(field => variable(field.name, field.sort));
      const hypotheses = fields
        .filter(each => each.sort === subject.sort)
        .map(each => quantify("forall", others, at(each, others)));
      const own = others.map(freshCopy);
      const formula = and([...hypotheses, not(at(construct(owner, fields), own))]);
      if (!(await this.refutes(formula, [...fields, ...own]))) return false;
    }
    return true;
  }
}
