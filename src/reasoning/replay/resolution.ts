// Finds the steps that a solver's refutation leaves out, the way the solver lost them: by resolution. Like Prolog, it
// chooses a clause for each atom and unifies, here only copies and constants, which in a program's clauses are its program
// counters and error codes. A complete tree is one conjunction, whose equations leave little for a solver to do.
import { cached, groupBy } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { definitionsIn } from "../../horn/local-definitions.ts";
import type { Clause } from "../../horn/system.ts";
import { solveEquations } from "../../smt/projection/equations.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq } from "../../terms/build.ts";
import { equalValues, evaluator, valueTerm, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import type { Sort } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isQuantifier, rewrite, substitution, subterms } from "../../terms/walk.ts";
import { passes, skeletonOf, valueOfClosed, type Slot, type Test } from "./skeleton.ts";
import type { Gap } from "./unfolding.ts";

/** Past these, the search is worse than one formula for all trees. */
const MOST_TREES = 24;
const MOST_CHOICES = 20_000;

/** A class of equal terms, as a node of a union-find forest. */
interface Cell {
  readonly sort: Sort;
  parent?: Cell;
  value?: Value;
  tests: readonly Test[];
}

interface Goal {
  readonly predicate: Predicate;
  readonly args: readonly Cell[];
  readonly parent?: Choice;
  /** The goals that wait for this one to be done. */
  readonly next?: Goal;
}

/** A goal, and the fact or the clause that is being tried for it. */
interface Choice {
  readonly goal: Goal;
  readonly options: readonly (Step | Clause)[];
  /** The length of the trail before the first of them. */
  readonly mark: number;
  tried: number;
  cells: Map<Slot, Cell>;
  /** For the arguments that are no variables. */
  links: [Cell, Term][];
  premises: Goal[];
}

function rootOf(cell: Cell): Cell {
  while (cell.parent) cell = cell.parent;
  return cell;
}

function isFact(option: Step | Clause): option is Step {
  return "fact" in option;
}

class Resolution {
  private readonly trail: (() => void)[] = [];
  private readonly choices: Choice[] = [];
  private readonly given: Map<Predicate, Step[]>;
  private readonly options = new Map<Predicate, (Step | Clause)[]>();
  private readonly heights: Map<Clause, number>;

  /** With `strict`, a predicate that has given facts gets no others. */
  constructor(
    private readonly gap: Gap,
    private readonly strict: boolean,
    private readonly context: Context,
  ) {
    this.given = groupBy(gap.given, step => step.clause.head.predicate);
    this.heights = clauseHeights(gap);
  }

  async search(allowance: { trees: number; choices: number }): Promise<Step | undefined> {
    const { predicate, known } = this.gap;
    this.open({ predicate, args: predicate.sorts.map((sort, i) => ({ sort, value: known[i], tests: [] })) });
    for (let choice; (choice = this.choices.at(-1)) && allowance.choices-- > 0;) {
      while (this.trail.length > choice.mark) this.trail.pop()!();
      if (choice.tried === choice.options.length) {
        this.choices.pop();
      } else if (this.apply(choice, choice.options[choice.tried++])) {
        const next = choice.premises[0] ?? choice.goal.next;
        if (next) this.open(next);
        else if (allowance.trees-- <= 0) return undefined;
        const step = next ? undefined : await this.solveTree();
        if (step) return step;
      }
    }
    return undefined;
  }

  private open(goal: Goal): void {
    const { predicate } = goal;
    const all = cached(this.options, predicate, () => {
      const clauses = (this.gap.definitions.get(predicate) ?? []).filter(clause => this.heights.has(clause));
      clauses.sort((a, b) => this.heights.get(a)! - this.heights.get(b)!);
      return [...(this.given.get(predicate) ?? []), ...clauses];
    });
    const factsOnly = this.strict && goal.parent && this.given.has(predicate);
    const options = factsOnly ? this.given.get(predicate)! : goal.parent ? all : all.filter(each => !isFact(each));
    this.choices.push({ goal, options, mark: this.trail.length, tried: 0, cells: new Map(), links: [], premises: [] });
  }

  private apply(choice: Choice, option: Step | Clause): boolean {
    const { goal } = choice;
    this.context.budget.tick(goal.args.length + 1);
    choice.premises = [];
    if (isFact(option))
      return goal.args.every((arg, i) => this.unify(arg, { sort: arg.sort, value: option.fact[i], tests: [] }));
    const slots = skeletonOf(option);
    choice.cells = new Map();
    choice.links = [];
    const cellOf = (term: Term): Cell => {
      const { sort } = term;
      const slot = slots.get(term);
      if (slot) return cached(choice.cells, slot, () => ({ sort, value: slot.value, tests: slot.tests }));
      const cell = { sort, value: valueOfClosed(term), tests: [] };
      choice.links.push([cell, term]);
      return cell;
    };
    if (!goal.args.every((arg, i) => this.unify(arg, cellOf(option.head.args[i])))) return false;
    // Inlining uses no clause twice on a branch.
    for (let above = goal.parent; above; above = above.goal.parent)
      if (above.options[above.tried - 1] === option) return false;
    let next = goal.next;
    for (const { predicate, args } of option.body.toReversed())
      choice.premises.unshift((next = { predicate, args: args.map(cellOf), parent: choice, next }));
    return true;
  }

  private unify(old: Cell, added: Cell): boolean {
    const [root, other] = [rootOf(old), rootOf(added)];
    if (root === other) return true;
    const { value, tests } = root;
    if (value !== undefined && other.value !== undefined && equalValues(value, other.value) === false) return false;
    const known = value ?? other.value;
    const untried = value === undefined ? tests : other.value === undefined ? other.tests : [];
    if (known !== undefined && !untried.every(test => passes(test, known))) return false;
    other.parent = root;
    root.value = known;
    if (known === undefined && other.tests.length > 0) root.tests = tests.concat(other.tests);
    this.trail.push(() => {
      other.parent = undefined;
      root.value = value;
      root.tests = tests;
    });
    return true;
  }

  /** The steps of the tree that the choices make up, if its constraints have a solution. */
  private async solveTree(): Promise<Step | undefined> {
    const { budget } = this.context;
    const terms = new Map<Cell, Term>();
    const termOf = (cell: Cell): Term => {
      const root = rootOf(cell);
      const { sort, value } = root;
      return cached(terms, root, () => (value === undefined ? variable("x", sort) : valueTerm(value, sort)));
    };
    const conditions = [this.gap.demand(this.choices[0].goal.args.map(termOf))];
    const names = new Map<Choice, Map<Variable, Term>>();
    for (const choice of this.choices) {
      const option = choice.options[choice.tried - 1];
      if (isFact(option)) {
        choice.goal.args.forEach((arg, i) => conditions.push(eq(termOf(arg), valueTerm(option.fact[i], arg.sort))));
        continue;
      }
      const own = new Map<Variable, Term>();
      for (const [each, slot] of skeletonOf(option)) {
        const cell = cached(choice.cells, slot, () => ({ sort: each.sort, value: slot.value, tests: [] }));
        own.set(each as Variable, termOf(cell));
      }
      names.set(choice, own);
      const rename = substitution(own, budget);
      conditions.push(rename(option.constraint), ...choice.links.map(([cell, term]) => eq(termOf(cell), rename(term))));
    }
    const evaluate = await solution(and(conditions), [...terms.values()], this.context);
    if (!evaluate) return undefined;

    const steps = new Map<Goal, Step>();
    for (const choice of this.choices.toReversed()) {
      const option = choice.options[choice.tried - 1];
      if (isFact(option)) {
        steps.set(choice.goal, option);
        continue;
      }
      const fact = choice.goal.args.map(arg => evaluate(termOf(arg)));
      const values = new Map([...names.get(choice)!].map(([each, term]) => [each, evaluate(term)]));
      const premises = choice.premises.map(goal => steps.get(goal)!);
      steps.set(choice.goal, { clause: option, fact, premises, values });
    }
    return steps.get(this.choices[0].goal);
  }
}

/** Gives the value of each of `leaves`, which are variables and values, in a solution of the formula. */
async function solution(
  formula: Term,
  leaves: readonly Term[],
  context: Context,
): Promise<((leaf: Term) => Value) | undefined> {
  if (subterms([formula]).some(isQuantifier)) return undefined;
  // One quick pass removes most variables, and leaves the thorough one little to read.
  const plain = definitionsIn(formula, new Set());
  const resolved = new Map<Term, Term>();
  const resolve = (term: Term): Term => rewrite(term, same => same, resolved, context.budget);
  for (const [each, term] of plain) resolved.set(each, resolve(term));
  const solved = solveEquations(resolve(formula), [], () => "any", context.budget);
  if (solved.formula === FALSE) return undefined;
  const outcome = solved.formula === TRUE ? undefined : await satisfy(solved.formula, context);
  if (outcome && outcome.status !== "sat") return undefined;
  const values = new Map(outcome?.model);
  for (const each of leaves) if (each.op === "var" && !values.has(each)) values.set(each, anyValue(each.sort));
  // The evaluator may remember: it meets a variable only after that variable has its last value.
  const evaluate = evaluator(values);
  for (const [each, term] of [...solved.definitions.toReversed(), ...plain]) {
    const value = evaluate(term);
    if (value === undefined) return undefined;
    values.set(each, value);
  }
  return leaves.every(leaf => evaluate(leaf) !== undefined) ? leaf => evaluate(leaf)! : undefined;
}

/** For each clause that can be used, the height of the lowest tree that ends with it. */
function clauseHeights({ definitions, given }: Gap): Map<Clause, number> {
  const heights = new Map<Clause, number>();
  const reached = new Map(given.map(step => [step.clause.head.predicate, 0]));
  const users = new Map<Predicate, Clause[]>();
  const missing = new Map<Clause, number>();
  const complete = (clause: Clause, height: number): void => {
    heights.set(clause, height);
    if (!reached.has(clause.head.predicate)) reached.set(clause.head.predicate, height);
  };
  for (const clause of [...definitions.values()].flat()) {
    missing.set(clause, clause.body.length);
    for (const { predicate } of clause.body) cached(users, predicate, (): Clause[] => []).push(clause);
    if (clause.body.length === 0) complete(clause, 1);
  }
  for (const [predicate, height] of reached) {
    for (const clause of users.get(predicate) ?? []) {
      missing.set(clause, missing.get(clause)! - 1);
      if (missing.get(clause) === 0) complete(clause, height + 1);
    }
  }
  return heights;
}

/** A derivation of the wanted fact that may use the given ones. Undefined does not show that there is none. */
export async function resolveGap(gap: Gap, context: Context): Promise<Step | undefined> {
  const allowance = { trees: MOST_TREES, choices: MOST_CHOICES };
  const step = await new Resolution(gap, true, context).search(allowance);
  return step ?? (gap.given.length > 0 ? new Resolution(gap, false, context).search(allowance) : undefined);
}
