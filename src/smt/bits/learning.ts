// What a conflict teaches: the clause of its first unique implication point, minimised as by Sörensson and Biere.
import type { Bit } from "../../circuits/graph.ts";
import type { Activity } from "../native/activity.ts";
import { Word } from "../native/storage.ts";
import { Cause, Reason, Truth, type Trail } from "./trail.ts";

const enum Mark {
  None,
  /** In the clause, or implied by those that are. */
  Seen,
  Needed,
}

const DEEPEST_MINIMISATION = 200;
const KEPT_GLUE = 2;
/** Up to this glue, a clause stays for as long as it is used. */
const USEFUL_GLUE = 6;

export class Learning {
  /** The levels that the last clause spans. */
  glue = 0;
  /** The addresses of the learnt clauses that may be forgotten. */
  learnts: number[] = [];
  private marks = new Uint8Array(0);
  private readonly marked: number[] = [];
  /** By level: the last conflict whose clause had a literal there. */
  private readonly levelStamps: number[] = [];
  private stamp = 0;

  constructor(
    private readonly trail: Trail,
    private readonly activity: Activity,
  ) {}

  /** Its first literal is the only one of the current level, and its second is of the highest level below. */
  clauseFor(conflict: number): Bit[] {
    const clause = this.resolve(conflict);
    const { trail, levelStamps } = this;
    while (levelStamps.length <= trail.level) levelStamps.push(0);
    const stamp = ++this.stamp;
    this.glue = 0;
    for (const literal of clause) {
      const level = trail.levelOf(literal);
      if (levelStamps[level] !== stamp) this.glue++;
      levelStamps[level] = stamp;
    }
    let size = 1;
    for (let i = 1; i < clause.length; i++) {
      const literal = clause[i];
      if (this.followsFromOthers(literal >> 1, 0)) continue;
      const isHighest = size > 1 && trail.levelOf(literal) > trail.levelOf(clause[1]);
      clause[size++] = isHighest ? clause[1] : literal;
      if (isHighest) clause[1] = literal;
    }
    clause.length = size;
    this.unmark();
    this.activity.decay();
    return clause;
  }

  /** The decisions that make the literal false. */
  decisionsAgainst(failed: Bit): Bit[] {
    const { trail, marked } = this;
    const { words } = trail.arena;
    const decisions: Bit[] = [];
    this.reserve();
    if (trail.levelOf(failed) > 0) this.mark(failed >> 1, Mark.Seen);
    for (let i = 0; i < marked.length; i++) {
      const variable = marked[i];
      const reason = trail.reasonOf(variable);
      if (reason === Reason.Decision) {
        decisions.push(trail.truth[2 * variable] === Truth.True ? 2 * variable : 2 * variable + 1);
        continue;
      }
      for (let at = reason + Word.Literals, end = at + words[reason + Word.Size]; at < end; at++)
        if (this.marks[words[at] >> 1] === Mark.None && trail.levelOf(words[at]) > 0)
          this.mark(words[at] >> 1, Mark.Seen);
    }
    this.unmark();
    return decisions;
  }

  /** Forgets the worse half of the clauses that have not been useful of late. For the lowest level. */
  reduce(): void {
    const { words } = this.trail.arena;
    const glueOf = (address: number): number => words[address + Word.Glue];
    const kept: number[] = [];
    const idle: number[] = [];
    for (const address of this.learnts) {
      const used = words[address + Word.Used];
      words[address + Word.Used] = Math.max(0, used - 1);
      (used > 0 && glueOf(address) <= USEFUL_GLUE ? kept : idle).push(address);
    }
    idle.sort((a, b) => glueOf(a) - glueOf(b) || words[a + Word.Size] - words[b + Word.Size]);
    const half = idle.length >> 1;
    this.trail.remove(idle.slice(half));
    this.learnts = kept.concat(idle.slice(0, half));
  }

  private resolve(conflict: number): Bit[] {
    this.reserve();
    const { trail, activity, marks } = this;
    const { causes, literals, level } = trail;
    const { words } = trail.arena;
    const clause: Bit[] = [0];
    let open = 0;
    let position = trail.assigned;
    for (let reason = conflict; ; reason = trail.reasonOf(literals[position] >> 1)) {
      words[reason + Word.Used] = words[reason + Word.Glue] <= KEPT_GLUE ? 8 : 2;
      for (let at = reason + Word.Literals, end = at + words[reason + Word.Size]; at < end; at++) {
        const variable = words[at] >> 1;
        const own = causes[Cause.Words * variable];
        if (marks[variable] !== Mark.None || own === 0) continue;
        this.mark(variable, Mark.Seen);
        activity.bump(variable);
        if (own === level) open++;
        else clause.push(words[at]);
      }
      do position--;
      while (marks[literals[position] >> 1] === Mark.None);
      if (--open === 0) break;
    }
    trail.work += 16 * this.marked.length;
    clause[0] = literals[position] ^ 1;
    return clause;
  }

  private followsFromOthers(variable: number, depth: number): boolean {
    const { causes, arena } = this.trail;
    const at = Cause.Words * variable;
    const reason = causes[at + Cause.Reason];
    if (reason === Reason.Decision || depth > DEEPEST_MINIMISATION) return false;
    if (reason === Reason.Short)
      return (
        this.isImplied(causes[at + Cause.First] >> 1, depth) && this.isImplied(causes[at + Cause.Second] >> 1, depth)
      );
    const { words } = arena;
    for (let i = reason + Word.Literals, end = i + words[reason + Word.Size]; i < end; i++)
      if (words[i] >> 1 !== variable && !this.isImplied(words[i] >> 1, depth)) return false;
    return true;
  }

  private isImplied(variable: number, depth: number): boolean {
    const level = this.trail.causes[Cause.Words * variable];
    const mark = this.marks[variable];
    if (level === 0 || mark === Mark.Seen) return true;
    if (mark === Mark.Needed || this.levelStamps[level] !== this.stamp) return false;
    const follows = this.followsFromOthers(variable, depth + 1);
    this.mark(variable, follows ? Mark.Seen : Mark.Needed);
    return follows;
  }

  private reserve(): void {
    if (this.marks.length < this.trail.capacity) this.marks = new Uint8Array(this.trail.capacity);
  }

  private mark(variable: number, mark: Mark): void {
    this.marks[variable] = mark;
    this.marked.push(variable);
  }

  private unmark(): void {
    const { marked, marks } = this;
    while (marked.length > 0) marks[marked.pop()!] = Mark.None;
  }
}
