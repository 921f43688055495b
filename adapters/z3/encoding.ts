import type { Budget } from "../../src/base/budget.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printFunctions } from "../../src/formats/smtlib/print-functions.ts";
import { applied } from "../../src/formats/smtlib/print-term.ts";
import {
  printDatatypes,
  printDeclaration,
  printSort,
  printSortedVariables,
  printSystem,
  printTerm,
  printTogether,
} from "../../src/formats/smtlib/print.ts";
import { datatypesIn, datatypesOf, type Signature } from "../../src/formats/smtlib/signature.ts";
import { featuresOf } from "../../src/horn/features.ts";
import { GOAL, termsOf, variablesOf, type Clause, type ClauseSystem } from "../../src/horn/system.ts";
import { atomTerm } from "../../src/terms/build.ts";
import {
  bodiesOf,
  definitionOf,
  functionGroups,
  hasFunctions,
  type DefinedFunction,
} from "../../src/terms/functions.ts";
import { STRING, type Datatype, type Sort } from "../../src/terms/sort.ts";
import { FALSE, type Predicate, type Term } from "../../src/terms/term.ts";
import { coreForms } from "../../src/terms/theories/core-forms.ts";
import { isStringOperation } from "../../src/terms/theories/sequences.ts";
import { subterms } from "../../src/terms/walk.ts";

/** What a solver must be told outside every scope: a datatype, functions that call each other, or that String is its own. */
export type Declaration = Datatype | DefinedFunction[] | "strings";

/** The datatypes and the functions that the terms need, each after those that it needs. */
export function declarationsOf(terms: readonly Term[]): Declaration[] {
  const parts = subterms(terms);
  const groups = functionGroups(parts.filter(term => term.op === "call"));
  const definitions = groups.flat().map(definitionOf);
  const inner = subterms(definitions.flatMap(each => [...each.parameters, ...bodiesOf(each)]));
  const sorts = new Set<Sort>();
  for (const term of parts) sorts.add(term.sort);
  for (const term of inner) sorts.add(term.sort);
  const hasStrings = sorts.has(STRING) && (parts.some(isStringOperation) || inner.some(isStringOperation));
  return [...(hasStrings ? ["strings" as const] : []), ...datatypesIn(sorts), ...groups];
}

/** The names of one conversation with a solver. They are all generated, so nothing that a user wrote is ever sent. */
export class Encoding {
  private readonly names = new Names("generated");
  private readonly declared = new Set<Datatype>();
  private readonly defined = new Set<DefinedFunction>();

  get signature(): Signature {
    return this.names.signature;
  }

  knows(declaration: Declaration): boolean {
    if (declaration === "strings") return this.names.hasStrings;
    if (declaration === STRING && this.names.hasStrings) return true;
    return Array.isArray(declaration) ? this.defined.has(declaration[0]) : this.declared.has(declaration);
  }

  /** The commands for those of the declarations that the solver lacks. */
  declare(declarations: readonly Declaration[]): string {
    this.names.hasStrings ||= declarations.includes("strings");
    const sorts = declarations.filter((each): each is Datatype => each !== "strings" && !Array.isArray(each));
    const groups = declarations.filter(each => Array.isArray(each)).filter(group => !this.knows(group));
    for (const target of groups.flat()) this.defined.add(target);
    const datatypes = printDatatypes(sorts, this.names, this.declared);
    return (
      datatypes +
      printFunctions(groups, this.names)
        .map(command => `${command}\n`)
        .join("")
    );
  }

  sort(sort: Sort): string {
    return printSort(sort, this.names);
  }

  term(term: Term, budget?: Budget): string {
    return term.op === "var" ? this.names.variable(term) : printTerm(coreForms([term], budget)[0], this.names, budget);
  }

  /** A script in the CHC-COMP format, up to its `check-sat`. */
  competitionScript(system: ClauseSystem, budget: Budget): string {
    return `(set-logic HORN)\n${printSystem(system, { names: this.names, flat: true, bare: true, budget })}`;
  }

  /** A script up to its `check-sat`, in which the clauses are as near as can be to how the user wrote them. */
  spacerScript(system: ClauseSystem, budget: Budget): string {
    const datatypes = datatypesOf(system);
    const functions = !hasFunctions() ? [] : functionGroups(system.clauses.flatMap(termsOf));
    const { sequences, floats } = featuresOf(system);
    const declarations =
      this.declare([...(sequences ? ["strings" as const] : []), ...datatypes, ...functions]) +
      system.predicates.map(each => `${printDeclaration(each, this.names)}\n`).join("");
    const assertions = system.clauses.map(clause => `(assert ${this.clause(clause, budget)})\n`).join("");
    // In this logic Z3 4.8.12 knows a tester only by its old name.
    const commands =
      datatypes.length === 0
        ? declarations + assertions
        : (declarations + assertions).replace(/\(_ is (c\d+)\)/g, "is-$1");
    // That logic lacks these sorts.
    return sequences || floats ? commands : `(set-logic HORN)\n${commands}`;
  }

  /** The order of the variables steers Spacer's search. They were made in the order in which the user bound them. */
  private clause(clause: Clause, budget: Budget): string {
    this.names.forgetVariables();
    const variables = variablesOf(clause).toSorted((a, b) => a.id - b.id);
    const binder = printSortedVariables(variables, this.names);
    const [head, ...body] = [clause.head, ...clause.body].map(({ predicate, args }) =>
      predicate === GOAL ? FALSE : atomTerm(predicate, args),
    );
    const assemble = (parts: string[]): string =>
      `(=> ${applied("and", parts.slice(0, -1))} ${parts[parts.length - 1]})`;
    const implication = printTogether(
      coreForms([...body, clause.constraint, head], budget),
      this.names,
      assemble,
      budget,
    );
    return variables.length === 0 ? implication : `(forall ${binder} ${implication})`;
  }

  predicateName(predicate: Predicate): string {
    return this.names.predicate(predicate);
  }

  predicate(name: string): Predicate | undefined {
    const [meaning] = this.signature.lookup(name);
    return meaning?.kind === "predicate" ? meaning.predicate : undefined;
  }
}
