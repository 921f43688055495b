// Carries guesses between the variables of a clause and the parameters of its atoms. It is a heuristic: an array stands
// for every argument of its family, whatever was written in between.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { instantiate, parameter, parametersOf } from "../../horn/model.ts";
import { GOAL, termsOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { rebuild } from "../../terms/build.ts";
import type { Sort } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { fold, isQuantifier, subterms } from "../../terms/walk.ts";
import { isSelect } from "../../terms/theories/arrays.ts";
import { canonicalRead, indexSorts, isArray, isRead } from "../../smt/arrays/access.ts";
import { Families } from "./families.ts";

const MOST_READINGS = 4;

const indexVariables = new WeakMap<Sort, Variable[]>();
const allIndexVariables = new WeakSet<Term>();

/** The index that ranges over the cells of `array`. Arrays of the same depth share it, so that their cells line up. */
export function indexVariable(array: Sort): Variable {
  const sorts = indexSorts(array);
  const made = (cached(indexVariables, sorts[0], (): Variable[] => [])[sorts.length] ??= variable("k", sorts[0]));
  allIndexVariables.add(made);
  return made;
}

export function isIndexVariable(term: Term): boolean {
  return allIndexVariables.has(term);
}

export class Scope {
  readonly terms: readonly Term[];
  /** The head, unless it is GOAL, and the body. */
  readonly atoms: readonly Atom[];
  readonly families = new Families();
  private readonly memos = new Map<Atom, Map<Term, Term[]>>();

  constructor(
    readonly clause: Clause,
    private readonly budget: Budget,
  ) {
    this.terms = subterms(termsOf(clause));
    this.atoms = [clause.head, ...clause.body].filter(atom => atom.predicate !== GOAL);
    for (const term of this.terms) this.families.note(term);
    budget.tick(this.terms.length);
  }

  /** The ways to say a term of the clause with the parameters of `atom` and index variables. */
  restate(root: Term, atom: Atom): readonly Term[] {
    const memo = cached(this.memos, atom, () => {
      const known = new Map<Term, Term[]>();
      atom.args.forEach((arg, i) => {
        if (!isArray(arg) && arg.op === "var") cached(known, arg, () => []).push(parameter(i, arg.sort));
      });
      return known;
    });
    const combine = (term: Term, args: Term[][]): Term[] => {
      // A guess may hold writes that the clause has not, with an index in place of a counter.
      if (isArray(term)) this.families.note(term);
      if (isArray(term) && !isSelect(term)) {
        const family = this.families.of(term);
        const alike = (each: Variable, i: number): boolean =>
          each.sort === term.sort && this.families.of(atom.args[i]) === family;
        return parametersOf(atom.predicate).filter(alike);
      }
      if (term.op === "var") return isIndexVariable(term) ? [term] : [];
      if (isQuantifier(term)) return [];
      let lists: Term[][] = [[]];
      for (const readings of args)
        lists = lists.flatMap(list => readings.map(each => [...list, each])).slice(0, MOST_READINGS);
      return lists.map(list => rebuild(term, list)).map(each => (isRead(each) ? canonicalRead(each) : each));
    };
    return fold(root, combine, memo, this.budget);
  }
}

/** Terms over the parameters of each predicate, which spread along the clauses in both directions. */
export class Guesses {
  private readonly found = new Map<Predicate, Set<Term>>();
  private readonly pending: [Predicate, Term][] = [];

  /** `admit` gives the form in which a term is kept beside the predicate's known ones, if it is. */
  constructor(
    private readonly limit: number,
    private readonly admit: (term: Term, known: ReadonlySet<Term>) => Term | undefined = term => term,
  ) {}

  of(predicate: Predicate): Term[] {
    return [...(this.found.get(predicate) ?? [])];
  }

  add(predicate: Predicate, guess: Term): void {
    const known = cached(this.found, predicate, () => new Set<Term>());
    const term = known.size < this.limit ? this.admit(guess, known) : undefined;
    if (!term || known.has(term)) return;
    known.add(term);
    this.pending.push([predicate, term]);
  }

  /** Adds a term of the clause to each of `atoms` that can say it. */
  offer(scope: Scope, term: Term, atoms = scope.atoms): void {
    for (const atom of atoms) for (const each of scope.restate(term, atom)) this.add(atom.predicate, each);
  }

  /** Not round a loop of one clause, where a counter would shift a term again and again. */
  spread(scopes: readonly Scope[]): void {
    if (this.pending.length === 0) return;
    const places = new Map<Predicate, [Scope, Atom][]>();
    for (const scope of scopes)
      for (const atom of scope.atoms) cached(places, atom.predicate, () => []).push([scope, atom]);
    for (const [predicate, term] of this.pending) {
      for (const [scope, atom] of places.get(predicate) ?? []) {
        const others = scope.atoms.filter(other => other === atom || other.predicate !== predicate);
        this.offer(scope, instantiate(term, atom), others);
      }
    }
    this.pending.length = 0;
  }
}

export function scopesOf(system: ClauseSystem, budget: Budget): Scope[] {
  return system.clauses.map(clause => new Scope(clause, budget));
}
