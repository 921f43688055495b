// Guesses that tie a predicate's arguments to calls of recursive functions, such as s = sum(a, i) or r·power(x, e) = power(x, n).
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { add, eq, int, mul, sub } from "../../terms/build.ts";
import { quickResult, valueKey, type Evaluator } from "../../terms/evaluate.ts";
import { call } from "../../terms/functions.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, type Sort } from "../../terms/sort.ts";
import type { DefinedFunction, Term } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";

const MOST_STATES = 30;
const MOST_CALLS = 400;
const LARGEST_ARGUMENT = Rational.of(60);
const MOST_GUESSES = 60;

interface Column {
  readonly term: Term;
  readonly values: readonly Value[];
}

/** The simplest come first, and of those the most general. */
export function callEquationsFor(
  given: readonly Evaluator[],
  parameters: readonly Term[],
  functions: readonly DefinedFunction[],
  budget: Budget,
): Term[] {
  const states = given.filter((_, i) => i % Math.ceil(given.length / (2 * MOST_STATES)) === 0).slice(0, MOST_STATES);
  const columnOf = (term: Term): Column => ({ term, values: states.map(state => state(term)!) });
  const variables = parameters.map(columnOf);
  const numbers = variables.filter(({ term }) => term.sort === INT);
  const isSmall = ({ term, values }: Column): boolean =>
    term.sort !== INT || values.every(value => (value as Rational).abs().compare(LARGEST_ARGUMENT) <= 0);
  const small = numbers.filter(isSmall).map(each => each.term);
  const shifted = [int(0), ...small.flatMap(each => [add([each, int(1)]), add([each, int(-1)])])];
  const gaps = small.flatMap(left => small.filter(right => right !== left).map(right => sub(left, right)));
  const others = [...shifted, ...gaps].map(columnOf);
  const calls = functions.flatMap(target =>
    argumentsFor(target.sorts, variables, others).flatMap((args): Column[] => {
      const values: Value[] = [];
      for (const i of states.keys()) {
        const value = quickResult(
          target,
          args.map(arg => arg.values[i]),
          budget,
        );
        if (value === undefined) return [];
        values.push(value);
      }
      return [
        {
          term: call(
            target,
            args.map(arg => arg.term),
          ),
          values,
        },
      ];
    }),
  );
  const firsts = new Map<string, Term>();
  const keyOf = ({ term, values }: Column): string => `${term.sort.kind} ${values.map(valueKey).join()}`;
  const varies = ({ term, values }: Column): boolean => term.sort === BOOL || new Set(values.map(valueKey)).size > 2;
  const guesses: Term[] = [];
  const distinct = [...variables, ...calls].filter(varies).filter(column => {
    const first = cached(firsts, keyOf(column), () => column.term);
    if (first !== column.term && column.term.op === "call") guesses.push(eq(first, column.term));
    return first === column.term;
  });
  for (const result of calls.filter(each => each.term.sort === INT && varies(each))) {
    for (const number of numbers.filter(each => distinct.includes(each))) {
      budget.tick(states.length);
      for (const [combine, operate] of OPERATIONS) {
        const values = result.values.map((value, i) => operate(number.values[i] as Rational, value as Rational));
        const term = combine(number.term, result.term);
        const other = firsts.get(keyOf({ term, values }));
        if (other) guesses.push(eq(term, other));
      }
    }
  }
  const sizes = new Map(
    guesses.map(each => [
      each,
      subterms([each]).filter(part => part.op !== "var").length - freeVariables([each]).length / 8,
    ]),
  );
  return guesses.sort((a, b) => sizes.get(a)! - sizes.get(b)!).slice(0, MOST_GUESSES);
}

const OPERATIONS: readonly [(a: Term, b: Term) => Term, (a: Rational, b: Rational) => Rational][] = [
  [(a, b) => add([a, b]), (a, b) => a.add(b)],
  [mul, (a, b) => a.mul(b)],
];

/** Different variables, of which one may be one of the `others`. Those without come first. */
function argumentsFor(sorts: readonly Sort[], variables: readonly Column[], others: readonly Column[]): Column[][] {
  const tuples = (place: number): Column[][] =>
    sorts.reduce<Column[][]>(
      (chosen, sort, i) => {
        const fitting = (i === place ? others : variables).filter(each => each.term.sort === sort);
        return chosen
          .flatMap(args => fitting.filter(each => !args.includes(each)).map(each => [...args, each]))
          .slice(0, MOST_CALLS);
      },
      [[]],
    );
  return [-1, ...sorts.keys()].flatMap(tuples).slice(0, MOST_CALLS);
}
