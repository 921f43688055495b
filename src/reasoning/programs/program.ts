// A system compiled for resolution.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { GOAL, termsOf, type ClauseSystem } from "../../horn/system.ts";
import { solved, type SolvedClause } from "./solved.ts";
import { eq } from "../../terms/build.ts";
import { INT, type Constructor, type Sort } from "../../terms/sort.ts";
import { FALSE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, fold, freeVariables } from "../../terms/walk.ts";
import { compileConstraint, type Constraint } from "./constraints.ts";
import { dataflowOrder, inferModes, inputsOf, type Modes } from "./modes.ts";

/** A variable by its place in the rule's frame, a constructor, or a literal. */
export type Pattern =
  | { readonly kind: "slot"; readonly slot: number; readonly sort: Sort }
  | { readonly kind: "compound"; readonly owner: Constructor; readonly args: readonly Pattern[] }
  | { readonly kind: "literal"; readonly value: bigint | boolean };

export interface Call {
  readonly procedure: Procedure;
  readonly args: readonly Pattern[];
  /** Its place in the body of the clause. */
  readonly position: number;
}

export interface Rule {
  readonly solved: SolvedClause;
  /** One for each slot. */
  readonly variables: readonly Variable[];
  readonly head: readonly Pattern[];
  readonly constraints: readonly Constraint[];
  /** In the order of the flow of data. */
  readonly calls: readonly Call[];
  /** It recurs on a number, not on a constructor, so on an unknown number it goes on for ever. */
  readonly counts: boolean;
}

export interface Procedure {
  readonly predicate: Predicate;
  /** The position of the result, or -1. */
  readonly output: number;
  /** Those with the fewest calls come first. */
  readonly rules: Rule[];
}

export interface Program {
  /** The solved clauses, less those whose constraint is plainly false. */
  readonly system: ClauseSystem;
  readonly modes: Modes;
  /** GOAL has one too. */
  readonly procedures: ReadonlyMap<Predicate, Procedure>;
}

const LARGEST_TREE = 20_000;
const programs = new WeakMap<ClauseSystem, Program>();

export function programOf(input: ClauseSystem, budget: Budget): Program {
  return cached(programs, input, () => {
    const clauses = input.clauses.map(each => solved(each, budget)).filter(each => each.clause.constraint !== FALSE);
    const system = { predicates: input.predicates, clauses: clauses.map(each => each.clause) };
    requireTrees(system);
    const modes = inferModes(system);
    const procedures = new Map<Predicate, Procedure>();
    for (const predicate of [...input.predicates, GOAL])
      procedures.set(predicate, { predicate, output: modes.get(predicate) ?? -1, rules: [] });
    const program = { system, modes, procedures };
    for (const each of clauses.toSorted((a, b) => a.clause.body.length - b.clause.body.length))
      procedures.get(each.clause.head.predicate)!.rules.push(compileRule(each, program, budget));
    return program;
  });
}

/** Patterns are trees, and a shared graph may unfold to a huge one. */
function requireTrees({ clauses }: ClauseSystem): void {
  const sizes = new Map<Term, number>();
  for (const term of clauses.flatMap(termsOf)) {
    const size = fold<number>(term, (_, args) => args.reduce((a, b) => a + b, 1), sizes);
    if (size > LARGEST_TREE) throw new GaveUp("a term of a clause is too large to run");
  }
}

function compileRule(source: SolvedClause, { modes, procedures }: Program, budget: Budget): Rule {
  const { clause } = source;
  const slots = new Map<Variable, number>();
  const slotOf = (each: Variable): number => cached(slots, each, () => slots.size);
  const literals = conjuncts(clause.constraint);
  const names = new Map<Term, Variable>();
  const named = (term: Term): Variable =>
    cached(names, term, () => {
      const name = variable("argument", term.sort);
      literals.push(eq(name, term));
      return name;
    });
  const patternOf = (term: Term): Pattern => {
    budget.tick();
    if (term.op === "construct") return { kind: "compound", owner: term.data, args: term.args.map(patternOf) };
    if (term.op === "bool") return { kind: "literal", value: term.data };
    if (term.op === "number" && term.sort === INT) return { kind: "literal", value: term.data.num };
    return { kind: "slot", slot: slotOf(term.op === "var" ? term : named(term)), sort: term.sort };
  };
  const head = clause.head.args.map(patternOf);
  const calls = dataflowOrder(clause, modes).map(position => {
    const { predicate, args } = clause.body[position];
    return { procedure: procedures.get(predicate)!, args: args.map(patternOf), position };
  });
  const constraints = literals.map(literal => compileConstraint(literal, slotOf));
  for (const each of freeVariables(source.values)) slotOf(each);
  const counts =
    clause.body.some(atom => atom.predicate === clause.head.predicate) &&
    inputsOf(clause.head, modes).every(arg => arg.op !== "construct");
  return { solved: source, variables: [...slots.keys()], head, constraints, calls, counts };
}
