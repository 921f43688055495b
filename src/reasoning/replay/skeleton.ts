// What unification can use of a clause: which of its variables are copies of each other, and what it tests of each alone.
import { cached } from "../../base/collections.ts";
import { components } from "../../base/graph.ts";
import { variablesOf, type Clause } from "../../horn/system.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";

/** Variables that the constraint makes equal. */
export interface Slot {
  readonly variables: readonly Variable[];
  /** The constraint allows no other. */
  value?: Value;
  /** Conjuncts that have one variable, which is of this slot. */
  readonly tests: Test[];
}

export interface Test {
  readonly variable: Variable;
  readonly formula: Term;
}

const LARGEST_TEST = 8;
const skeletons = new WeakMap<Clause, ReadonlyMap<Term, Slot>>();

/** The slot of each variable. */
export function skeletonOf(clause: Clause): ReadonlyMap<Term, Slot> {
  return cached(skeletons, clause, () => {
    const copies = new Map<Variable, Variable[]>(variablesOf(clause).map(each => [each, []]));
    const others = conjuncts(clause.constraint).filter(({ op, args: [left, right] }) => {
      if (op !== "=" || left.op !== "var" || right.op !== "var") return true;
      copies.get(left)!.push(right);
      copies.get(right)!.push(left);
      return false;
    });
    const slots = new Map<Term, Slot>();
    for (const variables of components(copies.keys(), each => copies.get(each)!)) {
      const slot = { variables, tests: [] };
      for (const each of variables) slots.set(each, slot);
    }
    for (const formula of others) {
      const variable = onlyVariable(formula);
      const slot = variable && slots.get(variable);
      if (!slot) continue;
      slot.tests.push({ variable, formula });
      slot.value ??= forcedValue(formula, variable);
    }
    return slots;
  });
}

function onlyVariable(formula: Term): Variable | undefined {
  const terms = new Set([formula]);
  let found: Variable | undefined;
  for (const term of terms) {
    if (terms.size + term.args.length > LARGEST_TEST || (term.op === "var" && found)) return undefined;
    if (term.op === "var") found = term;
    for (const arg of term.args) terms.add(arg);
  }
  return found;
}

function forcedValue(formula: Term, variable: Variable): Value | undefined {
  if (formula === variable) return true;
  if (formula.op === "not" && formula.args[0] === variable) return false;
  if (formula.op !== "=" || !formula.args.includes(variable)) return undefined;
  return valueOfClosed(formula.args[formula.args[0] === variable ? 1 : 0]);
}

/** Undefined if the term has a variable. */
export function valueOfClosed(term: Term): Value | undefined {
  return term.op === "number" || term.op === "bool" ? term.data : evaluator(new Map())(term);
}

export function passes({ variable, formula }: Test, value: Value): boolean {
  return evaluator(new Map([[variable, value]]))(formula) !== false;
}
