import { GOAL_ATOM, variablesOf, type Atom, type Clause, type Problem } from "../../src/horn/system.ts";
import {
  add,
  and,
  atomTerm,
  bool,
  div,
  eq,
  implies,
  int,
  ite,
  le,
  lt,
  mod,
  not,
  or,
  quantify,
  scale,
  toInt,
  toReal,
} from "../../src/terms/build.ts";
import { Rational } from "../../src/terms/rational.ts";
import { BOOL, INT, REAL, type Sort } from "../../src/terms/sort.ts";
import { FALSE, numeral, variable, type Predicate, type Term, type Variable } from "../../src/terms/term.ts";

/** A seeded source of choices: a 32-bit counter through an integer hash. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x2545f491);
  }

  /** A whole number from 0 to `bound` − 1. */
  below(bound: number): number {
    let x = (this.state = (this.state + 0x9e3779b9) | 0);
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) % bound;
  }

  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  chance(probability: number): boolean {
    return this.below(1000) < probability * 1000;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  list<T>(length: number, make: (index: number) => T): T[] {
    return Array.from({ length }, (_, i) => make(i));
  }
}

function constant(random: Random, sort: Sort): Term {
  if (sort === BOOL) return bool(random.chance(0.5));
  return numeral(Rational.of(random.between(-3, 5), sort === REAL && random.chance(0.3) ? 2n : 1n), sort);
}

/** A small linear term. With `depth` above zero it may have `ite`, and `div` or `mod` by a constant. */
export function randomTerm(random: Random, variables: readonly Variable[], sort: Sort, depth = 1): Term {
  if (sort === BOOL) return randomFormula(random, variables, depth - 1);
  const own = variables.filter(each => each.sort === sort);
  const other = variables.filter(each => each.sort !== sort && each.sort !== BOOL);
  const inner = (): Term => randomTerm(random, variables, sort, depth - 1);
  if (depth > 0 && random.chance(0.1)) return ite(randomFormula(random, variables, depth - 1), inner(), inner());
  if (depth > 0 && sort === INT && random.chance(0.08))
    return random.pick([div, mod])(inner(), int(random.pick([2, 3, -2])));
  if (other.length > 0 && random.chance(0.08)) return (sort === INT ? toInt : toReal)(random.pick(other));
  if (own.length === 0 || random.chance(0.2)) return constant(random, sort);
  if (random.chance(0.4)) return random.pick(own);
  const summands = random.list(random.between(1, 2), () =>
    scale(Rational.of(random.pick([1, 1, 1, -1, -1, 2, 3])), random.pick(own)),
  );
  return add([...summands, constant(random, sort)]);
}

/** A formula without quantifiers, whose connectives nest `depth` deep at most. */
export function randomFormula(random: Random, variables: readonly Variable[], depth = 2): Term {
  if (variables.length === 0) return constant(random, BOOL);
  const inner = (): Term => randomFormula(random, variables, depth - 1);
  if (depth > 0 && random.chance(0.7)) {
    const junction = (): Term => random.pick([and, or])(random.list(random.between(2, 3), inner));
    return random.pick([
      junction,
      junction,
      junction,
      junction,
      () => not(inner()),
      () => eq(inner(), inner()),
      () => ite(inner(), inner(), inner()),
    ])();
  }
  const subject = random.pick(variables);
  if (subject.sort === BOOL) return random.chance(0.5) ? subject : not(subject);
  const left = random.chance(0.7) ? subject : randomTerm(random, variables, subject.sort, depth);
  const atom = random.pick([eq, le, lt])(left, randomTerm(random, variables, subject.sort, depth + 1));
  return random.chance(0.35) ? not(atom) : atom;
}

export interface Shape {
  /** The sorts of arguments; by default Int, Real and Bool. */
  readonly sorts?: readonly Sort[];
  /** The most predicates; by default 4. */
  readonly predicates?: number;
  /** The most arguments; by default 3. */
  readonly arity?: number;
  /** The most atoms in a body; by default 2. With 1 the system is linear. */
  readonly atoms?: number;
  /** With false, a predicate depends only on earlier ones. */
  readonly recursive?: boolean;
}

/** A small system that depends only on the seed and the shape. Both verdicts are common. */
export function randomSystem(seed: number, shape: Shape = {}): Problem {
  const { sorts = [INT, INT, INT, REAL, BOOL], predicates: most = 4, arity = 3, atoms = 2, recursive = true } = shape;
  const random = new Random(seed);
  const predicates = random.list(random.between(1, most), (i): Predicate => ({
    name: `p${i}`,
    sorts: random.list(random.chance(0.05) ? 0 : random.between(1, arity), () => random.pick(sorts)),
  }));
  const clauses: Clause[] = [];
  const addClause = (head: Predicate | undefined, body: readonly Predicate[]): void => {
    const id = clauses.length + 1;
    clauses.push({ id, origin: { assertion: id, line: id, column: 1 }, ...randomRule(random, sorts, head, body) });
  };
  const some = (pool: readonly Predicate[]): Predicate[] =>
    random.list(random.chance(0.6) ? 1 : random.between(1, atoms), () => random.pick(pool));
  predicates.forEach((predicate, i) => {
    const earlier = predicates.slice(0, i);
    if (i === 0 || random.chance(0.95)) addClause(predicate, i === 0 || random.chance(0.3) ? [] : some(earlier));
    for (let more = random.below(3); more > 0; more--) {
      const pool = recursive ? random.pick([[predicate], predicates, earlier]) : earlier;
      addClause(predicate, pool.length === 0 ? [] : some(pool));
    }
  });
  addClause(undefined, [predicates.at(-1)!]);
  if (random.chance(0.3)) addClause(undefined, some(predicates));
  const asTerm = (atom: Atom): Term => (atom === GOAL_ATOM ? FALSE : atomTerm(atom.predicate, atom.args));
  const assertions = clauses.map(clause => ({
    origin: clause.origin,
    formula: quantify(
      "forall",
      variablesOf(clause),
      implies(and([...clause.body.map(asTerm), clause.constraint]), asTerm(clause.head)),
    ),
  }));
  return { predicates, clauses, assertions };
}

function randomRule(
  random: Random,
  sorts: readonly Sort[],
  head: Predicate | undefined,
  uses: readonly Predicate[],
): Omit<Clause, "id" | "origin"> {
  const variables: Variable[] = [];
  const fresh = (sort: Sort): Variable => variables[variables.push(variable(`v${variables.length}`, sort)) - 1];
  const conditions: Term[] = [];
  const body = uses.map(predicate => ({
    predicate,
    args: predicate.sorts.map(sort => (random.chance(0.1) ? randomTerm(random, variables, sort, 0) : fresh(sort))),
  }));
  if (random.chance(0.3)) fresh(random.pick(sorts));
  const output = (sort: Sort): Term => {
    const copies = variables.filter(each => each.sort === sort);
    if (copies.length > 0 && random.chance(0.3)) return random.pick(copies);
    if (random.chance(0.15)) return fresh(sort);
    const [value, other, guard] = [
      randomTerm(random, variables, sort),
      randomTerm(random, variables, sort),
      randomFormula(random, variables, 0),
    ];
    if (random.chance(0.4)) return value;
    const result = fresh(sort);
    if (random.chance(0.8)) conditions.push(eq(result, value));
    else
      conditions.push(
        implies(guard, eq(result, value)),
        implies(random.chance(0.7) ? not(guard) : randomFormula(random, variables, 0), eq(result, other)),
      );
    return result;
  };
  const atom = head ? { predicate: head, args: head.sorts.map(output) } : GOAL_ATOM;
  for (let left = head ? random.below(2) : random.between(1, 2); left > 0 && variables.length > 0; left--) {
    conditions.push(randomFormula(random, variables, random.below(2)));
  }
  return { head: atom, body, constraint: and(conditions) };
}
