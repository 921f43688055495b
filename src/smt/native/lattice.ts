// Linear Diophantine equations, solved by unimodular changes of variables as in Griggio's
// A practical approach to satisfiability modulo linear integer arithmetic (2012).
// What remains is a set of parameters: every choice of whole values for them is a solution, and there is no other.
import type { Budget } from "../../base/budget.ts";
import { gcd, magnitude, opposite, plus, quotient, remainder, times, type Whole } from "../../base/whole.ts";
import type { Literal } from "./literal.ts";
import { nearest, ratio } from "./numbers.ts";
import type { Column, Sum } from "./tableau.ts";

/** A whole combination of Int columns. */
export interface Parameter {
  readonly meaning: Map<Column, Whole>;
  /** The columns whose expressions hold it, or once did. */
  readonly users: Set<Expression>;
}

/** Σ coefficient·parameter + constant. It equals what it stands for wherever the `premises` hold. */
export interface Expression {
  readonly terms: Map<Parameter, Whole>;
  constant: Whole;
  readonly premises: Set<Literal>;
}

function accumulate<K>(target: Map<K, Whole>, source: ReadonlyMap<K, Whole>, factor: Whole): void {
  for (const [key, coefficient] of source) {
    const total = plus(target.get(key) ?? 0, times(factor, coefficient));
    if (total === 0) target.delete(key);
    else target.set(key, total);
  }
}

function addTo(target: Expression, source: Expression, factor: Whole): void {
  accumulate(target.terms, source.terms, factor);
  target.constant = plus(target.constant, times(factor, source.constant));
  for (const premise of source.premises) target.premises.add(premise);
}

/** The greatest common divisor of the coefficients; zero if there are none. */
export function stride({ terms }: Expression): Whole {
  let common: Whole = 0;
  for (const coefficient of terms.values()) common = gcd(common, coefficient);
  return common;
}

/** Σ (coefficient / divisor)·parameter, over the columns. */
export function sumOf(terms: Iterable<readonly [Parameter, Whole]>, divisor: Whole = 1): Sum {
  const total = new Map<Column, Whole>();
  for (const [parameter, coefficient] of terms) accumulate(total, parameter.meaning, quotient(coefficient, divisor));
  const columns = [...total.keys()].sort((a, b) => a.id - b.id);
  return { columns, coefficients: columns.map(column => total.get(column)!) };
}

export class Lattice {
  private readonly expressions = new Map<Column, Expression>();

  constructor(private readonly budget: Budget) {}

  /** An Int column or slack over the parameters. */
  express(column: Column): Expression {
    const result: Expression = { terms: new Map(), constant: 0, premises: new Set() };
    if (!column.sum) addTo(result, this.expressionOf(column), 1);
    else column.sum.columns.forEach((part, i) => addTo(result, this.expressionOf(part), column.sum!.coefficients[i]));
    this.budget.tick(2 + result.terms.size + (result.premises.size >> 2));
    return result;
  }

  private expressionOf(column: Column): Expression {
    let expression = this.expressions.get(column);
    if (!expression) {
      this.expressions.set(column, (expression = { terms: new Map(), constant: 0, premises: new Set() }));
      expression.terms.set({ meaning: new Map([[column, 1]]), users: new Set([expression]) }, 1);
    }
    return expression;
  }

  /** Adds column = value. If no whole solution is left, it gives an expression that would have to be zero and cannot. */
  equate(column: Column, value: Whole, premises: readonly Literal[]): Expression | undefined {
    const equation = this.express(column);
    const { terms } = equation;
    equation.constant = plus(equation.constant, opposite(value));
    for (const premise of premises) equation.premises.add(premise);
    const common = stride(equation);
    if (common === 0) return equation.constant === 0 ? undefined : equation;
    if (remainder(equation.constant, common) !== 0) return equation;
    equation.constant = quotient(equation.constant, common);
    for (const [parameter, coefficient] of terms) terms.set(parameter, quotient(coefficient, common));
    for (;;) {
      const [parameter, least] = [...terms].reduce((a, b) => (isBetterPivot(b, a) ? b : a));
      if (magnitude(least) === 1) {
        this.eliminate(parameter, equation, opposite(least));
        return undefined;
      }
      this.shear(parameter, equation);
    }
  }

  /** One step of Euclid's algorithm: the parameter takes in multiples of the others, whose coefficients shrink. */
  private shear(parameter: Parameter, equation: Expression): void {
    const least = equation.terms.get(parameter)!;
    const change: Expression = { terms: new Map(), constant: 0, premises: new Set() };
    for (const [other, coefficient] of equation.terms) {
      if (other === parameter) continue;
      const multiple = nearest(ratio(coefficient, least));
      change.terms.set(other, multiple);
      accumulate(parameter.meaning, other.meaning, multiple);
    }
    addTo(equation, change, opposite(least));
    this.eliminate(parameter, change, -1);
  }

  /** Adds to each expression `change`, times `factor`, times its coefficient of the parameter. */
  private eliminate(parameter: Parameter, change: Expression, factor: Whole): void {
    for (const user of parameter.users) {
      const coefficient = user.terms.get(parameter);
      if (coefficient === undefined) continue;
      addTo(user, change, times(factor, coefficient));
      for (const other of change.terms.keys()) other.users.add(user);
      this.budget.tick(1 + change.terms.size + (change.premises.size >> 2));
    }
  }
}

function isBetterPivot([a, first]: [Parameter, Whole], [b, second]: [Parameter, Whole]): boolean {
  return magnitude(first) === magnitude(second) ? a.users.size < b.users.size : magnitude(first) < magnitude(second);
}
