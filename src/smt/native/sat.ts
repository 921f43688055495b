// The propositional state of the search: clauses with two watched literals, and the trail, as in Eén and Sörensson's
// MiniSat. Learning is in conflicts.ts. What to decide, and when, is up to search.ts.
import { Activity } from "./activity.ts";
import { FAILS, HOLDS, NO_LITERAL, OPEN, TRUE_LITERAL, type Clause, type Literal } from "./literal.ts";
import { Arena, Lists, Word, enlarged } from "./storage.ts";

/** Why a variable has its value: one of these, or the address of a clause. */
export const enum Reason {
  Decision = -1,
  /** A binary clause, whose other literal is in `causes`. */
  Binary = -2,
  /** A clause of the arithmetic, whose address in `explanations` is in `causes`. */
  Theory = -3,
}

const FIRST_CAPACITY = 64;
const KEPT_GLUE = 2;
/** Up to this glue, a clause stays for as long as it is used. */
const USEFUL_GLUE = 6;

/** A `link` joins two bounds on one sum. It is told of when it is made, and as a `binary` clause when it is used. */
export type ClauseKind = "learnt" | "arithmetic" | "link" | "binary";

export class Sat {
  /** By literal. A new variable may replace this array and the next five. */
  truth = new Int8Array(2 * FIRST_CAPACITY);
  /** By variable: the literal that it last had, or NO_LITERAL. */
  phases = new Int32Array(FIRST_CAPACITY);
  levels = new Int32Array(FIRST_CAPACITY);
  reasons = new Int32Array(FIRST_CAPACITY);
  causes = new Int32Array(FIRST_CAPACITY);
  /** The first `assigned` entries are the true literals, oldest first. */
  trail = new Int32Array(FIRST_CAPACITY);
  assigned = 0;
  level = 0;
  variableCount = 0;
  learntCount = 0;
  readonly clauses = new Arena();
  /** They last only as long as the literals that they explain. */
  readonly explanations = new Arena();
  readonly activity = new Activity();
  /** The clauses have no model, whatever is assumed. */
  contradictory = false;
  /** Clauses visited since the search last charged its budget. */
  work = 0;
  /** For a proof: hears of each learnt clause, after the clauses that it rests on. */
  onClause: ((literals: Literal[], kind: ClauseKind) => void) | undefined;
  /** By literal: what binary clauses make of it. */
  private readonly implications = new Lists(2 * FIRST_CAPACITY);
  /** By literal: the longer clauses that watch its complement, each as one of its literals and its address. */
  private readonly watches = new Lists(2 * FIRST_CAPACITY);
  /** For each level, where it starts on the trail and in the explanations. */
  private readonly levelStarts: number[] = [];
  private propagated = 0;

  constructor() {
    this.addVariable();
    this.assign(TRUE_LITERAL, Reason.Decision, 0);
  }

  /** Gives the positive literal. */
  addVariable(): Literal {
    if (this.variableCount === this.levels.length)
      this.reserve(this.variableCount * (this.variableCount < 1e4 ? 4 : 2));
    this.phases[this.variableCount] = NO_LITERAL;
    this.activity.addVariable();
    return 2 * this.variableCount++;
  }

  private reserve(capacity: number): void {
    const truth = new Int8Array(2 * capacity);
    truth.set(this.truth);
    this.truth = truth;
    this.phases = enlarged(this.phases, capacity);
    this.levels = enlarged(this.levels, capacity);
    this.reasons = enlarged(this.reasons, capacity);
    this.causes = enlarged(this.causes, capacity);
    this.trail = enlarged(this.trail, capacity);
    this.implications.reserve(2 * capacity);
    this.watches.reserve(2 * capacity);
  }

  /** Only at level 0. It spoils `clause`. */
  addClause(clause: Clause): void {
    let size = 0;
    for (let i = 0; i < clause.length; i++) {
      const truth = this.truth[clause[i]];
      if (truth === HOLDS) return;
      if (truth === OPEN) clause[size++] = clause[i];
    }
    if (size === 0) this.contradictory = true;
    else if (size === 1) this.assign(clause[0], Reason.Decision, 0);
    else if (size === 2) this.addBinary(clause[0], clause[1]);
    else this.watch(this.clauses.add(clause, size, 0));
  }

  /** At any level. It takes effect when either literal is next assigned. */
  addBinary(a: Literal, b: Literal): void {
    this.implications.push(a ^ 1, b);
    this.implications.push(b ^ 1, a);
  }

  /** Adds a clause in which all but the first literal are false, the second at the current level, and assigns the first. */
  learn(clause: Clause, glue: number): void {
    this.onClause?.(clause.slice(), "learnt");
    if (clause.length === 1) return this.assign(clause[0], Reason.Decision, 0);
    if (clause.length === 2) {
      this.addBinary(clause[0], clause[1]);
      return this.assign(clause[0], Reason.Binary, clause[1]);
    }
    const address = this.clauses.add(clause, clause.length, glue);
    this.learntCount++;
    this.watch(address);
    this.assign(clause[0], address, 0);
  }

  private watch(address: number): void {
    const first = this.clauses.words[address + Word.Literals];
    const second = this.clauses.words[address + Word.Literals + 1];
    this.watches.pushPair(first ^ 1, second, address);
    this.watches.pushPair(second ^ 1, first, address);
  }

  private assign(literal: Literal, reason: number, cause: number): void {
    const variable = literal >> 1;
    this.truth[literal] = HOLDS;
    this.truth[literal ^ 1] = FAILS;
    this.levels[variable] = this.level;
    this.reasons[variable] = reason;
    this.causes[variable] = cause;
    this.trail[this.assigned++] = literal;
  }

  /** Assigns the first of `size` literals that make a valid clause. The others must be false. */
  imply(clause: Clause, size: number): void {
    if (this.level === 0) this.onClause?.(clause.slice(0, size), "arithmetic");
    this.assign(clause[0], Reason.Theory, this.level === 0 ? 0 : this.explanations.add(clause, size, 0));
  }

  /** Opens a level, which is empty if the literal holds already. */
  decide(literal: Literal): void {
    this.levelStarts[2 * this.level] = this.assigned;
    this.levelStarts[2 * this.level + 1] = this.explanations.end;
    this.level++;
    if (this.truth[literal] === OPEN) this.assign(literal, Reason.Decision, 0);
  }

  backtrack(level: number): void {
    const { trail, truth, phases, activity } = this;
    const start = this.levelStarts[2 * level];
    for (let i = this.assigned - 1; i >= start; i--) {
      const literal = trail[i];
      truth[literal] = truth[literal ^ 1] = OPEN;
      phases[literal >> 1] = literal;
      activity.offer(literal >> 1);
    }
    this.assigned = start;
    this.explanations.end = this.levelStarts[2 * level + 1];
    this.level = level;
    if (this.propagated > start) this.propagated = start;
  }

  /** Unit propagation. Gives a clause that has become false, if it meets one. */
  propagate(): Clause | undefined {
    const { trail, truth } = this;
    const { spans, entries } = this.implications;
    const watchSpans = this.watches.spans;
    while (this.propagated < this.assigned) {
      const literal = trail[this.propagated++];
      const end = spans[3 * literal + 1];
      this.work += 2 + ((end - spans[3 * literal]) >> 2);
      for (let i = spans[3 * literal]; i < end; i++) {
        const next = entries[i];
        if (truth[next] === OPEN) this.assign(next, Reason.Binary, literal ^ 1);
        else if (truth[next] === FAILS) return [next, literal ^ 1];
      }
      if (watchSpans[3 * literal] === watchSpans[3 * literal + 1]) continue;
      const conflict = this.visit(literal);
      if (conflict >= 0) return this.clauseAt(conflict);
    }
    return undefined;
  }

  /** Goes through the clauses that watch the literal's complement. Gives the address of a false one, or −1. */
  private visit(literal: Literal): number {
    const { truth, watches } = this;
    const { spans } = watches;
    const { words } = this.clauses;
    let { entries } = watches;
    const failed = literal ^ 1;
    const end = spans[3 * literal + 1];
    let kept = spans[3 * literal];
    let conflict = -1;
    let work = (end - kept) >> 2;
    for (let i = kept; i < end; i += 2) {
      let blocker = entries[i];
      const address = entries[i + 1];
      if (truth[blocker] !== HOLDS && conflict < 0) {
        const first = address + Word.Literals;
        blocker = words[first] ^ words[first + 1] ^ failed;
        work++;
        if (truth[blocker] !== HOLDS) {
          const last = first + words[address + Word.Size];
          const cursor = first + words[address + Word.Cursor];
          let k = cursor;
          while (k < last && truth[words[k]] === FAILS) k++;
          if (k === last) {
            k = first + 2;
            while (k < cursor && truth[words[k]] === FAILS) k++;
            if (k === cursor) k = last;
            work += (last - first) >> 3;
          }
          if (k < last) {
            const next = words[k];
            words[address + Word.Cursor] = k - first;
            words[first] = blocker;
            words[first + 1] = next;
            words[k] = failed;
            watches.pushPair(next ^ 1, blocker, address);
            entries = watches.entries;
            continue;
          }
          if (truth[blocker] === FAILS) conflict = address;
          else this.assign(blocker, address, 0);
        }
      }
      entries[kept] = blocker;
      entries[kept + 1] = address;
      kept += 2;
    }
    spans[3 * literal + 1] = kept;
    this.work += work;
    return conflict;
  }

  private clauseAt(address: number): Clause {
    const { words } = this.clauses;
    const clause: Clause = [];
    words[address + Word.Used] = 1;
    for (let i = 0; i < words[address + Word.Size]; i++) clause.push(words[address + Word.Literals + i]);
    return clause;
  }

  /** Only at level 0. Drops the clauses that hold for good, and half of the learnt ones that are of doubtful use. */
  reduce(): void {
    const { clauses, truth } = this;
    const { words, end } = clauses;
    const doubtful: number[] = [];
    for (let address = 0; address < end; address = clauses.after(address)) {
      const glue = words[address + Word.Glue];
      if (glue > (words[address + Word.Used] ? USEFUL_GLUE : KEPT_GLUE)) doubtful.push(address);
    }
    doubtful.sort(
      (a, b) => words[b + Word.Used] - words[a + Word.Used] || words[a + Word.Glue] - words[b + Word.Glue] || b - a,
    );
    for (let i = doubtful.length >> 1; i < doubtful.length; i++) words[doubtful[i] + Word.Literals] = TRUE_LITERAL;
    this.watches.clear();
    this.learntCount = clauses.end = 0;
    for (let address = 0, next: number; address < end; address = next) {
      next = clauses.after(address);
      let k = address + Word.Literals;
      while (k < next && truth[words[k]] !== HOLDS) k++;
      if (k < next) continue;
      words[address + Word.Used] = 0;
      if (words[address + Word.Glue] > 0) this.learntCount++;
      words.copyWithin(clauses.end, address, next);
      this.watch(clauses.end);
      clauses.end += next - address;
    }
    this.work += end >> 1;
  }
}
