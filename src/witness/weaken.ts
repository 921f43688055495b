// Quantifier-free consequences of a formula that has quantifiers or calls. A quantifier becomes a Bool variable, tied to
// its body at new variables where it says "some", and at guessed terms where it says "all". A function becomes an
// array, tied to its definition at the calls that the formula makes.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import { and, boundVariables, eq, implies, not, quantify, rebuild } from "../terms/build.ts";
import { isRecursive, unfold, type DefinedFunction } from "../terms/functions.ts";
import { BOOL, arraySort, type ArraySort, type Sort } from "../terms/sort.ts";
import { FALSE, NO_ARGS, TRUE, node, theorySymbol, variable, type Term, type Variable } from "../terms/term.ts";
import { conjuncts, fold, freeVariables, freshCopy, isQuantifier, substitution, subterms } from "../terms/walk.ts";
import { Accesses, triggersOf, withPatterns } from "./directed.ts";
import { GroundTerms, Guesser, stemOf } from "./guesses.ts";
import { instance } from "./instance.ts";
import type { Obligation } from "./prover.ts";

/** After how many rounds of unfolding and instantiation a solver is asked. */
const ROUNDS = [1, 2, 4];
const STEPS_IN_A_ROUND = 2_000_000;
const MOST_FACTS = 5000;
/** The longest chain of lists that are made from each other. */
const DIRECTED_ROUNDS = 12;
/** A solver unfolds a recursive function for ever where a proof needs induction. */
const RECURSION_SECONDS = 5;

export interface Goal {
  /** To be refuted. */
  readonly formula: Term;
  /** The variables of the clause. */
  readonly own: readonly Variable[];
  /** Closed formulas that are known to hold. */
  readonly lemmas: readonly Term[];
}

/** Undefined if the formula is false by its syntax, so that no solver is needed. */
export function obligationFor({ formula, own, lemmas }: Goal, budget: Budget): Obligation | undefined {
  const parts = subterms([formula]);
  const hasCalls = parts.some(term => term.op === "call");
  if (!hasCalls && !parts.some(isQuantifier))
    return contradicts(formula, own, budget) ? undefined : { formula: () => formula };
  const normal = renameBound(formula, budget);
  if (contradicts(normal, own, budget)) return undefined;
  let exact: Term | undefined;
  return {
    weakenings: weakeningsOf(normal, hasCalls ? lemmas : [], own, budget),
    // The lemmas are left out: they follow from the definitions, and would keep a solver from finding values.
    formula: () => (exact ??= not(instance(not(formula), { variable: freshCopy }, budget))),
    limits: hasCalls ? { seconds: RECURSION_SECONDS } : undefined,
  };
}

function* weakeningsOf(
  formula: Term,
  lemmas: readonly Term[],
  own: readonly Variable[],
  budget: Budget,
): Generator<Term> {
  if (subterms([formula]).some(term => triggersOf(term).length > 0))
    yield new Weakening(own, budget).directed(withPatterns(formula, budget));
  yield* new Weakening(own, budget).of(and([formula, ...lemmas]));
}

/** Makes one term of quantifiers that differ only in the identity of their variables. */
function renameBound(formula: Term, budget: Budget): Term {
  const variables = new Map<Sort, Map<string, Variable>>();
  // A quantifier's height exceeds that of all inside it, so the new variables capture nothing.
  const combine = (term: Term, parts: [Term, number][]): [Term, number] => {
    const height = parts.reduce((most, [, each]) => Math.max(most, each), 0);
    const args = parts.map(([arg]) => arg);
    if (term.op !== "forall" && term.op !== "exists") return [height === 0 ? term : rebuild(term, args), height];
    const pairs = boundVariables(term).map((each, i): [Term, Variable] => {
      const name = stemOf(each.data);
      const known = cached(variables, each.sort, () => new Map<string, Variable>());
      return [each, cached(known, `${height} ${i} ${name}`, () => variable(name, each.sort))];
    });
    const renamed = pairs.map(([, each]) => each);
    return [quantify(term.op, renamed, substitution(pairs, budget)(args.at(-1)!)), height + 1];
  };
  return fold(formula, combine, undefined, budget)[0];
}

/** Law: true implies that the formula is unsatisfiable. One of its conjuncts is then false, given the others. */
function contradicts(formula: Term, own: readonly Variable[], budget: Budget): boolean {
  const literals = conjuncts(formula);
  const truths = new Map<Term, Term>();
  for (const literal of literals) {
    const [atom, value] = literal.op === "not" ? [literal.args[0], FALSE] : [literal, TRUE];
    if (literal === FALSE || truths.get(atom) === not(value)) return true;
    truths.set(atom, value);
  }
  const assume = substitution(truths, budget);
  const ground = new GroundTerms(own);
  return [...truths].some(([atom, value]) => {
    if (atom.op === "and" || atom.op === "or") return rebuild(atom, atom.args.map(assume)) === not(value);
    if (atom.op !== "exists" || value !== FALSE) return false;
    const values = new Guesser(atom, ground, budget).byNames();
    const body = values && bodyAt(atom, values, budget);
    return body !== undefined && assume(body) === TRUE;
  });
}

/** Undefined if a variable is bound again inside, since substitution does not know of scopes. */
function bodyAt(quantifier: Term, values: readonly Term[], budget: Budget): Term | undefined {
  const pairs = new Map<Term, Term>(boundVariables(quantifier).map((each, i) => [each, values[i]]));
  const body = quantifier.args.at(-1)!;
  const inner = new Set<Term>(subterms([body]).filter(isQuantifier).flatMap(boundVariables));
  const clashes = inner.size > 0 && [...pairs.keys(), ...freeVariables(values)].some(each => inner.has(each));
  return clashes ? undefined : substitution(pairs, budget)(body);
}

class Weakening {
  /** Law: if the first is satisfiable, so are all together. */
  private readonly facts = new Set<Term>();
  private readonly ground: GroundTerms;
  private readonly accesses = new Accesses();
  /** The terms under no quantifier that are assumed false (0) or true (1) somewhere. */
  private readonly seen = [new Set<Term>(), new Set<Term>()];
  private readonly universals: [Term, boolean][] = [];
  private calls: (Term & { op: "call" })[] = [];
  private readonly arrays = new Map<DefinedFunction, Term>();
  private readonly abstracted = new Map<Term, Term>();

  constructor(
    own: readonly Variable[],
    private readonly budget: Budget,
  ) {
    this.ground = new GroundTerms(own);
  }

  /** Law: each is satisfiable if the formula is. */
  *of(formula: Term): Generator<Term> {
    this.assume(TRUE, formula, this.budget);
    let offered = 0;
    for (let round = 1; round <= ROUNDS.at(-1)!; round++) {
      const finished = this.budget.attempt({ steps: STEPS_IN_A_ROUND }, part => this.extend(part));
      if ((!finished || ROUNDS.includes(round)) && offered < this.facts.size) {
        offered = this.facts.size;
        yield this.abstract(and([...this.facts]));
      }
      if (!finished) return;
    }
  }

  /** Unfolds calls on constructors only, and instantiates at the indices of a quantifier's own arrays. */
  directed(formula: Term): Term {
    const { budget } = this;
    this.assume(TRUE, formula, budget);
    for (let round = 0, before = 0; round < DIRECTED_ROUNDS && before < this.facts.size; round++) {
      before = this.facts.size;
      for (const [quantifier] of [...this.universals]) {
        for (const values of this.facts.size > MOST_FACTS ? [] : this.accesses.valuesFor(quantifier)) {
          const body = bodyAt(quantifier, values, budget);
          if (body) this.assume(quantifier, body, budget);
        }
      }
    }
    return this.abstract(and([...this.facts]));
  }

  /** One round. False if the facts have grown too many. */
  private extend(budget: Budget): boolean {
    const { calls } = this;
    this.calls = [];
    for (const call of calls) this.assume(TRUE, eq(call, unfold(call, budget)), budget);
    for (const [quantifier, positive] of [...this.universals]) {
      // A definition that is both assumed and denied is settled by its Bool variable.
      if (!positive && this.seen[1].has(quantifier)) continue;
      for (const values of new Guesser(quantifier, this.ground, budget).all()) {
        if (this.facts.size > MOST_FACTS) return false;
        const body = bodyAt(quantifier, values, budget);
        if (body) this.assume(signed(quantifier, positive), signed(body, positive), budget);
      }
    }
    return true;
  }

  /** Adds `condition ⇒ consequence`, with the facts that take no guess: for "some", and for calls that surely end. */
  private assume(condition: Term, consequence: Term, budget: Budget): void {
    const pending: [Term, boolean][] = [];
    const add = (given: Term, then: Term): void => {
      this.facts.add(implies(given, then));
      pending.push([then, true]);
    };
    add(condition, consequence);
    for (const [term, positive] of pending) {
      if (this.seen[Number(positive)].has(term)) continue;
      budget.tick();
      const isNew = !this.seen[Number(!positive)].has(term);
      this.seen[Number(positive)].add(term);
      if (isNew) this.ground.add(term);
      if (isNew) this.accesses.add(term);
      if (term.op === (positive ? "exists" : "forall")) {
        const body = bodyAt(term, boundVariables(term).map(freshCopy), budget);
        if (body) add(signed(term, positive), signed(body, positive));
      } else if (isQuantifier(term)) {
        this.universals.push([term, positive]);
      } else if (term.op === "not") {
        pending.push([term.args[0], !positive]);
      } else {
        for (const arg of term.args) pending.push([arg, positive]);
        if (term.op !== "and" && term.op !== "or") for (const arg of term.args) pending.push([arg, !positive]);
      }
      if (term.op !== "call" || !isNew) continue;
      if (isRecursive(term.data) && term.args[0].op !== "construct") this.calls.push(term);
      else if (this.facts.size <= MOST_FACTS) add(TRUE, eq(term, unfold(term, budget)));
    }
  }

  private abstract(formula: Term): Term {
    const { abstracted } = this;
    const inside = (term: Term): readonly Term[] => (isQuantifier(term) || abstracted.has(term) ? NO_ARGS : term.args);
    for (const term of postorder([formula], inside)) {
      if (abstracted.has(term)) continue;
      this.budget.tick();
      const args = inside(term).map(arg => abstracted.get(arg)!);
      if (isQuantifier(term)) abstracted.set(term, variable("holds", BOOL));
      else abstracted.set(term, term.op === "call" ? this.lookUp(term.data, args) : rebuild(term, args));
    }
    return abstracted.get(formula)!;
  }

  private lookUp(target: DefinedFunction, args: readonly Term[]): Term {
    const sortOf = (): Sort => target.sorts.reduceRight((element, index) => arraySort(index, element), target.result);
    return args.reduce(
      (array, index) => node("theory", (array.sort as ArraySort).element, [array, index], theorySymbol("select")),
      cached(this.arrays, target, () => variable(target.name, sortOf())),
    );
  }
}

function signed(formula: Term, positive: boolean): Term {
  return positive ? formula : not(formula);
}
