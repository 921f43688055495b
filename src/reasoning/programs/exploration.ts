// Theory exploration, as in QuickSpec (Claessen, Smallbone and Hughes, 2010): small terms that agree on every test are
// conjectured to be equal.
import type { Budget } from "../../base/budget.ts";
import { cached, unique } from "../../base/collections.ts";
import { call, type DefinedFunction } from "../../terms/functions.ts";
import type { Sort } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import { isDatatype } from "../../terms/theories/datatype-sorts.ts";
import { construct } from "../../terms/theories/datatypes.ts";
import type { Interpreter } from "./interpreter.ts";
import { variablesIn } from "./modes.ts";
import { keyOf, type Datum, type Fact } from "./samples.ts";

/** The left side is a call, and at least as large as the right. */
export type Equation = readonly [Term, Term];

export interface Experiment {
  readonly variables: readonly Term[];
  /** Values for the variables. */
  readonly tests: readonly Fact[];
  readonly functions: readonly DefinedFunction[];
  /** The most applications in a term. */
  readonly size: number;
}

interface Operator {
  readonly sorts: readonly Sort[];
  apply(args: readonly Term[]): Term;
}

/** The first term that was found to have these values. */
interface Representative {
  readonly term: Term;
  readonly size: number;
  readonly values: readonly Datum[];
}

const MOST_TERMS_OF_A_SIZE = 2500;

/** Smallest first. */
export function explore(experiment: Experiment, interpreter: Interpreter, budget: Budget): Equation[] {
  const { variables, tests, functions } = experiment;
  const bySort = new Map<Sort, Map<string, Representative>>();
  const equations: Equation[] = [];
  const record = (found: Representative): void => {
    const classes = cached(bySort, found.term.sort, () => new Map<string, Representative>());
    const first = cached(classes, found.values.map(keyOf).join(), () => found).term;
    const [left, right] = found.term.op === "call" ? [found.term, first] : [first, found.term];
    // A call on a constructor is settled by its definition.
    if (left !== right && left.op === "call" && left.args[0]?.op !== "construct") equations.push([left, right]);
  };
  variables.forEach((term, i) => record({ term, size: 0, values: tests.map(test => test[i]) }));
  const sorts = unique(functions.flatMap(each => [...each.sorts, each.result]));
  const constructors = sorts.filter(isDatatype).flatMap(sort => sort.constructors);
  const operators = [
    ...constructors.map((owner): Operator => ({
      sorts: owner.fields.map(f => f.sort),
      apply: args => construct(owner, args),
    })),
    ...functions.map((target): Operator => ({ sorts: target.sorts, apply: args => call(target, args) })),
  ];
  for (let size = 0; size <= experiment.size; size++) {
    const known = new Map([...bySort].map(([sort, classes]) => [sort, [...classes.values()]]));
    for (const operator of operators.filter(each => (each.sorts.length === 0) === (size === 0))) {
      const slots = operator.sorts.map(sort => variable("x", sort));
      const code = [interpreter.compile(operator.apply(slots), slots)];
      let room = MOST_TERMS_OF_A_SIZE / operators.length;
      for (const args of choices(operator.sorts, Math.max(0, size - 1), known)) {
        if (room-- < 0) break;
        const values = tests.map(
          (_, i) =>
            interpreter.run(
              code,
              args.map(arg => arg.values[i]),
              budget,
            )?.[0],
        );
        if (values.every(each => each !== undefined))
          record({ term: operator.apply(args.map(arg => arg.term)), size, values });
      }
    }
  }
  return equations;
}

function* choices(
  sorts: readonly Sort[],
  size: number,
  known: ReadonlyMap<Sort, Representative[]>,
): Iterable<Representative[]> {
  if (sorts.length === 0) {
    if (size === 0) yield [];
    return;
  }
  for (const first of known.get(sorts[0]) ?? []) {
    if (first.size > size) continue;
    for (const rest of choices(sorts.slice(1), size - first.size, known)) yield [first, ...rest];
  }
}

/** Drops each equation whose left side holds an instance of that of a more general one. */
export function mostGeneral(equations: readonly Equation[]): Equation[] {
  const rank = ([left]: Equation): number => 10 * applications(left) - variablesIn(left).length;
  const kept: Equation[] = [];
  const reducible = (term: Term): boolean =>
    kept.some(([left]) => matches(left, term, new Map())) || term.args.some(reducible);
  for (const equation of equations.toSorted((a, b) => rank(a) - rank(b)))
    if (!equation.some(reducible)) kept.push(equation);
  return kept;
}

function applications(term: Term): number {
  return term.args.reduce((total, arg) => total + applications(arg), Math.min(1, term.args.length));
}

function matches(pattern: Term, term: Term, bindings: Map<Term, Term>): boolean {
  if (pattern.op === "var") return pattern.sort === term.sort && cached(bindings, pattern, () => term) === term;
  return pattern.data === term.data && pattern.args.every((arg, i) => matches(arg, term.args[i], bindings));
}
