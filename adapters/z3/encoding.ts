import type { Budget } from "../../src/base/budget.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printDatatypes, printSort, printSystem, printTerm } from "../../src/formats/smtlib/print.ts";
import { datatypesIn, type Signature } from "../../src/formats/smtlib/signature.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import type { Datatype, Sort } from "../../src/terms/sort.ts";
import type { Predicate, Term } from "../../src/terms/term.ts";
import { subterms } from "../../src/terms/walk.ts";

export function datatypesOfTerms(terms: readonly Term[]): Datatype[] {
  return datatypesIn(new Set(subterms(terms).map(term => term.sort)));
}

/** The names of one conversation with a solver. They are all generated, so nothing that a user wrote is ever sent. */
export class Encoding {
  private readonly names = new Names("generated");
  private readonly declared = new Set<Datatype>();

  get signature(): Signature {
    return this.names.signature;
  }

  knows(sort: Datatype): boolean {
    return this.declared.has(sort);
  }

  declareDatatypes(sorts: readonly Datatype[]): string {
    return printDatatypes(sorts, this.names, this.declared);
  }

  sort(sort: Sort): string {
    return printSort(sort, this.names);
  }

  term(term: Term, budget?: Budget): string {
    return term.op === "var" ? this.names.variable(term) : printTerm(term, this.names, budget);
  }

  /** A script up to its `check-sat`. `flat` asks for the CHC-COMP format; otherwise the clauses keep their shape. */
  system(system: ClauseSystem, budget: Budget, flat = false): string {
    const text = `(set-logic HORN)\n${printSystem(system, { names: this.names, flat, bare: true, budget })}`;
    // In this logic Z3 4.8.12 knows a tester only by its old name.
    return flat ? text : text.replace(/\(_ is (c\d+)\)/g, "is-$1");
  }

  predicate(name: string): Predicate | undefined {
    const [meaning] = this.signature.lookup(name);
    return meaning?.kind === "predicate" ? meaning.predicate : undefined;
  }
}
