// The propositional state of the search: clauses with two watched literals, the trail, and learning at the first
// unique implication point, as in Eén and Sörensson's MiniSat. What to decide, and when, is up to search.ts.
import { Activity } from "./activity.ts";
import { FAILS, HOLDS, NO_LITERAL, OPEN, TRUE_LITERAL, type Clause, type Literal } from "./literal.ts";

/** The clause that forced a literal; of a binary clause, only its other literal. A decision has NO_LITERAL. */
type Reason = Clause | Literal;

const FIRST_CAPACITY = 64;
const KEPT_GLUE = 2;
const MINIMIZE_DEPTH = 30;
const enum Mark {
  None,
  Implied,
  Needed,
}

export class Sat {
  /** By literal. A new variable may replace the array. */
  truth = new Int8Array(FIRST_CAPACITY);
  /** By variable: the literal that it last had, or NO_LITERAL. */
  readonly phases: Literal[] = [];
  readonly trail: Literal[] = [];
  readonly activity = new Activity();
  /** The clauses have no model, whatever is assumed. */
  contradictory = false;
  /** Clauses visited since the search last charged its budget. */
  work = 0;
  private readonly levels: number[] = [];
  private readonly reasons: Reason[] = [];
  private readonly marks: Mark[] = [];
  private readonly marked: number[] = [];
  /** By literal: what binary clauses make of it, and the longer clauses that watch its complement. */
  private readonly implications: (Literal[] | undefined)[] = [];
  private readonly watches: (Clause[] | undefined)[] = [];
  private readonly levelStarts: number[] = [];
  private learnt: { readonly clause: Clause; readonly glue: number }[] = [];
  private propagated = 0;

  constructor() {
    this.addVariable();
    this.assign(TRUE_LITERAL, NO_LITERAL);
  }

  get level(): number {
    return this.levelStarts.length;
  }

  get variableCount(): number {
    return this.levels.length;
  }

  get learntCount(): number {
    return this.learnt.length;
  }

  /** Gives the positive literal. */
  addVariable(): Literal {
    if (2 * this.variableCount === this.truth.length) {
      const larger = new Int8Array(4 * this.truth.length);
      larger.set(this.truth);
      this.truth = larger;
    }
    this.implications.push(undefined, undefined);
    this.watches.push(undefined, undefined);
    this.phases.push(NO_LITERAL);
    this.reasons.push(NO_LITERAL);
    this.marks.push(Mark.None);
    this.activity.addVariable();
    return 2 * (this.levels.push(0) - 1);
  }

  /** Only at level 0. It keeps `clause`. */
  addClause(clause: Clause): void {
    let size = 0;
    for (let i = 0; i < clause.length; i++) {
      const truth = this.truth[clause[i]];
      if (truth === HOLDS) return;
      if (truth === OPEN) clause[size++] = clause[i];
    }
    if (size < clause.length) clause.length = size;
    if (size === 0) this.contradictory = true;
    else if (size === 1) this.assign(clause[0], NO_LITERAL);
    else this.attach(clause);
  }

  /** At any level. It takes effect when either literal is next assigned. */
  addBinary(a: Literal, b: Literal): void {
    this.addImplication(a ^ 1, b);
    this.addImplication(b ^ 1, a);
  }

  private addImplication(premise: Literal, conclusion: Literal): void {
    const known = this.implications[premise];
    if (known === undefined) this.implications[premise] = [conclusion];
    else known.push(conclusion);
  }

  private attach(clause: Clause): void {
    if (clause.length === 2) return this.addBinary(clause[0], clause[1]);
    this.watch(clause[0], clause);
    this.watch(clause[1], clause);
  }

  private watch(literal: Literal, clause: Clause): void {
    const known = this.watches[literal ^ 1];
    if (known === undefined) this.watches[literal ^ 1] = [clause];
    else known.push(clause);
  }

  assign(literal: Literal, reason: Reason): void {
    this.truth[literal] = HOLDS;
    this.truth[literal ^ 1] = FAILS;
    this.levels[literal >> 1] = this.levelStarts.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  openLevel(): void {
    this.levelStarts.push(this.trail.length);
  }

  backtrack(level: number): void {
    const { trail, truth, levelStarts } = this;
    const start = levelStarts[level];
    while (trail.length > start) {
      const literal = trail.pop()!;
      truth[literal] = truth[literal ^ 1] = OPEN;
      this.phases[literal >> 1] = literal;
      this.activity.offer(literal >> 1);
    }
    while (levelStarts.length > level) levelStarts.pop();
    if (this.propagated > start) this.propagated = start;
  }

  /** Unit propagation. Gives a clause that has become false, if it meets one. */
  propagate(): Clause | undefined {
    const { trail, truth } = this;
    while (this.propagated < trail.length) {
      const literal = trail[this.propagated++];
      const implied = this.implications[literal];
      this.work += 2;
      if (implied !== undefined) {
        for (let i = 0; i < implied.length; i++) {
          const next = implied[i];
          if (truth[next] === OPEN) this.assign(next, literal ^ 1);
          else if (truth[next] === FAILS) return [next, literal ^ 1];
        }
      }
      const watching = this.watches[literal];
      const conflict = watching === undefined ? undefined : this.visit(watching, literal ^ 1);
      if (conflict !== undefined) return conflict;
    }
    return undefined;
  }

  private visit(watching: Clause[], failed: Literal): Clause | undefined {
    const { truth } = this;
    let conflict: Clause | undefined;
    let kept = 0;
    this.work += watching.length;
    for (let i = 0; i < watching.length; i++) {
      const clause = watching[i];
      if (clause.length === 0) continue;
      const other = clause[0] ^ clause[1] ^ failed;
      if (truth[other] !== HOLDS && conflict === undefined) {
        let k = 2;
        while (k < clause.length && truth[clause[k]] === FAILS) k++;
        this.work += k >> 2;
        if (k < clause.length) {
          clause[0] = other;
          clause[1] = clause[k];
          clause[k] = failed;
          this.watch(clause[1], clause);
          continue;
        }
        if (truth[other] === FAILS) conflict = clause;
        else this.assign(other, clause);
      }
      watching[kept++] = clause;
    }
    while (watching.length > kept) watching.pop();
    return conflict;
  }

  /** The level at which all of the literals had been assigned. */
  levelOf(clause: Clause, from = 0): number {
    let level = 0;
    for (let i = from; i < clause.length; i++) level = Math.max(level, this.levels[clause[i] >> 1]);
    return level;
  }

  /** From a clause that became false at the current level, one with a single literal of that level, which comes first. */
  analyze(conflict: Clause): Clause {
    const { marks, levels, trail, level } = this;
    const learnt: Clause = [NO_LITERAL];
    let unresolved = 0;
    let index = trail.length;
    let reason: Reason = conflict;
    for (;;) {
      const size = typeof reason === "number" ? 1 : reason.length;
      this.work += size;
      for (let i = 0; i < size; i++) {
        const literal = typeof reason === "number" ? reason : reason[i];
        const variable = literal >> 1;
        if (marks[variable] !== Mark.None || levels[variable] === 0) continue;
        this.mark(variable, Mark.Implied);
        this.activity.bump(variable);
        if (levels[variable] === level) unresolved++;
        else learnt.push(literal);
      }
      do index--;
      while (marks[trail[index] >> 1] === Mark.None);
      if (--unresolved === 0) break;
      reason = this.reasons[trail[index] >> 1];
    }
    learnt[0] = trail[index] ^ 1;
    const minimal = learnt.filter((literal, i) => i === 0 || !this.followsFromMarked(literal >> 1, 0));
    this.unmark();
    this.activity.decay();
    return minimal;
  }

  private followsFromMarked(variable: number, depth: number): boolean {
    const reason = this.reasons[variable];
    if (reason === NO_LITERAL || depth > MINIMIZE_DEPTH) return false;
    const size = typeof reason === "number" ? 1 : reason.length;
    this.work += size;
    for (let i = 0; i < size; i++) {
      const cause = (typeof reason === "number" ? reason : reason[i]) >> 1;
      if (cause === variable || this.levels[cause] === 0) continue;
      if (this.marks[cause] === Mark.None)
        this.mark(cause, this.followsFromMarked(cause, depth + 1) ? Mark.Implied : Mark.Needed);
      if (this.marks[cause] === Mark.Needed) return false;
    }
    return true;
  }

  private mark(variable: number, mark: Mark): void {
    this.marks[variable] = mark;
    this.marked.push(variable);
  }

  private unmark(): void {
    while (this.marked.length > 0) this.marks[this.marked.pop()!] = Mark.None;
  }

  /** Adds what `analyze` gave, after backtracking to the level of its other literals, and assigns its first. */
  learn(clause: Clause): void {
    if (clause.length > 1) {
      const second = clause.findIndex((literal, i) => i > 0 && this.levels[literal >> 1] === this.level);
      [clause[1], clause[second]] = [clause[second], clause[1]];
      this.attach(clause);
    }
    if (clause.length > 2)
      this.learnt.push({ clause, glue: new Set(clause.map(literal => this.levels[literal >> 1])).size });
    this.assign(clause[0], clause);
  }

  /** Only at level 0. Drops the half of the learnt clauses that span most levels (Audemard and Simon's glue). */
  reduce(): void {
    const ranked = this.learnt.reverse().sort((a, b) => a.glue - b.glue);
    this.learnt = ranked
      .filter(({ clause, glue }, i) => {
        const keep =
          (glue <= KEPT_GLUE || 2 * i < ranked.length) && !clause.some(literal => this.truth[literal] === HOLDS);
        if (!keep) clause.length = 0;
        return keep;
      })
      .reverse();
  }

  /** The decisions from which an assigned literal follows. */
  decisionsBehind(literal: Literal): Literal[] {
    const decisions: Literal[] = [];
    this.mark(literal >> 1, Mark.Implied);
    for (let i = 0; i < this.marked.length; i++) {
      const variable = this.marked[i];
      const reason = this.reasons[variable];
      if (this.levels[variable] === 0) continue;
      if (reason === NO_LITERAL) decisions.push(this.truth[2 * variable] === HOLDS ? 2 * variable : 2 * variable + 1);
      else
        for (const cause of typeof reason === "number" ? [reason] : reason)
          if (this.marks[cause >> 1] === Mark.None) this.mark(cause >> 1, Mark.Implied);
    }
    this.unmark();
    return decisions;
  }
}
