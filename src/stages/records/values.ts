// The way back for values: from the values of the leaves to the value that they stand for.
import { unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { equalValues, evaluator, valueTerm, type Value } from "../../terms/evaluate.ts";
import type { ArraySort, Datatype, Sort } from "../../terms/sort.ts";
import { TRUE, node, theorySymbol, type Term } from "../../terms/term.ts";
import { hasTag, isSum, type Layout } from "./layout.ts";

interface Table {
  readonly entries: ReadonlyMap<Term, Term>;
  readonly otherwise: Term;
}

export function joinValues(sort: Sort, leaves: readonly Value[], layout: Layout): Value {
  if (!layout.splits(sort)) return leaves[0];
  const terms = layout.leaves(sort).map((leaf, i) => valueTerm(leaves[i], leaf));
  const joined = join(sort, terms, layout);
  return evaluator(new Map())(joined) ?? joined;
}

function join(sort: Sort, leaves: readonly Term[], layout: Layout): Term {
  if (!layout.splits(sort)) return leaves[0];
  if (sort.kind === "Array") return joinArrays(sort, leaves.map(tableOf), layout);
  const { constructors } = sort as Datatype;
  const constructor = isSum(sort) ? constructors.find(each => hasTag(leaves[0], each) === TRUE) : constructors[0];
  if (!constructor) throw new GaveUp("a value in the counterexample cannot be read");
  const fields = constructor.fields.map(field => join(field.sort, layout.field(leaves, field), layout));
  return node("construct", sort, fields, constructor);
}

function joinArrays(sort: ArraySort, tables: readonly Table[], layout: Layout): Term {
  const element = (pick: (table: Table) => Term): Term => join(sort.element, tables.map(pick), layout);
  let array = node("theory", sort, [element(table => table.otherwise)], theorySymbol("const"));
  for (const key of unique(tables.flatMap(table => [...table.entries.keys()])))
    array = node("theory", sort, [array, key, element(table => lookUp(table, key))], theorySymbol("store"));
  return array;
}

function lookUp({ entries, otherwise }: Table, key: Term): Term {
  if (entries.has(key) || key.args.length === 0) return entries.get(key) ?? otherwise;
  for (const [other, value] of entries) if (equalValues(other, key)) return value;
  return otherwise;
}

function tableOf(array: Term): Table {
  const entries = new Map<Term, Term>();
  let rest = array;
  for (; rest.op === "theory" && rest.data.name === "store"; rest = rest.args[0])
    if (!entries.has(rest.args[1])) entries.set(rest.args[1], rest.args[2]);
  if (rest.op !== "theory" || rest.data.name !== "const")
    throw new GaveUp("an array in the counterexample cannot be read");
  return { entries, otherwise: rest.args[0] };
}
