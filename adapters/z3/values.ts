// The values in a solver's replies.
import { unique } from "../../src/base/collections.ts";
import { GaveUp, InputError } from "../../src/base/errors.ts";
import { Elaborator, type Scope } from "../../src/formats/smtlib/elaborate.ts";
import { TreeTokens, parseSExprs, showSExpr, type SExpr } from "../../src/formats/smtlib/sexpr.ts";
import { asValue } from "../../src/reasoning/values.ts";
import { bool } from "../../src/terms/build.ts";
import type { Assignment } from "../../src/terms/evaluate.ts";
import { BOOL, arraySort } from "../../src/terms/sort.ts";
import { FALSE, type Term, type Variable } from "../../src/terms/term.ts";
import { constArray, store } from "../../src/terms/theories/arrays.ts";
import type { Value } from "../../src/terms/value.ts";
import { freeVariables, substitute, subterms } from "../../src/terms/walk.ts";
import { excerpt } from "../process/ending.ts";
import type { Encoding } from "./encoding.ts";

/** A reply that we cannot read is no fault of the user's input. */
export function orUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function itemsOf(expr: SExpr | undefined): readonly SExpr[] {
  return expr?.kind === "list" ? expr.items : [];
}

export function symbolOf(expr: SExpr | undefined): string {
  return expr?.kind === "symbol" ? expr.text : "";
}

/** The array λ index. body as stores into a constant one, if the body only compares its index with closed terms. */
function table(index: Variable, body: Term): Term | undefined {
  const sort = arraySort(index.sort, body.sort);
  const tests = subterms([body]).filter(term => term.op === "=" && term.args.includes(index));
  const keys = index.sort === BOOL ? [bool(true)] : unique(tests.map(test => test.args.find(arg => arg !== index)!));
  const otherwise = substitute(body, index.sort === BOOL ? [[index, FALSE]] : tests.map(test => [test, FALSE]));
  if (freeVariables([otherwise, ...keys]).length > 0) return undefined;
  return keys.reduce((array, key) => store(array, key, substitute(body, [[index, key]])), constArray(sort, otherwise));
}

/** A closed term, or undefined for what our terms cannot say: an irrational number, an array with infinitely many exceptions. */
export function readClosedTerm(expr: SExpr, encoding: Encoding, scope?: Scope): Term | undefined {
  return orUnreadable(() => {
    const elaborator = new Elaborator(encoding.signature, undefined, scope);
    elaborator.onLambda = (variables, body) => (variables.length === 1 ? table(variables[0], body) : undefined);
    const tokens = new TreeTokens(expr);
    tokens.next();
    return elaborator.term(tokens);
  });
}

/** Reads the reply to `get-value`. Gives the reason if a value is beyond our terms. Throws GaveUp for any other reply. */
export function readValues(reply: string, variables: readonly Variable[], encoding: Encoding): Assignment | string {
  const pairs = itemsOf(orUnreadable(() => parseSExprs(reply))?.[0]);
  const values = new Map<Variable, Value>();
  for (const [i, each] of variables.entries()) {
    const [name, expr] = itemsOf(pairs[i]);
    if (!expr || symbolOf(name) !== encoding.term(each))
      throw new GaveUp(`z3 gave an unexpected reply: ${excerpt(reply) || "nothing"}`);
    const value = asValue(readClosedTerm(expr, encoding), each.sort);
    if (value === undefined) return `z3 gave a value that cannot be represented: ${excerpt(showSExpr(expr))}`;
    values.set(each, value);
  }
  return values;
}
