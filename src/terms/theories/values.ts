// Canonical values of all sorts. Law: two canonical terms have one value exactly when they are one object.
import { postorder } from "../../base/graph.ts";
import { Rational } from "../rational.ts";
import type { ArraySort, SeqSort, Sort } from "../sort.ts";
import { FALSE, NO_ARGS, node, numeral, termCache, theorySymbol, type Term } from "../term.ts";
import type { Value } from "../value.ts";
import { ARRAY_OPERATORS, arrayEntries, arrayValue, constArray, isConstArray, isStore, type Entry } from "./arrays.ts";
import { BIT_VECTOR_OPERATORS, bvLiteral, bvValue, widthOf } from "./bit-vectors.ts";
import { construct, evaluateMember } from "./datatypes.ts";
import { floatLiteral, modeLiteral } from "./float-values.ts";
import { FLOAT_OPERATORS } from "./floats.ts";
import { evaluateMap, isMap } from "./maps.ts";
import type { TheoryOperator } from "./operator.ts";
import { REGULAR_OPERATORS } from "./regular.ts";
import { SEQUENCE_OPERATORS, isListed, listed } from "./sequences.ts";

/** The operators of all theories by name, apart from literals and the constant array, whose sorts are part of their names. */
export const THEORY_OPERATORS: ReadonlyMap<string, TheoryOperator> = new Map(
  Object.entries<TheoryOperator>({
    ...ARRAY_OPERATORS,
    ...BIT_VECTOR_OPERATORS,
    ...SEQUENCE_OPERATORS,
    ...REGULAR_OPERATORS,
    ...FLOAT_OPERATORS,
  }),
);

/** Null for a term that has no canonical form. */
const canonicalForms = termCache<Term, Term | null>();

/** Undefined unless the term is made of literals, constructors, stores and constant arrays alone. */
export function canonical(root: Term): Term | undefined {
  const known = canonicalForms.get(root);
  if (known !== undefined) return known ?? undefined;
  for (const term of postorder([root], each => (canonicalForms.has(each) ? NO_ARGS : partsOf(each)))) {
    if (canonicalForms.has(term)) continue;
    const parts = partsOf(term).map(part => canonicalForms.get(part));
    const form = parts.includes(null) ? null : assemble(term, parts as Term[]);
    canonicalForms.set(term, form);
    if (form) canonicalForms.set(form, form);
  }
  return canonicalForms.get(root) ?? undefined;
}

/** A chain of stores is sorted as a whole, since doing so link by link would take quadratic space. */
function partsOf(term: Term): readonly Term[] {
  if (!isStore(term)) return term.op === "construct" || isConstArray(term) || isListed(term) ? term.args : NO_ARGS;
  const { base, entries } = arrayEntries(term);
  return [base, ...entries.flat()];
}

/** Even a leaf is built anew: it may be older than the sharing table. */
function assemble(term: Term, parts: readonly Term[]): Term | null {
  if (term.op === "bool") return term;
  if (term.op === "number") return numeral(term.data, term.sort);
  if (term.op === "construct") return construct(term.data, parts);
  if (isConstArray(term)) return constArray(term.sort as ArraySort, parts[0]);
  if (isStore(term)) {
    const entries: Entry[] = [];
    for (let i = 1; i < parts.length; i += 2) entries.push([parts[i], parts[i + 1]]);
    return arrayValue(term.sort as ArraySort, parts[0].args[0], entries);
  }
  if (isListed(term)) return listed(term.sort as SeqSort, parts);
  const value = bvValue(term);
  if (value !== undefined) return bvLiteral(value, widthOf(term));
  const isLiteral = term.op === "theory" && term.args.length === 0;
  return isLiteral ? node("theory", term.sort, NO_ARGS, theorySymbol(term.data.name)) : null;
}

function evaluateOn(term: Term, args: readonly Term[]): Value | undefined {
  if (term.op !== "theory") return evaluateMember(term, args);
  const operator = THEORY_OPERATORS.get(term.data.name);
  if (operator) return operator.evaluate(args, term.data.indices);
  return isMap(term) ? evaluateMap(term, args) : (assemble(term, args) ?? undefined);
}

/** The value of an operator of a theory's table or of a datatype, on values written as terms. */
export function evaluateTheory(term: Term, values: readonly Term[]): Value | undefined {
  if (values.length === 0) return canonical(term);
  const args: Term[] = [];
  for (const value of values) {
    const form = canonical(value);
    if (!form) return undefined;
    args.push(form);
  }
  const result = evaluateOn(term, args);
  if (typeof result === "object" && !(result instanceof Rational)) canonicalForms.set(result, result);
  return result;
}

interface Inhabitant {
  readonly term: Term;
  readonly height: number;
}

const inhabitants = new WeakMap<Sort, Inhabitant>();

/** The value of least height, with false and zero at its leaves. Undefined if the sort has no finite value. */
export function simplestValue(root: Sort): Term | undefined {
  let open = inhabitants.has(root) ? [] : postorder([root], sort => (inhabitants.has(sort) ? [] : innerSorts(sort)));
  const highest = open.reduce((most, sort) => Math.max(most, inhabitants.get(sort)?.height ?? 0), 0) + open.length;
  for (let height = 0; open.length > 0 && height <= highest; height++) {
    for (const sort of open) {
      const term = inhabitants.has(sort) ? undefined : valueOfHeight(sort, height);
      if (term) inhabitants.set(sort, { term, height });
    }
    open = open.filter(sort => !inhabitants.has(sort));
  }
  return inhabitants.get(root)?.term;
}

function innerSorts(sort: Sort): Sort[] {
  if (sort.kind === "Array") return [sort.element];
  return sort.kind === "Datatype" ? sort.constructors.flatMap(each => each.fields.map(field => field.sort)) : [];
}

function valueOfHeight(sort: Sort, height: number): Term | undefined {
  const lower = (inner: Sort): Term | undefined => {
    const known = inhabitants.get(inner);
    return known && known.height < height ? known.term : undefined;
  };
  switch (sort.kind) {
    case "Bool":
      return FALSE;
    case "BitVec":
      return bvLiteral(0n, sort.width);
    case "Seq":
      return listed(sort, []);
    case "Float":
      return floatLiteral(sort, 0n);
    case "RoundingMode":
      return modeLiteral("RNE");
    case "RegLan":
      return node("theory", sort, NO_ARGS, theorySymbol("re.none"));
    case "Array": {
      const element = lower(sort.element);
      return element && constArray(sort, element);
    }
    case "Datatype":
      for (const owner of sort.constructors) {
        const args = owner.fields.map(field => lower(field.sort));
        if (!args.includes(undefined)) return construct(owner, args as Term[]);
      }
      return undefined;
    default:
      return numeral(Rational.ZERO, sort);
  }
}
