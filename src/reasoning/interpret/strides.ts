// Linear equations and congruences as a domain (Karr, 1976; Granger, 1991). Its height is finite, so it grows by
// single points from the solver and needs neither projection nor widening (Reps, Sagiv and Yorsh, 2004).
import type { Budget } from "../../base/budget.ts";
import { mod as remainder } from "../../base/integers.ts";
import { Grid, type Congruence } from "../../polyhedra/grid.ts";
import { and, eq, int, mod } from "../../terms/build.ts";
import { linearTerm } from "../../terms/linear.ts";
import type { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import type { Domain, Transition } from "./domain.ts";
import { formOf, rowTerm } from "./rows.ts";

/** Chance points give congruences with huge moduli, on which a solver toils. They are left out of the formula. */
const LARGEST_MODULUS = 1n << 12n;

export class Strides implements Domain<Grid> {
  /** With `congruences` false, only the equations are stated. */
  constructor(private readonly congruences: boolean) {}

  image({ predicate, point }: Transition): Grid {
    return Grid.point(intPositions(predicate).map(i => (point[i] as Rational).num));
  }

  join(_: Predicate, left: Grid, right: Grid, budget: Budget): Grid {
    return left.join(right, budget);
  }

  formula(predicate: Predicate, value: Grid, budget: Budget): Term {
    const positions = intPositions(predicate);
    const stated = ({ modulus }: Congruence): boolean =>
      modulus === 0n || (this.congruences && modulus <= LARGEST_MODULUS);
    return and(
      value
        .congruences(budget)
        .flatMap(smallFactors)
        .filter(stated)
        .map(({ coefficients, constant, modulus }) => {
          const placed = new Map([...coefficients].map(([i, c]) => [positions[i], c]));
          if (modulus === 0n) return rowTerm(predicate, { coefficients: placed, constant, relation: "=" });
          return eq(
            mod(linearTerm(formOf(predicate, placed, 0n), INT), int(modulus)),
            int(remainder(-constant, modulus)),
          );
        }),
    );
  }
}

/** A congruence with a large modulus, weakened to those of its small prime powers. */
function smallFactors(congruence: Congruence): Congruence[] {
  if (congruence.modulus <= LARGEST_MODULUS) return [congruence];
  return [2n, 3n, 5n, 7n].flatMap(prime => {
    let modulus = 1n;
    while (congruence.modulus % (modulus * prime) === 0n && modulus * prime <= LARGEST_MODULUS) modulus *= prime;
    const reduced = [...congruence.coefficients]
      .map(([i, c]) => [i, remainder(c, modulus)] as const)
      .filter(([, c]) => c !== 0n);
    return modulus === 1n ? [] : [{ coefficients: new Map(reduced), constant: congruence.constant, modulus }];
  });
}

function intPositions(predicate: Predicate): number[] {
  return predicate.sorts.flatMap((sort, i) => (sort === INT ? [i] : []));
}
