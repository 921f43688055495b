// The kinds of datatype that the methods tell apart.
import { cached } from "../../base/collections.ts";
import { featuresOf, sortsWithin } from "../../horn/features.ts";
import { termsOf, type ClauseSystem } from "../../horn/system.ts";
import type { Constructor, Datatype, Field, Sort } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { fold } from "../../terms/walk.ts";

export function isDatatype(sort: Sort): sort is Datatype {
  return sort.kind === "Datatype";
}

export function fieldsOf(sort: Datatype): Field[] {
  return sort.constructors.flatMap(owner => owner.fields);
}

const inner = new WeakMap<Datatype, ReadonlySet<Sort>>();

/** The sorts of all the proper parts of a value. */
export function partsOf(sort: Datatype): ReadonlySet<Sort> {
  return cached(inner, sort, () => sortsWithin(fieldsOf(sort).map(field => field.sort)));
}

export function isRecursiveSort(sort: Sort): boolean {
  return isDatatype(sort) && partsOf(sort).has(sort);
}

/** One constructor and no recursion: a value is just its fields. */
export function isRecord(sort: Sort): boolean {
  return isDatatype(sort) && sort.constructors.length === 1 && !isRecursiveSort(sort);
}

export function isEnumeration(sort: Sort): boolean {
  return isDatatype(sort) && sort.constructors.every(owner => owner.fields.length === 0);
}

/** The two constructors of a list, and the field that holds the rest. Its other fields make up an element. */
export interface ListShape {
  readonly empty: Constructor;
  readonly link: Constructor;
  readonly rest: Field;
}

export function listShape(sort: Sort): ListShape | undefined {
  if (!isDatatype(sort) || sort.constructors.length !== 2) return undefined;
  const empty = sort.constructors.find(owner => owner.fields.length === 0);
  const recursive = fieldsOf(sort).filter(
    field => field.sort === sort || (isDatatype(field.sort) && partsOf(field.sort).has(sort)),
  );
  if (!empty || recursive.length !== 1 || recursive[0].sort !== sort) return undefined;
  return { empty, link: recursive[0].owner, rest: recursive[0] };
}

/** Zero and successor. */
export function isPeano(sort: Sort): boolean {
  return listShape(sort)?.link.fields.length === 1;
}

const MOST_TERMS = 20_000;
const DEEPEST_TERM = 300;
const suitable = new WeakMap<ClauseSystem, boolean>();

/**
 * Whether a system is one for the methods of this folder and of engines/datatypes: it has a datatype and no
 * quantifier, and its terms are few and shallow. They may therefore recurse over the terms of a clause.
 */
export function isDatatypeProgram(system: ClauseSystem): boolean {
  return cached(suitable, system, () => {
    const { datatypes, quantifiers, size } = featuresOf(system);
    if (!datatypes || quantifiers || size > MOST_TERMS) return false;
    const depths = new Map<Term, number>();
    const depthOf = (term: Term): number =>
      fold<number>(term, (_, args) => 1 + args.reduce((a, b) => Math.max(a, b), 0), depths);
    return system.clauses.every(clause => termsOf(clause).every(term => depthOf(term) <= DEEPEST_TERM));
  });
}
