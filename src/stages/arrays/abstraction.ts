// Cell abstraction (Monniaux and Gonnord, SAS 2016; Braine, Gonnord and Monniaux, SAS 2021). A head is shown at any
// indices, and a body atom is used at the indices that the clause reads. No array is left in an argument.
import type { Budget } from "../../base/budget.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { mapSteps, type Derivation } from "../../horn/derivation.ts";
import { instantiate, parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, GOAL_ATOM, termsOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { realize, treeSize, type Trace } from "../../reasoning/unroll/trace.ts";
import type { Context } from "../../smt/solver.ts";
import { and, ite } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { freeVariables, freshCopy, substitution } from "../../terms/walk.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { isArrayEquation } from "../../smt/arrays/access.ts";
import { ArrayElimination, BOTH, NEGATIVE, POSITIVE } from "./elimination.ts";
import { forAllIndices, meaningsOf, ordering, type View, type Views } from "./view.ts";

const LARGEST_TRACE = 5000;

interface Source {
  readonly clause: Clause;
  /** For each of its body atoms, the positions of the instances in the abstract body. */
  readonly instances: readonly (readonly number[])[];
}

export class CellAbstraction implements Transformed {
  readonly system: ClauseSystem;
  private readonly namesakes = new Map<Predicate, Predicate>();
  private readonly sources = new Map<Clause, Source>();

  /** A body atom gets at most `mostInstances`. With 1, linear clauses stay linear. */
  constructor(
    readonly old: ClauseSystem,
    readonly views: Views,
    private readonly mostInstances: number,
    budget: Budget,
  ) {
    for (const predicate of old.predicates) {
      const sorts = meaningsOf(predicate, views.get(predicate)!).map(meaning => meaning.sort);
      this.namesakes.set(predicate, { name: predicate.name, sorts });
    }
    const clauses = old.clauses.map(clause => this.abstract(clause, budget));
    this.system = { predicates: [...this.namesakes.values()], clauses };
  }

  namesake(predicate: Predicate): Predicate {
    return this.namesakes.get(predicate)!;
  }

  async modelBack(model: Model): Promise<Model> {
    return new Map(
      this.old.predicates.map(predicate => {
        const view = this.views.get(predicate)!;
        const atom = { predicate: this.namesake(predicate), args: meaningsOf(predicate, view) };
        return [predicate, forAllIndices(view, instantiate(model.get(atom.predicate) ?? TRUE, atom))];
      }),
    );
  }

  /** The instances of one atom may have been derived in different ways. The longest way is tried on the arrays. */
  async derivationBack(derivation: Derivation, context: Context): Promise<Derivation> {
    const trace = mapSteps<Trace>(derivation, (step, derived) => {
      const { clause, instances } = this.sources.get(step.clause)!;
      const premises = instances.map(group => group.map(i => derived[i]).reduce((a, b) => (b.time > a.time ? b : a)));
      return { clause, premises, time: 1 + Math.max(0, ...premises.map(premise => premise.time)) };
    });
    if (treeSize(trace) > LARGEST_TRACE) throw new Spurious("its counterexample is too long to try on the arrays");
    const found = await realize(trace, context);
    if (found === "infeasible") throw new Spurious("the arrays do not allow its counterexample");
    if (found === "unknown") throw new GaveUp("cannot tell whether the arrays allow its counterexample");
    return found;
  }

  private abstract(clause: Clause, budget: Budget): Clause {
    const elimination = new ArrayElimination(budget);
    elimination.relate(termsOf(clause));
    const meaningsAt = (atom: Atom, indices: readonly Term[]): Term[] => {
      const view = this.views.get(atom.predicate)!;
      const values = [...atom.args, ...indices];
      const variables = [...parametersOf(atom.predicate), ...view.indices];
      const pairs = variables.map((each, i): [Term, Term] => [each, values[i]]);
      return meaningsOf(atom.predicate, view).map(substitution(pairs, budget));
    };
    // An invariant may assume that two arrays are equal, and must then show it. That they differ is never used.
    const argsAt = (atom: Atom, indices: readonly Term[], polarity: number): Term[] =>
      meaningsAt(atom, indices).map(term => elimination.translate(term, isArrayEquation(term) ? polarity : BOTH));

    const conditions: Term[] = [];
    let head = GOAL_ATOM;
    let headIndices: Term[] = [];
    if (clause.head.predicate !== GOAL) {
      const view = this.views.get(clause.head.predicate)!;
      headIndices = view.indices.map(freshCopy);
      conditions.push(ordering(view, headIndices));
      head = { predicate: this.namesake(clause.head.predicate), args: argsAt(clause.head, headIndices, NEGATIVE) };
    }
    conditions.push(elimination.translate(clause.constraint, POSITIVE));

    const body: Atom[] = [];
    const instances = clause.body.map(atom => {
      const view = this.views.get(atom.predicate)!;
      const unknowns = view.indices.map(freshCopy);
      const reads = meaningsAt(atom, unknowns);
      const wanted = (count: number): Term[][] =>
        this.chooseIndices(elimination.instances(unknowns.slice(0, count), reads, 4 * this.mostInstances), headIndices);
      const tuples = view.indices.length === 0 ? [] : wanted(view.paired ? unknowns.length / 2 : unknowns.length);
      if (tuples.length === 0) tuples.push(view.paired ? unknowns.slice(0, unknowns.length / 2) : unknowns);
      const at = (indices: readonly Term[]): Term[] => argsAt(atom, indices, POSITIVE);
      const lists = view.paired ? orderedPairs(view, tuples, headIndices, at, elimination) : tuples.map(at);
      return lists.map(args => body.push({ predicate: this.namesake(atom.predicate), args }) - 1);
    });
    const abstracted = { ...clause, head, body, constraint: and([...conditions, ...elimination.finish()]) };
    this.sources.set(abstracted, { clause, instances });
    return abstracted;
  }

  /**
   * The head's own indices come first, since a cell that the clause leaves alone is known only from there.
   * Then come those that the clause reads, and last the neighbours of the head's.
   */
  private chooseIndices(tuples: readonly Term[][], headIndices: readonly Term[]): Term[][] {
    const isOwn = (term: Term): boolean => headIndices.includes(term);
    const isNeighbour = (term: Term): boolean => !isOwn(term) && freeVariables([term]).some(isOwn);
    const rank = (tuple: readonly Term[]): number => (tuple.every(isOwn) ? 0 : tuple.some(isNeighbour) ? 2 : 1);
    return tuples.toSorted((a, b) => rank(a) - rank(b)).slice(0, this.mostInstances);
  }
}

/** The arguments at each two of the tuples, the lesser first. */
function orderedPairs(
  view: View,
  tuples: readonly Term[][],
  headIndices: readonly Term[],
  argsAt: (indices: readonly Term[]) => Term[],
  elimination: ArrayElimination,
): Term[][] {
  if (tuples.length === 1) return [argsAt([...tuples[0], ...tuples[0]])];
  return tuples.flatMap((first, i) =>
    tuples.slice(i + 1).map(second => {
      const indices = [...first, ...second];
      const assumed = indices.length === headIndices.length && indices.every((each, j) => each === headIndices[j]);
      const inOrder = assumed ? TRUE : elimination.translate(ordering(view, indices));
      const swapped = argsAt([...second, ...first]);
      return argsAt(indices).map((arg, j) => ite(inOrder, arg, swapped[j]));
    }),
  );
}
