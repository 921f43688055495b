import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { InputError } from "../../base/errors.ts";
import { GOAL, termsOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { BOOL, INT, REAL, isNumeric, type Sort } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { isQuantifier, subterms } from "../../terms/walk.ts";
import { printClause } from "./print-clause.ts";
import { BUILT_INS, CONTROL, INFIX, PREFIX, QUERY_NAMES } from "./vocabulary.ts";

/**
 * The clauses in Prolog syntax, one a line. Throws InputError, naming the construct, on what CLP cannot express.
 * Law: `readClp` gives back clauses that derive the same facts by the same trees.
 */
export function printClp(system: ClauseSystem, budget?: Budget): string {
  const sorts = new Set<Sort>();
  const names = new Map([[GOAL, "false"]]);
  const copies = new Map<string, number>();
  const nameOf = (predicate: Predicate): string =>
    cached(names, predicate, () => {
      const key = (name: string): string => `${name}/${predicate.sorts.length}`;
      let name = predicate.name;
      let copy = copies.get(key(name)) ?? 0;
      while (copies.has(key(name)) || CONTROL.has(key(name)) || isReserved(name)) name = `${predicate.name}_${++copy}`;
      copies.set(key(name), 0).set(key(predicate.name), copy);
      return quoted(name);
    });
  const lines = system.clauses.map(clause => {
    requireExpressible(clause, sorts);
    const line = printClause(clause, nameOf);
    budget?.tick(line.length);
    return `${line}\n`;
  });
  return (sorts.has(REAL) ? ":- numbers(real).\n" : "") + (lines.join("") || "% no clauses\n");
}

function isReserved(name: string): boolean {
  return name === "[]" || name === "numbers" || [INFIX, PREFIX, BUILT_INS, QUERY_NAMES].some(names => names.has(name));
}

function quoted(name: string): string {
  if (/^[a-z]\w*$/.test(name)) return name;
  return `'${name.replace(/['\\]/g, "\\$&").replace(/\p{Cc}/gu, control => `\\x${control.charCodeAt(0).toString(16)}\\`)}'`;
}

function requireExpressible(clause: Clause, sorts: Set<Sort>): void {
  const refuse = (what: string): never => {
    throw new InputError(`CLP cannot express ${what}`, clause.origin.line > 0 ? clause.origin : undefined);
  };
  for (const { predicate } of [clause.head, ...clause.body]) {
    const other = predicate.sorts.find(sort => !isNumeric(sort));
    if (other) refuse(`the ${sortName(other)} argument of ${predicate.name}`);
  }
  for (const term of subterms(termsOf(clause))) {
    const what = inexpressible(term);
    if (what) refuse(what);
    if (term.sort !== BOOL) sorts.add(term.sort);
    if (sorts.has(INT) && sorts.has(REAL)) refuse("Int and Real in one problem");
  }
}

function inexpressible(term: Term): string | undefined {
  if (term.op === "var") return isNumeric(term.sort) ? undefined : `the ${sortName(term.sort)} variable ${term.data}`;
  if (isQuantifier(term)) return `the quantifier ${term.op}`;
  if (term.op === "theory") return `the operator ${term.data.name}`;
  if (term.op === "construct" || term.op === "is" || term.op === "field")
    return `the datatype operator ${term.data.name}`;
  return undefined;
}

function sortName(sort: Sort): string {
  return sort.kind === "Datatype" ? sort.name : sort.kind;
}
