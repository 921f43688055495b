// Values that a variable need not have but may as well take: if the conjuncts have a solution, they have one with it.
import { cached } from "../../base/collections.ts";
import { add, bool } from "../../terms/build.ts";
import type { Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, TRUE, numeral, type Term, type Variable } from "../../terms/term.ts";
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

/** How each subterm occurs. A variable that is a summand of a comparison is listed in `comparisons` instead. */
interface Occurrences {
  readonly polarities: ReadonlyMap<Term, number>;
  readonly comparisons: ReadonlyMap<Variable, readonly Term[]>;
}

function occurrencesIn(parts: readonly Term[], normal: NormalForm): Occurrences {
  const polarities = new Map(parts.map(part => [part, POSITIVE]));
  const mark = (term: Term, polarity: number): unknown => polarities.set(term, (polarities.get(term) ?? 0) | polarity);
  const comparisons = new Map<Variable, Term[]>();
  for (const term of subterms(parts).reverse()) {
    normal.budget?.tick();
    const polarity = polarities.get(term);
    if (!polarity) continue;
    const comparison = normal.comparisonOf(term);
    if (comparison) {
      for (const key of comparison.form.coefficients.keys()) {
        if (key.op === "var") cached(comparisons, key, (): Term[] => []).push(term);
        else mark(key, BOTH);
      }
    } else if (term.op === "not") {
      mark(term.args[0], flipped(polarity));
    } else {
      term.args.forEach((arg, i) =>
        mark(arg, isJunction(term) || (term.op === "ite" && term.sort === BOOL && i > 0) ? polarity : BOTH),
      );
    }
  }
  return { polarities, comparisons };
}

/** Choices for some of the locals, all of which may be made at once. */
export function findChoices(
  parts: readonly Term[],
  isLocal: (each: Variable) => boolean,
  normal: NormalForm,
): Definitions {
  const occurrences = occurrencesIn(parts, normal);
  const monotone = monotoneChoices(parts, occurrences, isLocal, normal);
  if (monotone.size > 0) return monotone;
  const lone = loneChoices(parts, occurrences, isLocal, normal);
  return lone.size > 0 ? lone : guardedChoices(parts, isLocal, normal);
}

/**
 * A Bool that occurs with one sign takes that sign. A number with one bound on some side, which is a conjunct, goes to
 * that bound, where all its other comparisons are easiest to meet.
 */
function monotoneChoices(
  parts: readonly Term[],
  { polarities, comparisons }: Occurrences,
  isLocal: (each: Variable) => boolean,
  normal: NormalForm,
): Definitions {
  const found: Definitions = new Map();
  for (const [term, polarity] of polarities) {
    if (term.op === "var" && polarity !== BOTH && isLocal(term))
      found.set(term, { value: polarity === POSITIVE ? TRUE : FALSE });
  }
  const unused = new Set(parts);
  const formOf = (atom: Term): Linear => normal.comparisonOf(atom)!.form;
  for (const [each, atoms] of comparisons) {
    if (
      polarities.has(each) ||
      !isLocal(each) ||
      atoms.some(atom => atom.op === "=" || polarities.get(atom) !== POSITIVE)
    )
      continue;
    const sides = [-1, 1].map(sign => atoms.filter(atom => formOf(atom).coefficients.get(each)!.sign === sign));
    const [source] =
      sides.find(
        ([first, second]) => !second && unused.has(first) && first.op === "<=" && isSolvable(formOf(first), each),
      ) ?? [];
    if (!source) continue;
    unused.delete(source);
    found.set(each, { value: solvedFor(formOf(source), each, normal), source });
  }
  return found;
}

/** A number that occurs in one comparison only can give it the truth value that is wanted. Verifiers write Bools so. */
function loneChoices(
  parts: readonly Term[],
  { polarities, comparisons }: Occurrences,
  isLocal: (each: Variable) => boolean,
  normal: NormalForm,
): Definitions {
  const equivalents = new Map<Term, Term>();
  for (const part of parts) {
    const { op, args } = part.op === "not" ? part.args[0] : part;
    if (op === "=" && args[0].sort === BOOL)
      args.forEach((side, i) => equivalents.set(side, part.op === "not" ? normal.not(args[1 - i]) : args[1 - i]));
  }
  const found: Definitions = new Map();
  const decided = new Set<Term>();
  for (const [each, [atom, another]] of comparisons) {
    if (another || decided.has(atom) || polarities.has(each) || !isLocal(each)) continue;
    const { form, relation } = normal.comparisonOf(atom)!;
    const truth = polarities.get(atom) === BOTH ? equivalents.get(atom) : bool(polarities.get(atom) === POSITIVE);
    if (!truth || !isSolvable(form, each)) continue;
    decided.add(atom);
    const offset = (sign: number): Term => numeral(Rational.of(sign * form.coefficients.get(each)!.sign), each.sort);
    found.set(each, {
      value: add([solvedFor(form, each, normal), normal.ite(truth, offset(relation === "<" ? -1 : 0), offset(1))]),
    });
  }
  return found;
}

/**
 * From g → x = t takes x = t, if x matters only where g holds: every conjunct with x is a disjunction that has ¬g.
 * Encodings of control flow are full of these, one for each assignment in a block.
 */
function guardedChoices(parts: readonly Term[], isLocal: (each: Variable) => boolean, normal: NormalForm): Definitions {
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
      !found.has(each) &&
      isLocal(each) &&
      source.args.every(
        arg => arg === literal || (excuses.get(each)?.has(arg) && !variablesIfSmall(arg)!.includes(each)),
      );
    const [each, value] =
      source.args.flatMap(literal => solutions(literal, each => fits(each, literal), normal)).at(-1) ?? [];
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
