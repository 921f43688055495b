// Defined functions. A recursion is structural, or it states a measure, and the kernel then proves that it terminates.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { components } from "../base/graph.ts";
import { boundVariables, ite } from "./build.ts";
import { BOOL, INT, type Constructor, type Sort } from "./sort.ts";
import { node, variable, type DefinedFunction, type Term, type Variable } from "./term.ts";
import { freeVariables, isQuantifier, substitution, subterms } from "./walk.ts";

export type { DefinedFunction };

export type Call = Extract<Term, { op: "call" }>;

/** One case of a `match` on the first parameter, with a variable for each field of the constructor. */
export interface Case {
  readonly variables: readonly Variable[];
  readonly body: Term;
}

/** A term over the parameters, or a case for each constructor of the first parameter's datatype, in their order. */
export type Definition = ({ readonly body: Term } | { readonly cases: readonly Case[] }) & {
  readonly parameters: readonly Variable[];
  /** Int terms over the parameters. In lexicographic order they fall at each recursive call, and not from below zero. */
  readonly measure?: readonly Term[];
};

/** Says why a definition is not allowed. The message continues a sentence that starts with the function's name. */
export class BadDefinition extends Error {
  constructor(
    readonly target: DefinedFunction,
    readonly detail: string,
  ) {
    super(`${target.name} ${detail}`);
  }
}

interface Entry {
  readonly definition: Definition;
  readonly callees: readonly DefinedFunction[];
  readonly recursive: boolean;
}

const NONE: ReadonlySet<DefinedFunction> = new Set();
const entries = new WeakMap<DefinedFunction, Entry>();

let anyDefined = false;

/** False spares a walk over a large problem: most threads never define a function. */
export function hasFunctions(): boolean {
  return anyDefined;
}

/** A function that can be called at once, so that its definition can mention it. `defineFunctions` gives it meaning. */
export function declareFunction(name: string, sorts: readonly Sort[], result: Sort, about?: string): DefinedFunction {
  return { name, sorts, result, about };
}

export function call(target: DefinedFunction, args: readonly Term[]): Call {
  return node("call", target.result, args, target) as Call;
}

/**
 * Defines declared functions, all or none. They may call each other and those defined earlier. Functions that
 * reach each other all have a measure, or the first argument of each call is a variable of the pattern.
 * Throws BadDefinition.
 */
export function defineFunctions(pairs: Iterable<readonly [DefinedFunction, Definition]>): void {
  const definitions = new Map(pairs);
  const callees = new Map<DefinedFunction, DefinedFunction[]>();
  for (const [target, definition] of definitions) {
    if (entries.has(target)) throw new BadDefinition(target, "is defined twice");
    checkShape(target, definition);
    callees.set(target, calledIn([...bodiesOf(definition), ...(definition.measure ?? [])]));
    const missing = callees.get(target)!.find(each => !definitions.has(each) && !entries.has(each));
    if (missing) throw new BadDefinition(target, `calls ${missing.name}, which is not defined`);
  }
  const checked = new Map<DefinedFunction, Entry>();
  for (const group of components(definitions.keys(), each => callees.get(each)!.filter(f => definitions.has(f)))) {
    const members = new Set(group);
    for (const target of group) {
      const definition = definitions.get(target)!;
      const isMeasured = group.every(each => definitions.get(each)!.measure !== undefined);
      for (const each of casesOf(definition))
        checkCase(target, definition.parameters, each, isMeasured ? NONE : members);
      checkMeasure(target, definition, members);
      const recursive = callees.get(target)!.some(each => members.has(each));
      checked.set(target, { definition, callees: callees.get(target)!, recursive });
    }
  }
  for (const [target, entry] of checked) entries.set(target, entry);
  anyDefined ||= checked.size > 0;
}

/** A function without recursion. */
export function helperFunction(name: string, parameters: readonly Variable[], body: Term): DefinedFunction {
  const sorts = parameters.map(each => each.sort);
  const target = declareFunction(name, sorts, body.sort);
  defineFunctions([[target, { parameters, body }]]);
  return target;
}

/** The definition by cases whose bodies `bodyOf` gives, from a constructor and new variables for its fields. */
export function byCases(
  parameters: readonly Variable[],
  bodyOf: (owner: Constructor, fields: readonly Variable[]) => Term,
): Definition {
  const cases = constructorsOf(parameters).map(owner => {
    const variables = owner.fields.map(field => variable(field.name, field.sort));
    return { variables, body: bodyOf(owner, variables) };
  });
  return { parameters, cases };
}

export function definitionOf(target: DefinedFunction): Definition {
  return entryOf(target).definition;
}

export function isRecursive(target: DefinedFunction): boolean {
  return entryOf(target).recursive;
}

/** A definition without `match` counts as one case that binds nothing. */
export function casesOf(definition: Definition): readonly Case[] {
  return "cases" in definition ? definition.cases : [{ variables: [], body: definition.body }];
}

export function bodiesOf(definition: Definition): Term[] {
  return casesOf(definition).map(each => each.body);
}

/** The functions that the terms call, directly or not. Those that reach each other form a group, after what it calls. */
export function functionGroups(roots: Iterable<Term>): DefinedFunction[][] {
  return components(calledIn(roots), each => entryOf(each).callees);
}

/**
 * Law: the result equals the call. It is the body on the call's arguments: the one case that applies if the first
 * argument is a constructor's application, or else an `ite` over testers, whose selectors are all guarded.
 */
export function unfold(application: Call, budget?: Budget): Term {
  return bodyOn(definitionOf(application.data), application.args, budget);
}

export function bodyOn(definition: Definition, args: readonly Term[], budget?: Budget): Term {
  const instance = ({ variables, body }: Case, fields: readonly Term[]): Term => {
    const pairs = [
      ...definition.parameters.map((each, i) => [each, args[i]] as const),
      ...variables.map((each, i) => [each, fields[i]] as const),
    ];
    return substitution(pairs, budget)(body);
  };
  if (!("cases" in definition)) return instance(casesOf(definition)[0], []);
  const [subject] = args;
  const owners = constructorsOf(definition.parameters);
  if (subject.op === "construct") return instance(definition.cases[owners.indexOf(subject.data)], subject.args);
  const branches = owners.map((owner, i) => {
    const fields = owner.fields.map(field => node("field", field.sort, [subject], field));
    return instance(definition.cases[i], fields);
  });
  return branches.reduceRight((rest, branch, i) => ite(node("is", BOOL, [subject], owners[i]), branch, rest));
}

function entryOf(target: DefinedFunction): Entry {
  return cached(entries, target, () => {
    throw new BadDefinition(target, "is not defined");
  });
}

function calledIn(roots: Iterable<Term>): DefinedFunction[] {
  const found = new Set<DefinedFunction>();
  for (const term of subterms(roots)) if (term.op === "call") found.add(term.data);
  return [...found];
}

function constructorsOf(parameters: readonly Variable[]): readonly Constructor[] {
  const sort = parameters.at(0)?.sort;
  return sort?.kind === "Datatype" ? sort.constructors : [];
}

function haveSorts(terms: readonly Term[], sorts: readonly Sort[]): boolean {
  return terms.length === sorts.length && terms.every((each, i) => each.sort === sorts[i]);
}

function checkShape(target: DefinedFunction, definition: Definition): void {
  if (!haveSorts(definition.parameters, target.sorts)) throw new BadDefinition(target, "has parameters of other sorts");
  if (bodiesOf(definition).some(body => body.sort !== target.result))
    throw new BadDefinition(target, "has a body of another sort than its result");
  if (!("cases" in definition)) return;
  const owners = constructorsOf(definition.parameters);
  if (owners.length === 0 || owners.length !== definition.cases.length)
    throw new BadDefinition(target, "needs one case for each constructor of its first parameter");
  owners.forEach((owner, i) => {
    const sorts = owner.fields.map(field => field.sort);
    if (!haveSorts(definition.cases[i].variables, sorts))
      throw new BadDefinition(target, `needs one variable for each field of ${owner.name}`);
  });
}

function checkMeasure(
  target: DefinedFunction,
  { parameters, measure = [] }: Definition,
  group: ReadonlySet<DefinedFunction>,
): void {
  for (const body of measure) {
    if (body.sort !== INT) throw new BadDefinition(target, "has a measure that is not an Int");
    if (calledIn([body]).some(each => group.has(each))) throw new BadDefinition(target, "is called in its own measure");
    checkCase(target, parameters, { variables: [], body }, NONE);
  }
}

/** The calls of `group` must be structural. */
function checkCase(
  target: DefinedFunction,
  parameters: readonly Variable[],
  { variables, body }: Case,
  group: ReadonlySet<DefinedFunction>,
): void {
  const terms = subterms([body]);
  const scope = new Set([...parameters, ...variables]);
  const isRebound = terms
    .filter(isQuantifier)
    .flatMap(boundVariables)
    .some(each => scope.has(each));
  if (isRebound || scope.size < parameters.length + variables.length)
    throw new BadDefinition(target, "binds a variable twice");
  const stray = freeVariables([body]).find(each => !scope.has(each));
  if (stray) throw new BadDefinition(target, `has the free variable ${stray.data}`);
  for (const term of terms) {
    if (term.op === "atom") throw new BadDefinition(target, `uses the predicate ${term.data.name}`);
    if (term.op !== "call") continue;
    if (!haveSorts(term.args, term.data.sorts))
      throw new BadDefinition(target, `calls ${term.data.name} with arguments of other sorts`);
    if (group.has(term.data) && !variables.some(each => each === term.args[0]))
      throw new BadDefinition(
        target,
        `may not terminate: the first argument of its call of ${term.data.name} is not a variable of the pattern`,
      );
  }
}

/** Whether unfolding it, and such calls in its body, comes to an end. */
export function surelyEnds({ data, args }: Call): boolean {
  return !isRecursive(data) || (args[0].op === "construct" && !definitionOf(data).measure);
}
