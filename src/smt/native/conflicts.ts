// Walks back along the reasons of the trail: to learn a clause at the first unique implication point, or to find a core.
import { HOLDS, NO_LITERAL, type Clause, type Literal } from "./literal.ts";
import { Reason, type Sat } from "./sat.ts";
import { Word, enlarged } from "./storage.ts";

const MINIMIZE_DEPTH = 30;
const enum Mark {
  None,
  Implied,
  Needed,
}

export class Conflicts {
  /** How many levels the last learnt clause spans. */
  glue = 0;
  /** By variable. */
  private marks = new Int32Array(0);
  private readonly marked: number[] = [];
  /** By level: the last conflict whose learnt clause had a literal of it. */
  private readonly stamps: number[] = [];
  private count = 0;
  /** The part of the array that `reasonOf` last gave. */
  private from = 0;
  private to = 0;

  constructor(private readonly sat: Sat) {}

  /** The level at which all of the literals had been assigned. */
  levelOf(clause: Clause): number {
    let level = 0;
    for (let i = 0; i < clause.length; i++) level = Math.max(level, this.sat.levels[clause[i] >> 1]);
    return level;
  }

  /** The literals of the clause that forced a variable, perhaps with its own. */
  private reasonOf(variable: number): Int32Array {
    const { sat } = this;
    const reason = sat.reasons[variable];
    if (reason === Reason.Binary) {
      this.from = variable;
      this.to = variable + 1;
      sat.onClause?.([2 * variable, sat.causes[variable]], "binary");
      return sat.causes;
    }
    const { words } = reason === Reason.Theory ? sat.explanations : sat.clauses;
    const address = reason === Reason.Theory ? sat.causes[variable] : reason;
    this.from = address + Word.Literals;
    this.to = this.from + words[address + Word.Size];
    sat.work += words[address + Word.Size];
    if (reason === Reason.Theory) sat.onClause?.([...words.subarray(this.from, this.to)], "arithmetic");
    return words;
  }

  /**
   * From a clause that became false at the current level, one with a single literal of that level, which comes first.
   * The second is of the highest level among the others.
   */
  analyze(conflict: Clause): Clause {
    const { sat } = this;
    const { trail, reasons } = sat;
    const marks = this.freshMarks();
    if (conflict.length === 2) sat.onClause?.(conflict, "binary");
    const learnt: Clause = [NO_LITERAL];
    let unresolved = 0;
    for (let i = 0; i < conflict.length; i++) unresolved += this.include(conflict[i], learnt);
    let index = sat.assigned;
    for (;;) {
      do index--;
      while (marks[trail[index] >> 1] === Mark.None);
      if (--unresolved === 0) break;
      const variable = trail[index] >> 1;
      if (reasons[variable] >= 0) sat.clauses.words[reasons[variable] + Word.Used] = 1;
      const literals = this.reasonOf(variable);
      for (let i = this.from; i < this.to; i++) unresolved += this.include(literals[i], learnt);
    }
    learnt[0] = trail[index] ^ 1;
    sat.work += 2 * this.marked.length;
    this.countLevels(learnt);
    const minimal = this.minimized(learnt);
    this.unmark();
    sat.activity.decay();
    return minimal;
  }

  /** Gives 1 if the literal is new and of the current level, and so must be resolved away. */
  private include(literal: Literal, learnt: Clause): number {
    const { sat } = this;
    const variable = literal >> 1;
    if (this.marks[variable] !== Mark.None || sat.levels[variable] === 0) return 0;
    this.mark(variable, Mark.Implied);
    sat.activity.bump(variable);
    if (sat.levels[variable] === sat.level) return 1;
    learnt.push(literal);
    return 0;
  }

  private countLevels(clause: Clause): void {
    const { stamps, sat } = this;
    while (stamps.length <= sat.level) stamps.push(0);
    this.count++;
    this.glue = 0;
    for (let i = 0; i < clause.length; i++) {
      const level = sat.levels[clause[i] >> 1];
      if (stamps[level] !== this.count) this.glue++;
      stamps[level] = this.count;
    }
  }

  private minimized(learnt: Clause): Clause {
    const { levels } = this.sat;
    const minimal = [learnt[0]];
    for (let i = 1; i < learnt.length; i++) {
      const literal = learnt[i];
      if (this.followsFromMarked(literal >> 1, 0)) continue;
      minimal.push(literal);
      if (levels[literal >> 1] <= levels[minimal[1] >> 1]) continue;
      minimal[minimal.length - 1] = minimal[1];
      minimal[1] = literal;
    }
    return minimal;
  }

  private followsFromMarked(variable: number, depth: number): boolean {
    const { marks } = this;
    const { levels, reasons } = this.sat;
    if (reasons[variable] === Reason.Decision || depth > MINIMIZE_DEPTH) return false;
    if (this.stamps[levels[variable]] !== this.count) return false;
    const literals = this.reasonOf(variable);
    const { from, to } = this;
    for (let i = from; i < to; i++) {
      const cause = literals[i] >> 1;
      if (cause === variable || levels[cause] === 0) continue;
      if (marks[cause] === Mark.None)
        this.mark(cause, this.followsFromMarked(cause, depth + 1) ? Mark.Implied : Mark.Needed);
      if (marks[cause] === Mark.Needed) return false;
    }
    return true;
  }

  /** The decisions from which the values of these literals follow. */
  decisionsBehind(assigned: readonly Literal[]): Literal[] {
    const { levels, reasons, truth } = this.sat;
    const marks = this.freshMarks();
    const decisions: Literal[] = [];
    for (const literal of assigned) if (marks[literal >> 1] === Mark.None) this.mark(literal >> 1, Mark.Implied);
    for (let i = 0; i < this.marked.length; i++) {
      const variable = this.marked[i];
      if (levels[variable] === 0) continue;
      if (reasons[variable] === Reason.Decision) {
        decisions.push(truth[2 * variable] === HOLDS ? 2 * variable : 2 * variable + 1);
        continue;
      }
      const literals = this.reasonOf(variable);
      for (let k = this.from; k < this.to; k++)
        if (marks[literals[k] >> 1] === Mark.None) this.mark(literals[k] >> 1, Mark.Implied);
    }
    this.unmark();
    return decisions;
  }

  private freshMarks(): Int32Array {
    if (this.marks.length < this.sat.variableCount) this.marks = enlarged(this.marks, this.sat.levels.length);
    return this.marks;
  }

  private mark(variable: number, mark: Mark): void {
    this.marks[variable] = mark;
    this.marked.push(variable);
  }

  private unmark(): void {
    while (this.marked.length > 0) this.marks[this.marked.pop()!] = Mark.None;
  }
}
