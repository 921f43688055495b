// Random values, for testing a query and for sampling the facts of a predicate.
import { cached } from "../../base/collections.ts";
import {
  fieldsOf,
  isDatatype,
  isPeano,
  isRecursiveSort,
  listShape,
  partsOf,
} from "../../terms/theories/datatype-sorts.ts";
import { BOOL, INT, type Constructor, type Datatype, type Sort } from "../../terms/sort.ts";
import { cellsOf, propagate, type Suspension } from "./constraints.ts";
import { Compound, Hole, type Cell, type Store } from "./store.ts";

/** Marsaglia's xorshift. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** From 0 to `bound` - 1. */
  below(bound: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 4) % bound;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}

const heights = new WeakMap<Constructor, number>();

/** The least height of a value that starts with this constructor. */
function heightOf(owner: Constructor): number {
  return cached(heights, owner, () => {
    const sorts = [owner.datatype, ...partsOf(owner.datatype)].filter(isDatatype);
    const least = new Map<Sort, number>(sorts.map(sort => [sort, Infinity]));
    const through = ({ fields }: Constructor): number => 1 + Math.max(0, ...fields.map(f => least.get(f.sort) ?? 0));
    for (let round = 0; round < sorts.length; round++)
      for (const sort of sorts) least.set(sort, Math.min(...sort.constructors.map(through)));
    return through(owner);
  });
}

const choices = new WeakMap<Datatype, { small: Constructor[]; large: Constructor[] }>();

function choicesOf(sort: Datatype): { small: Constructor[]; large: Constructor[] } {
  return cached(choices, sort, () => {
    const lowest = Math.min(...sort.constructors.map(heightOf));
    const recurs = (owner: Constructor): boolean => owner.fields.some(field => leadsTo(field.sort, sort));
    const leaves = sort.constructors.filter(owner => !recurs(owner));
    const small = leaves.length > 0 ? leaves : sort.constructors.filter(owner => heightOf(owner) === lowest);
    return { small, large: isRecursiveSort(sort) ? sort.constructors.filter(recurs) : small };
  });
}

function leadsTo(part: Sort, whole: Sort): boolean {
  return isDatatype(part) && partsOf(part).has(whole) && fieldsOf(part).length > 0;
}

/** Makes the values of one test. They share a style, so that sorted values and equal elements are not rare. */
export class Generator {
  private readonly spread: number;
  private readonly lowest: number;

  /** A value has at most `size` recursive constructors at each level of nesting. */
  constructor(
    private readonly random: Random,
    private readonly size: number,
  ) {
    this.spread = random.pick([2, 4, 6, size + 4]);
    this.lowest = random.below(4) === 0 ? -2 : 0;
  }

  /** The last number of an ascending value, while one is being made. */
  private floor: number | undefined;

  value(sort: Sort): Cell {
    this.floor = isRecursiveSort(sort) && !isPeano(sort) && this.random.below(3) === 0 ? this.number() : undefined;
    return this.sized(sort, this.random.below(this.size + 1));
  }

  private number(): number {
    if (this.floor !== undefined) return (this.floor += this.random.below(3));
    return this.lowest + this.random.below(this.spread);
  }

  private sized(sort: Sort, size: number): Cell {
    if (sort === BOOL) return this.random.below(2) === 0;
    if (sort === INT) return BigInt(this.number());
    if (!isDatatype(sort)) return new Hole(sort);
    if (isPeano(sort)) return peano(sort, this.number());
    const { small, large } = choicesOf(sort);
    const owner = this.random.pick(size > 0 ? large : small);
    let heirs = owner.fields.filter(field => leadsTo(field.sort, sort)).length;
    let left = Math.max(0, size - 1);
    const inner = isRecursiveSort(sort) ? Math.min(3, size) : this.size;
    const args = owner.fields.map(field => {
      if (!leadsTo(field.sort, sort)) return this.sized(field.sort, this.random.below(inner + 1));
      const share = --heirs === 0 ? left : this.random.below(left + 1);
      left -= share;
      return this.sized(field.sort, share);
    });
    return new Compound(owner, args);
  }
}

function peano(sort: Sort, value: number): Cell {
  const { empty, link } = listShape(sort)!;
  let cell = new Compound(empty, []);
  for (let i = 0; i < value; i++) cell = new Compound(link, [cell]);
  return cell;
}

const NUMBERS = [0n, 1n, 2n, -1n, 3n, 4n, 5n, -2n, 7n];
const MOST_TRIES = 120;

/**
 * Fills holes with small values until all the constraints are settled. If that fails, which proves nothing, the store is
 * left as it was.
 */
export function label(residue: readonly Suspension[], store: Store, random: Random): boolean {
  let tries = 0;
  const search = (): boolean => {
    const open = residue.find(each => !each.settled);
    if (!open) return true;
    const hole = store.holesIn(cellsOf(open)).at(0);
    if (!hole) return false;
    const { mark } = store;
    for (const value of candidatesFor(hole.sort, random)) {
      if (tries++ > MOST_TRIES) break;
      store.bind(hole, value);
      if (propagate(store) && search()) return true;
      store.undo(mark);
    }
    return false;
  };
  return search();
}

function candidatesFor(sort: Sort, random: Random): Cell[] {
  if (sort === INT) return random.shuffled(NUMBERS);
  if (sort === BOOL) return random.shuffled([false, true]);
  return isDatatype(sort) ? [0, 1, 2].map(size => new Generator(random, size).value(sort)) : [];
}
