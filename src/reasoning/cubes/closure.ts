// The derivable facts as a growing union of cubes. Each cube is the projection of one use of a clause on cubes that
// are there already, so every fact in it has a derivation, and accelerated loops add a whole phase at once. If the
// union stops growing it is the least model; if a query meets it, the cubes lead back to a counterexample.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { SearchLimit } from "../../base/limits.ts";
import type { Step } from "../../horn/derivation.ts";
import { instantiate, parametersOf } from "../../horn/model.ts";
import { clausesByBody, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context, type Solver } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import { completingEvaluator, type Assignment, type Value } from "../../terms/evaluate.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { expanded } from "../accelerate/counterexample.ts";
import { LONGEST_CYCLE, MOST_RETURNS, Shortcuts, sameLocation } from "../accelerate/shortcuts.ts";
import { unknown, type Answer } from "../engine.ts";
import { patternKey } from "../sample/facts.ts";
import { matching } from "../sample/stepper.ts";
import { solveStep } from "../step.ts";
import { copyClause, newPlace, stepOf, valueIn, type Copy, type Place } from "../unroll/copy.ts";
import { cubeOf } from "./project.ts";

/** Facts that `rule` derives from the facts of `premises`. */
interface Cube {
  readonly formula: Term;
  readonly rule: Rule;
  readonly premises: readonly Cube[];
  /** The step that the cube was projected from, without its premises. */
  readonly example: Step;
  /** The derivations of its facts that have been made. */
  readonly steps: Map<string, Step>;
}

/** A clause from the places of its body to the parameters of its head's predicate. */
interface Rule {
  readonly copy: Copy;
  readonly body: readonly Place[];
  readonly solver: Solver;
  /** How many cubes of the head's predicate the solver excludes. */
  excluded: number;
}

/** A clause to apply with a certain cube at one position of its body, until that gives nothing new. */
interface Task {
  readonly clause: Clause;
  readonly position: number;
  readonly cube?: Cube;
}

export class Closure {
  private readonly users: Map<Predicate, Clause[]>;
  private readonly rules = new Map<Clause, Rule>();
  private readonly cubes = new Map<Predicate, Cube[]>();
  private readonly shortcuts = new Shortcuts();
  private readonly tasks: Set<Task>;
  /** Queries and accelerated loops go first: the second cover what plain steps would add one at a time. */
  private readonly urgent = new Set<Task>();
  private count = 0;

  constructor(
    private readonly system: ClauseSystem,
    private readonly outer: Context,
    private readonly limit: SearchLimit = "closureCubes",
  ) {
    this.users = clausesByBody(system);
    this.tasks = new Set(
      system.clauses.filter(clause => clause.body.length === 0).map(clause => ({ clause, position: 0 })),
    );
  }

  /** If the budget of `context` ends first, it may be asked again. */
  async saturate(context: Context): Promise<Answer> {
    while (!context.budget.effort.exceeds(this.limit, this.count)) {
      await context.budget.breathe();
      const answer = await this.addCube(context);
      if (answer) return answer;
    }
    return unknown("the derivable facts have too many cases");
  }

  private async addCube(context: Context): Promise<Answer | undefined> {
    const queue = this.urgent.size > 0 ? this.urgent : this.tasks;
    const [task] = queue;
    if (!task)
      return {
        verdict: "sat",
        model: new Map(this.system.predicates.map(each => [each, or(this.cubesOf(each).map(cube => cube.formula))])),
      };
    const { clause } = task;
    const rule = this.ruleOf(clause);
    const known = this.cubesOf(clause.head.predicate);
    while (rule.excluded < known.length) rule.solver.assert(not(known[rule.excluded++].formula));
    const choices = rule.body.map((place, i) => (i === task.position ? [task.cube!] : this.cubesOf(place.predicate)));
    const placed = choices.map((cubes, i) => cubes.map(cube => instantiate(cube.formula, rule.body[i])));
    context.budget.tick(10 * placed.flat().length + 1);
    const outcome = await rule.solver.check(placed.map(or), context.budget);
    if (outcome.status === "unknown") return unknown(outcome.reason);
    if (outcome.status === "unsat") return void queue.delete(task);

    const { model } = outcome;
    const evaluate = completingEvaluator(model);
    const chosen = placed.map(formulas => formulas.findIndex(formula => evaluate(formula)));
    const premises = chosen.map((index, i) => choices[i][index]);
    if (isQuery(clause))
      return expanded(
        await this.stepFrom(rule, premises, model, Infinity, this.outer),
        this.shortcuts,
        this.outer.budget,
      );
    const formula = and(
      cubeOf(
        and([rule.copy.formula, ...chosen.map((index, i) => placed[i][index])]),
        clause.head.predicate,
        model,
        context.budget,
      ),
    );
    const cube: Cube = { formula, rule, premises, example: stepOf(rule.copy, model, []), steps: new Map() };
    known.push(cube);
    // The task goes to the back, so that one with endless cases starves no other.
    queue.delete(task);
    queue.add(task);
    for (const user of this.users.get(clause.head.predicate) ?? []) this.schedule(user, cube);
    this.count++;

    const length = this.shortcuts.isFull || this.shortcuts.countOf(clause) ? 0 : cycleLength(cube);
    const shortcut =
      length > 0 && (await this.shortcuts.learn(await this.stepFrom(rule, premises, model, length, context), context));
    if (shortcut) this.add(shortcut.clause);
    return undefined;
  }

  /** Goes on with one more clause, which has one body atom. */
  add(clause: Clause): void {
    const { predicate } = clause.body[0];
    cached(this.users, predicate, (): Clause[] => []).unshift(clause);
    for (const cube of this.cubesOf(predicate)) this.schedule(clause, cube);
  }

  /** Applies an added clause no more. The cubes that it gave stay. */
  retire(clause: Clause): void {
    const users = this.users.get(clause.body[0].predicate)!;
    users.splice(users.indexOf(clause), 1);
    for (const task of this.tasks) if (task.clause === clause) this.tasks.delete(task);
    this.rules.get(clause)?.solver.close();
    this.rules.delete(clause);
  }

  /** The predicate's cubes in order of discovery, each with the clause that gave it. */
  casesOf(predicate: Predicate): { formula: Term; clause: Clause }[] {
    return this.cubesOf(predicate).map(({ formula, rule }) => ({ formula, clause: rule.copy.clause }));
  }

  /** A derivation from the earliest cube that has the fact. It starts at `near` if that cube's loop leads on from there. */
  async derivationOf(predicate: Predicate, fact: readonly Value[], context: Context, near?: Step): Promise<Step> {
    const evaluate = completingEvaluator(new Map(parametersOf(predicate).map((each, i) => [each, fact[i]])));
    const cube = this.cubesOf(predicate).find(({ formula }) => evaluate(formula));
    if (!cube) throw new GaveUp("a fact is in no cube");
    const { clause } = cube.rule.copy;
    const onward = near && this.shortcuts.countOf(clause) && (await solveStep(clause, [near], fact, context));
    return this.shortcuts.expand(onward ?? (await this.derive(cube, fact, Infinity, context)), context.budget);
  }

  close(): void {
    for (const { solver } of this.rules.values()) solver.close();
    this.rules.clear();
  }

  private cubesOf(predicate: Predicate): Cube[] {
    return cached(this.cubes, predicate, () => []);
  }

  private schedule(clause: Clause, cube: Cube): void {
    const queue = isQuery(clause) || this.shortcuts.countOf(clause) ? this.urgent : this.tasks;
    clause.body.forEach(
      (atom, position) =>
        atom.predicate === cube.rule.copy.clause.head.predicate && queue.add({ clause, position, cube }),
    );
  }

  private ruleOf(clause: Clause): Rule {
    return cached(this.rules, clause, () => {
      const body = clause.body.map(atom => newPlace(atom.predicate));
      const copy = copyClause(
        clause,
        parametersOf(clause.head.predicate),
        body.map(place => place.args),
      );
      const solver = this.outer.solver();
      solver.assert(copy.formula);
      return { copy, body, solver, excluded: 0 };
    });
  }

  /** The model's use of the rule, with its premises derived `depth` levels down. Below that, steps are bare facts. */
  private async stepFrom(
    rule: Rule,
    cubes: readonly Cube[],
    model: Assignment,
    depth: number,
    context: Context,
  ): Promise<Step> {
    const premises: Step[] = [];
    for (const [i, cube] of cubes.entries()) {
      premises.push(
        await this.derive(
          cube,
          rule.body[i].args.map(arg => valueIn(model, arg)),
          cubes.length > 1 && depth < Infinity ? 0 : depth - 1,
          context,
        ),
      );
    }
    return stepOf(rule.copy, model, premises);
  }

  private async derive(cube: Cube, fact: readonly Value[], depth: number, context: Context): Promise<Step> {
    const { rule, premises, steps } = cube;
    if (depth <= 0) return { clause: rule.copy.clause, fact, premises: [], values: new Map() };
    const key = patternKey(fact);
    if (steps.has(key)) return steps.get(key)!;
    const inCubes = premises.map((premise, i) => instantiate(premise.formula, rule.body[i]));
    const outcome = await satisfy(and([rule.copy.formula, matching(rule.copy.head, fact), ...inCubes]), context);
    if (outcome.status !== "sat") throw new GaveUp("a fact of a cube could not be derived");
    const step = await this.stepFrom(rule, premises, outcome.model, depth, context);
    if (depth === Infinity) steps.set(key, step);
    return step;
  }
}

/** How far back the linear steps that led to the cube were last at its location, for the first few times that they were. */
function cycleLength(last: Cube): number {
  let longest = 0;
  for (
    let cube = last, length = 1, returns = 0;
    cube.premises.length === 1 && length <= LONGEST_CYCLE && returns < MOST_RETURNS;
    length++
  ) {
    [cube] = cube.premises;
    if (sameLocation(cube.example, last.example)) [longest, returns] = [length, returns + 1];
  }
  return longest;
}
