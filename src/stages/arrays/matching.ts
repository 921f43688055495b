// Where to instantiate a `forall` over cells: at the values that make one of its reads a read that the clause has.
import { int } from "../../terms/build.ts";
import { linearForm, linearTerm, scaleLinear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { freeVariables, substitute } from "../../terms/walk.ts";
import { canonical, type Access } from "../../smt/arrays/access.ts";
import type { Families } from "./families.ts";

/** The value of `unknown` at which `pattern` is `target`, if a linear term says it. */
export function solveFor(unknown: Variable, pattern: Term, target: Term): Term | undefined {
  if (pattern === unknown) return target;
  if (pattern.sort !== INT) return undefined;
  const { coefficients, constant } = linearForm(target, pattern);
  const slope = coefficients.get(unknown)?.neg();
  const rest = new Map([...coefficients].filter(([key]) => key !== unknown));
  if (!slope || freeVariables(rest.keys()).includes(unknown)) return undefined;
  const value = scaleLinear(Rational.ONE.div(slope), { coefficients: rest, constant });
  const whole = [value.constant, ...value.coefficients.values()].every(each => each.isInteger);
  return whole ? canonical(linearTerm(value, INT)) : undefined;
}

/** Paths are compared from the element upwards, since either array may be a row of the other. */
function match(variables: readonly Variable[], pattern: Access, read: Access): Map<Variable, Term> {
  const values = new Map<Variable, Term>();
  for (let up = Math.min(pattern.path.length, read.path.length); up > 0; up--) {
    const [index, target] = [substitute(pattern.path.at(-up)!, values), read.path.at(-up)!];
    const unknowns = freeVariables([index]).filter(each => variables.includes(each));
    const value = unknowns.length === 1 && index.sort === target.sort && solveFor(unknowns[0], index, target);
    if (value) values.set(unknowns[0], value);
  }
  return values;
}

/** At most `limit` tuples of values for `variables`. Those that more reads ask for come first. */
export function instancesFor(
  variables: readonly Variable[],
  patterns: readonly Access[],
  reads: readonly Access[],
  families: Families,
  limit: number,
): Term[][] {
  const matches = patterns.flatMap(pattern =>
    reads
      .filter(read => families.of(read.array) === families.of(pattern.array))
      .map(read => match(variables, pattern, read))
      .filter(values => values.size > 0),
  );
  const tuples = byFrequency(matches.map(values => variables.map(each => values.get(each))));
  const complete = tuples.filter((tuple): tuple is Term[] => !tuple.includes(undefined));
  // A match that leaves variables open takes them from the others, unless a complete one covers it.
  const open = tuples.filter(tuple => !complete.some(other => tuple.every((term, i) => !term || term === other[i])));
  const choices = variables.map((each, i) => {
    const seen = byFrequency(tuples.filter(tuple => tuple[i]).map(tuple => [tuple[i]!])).flat();
    return seen.length > 0 || each.sort !== INT ? seen : [int(0)];
  });
  const completed = open.flatMap(tuple =>
    product(
      tuple.map((term, i) => (term ? [term] : choices[i])),
      limit,
    ),
  );
  const keys = new Set<string>();
  return [...complete, ...completed].filter(tuple => keys.size < keys.add(keyOf(tuple)).size).slice(0, limit);
}

function keyOf(tuple: readonly (Term | undefined)[]): string {
  return tuple.map(term => term?.id).join(" ");
}

function byFrequency<T extends readonly (Term | undefined)[]>(tuples: readonly T[]): T[] {
  const counted = new Map<string, { tuple: T; count: number }>();
  for (const tuple of tuples) counted.set(keyOf(tuple), { tuple, count: (counted.get(keyOf(tuple))?.count ?? 0) + 1 });
  return [...counted.values()].sort((a, b) => b.count - a.count).map(({ tuple }) => tuple);
}

function product(choices: readonly (readonly Term[])[], limit: number): Term[][] {
  let tuples: Term[][] = [[]];
  for (const terms of choices) tuples = tuples.flatMap(tuple => terms.map(term => [...tuple, term])).slice(0, limit);
  return tuples;
}
