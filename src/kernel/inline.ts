// Least models without recursion need no induction. An atom of one becomes a Bool variable. Where it is assumed, one of its
// clauses applies; where it is denied, none does.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { components } from "../base/graph.ts";
import { parametersOf } from "../horn/model.ts";
import { clausesByHead, type Atom, type Clause, type Problem } from "../horn/system.ts";
import { and, atomTerm, eq, implies, isConstant, or } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import { FALSE, variable, type Predicate, type Term } from "../terms/term.ts";
import { freshCopy, isQuantifier, rewrite, subterms } from "../terms/walk.ts";
import { withImpliedEquations } from "./implied-equations.ts";
import { copyAt } from "./least.ts";

const MOST_VARIANTS = 8;

/** One use of a predicate in a derivation. */
interface Use {
  readonly chain: Chain;
  /** The atoms that may stand for it. A derivation makes at most one of these calls. */
  readonly calls: { readonly made: Term; readonly args: readonly Term[] }[];
}

/** A path along first premises meets no predicate twice, so all such paths from one place share their uses. */
interface Chain {
  readonly uses: Map<Predicate, Map<string, Use>>;
}

export class Inlining {
  private readonly byHead: Map<Predicate, Clause[]>;

  private readonly groups: Predicate[][];
  private readonly usersFirst: Predicate[];
  private readonly definitions: Map<Predicate, Clause[]>;

  /** `define` replaces each atom of any other predicate by its definition. */
  constructor(
    problem: Problem,
    private readonly marked: ReadonlySet<Predicate>,
    private readonly define: (term: Term) => Term,
    private readonly budget: Budget,
  ) {
    this.byHead = clausesByHead(problem);

    this.groups = components(marked, predicate => this.premisesOf(predicate));
    this.usersFirst = this.groups.flat().reverse();
    this.definitions = withImpliedEquations(this.groups.flat(), this.byHead, budget);
  }

  private premisesOf(predicate: Predicate): Predicate[] {
    return (this.byHead.get(predicate) ?? [])
      .flatMap(clause => clause.body.map(atom => atom.predicate))
      .filter(each => this.marked.has(each));
  }

  get isRecursive(): boolean {
    return this.groups.some(([first, second]) => second || this.premisesOf(first).includes(first));
  }

  /**
   * `goal` is a negated assertion, and `clauses` are its own over the same variables. Law: the result has no atom, and is satisfiable if
   * the goal is; if `exact`, the converse holds too. Undefined if a marked atom stands under a quantifier.
   */
  unfold(goal: Term, clauses: readonly Clause[]): { formula: Term; exact: boolean } | undefined {
    const isMarked = (term: Term): boolean => term.op === "atom" && this.marked.has(term.data);
    if (subterms(subterms([goal]).filter(isQuantifier)).some(isMarked)) return undefined;
    const truths = new Map<Term, Term>();
    const replace = (term: Term): Term =>
      isMarked(term)
        ? cached(truths, term, () => variable("holds", BOOL))
        : term.op === "atom"
          ? this.define(term)
          : term;
    const holds = ({ predicate, args }: Atom): Term => replace(atomTerm(predicate, args));
    const facts = [rewrite(goal, replace, undefined, this.budget)];
    const unfolded = new Set<Term>();
    for (const { head, body, constraint } of clauses) {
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
    const pending = new Map<Predicate, Use[]>();
    const call = ({ predicate, args }: Atom, chain: Chain): Term => {
      // Calls with different constants are kept apart while they are few, since a constant may decide a whole clause.
      const uses = cached(chain.uses, predicate, () => new Map<string, Use>());
      const constants = args.map(arg => (isConstant(arg) ? arg.id : "")).join();
      const use = cached(uses, uses.has(constants) || uses.size < MOST_VARIANTS ? constants : "any", () => {
        const made: Use = { chain, calls: [] };
        cached(pending, predicate, (): Use[] => []).push(made);
        return made;
      });
      use.calls.push({ made: variable("used", BOOL), args });
      return use.calls[use.calls.length - 1].made;
    };
    const result = call(root, { uses: new Map() });
    for (const predicate of this.usersFirst) {
      for (const { chain, calls } of pending.get(predicate) ?? []) {
        // An argument on which all calls agree needs no variable, so constants reach the clauses below.
        const args = parametersOf(predicate).map((each, i) =>
          calls.every(({ args }) => args[i] === calls[0].args[i]) ? calls[0].args[i] : freshCopy(each),
        );
        const linked = (others: readonly Term[]): Term => and(others.map((other, i) => eq(args[i], other)));
        const chains = [chain];
        const cases = this.definitions.get(predicate)!.map(original => {
          const { head, body, constraint } = copyAt(original, args, this.budget);
          const condition = and([constraint, linked(head.args)]);
          if (condition === FALSE) return FALSE;
          let next = 0;
          const premises = body.map(atom =>
            this.marked.has(atom.predicate)
              ? call(atom, (chains[next++] ??= { uses: new Map() }))
              : this.define(atomTerm(atom.predicate, atom.args)),
          );
          return and([condition, ...premises]);
        });
        for (const each of calls) facts.push(implies(each.made, linked(each.args)));
        facts.push(implies(or(calls.map(each => each.made)), or(cases)));
      }
    }
    return result;
  }
}
