// A clause as a circuit that values flow through in both directions: up from arguments to results, and down from a
// result that is required to the one argument that is still open. Most steps of a run need no solver this way.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { variablesOf, type Atom, type Clause } from "../../horn/system.ts";
import { applyOperator, completingEvaluator, equalValues, type Assignment, type Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { isLinearOperator } from "../../terms/theory.ts";
import { conjuncts, subterms } from "../../terms/walk.ts";
import { safeConstraint } from "../unroll/copy.ts";

/** The arguments of a fact, with undefined where any value will do. */
export type Pattern = readonly (Value | undefined)[];

/** What is known of each wire. Law: it holds in every solution of the clause that has the values put in so far. */
export type Wires = (Value | undefined)[];

const circuits = new WeakMap<Clause, Circuit>();

export function circuitOf(clause: Clause): Circuit {
  return cached(circuits, clause, () => new Circuit(clause));
}

export class Circuit {
  /** Whether values for all variables, put in without conflict, always make a solution. */
  readonly isTotal: boolean;
  private readonly terms: readonly Term[];
  private readonly wireOf = new Map<Term, number>();
  private readonly inputs: readonly (readonly number[])[];
  private readonly readers: readonly number[][];
  /** The wires of `and`, `or` and `ite`, outermost first. */
  private readonly branches: readonly number[];
  private readonly required: readonly Term[];
  private blank: Wires | undefined | null = null;

  constructor(readonly clause: Clause) {
    this.required = conjuncts(safeConstraint(clause));
    this.terms = subterms([
      ...this.required,
      ...clause.head.args,
      ...clause.body.flatMap(atom => atom.args),
      ...variablesOf(clause),
    ]);
    this.terms.forEach((term, i) => this.wireOf.set(term, i));
    this.inputs = this.terms.map(term => term.args.map(arg => this.wireOf.get(arg)!));
    this.readers = this.terms.map(() => []);
    this.inputs.forEach((inputs, i) => inputs.forEach(input => this.readers[input].push(i)));
    this.branches = this.terms
      .flatMap(({ op }, i) => (op === "and" || op === "or" || op === "ite" ? [i] : []))
      .reverse();
    this.isTotal = this.terms.every(isLinearOperator);
  }

  /** What the constraint alone implies. Undefined if that is a conflict. */
  start(budget: Budget): Wires | undefined {
    if (this.blank === null) {
      const constants = this.terms.filter(term => term.args.length === 0 && term.op !== "var");
      const values = [...constants.map(term => applyOperator(term, [])), ...this.required.map(() => true)];
      this.blank = this.put(
        this.terms.map(() => undefined),
        [...constants, ...this.required],
        values,
        budget,
      );
    }
    return this.blank;
  }

  read(wires: Wires, term: Term): Value | undefined {
    return wires[this.wireOf.get(term)!];
  }

  patternOf(wires: Wires, atom: Atom): Pattern {
    return atom.args.map(arg => this.read(wires, arg));
  }

  /** The variables that have a value. */
  assignment(wires: Wires): Map<Variable, Value> {
    const known = new Map<Variable, Value>();
    for (const each of variablesOf(this.clause)) {
      const value = this.read(wires, each);
      if (value !== undefined) known.set(each, value);
    }
    return known;
  }

  /** Whether the constraint can still be met in several ways, so that propagation may have missed a conflict. */
  hasChoice(wires: Wires): boolean {
    return this.branches.some(wire => this.choiceAt(wires, wire).length > 0);
  }

  /** Makes the choices as a solution does, and propagates. The numbers that the choices do not force stay open. */
  follow(start: Wires, solution: Assignment, budget: Budget): Wires {
    const evaluate = completingEvaluator(solution);
    const flags = this.clause.body.flatMap(atom => atom.args.filter(arg => arg.sort === BOOL));
    let wires =
      this.put(
        start,
        flags,
        flags.map(flag => evaluate(flag)),
        budget,
      ) ?? start;
    for (const wire of this.branches) {
      const options = this.choiceAt(wires, wire);
      const taken = options.length === 1 ? options[0] : options.find(option => evaluate(option) === wires[wire]);
      if (taken) wires = this.put(wires, [taken], [evaluate(taken)], budget) ?? wires;
    }
    return wires;
  }

  /** The open arguments of a connective that none of its arguments accounts for yet. */
  private choiceAt(wires: Wires, wire: number): readonly Term[] {
    const { op, args } = this.terms[wire];
    const values = this.inputs[wire].map(input => wires[input]);
    if (op === "ite") return values[0] === undefined ? [args[0]] : [];
    return wires[wire] !== (op === "or") || values.includes(wires[wire])
      ? []
      : args.filter((_, i) => values[i] === undefined);
  }

  /** A copy of `old` in which the terms have the given values. Undefined if that is a conflict. */
  put(old: Wires, terms: readonly Term[], values: Pattern, budget: Budget): Wires | undefined {
    const wires = old.slice();
    budget.tick(1 + (wires.length >> 6));
    const pending = new Set<number>();
    let conflict = false;
    const set = (wire: number, value: Value): void => {
      const known = wires[wire];
      if (known !== undefined) {
        if (equalValues(known, value) === false) conflict = true;
      } else if (value instanceof Rational && !value.isInteger && this.terms[wire].sort === INT) {
        conflict = true;
      } else {
        wires[wire] = value;
        if (this.inputs[wire].length > 0) pending.add(wire);
        for (const reader of this.readers[wire]) pending.add(reader);
      }
    };
    terms.forEach((term, i) => values[i] !== undefined && set(this.wireOf.get(term)!, values[i]));
    for (const wire of pending) {
      if (conflict) break;
      pending.delete(wire);
      const inputs = this.inputs[wire];
      budget.tick(1 + (inputs.length >> 3));
      const args = inputs.map(input => wires[input]);
      const result = applyOperator(this.terms[wire], args);
      if (result !== undefined) set(wire, result);
      else if (wires[wire] !== undefined)
        descend(this.terms[wire], wires[wire], args, (i, value) => set(inputs[i], value));
    }
    return conflict ? undefined : wires;
  }
}

/** Sets the arguments that are forced when `term` must have the value `wanted`. */
function descend(term: Term, wanted: Value, args: Pattern, set: (index: number, value: Value) => void): void {
  const open = args.indexOf(undefined);
  const isAlone = open >= 0 && open === args.lastIndexOf(undefined);
  switch (term.op) {
    case "not":
      return set(0, !wanted);
    case "to_real":
      return set(0, wanted);
    case "and":
    case "or":
      if (wanted === (term.op === "and")) args.forEach((_, i) => set(i, wanted));
      else if (isAlone) set(open, wanted);
      return;
    case "ite":
      if (args[0] !== undefined) return set(args[0] ? 1 : 2, wanted);
      if (args[1] !== undefined && equalValues(args[1], wanted) === false) set(0, false);
      else if (args[2] !== undefined && equalValues(args[2], wanted) === false) set(0, true);
      return;
  }
  if (!isAlone) return;
  const other = args[1 - open];
  if (term.op === "=" && (wanted || typeof other === "boolean")) set(open, wanted ? other! : !other);
  if (term.op === "+")
    set(
      open,
      args.reduce<Rational>((rest, arg) => (arg ? rest.sub(arg as Rational) : rest), wanted as Rational),
    );
  if (term.op === "*" && !(other as Rational).isZero) set(open, (wanted as Rational).div(other as Rational));
}
