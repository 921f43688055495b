// Random terms and programs over arrays and arrays of arrays.
import { GENERATED, GOAL_ATOM, type Atom, type Clause, type ClauseSystem } from "../../src/horn/system.ts";
import { add, and, eq, int, ite, le, not, or } from "../../src/terms/build.ts";
import { INT, arraySort, type Sort } from "../../src/terms/sort.ts";
import { variable, type Term, type Variable } from "../../src/terms/term.ts";
import { constArray, select, store } from "../../src/terms/theories/arrays.ts";
import type { Random } from "./random-system.ts";

export const ROW = arraySort(INT, INT);
export const MATRIX = arraySort(INT, ROW);

export function variablesOfSorts(sorts: readonly Sort[]): Variable[] {
  return sorts.map((sort, i) => variable(`v${i}`, sort));
}

export function arrayTerm(random: Random, variables: readonly Variable[], sort: Sort, depth: number): Term {
  const inner = (wanted: Sort): Term => arrayTerm(random, variables, wanted, depth - 1);
  const own = variables.filter(each => each.sort === sort);
  const outer = sort === INT ? ROW : sort === ROW && variables.some(each => each.sort === MATRIX) ? MATRIX : undefined;
  if (depth > 0 && outer && random.chance(0.4)) return select(inner(outer), inner(INT));
  if (depth > 0 && random.chance(0.1)) return ite(arrayFormula(random, variables, depth - 1), inner(sort), inner(sort));
  if (sort.kind !== "Array") {
    if (own.length === 0 || random.chance(0.3)) return int(random.between(0, 2));
    return random.chance(0.25) ? add([random.pick(own), int(random.pick([-1, 1]))]) : random.pick(own);
  }
  if (depth > 0 && random.chance(0.6)) return store(inner(sort), inner(INT), inner(sort.element));
  return own.length === 0 || random.chance(0.1) ? constArray(sort, inner(sort.element)) : random.pick(own);
}

export function arrayFormula(random: Random, variables: readonly Variable[], depth: number): Term {
  const inner = (): Term => arrayFormula(random, variables, depth - 1);
  if (depth > 0 && random.chance(0.25)) return random.pick([and, or])([inner(), inner()]);
  const { sort } = random.pick(variables);
  const [left, right] = random.list(2, () => arrayTerm(random, variables, sort, depth));
  const atom = sort === INT && random.chance(0.5) ? le(left, right) : eq(left, right);
  return random.chance(0.35) ? not(atom) : atom;
}

/** Two loops in a row over the same sorts, and a query. */
export function arrayProgram(random: Random): ClauseSystem {
  const sorts = [INT, INT, ROW, random.chance(0.3) ? MATRIX : ROW];
  const predicates = ["p", "q"].map(name => ({ name, sorts }));
  const [p, q] = predicates;
  const edges = [[undefined, p], [p, p], [p, q], [q, q], [q, undefined]] as const; // prettier-ignore
  const clauses = edges.map(([from, to], i): Clause => {
    const args = variablesOfSorts(sorts);
    const variables = [...args, variable("local", INT)];
    const next = (arg: Variable): Term =>
      random.chance(from ? 0.6 : 0.2)
        ? arg
        : arrayTerm(random, from ? variables : args.slice(0, 3), arg.sort, from ? 2 : 0);
    const head: Atom = to ? { predicate: to, args: args.map(next) } : GOAL_ATOM;
    const constraint = and(random.list(to ? 1 : 3, () => arrayFormula(random, variables, 1)));
    return { id: i + 1, origin: GENERATED, head, body: from ? [{ predicate: from, args }] : [], constraint };
  });
  return { predicates, clauses };
}
