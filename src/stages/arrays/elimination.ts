// Rids a clause of arrays and quantifiers. Reads go through writes until they meet a variable, where each becomes a
// new variable, and two of them are equal if their indices are (Ackermann). An equation between arrays is a `forall`.
// A quantifier becomes a Bool: it implies some instances, and its negation implies one at a new witness.
// Law: every solution of the old terms extends to one of the new terms and the lemmas, with the same values.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import {
  accessOf,
  canonical,
  indexSorts,
  isArrayEquation,
  isRead,
  selectAll,
  type Access,
} from "../../smt/arrays/access.ts";
import { and, boundVariables, eq, implies, ite, not, rebuild } from "../../terms/build.ts";
import { comparisonTerm, linearForm } from "../../terms/linear.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { FALSE, NO_ARGS, TRUE, sameTerms, variable, type Term, type Variable } from "../../terms/term.ts";
import { isConstArray, isStore } from "../../terms/theories/arrays.ts";
import { isMap, mapCell } from "../../terms/theories/maps.ts";
import { freeVariables, freshCopy, isQuantifier, substitute, subterms } from "../../terms/walk.ts";
import { Families } from "./families.ts";
import { instancesFor } from "./matching.ts";

/** Bits: whether the caller relies on a formula's being true, on its being false, or on both. */
export const POSITIVE = 1;
export const NEGATIVE = 2;
export const BOTH = 3;

const MOST_INSTANCES = 40;
const INSTANTIATION_ROUNDS = 2;
const MOST_LEMMAS = 30_000;

/** `holds` stands for ∀ variables. body. */
interface Universal {
  readonly holds: Term;
  readonly variables: readonly Variable[];
  readonly body: Term;
  readonly instances: Set<Term>;
}

function isUniversal(term: Term): boolean {
  return isQuantifier(term) || isArrayEquation(term);
}

function opposite(polarity: number): number {
  return polarity === BOTH ? BOTH : BOTH - polarity;
}

function sameIndex(left: Term, right: Term): Term {
  return isNumeric(left.sort) ? comparisonTerm({ form: linearForm(left, right), relation: "=" }) : eq(left, right);
}

/** The read one write, choice or constant further down. Undefined where its array is none of these. */
function readThrough(read: Term): Term | undefined {
  const { array, path } = accessOf(read);
  const [first, second, third] = array.args;
  if (isStore(array)) return ite(sameIndex(second, path[0]), selectAll(third, path.slice(1)), selectAll(first, path));
  if (isMap(array))
    return mapCell(
      array,
      array.args.map(arg => selectAll(arg, path)),
    );
  if (isConstArray(array)) return selectAll(first, path.slice(1));
  return array.op === "ite" ? ite(first, selectAll(second, path), selectAll(third, path)) : undefined;
}

export class ArrayElimination {
  readonly families = new Families();
  /** The reads of arrays that are variables. A path may hold reads itself. */
  private readonly reads = new Map<Term, Access & { readonly value: Variable }>();
  private readonly written: Access[] = [];
  private readonly translations = new Map<Term, Term>();
  private readonly polarities = new Map<Term, number>();
  private readonly universals = new Map<Term, Universal>();
  private readonly assumed: Universal[] = [];
  private readonly plain = new Map<Term, boolean>();
  private readonly lemmas: Term[] = [];

  constructor(private readonly budget: Budget) {}

  /** Makes the arrays within `terms` known to `families`. */
  relate(terms: readonly Term[]): void {
    for (const term of subterms(terms)) this.families.note(term);
  }

  /** A term that is not an array, without reads, array equations or quantifiers. */
  translate(root: Term, polarity = BOTH): Term {
    const further = new Map<Term, Term>();
    const children = (term: Term): readonly Term[] => {
      this.budget.tick();
      if (this.translations.has(term) || isUniversal(term)) return NO_ARGS;
      if (!isRead(term)) return term.args;
      const next = readThrough(term);
      if (next) further.set(term, next);
      return next ? [next] : accessOf(term).path;
    };
    for (const term of postorder([root], children))
      cached(this.translations, term, () => this.translations.get(further.get(term)!) ?? this.translateTop(term));
    this.spread(root, polarity);
    return this.translations.get(root)!;
  }

  /** Values for `variables` at which one of the reads in `terms` is one that has been translated. */
  instances(variables: readonly Variable[], terms: readonly Term[], limit: number, writes = false): Term[][] {
    const inner = new Set(subterms(terms).filter(isQuantifier).flatMap(boundVariables));
    const patterns = subterms(terms)
      .filter(isRead)
      .map(accessOf)
      .filter(({ path }) => !freeVariables(path).some(each => inner.has(each)));
    // An index with a quantifier inside could be captured.
    const reads = [...this.reads.values(), ...(writes ? this.written : [])].filter(({ path }) => this.isPlain(path));
    this.budget.tick(patterns.length * reads.length);
    return instancesFor(variables, patterns, reads, this.families, limit);
  }

  /** What ties the new variables together. Call it last. */
  finish(): Term[] {
    for (let round = 0; round < INSTANTIATION_ROUNDS; round++)
      for (const each of [...this.assumed]) this.instantiate(each);
    const earlier = new Map<Term, (Access & { readonly value: Variable })[]>();
    for (const read of this.reads.values()) {
      const others = cached(earlier, read.array, () => []);
      for (const other of others) {
        const same = this.translate(and(read.path.map((index, i) => sameIndex(index, other.path[i]))));
        if (same !== FALSE) this.addLemma(implies(same, eq(read.value, other.value)));
      }
      others.push(read);
    }
    return this.lemmas;
  }

  private isPlain(terms: readonly Term[]): boolean {
    return terms.every(term => cached(this.plain, term, () => !subterms([term]).some(isQuantifier)));
  }

  private addLemma(lemma: Term): void {
    if (lemma !== TRUE && this.lemmas.push(lemma) > MOST_LEMMAS) throw new GaveUp("a clause reads too many cells");
  }

  private translateTop(term: Term): Term {
    if (isUniversal(term)) {
      const universal = this.universalOf(term);
      this.universals.set(term, universal);
      return term.op === "exists" ? not(universal.holds) : universal.holds;
    }
    if (isRead(term)) {
      const { array, path: written } = accessOf(term);
      const path = written.map(canonical);
      const name = array.op === "var" ? `${array.data}.cell` : "cell";
      return cached(this.reads, selectAll(array, path), () => ({ array, path, value: variable(name, term.sort) }))
        .value;
    }
    const args = term.args.map(arg => this.translations.get(arg)!);
    return sameTerms(args, term.args) ? term : rebuild(term, args);
  }

  private universalOf(term: Term): Universal {
    const common = { holds: variable("holds", BOOL), instances: new Set<Term>() };
    if (isQuantifier(term)) {
      const body = term.args.at(-1)!;
      return { ...common, variables: boundVariables(term), body: term.op === "exists" ? not(body) : body };
    }
    const [left, right] = term.args;
    this.families.note(term);
    // Where a side is a variable, the equation only defines that variable's written cells.
    if (left.op !== "var" && right.op !== "var") {
      for (const part of subterms(term.args))
        if (isStore(part)) this.written.push({ array: part, path: [part.args[1]] });
    }
    const variables = indexSorts(left.sort).map(sort => variable("index", sort));
    return { ...common, variables, body: eq(selectAll(left, variables), selectAll(right, variables)) };
  }

  /** Carries a polarity down to the quantifiers, and adds the lemmas that it calls for. */
  private spread(root: Term, polarity: number): void {
    const pending: [Term, number][] = [[root, polarity]];
    for (const [term, wanted] of pending) {
      const known = this.polarities.get(term) ?? 0;
      const added = wanted & ~known;
      if (added === 0) continue;
      this.budget.tick();
      this.polarities.set(term, known | added);
      if (isUniversal(term)) this.require(term, term.op === "exists" ? opposite(added) : added);
      else if (term.op === "not") pending.push([term.args[0], opposite(added)]);
      else for (const arg of term.args) pending.push([arg, term.op === "and" || term.op === "or" ? added : BOTH]);
    }
  }

  private require(term: Term, polarity: number): void {
    const universal = this.universals.get(term);
    if (!universal) return void this.polarities.delete(term);
    const { holds, variables, body } = universal;
    if (polarity & POSITIVE) this.assumed.push(universal);
    if (polarity & NEGATIVE) {
      const witnesses = variables.map((each): [Term, Term] => [each, freshCopy(each)]);
      this.addLemma(implies(not(holds), not(this.instanceOf(substitute(body, witnesses), NEGATIVE))));
    }
  }

  private instantiate({ holds, variables, body, instances }: Universal): void {
    for (const tuple of this.instances(variables, [body], MOST_INSTANCES, true)) {
      const instance = substitute(
        body,
        variables.map((each, i) => [each, tuple[i]]),
      );
      if (instances.has(instance) || instances.size >= MOST_INSTANCES) continue;
      instances.add(instance);
      this.addLemma(implies(holds, this.instanceOf(instance, POSITIVE)));
    }
  }

  private instanceOf(formula: Term, polarity: number): Term {
    this.relate([formula]);
    return this.translate(formula, polarity);
  }
}
