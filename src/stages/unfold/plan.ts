// A clause as a straight-line program: an order in which each variable gets its value once.
import { cached } from "../../base/collections.ts";
import { variablesOf, type Clause } from "../../horn/system.ts";
import { FALSE, TRUE, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables } from "../../terms/walk.ts";

export type Instruction =
  | { readonly kind: "assign"; readonly target: Variable; readonly value: Term }
  | { readonly kind: "choose"; readonly target: Variable }
  /** The arguments at `inputs` have their values before the call, and the variables among the others get theirs by it. */
  | { readonly kind: "call"; readonly atom: number; readonly inputs: readonly boolean[] };

export interface Plan {
  readonly instructions: readonly Instruction[];
  /** The conjuncts that no assignment makes true. */
  readonly conditions: readonly Term[];
}

interface Assignment {
  readonly target: Variable;
  readonly value: Term;
  readonly source: Term;
  /** How many variables of the value have none yet. */
  missing: number;
}

function assignmentsIn(source: Term): Omit<Assignment, "missing">[] {
  const [first, second] = source.args;
  if (source.op === "var") return [{ target: source, value: TRUE, source }];
  if (source.op === "not" && first.op === "var") return [{ target: first, value: FALSE, source }];
  if (source.op !== "=") return [];
  return [
    ...(first.op === "var" ? [{ target: first, value: second, source }] : []),
    ...(second.op === "var" ? [{ target: second, value: first, source }] : []),
  ];
}

export function planOf(clause: Clause): Plan {
  const instructions: Instruction[] = [];
  const conditions = new Set(conjuncts(clause.constraint));
  const known = new Set<Term>();
  const waiting = new Map<Term, Assignment[]>();
  const ready: Assignment[] = [];
  const assignable = new Set<Term>(clause.body.flatMap(atom => atom.args));
  for (const found of [...conditions].flatMap(assignmentsIn)) {
    const needs = found.value.op === "var" ? [found.value] : freeVariables([found.value]);
    const assignment = { ...found, missing: needs.length };
    for (const each of needs) cached(waiting, each, (): Assignment[] => []).push(assignment);
    if (needs.length === 0) ready.push(assignment);
    assignable.add(found.target);
  }
  const learn = (each: Term): void => {
    known.add(each);
    for (const assignment of waiting.get(each) ?? []) if (--assignment.missing === 0) ready.push(assignment);
  };
  const assignAll = (): void => {
    for (const { target, value, source } of ready) {
      if (known.has(target) || !conditions.delete(source)) continue;
      instructions.push({ kind: "assign", target, value });
      learn(target);
    }
    ready.length = 0;
  };
  const choose = (target: Variable): void => {
    if (known.has(target)) return;
    instructions.push({ kind: "choose", target });
    learn(target);
  };

  for (const each of variablesOf(clause)) if (!assignable.has(each)) choose(each);
  clause.body.forEach(({ args }, atom) => {
    // The first atom is the state so far, which is taken as it is.
    if (atom > 0) assignAll();
    instructions.push({ kind: "call", atom, inputs: args.map(arg => atom > 0 && known.has(arg)) });
    for (const arg of args) if (arg.op === "var" && !known.has(arg)) learn(arg);
  });
  for (const each of variablesOf(clause)) {
    assignAll();
    choose(each);
  }
  return { instructions, conditions: [...conditions] };
}
