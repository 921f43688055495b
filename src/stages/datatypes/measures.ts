// What is measured of a value: its fields as far as they are not recursive, and then folds, by family.
import { and, int, ite, not } from "../../terms/build.ts";
import { BOOL, INT, isBasic, type Datatype, type Field } from "../../terms/sort.ts";
import { TRUE, type Term } from "../../terms/term.ts";
import {
  countedSorts,
  elementFields,
  extreme,
  hasElements,
  height,
  isOrdered,
  last,
  locallyOrdered,
  numeral,
  occurrences,
  ordered,
  outermost,
  size,
  sum,
  type Order,
} from "./folds.ts";
import { isDatatype, isPeano, isRecursiveSort, listShape } from "../../terms/theories/datatype-sorts.ts";
import { isConstructor, selectField } from "../../terms/theories/datatypes.ts";

export type Family = "size" | "sum" | "shape" | "digits" | "ends" | "neighbours" | "order" | "greatest";

/** A part of a value that is a number, a truth value, a recursive datatype, or of another theory. */
export interface Leaf {
  readonly term: Term;
  /** The condition under which the selectors in `term` are defined. */
  readonly guard: Term;
}

export interface Measure {
  readonly term: Term;
  /** What it makes sense to compare it with: an amount with amounts, an element with elements, a number with both. */
  readonly role: "amount" | "element" | "number" | "truth";
}

/** Nested records can have very many. */
const MOST_LEAVES = 64;
const MOST_ELEMENT_FIELDS = 3;
const MOST_CONSTRUCTORS = 8;

export function leavesOf(value: Term): Leaf[] {
  const leaves: Leaf[] = [];
  const pending = [{ term: value, guard: TRUE }];
  for (const { term, guard } of pending) {
    if (pending.length > 4 * MOST_LEAVES) break;
    if (!isDatatype(term.sort) || isRecursiveSort(term.sort)) {
      leaves.push({ term, guard });
      continue;
    }
    const { constructors } = term.sort;
    for (const [i, owner] of constructors.entries()) {
      const test = constructors.length === 1 ? TRUE : isConstructor(owner, term);
      if (constructors.length > 2 || i > 0) leaves.push({ term: test, guard });
      for (const field of owner.fields) pending.push({ term: selectField(field, term), guard: and([guard, test]) });
    }
  }
  return leaves.slice(0, MOST_LEAVES);
}

/** A Bool or an Int that is false or zero where the leaf is not defined. */
export function guarded({ guard }: Leaf, term: Term): Term {
  return term.sort === BOOL ? and([guard, term]) : ite(guard, term, int(0));
}

export function measuresOf(value: Term, families: ReadonlySet<Family>): Measure[] {
  return leavesOf(value).flatMap(leaf =>
    measuresOfLeaf(leaf.term, families).map(({ term, role }) => ({ term: guarded(leaf, term), role })),
  );
}

export function measuredFields(sort: Datatype): Field[] {
  return elementFields(sort).slice(0, MOST_ELEMENT_FIELDS);
}

function measuresOfLeaf(leaf: Term, families: ReadonlySet<Family>): Measure[] {
  const { sort } = leaf;
  if (isBasic(sort))
    return sort === INT || sort === BOOL ? [{ term: leaf, role: sort === INT ? "number" : "truth" }] : [];
  if (!isDatatype(sort)) return [];
  if (isPeano(sort)) return [{ term: size(sort)(leaf), role: "number" }];
  const measures: Measure[] = [];
  const measure = (role: Measure["role"], term: Term): void => void measures.push({ term, role });
  const numbers = measuredFields(sort).filter(field => isOrdered(field.sort));
  if (families.has("size")) for (const counted of countedSorts(sort)) measure("amount", size(counted)(leaf));
  if (families.has("sum")) for (const field of numbers) measure("amount", sum(field)(leaf));
  if (families.has("shape") && !listShape(sort)) {
    measure("amount", height(sort)(leaf));
    for (const owner of sort.constructors.length > 2 ? sort.constructors.slice(0, MOST_CONSTRUCTORS) : []) {
      measure("amount", occurrences(owner)(leaf));
      measure("truth", isConstructor(owner, leaf));
    }
  }
  const isChain = sort.constructors.every(
    ({ fields }) => fields.length <= 1 && fields.every(each => each.sort === sort),
  );
  if (families.has("digits") && isChain) measure("amount", numeral(sort)(leaf));
  if (families.has("ends") && listShape(sort)) {
    for (const field of measuredFields(sort).filter(each => each.owner.datatype === sort))
      for (const end of [outermost(field, leaf), last(field)(leaf)]) measure("element", end);
  }
  for (const field of families.has("neighbours") ? numbers : []) {
    measure("truth", locallyOrdered(field)(leaf));
    if (field.owner.datatype !== sort) continue;
    measure("truth", isConstructor(field.owner, leaf));
    measure("element", outermost(field, leaf));
  }
  for (const field of families.has("order") ? numbers : []) {
    const home = field.owner.datatype;
    const branches = field.owner.fields.filter(each => each.sort === home).length;
    const orders: Order[] = branches > 0 ? ["ascending"] : [];
    if (branches > 0 && families.has("greatest")) orders.push("descending");
    if (branches > 1 && families.has("greatest")) orders.push("search", "strict-search");
    measure("truth", not(hasElements(field, leaf)));
    measure("element", extreme(field, "least")(leaf));
    if (families.has("greatest")) measure("element", extreme(field, "greatest")(leaf));
    for (const order of orders) measure("truth", ordered(field, order)(leaf));
  }
  return measures;
}
