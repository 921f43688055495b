// The constraints of a running program. One waits until enough holes are filled to test it, or to solve it for the last.
import { applyOperator, type Value } from "../../terms/evaluate.ts";
import { comparisonOf, normalize } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { fold, freeVariables } from "../../terms/walk.ts";
import { Compound, Hole, resolve, type Cell, type Store, type Watcher } from "./store.ts";

interface LinearTest {
  readonly relation: "=" | "<=" | "distinct";
  /** One for each of the constraint's slots. */
  readonly coefficients: readonly bigint[];
  readonly constant: bigint;
}

export interface Constraint {
  readonly literal: Term;
  readonly variables: readonly Variable[];
  readonly slots: readonly number[];
  /** The literal again, if it compares a sum of Int variables with zero. */
  readonly linear: LinearTest | undefined;
}

/** A constraint of one use of a rule. */
export interface Suspension extends Watcher {
  readonly constraint: Constraint;
  readonly frame: readonly Cell[];
}

export function compileConstraint(literal: Term, slotOf: (each: Variable) => number): Constraint {
  const distinct = literal.op === "not" && literal.args[0].op === "=";
  const comparison = comparisonOf(distinct ? literal.args[0] : literal);
  const normal = comparison && normalize(comparison);
  if (typeof normal === "object") {
    const keys = [...normal.form.coefficients.keys()];
    if (keys.every((key): key is Variable => key.op === "var" && key.sort === INT)) {
      const relation = distinct ? "distinct" : normal.relation === "=" ? "=" : "<=";
      const coefficients = [...normal.form.coefficients.values()].map(each => each.num);
      const linear = { relation, coefficients, constant: normal.form.constant.num } as const;
      return { literal, variables: keys, slots: keys.map(slotOf), linear };
    }
  }
  const variables = freeVariables([literal]);
  return { literal, variables, slots: variables.map(slotOf), linear: undefined };
}

export function cellsOf({ constraint, frame }: Suspension): Cell[] {
  return constraint.slots.map(slot => frame[slot]);
}

/** Looks at the woken constraints until none is left. False if one fails. */
export function propagate(store: Store): boolean {
  for (let next = store.woken.pop(); next; next = store.woken.pop()) {
    if (next.settled) continue;
    const suspension = next as Suspension;
    const { linear } = suspension.constraint;
    const holds = linear ? runLinear(linear, suspension, store) : runGeneral(suspension, store);
    if (holds === false) return false;
    if (holds) store.settle(suspension);
    else for (const hole of store.holesIn(cellsOf(suspension))) store.watch(hole, suspension);
  }
  return true;
}

/** Repeated doubling would soon make single operations slow. */
const LARGEST_NUMBER = 1n << 4096n;

function isModest(value: bigint): boolean {
  return value < LARGEST_NUMBER && value > -LARGEST_NUMBER;
}

function runLinear(test: LinearTest, { constraint, frame }: Suspension, store: Store): boolean | undefined {
  let sum = test.constant;
  const holes: Hole[] = [];
  const factors: bigint[] = [];
  store.work += 2;
  for (let i = 0; i < constraint.slots.length; i++) {
    const cell = resolve(frame[constraint.slots[i]]);
    if (!(cell instanceof Hole)) {
      sum += test.coefficients[i] * (cell as bigint);
      continue;
    }
    const at = holes.indexOf(cell);
    if (at < 0) {
      holes.push(cell);
      factors.push(test.coefficients[i]);
    } else if ((factors[at] += test.coefficients[i]) === 0n) {
      holes.splice(at, 1);
      factors.splice(at, 1);
    }
  }
  if (holes.length === 0) return test.relation === "<=" ? sum <= 0n : (sum === 0n) === (test.relation === "=");
  if (test.relation !== "=") return undefined;
  if (holes.length === 1) return sum % factors[0] === 0n && store.unify(holes[0], -sum / factors[0]);
  if (holes.length === 2 && sum === 0n && factors[0] === -factors[1]) return store.unify(holes[0], holes[1]);
  return undefined;
}

function runGeneral({ constraint, frame }: Suspension, store: Store): boolean | undefined {
  const memo = new Map<Term, Cell | undefined>();
  constraint.variables.forEach((each, i) => memo.set(each, resolve(frame[constraint.slots[i]])));
  const evaluate = (term: Term): Cell | undefined => fold(term, (each, args) => operate(each, args, store), memo);
  const negated = constraint.literal.op === "not";
  const core = negated ? constraint.literal.args[0] : constraint.literal;
  const value = evaluate(core);
  if (value !== undefined) return store.unify(value, !negated);
  if (core.op !== "=") return undefined;
  const [left, right] = core.args.map(evaluate);
  if (left === undefined || right === undefined) return undefined;
  if (!negated) return store.unify(left, right);
  if (typeof left === "boolean") return store.unify(right, !left);
  return typeof right === "boolean" ? store.unify(left, !right) : undefined;
}

/** Undefined where the result depends on a hole, on another theory, or on a partial operator. */
function operate(term: Term, args: (Cell | undefined)[], store: Store): Cell | undefined {
  store.work += 3;
  const [first, second] = args;
  switch (term.op) {
    case "construct":
      return args.includes(undefined) ? undefined : new Compound(term.data, args as Cell[]);
    case "is":
      return first instanceof Compound ? first.owner === term.data : undefined;
    case "field":
      if (!(first instanceof Compound) || first.owner !== term.data.owner) return undefined;
      return resolve(first.args[first.owner.fields.indexOf(term.data)]);
    case "=":
      return first === undefined || second === undefined ? undefined : store.equal(first, second);
    case "ite":
      return typeof first === "boolean" ? args[first ? 1 : 2] : undefined;
  }
  const result = applyOperator(term, args.map(basicValue));
  if (typeof result === "boolean") return result;
  return result instanceof Rational && term.sort === INT && isModest(result.num) ? result.num : undefined;
}

function basicValue(cell: Cell | undefined): Value | undefined {
  return typeof cell === "bigint" ? Rational.of(cell) : typeof cell === "boolean" ? cell : undefined;
}
