// Which sorts `flatten` takes apart, and the sorts of the pieces, which we call leaves.
import { cached } from "../../base/collections.ts";
import { components } from "../../base/graph.ts";
import { termsOf, type ClauseSystem } from "../../horn/system.ts";
import { bool, eq, int, le, not } from "../../terms/build.ts";
import {
  BOOL,
  INT,
  arraySort,
  sortsWithin,
  type Constructor,
  type Datatype,
  type Field,
  type Sort,
} from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { isConstArray, isSelect, isStore } from "../../terms/theories/arrays.ts";
import { isQuantifier, subterms } from "../../terms/walk.ts";

/** Nesting can multiply the leaves without end. A sort beyond these limits stays whole, so recursion over sorts is safe. */
const MOST_LEAVES = 400;
const DEEPEST = 40;

function partsOf(sort: Sort): Sort[] {
  if (sort.kind === "Array") return [sort.index, sort.element];
  return sort.kind === "Datatype" ? sort.constructors.flatMap(({ fields }) => fields.map(field => field.sort)) : [];
}

export function isSum(sort: Sort): sort is Datatype {
  return sort.kind === "Datatype" && sort.constructors.length > 1;
}

/** A sum's first leaf tells its constructor. */
export function tagOf(constructor: Constructor): Term {
  const { constructors } = constructor.datatype;
  const position = constructors.indexOf(constructor);
  return constructors.length === 2 ? bool(position === 1) : int(position);
}

/** Every value of a tag stands for some constructor, so no variable needs a range. */
export function hasTag(tag: Term, constructor: Constructor): Term {
  const { constructors } = constructor.datatype;
  if (tag.sort === BOOL) return constructor === constructors[1] ? tag : not(tag);
  const own = tagOf(constructor);
  if (constructor === constructors[0]) return le(tag, own);
  return constructor === constructors.at(-1) ? le(own, tag) : eq(tag, own);
}

/** The subterms of a constraint that stand somewhere else than under an even number of negations. */
export function notOnlyPositive(constraint: Term, others: readonly Term[]): Set<Term> {
  const negative = new Set(others);
  const positive = new Set([constraint, ...others]);
  for (const term of subterms([constraint, ...others]).reverse()) {
    const signs = [positive.has(term), negative.has(term)];
    if (term.op === "not") signs.reverse();
    else if (term.op !== "and" && term.op !== "or") signs.fill(true);
    for (const arg of term.args) {
      if (signs[0]) positive.add(arg);
      if (signs[1]) negative.add(arg);
    }
  }
  return negative;
}

export class Layout {
  private readonly split = new Map<Sort, readonly Sort[]>();
  private readonly offsets = new Map<Field, number>();
  private readonly summed = new Set<Sort>();

  /** `order` has each sort after its parts, and none that is recursive. */
  constructor(order: readonly Sort[], whole: ReadonlySet<Sort>) {
    for (const sort of order) {
      if (whole.has(sort)) continue;
      if (sort.kind === "Array" && this.splits(sort.element)) {
        const leaves = this.leaves(sort.element).map(leaf => arraySort(sort.index, leaf));
        this.split.set(sort, leaves);
        if (this.hasSum(sort.element)) this.summed.add(sort);
      } else if (sort.kind === "Datatype") {
        const leaves: Sort[] = isSum(sort) ? [sort.constructors.length === 2 ? BOOL : INT] : [];
        for (const field of sort.constructors.flatMap(constructor => constructor.fields)) {
          this.offsets.set(field, leaves.length);
          leaves.push(...this.leaves(field.sort));
        }
        this.split.set(sort, leaves);
        if (isSum(sort) || partsOf(sort).some(part => this.hasSum(part))) this.summed.add(sort);
      }
    }
  }

  get isEmpty(): boolean {
    return this.split.size === 0;
  }

  splits(sort: Sort): boolean {
    return this.split.has(sort);
  }

  leaves(sort: Sort): readonly Sort[] {
    return this.split.get(sort) ?? [sort];
  }

  /** Whether different leaves can stand for one value, since the fields of the other constructors do not count. */
  hasSum(sort: Sort): boolean {
    return this.summed.has(sort);
  }

  /** Of the leaves of a datatype's value, those of the field. */
  field<T>(leaves: readonly T[], field: Field): T[] {
    const offset = this.offsets.get(field)!;
    return leaves.slice(offset, offset + this.leaves(field.sort).length);
  }
}

const layouts = new WeakMap<ClauseSystem, Layout>();

export function layoutOf(system: ClauseSystem): Layout {
  return cached(layouts, system, () => {
    const used = new Set(system.predicates.flatMap(predicate => predicate.sorts));
    const opaque = new Set<Sort>();
    for (const term of subterms(system.clauses.flatMap(termsOf))) {
      used.add(term.sort);
      if (term.op !== "theory" || isSelect(term) || isStore(term) || isConstArray(term)) continue;
      // Only those three operators work leaf by leaf.
      for (const { sort } of [term, ...term.args]) opaque.add(sort);
    }
    const groups = components(sortsWithin(used), partsOf);
    const isRecursive = (group: readonly Sort[]): boolean => group.length > 1 || partsOf(group[0]).includes(group[0]);
    const order = groups.filter(group => !isRecursive(group)).flat();
    const kept = [...groups.filter(isRecursive).flat(), ...tooLarge(order), ...opaque];
    const indices = groups.flat().flatMap(sort => (sort.kind === "Array" ? [sort.index] : []));
    // An index is put together again where it is used, which is possible for records only.
    kept.push(...[...sortsWithin(indices)].filter(sort => sort.kind === "Array" || isSum(sort)));
    const layout = new Layout(order, withParts(kept));
    const inexact = order.some(sort => layout.hasSum(sort)) ? inexactSorts(system, layout) : [];
    return inexact.length === 0 ? layout : new Layout(order, withParts([...kept, ...inexact]));
  });
}

/** What is inside a sort that stays whole stays whole too, but for its indices. */
function withParts(sorts: readonly Sort[]): Set<Sort> {
  const all = new Set(sorts);
  for (const sort of all) for (const part of sort.kind === "Array" ? [sort.element] : partsOf(sort)) all.add(part);
  return all;
}

function tooLarge(order: readonly Sort[]): Sort[] {
  const sizes = new Map<Sort, { leaves: number; depth: number }>();
  return order.filter(sort => {
    const size = { leaves: Number(sort.kind !== "Array" && (sort.kind !== "Datatype" || isSum(sort))), depth: 1 };
    for (const part of sort.kind === "Array" ? [sort.element] : partsOf(sort)) {
      const { leaves, depth } = sizes.get(part) ?? { leaves: 1, depth: 1 };
      size.leaves += leaves;
      size.depth = Math.max(size.depth, depth + 1);
    }
    sizes.set(sort, size);
    return size.leaves > MOST_LEAVES || size.depth > DEEPEST;
  });
}

/** The sorts whose leaves would show in a clause: sums next to a quantifier, and arrays of sums that may be told apart. */
function inexactSorts(system: ClauseSystem, layout: Layout): Sort[] {
  const found = new Set<Sort>();
  for (const clause of system.clauses) {
    const roots = termsOf(clause);
    const terms = subterms(roots);
    if (terms.some(isQuantifier)) {
      for (const sort of sortsWithin(terms.map(term => term.sort))) if (isSum(sort)) found.add(sort);
      continue;
    }
    for (const term of notOnlyPositive(clause.constraint, roots.slice(0, -1))) {
      if (term.op !== "=" || !layout.hasSum(term.args[0].sort)) continue;
      for (const sort of sortsWithin([term.args[0].sort]))
        if (sort.kind === "Array" && layout.hasSum(sort)) found.add(sort);
    }
  }
  return [...found];
}
