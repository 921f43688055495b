// Terms with holes, unification, and the trail that undoes both.
import type { Constructor, Sort } from "../../terms/sort.ts";

/** A logic variable. */
export class Hole {
  value: Cell | undefined = undefined;
  /** The constraints that wait for it. */
  watchers: Watcher[] | undefined = undefined;

  constructor(readonly sort: Sort) {}
}

export class Compound {
  /** Known to have no hole. That stays true, since the bindings that it rests on are older than it is. */
  readonly ground: boolean;
  /** The last traversal that saw it. */
  seen = 0;

  /** The arguments must be resolved. */
  constructor(
    readonly owner: Constructor,
    readonly args: readonly Cell[],
  ) {
    this.ground = args.every(isGround);
  }
}

/** An Int is a bigint. A value of any other theory is a hole, which is left to a solver. */
export type Cell = Hole | Compound | bigint | boolean;

export interface Watcher {
  settled: boolean;
}

function isGround(cell: Cell): boolean {
  return typeof cell !== "object" || (cell instanceof Compound && cell.ground);
}

export function resolve(cell: Cell): Cell {
  while (cell instanceof Hole && cell.value !== undefined) cell = cell.value;
  return cell;
}

let traversals = 0;

export class Store {
  /** The constraints whose holes have been filled since they were last looked at. */
  readonly woken: Watcher[] = [];
  /** Cells visited, for the budget. */
  work = 0;
  private readonly trail: (Hole | Watcher | Watcher[])[] = [];

  get mark(): number {
    return this.trail.length;
  }

  undo(mark: number): void {
    this.woken.length = 0;
    while (this.trail.length > mark) {
      const entry = this.trail.pop()!;
      if (entry instanceof Hole) entry.value = undefined;
      else if (Array.isArray(entry)) entry.pop();
      else entry.settled = false;
    }
  }

  bind(hole: Hole, value: Cell): void {
    hole.value = value;
    this.trail.push(hole);
    if (hole.watchers) for (const watcher of hole.watchers) this.woken.push(watcher);
  }

  watch(hole: Hole, watcher: Watcher): void {
    const watchers = (hole.watchers ??= []);
    if (watchers.includes(watcher)) return;
    watchers.push(watcher);
    this.trail.push(watchers);
  }

  settle(watcher: Watcher): void {
    watcher.settled = true;
    this.trail.push(watcher);
  }

  /** The unfilled holes of the cells. A hole may be listed twice. */
  holesIn(cells: readonly Cell[]): Hole[] {
    const holes: Hole[] = [];
    const pending = [...cells];
    const traversal = ++traversals;
    while (pending.length > 0) {
      const cell = resolve(pending.pop()!);
      this.work++;
      if (cell instanceof Hole) holes.push(cell);
      if (!(cell instanceof Compound) || cell.ground || cell.seen === traversal) continue;
      cell.seen = traversal;
      for (const arg of cell.args) pending.push(arg);
    }
    return holes;
  }

  /** Fails if the hole occurs in the value: datatypes have finite values only. */
  bindChecked(hole: Hole, value: Cell): boolean {
    if (!isGround(value) && value instanceof Compound && this.holesIn(value.args).includes(hole)) return false;
    this.bind(hole, value);
    return true;
  }

  unify(first: Cell, second: Cell): boolean {
    return this.pairwise(first, second, (hole, other) => this.bindChecked(hole, other));
  }

  /** Undefined while it depends on a hole. */
  equal(first: Cell, second: Cell): boolean | undefined {
    let open = false;
    const compatible = this.pairwise(first, second, () => (open = true));
    return compatible && open ? undefined : compatible;
  }

  private pairwise(first: Cell, second: Cell, atHole: (hole: Hole, other: Cell) => boolean): boolean {
    const pending = [first, second];
    // Two shared graphs can unfold to huge trees, so a long comparison remembers its pairs.
    let compared: Map<Compound, Compound> | undefined;
    for (let count = 0; pending.length > 0; count++) {
      const right = resolve(pending.pop()!);
      const left = resolve(pending.pop()!);
      this.work++;
      if (left === right) continue;
      if (left instanceof Hole || right instanceof Hole) {
        if (!(left instanceof Hole ? atHole(left, right) : atHole(right as Hole, left))) return false;
        continue;
      }
      if (!(left instanceof Compound && right instanceof Compound) || left.owner !== right.owner) return false;
      if (count > LONG_COMPARISON) {
        compared ??= new Map();
        if (compared.get(left) === right) continue;
        compared.set(left, right);
      }
      for (let i = 0; i < left.args.length; i++) pending.push(left.args[i], right.args[i]);
    }
    return true;
  }
}

const LONG_COMPARISON = 200;
