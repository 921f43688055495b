// Predicates that a model defines as the least relations that satisfy their own clauses. Such relations always exist, so
// the clauses only define them: that the assertions then hold is still proved.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { definitionsIn } from "../horn/local-definitions.ts";
import { parametersOf } from "../horn/model.ts";
import { implicationOf } from "../horn/queries.ts";
import { clausesByHead, mapTerms, renamed, variablesOf, type Atom, type Clause, type Problem } from "../horn/system.ts";
import { add, and, atomTerm, eq, implies, int, le, or, quantify, rebuild } from "../terms/build.ts";
import { INT } from "../terms/sort.ts";
import type { Predicate, Term, Variable } from "../terms/term.ts";
import { Tables } from "../terms/uninterpreted.ts";
import { conjuncts, fold, freeVariables, freshCopy, substitute } from "../terms/walk.ts";

/** One way to derive an atom: a clause over new variables, with all that holds if it ends the atom's smallest derivation. */
export interface LastStep {
  readonly clause: Clause;
  readonly variables: readonly Variable[];
  readonly formula: Term;
}

export class LeastModels {
  readonly definitions: Map<Predicate, Clause[]>;
  private readonly sizes = new Tables();

  constructor(
    problem: Problem,
    readonly predicates: ReadonlySet<Predicate>,
  ) {
    this.definitions = clausesByHead(problem);
  }

  /** The number of steps in the atom's smallest derivation, or 0 if it has none. */
  size(atom: Term): Term {
    return this.sizes.lookUp(atom.data as Predicate, atom.args, INT);
  }

  /** Law: if the atom holds, one of these does for some values of its variables. */
  lastSteps(atom: Term): LastStep[] {
    return (this.definitions.get(atom.data as Predicate) ?? []).map(clause => {
      const { head, body, constraint, variables } = copyAt(clause, atom.args);
      const sizes = body.filter(each => this.predicates.has(each.predicate)).map(each => this.size(termOf(each)));
      const formula = and([
        ...head.args.map((arg, i) => eq(atom.args[i], arg)),
        constraint,
        ...body.map(termOf),
        ...sizes.map(size => le(int(1), size)),
        eq(this.size(atom), add([...sizes, int(1)])),
      ]);
      return { clause, variables, formula };
    });
  }

  /** For each predicate, that each of its facts comes from a clause. */
  inversions(): Term[] {
    return [...this.predicates].map(predicate => {
      const parameters = parametersOf(predicate).map(freshCopy);
      const atom = atomTerm(predicate, parameters);
      const ways = this.lastSteps(atom).map(({ variables, formula }) => quantify("exists", variables, formula));
      return quantify("forall", parameters, implies(atom, or(ways)));
    });
  }

  /** The clauses, as closed formulas. */
  rules(): Term[] {
    const clauses = [...this.predicates].flatMap(predicate => this.definitions.get(predicate) ?? []);
    return clauses.map(renamed).map(({ clause, variables }) => quantify("forall", variables, implicationOf(clause)));
  }
}

function termOf({ predicate, args }: Atom): Term {
  return atomTerm(predicate, args);
}

const solvedForms = new WeakMap<Clause, Clause>();

/** The clause without the variables that it defines, other than those in its head. It derives the same facts. */
function solvedForm(clause: Clause, budget?: Budget): Clause {
  return cached(solvedForms, clause, () => {
    const values = new Map<Term, Term>();
    const putIn = replacing(values, budget);
    for (const [each, term] of definitionsIn(clause.constraint, new Set(clause.head.args)))
      values.set(each, putIn(term));
    const solved = mapTerms(clause, putIn);
    return { ...solved, constraint: and(conjuncts(solved.constraint)) };
  });
}

/** `values` may grow between calls, by variables that no earlier term had. */
function replacing(values: Map<Term, Term>, budget?: Budget): (term: Term) => Term {
  const atBinder = (quantifier: Term): Term =>
    substitute(
      quantifier,
      freeVariables([quantifier]).map(each => [each, values.get(each) ?? each]),
    );
  return term => fold(term, rebuild, values, budget, atBinder);
}

/** The clause over new variables, except that those in its head are the given arguments, and those that it defines are gone. */
export function copyAt(original: Clause, args: readonly Term[], budget?: Budget): Clause & { variables: Variable[] } {
  const clause = solvedForm(original, budget);
  const names = new Map<Term, Term>();
  original.head.args.forEach((arg, i) => arg.op === "var" && names.set(arg, args[i]));
  const locals = variablesOf(clause).filter(each => !names.has(each));
  const variables = locals.map(freshCopy);
  locals.forEach((each, i) => names.set(each, variables[i]));
  return { ...mapTerms(clause, replacing(names, budget)), variables };
}
