// The sum of a term over the cells of an array in a range, as a function that a model defines, with its laws.
import { add, and, eq, implies, int, ite, le, lt, not, sub } from "../terms/build.ts";
import { call, declareFunction, defineFunctions } from "../terms/functions.ts";
import { INT, type ArraySort } from "../terms/sort.ts";
import { variable, type DefinedFunction, type Term, type Variable } from "../terms/term.ts";
import { constArray, select, store } from "../terms/theories/arrays.ts";
import { freeVariables, substitute } from "../terms/walk.ts";
import type { Statement } from "./lemmas.ts";

/** What each cell adds. */
export interface Summand {
  readonly cell: Variable;
  readonly term: Term;
  /** Whether its form shows that it is never negative. */
  readonly isNatural: boolean;
}

export class Sum {
  readonly target: DefinedFunction;

  constructor(
    readonly sort: ArraySort,
    readonly summand: Summand,
    name: string,
  ) {
    this.target = declareFunction(
      name,
      [sort, INT, INT],
      INT,
      "a sum over the cells from the first index up to the second",
    );
    const [a, low, high] = this.variables;
    const last = add([high, int(-1)]);
    const body = ite(le(high, low), int(0), add([this.over(a, low, last), this.of(select(a, last))]));
    defineFunctions([[this.target, { parameters: [a, low, high], body, measure: [sub(high, low)] }]]);
  }

  private get variables(): Variable[] {
    return [variable("a", this.sort), variable("low", INT), variable("high", INT)];
  }

  of(cell: Term): Term {
    return substitute(this.summand.term, [[this.summand.cell, cell]]);
  }

  over(array: Term, low: Term, high: Term): Term {
    return call(this.target, [array, low, high]);
  }

  /** The statement of one law, which holds by induction on the length of the range. */
  law(name: Law): Statement {
    const [a, low, high] = this.variables;
    const [k, j, v] = [variable("k", INT), variable("j", INT), variable("v", this.sort.element)];
    const whole = this.over(a, low, high);
    const inside = (index: Term): Term => and([le(low, index), lt(index, high)]);
    const at = (index: Term): Term => this.of(select(a, index));
    const body = {
      write: eq(this.over(store(a, k, v), low, high), add([whole, ite(inside(k), sub(this.of(v), at(k)), int(0))])),
      constant: implies(eq(this.of(v), int(0)), eq(this.over(constArray(this.sort, v), low, high), int(0))),
      natural: le(int(0), whole),
      cell: implies(inside(k), le(at(k), whole)),
      cells: implies(and([inside(k), inside(j), not(eq(k, j))]), le(add([at(k), at(j)]), whole)),
      prefix: implies(inside(k), le(add([this.over(a, low, k), at(k)]), whole)),
    }[name];
    return { variables: freeVariables([body]), measure: [sub(high, low)], body };
  }
}

/** In the order of their proofs. The last four need a natural summand, and each the ones before it. */
export const LAWS = ["write", "constant", "natural", "cell", "cells", "prefix"] as const;
export type Law = (typeof LAWS)[number];
