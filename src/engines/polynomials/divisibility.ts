// Guesses about remainders by a variable: congruences, and that each common divisor of two numbers divides a third.
import { combinations, range, unique } from "../../base/collections.ts";
import { Spurious } from "../../base/errors.ts";
import { gcd } from "../../base/integers.ts";
import { isQuery, termsOf, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { NewArguments } from "../../stages/arguments.ts";
import { add, and, eq, implies, int, mod, mul, or, quantify } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { isVariableDivision } from "../../terms/polynomial.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts, freeVariables, subterms } from "../../terms/walk.ts";
import { pointsOf } from "./samples.ts";

const MOST_TERMS = 9;
const LEAST_EVIDENCE = 5;

export function divides(divisor: Term, multiple: Term): Term {
  return or([eq(divisor, int(0)), eq(mod(multiple, divisor), int(0))]);
}

/** Sums of up to three terms, with signs, that one of the variables divides in all states. */
export function congruencesFor(
  states: readonly Evaluator[],
  variables: readonly Term[],
  products: readonly Term[],
): Term[] {
  const terms = [...variables, ...products].slice(0, MOST_TERMS);
  const points = pointsOf(states, terms).map(point => point.map(each => each.num));
  return variables.slice(0, MOST_TERMS).flatMap((divisor, position) => {
    const evidence = points.filter(point => point[position] > 1n || point[position] < -1n);
    const found: number[][] = [];
    const guesses: Term[] = [];
    const others = evidence.length < LEAST_EVIDENCE ? [] : range(terms.length).filter(i => i !== position);
    for (const chosen of [1, 2, 3].flatMap(size => combinations(others, size))) {
      if (found.some(smaller => smaller.every(i => chosen.includes(i)))) continue;
      for (const signs of range(1 << (chosen.length - 1))) {
        const weights = chosen.map((_, k) => (signs & (1 << k) ? -1n : 1n));
        const sumOf = (point: readonly bigint[]): bigint =>
          chosen.reduce((sum, i, k) => sum + weights[k] * point[i], 0n);
        const offset = [0n, 1n, -1n].find(each =>
          evidence.every(point => (sumOf(point) + each) % point[position] === 0n),
        );
        if (offset === undefined) continue;
        found.push(chosen);
        guesses.push(divides(divisor, add([...chosen.map((i, k) => mul(int(weights[k]), terms[i])), int(offset)])));
      }
    }
    return guesses;
  });
}

/** About any `divisor`. */
export function commonDivisorsFor(states: readonly Evaluator[], variables: readonly Term[], divisor: Term): Term[] {
  const terms = variables.slice(0, MOST_TERMS);
  const points = pointsOf(states, terms).map(point => point.map(each => each.num));
  const isMultiple = (value: bigint, of: bigint): boolean => (of === 0n ? value === 0n : value % of === 0n);
  return combinations(range(terms.length), 2).flatMap(([a, b]) =>
    range(terms.length)
      .filter(c => c !== a && c !== b && points.every(point => isMultiple(point[c], gcd(point[a], point[b]))))
      .map(c => implies(and([divides(divisor, terms[a]), divides(divisor, terms[b])]), divides(divisor, terms[c]))),
  );
}

/** Every predicate gets a last argument that no clause changes. A query asks about each of its own divisors. */
export function withAnyDivisor(old: ClauseSystem): Transformed & { readonly namesake: (old: Predicate) => Predicate } {
  const changed = new NewArguments(
    old,
    sort => [sort],
    () => [INT],
  );
  const same = (arg: Term): Term[] => [arg];
  const clauses = old.clauses.map(clause => {
    const own = subterms(termsOf(clause))
      .filter(isVariableDivision)
      .map(each => each.args[1]);
    const divisors =
      isQuery(clause) && own.length > 0 ? unique(own).filter(each => each.sort === INT) : [variable("d", INT)];
    const body = divisors.flatMap(divisor => clause.body.map(atom => changed.atom(atom, same, [divisor])));
    return { ...clause, head: isQuery(clause) ? clause.head : changed.atom(clause.head, same, divisors), body };
  });
  return {
    system: { predicates: changed.predicates, clauses },
    namesake: predicate => changed.namesake(predicate),
    async modelBack(model) {
      const divisor = variable("d", INT);
      const open = changed.modelBack(model, same, () => [divisor]);
      const closed = (part: Term): Term =>
        freeVariables([part]).includes(divisor) ? quantify("forall", [divisor], part) : part;
      return new Map([...open].map(([predicate, formula]) => [predicate, and(conjuncts(formula).map(closed))]));
    },
    derivationBack: () => Promise.reject(new Spurious("it has a divisor of its own")),
  };
}
