// Formulas without quantifiers, calls and atoms, for solvers that are quick and predictable on what is left.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { rebuild } from "./build.ts";
import { BOOL, arraySort, type Sort } from "./sort.ts";
import { sameTerms, variable, type Term } from "./term.ts";
import { select } from "./theories/arrays.ts";
import { fold } from "./walk.ts";

/** Unknown functions, each a variable for an array of arrays. */
export class Tables {
  private readonly arrays = new Map<object, Term>();

  lookUp(owner: { readonly name: string }, args: readonly Term[], result: Sort): Term {
    const sortOf = (): Sort => args.reduceRight((element, index) => arraySort(index.sort, element), result);
    const table = cached(this.arrays, owner, () => variable(owner.name, sortOf()));
    return args.reduce((array, index) => select(array, index), table);
  }
}

/**
 * Gives each quantifier a Bool variable, and makes each function and predicate an unknown one.
 * Law: a result is satisfiable if its formula is. The function shares its work among the formulas that it is given.
 */
export function uninterpreting(budget: Budget): (formula: Term) => Term {
  const tables = new Tables();
  const memo = new Map<Term, Term>();
  const combine = (term: Term, args: Term[]): Term => {
    if (term.op === "call" || term.op === "atom") return tables.lookUp(term.data, args, term.sort);
    return sameTerms(args, term.args) ? term : rebuild(term, args);
  };
  return formula => fold(formula, combine, memo, budget, () => variable("holds", BOOL));
}
