// Large-block encoding (Beyer, Cimatti, Griggio, Keremoglu and Sebastiani, 2009) for clauses with calls. Only the heads of
// loops and recursions stay, with one clause for each path between them. Of a program that answers requests, that leaves its
// state and a step for each kind of request.
import type { Budget } from "../../base/budget.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { ownClauses } from "../../horn/model.ts";
import { GOAL, clausesByHead, variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { spelledOut, type ModelContext } from "../../reasoning/own-clauses.ts";
import { compose, type Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import type { Context } from "../../smt/solver.ts";
import { and } from "../../terms/build.ts";
import { completingEvaluator, type Assignment, type Value } from "../../terms/evaluate.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { layoutOf } from "../records/layout.ts";
import { dropEqualArguments } from "../simplify/equal.ts";
import { trim } from "../trim.ts";
import { cutPoints } from "./cuts.ts";
import { attachedTo } from "./detached.ts";
import { joined, resolve, type Path } from "./paths.ts";
import { planOf } from "./plan.ts";
import { withoutSubsumed } from "./subsumed.ts";
import { Symbolic } from "./symbolic.ts";

/** With more paths than this they are joined. A predicate stays if that does not help, or if a path passes a limit. */
const MOST_PATHS = 16;
const MOST_STEPS = 3000;
const LONGEST_BODY = 12;
const MOST_COMBINATIONS = 5000;
/** A larger model is checked much sooner with its clauses than with their copies under `exists`. */
const SPELLING_STEPS = 12_000;

/**
 * Law: the result is satisfiable exactly when `given` is, which must have no quantifier. A model comes back with each
 * unfolded predicate defined by its own clauses, which are spelled out if that is asked for and they are short.
 */
export async function unfold(given: ClauseSystem, budget: Budget): Promise<Transformed> {
  const trimmed = trim(given);
  const first = await between(trimmed.system, cutPoints(trimmed.system, budget), budget);
  // An inner loop or a summary repeats most of the state that it was given. Its callers then copy that too.
  const live = trim(first.system);
  const copies = live.system.predicates.length > 1 && dropEqualArguments(live.system, budget);
  if (!copies) return compose([trimmed, first]);
  const second = await between(copies.system, new Set([...copies.system.predicates, GOAL]), budget);
  return compose([trimmed, first, live, copies, second]);
}

/** Unfolds all but the `cuts`, which grow where paths get out of hand. */
async function between(old: ClauseSystem, cuts: Set<Predicate>, budget: Budget): Promise<Transformed> {
  const paths = await pathsOf(old, cuts, budget);
  const sources = new Map<Clause, { path: Path; values: Assignment }>();
  for (const predicate of [...old.predicates.filter(each => cuts.has(each)), GOAL]) {
    for (const path of paths.get(predicate)!) {
      const { args, body } = path;
      const attached = await attachedTo([...args, ...body.flatMap(atom => atom.args)], [...path.conditions], budget);
      if (!attached) continue;
      const { origin } = lastClauseOf(path);
      const constraint = and(attached.conditions);
      const clause = { id: sources.size + 1, origin, head: { predicate, args }, body, constraint };
      sources.set(clause, { path, values: attached.values });
    }
  }
  return {
    system: {
      predicates: old.predicates.filter(each => cuts.has(each)),
      clauses: withoutSubsumed([...sources.keys()], budget),
    },
    async modelBack(found, context: ModelContext) {
      const model = new Map(
        old.predicates.map(each => [each, cuts.has(each) ? (found.get(each) ?? TRUE) : ownClauses(each)]),
      );
      if (context.implicit) return model;
      return context.budget.attempt({ steps: SPELLING_STEPS }, part => spelledOut(old, model, part)) ?? model;
    },
    derivationBack: (derivation, context) =>
      mapStepsAsync<Step>(derivation, (step, premises) => {
        const { path, values } = sources.get(step.clause)!;
        return stepsAlong(path, new Map([...values, ...step.values]), [...premises], step.fact, context);
      }),
  };
}

async function pathsOf(
  system: ClauseSystem,
  cuts: Set<Predicate>,
  budget: Budget,
): Promise<Map<Predicate, readonly Path[]>> {
  const definitions = clausesByHead(system);
  const numbers = new Map(system.predicates.map((each, i) => [each, i]));
  const symbolic = new Symbolic(layoutOf(system), budget);
  const paths = new Map<Predicate, readonly Path[]>();
  const through = (clause: Clause): Path[] => {
    let choices: (Path | undefined)[][] = [[]];
    for (const { predicate } of clause.body) {
      const options = cuts.has(predicate) ? [undefined] : paths.get(predicate)!;
      if (choices.length * options.length > MOST_COMBINATIONS) throw new GaveUp("a clause has too many paths");
      choices = choices.flatMap(choice => options.map(option => [...choice, option]));
    }
    const plan = planOf(clause);
    return choices.flatMap(choice => resolve(clause, plan, choice, symbolic) ?? []);
  };
  const unfoldedIn = (predicate: Predicate): Predicate[] =>
    (definitions.get(predicate) ?? [])
      .flatMap(({ body }) => body.map(atom => atom.predicate))
      .filter(each => !cuts.has(each));
  const isLong = (path: Path): boolean => path.steps > MOST_STEPS || path.body.length > LONGEST_BODY;
  for (const predicate of postorder([...cuts], unfoldedIn)) {
    await budget.breathe();
    const all = (definitions.get(predicate) ?? []).flatMap(through);
    const few = cuts.has(predicate) ? all : joined(all, MOST_PATHS, numbers, symbolic);
    if (few.length > MOST_PATHS || few.some(isLong)) cuts.add(predicate);
    paths.set(predicate, few);
  }
  return paths;
}

function lastClauseOf(path: Path): Clause {
  while ("selector" in path) path = path.taken;
  return path.clause;
}

/** The derivation that the path stands for at these values. It takes the facts of the path's body off `premises`. */
async function stepsAlong(
  path: Path,
  given: Assignment,
  premises: Step[],
  fact: readonly Value[],
  context: Context,
): Promise<Step> {
  await context.budget.breathe();
  while ("selector" in path) path = completingEvaluator(given)(path.selector) ? path.taken : path.otherwise;
  const values = new Map(given);
  // The evaluator may remember: it meets a variable only after that variable has its value.
  const evaluate = completingEvaluator(values);
  const assign = (to: Map<Variable, Value>, pairs: Iterable<readonly [Term, Term]>): Assignment => {
    for (const [each, term] of pairs) {
      if (each.op !== "var") continue;
      const value = evaluate(term);
      if (value !== undefined) to.set(each, value);
    }
    return to;
  };
  assign(values, path.solved.toReversed());
  const { clause, values: terms } = path;
  const guess = assign(
    new Map(),
    variablesOf(clause).map(each => [each, terms.get(each)!]),
  );
  const own: Step[] = [];
  for (const use of path.uses) {
    const inner = use?.names ? assign(new Map(), use.names) : values;
    own.push(use ? await stepsAlong(use.path, inner, premises, [], context) : premises.shift()!);
  }
  const step = await solveStep(clause, own, fact, context, guess);
  if (!step) throw new Spurious("a step of the counterexample does not follow from its clause");
  return step;
}
