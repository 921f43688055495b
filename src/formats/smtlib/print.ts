// Prints clause systems as SMT-LIB scripts.
import type { Budget } from "../../base/budget.ts";
import { components } from "../../base/graph.ts";
import { featuresOf } from "../../horn/features.ts";
import { GOAL, termsOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { and, atomTerm, eq } from "../../terms/build.ts";
import { functionGroups, hasFunctions } from "../../terms/functions.ts";
import { STRING, roleOf, type Datatype, type Sort } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import { Names } from "./names.ts";
import { printFunctions } from "./print-functions.ts";
import { applied, printSort, printSortedVariables, printTerm, printTogether } from "./print-term.ts";
import { datatypesIn, datatypesOf } from "./signature.ts";

export { printNumber, printSort, printSortedVariables, printTerm, printTogether } from "./print-term.ts";

/** Declares the datatypes that the sorts mention, a line for each recursive group, except those in `declared`. It adds to `declared`. */
export function printDatatypes(sorts: Iterable<Sort>, names: Names, declared = new Set<Datatype>()): string {
  const mentioned = (sort: Sort): Datatype[] =>
    sort.kind === "Array"
      ? [...mentioned(sort.index), ...mentioned(sort.element)]
      : sort.kind === "Seq"
        ? mentioned(sort.element)
        : sort.kind === "Datatype"
          ? [sort]
          : [];
  const successors = (sort: Datatype): Datatype[] =>
    sort.constructors.flatMap(each => each.fields.flatMap(field => mentioned(field.sort)));
  let text = "";
  for (const group of components(datatypesIn(sorts), successors)) {
    if (declared.has(group[0]) || (group[0] === STRING && names.hasStrings)) continue;
    for (const sort of group) declared.add(sort);
    const bodies = group.map(sort =>
      sort.constructors.map(
        each =>
          `(${[names.member(each), ...each.fields.map(field => `(${names.member(field)} ${printSort(field.sort, names)})`)].join(" ")})`,
      ),
    );
    text += `(declare-datatypes (${group.map(sort => `(${names.datatype(sort)} 0)`).join(" ")}) (${bodies.map(body => `(${body.join(" ")})`).join(" ")}))\n`;
  }
  return text;
}

export function printDeclaration(predicate: Predicate, names: Names): string {
  return `(declare-fun ${names.predicate(predicate)} (${predicate.sorts.map(sort => printSort(sort, names)).join(" ")}) Bool)`;
}

export interface PrintOptions {
  /** Default: the `portable` style. */
  readonly names?: Names;
  /** Whether atoms take only variables, distinct ones in a head, as CHC-COMP asks. Default: unless the names are generated. */
  readonly flat?: boolean;
  /** Leaves out `set-logic` and `check-sat`. */
  readonly bare?: boolean;
  readonly budget?: Budget;
}

/** One assertion for each clause, in order. Law: reading the script gives the same clauses, up to names and equivalent constraints. */
export function printSystem(system: ClauseSystem, options: PrintOptions = {}): string {
  const { names = new Names("portable"), flat = names.style !== "generated", bare = false, budget } = options;
  const datatypes = datatypesOf(system);
  names.hasStrings ||= datatypes.includes(STRING) && featuresOf(system).sequences;
  names.reserve(system.predicates, datatypes);
  const functions = !hasFunctions() ? [] : functionGroups(system.clauses.flatMap(termsOf));
  const lines = printFunctions(functions, names, budget);
  for (const predicate of system.predicates) lines.push(printDeclaration(predicate, names));
  for (const clause of system.clauses) lines.push(`(assert ${printClause(clause, names, flat, budget)})`);
  if (!bare) lines.push("(check-sat)");
  lines.push("");
  const opaque = names.style === "portable" ? opaqueSorts(system, datatypes) : [];
  const sorts = opaque.map(sort => `(declare-sort ${names.datatype(sort)} 0)\n`).join("");
  return (
    (bare ? "" : "(set-logic HORN)\n") + sorts + printDatatypes(datatypes, names, new Set(opaque)) + lines.join("\n")
  );
}

/** The uninterpreted sorts whose elements the clauses do not look into, as those of an input never do. */
function opaqueSorts(system: ClauseSystem, datatypes: readonly Datatype[]): Datatype[] {
  const sorts = new Set<Sort>(datatypes.filter(sort => roleOf(sort) === "uninterpreted"));
  for (const term of sorts.size === 0 ? [] : subterms(system.clauses.flatMap(termsOf))) {
    if (term.op === "construct") sorts.delete(term.sort);
    if (term.op === "field" || term.op === "is") sorts.delete(term.args[0].sort);
  }
  return datatypes.filter(sort => sorts.has(sort));
}

/** The clause as a closed formula. It frees the names of all variables first. */
export function printClause(original: Clause, names: Names, flat = false, budget?: Budget): string {
  names.forgetVariables();
  const clause = flat ? flattened(original) : original;
  const variables = freeVariables(termsOf(clause));
  const binder = printSortedVariables(variables, names);
  const atoms = [clause.head, ...clause.body].map(({ predicate, args }) =>
    predicate === GOAL ? FALSE : atomTerm(predicate, args),
  );
  const constraints = clause.constraint === TRUE ? [] : [clause.constraint];
  const assemble = ([head, ...body]: string[]): string =>
    `(=> ${body.length > 1 ? applied("and", body) : (body[0] ?? "true")} ${head})`;
  const implication = flat
    ? assemble([...atoms, ...constraints].map(term => printTerm(term, names, budget)))
    : printTogether([...atoms, ...constraints], names, assemble, budget);
  return variables.length === 0 ? implication : `(forall ${binder} ${implication})`;
}

function flattened(clause: Clause): Clause {
  const equations: Term[] = [];
  const flatten = ({ predicate, args }: Atom, seen?: Set<Term>): Atom => ({
    predicate,
    args: args.map(arg => {
      if (arg.op === "var" && !seen?.has(arg)) {
        seen?.add(arg);
        return arg;
      }
      const stand = variable(`a${equations.length}`, arg.sort);
      equations.push(eq(stand, arg));
      return stand;
    }),
  });
  const head = flatten(clause.head, new Set());
  const body = clause.body.map(atom => flatten(atom));
  if (equations.length === 0) return clause;
  const { constraint } = clause;
  return {
    ...clause,
    head,
    body,
    constraint: and([...(constraint.op === "and" ? constraint.args : [constraint]), ...equations]),
  };
}
