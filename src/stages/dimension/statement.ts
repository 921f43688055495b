// Statements about dimension, as users write and read them. K is the dimension. The arguments of a predicate are
// A, B, C, … (without K), and also x0, x1, … as in a printed model.
import { InputError } from "../../base/errors.ts";
import { readConstraint } from "../../formats/clp/constraint.ts";
import { printConstraint } from "../../formats/clp/print-clause.ts";
import { elaborateTerm } from "../../formats/smtlib/elaborate.ts";
import { Names } from "../../formats/smtlib/names.ts";
import { printTerm } from "../../formats/smtlib/print.ts";
import { parseSExprs } from "../../formats/smtlib/sexpr.ts";
import type { Signature } from "../../formats/smtlib/signature.ts";
import { parametersOf } from "../../horn/model.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { variable, type Predicate, type Term } from "../../terms/term.ts";
import { substitute, subterms } from "../../terms/walk.ts";

const LETTERS = "ABCDEFGHIJLMNOPQRSTUVWXYZ";

/** The names of an instrumented predicate's arguments, with K last. */
export function argumentNames({ sorts }: Predicate): string[] {
  return sorts.map((_, i) => (i === sorts.length - 1 ? "K" : (LETTERS[i] ?? `X${i}`)));
}

/** A formula over the parameters of an instrumented predicate, from an SMT-LIB term or a CLP constraint. */
export function readStatement(text: string, predicate: Predicate, signature: Signature): Term {
  const parameters = parametersOf(predicate);
  const scope = new Map<string, Term>(argumentNames(predicate).map((name, i) => [name, parameters[i]]));
  for (const [i, each] of parameters.slice(0, -1).entries()) scope.set(`x${i}`, each).set(`X${i}`, each);
  const asClp = (): Term =>
    readConstraint(text.replaceAll("<=", "=<"), new Map([...scope].filter(([, term]) => isNumeric(term.sort))));
  if (!text.trimStart().startsWith("(")) return asClp();
  try {
    return asSmtlib(text, scope, signature);
  } catch (error) {
    // A CLP constraint may open with a bracket too, but then not with an operator.
    if (error instanceof InputError && /^[\s(]*(?:[\p{Lu}\d]|-[\p{Lu}\d]|\\\+)/u.test(text)) return asClp();
    throw error;
  }
}

function asSmtlib(text: string, scope: ReadonlyMap<string, Term>, signature: Signature): Term {
  const [first, ...rest] = parseSExprs(text);
  const term = elaborateTerm(first, signature, scope);
  if (rest.length > 0 || term.sort !== BOOL) throw new InputError("expected one formula");
  if (subterms([term]).some(each => each.op === "atom"))
    throw new InputError("expected a constraint, without predicates");
  return term;
}

/** An arithmetic formula over the parameters of an instrumented predicate, in both notations. `readStatement` takes either. */
export function printStatement(formula: Term, predicate: Predicate): { clp: string; smtlib: string } {
  const names = argumentNames(predicate);
  const named = substitute(
    formula,
    parametersOf(predicate).map((each, i) => [each, variable(names[i], each.sort)]),
  );
  return { clp: printConstraint(named), smtlib: printTerm(named, new Names("user")) };
}
