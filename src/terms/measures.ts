// Finds why recursive functions terminate: terms that fall in lexicographic order at each call. Each is taken from the
// parameters or from the tests before a call. The kernel proves again that they fall.
import type { Budget } from "../base/budget.ts";
import { combinations, range, unique } from "../base/collections.ts";
import { components } from "../base/graph.ts";
import { abs, add, and, eq, implies, int, le, lt, not, or, sub } from "./build.ts";
import { isInfeasible } from "./fourier-motzkin.ts";
import { BadDefinition, bodyOn, call, casesOf, surelyEnds, unfold, type Call, type Definition } from "./functions.ts";
import { comparisonOf, normalize } from "./linear.ts";
import { factOfDivision } from "./products.ts";
import { INT, type Constructor } from "./sort.ts";
import { FALSE, TRUE, type DefinedFunction, type Term, type Variable } from "./term.ts";
import { isConstructor, selectField } from "./theories/datatypes.ts";
import { hasSize, isSizeFunction, sizeFunction } from "./theories/size.ts";
import { conjuncts, disjuncts, fold, rewrite, substitute, subterms } from "./walk.ts";

const MOST_CANDIDATES = 2000;
const MOST_CASES = 400;
const MOST_PLACES = 20_000;

export type Definitions = ReadonlyMap<DefinedFunction, Definition>;

/** A call, with what holds where it is made. */
export interface Recursion {
  readonly caller: DefinedFunction;
  readonly callee: DefinedFunction;
  readonly args: readonly Term[];
  readonly condition: Term;
}

type Ranking = ReadonlyMap<DefinedFunction, Term>;

/** The definitions, with a measure for each recursion that is not structural. Throws BadDefinition. */
export function withMeasures(definitions: Definitions, budget: Budget): Definitions {
  const calls = new Map([...definitions].map(([caller, each]) => [caller, recursionsOf(caller, each, definitions)]));
  const measured = new Map(definitions);
  for (const group of components(definitions.keys(), each => calls.get(each)!.map(({ callee }) => callee))) {
    const isStructural = (caller: DefinedFunction): boolean =>
      casesOf(definitions.get(caller)!).every(({ variables, body }) =>
        subterms([body]).every(
          term => term.op !== "call" || !group.includes(term.data) || variables.includes(term.args[0] as Variable),
        ),
      );
    if (group.every(isStructural)) continue;
    const recursions = group.flatMap(each => calls.get(each)!).filter(({ callee }) => group.includes(callee));
    const parameters = new Map(group.map(each => [each, definitions.get(each)!.parameters]));
    for (const [target, measure] of measuresFor(parameters, recursions, budget))
      measured.set(target, { ...definitions.get(target)!, measure });
  }
  return measured;
}

/** Throws BadDefinition. */
export function measuresFor(
  parameters: ReadonlyMap<DefinedFunction, readonly Variable[]>,
  recursions: readonly Recursion[],
  budget: Budget,
): Map<DefinedFunction, Term[]> {
  const group = [...parameters.keys()];
  let rankings: Ranking[] = [new Map()];
  for (const [target, own] of parameters) {
    const conditions = recursions.filter(each => each.caller === target).map(each => each.condition);
    const candidates = [...candidatesFor(own, conditions), ...range(group.length).map(int)];
    rankings = rankings
      .flatMap(each => candidates.map(term => new Map(each).set(target, term)))
      .slice(0, MOST_CANDIDATES);
  }
  const holds = (
    ranking: Ranking,
    { caller, callee, args, condition }: Recursion,
    claim: (after: Term, before: Term) => Term,
  ): boolean => {
    const after = substitute(
      ranking.get(callee)!,
      parameters.get(callee)!.map((each, i) => [each, args[i]]),
    );
    return isRefutedByCases(and([condition, not(claim(after, ranking.get(caller)!))]), budget);
  };
  const falls = (after: Term, before: Term): Term => and([le(int(0), before), lt(after, before)]);
  const measures = new Map(group.map((each): [DefinedFunction, Term[]] => [each, []]));
  for (let open = recursions; open.length > 0;) {
    const ranking = rankings.find(
      each =>
        open.every(call => holds(each, call, (after, before) => or([falls(after, before), eq(after, before)]))) &&
        open.some(call => holds(each, call, falls)),
    );
    if (!ranking)
      throw new BadDefinition(
        open[0].caller,
        `may not terminate: no argument, size or tested difference is seen to fall towards a bound in its call of ${open[0].callee.name}`,
      );
    for (const [target, term] of ranking) measures.get(target)!.push(term);
    open = open.filter(call => !holds(ranking, call, falls));
  }
  return measures;
}

function candidatesFor(parameters: readonly Variable[], conditions: readonly Term[]): Term[] {
  const numbers = parameters.filter(each => each.sort === INT);
  const sizes = parameters.flatMap(each => (hasSize(each.sort) ? [call(sizeFunction(each.sort), [each])] : []));
  const tested = subterms(conditions)
    .filter(term => (term.op === "<=" || term.op === "<" || term.op === "=") && term.args[0].sort === INT)
    .filter(term =>
      subterms([term]).every(part => part.op !== "call" && (part.op !== "var" || parameters.includes(part))),
    )
    .flatMap(({ args: [a, b] }) => [sub(a, b), sub(b, a)]);
  const sums = [sizes, numbers].flatMap((terms: Term[]) =>
    terms.length > 1 ? [...combinations(terms, 2).map(add), add(terms)] : [],
  );
  return unique([...sizes, ...numbers, ...tested, ...sums, ...numbers.map(abs)]);
}

function recursionsOf(caller: DefinedFunction, definition: Definition, group: Definitions): Recursion[] {
  const recursions: Recursion[] = [];
  const memo = new Map<Term, boolean>();
  const isCall = (term: Term): term is Call => term.op === "call" && group.has(term.data);
  const recurs = (root: Term): boolean => fold(root, (term, args) => isCall(term) || args.includes(true), memo);
  const places: [Term, Term][] = [[bodyOn(definition, definition.parameters), TRUE]];
  for (const [term, condition] of places) {
    if (places.length > MOST_PLACES)
      throw new BadDefinition(caller, "may not terminate: it has too many cases to tell");
    if (isCall(term)) recursions.push({ caller, callee: term.data, args: term.args, condition });
    term.args.forEach((arg, i) => {
      const others = term.args.filter(other => !recurs(other));
      const tests = term.op === "and" ? others : term.op === "or" ? others.map(not) : [];
      if (term.op === "ite" && i > 0) tests.push(i === 1 ? term.args[0] : not(term.args[0]));
      if (recurs(arg)) places.push([arg, and([condition, ...tests])]);
    });
  }
  return recursions;
}

/** Splits cases until each is a conjunction that elimination refutes. */
function isRefutedByCases(given: Term, budget: Budget): boolean {
  const formula = rewrite(given, term => asTest(term.op === "call" && surelyEnds(term) ? unfold(term) : term));
  const pending = [and([formula, ...subterms([formula]).flatMap(factsAbout)])];
  for (let count = 0, next = pending.pop(); next; next = pending.pop()) {
    const literals = conjuncts(next);
    const rows = literals.flatMap(each => comparisonOf(each) ?? []).map(normalize);
    if (next === FALSE || literals.some(each => literals.includes(not(each))) || isInfeasible(rows, budget)) continue;
    const cases = splitOf(literals);
    if (!cases || ++count > MOST_CASES) return false;
    pending.push(...cases);
  }
  return true;
}

function splitOf(literals: readonly Term[]): Term[] | undefined {
  const optionsOf = (literal: Term): Term[] => {
    const [a, b] = literal.op === "not" && literal.args[0].op === "=" ? literal.args[0].args : [];
    return a?.sort === INT ? [lt(a, b), lt(b, a)] : disjuncts(literal);
  };
  const choice = literals.find(each => optionsOf(each).length > 1);
  if (choice) return optionsOf(choice).map(option => and([...literals.filter(each => each !== choice), option]));
  const test = subterms(literals).find(term => term.op === "ite")?.args[0];
  return test && [TRUE, FALSE].map(value => and([eq(test, value), substitute(and(literals), [[test, value]])]));
}

/** An equation with a constant constructor as its tester. */
export function asTest(term: Term): Term {
  const constant = term.op === "=" && term.args.find(arg => arg.op === "construct" && arg.args.length === 0);
  return constant
    ? isConstructor(
        constant.data as Constructor,
        term.args.find(arg => arg !== constant)!,
      )
    : term;
}

function factsAbout(term: Term): Term[] {
  const [first] = term.args;
  if (term.op === "div" || term.op === "mod") return [factOfDivision(term)];
  if (term.op === "is") return [or(term.data.datatype.constructors.map(each => isConstructor(each, first)))];
  if (term.op === "call" && isSizeFunction(term.data)) return [le(int(1), term)];
  if (term.op !== "field" || !hasSize(term.sort)) return [];
  const { owner } = term.data;
  const sizeOf = (value: Term): Term[] => (hasSize(value.sort) ? [call(sizeFunction(value.sort), [value])] : []);
  const parts = owner.fields.flatMap(field => sizeOf(selectField(field, first)));
  const test = owner.datatype.constructors.length === 1 ? TRUE : isConstructor(owner, first);
  return [implies(test, eq(sizeOf(first)[0], add([...parts, int(1)]))), ...parts.map(each => le(int(1), each))];
}
