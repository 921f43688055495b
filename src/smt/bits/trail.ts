// Clauses over the nodes of a graph, a partial assignment, and unit propagation. A variable that the current query does not
// depend on is asleep: both its literals pass for true, so its clauses cost one look each.
import { OFF, ON, type Bit } from "../../circuits/graph.ts";
import { Arena, Lists, Word, enlarged } from "../native/storage.ts";

export const enum Truth {
  False = -1,
  Open = 0,
  True = 1,
  Asleep = 2,
}

/** The words that an assigned variable has in `causes`. */
export const enum Cause {
  Level,
  /** The address of a clause, or a Reason. */
  Reason,
  /** The other literals of a short clause. */
  First,
  Second,
  Words,
}

export const enum Reason {
  Decision = -1,
  Short = -2,
}

/** The lists of each literal, which are visited when it becomes false. */
const enum List {
  /** Clauses of two or three literals that last. Each is there in full: its other literals, padded with OFF. */
  Short,
  /** Longer clauses of gates, and learnt ones: one of the literals, and the address. */
  Long,
  /** The same for the clauses that were given. */
  Given,
  Count,
}

export const NO_CONFLICT = -1;
/** The glue of a clause that was given. That of a gate's clause is zero. */
export const GIVEN = -1;
const DELETED = -2;
const FIRST_CAPACITY = 64;

export class Trail {
  /** By literal. `reserve` replaces this array and the next three. */
  truth = new Int8Array(2 * FIRST_CAPACITY).fill(Truth.Asleep);
  /** By variable: the literal that it last had. */
  phases = Int32Array.from({ length: FIRST_CAPACITY }, (_, variable) => 2 * variable + 1);
  causes = new Int32Array(Cause.Words * FIRST_CAPACITY);
  /** The first `assigned` entries are the true literals, oldest first. */
  literals = new Int32Array(FIRST_CAPACITY);
  assigned = 0;
  propagated = 0;
  level = 0;
  /** Where each level but the lowest starts. */
  readonly starts: number[] = [];
  readonly arena = new Arena();
  /** Entries of lists that were visited. */
  work = 0;
  private readonly lists = new Lists(2 * List.Count * FIRST_CAPACITY);
  /** By size: the addresses of deleted clauses. An address thus stays good for as long as its clause lives. */
  private readonly free: number[][] = [];
  /** Holds a short clause while a conflict is analysed. */
  private readonly scratch = this.arena.add([OFF, OFF, OFF], 3, 0);

  constructor() {
    this.assign(ON, Reason.Decision, OFF, OFF);
  }

  get capacity(): number {
    return this.phases.length;
  }

  reserve(capacity: number): void {
    const { truth, phases } = this;
    this.truth = new Int8Array(2 * capacity).fill(Truth.Asleep);
    this.truth.set(truth);
    this.phases = enlarged(phases, capacity);
    for (let variable = phases.length; variable < capacity; variable++) this.phases[variable] = 2 * variable + 1;
    this.causes = enlarged(this.causes, Cause.Words * capacity);
    this.literals = enlarged(this.literals, capacity);
    this.lists.reserve(2 * List.Count * capacity);
  }

  levelOf(literal: Bit): number {
    return this.causes[Cause.Words * (literal >> 1)];
  }

  assign(literal: Bit, reason: number, first: Bit, second: Bit): void {
    const { causes, truth } = this;
    const at = Cause.Words * (literal >> 1);
    truth[literal] = Truth.True;
    truth[literal ^ 1] = Truth.False;
    causes[at + Cause.Level] = this.level;
    causes[at + Cause.Reason] = reason;
    causes[at + Cause.First] = first;
    causes[at + Cause.Second] = second;
    this.literals[this.assigned++] = literal;
  }

  openLevel(): void {
    this.starts[this.level++] = this.assigned;
  }

  backtrack(level: number): void {
    if (level >= this.level) return;
    const { literals, truth, phases } = this;
    const start = this.starts[level];
    for (let i = this.assigned - 1; i >= start; i--) {
      const literal = literals[i];
      truth[literal] = truth[literal ^ 1] = Truth.Open;
      phases[literal >> 1] = literal;
    }
    this.assigned = this.propagated = start;
    this.level = level;
  }

  /** The first literal should be the one that is most often asleep. The third may be OFF. */
  addShort(a: Bit, b: Bit, c: Bit): void {
    this.lists.pushPair(List.Count * a, b, c);
    this.lists.pushPair(List.Count * b, a, c);
    if (c !== OFF) this.lists.pushPair(List.Count * c, a, b);
  }

  /** Watches the first two of at least two literals, and gives the address. */
  addLong(literals: readonly Bit[], glue: number): number {
    const reused = this.free[literals.length]?.pop();
    const address = reused ?? this.arena.add(literals, literals.length, glue);
    if (reused !== undefined) this.arena.overwrite(reused, literals, glue);
    const kind = glue === GIVEN ? List.Given : List.Long;
    this.lists.pushPair(List.Count * literals[0] + kind, literals[1], address);
    this.lists.pushPair(List.Count * literals[1] + kind, literals[0], address);
    return address;
  }

  /** None may be the reason of a literal above the lowest level. */
  remove(addresses: readonly number[]): void {
    const { words } = this.arena;
    const { spans, entries } = this.lists;
    const touched = new Set<number>();
    for (const address of addresses) {
      const kind = words[address + Word.Glue] === GIVEN ? List.Given : List.Long;
      touched.add(List.Count * words[address + Word.Literals] + kind);
      touched.add(List.Count * words[address + Word.Literals + 1] + kind);
      words[address + Word.Glue] = DELETED;
      (this.free[words[address + Word.Size]] ??= []).push(address);
    }
    const only = addresses.length === 1 ? addresses[0] : NO_CONFLICT;
    for (const list of touched) {
      let kept = spans[3 * list];
      for (let i = kept; i < spans[3 * list + 1]; i += 2) {
        const address = entries[i + 1];
        if (only === NO_CONFLICT ? words[address + Word.Glue] === DELETED : address === only) continue;
        entries[kept++] = entries[i];
        entries[kept++] = address;
      }
      spans[3 * list + 1] = kept;
    }
  }

  /** The address of the clause that implied the variable. For a short one it is good until the next call. */
  reasonOf(variable: number): number {
    const { causes } = this;
    const at = Cause.Words * variable;
    const reason = causes[at + Cause.Reason];
    return reason === Reason.Short ? this.short(OFF, causes[at + Cause.First], causes[at + Cause.Second]) : reason;
  }

  /** The address of a false clause, or NO_CONFLICT. Unless `withGates`, only the given clauses are looked at. */
  propagate(withGates: boolean): number {
    const { literals } = this;
    const { spans } = this.lists;
    while (this.propagated < this.assigned) {
      const failed = literals[this.propagated++] ^ 1;
      const at = 3 * List.Count * failed;
      let conflict = NO_CONFLICT;
      if (withGates) {
        conflict = this.visitShort(failed, spans[at], spans[at + 1]);
        if (conflict === NO_CONFLICT && spans[at + 3] !== spans[at + 4]) conflict = this.visitLong(failed, List.Long);
      }
      if (conflict === NO_CONFLICT && spans[at + 6] !== spans[at + 7]) conflict = this.visitLong(failed, List.Given);
      if (conflict !== NO_CONFLICT) return conflict;
    }
    return NO_CONFLICT;
  }

  private short(a: Bit, b: Bit, c: Bit): number {
    const { words } = this.arena;
    const at = this.scratch + Word.Literals;
    words[at] = a;
    words[at + 1] = b;
    words[at + 2] = c;
    return this.scratch;
  }

  private visitShort(failed: Bit, start: number, end: number): number {
    const { truth } = this;
    const { entries } = this.lists;
    this.work += 4 + end - start;
    for (let i = start; i < end; i += 2) {
      const a = entries[i];
      const first = truth[a];
      if (first > Truth.Open) continue;
      const b = entries[i + 1];
      const both = first + truth[b];
      if (both >= 0) continue;
      if (both === 2 * Truth.False) return this.short(failed, a, b);
      if (first === Truth.Open) this.assign(a, Reason.Short, failed, b);
      else this.assign(b, Reason.Short, failed, a);
    }
    return NO_CONFLICT;
  }

  private visitLong(failed: Bit, kind: List): number {
    const { truth, lists } = this;
    const { words } = this.arena;
    const { spans } = lists;
    let { entries } = lists;
    const at = 3 * (List.Count * failed + kind);
    const end = spans[at + 1];
    let next = spans[at];
    let kept = next;
    let conflict = NO_CONFLICT;
    let work = end - next;
    while (next < end) {
      const blocker = entries[next++];
      const address = entries[next++];
      entries[kept++] = blocker;
      entries[kept++] = address;
      if (truth[blocker] > Truth.Open) continue;
      work += 8;
      const first = address + Word.Literals;
      const other = words[first] ^ words[first + 1] ^ failed;
      entries[kept - 2] = other;
      if (truth[other] > Truth.Open) continue;
      const last = first + words[address + Word.Size];
      let found = first + 2;
      while (found < last && truth[words[found]] === Truth.False) found++;
      if (found < last) {
        const literal = words[found];
        if (truth[literal] > Truth.Open) {
          entries[kept - 2] = literal;
          continue;
        }
        words[first] = other;
        words[first + 1] = literal;
        words[found] = failed;
        kept -= 2;
        lists.pushPair(List.Count * literal + kind, other, address);
        entries = lists.entries;
      } else if (truth[other] === Truth.Open) {
        this.assign(other, address, OFF, OFF);
      } else {
        conflict = address;
        while (next < end) entries[kept++] = entries[next++];
      }
    }
    spans[at + 1] = kept;
    this.work += work;
    return conflict;
  }
}
