// Flat storage for the search. Numbers in typed arrays cost the garbage collector nothing, and lie close together.

/** A copy with room for `length` entries. */
export function enlarged(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

const FIRST_ROOM = 4;

/** Many growing lists of numbers in one array. A list that is full moves to the end, with twice the room. */
export class Lists {
  /** For list i: at 3i where it starts, at 3i + 1 where it ends, and at 3i + 2 where its room ends. */
  spans: Int32Array;
  /** `push` may replace it. */
  entries: Int32Array;
  private used = 0;

  constructor(count: number) {
    this.spans = new Int32Array(3 * count);
    this.entries = new Int32Array(2 * count);
  }

  reserve(count: number): void {
    this.spans = enlarged(this.spans, 3 * count);
  }

  clear(): void {
    this.spans.fill(0);
    this.used = 0;
  }

  push(list: number, entry: number): void {
    const { spans } = this;
    if (spans[3 * list + 1] === spans[3 * list + 2]) this.move(list);
    this.entries[spans[3 * list + 1]++] = entry;
  }

  /** For lists that hold only pairs. */
  pushPair(list: number, first: number, second: number): void {
    const { spans } = this;
    if (spans[3 * list + 1] === spans[3 * list + 2]) this.move(list);
    const end = spans[3 * list + 1];
    this.entries[end] = first;
    this.entries[end + 1] = second;
    spans[3 * list + 1] = end + 2;
  }

  private move(list: number): void {
    const { spans, used } = this;
    const start = spans[3 * list];
    const size = spans[3 * list + 1] - start;
    const room = size === 0 ? FIRST_ROOM : 2 * size;
    if (used + room > this.entries.length) this.entries = enlarged(this.entries, 2 * (used + room));
    const { entries } = this;
    for (let i = 0; i < size; i++) entries[used + i] = entries[start + i];
    spans[3 * list] = used;
    spans[3 * list + 1] = used + size;
    spans[3 * list + 2] = this.used = used + room;
  }
}

/** The words of a stored clause, from its address. */
export const enum Word {
  Size,
  /** For a learnt clause, how many levels its literals spanned (Audemard and Simon's glue). Else zero. */
  Glue,
  /** Whether it has had a part in a conflict since the learnt clauses were last reduced. */
  Used,
  /** Where the last search for a literal to watch ended (Gent, 2013). */
  Cursor,
  Literals,
}

/** Clauses, one after another. */
export class Arena {
  /** `add` may replace it. */
  words: Int32Array = new Int32Array(256);
  end = 0;

  /** Stores the first `size` literals, and gives their address. */
  add(literals: readonly number[], size: number, glue: number): number {
    const address = this.end;
    this.end += Word.Literals + size;
    if (this.end > this.words.length) this.words = enlarged(this.words, 3 * this.end);
    this.words[address + Word.Size] = size;
    this.overwrite(address, literals, glue);
    return address;
  }

  /** Puts a clause in the place of one of the same size. */
  overwrite(address: number, literals: readonly number[], glue: number): void {
    const { words } = this;
    const size = words[address + Word.Size];
    words[address + Word.Glue] = glue;
    words[address + Word.Used] = 1;
    words[address + Word.Cursor] = 2;
    for (let i = 0; i < size; i++) words[address + Word.Literals + i] = literals[i];
  }

  after(address: number): number {
    return address + Word.Literals + this.words[address + Word.Size];
  }
}
