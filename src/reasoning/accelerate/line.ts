// Loop acceleration along a line. One case of a loop's body is a conjunction C(v) of linear constraints on its
// variables v, among them the state before and after. Take a direction d that keeps C's equations, and that moves
// both states by exactly what one iteration adds. Then v, v + d, v + 2d, … are consecutive iterations, and since C is
// convex, n of them are possible when C(v) and C(v + (n − 1)·d) hold: a linear formula in v and n. Counters, resets,
// copies, strides and the counts of accelerated inner loops are all of this kind.
import { cached } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { variablesOf, type Clause } from "../../horn/system.ts";
import { implicant } from "../../smt/projection/implicant.ts";
import { purify } from "../../smt/projection/purify.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { add, and, eq, int, le, lt, not, or, scale, sub, toReal, zero } from "../../terms/build.ts";
import { completingEvaluator, valueTerm, type Assignment, type Value } from "../../terms/evaluate.ts";
import {
  addLinear,
  comparisonOf,
  comparisonTerm,
  hasOnlyIntKeys,
  linearForm,
  linearTerm,
  normalize,
  type Comparison,
  type Linear,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import { numeral, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy } from "../../terms/walk.ts";
import { copyClause, newPlace, valueIn, type Copy } from "../unroll/copy.ts";

/** A loop that cannot run this long in one direction is left to plain unrolling. */
const LEAST_ITERATIONS = 6;

/** One case of a cycle of linear clauses. */
export interface Loop {
  readonly copies: readonly Copy[];
  readonly entry: readonly Variable[];
  readonly exit: readonly Variable[];
  /** With the Bool variables as in `observed`, these imply the formula of every copy. Their keys are variables. */
  readonly rows: readonly Comparison[];
  /** The iteration that the case was taken from. */
  readonly observed: Assignment;
}

export type Direction = ReadonlyMap<Term, Rational>;

/** The case that `cycle` runs through. Its first step's premise and its last step must be facts of one predicate. */
export function loopOf(cycle: readonly Step[]): Loop | undefined {
  const observed = new Map<Variable, Value>();
  const stateOf = (step: Step): readonly Variable[] => {
    const { args } = newPlace(step.clause.head.predicate);
    args.forEach((each, i) => observed.set(each, step.fact[i]));
    return args;
  };
  const states = [cycle[0].premises[0], ...cycle].map(stateOf);
  const copies = cycle.map((step, i) => {
    const copy = copyClause(step.clause, states[i + 1], [states[i]]);
    variablesOf(step.clause).forEach((each, j) => observed.set(copy.variables[j], valueIn(step.values, each)));
    return copy;
  });
  const rows = rowsOf(implicant(and(copies.map(copy => copy.formula)), observed), observed);
  return rows && { copies, entry: states[0], exit: states[cycle.length], rows, observed };
}

/** The literals as comparisons of variables. Each `div`, `mod` and `to_int` gets a new variable, whose value goes into `model`. */
function rowsOf(literals: readonly Term[], model: Map<Variable, Value>): Comparison[] | undefined {
  const numberOf = (term: Term): Rational => completingEvaluator(model)(term) as Rational;
  const purified = purify(literals.map(withoutQuotient), model);
  for (const each of purified.variables) model.set(each, valueIn(purified.model, each));
  const rows: Comparison[] = [];
  for (const literal of purified.literals) {
    const atom = literal.op === "not" ? literal.args[0] : literal;
    if (atom.op === "var" || atom.op === "bool") continue;
    const [left, right] = atom.args;
    const isDisequality = atom.op === "=" && atom !== literal;
    const row = comparisonOf(
      !isDisequality ? literal : numberOf(left).compare(numberOf(right)) < 0 ? lt(left, right) : lt(right, left),
    );
    if (!row || [...row.form.coefficients.keys()].some(key => key.op !== "var")) return undefined;
    rows.push(row);
  }
  return rows;
}

/** A bound on a quotient as a bound on its dividend, which can move by steps that the divisor does not divide. */
function withoutQuotient(literal: Term): Term {
  const comparison = comparisonOf(literal);
  const normal = comparison && hasOnlyIntKeys(comparison.form) && normalize(comparison);
  if (typeof normal !== "object") return literal;
  for (const [key, factor] of normal.form.coefficients) {
    const [dividend, divisor] = key.args;
    if (
      key.op !== "div" ||
      divisor.op !== "number" ||
      divisor.data.sign <= 0 ||
      !factor.abs().isOne ||
      normal.relation === "="
    )
      continue;
    const rest = linearTerm(addLinear(normal.form, linearForm(key), factor.neg()), INT);
    return factor.sign > 0
      ? lt(dividend, scale(divisor.data, sub(int(1), rest)))
      : le(scale(divisor.data, rest), dividend);
  }
  return literal;
}

/** A direction in which the loop runs long: at best from the observed state, and with few bounds that draw nearer. */
export async function directionOf(loop: Loop, context: Context): Promise<Direction | undefined> {
  const deltas = new Map<Term, Variable>();
  const deltaOf = (each: Term): Variable => cached(deltas, each, () => freshCopy(each as Variable));
  const required: Term[] = [];
  const fromHere: Term[] = [];
  const endless: Term[] = [];
  const moves: Term[] = [];
  loop.entry.forEach((before, i) => {
    if (before.sort === BOOL) return;
    const after = loop.exit[i];
    required.push(eq(deltaOf(before), sub(after, before)), eq(deltaOf(after), deltaOf(before)));
    moves.push(not(eq(deltaOf(before), zero(before.sort))));
    fromHere.push(eq(before, valueTerm(loop.observed.get(after)!, before.sort)));
  });
  for (const { form, relation } of loop.rows) {
    const slope: Linear = {
      coefficients: new Map([...form.coefficients].map(([key, value]) => [deltaOf(key), value])),
      constant: Rational.ZERO,
    };
    required.push(comparisonTerm({ form, relation }));
    if (relation === "=") {
      required.push(comparisonTerm({ form: slope, relation }));
    } else {
      required.push(comparisonTerm({ form: addLinear(form, slope, Rational.of(LEAST_ITERATIONS - 1)), relation }));
      endless.push(comparisonTerm({ form: slope, relation: "<=" }));
    }
  }
  return withSolver(context, async solver => {
    solver.assert(and([...required, or(moves)]));
    // Wishes are given up from the end of this list.
    const wishes = [...new Set([...fromHere, ...endless])];
    for (;;) {
      const outcome = await solver.check(wishes, context.budget);
      if (outcome.status === "sat")
        return new Map([...deltas].map(([key, delta]) => [key, valueIn(outcome.model, delta) as Rational]));
      if (outcome.status === "unknown" || outcome.core.length === 0) return undefined;
      const core = new Set(outcome.core);
      wishes.splice(
        wishes.findLastIndex(wish => core.has(wish)),
        1,
      );
    }
  });
}

/** The clause that does `count` ≥ 1 iterations at once. The loop's variables in it are those of the first iteration. */
export function closeLoop(loop: Loop, direction: Direction, count: Variable): Clause {
  const first = loop.copies[0].clause;
  const { predicate } = first.body[0];
  const parts = [le(int(1), count)];
  for (const row of loop.rows) {
    parts.push(comparisonTerm(row));
    let slope = Rational.ZERO;
    for (const [key, value] of row.form.coefficients) slope = slope.add(value.mul(direction.get(key)!));
    if (slope.sign <= 0) continue;
    const furtherIterations: Linear = { coefficients: new Map([[count, Rational.ONE]]), constant: Rational.MINUS_ONE };
    parts.push(comparisonTerm({ form: addLinear(row.form, furtherIterations, slope), relation: row.relation }));
  }
  const before = loop.entry.map(each => (each.sort === BOOL ? valueTerm(loop.observed.get(each)!, BOOL) : each));
  const after = before.map((each, i) => {
    if (each.sort === BOOL) return each;
    const delta = direction.get(each)!;
    parts.push(eq(loop.exit[i], add([each, numeral(delta, each.sort)])));
    return add([each, scale(delta, each.sort === INT ? count : toReal(count))]);
  });
  return {
    id: first.id,
    origin: first.origin,
    head: { predicate, args: after },
    body: [{ predicate, args: before }],
    constraint: and(parts),
  };
}
