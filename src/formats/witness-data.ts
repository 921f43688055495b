// A witness as plain data, for programs that have no reader of S-expressions. It is made from the printed text, so both
// say the same in the same names.
import { postorder } from "../base/graph.ts";
import { Rational } from "../terms/rational.ts";
import { headOf, parseSExprs, showSExpr, type SExpr } from "./smtlib/sexpr.ts";

/**
 * A symbol is a string, and an application a list with its operator first. A number is a JSON number where that is an
 * exact integer, and otherwise has its digits as text, as in `{"number": "-1/3"}`.
 */
export type TermData =
  | boolean
  | number
  | string
  | { readonly number: string }
  | { readonly bitVector: string; readonly width: number }
  | readonly TermData[];

export interface DefinitionData {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly sort: string }[];
  readonly sort: string;
  readonly body: TermData;
}

export interface StepData {
  readonly step: TermData;
  readonly clause: number;
  /** Null for `false`. */
  readonly predicate: string | null;
  readonly arguments: readonly TermData[];
  readonly premises: readonly TermData[];
  readonly values: Readonly<Record<string, TermData>>;
}

/** Forms other than definitions and steps, such as a repetition, stay as lists. */
export type WitnessData =
  | { readonly model: readonly (DefinitionData | TermData)[] }
  | { readonly derivation: readonly (StepData | TermData)[] };

const LONGEST_TEXT = 20 << 20;
/** Python's reader of JSON recurses, to a depth of about 1,000. */
const DEEPEST = 400;
/** Past this, a term keeps its `let`s: a shared value may be exponentially larger as a tree. */
const LARGEST_TREE = 20_000;

class TooDeep extends Error {}

/** Null for a witness that is too long or too deep for JSON. */
export function witnessData(text: string): WitnessData | null {
  if (text.length > LONGEST_TEXT) return null;
  const [witness] = parseSExprs(text);
  try {
    return headOf(witness) === "derivation"
      ? { derivation: itemsOf(witness).slice(1).map(stepData) }
      : { model: itemsOf(witness).flatMap(definitionData) };
  } catch (error) {
    if (error instanceof TooDeep) return null;
    throw error;
  }
}

function itemsOf(expr: SExpr | undefined): readonly SExpr[] {
  return expr?.kind === "list" ? expr.items : [];
}

function nameOf(expr: SExpr): string {
  return expr.kind === "list" ? showSExpr(expr) : expr.text;
}

function definitionData(expr: SExpr): (DefinitionData | TermData)[] {
  const define = ([name, parameters, sort]: readonly SExpr[], body: SExpr): DefinitionData => ({
    name: nameOf(name),
    parameters: itemsOf(parameters)
      .map(itemsOf)
      .map(pair => ({ name: nameOf(pair[0]), sort: nameOf(pair[1]) })),
    sort: nameOf(sort),
    body: termData(body),
  });
  const [, ...parts] = itemsOf(expr);
  if (headOf(expr) === "define-fun" || headOf(expr) === "define-fun-rec") return [define(parts, parts[3])];
  if (headOf(expr) !== "define-funs-rec") return [termData(expr)];
  return itemsOf(parts[0]).map((head, i) => define(itemsOf(head), itemsOf(parts[1])[i]));
}

function stepData(expr: SExpr): StepData | TermData {
  if (headOf(expr) !== "step") return termData(expr);
  const [, name, clause, written, ...rest] = itemsOf(expr);
  const part = (keyword: string): readonly SExpr[] => itemsOf(rest.find(each => headOf(each) === keyword)).slice(1);
  const [predicate, ...args] = written.kind === "list" ? written.items : [written];
  return {
    step: termData(name),
    clause: Number(nameOf(itemsOf(clause)[1])),
    predicate: nameOf(predicate) === "false" ? null : nameOf(predicate),
    arguments: args.map(termData),
    premises: part("premises").map(termData),
    values: Object.fromEntries(
      part("with")
        .map(itemsOf)
        .map(([variable, value]) => [nameOf(variable), termData(value)]),
    ),
  };
}

function termData(expr: SExpr): TermData {
  const expanded = convert(expr, new Map(), 0);
  const sizes = new Map<TermData, { nodes: number; depth: number }>();
  const parts = (data: TermData): readonly TermData[] => (Array.isArray(data) ? data : []);
  for (const data of postorder([expanded], parts)) {
    const below = parts(data).map(each => sizes.get(each)!);
    sizes.set(data, {
      nodes: below.reduce((sum, each) => sum + each.nodes, 1),
      depth: below.reduce((most, each) => Math.max(most, each.depth + 1), 0),
    });
  }
  const { nodes, depth } = sizes.get(expanded)!;
  return nodes <= LARGEST_TREE && depth <= DEEPEST ? expanded : convert(expr, undefined, 0);
}

/** With `bound`, each `let` is replaced by its meaning. Our printer never gives a variable the name of a `let`'s. */
function convert(expr: SExpr, bound: Map<string, TermData> | undefined, depth: number): TermData {
  if (depth > DEEPEST) throw new TooDeep();
  if (expr.kind !== "list")
    return (expr.kind === "symbol" ? bound?.get(expr.text) : undefined) ?? leafData(expr.kind, expr.text);
  const { items } = expr;
  if (bound && headOf(expr) === "let") {
    const inner = new Map(bound);
    for (const [name, value] of itemsOf(items[1]).map(itemsOf))
      inner.set(nameOf(name), convert(value, bound, depth + 1));
    return convert(items[2], inner, depth + 1);
  }
  const literal = headOf(expr) === "_" && /^bv(\d+)$/.exec(nameOf(items[1]));
  if (literal) return { bitVector: literal[1], width: Number(nameOf(items[2])) };
  const list = items.map(item => convert(item, bound, depth + 1));
  const [left, right] = list.slice(1).map(rationalOf);
  if (list[0] === "-" && list.length === 2 && left) return numberData(left.neg());
  if (list[0] === "/" && list.length === 3 && left && right && !right.isZero) return numberData(left.div(right));
  return list;
}

function leafData(kind: string, text: string): TermData {
  if (kind === "hexadecimal") return { bitVector: BigInt(`0x${text}`).toString(), width: 4 * text.length };
  if (kind === "binary") return { bitVector: BigInt(`0b${text}`).toString(), width: text.length };
  if (kind !== "numeral" && kind !== "decimal")
    return kind === "symbol" && /^(true|false)$/.test(text) ? text === "true" : text;
  const [whole, fraction = ""] = text.split(".");
  return numberData(Rational.of(BigInt(whole + fraction), 10n ** BigInt(fraction.length)));
}

function numberData(value: Rational): TermData {
  return value.isInteger && Number.isSafeInteger(Number(value.num)) ? Number(value.num) : { number: value.toString() };
}

function rationalOf(data: TermData): Rational | undefined {
  if (typeof data === "number") return Rational.of(data);
  if (typeof data !== "object" || !("number" in data)) return undefined;
  const [numerator, denominator = "1"] = data.number.split("/");
  return Rational.of(BigInt(numerator), BigInt(denominator));
}
