// The theory of arrays with extensionality. A canonical value is a chain of stores, by ascending index, into a
// constant array of the commonest element, and none of them stores that element. So equal arrays are one term.
import { range, unique } from "../../base/collections.ts";
import { arraySort, type ArraySort, type Sort } from "../sort.ts";
import { FALSE, TRUE, node, theorySymbol, type Term } from "../term.ts";
import { termValue } from "../value.ts";
import { bvLiteral } from "./bit-vectors.ts";
import { construct } from "./datatypes.ts";
import { MODES, floatLiteral, modeLiteral } from "./float-values.ts";
import { application, type TheoryOperator } from "./operator.ts";
import { cardinality, compareCanonical } from "./order.ts";

const STORE = theorySymbol("store");
const SELECT = theorySymbol("select");
const CONST = theorySymbol("const");

const expects: TheoryOperator["expects"] = ([array], position) =>
  array.kind === "Array" ? [array, array.index, array.element][position] : "an array";

export const ARRAY_OPERATORS = {
  select: {
    arity: 2,
    indexCount: 0,
    expects,
    result: ([array]) => (array as ArraySort).element,
    evaluate: ([array, index]) => termValue(lookUp(array, index)),
  },
  store: {
    arity: 3,
    indexCount: 0,
    expects,
    result: ([array]) => array,
    evaluate: ([array, index, element]) => update(array, index, element),
  },
} satisfies Record<string, TheoryOperator>;

export function select(array: Term, index: Term): Term {
  return application("select", ARRAY_OPERATORS.select, [array, index]);
}

export function store(array: Term, index: Term, element: Term): Term {
  return application("store", ARRAY_OPERATORS.store, [array, index, element]);
}

/** The array of the sort that has `element` everywhere. */
export function constArray(sort: ArraySort, element: Term): Term {
  return node("theory", arraySort(sort.index, element.sort), [element], CONST);
}

export function isSelect(term: Term): boolean {
  return term.data === SELECT;
}

export function isStore(term: Term): boolean {
  return term.data === STORE;
}

export function isConstArray(term: Term): boolean {
  return term.data === CONST;
}

export type Entry = readonly [index: Term, element: Term];

/** The stores of a chain, innermost first, and the array beneath them. */
export function arrayEntries(array: Term): { base: Term; entries: Entry[] } {
  const entries: Entry[] = [];
  let base = array;
  for (; isStore(base); base = base.args[0]) entries.push([base.args[1], base.args[2]]);
  return { base, entries: entries.reverse() };
}

/** The canonical array with these canonical entries, where a later one wins, and `otherwise` at every other index. */
export function arrayValue(sort: ArraySort, otherwise: Term, entries: Iterable<Entry>): Term {
  const elements = new Map(entries);
  let commonest = otherwise;
  if (2 * elements.size >= cardinality(sort.index)) {
    for (const index of allValues(sort.index)) if (!elements.has(index)) elements.set(index, otherwise);
    commonest = mostFrequent(elements.values());
  }
  const exceptions = [...elements].filter(([, element]) => element !== commonest);
  exceptions.sort(([left], [right]) => compareCanonical(left, right));
  return withStores(constArray(sort, commonest), exceptions);
}

function withStores(base: Term, entries: readonly Entry[]): Term {
  return entries.reduce((array, [index, element]) => node("theory", base.sort, [array, index, element], STORE), base);
}

/** Among equally frequent ones, the least. */
function mostFrequent(elements: Iterable<Term>): Term {
  const counts = new Map<Term, number>();
  for (const element of elements) counts.set(element, (counts.get(element) ?? 0) + 1);
  return [...counts].sort(([left, m], [right, n]) => n - m || compareCanonical(left, right))[0][0];
}

function lookUp(array: Term, index: Term): Term {
  let rest = array;
  for (; isStore(rest); rest = rest.args[0]) if (rest.args[1] === index) return rest.args[2];
  return rest.args[0];
}

/** More indices than twice the entries of any array that fits in memory. */
const VAST = 2 ** 30;

/** The stores of smaller indices stay shared. */
function update(array: Term, index: Term, element: Term): Term {
  const sort = array.sort as ArraySort;
  if (cardinality(sort.index) < VAST) {
    const { base, entries } = arrayEntries(array);
    if (2 * (entries.length + 1) >= cardinality(sort.index))
      return arrayValue(sort, base.args[0], [...entries, [index, element]]);
  }
  const above: Entry[] = [];
  let below = array;
  for (; isStore(below) && compareCanonical(below.args[1], index) > 0; below = below.args[0])
    above.push([below.args[1], below.args[2]]);
  if (isStore(below) && below.args[1] === index) below = below.args[0];
  let base = below;
  while (isStore(base)) base = base.args[0];
  if (element !== base.args[0]) above.push([index, element]);
  return withStores(below, above.reverse());
}

/** The canonical values of a small finite sort. */
export function allValues(sort: Sort): Term[] {
  switch (sort.kind) {
    case "BitVec":
      return range(2 ** sort.width).map(value => bvLiteral(BigInt(value), sort.width));
    case "Float":
      return unique(range(2 ** (sort.exponent + sort.significand)).map(bits => floatLiteral(sort, BigInt(bits))));
    case "RoundingMode":
      return MODES.map(modeLiteral);
    case "Datatype":
      return sort.constructors.flatMap(owner =>
        tuples(owner.fields.map(field => allValues(field.sort))).map(args => construct(owner, args)),
      );
    case "Array": {
      const elements = allValues(sort.element);
      const indices = elements.length === 1 ? [] : allValues(sort.index);
      const entriesOf = (row: readonly Term[]): Entry[] => indices.map((index, i) => [index, row[i]]);
      return tuples(indices.map(() => elements)).map(row => arrayValue(sort, elements[0], entriesOf(row)));
    }
    default:
      return [FALSE, TRUE];
  }
}

function tuples(choices: readonly (readonly Term[])[]): Term[][] {
  return choices.reduce<Term[][]>((rows, each) => rows.flatMap(row => each.map(choice => [...row, choice])), [[]]);
}
