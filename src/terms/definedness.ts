// When the value of a term depends on nothing unspecified, such as a division by zero.
import type { Budget } from "../base/budget.ts";
import { and, boundVariables, eq, ite, not, or, quantify, zero } from "./build.ts";
import { TRUE, type Term } from "./term.ts";
import { isConstructor } from "./theories/datatypes.ts";
import { THEORY_OPERATORS } from "./theories/values.ts";
import { isPartial } from "./theory.ts";
import { fold, isQuantifier } from "./walk.ts";

/** Where the top operator of a partial term is specified. */
export function inDomain(term: Term): Term {
  if (term.op === "theory") return THEORY_OPERATORS.get(term.data.name)!.domain!(term.args, term.data.indices);
  const [subject, divisor] = term.args;
  return term.op === "field" ? isConstructor(term.data.owner, subject) : not(eq(divisor, zero(divisor.sort)));
}

/** When the term is defined, given the same of its arguments (Kleene's strong connectives). */
function definedFrom(term: Term, defined: Term[]): Term {
  const all = and(defined);
  if (isPartial(term)) return and([...defined, inDomain(term)]);
  if (all === TRUE) return TRUE;
  if (isQuantifier(term)) return quantify("forall", boundVariables(term), all);
  if (term.op === "ite") return and([defined[0], ite(term.args[0], defined[1], defined[2])]);
  if (term.op !== "and" && term.op !== "or") return all;
  return or([all, ...term.args.map((arg, i) => and([defined[i], term.op === "or" ? arg : not(arg)]))]);
}

/**
 * Law: where this formula holds, the value of `root` depends on nothing unspecified outside quantifiers.
 * It follows three-valued evaluation, so a guarded division is defined.
 */
export function definedness(root: Term): Term {
  return fold<Term>(root, (term, defined) => (isQuantifier(term) ? TRUE : definedFrom(term, defined)));
}

/** As `definedness`, but under quantifiers too. The function shares its work among the terms that it is given. */
export function fullDefinedness(budget: Budget): (root: Term) => Term {
  const memo = new Map<Term, Term>();
  return root => fold(root, definedFrom, memo, budget);
}
