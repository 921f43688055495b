// Terms as the input would write them, for the printer alone: the result has operators that nothing else knows.
// Law: its text reads back as the same term on normal records. So a model stays one, since no clause tells a record from
// its normal form.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { eq } from "../../terms/build.ts";
import { linearForm } from "../../terms/linear.ts";
import { INT, roleOf, type Sort } from "../../terms/sort.ts";
import { FALSE, node, sameTerms, theorySymbol, type Term } from "../../terms/term.ts";
import { arrayEntries, isConstArray, isSelect, isStore, select } from "../../terms/theories/arrays.ts";
import { asDifference, asSubset, isSetSort, mappedOperator } from "../../terms/theories/maps.ts";
import { rankOfInteger } from "../../terms/theories/strings.ts";
import { canonical } from "../../terms/theories/values.ts";
import { heapForm, withoutCellArrays } from "./heap-terms.ts";
import type { Names } from "./names.ts";
import { writtenParameters, type Dialect } from "./signature.ts";
import { showSort } from "./sorts.ts";
import { quoteSymbol } from "./vocabulary.ts";

/** What the rules for one theory work with. */
export interface Writer {
  readonly names: Names;
  /** An application of a function that is known by its text alone. */
  apply(head: string, sort: Sort, args?: readonly Term[]): Term;
  text(term: Term): string;
  /** `(as name sort)` */
  qualified(name: string, sort: Sort): string;
}

/** A term with its top in the input's words, or undefined if it stays. The arguments are rewritten afterwards. */
type Rule = (term: Term, writer: Writer) => Term | undefined;

export function inInputTerms(
  roots: readonly Term[],
  names: Names,
  print: { sort(sort: Sort): string; term(term: Term): string },
  budget?: Budget,
): readonly Term[] {
  const { dialect } = names.signature;
  if (names.style !== "user" || !(names.hasRoles || dialect.sets || dialect.indices)) return roots;
  const writer: Writer = {
    names,
    apply: (head, sort, args = []) => node("theory", sort, args, theorySymbol(`${WRITTEN}${head}`)),
    text: term => print.term(term),
    qualified: (name, sort) => `(as ${name} ${print.sort(sort)})`,
  };
  const tops = roots.map(root => withoutCellArrays(root, budget));
  const forms = new Map<Term, Term>();
  const step = (term: Term): Term | undefined =>
    RULES.reduce<Term | undefined>((found, rule) => found ?? rule(term, writer), undefined);
  const formOf = (term: Term): Term =>
    cached(forms, term, () => {
      let form = term;
      for (let next = step(form); next; next = step(form)) form = next;
      return form;
    });
  const results = new Map<Term, Term>();
  for (const term of postorder(tops, each => formOf(each).args)) {
    budget?.tick();
    const form = formOf(term);
    const args = form.args.map(arg => results.get(arg)!);
    results.set(term, sameTerms(args, form.args) ? form : node(form.op, form.sort, args, form.data));
  }
  return tops.map(top => results.get(top)!);
}

/** Marks an operator whose name is its text. */
export const WRITTEN = " ";

const uninterpretedForm: Rule = (term, writer) => {
  const [first, second] = term.args;
  const isOurs = (sort: Sort): boolean => roleOf(sort) === "uninterpreted" || roleOf(sort) === "parameter";
  if (term.op === "construct" && isOurs(term.sort) && first.op === "number") {
    const sort = term.data.datatype;
    const name = quoteSymbol(`${sort.name}!val!${rankOfInteger(first.data.num)}`);
    return writer.apply(writtenParameters(sort).length > 0 ? writer.qualified(name, sort) : name, sort);
  }
  if (term.op === "construct" && isOurs(term.sort) && first.op === "field" && first.args[0].sort === term.sort)
    return first.args[0];
  if (term.op !== "=" || first.sort !== INT) return undefined;
  const { coefficients, constant } = linearForm(first, second);
  const [left, right] = [...coefficients.keys()];
  const isDifference =
    coefficients.size === 2 && constant.isZero && coefficients.get(left)!.add(coefficients.get(right)!).isZero;
  if (!isDifference || left.op !== "field" || left.data !== right.data) return undefined;
  const [a, b] = [left.args[0], right.args[0]];
  return isOurs(a.sort) || roleOf(a.sort) === "address" ? eq(a, b) : undefined;
};

const SET_NAMES = {
  z3: { or: "union", and: "intersection", not: "complement", minus: "setminus", subset: "subset" },
  cvc5: { or: "set.union", and: "set.inter", not: "complement", minus: "set.minus", subset: "set.subset" },
};

const setForm: Rule = (term, writer) => {
  const { signature } = writer.names;
  const { sets } = signature.dialect;
  if (!sets || Object.values(SET_NAMES[sets]).some(name => signature.lookup(name).length > 0)) return undefined;
  const apply = (head: string, args: readonly Term[]): Term => writer.apply(head, term.sort, args);
  const [set, element, holds] = term.args;
  const [operator, included, subtracted] = [mappedOperator(term), asSubset(term), asDifference(term)];
  if (included) return apply(SET_NAMES[sets].subset, included);
  if (subtracted) return apply(SET_NAMES[sets].minus, subtracted);
  if (operator === "or" || operator === "and" || operator === "not") return apply(SET_NAMES[sets][operator], term.args);
  if (sets === "z3") return undefined;
  if (isSelect(term) && isSetSort(set.sort)) return apply("set.member", [element, set]);
  if (isConstArray(term) && set === FALSE) return apply(writer.qualified("set.empty", term.sort), []);
  if (!isStore(term) || holds.op !== "bool") return undefined;
  return holds.data
    ? apply("set.insert", [element, set])
    : apply("set.minus", [set, apply("set.singleton", [element])]);
};

/** How many indices the script gives an array of this sort. */
export function indexCount(sort: Sort, dialect: Dialect): number {
  return (sort.kind === "Array" && dialect.indices?.get(showSort(sort))) || 1;
}

/** The cells in which `row` differs from `base`, each as its indices and then its element, if stores show them. */
function changes(row: Term, base: Term, depth: number): Term[][] | undefined {
  if (depth === 0) return [[row]];
  const found: Term[][][] = [];
  let rest = row;
  for (; rest !== base; rest = rest.args[0]) {
    const cells = isStore(rest) ? changesOfStore(rest, depth) : undefined;
    if (!cells) return undefined;
    found.push(cells);
  }
  return found.reverse().flat();
}

function changesOfStore(write: Term, depth: number): Term[][] | undefined {
  const [array, index, row] = write.args;
  // A canonical value stores at each index once, so the row below is that of its constant array.
  const below = depth > 1 && canonical(write) === write ? arrayEntries(array).base.args[0] : select(array, index);
  return changes(row, below, depth - 1)?.map(cell => [index, ...cell]);
}

const tableForm: Rule = (term, writer) => {
  const { dialect } = writer.names.signature;
  if (!dialect.indices) return undefined;
  const path: Term[] = [];
  for (let array = term; isSelect(array) && array.args[0].sort.kind === "Array"; array = array.args[0]) {
    path.unshift(array.args[1]);
    if (path.length > 1 && indexCount(array.args[0].sort, dialect) === path.length)
      return writer.apply("select", term.sort, [array.args[0], ...path]);
  }
  const count = indexCount(term.sort, dialect);
  if (count === 1) return undefined;
  if (isStore(term))
    return changesOfStore(term, count)?.reduce(
      (array, cell) => writer.apply("store", term.sort, [array, ...cell]),
      term.args[0],
    );
  let element = term;
  for (let level = 0; level < count; level++, element = element.args[0]) if (!isConstArray(element)) return undefined;
  return writer.apply(writer.qualified("const", term.sort), term.sort, [element]);
};

const RULES: readonly Rule[] = [uninterpretedForm, heapForm, setForm, tableForm];
