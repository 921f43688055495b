// What the clauses say about cells and about the ranges that loops walk, with an index in place of the counter
// (Fedyukovich, Prabhu, Madhukar and Gupta, CAV 2019).
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { instantiate } from "../../horn/model.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import { accessOf, isArray, isRead } from "../../smt/arrays/access.ts";
import { Walks, accessesIn, hasIndex, indexVariablesOf, plainCell } from "../../stages/arrays/cells.ts";
import { motionsOf } from "../../stages/arrays/counters.ts";
import { Guesses, isIndexVariable, scopesOf, type Scope } from "../../stages/arrays/scope.ts";
import { eq, int, le, lt, mod, not, sub } from "../../terms/build.ts";
import { addLinear, comparisonOf, comparisonTerm, linearForm } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { substitute, substitution, subterms } from "../../terms/walk.ts";
import { isStore } from "../../terms/theories/arrays.ts";

const MOST_BOUNDS = 16;
const MOST_OFFSETS = 3;
const MOST_CONSTANT_BOUNDS = 4;
const MOST_STRIDES = 3;
const MOST_FACTS = 24;
const LARGEST_GUESS = 60;

export interface Vocabulary {
  /** Upper bounds on an index. The negation of one is a lower bound. */
  readonly bounds: Guesses;
  /** That an index is one which a counter with a step above 1 visits. */
  readonly strides: Guesses;
  /** Comparisons that involve cells or indices. */
  readonly facts: Guesses;
  /** The other comparisons. */
  readonly tests: Guesses;
  /** The cells a[k] whose values are used as indices. */
  readonly pointers: Guesses;
}

export function vocabularyOf(system: ClauseSystem, budget: Budget): Vocabulary {
  const scopes = scopesOf(system, budget);
  const vocabulary = {
    bounds: new Guesses(MOST_BOUNDS, admitBound),
    strides: new Guesses(MOST_STRIDES),
    facts: new Guesses(MOST_FACTS, tidied),
    tests: new Guesses(MOST_FACTS, tidied),
    pointers: pointersOf(scopes),
  };
  const motions = motionsOf(system);
  const walks = new Map(scopes.map(scope => [scope, new Walks(scope, motions)]));
  for (const [scope, walk] of walks) addCounters(scope, walk, vocabulary);
  vocabulary.bounds.spread(scopes);
  const queries = scopes.filter(scope => isQuery(scope.clause));
  for (const scope of new Set([...queries, ...scopes])) addComparisons(scope, walks.get(scope)!, vocabulary);
  for (const guesses of Object.values(vocabulary)) guesses.spread(scopes);
  const byHead = groupBy(scopes, scope => scope.clause.head.predicate);
  for (const { predicates } of dependencyOrder(system).toReversed()) {
    for (const scope of predicates.flatMap(each => byHead.get(each) ?? []))
      addPreconditions(scope, walks.get(scope)!, vocabulary.facts);
    vocabulary.facts.spread(scopes);
  }
  return vocabulary;
}

function pointersOf(scopes: readonly Scope[]): Guesses {
  const cursors = new Guesses(MOST_FACTS);
  const pointers = new Guesses(MOST_FACTS);
  const note = (scope: Scope, index: Term): void => {
    for (const source of postorder([index], term => (term.op === "ite" ? term.args.slice(1) : []))) {
      if (source.op === "var") cursors.offer(scope, source, scope.clause.body);
      if (isRead(source)) pointers.offer(scope, plainCell(accessOf(source).array));
    }
  };
  for (const scope of scopes) for (const read of scope.terms.filter(isRead)) note(scope, read.args[1]);
  for (const scope of scopes) {
    const { head } = scope.clause;
    for (const cursor of cursors.of(head.predicate)) note(scope, instantiate(cursor, head));
  }
  return pointers;
}

/** The variables that make the indices of `reads` run, each with the index variable that replaces it. */
function runnersOf(reads: readonly Term[], walks: Walks): Map<Variable, Variable> {
  const runners = new Map<Variable, Variable>();
  for (const { array, path } of reads.map(accessOf)) {
    const indices = indexVariablesOf(array.sort);
    path.forEach((index, level) => {
      const runner = walks.runnerOf(index);
      if (runner?.sort === indices[level].sort) runners.set(runner, indices[level]);
    });
  }
  return runners;
}

/** A counter parts the cells that are done from those that are not. */
function addCounters(scope: Scope, walks: Walks, { bounds, strides }: Vocabulary): void {
  const { clause } = scope;
  if (isQuery(clause) && walks.steps.size === 0) return;
  for (const [runner, index] of runnersOf(accessesIn(scope), walks)) {
    if (runner.sort !== INT) continue;
    const step = walks.steps.get(runner);
    if (step?.sign !== -1) bounds.offer(scope, lt(index, runner), clause.body);
    if (step?.sign !== 1) bounds.offer(scope, le(index, runner), clause.body);
    if (step && !step.abs().isOne)
      strides.offer(scope, eq(mod(sub(index, runner), int(step.abs().num)), int(0)), clause.body);
  }
}

function addComparisons(scope: Scope, walks: Walks, { bounds, facts, tests }: Vocabulary): void {
  const accesses = accessesIn(scope);
  const runners = runnersOf(accesses, walks);
  const addresses = accesses.flatMap(read => accessOf(read).path).filter(index => index.sort === INT);
  const comparisons = scope.terms.filter(isComparison);
  const addFact = (fact: Term): void => {
    facts.offer(scope, substitute(fact, runnersOf(subterms([fact]).filter(isRead), walks)));
    facts.offer(scope, fact);
  };
  for (const comparison of comparisons) {
    const parts = subterms([comparison]);
    if (parts.some(isRead)) addFact(comparison);
    else if (!addresses.some(address => checksAddress(comparison, address))) {
      tests.offer(scope, comparison);
      for (const [runner, index] of runners) {
        if (!parts.includes(runner)) continue;
        const general = substitute(comparison, [[runner, index]]);
        const [left, right] = general.args;
        const sides = general.op === "=" && left.sort === INT ? [lt(left, right), lt(right, left)] : [general];
        if (upperBound(sides[0])) for (const side of sides) bounds.offer(scope, side);
        else facts.offer(scope, general);
      }
    }
  }
  for (const cell of accesses) {
    const value = writtenValue(cell);
    if (!value) continue;
    addFact(eq(cell, value));
    // What is known of a value is known of the cell that gets it.
    for (const comparison of value.op === "var" ? comparisons : [])
      if (subterms([comparison]).includes(value)) addFact(substitute(comparison, [[value, cell]]));
  }
}

/** What must hold before a write for an inequality to hold of the cell after it. Equations need no such help. */
function addPreconditions(scope: Scope, walks: Walks, facts: Guesses): void {
  const { head } = scope.clause;
  const goals = facts.of(head.predicate).filter(fact => fact.op !== "=");
  for (const cell of accessesIn(scope)) {
    const value = writtenValue(cell);
    if (!value || !subterms([value]).some(isRead)) continue;
    const general = substitution(runnersOf([cell], walks));
    const [written] = scope.restate(general(cell), head);
    const [source] = scope.clause.body.flatMap(atom =>
      atom.predicate === head.predicate ? scope.restate(general(value), atom) : [],
    );
    if (written && source) for (const goal of goals) facts.add(head.predicate, substitute(goal, [[written, source]]));
  }
}

function writtenValue(cell: Term): Term | undefined {
  const { array, path } = accessOf(cell);
  let value = array;
  for (const index of path) {
    if (!isStore(value) || value.args[1] !== index) return undefined;
    value = value.args[2];
  }
  return value;
}

function isComparison(term: Term): boolean {
  if (term.op === "=") return term.args[0].sort !== BOOL && !isArray(term.args[0]);
  return term.op === "<=" || term.op === "<" || (term.sort === BOOL && (term.op === "theory" || term.op === "is"));
}

/** Whether it compares `base + offset` with a constant, as a check for null does. That bounds no useful range. */
function checksAddress(comparison: Term, address: Term): boolean {
  const form = comparisonOf(comparison)?.form;
  const own = linearForm(address);
  if (!form || own.coefficients.size < 2) return false;
  return [Rational.ONE, Rational.MINUS_ONE].some(sign => addLinear(form, own, sign).coefficients.size === 0);
}

function tidied(term: Term): Term | undefined {
  const comparison = comparisonOf(term);
  const tidy = comparison ? comparisonTerm(comparison) : term;
  return tidy.op === "bool" || subterms([tidy]).length > LARGEST_GUESS ? undefined : tidy;
}

/** An outer loop would shift a bound by one for ever, so few may differ by a constant alone. */
function admitBound(term: Term, known: ReadonlySet<Term>): Term | undefined {
  const bound = upperBound(term);
  if (!bound) return undefined;
  const { form } = comparisonOf(bound)!;
  const isParallel = (other: Term): boolean =>
    addLinear(form, comparisonOf(other)!.form, Rational.MINUS_ONE).coefficients.size === 0;
  const limit = form.coefficients.size === 1 ? MOST_CONSTANT_BOUNDS : MOST_OFFSETS;
  return [...known].filter(isParallel).length < limit ? bound : undefined;
}

/** The inequality or its negation, whichever bounds its one index from above. */
function upperBound(term: Term): Term | undefined {
  const comparison = comparisonOf(term);
  if (!comparison || comparison.relation === "=") return undefined;
  const indexed = [...comparison.form.coefficients].filter(([key]) => hasIndex(key));
  if (indexed.length !== 1 || !isIndexVariable(indexed[0][0])) return undefined;
  const bound = tidied(indexed[0][1].sign > 0 ? term : not(term));
  const form = bound && comparisonOf(bound)!.form;
  // No loop walks below -1.
  return form?.coefficients.size === 1 && form.constant.compare(Rational.ONE) > 0 ? undefined : bound;
}
