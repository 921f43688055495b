// Proposes the instances that refute a formula with quantifiers or calls. A quantifier that says "some" gets new
// variables, and one that says "all" gets guessed terms. A call is unfolded.
import type { Budget } from "../../base/budget.ts";
import type { Attempt, Goal, Proposal } from "../../horn/lemmas.ts";
import { bodyAt } from "../../terms/binders.ts";
import { and, boundVariables, eq, implies, lt, neg, not } from "../../terms/build.ts";
import { expansionOf } from "../../terms/evaluate.ts";
import { surelyEnds, type Call } from "../../terms/functions.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freshCopy, isQuantifier, subterms } from "../../terms/walk.ts";
import { Likeness, concludesAtom, premisesOf, valuesAt } from "./atoms.ts";
import { Accesses, triggersOf, withPatterns } from "./directed.ts";
import { GroundTerms, Guesser } from "./guesses.ts";
import { indicesAtHome } from "./homes.ts";
import { matched, type Matches } from "./matching.ts";
import { isAboutWideRanges, valuesForLaw } from "./sums.ts";

/** After how many rounds of unfolding and instantiation a solver is asked. */
const ROUNDS = [1, 2, 4];
/** How many steps of each derivation are looked at, beyond the one that the induction is on. */
const INVERSION_DEPTHS = [1, 2];
const STEPS_IN_A_ROUND = 2_000_000;
const MOST_FACTS = 5000;
/** The longest chain of lists that are made from each other. */
const DIRECTED_ROUNDS = 12;

/** The cheapest first. */
export function* propose(goal: Goal, budget: Budget): Generator<Attempt> {
  const { formula, own } = goal;
  const parts = subterms([formula]);
  const known = parts.some(term => term.op === "call" || term.op === "atom") ? goal.known : [];
  const named = byNames(goal, budget);
  if (named.length > 0) yield { proposals: named, bySyntax: true };
  if (parts.some(term => term.op === "atom")) {
    for (const depth of goal.atoms ? INVERSION_DEPTHS : [0])
      yield* new Instances(own, budget).byDerivations(goal, depth);
  }
  const matches = matched(formula, known, budget);
  if (matches) yield new Instances(own, budget).unfolded(matches);
  if (parts.some(term => triggersOf(term).length > 0)) {
    const { formula: plain, equations } = withPatterns(formula, budget);
    yield { ...new Instances(own, budget).directed(plain), equations };
  }
  yield* new Instances(own, budget).inRounds(and([formula, ...known]));
}

/** A predicate that is spelled out from its own clauses holds at the variables of the clause. */
function byNames({ formula, own }: Goal, budget: Budget): Proposal[] {
  const ground = new GroundTerms(own);
  return conjuncts(formula).flatMap((literal): Proposal[] => {
    const [quantifier] = literal.args;
    const values =
      literal.op === "not" && quantifier.op === "exists" && new Guesser(quantifier, ground, budget).byNames();
    return values ? [{ rule: "instance", quantifier, values }] : [];
  });
}

class Instances {
  private readonly proposals: Proposal[] = [];
  private readonly facts = new Set<Term>();
  private readonly ground: GroundTerms;
  private readonly accesses = new Accesses();
  /** The terms under no quantifier that are assumed false (0) or true (1) somewhere. */
  private readonly seen = [new Set<Term>(), new Set<Term>()];
  private universals: Term[] = [];
  private calls: Call[] = [];
  private readonly witnesses: Variable[] = [];
  private rounds = 0;
  private wide: Variable | undefined;
  constructor(
    own: readonly Variable[],
    private readonly budget: Budget,
  ) {
    this.ground = new GroundTerms(own);
  }

  private get attempt(): Attempt {
    return { proposals: [...this.proposals] };
  }

  /** Takes the last steps of the atoms apart, and then uses each lemma and hypothesis on the atoms that there are. */
  *byDerivations(
    { formula, known, inversions = [], atoms: [subject, ...claimed] = [] }: Goal,
    depth: number,
  ): Generator<Attempt> {
    const { budget } = this;
    const hasAtoms = (term: Term): boolean => subterms([term]).some(part => part.op === "atom");
    const assumed = (): Term[] => [...this.seen[1]].filter(term => term.op === "atom" && !denied.has(term));
    const denied = new Set(
      conjuncts(formula)
        .filter(each => each.op === "not")
        .map(each => each.args[0]),
    );
    this.read(formula, budget);
    for (let round = 0; round < depth; round++) {
      for (const atom of round === 0 ? claimed : assumed().filter(each => each !== subject)) {
        const quantifier = inversions.find(each => premisesOf(each)?.[0].data === atom.data);
        if (quantifier) this.offer({ rule: "instance", quantifier, values: atom.args }, budget);
      }
    }
    const atoms = assumed();
    const likeness = new Likeness();
    for (const term of this.seen[1]) if (term.op === "=") likeness.add(term);
    const isLemma = (each: Term): boolean =>
      !inversions.includes(each) && premisesOf(each) !== undefined && !concludesAtom(each);
    for (const quantifier of [...this.universals, ...known].filter(isLemma))
      for (const values of valuesAt(quantifier, atoms, likeness))
        this.offer({ rule: "instance", quantifier, values }, budget);
    this.universals = this.universals.filter(each => !hasAtoms(each));
    const needsMore = this.calls.length > 0 || this.universals.length > 0;
    if (needsMore) yield* this.inRounds(and(known.filter(each => !hasAtoms(each))), 2);
    else yield this.attempt;
  }

  *inRounds(formula: Term, rounds = ROUNDS.at(-1)!): Generator<Attempt> {
    this.read(formula, this.budget);
    let offered = -1;
    for (let round = 1; round <= rounds; round++) {
      const finished = this.budget.attempt({ steps: STEPS_IN_A_ROUND }, part => this.extend(part));
      if ((!finished || ROUNDS.includes(round)) && offered < this.facts.size) {
        offered = this.facts.size;
        yield this.attempt;
      }
      if (!finished) return;
    }
  }

  /** The instances that matching found, with one round of unfolding. */
  unfolded({ facts, proposals }: Matches): Attempt {
    this.proposals.push(...proposals);
    this.read(and(facts), this.budget);
    this.budget.attempt({ steps: STEPS_IN_A_ROUND }, part => this.extend(part));
    return this.attempt;
  }

  /** Unfolds calls on constructors only, and instantiates at the indices of a quantifier's own arrays. */
  directed(formula: Term): Attempt {
    const { budget } = this;
    this.read(formula, budget);
    for (let round = 0, before = -1; round < DIRECTED_ROUNDS && before < this.facts.size; round++) {
      before = this.facts.size;
      for (const quantifier of [...this.universals]) {
        for (const values of this.facts.size > MOST_FACTS ? [] : this.accesses.valuesFor(quantifier))
          this.offer({ rule: "instance", quantifier, values }, budget);
      }
    }
    return this.attempt;
  }

  /** One round. False if the facts have grown too many. */
  private extend(budget: Budget): boolean {
    const { calls } = this;
    this.rounds++;
    this.calls = [];
    // A sum over a whole mapping is used through its laws alone.
    const isWhole = ({ args: [, low, high] }: Call): boolean =>
      high?.sort === INT && low === neg(high) && high.op === "var";
    for (const call of calls) if (!isWhole(call)) this.offer({ rule: "unfold", call }, budget);
    // A head's width comes first, and the laws last, since each uses the terms of the one before.
    const turnOf = (each: Term): number => (isAboutWideRanges(each) ? Number(each.op === "forall") - 2 : 0);
    for (const quantifier of this.universals.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      // A definition that is both assumed and denied is settled by its Bool variable.
      if (quantifier.op === "exists" && this.seen[1].has(quantifier) && !isAboutWideRanges(quantifier)) continue;
      for (const values of this.valuesFor(quantifier, budget)) {
        if (this.facts.size > MOST_FACTS) return false;
        this.offer({ rule: "instance", quantifier, values }, budget);
      }
    }
    return true;
  }

  private valuesFor(quantifier: Term, budget: Budget): Term[][] {
    if (!isAboutWideRanges(quantifier)) {
      const isFirst = this.rounds === 1;
      const directed =
        valuesForLaw(quantifier, this.ground, isFirst) ?? (isFirst && indicesAtHome(quantifier, this.ground));
      return directed || new Guesser(quantifier, this.ground, budget).all();
    }
    // A clause's head has a width of its own, at which its body is then used.
    const widths = [...this.ground.at(quantifier.args[0].data, 0)];
    const isAwaited = this.universals.some(each => each.op === "exists" && isAboutWideRanges(each));
    // That width is large only where the head fails by its sums.
    if (quantifier.op === "forall" && isAwaited)
      return [...widths, ...(this.wide ? [this.wide] : [])].map(each => [each]);
    if (!this.wide) {
      const indices = [...this.ground.at(INT, 0), ...this.witnesses.filter(each => each.sort === INT)];
      this.wide = variable("wide", INT);
      this.proposals.push({ rule: "above", variable: this.wide, terms: indices.flatMap(each => [each, neg(each)]) });
    }
    return [[this.wide]];
  }

  private offer(proposal: Proposal, budget: Budget): void {
    const consequence = this.record(proposal, budget);
    if (consequence) this.read(consequence, budget);
  }

  /** What the proposal adds, unless it is known. */
  private record(proposal: Proposal, budget: Budget): Term | undefined {
    const consequence = consequenceOf(proposal, budget);
    const fact = "quantifier" in proposal ? implies(proposal.quantifier, consequence) : consequence;
    if (this.facts.has(fact)) return undefined;
    this.facts.add(fact);
    this.proposals.push(proposal);
    return consequence;
  }

  /** Notes the terms of an assumed formula, and proposes what takes no guess: for "some", and for calls that surely end. */
  private read(formula: Term, budget: Budget): void {
    const pending: [Term, boolean][] = [[formula, true]];
    const offer = (proposal: Proposal): void => {
      const consequence = this.record(proposal, budget);
      if (consequence) pending.push([consequence, true]);
    };
    for (const [term, positive] of pending) {
      if (this.seen[Number(positive)].has(term)) continue;
      budget.tick();
      const isNew = !this.seen[Number(!positive)].has(term);
      this.seen[Number(positive)].add(term);
      if (isNew) this.ground.add(term);
      if (isNew) this.accesses.add(term);
      if (term.op === (positive ? "exists" : "forall")) {
        const values = boundVariables(term).map(freshCopy);
        for (const each of values) this.ground.addWitness(each);
        this.witnesses.push(...values);
        offer({ rule: "witness", quantifier: term, values });
      } else if (isQuantifier(term)) {
        this.universals.push(term);
      } else if (term.op === "not") {
        pending.push([term.args[0], !positive]);
      } else {
        for (const arg of term.args) pending.push([arg, positive]);
        if (term.op !== "and" && term.op !== "or") for (const arg of term.args) pending.push([arg, !positive]);
      }
      if (term.op !== "call" || !isNew) continue;
      if (!surelyEnds(term)) this.calls.push(term);
      else if (this.facts.size <= MOST_FACTS) offer({ rule: "unfold", call: term });
    }
  }
}

/** What a proposal gives where its quantifier has the truth value that it is for. */
export function consequenceOf(proposal: Proposal, budget: Budget): Term {
  if (proposal.rule === "unfold") return eq(proposal.call, expansionOf(proposal.call, budget));
  if (proposal.rule === "above") return and(proposal.terms.map(each => lt(each, proposal.variable)));
  const body = bodyAt(proposal.quantifier, proposal.values, budget);
  return (proposal.quantifier.op === "forall") === (proposal.rule === "instance") ? body : not(body);
}
