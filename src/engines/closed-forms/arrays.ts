// An array after some rounds of a loop, as a function of its index (Frohn and Giesl, Accelerating loops with arrays).
// It is a guess: each cell is taken to be written in one round, from cells that no earlier round has written.
import type { Budget } from "../../base/budget.ts";
import { indexSorts } from "../../smt/arrays/access.ts";
import { add, and, div, eq, int, ite, le, lt, neg, not } from "../../terms/build.ts";
import { lambda, readAt } from "../../terms/lambda.ts";
import {
  addLinear,
  comparisonOf,
  comparisonTerm,
  linearForm,
  linearTerm,
  normalize,
  type Comparison,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { TRUE, variable, type Term, type Variable } from "../../terms/term.ts";
import { isSelect } from "../../terms/theories/arrays.ts";
import { conjuncts, freeVariables } from "../../terms/walk.ts";
import { putting } from "./moves.ts";
import { afterRounds, differencesOf } from "./scalars.ts";

/** What one round puts at the indices where the condition holds. */
interface Write {
  readonly condition: readonly Term[];
  readonly value: Term;
}

/** `after` is the array after round `round`, as a term in the array before it and in `round`. */
export function arrayAfter(
  array: Term,
  after: Term,
  round: Variable,
  budget: Budget,
): ((count: Term) => Term) | undefined {
  const indices = indexSorts(array.sort).map(sort => variable("k", sort));
  const cellOf = (term: Term): Term =>
    putting([], budget)(indices.reduce((rest, index) => readAt(rest, index, budget), term));
  const old = cellOf(array);
  const writes = writesIn(cellOf(after), [], old, budget);
  const count = variable("count", INT);
  let cell = old;
  for (const write of writes.toReversed()) {
    const when = roundOf(write.condition, round, count);
    if (!when) return undefined;
    const atRound = putting([[round, when]], budget);
    const value = summed(write, array, indices, round, budget);
    cell = ite(atRound(and([le(int(0), round), lt(round, count), ...write.condition])), atRound(value), cell);
  }
  const whole = indices.reduceRight((body, index) => lambda(index, body), cell);
  return rounds => putting([[count, rounds]], budget)(whole);
}

function writesIn(cell: Term, condition: readonly Term[], old: Term, budget: Budget): Write[] {
  budget.tick();
  if (cell.op === "ite") {
    const [test, then, otherwise] = cell.args;
    const thens = writesIn(then, [...condition, ...conjuncts(test)], old, budget);
    // A write that comes first in the list hides the later ones, so only a branch without one needs the negation.
    const isCovered = thens.length === 1 && thens[0].value === then;
    return [
      ...thens,
      ...writesIn(otherwise, isCovered ? condition : [...condition, ...conjuncts(not(test))], old, budget),
    ];
  }
  return isSameCell(cell, old, condition) ? [] : [{ condition, value: cell }];
}

function isSameCell(left: Term, right: Term, condition: readonly Term[]): boolean {
  if (!isSelect(left) || !isSelect(right)) return left === right;
  const comparison = comparisonOf(eq(left.args[1], right.args[1]));
  const same = comparison ? comparisonTerm(comparison) : eq(left.args[1], right.args[1]);
  return (same === TRUE || condition.includes(same)) && isSameCell(left.args[0], right.args[0], condition);
}

/** The last round in which the condition can hold. */
function roundOf(condition: readonly Term[], round: Variable, count: Term): Term | undefined {
  const last = add([count, int(-1)]);
  if (!freeVariables(condition).includes(round)) return last;
  const rows = condition
    .flatMap(each => comparisonOf(each) ?? [])
    .map(normalize)
    .filter(row => typeof row === "object");
  const factorOf = ({ form }: Comparison): Rational => form.coefficients.get(round) ?? Rational.ZERO;
  const row =
    rows.find(each => each.relation === "=" && !factorOf(each).isZero) ?? rows.find(each => factorOf(each).sign > 0);
  if (!row) return undefined;
  const rest = linearTerm(addLinear(row.form, linearForm(round), factorOf(row).neg()), INT);
  const solution = factorOf(row).sign > 0 ? div(neg(rest), int(factorOf(row).num)) : div(rest, int(-factorOf(row).num));
  if (freeVariables([solution]).includes(round)) return undefined;
  return row.relation === "=" ? solution : ite(lt(solution, count), solution, last);
}

/** A value that adds to the cell of the round before, as in a[i] = a[i − 1] + 1, is a sum from the first such cell. */
function summed(
  { condition, value }: Write,
  array: Term,
  [index, more]: readonly Term[],
  round: Variable,
  budget: Budget,
): Term {
  if (more || value.sort !== INT) return value;
  const read = [...linearForm(value).coefficients].find(
    ([key, factor]) => isSelect(key) && key.args[0] === array && factor.isOne,
  )?.[0];
  const earlier =
    read &&
    putting(
      [
        [round, add([round, int(-1)])],
        [index, read.args[1]],
      ],
      budget,
    )(and(condition));
  if (!read || earlier !== TRUE) return value;
  const differences = differencesOf(
    linearTerm(linearForm(value, read), INT),
    new Map([[round, add([round, int(1)])]]),
    budget,
  );
  if (!differences) return value;
  const atStart = putting([[round, int(0)]], budget);
  return afterRounds([read, ...differences].map(atStart), add([round, int(1)]));
}
