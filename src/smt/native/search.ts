// The CDCL(T) loop: propagate, ask the simplex, learn from a conflict or decide, and at the end look at the integers.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { Agenda, type Requirement } from "./agenda.ts";
import { Atoms } from "./atoms.ts";
import { Circuit } from "./circuit.ts";
import { Conflicts } from "./conflicts.ts";
import { Integers } from "./integers.ts";
import { FAILS, HOLDS, NO_LITERAL, OPEN, type Clause, type Literal } from "./literal.ts";
import { compare } from "./numbers.ts";
import { BoundPropagation } from "./propagation.ts";
import { Sat } from "./sat.ts";
import { Simplex } from "./simplex.ts";
import { offset, valueOf } from "./tableau.ts";

export interface Query {
  readonly assumptions: readonly Literal[];
  /** One more assumption, which is never stored (Froleyks and Biere, Single clause assumption, 2021). */
  readonly clause: Requirement | undefined;
  /** Each must be a clause that was added, or hold under the assumptions. */
  readonly requirements: readonly Requirement[];
}

export type Result =
  | { readonly status: "sat" }
  | { readonly status: "unsat"; readonly failed: readonly Literal[]; readonly clauseFailed: boolean };

const RESTART_UNIT = 64;
/** After so many conflicts a query counts as hard. */
const HARD_CONFLICTS = 200;
const NARROWEST_GOAL = 8;
/** With this share of its conflicts found by the simplex, a hard query gains from more bound propagation. */
const ARITHMETIC_SHARE = 0.4;
const FIRST_REDUCTION = 2000;
const REDUCTION_GROWTH = 300;
const WORK_PER_STEP = 16;
/** Branching need not end when the columns have no bounds. */
const MOST_INTEGER_ROUNDS = 10_000;

/** The i-th of 1, 1, 2, 1, 1, 2, 4, …, counted from 1 (Luby, Sinclair and Zuckerman). */
function luby(index: number): number {
  let i = index;
  while ((i & (i + 1)) !== 0) i -= (1 << (31 - Math.clz32(i))) - 1;
  return (i + 1) / 2;
}

/** The widest disjunction is mostly the negation of what is to be proved, and its cases are easier one at a time. */
function widestOpen(requirements: readonly Requirement[], truth: Int8Array): Requirement | undefined {
  let best: Requirement | undefined;
  for (const options of requirements) {
    if (options.length < (best?.length ?? NARROWEST_GOAL)) continue;
    if (!options.some(option => truth[option] === HOLDS)) best = options;
  }
  return best;
}

export class Search {
  readonly sat = new Sat();
  readonly circuit = new Circuit(this.sat);
  readonly simplex = new Simplex();
  readonly atoms = new Atoms(this.sat, this.circuit, this.simplex);
  private readonly conflicts = new Conflicts(this.sat);
  private readonly agenda = new Agenda(this.sat, this.circuit, literal => this.leaning(literal));
  private readonly propagation = new BoundPropagation(this.sat, this.atoms);
  private readonly integers = new Integers(this.simplex, this.atoms);
  /** How much of the trail the simplex has been told, and how many of its bounds have been propagated. */
  private told = 0;
  private followed = 0;
  /** By level. */
  private readonly boundCounts: number[] = [];
  /** Those of the last query. Each has a level, as far as the levels go. */
  private assumptions: readonly Literal[] = [];
  /** The conflicts of this query, and those among them that the simplex found. */
  private conflictCount = 0;
  private infeasible = 0;
  private learntLimit = FIRST_REDUCTION;

  /** Must come before new clauses are added. It spoils the last model. */
  rewind(): void {
    this.backtrack(0);
  }

  /** It keeps the levels of the first assumptions, where the last query had the same. It may throw GaveUp. */
  solve({ assumptions, clause, requirements }: Query, budget: Budget): Result {
    const { sat, conflicts } = this;
    let shared = 0;
    while (shared < assumptions.length && assumptions[shared] === this.assumptions[shared]) shared++;
    this.backtrack(shared);
    this.assumptions = assumptions;
    this.agenda.start(assumptions, clause, requirements);
    this.integers.rounds = 0;
    sat.activity.clear();
    this.conflictCount = this.infeasible = 0;
    this.propagation.thorough = false;
    // The first decision after the assumptions makes this disjunction true.
    let goal = clause;
    let restarts = 1;
    let untilRestart = RESTART_UNIT;
    while (!sat.contradictory) {
      budget.tick(1 + Math.floor(sat.work / WORK_PER_STEP));
      sat.work = 0;
      const assuming = sat.level < assumptions.length;
      let conflict = this.propagate();
      if (conflict === undefined && (!assuming || sat.level === 0)) {
        conflict = this.noted(this.simplex.solve(budget));
        if (conflict !== undefined) this.infeasible++;
      }
      if (conflict !== undefined) {
        this.resolve(conflict);
        untilRestart--;
        this.conflictCount++;
      } else if (assuming) {
        const assumption = assumptions[sat.level];
        if (sat.truth[assumption] === FAILS)
          return {
            status: "unsat",
            failed: [assumption, ...conflicts.decisionsBehind([assumption])],
            clauseFailed: false,
          };
        this.decide(assumption);
      } else if (goal !== undefined && sat.level === assumptions.length) {
        const option = goal.find(literal => sat.truth[literal] === HOLDS) ?? this.agenda.promising(goal, 0);
        if (option === NO_LITERAL)
          return { status: "unsat", failed: conflicts.decisionsBehind(goal), clauseFailed: true };
        this.decide(option);
      } else if (untilRestart <= 0 || sat.learntCount > this.learntLimit) {
        untilRestart = RESTART_UNIT * luby(++restarts);
        this.restart(assumptions.length);
        if (this.conflictCount < HARD_CONFLICTS) continue;
        goal ??= widestOpen(requirements, sat.truth);
        this.propagation.thorough = this.infeasible > ARITHMETIC_SHARE * this.conflictCount;
      } else {
        const decision = this.nextDecision();
        if (decision !== NO_LITERAL) this.decide(decision);
        else if (this.isIntegral(budget)) return { status: "sat" };
        else if (this.integers.rounds > MOST_INTEGER_ROUNDS)
          throw new GaveUp("the search for whole numbers did not end");
      }
    }
    return { status: "unsat", failed: [], clauseFailed: false };
  }

  private propagate(): Clause | undefined {
    const { sat, simplex, atoms } = this;
    const { trail } = sat;
    do {
      let conflict = sat.propagate();
      while (conflict === undefined && this.told < sat.assigned) {
        const bound = atoms.boundOf(trail[this.told]);
        if (bound !== undefined) conflict = this.noted(simplex.restrict(bound));
        this.told++;
      }
      if (conflict !== undefined) return conflict;
      while (this.followed < simplex.bounds.length) {
        const bound = simplex.bounds[this.followed++];
        if (bound === (bound.isUpper ? bound.column.upper : bound.column.lower)) this.propagation.follow(bound);
      }
    } while (this.told < sat.assigned);
    return undefined;
  }

  /** Passes on a conflict of the arithmetic. */
  private noted<T extends Clause | undefined>(conflict: T): T {
    if (conflict !== undefined) this.sat.onClause?.(conflict.slice(), "arithmetic");
    return conflict;
  }

  private resolve(conflict: Clause): void {
    const { sat, conflicts } = this;
    const level = conflicts.levelOf(conflict);
    if (level === 0) {
      sat.contradictory = true;
      return;
    }
    this.backtrack(level);
    const learnt = conflicts.analyze(conflict);
    this.backtrack(learnt.length === 1 ? 0 : sat.levels[learnt[1] >> 1]);
    sat.learn(learnt, conflicts.glue);
  }

  private restart(level: number): void {
    const reduce = this.sat.learntCount > this.learntLimit;
    this.backtrack(reduce ? 0 : level);
    if (!reduce) return;
    this.sat.reduce();
    this.learntLimit = Math.max(this.learntLimit, this.sat.learntCount) + REDUCTION_GROWTH;
  }

  /** The variables of this query's conflicts come first, and then what the formula still needs. */
  private nextDecision(): Literal {
    const { activity, truth } = this.sat;
    for (let variable = activity.take(); variable !== undefined; variable = activity.take()) {
      const literal = 2 * variable;
      if (truth[literal] === OPEN) return this.leaning(literal) === HOLDS ? literal : literal ^ 1;
    }
    return this.agenda.next();
  }

  /** An atom leans the way of the simplex's values, which then need not move. Any other literal leans as it last was. */
  private leaning(literal: Literal): number {
    const bound = this.atoms.boundOf(literal & ~1);
    if (bound === undefined) {
      const phase = this.sat.phases[literal >> 1];
      return phase === NO_LITERAL ? OPEN : phase === literal ? HOLDS : FAILS;
    }
    const { column } = bound;
    const excess = column.dormant
      ? compare(valueOf(column.sum!, "value"), bound.value) || compare(valueOf(column.sum!, "delta"), bound.delta)
      : offset(column, bound);
    return excess <= 0 === (literal === bound.literal) ? HOLDS : FAILS;
  }

  /** If the values are not whole, it takes a step that excludes them. */
  private isIntegral(budget: Budget): boolean {
    const { sat } = this;
    const finding = this.integers.examine(budget);
    if (finding.kind === "solved") return true;
    if (finding.kind === "branch") {
      this.decide(finding.literal);
      return false;
    }
    for (const lemma of finding.lemmas) {
      if (sat.truth[lemma[0]] === OPEN) sat.imply(lemma, lemma.length);
      if (sat.truth[lemma[0]] === HOLDS) continue;
      this.resolve(this.noted(lemma));
      break;
    }
    return false;
  }

  private decide(literal: Literal): void {
    this.agenda.openLevel();
    this.boundCounts[this.sat.level] = this.simplex.bounds.length;
    this.sat.decide(literal);
  }

  private backtrack(level: number): void {
    if (level >= this.sat.level) return;
    this.sat.backtrack(level);
    this.agenda.backtrack(level);
    this.simplex.retract(this.boundCounts[level]);
    this.told = Math.min(this.told, this.sat.assigned);
    this.followed = Math.min(this.followed, this.simplex.bounds.length);
  }
}
