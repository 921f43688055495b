// Depth-first resolution. A goal that only one rule fits is run before any choice is made (the Andorra principle), and
// a choice has a cost only if it guesses part of an input. So a bound on the cost is a bound on the size of the inputs.
import type { Budget } from "../../base/budget.ts";
import { propagate, type Suspension } from "./constraints.ts";
import type { Pattern, Procedure, Rule } from "./program.ts";
import { Compound, Hole, Store, resolve, type Cell } from "./store.ts";
import type { Random } from "./values.ts";

/** Once the machine has a solution, the goals form its proof tree. */
export class Goal {
  rule: Rule | undefined = undefined;
  frame: readonly Cell[] = [];
  /** One for each call of the rule. */
  children: readonly Goal[] = [];

  constructor(
    readonly procedure: Procedure,
    readonly args: readonly Cell[],
    readonly depth = 0,
  ) {}
}

export interface Strategy {
  /** The most guesses in one proof. */
  readonly guesses: number;
  /** The greatest height of a proof. */
  readonly depth: number;
  /** Guess at the goal that fewest rules fit, not at the first in the flow of data. */
  readonly narrowest?: boolean;
  /** Try the rules in a random order. */
  readonly random?: Random;
  /** May fill holes whenever a rule for a predicate without arguments is taken. */
  readonly onQuery?: (rule: Rule, frame: readonly Cell[]) => void;
}

interface Agenda {
  readonly goal: Goal;
  readonly rest: Agenda | undefined;
}

interface Choice {
  readonly goal: Goal;
  readonly rest: Agenda | undefined;
  readonly rules: readonly Rule[];
  next: number;
  readonly guesses: number;
  readonly mark: number;
  readonly suspended: number;
}

const MISFIT = 0;
const FITS = 1;
const FITS_BY_GUESS = 2;
/** How far along the agenda a goal without alternatives is looked for. */
const LOOKAHEAD = 60;
const WORK_PER_STEP = 8;
const WORK_BETWEEN_TICKS = 2000;

export class Machine {
  readonly store = new Store();
  /** Whether a bound of the strategy has cut off part of the search. */
  bounded = false;
  private readonly suspensions: Suspension[] = [];
  private readonly choices: Choice[] = [];
  private agenda: Agenda | undefined;
  private guesses = 0;
  private failed = false;
  /** Set by `fitting`. */
  private needsGuess = false;

  constructor(
    readonly root: Goal,
    private readonly strategy: Strategy,
  ) {
    this.agenda = { goal: root, rest: undefined };
  }

  /** The constraints that a solution has yet to satisfy. */
  get residue(): Suspension[] {
    return this.suspensions.filter(each => !each.settled);
  }

  /** Goes on to the next solution, or pauses after about `steps` steps. */
  run(steps: number, budget: Budget): "solved" | "exhausted" | "paused" {
    const { store } = this;
    let left = steps * WORK_PER_STEP;
    try {
      while (store.work < left) {
        if (store.work > WORK_BETWEEN_TICKS) left -= this.charge(budget);
        if (this.failed) {
          if (this.choices.length === 0) return "exhausted";
          this.failed = !this.retry();
        } else if (this.agenda) {
          this.failed = !this.advance(this.agenda);
        } else {
          this.failed = true;
          return "solved";
        }
      }
      return "paused";
    } finally {
      this.charge(budget);
    }
  }

  private charge(budget: Budget): number {
    const { work } = this.store;
    this.store.work = 0;
    budget.tick(Math.ceil(work / WORK_PER_STEP));
    return work;
  }

  private advance(agenda: Agenda): boolean {
    let chosen = agenda;
    let rules = this.fitting(agenda.goal);
    let guess = rules.length > 1 && this.needsGuess;
    let other = agenda.rest;
    for (let seen = 0; guess && other && seen < LOOKAHEAD; other = other.rest, seen++) {
      const fit = this.fitting(other.goal);
      const forced = fit.length <= 1;
      if (!forced && !(this.strategy.narrowest && this.isBetter(other.goal, fit, chosen.goal, rules))) continue;
      [chosen, rules, guess] = [other, fit, !forced];
    }
    if (rules.length === 0) return false;
    if (chosen.goal.depth > this.strategy.depth || (guess && this.guesses >= this.strategy.guesses)) {
      this.bounded = true;
      return false;
    }
    const rest = without(agenda, chosen);
    if (rules.length === 1) return this.apply(rules[0], chosen.goal, rest);
    this.choices.push({
      goal: chosen.goal,
      rest,
      rules: this.strategy.random?.shuffled(rules) ?? rules,
      next: 0,
      guesses: this.guesses + (guess ? 1 : 0),
      mark: this.store.mark,
      suspended: this.suspensions.length,
    });
    return this.retry();
  }

  /** A goal whose result is prescribed comes first, since only such a goal can fail. */
  private isBetter(goal: Goal, rules: readonly Rule[], best: Goal, bestRules: readonly Rule[]): boolean {
    const difference = Number(isPrescribed(goal)) - Number(isPrescribed(best));
    return difference > 0 || (difference === 0 && rules.length < bestRules.length);
  }

  private retry(): boolean {
    const choice = this.choices[this.choices.length - 1];
    const rule = choice.rules[choice.next++];
    if (choice.next === choice.rules.length) this.choices.pop();
    this.store.undo(choice.mark);
    this.suspensions.length = choice.suspended;
    this.guesses = choice.guesses;
    return this.apply(rule, choice.goal, choice.rest);
  }

  /** The rules whose heads show no clash with the goal. */
  private fitting({ procedure, args }: Goal): Rule[] {
    const rules: Rule[] = [];
    this.needsGuess = false;
    this.store.work += 1 + (procedure.rules.length >> 1);
    candidates: for (const rule of procedure.rules) {
      let guess = false;
      for (let i = 0; i < args.length; i++) {
        const verdict = fit(rule.head[i], args[i]);
        if (verdict === MISFIT) continue candidates;
        if (i !== procedure.output)
          guess ||= verdict === FITS_BY_GUESS || (rule.counts && resolve(args[i]) instanceof Hole);
      }
      rules.push(rule);
      this.needsGuess ||= guess;
    }
    return rules;
  }

  private apply(rule: Rule, goal: Goal, rest: Agenda | undefined): boolean {
    const { store } = this;
    const partial = new Array<Cell | undefined>(rule.variables.length);
    store.work += 4 + partial.length;
    for (let i = 0; i < goal.args.length; i++) if (!this.match(rule.head[i], goal.args[i], partial)) return false;
    for (let i = 0; i < partial.length; i++) partial[i] ??= new Hole(rule.variables[i].sort);
    const frame = partial as Cell[];
    if (goal.args.length === 0) this.strategy.onQuery?.(rule, frame);
    for (const constraint of rule.constraints) {
      const suspension = { constraint, frame, settled: false };
      this.suspensions.push(suspension);
      store.woken.push(suspension);
    }
    if (!propagate(store)) return false;
    goal.rule = rule;
    goal.frame = frame;
    goal.children = rule.calls.map(({ procedure, args }) => {
      const cells = args.map(arg => build(arg, frame));
      return new Goal(procedure, cells, goal.depth + 1);
    });
    for (let i = goal.children.length - 1; i >= 0; i--) rest = { goal: goal.children[i], rest };
    this.agenda = rest;
    return true;
  }

  private match(pattern: Pattern, given: Cell, frame: (Cell | undefined)[]): boolean {
    const cell = resolve(given);
    if (pattern.kind === "slot") {
      const earlier = frame[pattern.slot];
      if (earlier === undefined) frame[pattern.slot] = cell;
      return earlier === undefined || this.store.unify(earlier, cell);
    }
    if (cell instanceof Hole) return this.store.bindChecked(cell, build(pattern, frame));
    if (pattern.kind === "literal") return pattern.value === cell;
    const { owner, args } = cell as Compound;
    if (owner !== pattern.owner) return false;
    for (let i = 0; i < args.length; i++) if (!this.match(pattern.args[i], args[i], frame)) return false;
    return true;
  }
}

function isPrescribed({ procedure, args }: Goal): boolean {
  return procedure.output >= 0 && !(resolve(args[procedure.output]) instanceof Hole);
}

function fit(pattern: Pattern, given: Cell): number {
  if (pattern.kind === "slot") return FITS;
  const cell = resolve(given);
  if (cell instanceof Hole) return FITS_BY_GUESS;
  if (pattern.kind === "literal") return pattern.value === cell ? FITS : MISFIT;
  const { owner, args } = cell as Compound;
  if (owner !== pattern.owner) return MISFIT;
  let verdict = FITS;
  for (let i = 0; i < args.length; i++) {
    const part = fit(pattern.args[i], args[i]);
    if (part === MISFIT) return MISFIT;
    if (part === FITS_BY_GUESS) verdict = part;
  }
  return verdict;
}

function build(pattern: Pattern, frame: (Cell | undefined)[]): Cell {
  if (pattern.kind === "literal") return pattern.value;
  if (pattern.kind === "slot") return resolve((frame[pattern.slot] ??= new Hole(pattern.sort)));
  const args = pattern.args.map(arg => build(arg, frame));
  return new Compound(pattern.owner, args);
}

function without(agenda: Agenda, removed: Agenda): Agenda | undefined {
  if (agenda === removed) return agenda.rest;
  return { goal: agenda.goal, rest: without(agenda.rest!, removed) };
}
