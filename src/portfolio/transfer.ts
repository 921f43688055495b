// Problems and witnesses as plain data, for the way between threads.
import type { Budget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { compactSteps, type Derivation, type Step } from "../horn/derivation.ts";
import { parametersOf, withLemmas, type Model } from "../horn/model.ts";
import { COUNTERS, inputsOf, repetitionOf, shapeOf, stepAfter, type Shape } from "../horn/repetition.ts";
import {
  GOAL,
  inputFunctions,
  variablesOf,
  type Atom,
  type ClauseSystem,
  type Origin,
  type Problem,
} from "../horn/system.ts";
import { valueTerm, type Value } from "../terms/evaluate.ts";
import type { Sort } from "../terms/sort.ts";
import { BASIC_SORTS, TableWriter, readSorts, readTerms, type Shared, type TermTable } from "../terms/table.ts";
import { TRUE, type DefinedFunction, type Term, type Variable } from "../terms/term.ts";
import { termValue } from "../terms/value.ts";

/** A predicate's number, GOAL's being −1, and then its arguments. */
type AtomRow = readonly number[];

export interface SystemTable {
  readonly terms: TermTable;
  readonly predicates: readonly { name: string; sorts: number[] }[];
  readonly clauses: readonly { id: number; origin: Origin; head: AtomRow; body: AtomRow[]; constraint: number }[];
}

export interface ProblemTable extends SystemTable {
  readonly assertions: readonly { origin: Origin; formula: number }[];
}

/** A formula for each predicate of a system that both threads have built alike. */
export interface ModelTable {
  readonly terms: TermTable;
  readonly formulas: readonly number[];
  readonly lemmas: readonly (readonly { variables: number[]; body: number; measure?: number[] }[])[];
}

interface ShapeRow {
  readonly predicate: number;
  readonly parts: readonly { source: number | ShapeRow; inputs: readonly number[] }[];
}

type StepRow =
  | { clause: number; fact: number[]; inputs: number[]; values: number[] }
  | { shape: ShapeRow; count: bigint; inputs: number[]; vector: number[] };

export interface DerivationTable {
  readonly terms: TermTable;
  readonly steps: readonly StepRow[];
}

export function packProblem(
  problem: Problem,
  budget: Budget,
  known = BASIC_SORTS,
  functions?: readonly DefinedFunction[],
): { table: ProblemTable; sorts: readonly Sort[] } {
  const writer = new TableWriter({ sorts: known, predicates: problem.predicates, terms: [], functions }, budget);
  const numbers = new Map(problem.predicates.map((predicate, i) => [predicate, i]));
  const row = (atom: Atom): AtomRow => [numbers.get(atom.predicate) ?? -1, ...atom.args.map(arg => writer.term(arg))];
  const predicates = problem.predicates.map(({ name, sorts }) => ({
    name,
    sorts: sorts.map(sort => writer.sort(sort)),
  }));
  // Spacer's search follows the order of the variables, so a worker must make them in the user's order.
  for (const each of unique(problem.clauses.flatMap(variablesOf)).sort((a, b) => a.id - b.id)) writer.term(each);
  const clauses = problem.clauses.map(({ id, origin, head, body, constraint }) => ({
    id,
    origin,
    head: row(head),
    body: body.map(row),
    constraint: writer.term(constraint),
  }));
  const assertions = problem.assertions.map(({ origin, formula }) => ({ origin, formula: writer.term(formula) }));
  return { table: { terms: writer.finish(), predicates, clauses, assertions }, sorts: writer.sorts };
}

export function unpackProblem(
  table: ProblemTable,
  budget: Budget,
  known = BASIC_SORTS,
  functions?: readonly DefinedFunction[],
): { problem: Problem; sorts: readonly Sort[] } {
  const sorts = readSorts(table.terms, known);
  const predicates = table.predicates.map(row => ({ name: row.name, sorts: row.sorts.map(number => sorts[number]) }));
  const terms = readTerms(table.terms, { sorts, predicates, terms: [], functions }, budget);
  const atom = ([predicate, ...args]: AtomRow): Atom => ({
    predicate: predicates[predicate] ?? GOAL,
    args: args.map(arg => terms[arg]),
  });
  const clauses = table.clauses.map(({ id, origin, head, body, constraint }) => ({
    id,
    origin,
    head: atom(head),
    body: body.map(atom),
    constraint: terms[constraint],
  }));
  const assertions = table.assertions.map(({ origin, formula }) => ({ origin, formula: terms[formula] }));
  return { problem: { predicates, clauses, assertions }, sorts };
}

/** Packs and unpacks witnesses and derived systems. `sorts` are those of the packed problem, which keeps datatypes the same objects. */
export class Codec {
  private readonly functions: readonly DefinedFunction[];

  constructor(
    private readonly sorts: readonly Sort[],
    problem: Problem,
  ) {
    this.functions = inputFunctions(problem);
  }

  private sharedBy({ predicates }: ClauseSystem): Shared {
    return {
      sorts: this.sorts,
      predicates,
      functions: this.functions,
      terms: unique(predicates.flatMap(parametersOf)),
    };
  }

  private get sharedByLoops(): Shared {
    return { sorts: this.sorts, predicates: [], terms: COUNTERS };
  }

  private terms(table: TermTable, shared: Shared): Term[] {
    return readTerms(table, { ...shared, sorts: readSorts(table, this.sorts) });
  }

  packSystem(system: ClauseSystem, budget: Budget): SystemTable {
    return packProblem({ ...system, assertions: [] }, budget, this.sorts, this.functions).table;
  }

  unpackSystem(table: SystemTable, budget: Budget): ClauseSystem {
    const { predicates, clauses } = unpackProblem(
      { ...table, assertions: [] },
      budget,
      this.sorts,
      this.functions,
    ).problem;
    return { predicates, clauses };
  }

  packModel(system: ClauseSystem, model: Model): ModelTable {
    const writer = new TableWriter(this.sharedBy(system));
    const formulas = system.predicates.map(predicate => writer.term(model.get(predicate) ?? TRUE));
    const numbers = (terms: readonly Term[]): number[] => terms.map(each => writer.term(each));
    const lemmas = (model.lemmas ?? []).map(lemma =>
      lemma.map(({ variables, body, measure }) => ({
        variables: numbers(variables),
        body: writer.term(body),
        measure: measure && numbers(measure),
      })),
    );
    return { terms: writer.finish(), formulas, lemmas };
  }

  unpackModel(system: ClauseSystem, table: ModelTable): Model {
    const terms = this.terms(table.terms, this.sharedBy(system));
    const lemmas = table.lemmas.map(lemma =>
      lemma.map(({ variables, body, measure }) => ({
        variables: variables.map(number => terms[number] as Variable),
        body: terms[body],
        measure: measure?.map(number => terms[number]),
      })),
    );
    return withLemmas(new Map(system.predicates.map((predicate, i) => [predicate, terms[table.formulas[i]]])), lemmas);
  }

  packDerivation(problem: Problem, derivation: Derivation): DerivationTable {
    const writer = new TableWriter(this.sharedByLoops);
    const clauses = new Map(problem.clauses.map((clause, i) => [clause, i]));
    const shapeRow = ({ predicate, parts }: Shape): ShapeRow => ({
      predicate: problem.predicates.indexOf(predicate),
      parts: parts.map(part => ({
        source: "clause" in part ? clauses.get(part.clause)! : shapeRow(part.inner),
        inputs: part.inputs,
      })),
    });
    const row = (values: readonly Value[], sorts: readonly Sort[]): number[] =>
      values.map((value, i) => writer.term(valueTerm(value, sorts[i])));
    const numbers = new Map(compactSteps(derivation).map((step, i) => [step, i]));
    const steps = [...numbers.keys()].map((step): StepRow => {
      const { clause, fact, values } = step;
      const inputs = inputsOf(step).map(input => numbers.get(input)!);
      const loop = repetitionOf(step);
      if (loop) {
        return {
          shape: shapeRow(loop.shape),
          count: loop.count,
          inputs,
          vector: loop.vector.map(each => writer.term(each)),
        };
      }
      return {
        clause: clauses.get(clause)!,
        inputs,
        fact: row(fact, clause.head.predicate.sorts),
        values: variablesOf(clause).map(each =>
          values.has(each) ? writer.term(valueTerm(values.get(each)!, each.sort)) : -1,
        ),
      };
    });
    return { terms: writer.finish(), steps };
  }

  unpackDerivation(problem: Problem, table: DerivationTable): Derivation {
    const terms = this.terms(table.terms, this.sharedByLoops);
    const values = terms.map(termValue);
    const steps: Step[] = [];
    const shapeFrom = ({ predicate, parts }: ShapeRow): Shape =>
      shapeOf(
        problem.predicates[predicate],
        parts.map(({ source, inputs }) =>
          typeof source === "number"
            ? { clause: problem.clauses[source], inputs }
            : { inner: shapeFrom(source), inputs },
        ),
      );
    for (const row of table.steps) {
      const inputs = row.inputs.map(number => steps[number]);
      if ("shape" in row) {
        const vector = row.vector.map(number => terms[number]);
        steps.push(stepAfter({ shape: shapeFrom(row.shape), count: row.count, inputs, vector }));
        continue;
      }
      const clause = problem.clauses[row.clause];
      steps.push({
        clause,
        fact: row.fact.map(number => values[number]),
        premises: inputs,
        values: new Map(
          variablesOf(clause).flatMap((each, i) => (row.values[i] < 0 ? [] : [[each, values[row.values[i]]] as const])),
        ),
      });
    }
    return steps[steps.length - 1];
  }
}
