// Values that a variable need not have but may as well take: if the conjuncts have a solution, they have one with it.
import { cached } from "../../base/collections.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import { isSolvable, solutions, solvedFor, type Definitions } from "./definitions.ts";
import { isJunction, type NormalForm } from "./normal-form.ts";

const POSITIVE = 1;
const NEGATIVE = 2;
const BOTH = POSITIVE | NEGATIVE;
/** A conjunct with more subterms is not searched for guarded definitions. */
const LARGEST_GUARDED = 60;

function flipped(polarity: number): number {
  return polarity === BOTH ? BOTH : BOTH - polarity;
}

/**
 * A Bool that occurs with one sign takes that sign. A number with one bound on some side, which is a conjunct, goes to
 * that bound, where all its other comparisons are easiest to meet.
 */
export function monotoneChoices(parts: readonly Term[], isLocal: (each: Variable) => boolean, normal: NormalForm): Definitions {
  const polarities = new Map(parts.map(part => [part, POSITIVE]));
  const mark = (term: Term, polarity: number): unknown => polarities.set(term, (polarities.get(term) ?? 0) | polarity);
  const bounds = new Map<Variable, [Term[], Term[]]>();
  for (const term of subterms(parts).reverse()) {
    normal.budget?.tick();
    const polarity = polarities.get(term);
    if (!polarity) continue;
    const comparison = polarity === POSITIVE && term.op !== "=" ? normal.comparisonOf(term) : undefined;
    if (comparison) {
      for (const [key, factor] of comparison.form.coefficients) {
        if (key.op === "var") cached(bounds, key, (): [Term[], Term[]] => [[], []])[factor.sign < 0 ? 0 : 1].push(term);
        else mark(key, BOTH);
      }
    } else if (term.op === "not") {
      mark(term.args[0], flipped(polarity));
    } else {
      term.args.forEach((arg, i) => mark(arg, isJunction(term) || (term.op === "ite" && term.sort === BOOL && i > 0) ? polarity : BOTH));
    }
  }
  const found: Definitions = new Map();
  for (const [term, polarity] of polarities) {
    if (term.op === "var" && polarity !== BOTH && isLocal(term)) found.set(term, { value: polarity === POSITIVE ? TRUE : FALSE });
  }
  const unused = new Set(parts);
  for (const [each, sides] of bounds) {
    if (polarities.has(each) || !isLocal(each)) continue;
    const [source] = sides.find(([first, second]) => !second && unused.has(first) && first.op === "<=" && isSolvable(normal.comparisonOf(first)!.form, each)) ?? [];
    if (!source) continue;
    unused.delete(source);
    found.set(each, { value: solvedFor(normal.comparisonOf(source)!.form, each, normal), source });
  }
  return found;
}

/**
 * From g → x = t takes x = t, if x matters only where g holds: every conjunct with x is a disjunction that has ¬g.
 * Encodings of control flow are full of these, one for each assignment in a block.
 */
export function guardedChoices(parts: readonly Term[], isLocal: (each: Variable) => boolean, normal: NormalForm): Definitions {
  const excuses = new Map<Term, Set<Term>>();
  const others: Term[] = [];
  const guarded: Term[] = [];
  for (const part of parts) {
    const variables = part.op === "or" ? variablesIfSmall(part) : undefined;
    (variables ? guarded : others).push(part);
    normal.budget?.tick(variables?.length ?? 1);
    for (const each of variables ?? []) {
      const before = excuses.get(each);
      excuses.set(each, new Set(before ? part.args.filter(arg => before.has(arg)) : part.args));
    }
  }
  const found: Definitions = new Map();
  if (guarded.length === 0) return found;
  for (const term of subterms(others)) excuses.delete(term);
  for (const source of guarded) {
    const fits = (each: Variable, literal: Term): boolean =>
      !found.has(each) && isLocal(each) && source.args.every(arg => arg === literal || (excuses.get(each)?.has(arg) && !variablesIfSmall(arg)!.includes(each)));
    const [each, value] = source.args.flatMap(literal => solutions(literal, each => fits(each, literal), normal)).at(-1) ?? [];
    if (each) found.set(each, { value: value!(), source });
  }
  return found;
}

function variablesIfSmall(root: Term): Term[] | undefined {
  const seen = new Set([root]);
  for (const term of seen) {
    if (term.args.length > LARGEST_GUARDED || seen.size > LARGEST_GUARDED) return undefined;
    for (const arg of term.args) seen.add(arg);
  }
  return [...seen].filter(term => term.op === "var");
}
