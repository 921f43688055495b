// What a theory's table says of each of its operators.
import type { Sort } from "../sort.ts";
import { node, theorySymbol, type Term } from "../term.ts";
import type { Value } from "../value.ts";

/** What is wrong with an application, said of its function. The reader adds the name and the position. */
export class Misuse extends Error {}

export interface TheoryOperator {
  /** How many arguments its terms have. */
  readonly arity: number;
  readonly indexCount: number;
  /** The least number of arguments in a text, if a text may give any number. They associate to the left. */
  readonly variadicFrom?: number;
  /** The sort that an argument must have, given the sorts of all; or what it should have been, in words. */
  readonly expects: (sorts: readonly Sort[], position: number) => Sort | string;
  /** The sort of the result. Throws Misuse if the indices do not fit. */
  readonly result: (sorts: readonly Sort[], indices: readonly number[]) => Sort;
  /** The canonical value, from the arguments' canonical values as terms. Undefined if it is unspecified, or too large. */
  readonly evaluate: (args: readonly Term[], indices: readonly number[]) => Value | undefined;
  /** Where the result is specified, if that is not everywhere. */
  readonly domain?: (args: readonly Term[], indices: readonly number[]) => Term;
}

/** The operator's term. Throws Misuse if it would be ill-sorted. */
export function application(
  name: string,
  operator: TheoryOperator,
  args: readonly Term[],
  indices: readonly number[] = [],
): Term {
  const sorts = args.map(arg => arg.sort);
  const fits =
    args.length === operator.arity &&
    indices.length === operator.indexCount &&
    sorts.every((sort, i) => operator.expects(sorts, i) === sort);
  if (!fits) throw new Misuse(`${name} does not take these arguments`);
  return node("theory", operator.result(sorts, indices), args, theorySymbol(name, indices));
}
