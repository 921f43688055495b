// Catamorphisms: functions that compute a number or a truth value from those of a value's parts.
import { cached, unique } from "../../base/collections.ts";
import { abs, add, and, eq, implies, int, ite, le, lt, mul, not, or } from "../../terms/build.ts";
import { byCases, call, defineFunctions, type DefinedFunction, type Definition } from "../../terms/functions.ts";
import { BOOL, INT, type Constructor, type Datatype, type Field, type Sort } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Term } from "../../terms/term.ts";
import {
  fieldsOf,
  isDatatype,
  isEnumeration,
  isPeano,
  isRecursiveSort,
  listShape,
  partsOf,
} from "../../terms/theories/datatype-sorts.ts";
import { isConstructor, selectField } from "../../terms/theories/datatypes.ts";

export interface FoldSpecification {
  readonly name: string;
  /** A noun phrase that "in a List" can follow. */
  readonly about: string;
  readonly result: Sort;
  /** The sorts of the parameters after the first. */
  readonly more?: readonly Sort[];
  /** Every case must show by its form that it is not negative, since a solver does no induction. */
  readonly natural?: boolean;
  /** `recur` applies the fold to a field, whatever its datatype, with the same further arguments. */
  body(owner: Constructor, fields: readonly Term[], recur: (field: Term) => Term, more: readonly Term[]): Term;
}

export type Fold = (subject: Term, ...more: Term[]) => Term;

const naturals = new WeakSet<DefinedFunction>();

/** Whether one unfolding shows that the function is never negative. */
export function isNatural(target: DefinedFunction): boolean {
  return naturals.has(target);
}

/** A function for each datatype that the fold is applied to, defined on first use. */
export function defineFold(specification: FoldSpecification): Fold {
  const { name, about, result, more = [], natural } = specification;
  const functions = new Map<Sort, DefinedFunction>();
  const functionFor = (root: Sort): DefinedFunction => {
    const definitions = new Map<DefinedFunction, Definition>();
    const pending: DefinedFunction[] = [];
    const declared = (sort: Sort): DefinedFunction =>
      cached(functions, sort, () => {
        const type = (sort as Datatype).name;
        const target = { name: `${name}-${type}`, sorts: [sort, ...more], result, about: `${about} in a ${type}` };
        if (natural) naturals.add(target);
        pending.push(target);
        return target;
      });
    const wanted = declared(root);
    for (const target of pending) {
      const parameters = target.sorts.map((sort, i) => variable(i === 0 ? "x" : "k", sort));
      const rest = parameters.slice(1);
      const recur = (field: Term): Term => {
        const inner = call(declared(field.sort), [field, ...rest]);
        return natural ? abs(inner) : inner;
      };
      definitions.set(
        target,
        byCases(parameters, (owner, fields) => specification.body(owner, fields, recur, rest)),
      );
    }
    if (definitions.size > 0) defineFunctions(definitions);
    return wanted;
  };
  return (subject, ...rest) => call(functionFor(subject.sort), [subject, ...rest]);
}

const folds = new WeakMap<object, Map<string, Fold>>();

/** One fold of each name for a datatype, a constructor or a field. */
export function sharedFold(key: Datatype | Constructor | Field, specification: FoldSpecification): Fold {
  const named = cached(folds, key, () => new Map<string, Fold>());
  return cached(named, specification.name, () => defineFold(specification));
}

/** Whether a value of `sort` can hold one of `part`, by way of datatypes alone. */
export function holds(sort: Sort, part: Sort): boolean {
  return isDatatype(sort) && (sort === part || partsOf(sort).has(part));
}

const ZERO = int(0);
const ONE = int(1);

function total(terms: readonly Term[]): Term {
  return add([ZERO, ...terms]);
}

function within(fields: readonly Term[], part: Sort): Term[] {
  return fields.filter(field => holds(field.sort, part));
}

/** The nodes of a datatype, leaves apart: the length of a list, the value of a Peano number. */
export function size(counted: Datatype): Fold {
  const kind = isPeano(counted) ? "value" : listShape(counted) ? "length" : "size";
  return sharedFold(counted, {
    name: kind,
    about: isPeano(counted) ? "the number of successors" : `the number of inner ${counted.name} nodes`,
    result: INT,
    natural: true,
    body(owner, fields, recur) {
      const own = owner.datatype === counted && fields.length > 0 ? ONE : ZERO;
      return total([own, ...within(fields, counted).map(recur)]);
    },
  });
}

export function sizeOf(subject: Term): Term {
  return size(subject.sort as Datatype)(subject);
}

export function occurrences(counted: Constructor): Fold {
  return sharedFold(counted, {
    name: `number-${counted.name}`,
    about: `the number of times that ${counted.name} occurs`,
    result: INT,
    natural: true,
    body: (owner, fields, recur) =>
      total([owner === counted ? ONE : ZERO, ...within(fields, counted.datatype).map(recur)]),
  });
}

export function height(sort: Datatype): Fold {
  return sharedFold(sort, {
    name: "height",
    about: "the length of the longest path",
    result: INT,
    natural: true,
    body(owner, fields, recur) {
      const below = within(fields, sort).map(recur);
      const highest = below.length === 0 ? ZERO : below.reduce((a, b) => ite(le(a, b), b, a));
      return add([owner.datatype === sort && fields.length > 0 ? ONE : ZERO, highest]);
    },
  });
}

/** A chain of different constructors as a number, with the outermost as its lowest digit. The digits count from 1. */
export function numeral(sort: Datatype): Fold {
  const digits = sort.constructors.filter(owner => owner.fields.length > 0);
  return sharedFold(sort, {
    name: "numeral",
    about: `the number in base ${digits.length} whose digits are the constructors`,
    result: INT,
    natural: true,
    body: (owner, [rest], recur) =>
      rest ? add([mul(int(digits.length), recur(rest)), int(digits.indexOf(owner) + 1)]) : ZERO,
  });
}

/** Whether a value of the sort is told by one integer. */
export function isScalar(sort: Sort): boolean {
  return sort === INT || sort === BOOL || isPeano(sort) || isEnumeration(sort);
}

export function isOrdered(sort: Sort): boolean {
  return sort === INT || isPeano(sort);
}

export function scalarOf(term: Term): Term {
  if (term.sort === INT) return term;
  if (term.sort === BOOL) return ite(term, ONE, ZERO);
  if (isPeano(term.sort)) return sizeOf(term);
  const { constructors } = term.sort as Datatype;
  return constructors.reduce(
    (rest, owner, i) => (i === 0 ? rest : ite(isConstructor(owner, term), int(i), rest)),
    ZERO,
  );
}

/** The fields, at any depth of a datatype, that hold its elements. */
export function elementFields(sort: Datatype): Field[] {
  const containers = unique([sort, ...partsOf(sort)]).filter(isDatatype);
  return containers.flatMap(each => (isPeano(each) ? [] : fieldsOf(each))).filter(field => isScalar(field.sort));
}

function ownElements(element: Field, owner: Constructor, fields: readonly Term[]): Term[] {
  return owner === element.owner ? [scalarOf(fields[owner.fields.indexOf(element)])] : [];
}

function carriers(element: Field, fields: readonly Term[]): Term[] {
  return within(fields, element.owner.datatype);
}

export function sum(element: Field): Fold {
  const natural = element.sort !== INT;
  return sharedFold(element, {
    name: `sum-${element.name}`,
    about: `the sum of every ${element.name}`,
    result: INT,
    natural,
    body(owner, fields, recur) {
      const own = ownElements(element, owner, fields).map(each => (isPeano(element.sort) ? abs(each) : each));
      return total([...own, ...carriers(element, fields).map(recur)]);
    },
  });
}

/** Takes the value to look for as its second argument. */
export function count(element: Field): Fold {
  return sharedFold(element, {
    name: `count-${element.name}`,
    about: `how often a given number is the ${element.name}`,
    result: INT,
    more: [INT],
    natural: true,
    body(owner, fields, recur, [wanted]) {
      const own = ownElements(element, owner, fields).map(each => ite(eq(each, wanted), ONE, ZERO));
      return total([...own, ...carriers(element, fields).map(recur)]);
    },
  });
}

export function hasElements(element: Field, subject: Term): Term {
  const { constructors } = subject.sort as Datatype;
  const direct = constructors.every(owner => (owner === element.owner) === owner.fields.length > 0);
  return direct ? isConstructor(element.owner, subject) : lt(ZERO, occurrences(element.owner)(subject));
}

/** Zero for a value without elements. */
export function extreme(element: Field, end: "least" | "greatest"): Fold {
  return sharedFold(element, {
    name: `${end}-${element.name}`,
    about: `the ${end} ${element.name}`,
    result: INT,
    body(owner, fields, recur) {
      const own = ownElements(element, owner, fields);
      let best = own.at(0) ?? ZERO;
      let found = own.length > 0 ? TRUE : FALSE;
      for (const field of carriers(element, fields)) {
        const present = hasElements(element, field);
        const better = end === "least" ? lt(recur(field), best) : lt(best, recur(field));
        best = ite(and([present, or([not(found), better])]), recur(field), best);
        found = or([found, present]);
      }
      return best;
    },
  });
}

/** How an element compares with those of its node's first subtree, and with those of the others. */
export type Order = "ascending" | "descending" | "search" | "strict-search";

const ORDERS: Readonly<Record<Order, string>> = {
  ascending: "is at most those below it",
  descending: "is at least those below it",
  search: "lies between those to its left and those to its right",
  "strict-search": "is at least those to its left and less than those to its right",
};

export function ordered(element: Field, order: Order): Fold {
  const respects = (own: Term, child: Term, first: boolean): Term => {
    if (order === "descending" || (first && order !== "ascending")) return le(extreme(element, "greatest")(child), own);
    return (order === "strict-search" ? lt : le)(own, extreme(element, "least")(child));
  };
  return sharedFold(element, {
    name: `${order}-${element.name}`,
    about: `whether every ${element.name} ${ORDERS[order]}`,
    result: BOOL,
    body(owner, fields, recur) {
      const children = carriers(element, fields);
      const local = ownElements(element, owner, fields).flatMap(own =>
        children.map((child, i) => implies(hasElements(element, child), respects(own, child, i === 0))),
      );
      return and([...local, ...children.map(recur)]);
    },
  });
}

/** The element of the outermost node, or zero. It takes no recursion. */
export function outermost(element: Field, subject: Term): Term {
  return ite(isConstructor(element.owner, subject), scalarOf(selectField(element, subject)), ZERO);
}

/** As `ordered` in ascending order, but from neighbours alone. One recursive function then makes a model. */
export function locallyOrdered(element: Field): Fold {
  return sharedFold(element, {
    name: `rising-${element.name}`,
    about: `whether every ${element.name} is at most those right below it`,
    result: BOOL,
    body(owner, fields, recur) {
      const neighbours = fields.filter(field => field.sort === element.owner.datatype);
      const local = ownElements(element, owner, fields).flatMap(own =>
        neighbours.map(next => implies(isConstructor(element.owner, next), le(own, outermost(element, next)))),
      );
      return and([...local, ...carriers(element, fields).map(recur)]);
    },
  });
}

/** For an element field of a list. Zero for the empty one. */
export function last(element: Field): Fold {
  const { link, rest } = listShape(element.owner.datatype)!;
  return sharedFold(element, {
    name: `last-${element.name}`,
    about: `the last ${element.name}`,
    result: INT,
    body(owner, fields, recur) {
      if (owner !== link) return ZERO;
      const [own] = ownElements(element, owner, fields);
      const tail = fields[link.fields.indexOf(rest)];
      return ite(isConstructor(link, tail), recur(tail), own);
    },
  });
}

/** The recursive datatypes whose nodes a value holds, numbers apart unless it is one. */
export function countedSorts(sort: Datatype): Datatype[] {
  if (isPeano(sort)) return [sort];
  return unique([sort, ...partsOf(sort)]).filter((each): each is Datatype => isRecursiveSort(each) && !isPeano(each));
}
