// Sort checks on the arguments of an application.
import { toReal } from "../../terms/build.ts";
import { INT, REAL, isNumeric, type Sort } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { Misuse } from "../../terms/theories/operator.ts";
import { showSort } from "./sorts.ts";

export { Misuse };

export function expectArity(args: readonly Term[], least: number, most = least): void {
  if (args.length >= least && args.length <= most) return;
  throw new Misuse(
    `takes ${most === least ? "" : "at least "}${least} argument${least === 1 ? "" : "s"}, not ${args.length}`,
  );
}

export function wrongSort(args: readonly Term[], index: number, wanted: string): never {
  throw new Misuse(`needs ${wanted} as argument ${index + 1}, not ${showSort(args[index].sort)}`);
}

export function fits(term: Term, sort: Sort): boolean {
  return term.sort === sort || (term.sort === INT && sort === REAL);
}

/** An argument in the wanted sort. Like z3, we take an Int for a Real; never the other way round. */
export function operand(args: readonly Term[], index: number, sort: Sort): Term {
  const term = args[index];
  if (term.sort === sort) return term;
  return fits(term, sort) ? toReal(term) : wrongSort(args, index, showSort(sort));
}

/** Converts `args` in place. */
export function operands(args: Term[], sorts: readonly Sort[]): Term[] {
  expectArity(args, sorts.length);
  for (let i = 0; i < args.length; i++) args[i] = operand(args, i, sorts[i]);
  return args;
}

export function allOf(args: Term[], sort: Sort, from = 0): Term[] {
  for (let i = from; i < args.length; i++) args[i] = operand(args, i, sort);
  return args;
}

/** Brings the arguments, starting at `from`, to one sort. */
export function alike(args: Term[], from = 0): Term[] {
  let sort = args[from].sort;
  for (let i = from + 1; sort === INT && i < args.length; i++) if (args[i].sort === REAL) sort = REAL;
  return allOf(args, sort, from);
}

export function numbers(args: Term[], least: number, most = Infinity): Term[] {
  expectArity(args, least, most);
  if (!isNumeric(args[0].sort)) wrongSort(args, 0, "Int or Real");
  return alike(args);
}
