// Reads the commands that define recursive functions.
import { Budget } from "../../base/budget.ts";
import { toReal } from "../../terms/build.ts";
import {
  BadDefinition,
  declareFunction,
  defineFunctions,
  type Case,
  type DefinedFunction,
  type Definition,
} from "../../terms/functions.ts";
import { withMeasures } from "../../terms/measures.ts";
import { INT, type Constructor, type Sort } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { Elaborator, elaborateSort, elaborateTerm } from "./elaborate.ts";
import { excerpt } from "./lexer.ts";
import { fits } from "./operands.ts";
import { TreeTokens, expectList, expectSymbol, failAt, headOf, isSymbol, type SExpr } from "./sexpr.ts";
import type { Signature } from "./signature.ts";
import { showSort } from "./sorts.ts";

/** The parts of one definition, as written. */
export interface FunctionText {
  readonly name: SExpr;
  readonly parameters: SExpr;
  readonly sort: SExpr;
  readonly body: SExpr;
  /** The parameters and the terms of its measure. */
  readonly measure?: readonly SExpr[];
}

type Scope = ReadonlyMap<string, Term>;

/** What a `define-fun`, `define-fun-rec` or `define-funs-rec` defines. Undefined for any other expression. */
export function functionTexts(command: SExpr): FunctionText[] | undefined {
  const head = headOf(command);
  if (head === "define-fun" || head === "define-fun-rec") {
    const [, name, parameters, sort, body] = expectList(command, `(${head} name (parameters) sort body)`, 5);
    return [{ name, parameters, sort, body }];
  }
  if (head !== "define-funs-rec") return undefined;
  const [, heads, bodies] = expectList(command, "(define-funs-rec (functions) (bodies))", 3);
  const declared = expectList(heads, "a list of functions");
  return expectList(bodies, "one body for each function", declared.length).map((body, i) => {
    const [name, parameters, sort] = expectList(declared[i], "(name (parameters) sort)", 3);
    return { name, parameters, sort, body };
  });
}

/**
 * Defines functions that may call each other, and adds them to the signature, where a use of one is a `call`.
 * Throws InputError, also for a recursion that may not terminate. With `findsMeasures`, one that is not structural gets a measure.
 */
export function elaborateFunctions(
  texts: readonly FunctionText[],
  signature: Signature,
  budget?: Budget,
  findsMeasures = false,
): DefinedFunction[] {
  const heads = texts.map(text => {
    const tokens = new TreeTokens(text.parameters);
    tokens.next();
    const parameters = new Elaborator(signature, budget).sortedVariables(tokens);
    const sorts = parameters.map(each => each.sort);
    const target = declareFunction(expectSymbol(text.name, "a name"), sorts, elaborateSort(text.sort, signature));
    signature.add(target.name, { kind: "defined", function: target });
    return { target, parameters, text };
  });
  const definitions = heads.map(({ target, parameters, text }): [DefinedFunction, Definition] => {
    const read = (body: SExpr, scope: Scope): Term =>
      ofSort(elaborateTerm(body, signature, scope, budget), target.result, body);
    const measure = text.measure && readMeasure(text.measure, parameters, signature, budget);
    return [target, { ...readDefinition(parameters, text.body, read), measure }];
  });
  try {
    defineFunctions(findsMeasures ? withMeasures(new Map(definitions), budget ?? new Budget()) : definitions);
  } catch (error) {
    if (!(error instanceof BadDefinition)) throw error;
    const { text } = heads.find(each => each.target === error.target)!;
    failAt(text.name, `${excerpt(error.target.name)} ${error.detail}`);
  }
  return heads.map(each => each.target);
}

function readMeasure(
  [binder, ...terms]: readonly SExpr[],
  parameters: readonly Variable[],
  signature: Signature,
  budget?: Budget,
): Term[] {
  const names = expectList(binder, "the function's parameters", parameters.length).map(each => headOf(each) ?? "");
  const scope = new Map(names.map((name, i) => [name, parameters[i]]));
  return terms.map(each => ofSort(elaborateTerm(each, signature, scope, budget), INT, each));
}

function ofSort(term: Term, sort: Sort, at: SExpr): Term {
  if (!fits(term, sort)) failAt(at, `expected a term of sort ${showSort(sort)}, not ${showSort(term.sort)}`);
  return term.sort === sort ? term : toReal(term);
}

function readDefinition(
  parameters: readonly Variable[],
  body: SExpr,
  read: (body: SExpr, scope: Scope) => Term,
): Definition {
  const outer: Scope = new Map(parameters.map(each => [each.data, each]));
  const subject = parameters.at(0);
  const items = headOf(body) === "match" ? expectList(body, "(match term (cases))", 3) : [];
  if (subject?.sort.kind !== "Datatype" || !isSymbol(items[1], subject.data))
    return { parameters, body: read(body, outer) };
  const { constructors } = subject.sort;
  const found = new Map<Constructor, Case>();
  for (const each of expectList(items[2], "a list of cases")) {
    const [pattern, result] = expectList(each, "a pattern with its term", 2);
    const name = headOf(pattern) ?? expectSymbol(pattern, "a pattern");
    const binders = pattern.kind === "list" ? pattern.items.slice(1) : [];
    const owner = constructors.find(other => other.name === name);
    if (owner ? owner.fields.length !== binders.length : pattern.kind === "list")
      failAt(pattern, `this is no pattern of ${showSort(subject.sort)}`);
    const variables = binders.map((binder, i) => variable(expectSymbol(binder, "a variable"), owner!.fields[i].sort));
    const scope = new Map(outer);
    for (const bound of variables) scope.set(bound.data, bound);
    if (!owner) scope.set(name, subject);
    const term = read(result, scope);
    for (const covered of owner ? [owner] : constructors) {
      if (found.has(covered)) continue;
      const fields = owner ? variables : covered.fields.map(field => variable(field.name, field.sort));
      found.set(covered, { variables: fields, body: term });
    }
  }
  return { parameters, cases: constructors.map(each => found.get(each) ?? failAt(body, "this match lacks a case")) };
}
