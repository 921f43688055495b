// Prints terms in time and space proportional to their graph: a shared subterm is written once, under a `let`.
import type { Budget } from "../../base/budget.ts";
import { postorder } from "../../base/graph.ts";
import { boundVariables } from "../../terms/build.ts";
import { Rational } from "../../terms/rational.ts";
import { REAL, type ArraySort, type Sort } from "../../terms/sort.ts";
import { NO_ARGS, node, theorySymbol, type Term, type TheorySymbol, type Variable } from "../../terms/term.ts";
import { standardForm } from "../../terms/theories/bit-vector-forms.ts";
import { decode, floatBits, formatOf } from "../../terms/theories/float-values.ts";
import { isMap, isSetSort, mappedOperator } from "../../terms/theories/maps.ts";
import { isListed } from "../../terms/theories/sequences.ts";
import { charactersOf } from "../../terms/theories/strings.ts";
import { isQuantifier, rewrite } from "../../terms/walk.ts";
import { WRITTEN, inInputTerms, indexCount } from "./input-terms.ts";
import type { Names } from "./names.ts";
import { writtenParameters } from "./signature.ts";
import { showSort } from "./sorts.ts";
import { printString } from "./strings.ts";

export function printSort(sort: Sort, names: Names): string {
  switch (sort.kind) {
    case "Array":
      return printArraySort(sort, names);
    case "Seq":
      return `(Seq ${printSort(sort.element, names)})`;
    case "Datatype":
      if (names.style !== "user" || writtenParameters(sort).length === 0) return names.datatype(sort);
      return `(${names.datatype(sort)} ${sort.parameters.map(each => printSort(each, names)).join(" ")})`;
    default:
      return showSort(sort);
  }
}

function printArraySort(sort: ArraySort, names: Names): string {
  const { dialect } = names.signature;
  const count = indexCount(sort, dialect);
  if (dialect.sets && isSetSort(sort) && names.signature.lookupSort("Set").length === 0)
    return `(Set ${printSort(sort.index, names)})`;
  const parts: Sort[] = [];
  let element: Sort = sort;
  for (; parts.length < count && element.kind === "Array"; element = element.element) parts.push(element.index);
  return applied(
    "Array",
    [...parts, element].map(each => printSort(each, names)),
  );
}

/** As z3 does. Its clients read no other form. */
function printBits(value: bigint, width: number): string {
  return width % 4 === 0
    ? `#x${value.toString(16).padStart(width / 4, "0")}`
    : `#b${value.toString(2).padStart(width, "0")}`;
}

function printFloat(literal: Term): string {
  const { exponent, significand } = formatOf(literal);
  const { negative, magnitude, isNaN, isInfinite, isZero } = decode(literal);
  const special = isNaN ? "NaN" : isInfinite ? "oo" : isZero ? "zero" : undefined;
  if (special) return `(_ ${isNaN ? "" : negative ? "-" : "+"}${special} ${exponent} ${significand})`;
  const places = significand - 1;
  const fields = [
    printBits(magnitude >> BigInt(places), exponent),
    printBits(BigInt.asUintN(places, magnitude), places),
  ];
  return `(fp #b${Number(negative)} ${fields.join(" ")})`;
}

/** `((x Int) (y Real))` */
export function printSortedVariables(variables: readonly Variable[], names: Names): string {
  return `(${variables.map(each => `(${names.variable(each)} ${printSort(each.sort, names)})`).join(" ")})`;
}

export function printNumber(value: Rational, sort: Sort): string {
  const point = sort === REAL ? ".0" : "";
  const top = `${value.sign < 0 ? -value.num : value.num}${point}`;
  const magnitude = value.isInteger ? top : `(/ ${top} ${value.den}${point})`;
  return value.sign < 0 ? `(- ${magnitude})` : magnitude;
}

/** Law: elaborating the text gives an equivalent term. */
export function printTerm(term: Term, names: Names, budget?: Budget): string {
  return term.args.length === 0 ? printNode(term, [], names) : printTogether([term], names, parts => parts[0], budget);
}

const STANDARD_NAMES: Readonly<Record<string, string>> = { bv2nat: "ubv_to_int", int2bv: "int_to_bv" };

/**
 * As `printTerm`, but without the bit-vector operators that only some solvers know. For the formulas of a model.
 * Conversions stay if the input has them, under its names: Z3 cannot show that one equals its form bit by bit.
 */
export function printStandardTerm(term: Term, names: Names, budget?: Budget): string {
  const { conversions } = names.signature;
  const standard = (part: Term): Term => {
    if (part.op !== "theory" || !conversions || !Object.hasOwn(STANDARD_NAMES, part.data.name))
      return standardForm(part);
    const { name, indices } = part.data;
    return conversions === "older"
      ? part
      : node("theory", part.sort, part.args, theorySymbol(STANDARD_NAMES[name], indices));
  };
  return printTerm(rewrite(term, standard, undefined, budget), names, budget);
}

type Assemble = (parts: string[]) => string;

/** Prints terms that share their `let`s, which stand around what `assemble` makes of their texts. */
export function printTogether(given: readonly Term[], names: Names, assemble: Assemble, budget?: Budget): string {
  const roots = inInputTerms(
    given,
    names,
    { sort: sort => printSort(sort, names), term: term => printTerm(term, names) },
    budget,
  );
  const order = postorder(roots, argumentsOf);
  const quantifiers = order.filter(isQuantifier);
  if (quantifiers.length === 0) {
    const block = new Block(names, budget);
    block.write(order, uses(order, roots));
    return block.wrap(assemble(roots.map(root => block.textOf(root))));
  }
  // What mentions no bound variable is named outside all quantifiers. The rest is named within the nearest one.
  const inner = new Set<Term>(quantifiers.flatMap(boundVariables));
  for (const term of order) if (isQuantifier(term) || term.args.some(arg => inner.has(arg))) inner.add(term);
  const outer = new Block(names, budget);
  outer.write(
    order.filter(term => !inner.has(term)),
    uses(order, roots),
  );
  const written = new Map<Term, string>();
  const region = (tops: readonly Term[], finish: Assemble): string => {
    const block = new Block(names, budget, outer, written);
    const terms = postorder(tops, term => (inner.has(term) && !isQuantifier(term) ? term.args : NO_ARGS)).filter(term =>
      inner.has(term),
    );
    block.write(
      terms,
      uses(
        terms.filter(term => !isQuantifier(term)),
        tops,
      ),
    );
    return block.wrap(finish(tops.map(top => block.textOf(top))));
  };
  for (const each of quantifiers) {
    written.set(
      each,
      `(${each.op} ${printSortedVariables(boundVariables(each), names)} ${region(argumentsOf(each), parts => parts[0])})`,
    );
  }
  return outer.wrap(region(roots, assemble));
}

function argumentsOf(term: Term): readonly Term[] {
  return isQuantifier(term) ? term.args.slice(-1) : term.args;
}

/** How often each term that could deserve a name is used. */
function uses(parents: readonly Term[], roots: readonly Term[]): Map<Term, number> {
  const counts = new Map<Term, number>();
  const count = (term: Term): void => {
    if (!isSmall(term)) counts.set(term, (counts.get(term) ?? 0) + 1);
  };
  roots.forEach(count);
  for (const parent of parents) for (const arg of parent.args) count(arg);
  return counts;
}

/** Repeating such a term is about as short as naming it, and easier to read. */
function isSmall({ op, args }: Term): boolean {
  return (
    args.length === 0 ||
    (args.length <= 2 &&
      op !== "forall" &&
      op !== "exists" &&
      op !== "lambda" &&
      args[0].args.length + args[args.length - 1].args.length === 0)
  );
}

/** One nest of `let`s. Those that do not depend on each other share a level, which keeps the nest shallow. */
class Block {
  private readonly texts = new Map<Term, string>();
  /** How many levels a term's text needs around it, where that is not 0. */
  private readonly depths = new Map<Term, number>();
  private readonly levels: string[][] = [];
  private named: number;

  constructor(
    private readonly names: Names,
    private readonly budget?: Budget,
    private readonly outer?: Block,
    private readonly quantifiers?: Map<Term, string>,
  ) {
    this.named = outer?.named ?? 0;
  }

  textOf(term: Term): string {
    return this.texts.get(term) ?? this.outer!.textOf(term);
  }

  /** `order` has each term after its arguments. */
  write(order: readonly Term[], counts: Map<Term, number>): void {
    for (const term of order) {
      this.budget?.tick();
      const quantifier = this.quantifiers?.get(term);
      let text =
        quantifier ??
        printNode(
          term,
          term.args.map(arg => this.textOf(arg)),
          this.names,
        );
      let depth = 0;
      if (quantifier === undefined && this.named > 0)
        for (const arg of term.args) depth = Math.max(depth, this.depths.get(arg) ?? 0);
      if (term.args.length > 0 && (counts.get(term) ?? 0) > 1) {
        const name = this.names.temporary(this.named++);
        (this.levels[depth++] ??= []).push(`(${name} ${text})`);
        text = name;
      }
      if (depth > 0) this.depths.set(term, depth);
      this.texts.set(term, text);
    }
  }

  wrap(body: string): string {
    let text = "";
    for (const level of this.levels) text += `(let (${level.join(" ")}) `;
    return text + body + ")".repeat(this.levels.length);
  }
}

/** Joins with `+`, which shares the parts; `join` would copy a deep term once for each level. */
export function applied(head: string, parts: readonly string[]): string {
  if (parts.length === 0) return head;
  let text = `(${head}`;
  for (const part of parts) text += ` ${part}`;
  return `${text})`;
}

function printNode(term: Term, parts: readonly string[], names: Names): string {
  switch (term.op) {
    case "var":
      return names.variable(term);
    case "bool":
      return String(term.data);
    case "number":
      return printNumber(term.data, term.sort);
    case "atom":
      return applied(names.predicate(term.data), parts);
    case "call":
      return applied(names.function(term.data), parts);
    case "field":
      return applied(names.member(term.data), parts);
    case "is":
      return applied(`(_ is ${names.member(term.data)})`, parts);
    case "construct": {
      const characters = names.hasStrings ? charactersOf(term) : undefined;
      if (characters) return printString(characters);
      const symbol = names.member(term.data);
      const overloaded =
        names.style === "user" &&
        (writtenParameters(term.data.datatype).length > 0 || names.signature.lookup(term.data.name).length > 1);
      return applied(overloaded ? `(as ${symbol} ${printSort(term.sort, names)})` : symbol, parts);
    }
    case "theory":
      return printTheory(term, term.data, parts, names);
    case "*": {
      const [factor] = term.args;
      return factor.op === "number" && factor.data.equals(Rational.MINUS_ONE) ? `(- ${parts[1]})` : applied("*", parts);
    }
    default:
      return applied(term.op, parts);
  }
}

function printTheory(
  term: Term,
  { name, indices, value }: TheorySymbol,
  parts: readonly string[],
  names: Names,
): string {
  const sortOf = ({ sort }: Term): string => printSort(sort, names);
  if (value !== undefined && names.style === "user") return printBits(value, indices[0]);
  if (name.startsWith(WRITTEN)) return applied(name.slice(WRITTEN.length), parts);
  if (name === "const") return applied(`(as const ${sortOf(term)})`, parts);
  if (floatBits(term) !== undefined) return printFloat(term);
  if (isListed(term)) {
    const units = parts.map(part => `(seq.unit ${part})`);
    return units.length > 1 ? applied("seq.++", units) : (units[0] ?? `(as seq.empty ${sortOf(term)})`);
  }
  if (isMap(term)) {
    const cell = ({ sort }: Term): string => printSort((sort as ArraySort).element, names);
    return applied(`(_ map (${mappedOperator(term)} (${term.args.map(cell).join(" ")}) ${cell(term)}))`, parts);
  }
  return applied(indices.length === 0 ? name : `(_ ${name} ${indices.join(" ")})`, parts);
}
