// Predicates that a model defines as "what their own clauses derive". If they are not recursive, that is a definition.
// An atom of one becomes a Bool variable. Where it is assumed, one of its clauses applies; where it is denied, none does.
// The clauses only define these predicates: that the assertions then hold is still proved.
import type { Budget } from "../base/budget.ts";
import { cached, groupBy } from "../base/collections.ts";
import { components } from "../base/graph.ts";
import { parametersOf } from "../horn/model.ts";
import {
  clausesByHead,
  mapTerms,
  variablesOf,
  type Assertion,
  type Atom,
  type Clause,
  type Problem,
} from "../horn/system.ts";
import { and, atomTerm, eq, implies, or } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { freshCopy, isQuantifier, rewrite, substitution, subterms } from "../terms/walk.ts";

/** One use of a predicate in a derivation. */
interface Use {
  readonly predicate: Predicate;
  readonly chain: Chain;
  readonly used: Term;
  readonly args: readonly Term[];
}

/** A path along first premises meets no predicate twice, so all such paths from one place share their uses. */
interface Chain {
  readonly uses: Map<Predicate, Use>;
}

export class OwnClauses {
  private readonly byHead: Map<Predicate, Clause[]>;
  private readonly byAssertion: Map<number, Clause[]>;

  /** `define` replaces an atom of any other predicate by its definition. */
  constructor(
    problem: Problem,
    private readonly marked: ReadonlySet<Predicate>,
    private readonly define: (term: Term) => Term,
    private readonly budget: Budget,
  ) {
    this.byHead = clausesByHead(problem);
    this.byAssertion = groupBy(problem.clauses, clause => clause.origin.assertion);
  }

  /** A marked predicate that depends on itself through marked ones. */
  recursive(): Predicate | undefined {
    const premises = (predicate: Predicate): Predicate[] =>
      (this.byHead.get(predicate) ?? [])
        .flatMap(clause => clause.body.map(atom => atom.predicate))
        .filter(each => this.marked.has(each));
    return components(this.marked, premises).find(
      group => group.length > 1 || premises(group[0]).includes(group[0]),
    )?.[0];
  }

  /**
   * `goal` is the negated assertion over `copies` of its variables. Law: the result has no atom, and is satisfiable if
   * the goal is; if `exact`, the converse holds too. Undefined if a marked atom stands under a quantifier.
   */
  unfold(
    assertion: Assertion,
    goal: Term,
    copies: ReadonlyMap<Variable, Variable>,
  ): { formula: Term; exact: boolean } | undefined {
    const isMarked = (term: Term): boolean => term.op === "atom" && this.marked.has(term.data);
    if (subterms(subterms([goal]).filter(isQuantifier)).some(isMarked)) return undefined;
    const truths = new Map<Term, Term>();
    const replace = (term: Term): Term =>
      isMarked(term) ? cached(truths, term, () => variable("holds", BOOL)) : this.define(term);
    const holds = ({ predicate, args }: Atom): Term => replace(atomTerm(predicate, args));
    const facts = [rewrite(goal, replace, undefined, this.budget)];
    const unfolded = new Set<Term>();
    const rename = substitution(copies, this.budget);
    for (const clause of this.byAssertion.get(assertion.origin.assertion) ?? []) {
      const { head, body, constraint } = mapTerms(clause, rename);
      if (this.marked.has(head.predicate)) {
        facts.push(implies(and([constraint, ...body.map(holds)]), holds(head)));
        continue;
      }
      for (const atom of facts[0].op === "bool" ? [] : body) {
        if (!this.marked.has(atom.predicate) || unfolded.has(holds(atom))) continue;
        unfolded.add(holds(atom));
        facts.push(implies(holds(atom), this.derivable(atom, facts)));
      }
    }
    return { formula: and(facts), exact: unfolded.size === truths.size };
  }

  /** A formula that can be made true, along with those added to `facts`, exactly when the atom is derivable. */
  private derivable(root: Atom, facts: Term[]): Term {
    const pending: Use[] = [];
    const useOf = ({ predicate, args }: Atom, chain: Chain): Term => {
      const use = cached(chain.uses, predicate, () => {
        const made = { predicate, chain, used: variable("used", BOOL), args: parametersOf(predicate).map(freshCopy) };
        pending.push(made);
        return made;
      });
      return and([use.used, ...args.map((arg, i) => eq(use.args[i], arg))]);
    };
    const result = useOf(root, { uses: new Map() });
    for (const use of pending) {
      const chains = [use.chain];
      const cases = (this.byHead.get(use.predicate) ?? []).map(original => {
        const { head, body, constraint } = this.copyAt(original, use.args);
        let next = 0;
        const premises = body.map(atom =>
          this.marked.has(atom.predicate)
            ? useOf(atom, (chains[next++] ??= { uses: new Map() }))
            : this.define(atomTerm(atom.predicate, atom.args)),
        );
        return and([constraint, ...head.args.map((arg, i) => eq(use.args[i], arg)), ...premises]);
      });
      facts.push(implies(use.used, or(cases)));
    }
    return result;
  }

  /** The clause over new variables, except that those in its head are the given arguments. */
  private copyAt(original: Clause, args: readonly Term[]): Clause {
    const names = new Map<Term, Term>(variablesOf(original).map(each => [each, freshCopy(each)]));
    original.head.args.forEach((arg, i) => arg.op === "var" && names.set(arg, args[i]));
    return mapTerms(original, substitution(names, this.budget));
  }
}
