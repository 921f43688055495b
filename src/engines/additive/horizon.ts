// Where no production lowers an argument and the queries bound it, all facts beyond that bound may be taken to hold.
// What is left is often so little that a list of intervals is a simpler model than one by residue classes.
import { groupBy, range } from "../../base/collections.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq, int, le, lt, or } from "../../terms/build.ts";
import type { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Predicate, type Term } from "../../terms/term.ts";
import { valueIn } from "../../reasoning/unroll/copy.ts";
import { sum, type Vector } from "./cone.ts";

/** For each argument, a number that it need not pass, if there is one. */
export type Horizon = readonly (bigint | undefined)[];

const MOST_GUESSES = 6;
const MOST_MEMBERS = 20_000;

/** Upper bounds on the predicate's arguments in all queries. */
export async function queryBounds(system: ClauseSystem, predicate: Predicate, context: Context): Promise<Horizon> {
  const bounds: (bigint | undefined)[] = [];
  for (const position of range(predicate.sorts.length)) {
    const asked = variable("asked", INT);
    const uses = system.clauses
      .filter(isQuery)
      .flatMap(({ body, constraint }) =>
        body
          .filter(atom => atom.predicate === predicate)
          .map(atom => and([constraint, eq(asked, atom.args[position])])),
      );
    let guess = 0n;
    bounds.push(undefined);
    for (let tries = 0; tries < MOST_GUESSES; tries++) {
      const outcome = await satisfy(and([or(uses), lt(int(guess), asked)]), context);
      if (outcome.status === "unsat") bounds[position] = guess;
      if (outcome.status !== "sat") break;
      guess += (valueIn(outcome.model, asked) as Rational).num;
    }
  }
  return bounds;
}

export function isWithin(vector: Vector, horizon: Horizon): boolean {
  return horizon.every((bound, i) => bound === undefined || vector[i] <= bound);
}

/** `near`, or that the arguments lie beyond the horizon. None of those that it bounds is negative. */
export function orBeyond(near: Term, args: readonly Term[], horizon: Horizon): Term {
  const bounded = range(args.length).filter(i => horizon[i] !== undefined);
  const beyond = bounded.map(i => lt(int(horizon[i]!), args[i]));
  return and([...bounded.map(i => le(int(0), args[i])), or([...beyond, near])]);
}

/** The points plus multiples of the periods, up to the horizon, as runs along the last argument. Undefined if too many. */
export function runsOf(
  points: readonly Vector[],
  periods: readonly Vector[],
  args: readonly Term[],
  horizon: Horizon,
): Term[] | undefined {
  const members = new Map(points.map(point => [point.join(), point]));
  for (const member of members.values()) {
    if (members.size > MOST_MEMBERS) return undefined;
    for (const next of periods.map(period => sum(member, period)))
      if (isWithin(next, horizon)) members.set(next.join(), next);
  }
  const last = args.length - 1;
  return [...groupBy(members.values(), member => member.slice(0, last).join()).values()].flatMap(line => {
    const values = new Set(line.map(member => member[last]).sort((a, b) => Number(a - b)));
    const starts = [...values].filter(value => !values.has(value - 1n));
    const ends = [...values].filter(value => !values.has(value + 1n));
    const place = range(last).map(i => eq(args[i], int(line[0][i])));
    return starts.map((start, i) => and([...place, le(int(start), args[last]), le(args[last], int(ends[i]))]));
  });
}
