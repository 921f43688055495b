// Statements about dimension, as users write and read them. K is the dimension. The arguments of a predicate are
// A, B, C, … (without K), and also x0, x1, … as in a printed model. The clauses' own names for them work too.
import { InputError } from "../../base/errors.ts";
import { readConstraint } from "../../formats/clp/constraint.ts";
import { printConstraint } from "../../formats/clp/print-clause.ts";
import { elaborateTerm } from "../../formats/smtlib/elaborate.ts";
import { Names } from "../../formats/smtlib/names.ts";
import { printTerm } from "../../formats/smtlib/print.ts";
import { parseSExprs } from "../../formats/smtlib/sexpr.ts";
import type { Signature } from "../../formats/smtlib/signature.ts";
import { parameter, parametersOf } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { substitute, subterms } from "../../terms/walk.ts";

const LETTERS = "ABCDEFGHIJLMNOPQRSTUVWXYZ";

/** The names of an instrumented predicate's arguments, with K last. */
export function argumentNames({ sorts }: Predicate): string[] {
  return sorts.map((_, i) => (i === sorts.length - 1 ? "K" : (LETTERS[i] ?? `X${i}`)));
}

/** The position that each variable name of the clauses has among the predicate's arguments. Heads come before bodies. */
export function ownNames({ clauses }: ClauseSystem, predicate: Predicate): Map<string, number> {
  const names = new Map<string, number>();
  const atoms = [...clauses.map(clause => clause.head), ...clauses.flatMap(clause => clause.body)];
  for (const { args } of atoms.filter(atom => atom.predicate === predicate)) {
    args.forEach((arg, i) => {
      const isOwn = arg.op === "var" && arg.data !== "K" && !arg.data.startsWith("_");
      if (isOwn && !names.has(arg.data) && args.lastIndexOf(arg) === args.indexOf(arg)) names.set(arg.data, i);
    });
  }
  return names;
}

export interface Statement {
  /** Over the predicate's parameters and, with a `base`, one more after them for base^K. */
  readonly formula: Term;
  readonly base?: bigint;
}

const POWER =
  /(?<![\w.])(\d+)\s*(?:\^|\*\*)\s*(?:K\b|\(\s*K\s*\+\s*(\d)\s*\))|\(\s*\^\s+(\d+)\s+(?:K|\(\s*\+\s+K\s+(\d)\s*\))\s*\)/g;
const POWER_NAME = "_PK";
const WORD = /[\p{L}_][\p{L}\d_]*/gu;

/**
 * Reads an SMT-LIB term or a CLP constraint about an instrumented predicate. A name that is both a letter of a position
 * and one of `own` means the position, unless the text also has a name that can only be one of `own`.
 */
export function readStatement(
  given: string,
  predicate: Predicate,
  signature: Signature,
  own: ReadonlyMap<string, number> = new Map(),
): Statement {
  const parameters = parametersOf(predicate);
  const positional = new Map<string, Term>(argumentNames(predicate).map((name, i) => [name, parameters[i]]));
  for (const [i, each] of parameters.slice(0, -1).entries()) positional.set(`x${i}`, each).set(`X${i}`, each);
  const named = [...own].map(([name, i]): [string, Term] => [name, parameters[i]]);
  // CLP wants a capital, which SMT-LIB's variables seldom have.
  const capitalized = named
    .map(([name, term]): [string, Term] => [capitalize(name), term])
    .filter(([name]) => name !== "K");
  const theirs = new Map([...capitalized, ...named]);
  const prefersOwn = (given.match(WORD) ?? []).some(word => theirs.has(word) && !positional.has(word));
  const scope = new Map(prefersOwn ? [...positional, ...theirs] : [...theirs, ...positional]);
  scope.set(POWER_NAME, parameter(parameters.length, INT));

  const { text, base } = withoutPowers(given);
  const asClp = (): Term => {
    const numbers = new Map([...scope].filter(([, term]) => isNumeric(term.sort)));
    const clp = text.replaceAll("<=", "=<").replace(WORD, word => {
      const position = parameters.indexOf(scope.get(word) as Variable);
      if (position < 0 || word === capitalize(word)) return word;
      numbers.set(`_${position}`, parameters[position]);
      return `_${position}`.padEnd(word.length);
    });
    return readConstraint(clp, numbers);
  };
  if (!text.trimStart().startsWith("(")) return { formula: asClp(), base };
  try {
    return { formula: asSmtlib(text, scope, signature), base };
  } catch (error) {
    // A CLP constraint may open with a bracket too, but then not with an operator.
    if (error instanceof InputError && /^[\s(]*(?:[\p{Lu}\d_]|-[\p{Lu}\d]|\\\+)/u.test(text))
      return { formula: asClp(), base };
    throw error;
  }
}

function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** The text with a name for each `b^K`, and a multiple of that name for each `b^(K+c)`. */
function withoutPowers(given: string): { text: string; base?: bigint } {
  let base: bigint | undefined;
  const text = given.replace(
    POWER,
    (match, infix?: string, infixShift?: string, prefix?: string, prefixShift?: string) => {
      const found = BigInt((infix ?? prefix)!);
      if (found < 2n || (base ?? found) !== found) throw new InputError("powers of K need one base, of at least 2");
      base = found;
      const factor = found ** BigInt(infixShift ?? prefixShift ?? 0);
      const multiple = infix ? `${factor}*${POWER_NAME}` : `(* ${factor} ${POWER_NAME})`;
      return (factor === 1n ? POWER_NAME : multiple).padEnd(match.length);
    },
  );
  return { text, base };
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
