// The comparisons that the clauses themselves make, restated over the parameters of the predicates.
// They serve as widening thresholds, as case splits and as candidate invariants.
import type { Budget } from "../../base/budget.ts";
import { instantiate, parameter } from "../../horn/model.ts";
import { GOAL, isQuery, termsOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { eq } from "../../terms/build.ts";
import {
  addLinear,
  comparisonOf,
  comparisonTerm,
  linearForm,
  linearTerm,
  normalize,
  scaleLinear,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, isNumeric } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { fold, substitution, subterms } from "../../terms/walk.ts";
import { linearView } from "../linear-view.ts";

export interface Vocabulary {
  /** Tests on a body atom that choose between a clause's cases, or between clauses. */
  readonly guards: ReadonlyMap<Predicate, readonly Term[]>;
  /** What the queries test. */
  readonly goals: ReadonlyMap<Predicate, readonly Term[]>;
  /** Those two, what holds of heads, and what other predicates pass on. */
  readonly all: ReadonlyMap<Predicate, readonly Term[]>;
}

const MOST_PER_PREDICATE = 200;
/** For each head. By then its list is long full. */
const MOST_CLAUSES_READ = 1000;
const MOST_ARGUMENTS_FOR_SHAPE = 24;
const MOST_ATOMS_PASSING = 4;
const PASSING_ROUNDS = 2;

/** Of a comparison and its negation, always the same one; undefined if it is trivial. */
export function canonical(term: Term): Term | undefined {
  const comparison = comparisonOf(term);
  const normal = comparison && normalize(comparison);
  if (!normal || normal === true) return undefined;
  const [first] = normal.form.coefficients.values();
  if (first.sign > 0) return comparisonTerm(normal);
  return comparisonTerm({
    form: scaleLinear(Rational.MINUS_ONE, normal.form),
    relation: normal.relation === "<" ? "<=" : "<",
  });
}

/** Restates a comparison over the atom's parameters, when the arguments determine all its variables. */
export function restater(atom: Atom): (comparison: Term) => Term | undefined {
  const solved = new Map<Term, Term>();
  const forms = atom.args.map(arg => (isNumeric(arg.sort) ? linearForm(arg) : undefined));
  // Plain variables first, then arguments such as x + 1 or x + y with one variable left to solve for.
  for (const plain of [true, false, false]) {
    forms.forEach((form, i) => {
      if (!form || (atom.args[i].op === "var") !== plain) return;
      const open = [...form.coefficients].filter(([key]) => !solved.has(key));
      if (open.length !== 1) return;
      const [[key, factor]] = open;
      if (key.op !== "var" || key.sort !== atom.args[i].sort || (key.sort === INT && !factor.abs().isOne)) return;
      let rest = addLinear(
        linearForm(parameter(i, key.sort)),
        { coefficients: new Map(), constant: form.constant },
        Rational.MINUS_ONE,
      );
      for (const [other, value] of form.coefficients)
        if (other !== key) rest = addLinear(rest, linearForm(solved.get(other)!), value.neg());
      solved.set(key, linearTerm(scaleLinear(Rational.ONE.div(factor), rest), key.sort));
    });
  }
  const restate = substitution(solved);
  const memo = new Map<Term, boolean>();
  const determined = (term: Term, args: boolean[]): boolean =>
    term.op === "var" ? solved.has(term) : term.op !== "ite" && !args.includes(false);
  return comparison => (fold(comparison, determined, memo) ? canonical(restate(comparison)) : undefined);
}

export function comparisonsIn(roots: readonly Term[]): Term[] {
  return subterms(roots).filter(
    term => term.op === "<=" || term.op === "<" || (term.op === "=" && isNumeric(term.args[0].sort)),
  );
}

/** What the shape of the arguments says: p(0, y, y + 1) has x0 = 0 and x2 = x1 + 1. */
function shapeOf({ predicate, args }: Atom): (Term | undefined)[] {
  return args.map((arg, i) => {
    if (!isNumeric(arg.sort) || (arg.op === "var" && args.indexOf(arg) === i)) return undefined;
    const own = parameter(i, arg.sort);
    return arg.op === "number"
      ? canonical(eq(own, arg))
      : restater({ predicate, args: args.with(i, own) })(eq(own, arg));
  });
}

export function vocabularyOf(system: ClauseSystem, budget: Budget, view = linearView): Vocabulary {
  const table = (): Map<Predicate, Set<Term>> => new Map(system.predicates.map(predicate => [predicate, new Set()]));
  const [guards, goals, all] = [table(), table(), table()];
  const note = (into: Map<Predicate, Set<Term>>, predicate: Predicate, term: Term | undefined): void => {
    const known = into.get(predicate)!;
    if (term && known.size < MOST_PER_PREDICATE) known.add(term);
  };
  const seen = new Map<Predicate, number>();
  const early = ({ head }: Clause): boolean =>
    seen.set(head.predicate, (seen.get(head.predicate) ?? 0) + 1).get(head.predicate)! <= MOST_CLAUSES_READ;
  const clauses = system.clauses
    .filter(early)
    .map(clause => view(clause))
    .sort((a, b) => Number(isQuery(b)) - Number(isQuery(a)));
  const restaters = new Map<Atom, (comparison: Term) => Term | undefined>();
  for (const clause of clauses) {
    const comparisons = comparisonsIn(termsOf(clause));
    for (const atom of atomsOf(clause)) {
      budget.tick(10 * (comparisons.length + atom.args.length));
      const restate = restater(atom);
      restaters.set(atom, restate);
      const shape = atom.args.length <= MOST_ARGUMENTS_FOR_SHAPE ? shapeOf(atom) : [];
      for (const term of [...comparisons.map(restate), ...shape]) {
        note(all, atom.predicate, term);
        if (atom !== clause.head) note(isQuery(clause) ? goals : guards, atom.predicate, term);
      }
    }
  }
  for (let round = 0; round < PASSING_ROUNDS; round++) {
    for (const clause of clauses) {
      const atoms = atomsOf(clause).slice(0, MOST_ATOMS_PASSING);
      for (const from of atoms) {
        for (const to of atoms) {
          if (from.predicate === to.predicate || all.get(to.predicate)!.size >= MOST_PER_PREDICATE) continue;
          budget.tick(20 * all.get(from.predicate)!.size);
          for (const term of all.get(from.predicate)!)
            note(all, to.predicate, restaters.get(to)!(instantiate(term, from)));
        }
      }
    }
  }
  const lists = (sets: Map<Predicate, Set<Term>>): Map<Predicate, Term[]> =>
    new Map([...sets].map(([predicate, terms]) => [predicate, [...terms]]));
  return { guards: lists(guards), goals: lists(goals), all: lists(all) };
}

function atomsOf(clause: Clause): Atom[] {
  return clause.head.predicate === GOAL ? [...clause.body] : [clause.head, ...clause.body];
}
