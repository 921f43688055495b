// Instances of lemmas and induction hypotheses, found by matching their calls with those of an obligation, up to the
// equations seen so far.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Proposal } from "../../horn/lemmas.ts";
import { bodyAt } from "../../terms/binders.ts";
import { boundVariables } from "../../terms/build.ts";
import { surelyEnds, unfold } from "../../terms/functions.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts, isQuantifier, subterms } from "../../terms/walk.ts";

type Binding = ReadonlyMap<Term, Term>;

const ROUNDS = 3;
const MOST_INSTANCES = 120;
const MOST_TERMS = 3000;
/** Matching recurs over a pattern. */
const LARGEST_PATTERN = 60;

export interface Matches {
  /** The conjuncts without quantifiers, and the instances. */
  readonly facts: readonly Term[];
  readonly proposals: readonly Proposal[];
}

/** Instances of the lemmas, and of the conjuncts that begin with `forall`. Undefined if a quantifier stands elsewhere. */
export function matched(formula: Term, lemmas: readonly Term[], budget: Budget): Matches | undefined {
  const parts = [...conjuncts(formula), ...lemmas];
  const rules = parts.filter(each => each.op === "forall");
  const facts = new Set(parts.filter(each => each.op !== "forall"));
  const bodies = rules.map(each => each.args.at(-1)!);
  if (
    rules.length === 0 ||
    !subterms(bodies).some(term => term.op === "call") ||
    subterms([...facts, ...bodies]).some(isQuantifier)
  )
    return undefined;
  const known = new KnownTerms(budget);
  const proposals: Proposal[] = [];
  const limit = facts.size + MOST_INSTANCES;
  for (let round = 0; round < ROUNDS; round++) {
    for (const fact of facts) known.add(fact);
    for (const quantifier of rules) {
      const variables = boundVariables(quantifier);
      for (const binding of triggersOf(quantifier).flatMap(trigger => known.matchAll(trigger, new Set(variables)))) {
        const values = variables.map(each => binding.get(each)!);
        const fact = facts.size < limit && bodyAt(quantifier, values, budget);
        if (!fact || facts.has(fact)) continue;
        facts.add(fact);
        proposals.push({ rule: "instance", quantifier, values });
      }
    }
  }
  return { facts: [...facts], proposals };
}

/** Each is a list of calls that together have all the variables: a side of an equation, or the innermost calls. */
function triggersOf(rule: Term): Term[][] {
  const body = rule.args.at(-1)!;
  const parts = subterms([body]);
  const covers = (terms: readonly Term[]): boolean => {
    const inside = new Set(subterms(terms));
    return boundVariables(rule).every(each => inside.has(each));
  };
  if (parts.length > LARGEST_PATTERN) return [];
  const sides = body.op === "=" ? body.args.filter(side => side.op === "call" && covers([side])) : [];
  if (sides.length > 0) return sides.map(side => [side]);
  const calls = parts.filter(term => term.op === "call");
  const whole = calls.find(each => covers([each]));
  return whole
    ? [[whole]]
    : covers(calls)
      ? [calls.filter(each => each.args.every(arg => arg.op !== "call"))].filter(covers)
      : [];
}

class KnownTerms {
  private readonly seen = new Set<Term>();
  private readonly calls = new Map<unknown, Term[]>();
  /** The terms that one may be equal to. */
  private readonly alike = new Map<Term, Set<Term>>();

  constructor(private readonly budget: Budget) {}

  add(root: Term): void {
    const pending = [root];
    for (const term of pending) {
      if (this.seen.has(term) || this.seen.size > MOST_TERMS) continue;
      this.budget.tick();
      this.seen.add(term);
      for (const arg of term.args) pending.push(arg);
      if (term.op === "=" && term.args[0].sort.kind === "Datatype") {
        this.relate(term.args[0], term.args[1]);
        this.relate(term.args[1], term.args[0]);
      }
      if (term.op === "ite") for (const branch of term.args.slice(1)) this.relate(term, branch);
      if (term.op !== "call") continue;
      cached(this.calls, term.data, (): Term[] => []).push(term);
      if (!surelyEnds(term)) continue;
      const value = unfold(term, this.budget);
      this.relate(term, value);
      pending.push(value);
    }
  }

  matchAll(patterns: readonly Term[], bound: ReadonlySet<Term>): Binding[] {
    let bindings: Binding[] = [new Map()];
    for (const pattern of patterns) {
      const targets = this.calls.get(pattern.data) ?? [];
      bindings = bindings.flatMap(each => targets.flatMap(target => this.matchArguments(pattern, target, each, bound)));
      bindings = bindings.slice(0, MOST_INSTANCES);
    }
    return bindings.filter(each => each.size === bound.size);
  }

  private relate(term: Term, other: Term): void {
    cached(this.alike, term, () => new Set<Term>()).add(other);
  }

  private variantsOf(term: Term): Set<Term> {
    const variants = new Set([term]);
    for (const each of variants) for (const other of this.alike.get(each) ?? []) variants.add(other);
    this.budget.tick(variants.size);
    return variants;
  }

  private match(pattern: Term, term: Term, binding: Binding, bound: ReadonlySet<Term>): Binding[] {
    if (bound.has(pattern) && !binding.has(pattern)) return [new Map(binding).set(pattern, term)];
    const variants = this.variantsOf(term);
    if (variants.has(binding.get(pattern) ?? pattern)) return [binding];
    if (pattern.args.length === 0) return [];
    const fitting = [...variants].filter(
      each => each.op === pattern.op && each.data === pattern.data && each.args.length === pattern.args.length,
    );
    return fitting.flatMap(each => this.matchArguments(pattern, each, binding, bound));
  }

  private matchArguments(pattern: Term, term: Term, binding: Binding, bound: ReadonlySet<Term>): Binding[] {
    if (pattern.args.some((arg, i) => arg.sort !== term.args[i].sort)) return [];
    return pattern.args.reduce(
      (bindings, arg, i) =>
        bindings.flatMap(each => this.match(arg, term.args[i], each, bound)).slice(0, MOST_INSTANCES),
      [binding],
    );
  }
}
