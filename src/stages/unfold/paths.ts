// Symbolic execution of clauses. A path is one way to derive a fact from facts of the predicates that stay.
import { groupBy } from "../../base/collections.ts";
import type { Atom, Clause } from "../../horn/system.ts";
import { and, isConstant, ite, not } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables } from "../../terms/walk.ts";
import type { Plan } from "./plan.ts";
import type { Symbolic } from "./symbolic.ts";

interface Shape {
  readonly args: readonly Term[];
  readonly body: readonly Atom[];
  readonly conditions: ReadonlySet<Term>;
}

/** The path of a body atom. Without `names`, it shares its variables with its user. */
export interface Use {
  readonly path: Path;
  readonly names?: ReadonlyMap<Term, Term>;
}

/** A clause, after a path for each of its body atoms that is unfolded. */
export interface Resolvent extends Shape {
  readonly steps: number;
  readonly clause: Clause;
  readonly uses: readonly (Use | undefined)[];
  /** The clause's variables, as terms over those of the path and those in `solved`. */
  readonly values: ReadonlyMap<Term, Term>;
  /** Each is over the path's variables and those later in the list. */
  readonly solved: readonly (readonly [Variable, Term])[];
}

/** Two paths as one. */
export interface Fork extends Shape {
  readonly steps: number;
  readonly selector: Variable;
  readonly taken: Path;
  readonly otherwise: Path;
}

export type Path = Resolvent | Fork;

/** `premises` has a path for each body atom that is to be unfolded. Undefined if they plainly do not fit the clause. */
export function resolve(
  clause: Clause,
  plan: Plan,
  premises: readonly (Path | undefined)[],
  symbolic: Symbolic,
): Resolvent | undefined {
  const values = new Map<Term, Term>();
  const uses: (Use | undefined)[] = [];
  const body: Atom[] = [];
  const added: Term[] = [];
  const links: [Term, Term][] = [];
  for (const instruction of plan.instructions) {
    if (instruction.kind !== "call") {
      const { target } = instruction;
      const isChosen = instruction.kind === "choose";
      values.set(
        target,
        isChosen ? symbolic.unknown(target.data, target.sort) : symbolic.evaluate(instruction.value, values),
      );
      continue;
    }
    const { predicate, args } = clause.body[instruction.atom];
    const inputs = args.map((arg, i) => (instruction.inputs[i] ? values.get(arg) : undefined));
    const path = premises[instruction.atom];
    let results: readonly Term[];
    if (!path) {
      results = args.map((arg, i) => inputs[i] ?? symbolic.unknown(arg.op === "var" ? arg.data : "x", arg.sort));
      body.push({ predicate, args: results });
      uses.push(undefined);
    } else if (instruction.atom === 0) {
      results = path.args;
      body.push(...path.body);
      uses.push({ path });
    } else {
      const names = new Map<Term, Term>();
      const called = call(path, inputs, names, symbolic);
      results = called.args;
      body.push(...called.body);
      added.push(...called.conditions);
      uses.push({ path, names });
    }
    args.forEach((arg, i) => {
      if (arg.op === "var" && !values.has(arg)) values.set(arg, results[i]);
      else if (!inputs[i]) links.push([arg, results[i]]);
    });
  }
  const valueOf = (term: Term): Term => symbolic.evaluate(term, values);
  for (const [arg, result] of links) added.push(symbolic.equal(valueOf(arg), result));
  for (const condition of plan.conditions) added.push(valueOf(condition));
  const start = { args: clause.head.args.map(valueOf), body, conditions: premises[0]?.conditions ?? new Set<Term>() };
  const solved: [Variable, Term][] = [];
  const shape = assume(start, added, solved, symbolic);
  const steps = premises.reduce((sum, path) => sum + (path?.steps ?? 0), 1);
  return shape && { ...shape, steps, clause, uses, values, solved };
}

/** The path over other variables, at the given inputs. `names` receives what stands for its terms. */
function call(path: Path, inputs: readonly (Term | undefined)[], names: Map<Term, Term>, symbolic: Symbolic): Shape {
  const rename = (term: Term): Term => symbolic.evaluate(term, names, true);
  const pairs = path.args.flatMap((pattern, i): [Term, Term][] => (inputs[i] ? [[pattern, inputs[i]]] : []));
  const rest: [Term, Term][] = [];
  for (const [pattern, value] of pairs) {
    const fields = pattern.op === "construct" && !names.has(pattern) && symbolic.fieldsOf(pattern.sort);
    if (fields) fields.forEach((field, i) => pairs.push([pattern.args[i], symbolic.field(field, value)]));
    if (fields || (pattern.op === "var" && !names.has(pattern))) names.set(pattern, value);
    else rest.push([pattern, value]);
  }
  const equations = rest.map(([pattern, value]) => symbolic.equal(value, rename(pattern)));
  // An output that repeats an input is then the caller's own term, and shows as a copy.
  for (const [pattern, value] of rest) if (pattern.args.length > 0) names.set(pattern, value);
  return mapShape(path, rename, equations);
}

function mapShape({ args, body, conditions }: Shape, change: (term: Term) => Term, more: readonly Term[] = []): Shape {
  return {
    args: args.map(change),
    body: body.map(atom => ({ predicate: atom.predicate, args: atom.args.map(change) })),
    conditions: new Set([...more, ...[...conditions].map(change)]),
  };
}

/** Adds the conditions, and removes the variables that they define. Undefined at a plain conflict. */
function assume(
  start: Shape,
  added: readonly Term[],
  solved: [Variable, Term][],
  symbolic: Symbolic,
): Shape | undefined {
  for (let shape = start, pending = added; ;) {
    const literals = conjuncts(and(pending)).filter(each => !shape.conditions.has(each));
    if (literals.length === 0) return shape;
    const conditions = new Set([...shape.conditions, ...literals]);
    symbolic.budget.tick(conditions.size >> 3);
    if (literals.some(each => each === FALSE || conditions.has(not(each)))) return undefined;
    const found = definitionsAmong(literals, shape.body);
    if (found.size === 0) return { ...shape, conditions };
    solved.push(...found);
    const values = new Map<Term, Term>(found);
    const next = mapShape({ ...shape, conditions }, term => symbolic.evaluate(term, values));
    const settled = new Set([...shape.conditions].filter(each => next.conditions.has(each)));
    pending = [...next.conditions].filter(each => !settled.has(each));
    shape = { ...next, conditions: settled };
  }
}

/** No value mentions a defined variable. A variable of the first atom only gets another name, so the head is still computed from it. */
function definitionsAmong(literals: readonly Term[], body: readonly Atom[]): Map<Variable, Term> {
  const found = new Map<Variable, Term>();
  const mentioned = new Set<Term>();
  let inputs: Set<Term> | undefined;
  const define = (target: Term, value: Term): boolean => {
    if (target.op !== "var" || found.has(target) || mentioned.has(target)) return false;
    inputs ??= new Set(freeVariables(body[0]?.args ?? []));
    if (inputs.has(target) && !(value.op === "var" && inputs.has(value))) return false;
    const variables = freeVariables([value]);
    if (variables.some(each => each === target || found.has(each))) return false;
    for (const each of variables) mentioned.add(each);
    found.set(target, value);
    return true;
  };
  for (const literal of literals) {
    const [first, second] = literal.args;
    if (literal.op === "var") define(literal, TRUE);
    else if (literal.op === "not") define(first, FALSE);
    else if (literal.op === "=" && !define(second, first)) define(first, second);
  }
  return found;
}

/** At most `most` paths, if joining those with the same predicates in their bodies suffices. Constants stay while they can. */
export function joined(
  paths: readonly Path[],
  most: number,
  numbers: ReadonlyMap<Predicate, number>,
  symbolic: Symbolic,
): readonly Path[] {
  const calls = (path: Path): string => path.body.map(atom => numbers.get(atom.predicate)).join();
  const constants = (path: Path): string => `${calls(path)} ${path.args.map(arg => (isConstant(arg) ? arg.id : ""))}`;
  for (const keyOf of [constants, calls]) {
    if (paths.length <= most) break;
    paths = [...groupBy(paths, keyOf).values()].map(group => forkOf(group, symbolic));
  }
  return paths;
}

function forkOf(paths: readonly Path[], symbolic: Symbolic): Path {
  if (paths.length === 1) return paths[0];
  const half = paths.length >> 1;
  const [then, otherwise] = [forkOf(paths.slice(0, half), symbolic), forkOf(paths.slice(half), symbolic)];
  const selector = variable("branch", BOOL);
  const either = (left: readonly Term[], right: readonly Term[]): Term[] =>
    left.map((arg, i) => symbolic.choice(selector, arg, right[i]));
  const own = (path: Path, other: Path): Term => and([...path.conditions].filter(each => !other.conditions.has(each)));
  const common = [...then.conditions].filter(each => otherwise.conditions.has(each));
  return {
    args: either(then.args, otherwise.args),
    body: then.body.map(({ predicate, args }, k) => ({ predicate, args: either(args, otherwise.body[k].args) })),
    conditions: new Set([...common, ite(selector, own(then, otherwise), own(otherwise, then))]),
    steps: Math.max(then.steps, otherwise.steps),
    selector,
    taken: then,
    otherwise,
  };
}
