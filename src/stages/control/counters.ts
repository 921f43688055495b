// Finds the program counters of a linear system: the arguments that every case of every clause tests for a constant,
// and sets to one, or that select among guarded commands. A split by an argument that some case ignores would copy that case, and what is learnt about it.
import type { Budget } from "../../base/budget.ts";
import { range } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { and, eq, isConstant } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, NO_ARGS, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, disjuncts } from "../../terms/walk.ts";

/** A clause whose arguments are distinct variables. */
export interface Flat {
  readonly clause: Clause;
  /** Empty if the clause has no body. */
  readonly before: readonly Variable[];
  readonly after: readonly Variable[];
  readonly formula: Term;
}

export function flatten(clause: Clause): Flat {
  const used = new Set<Term>();
  const links: Term[] = [];
  const name = (arg: Term): Variable => {
    const own = arg.op === "var" && !used.has(arg) ? arg : variable("x", arg.sort);
    used.add(own);
    links.push(eq(own, arg));
    return own;
  };
  const before = clause.body[0]?.args.map(name) ?? [];
  const after = clause.head.args.map(name);
  return { clause, before, after, formula: and([clause.constraint, ...links]) };
}

/** For each variable that a formula restricts to a few values, those values: constants, or variables that are given. */
type Ranges = ReadonlyMap<Term, ReadonlySet<Term>>;

const NO_RANGES: Ranges = new Map();
const FEWEST_COMMANDS = 3;

function leavesOf(term: Term): Term[] {
  return postorder([term], part => (part.op === "ite" ? part.args.slice(1) : NO_ARGS)).filter(
    part => part.op !== "ite",
  );
}

function intersection(cases: readonly Ranges[]): Ranges {
  const common = new Map<Term, Set<Term>>();
  for (const each of cases[0].keys()) {
    if (cases.every(ranges => ranges.has(each)))
      common.set(each, new Set(cases.flatMap(ranges => [...ranges.get(each)!])));
  }
  return common;
}

function union(parts: readonly Ranges[]): Ranges {
  const informative = parts.filter(ranges => ranges.size > 0);
  if (informative.length <= 1) return informative[0] ?? NO_RANGES;
  const all = new Map<Term, ReadonlySet<Term>>();
  for (const ranges of informative) {
    for (const [each, values] of ranges) if (values.size < (all.get(each)?.size ?? Infinity)) all.set(each, values);
  }
  return all;
}

/** Law: `formula` implies that each variable of the result, which is one of `wanted`, equals one of its values. */
export function rangesOf(formula: Term, wanted: ReadonlySet<Term>, given: ReadonlySet<Term>, budget: Budget): Ranges {
  const isValue = (term: Term): boolean => isConstant(term) || given.has(term);
  const assignment = (target: Term, source: Term): Ranges => {
    if (!wanted.has(target)) return NO_RANGES;
    const leaves = leavesOf(source);
    return leaves.every(isValue) ? new Map([[target, new Set(leaves)]]) : NO_RANGES;
  };
  const cases = (term: Term): readonly Term[] =>
    term.op === "and" || term.op === "or" ? term.args : term.op === "ite" ? term.args.slice(1) : NO_ARGS;
  const known = new Map<Term, Ranges>();
  const ownRanges = (term: Term): Ranges => {
    const [left, right] = term.args;
    if (term.op === "var") return assignment(term, TRUE);
    if (term.op === "not") return left.sort === BOOL && left.op === "var" ? assignment(left, FALSE) : NO_RANGES;
    if (term.op === "=") return union([assignment(left, right), assignment(right, left)]);
    const inner = cases(term).map(part => known.get(part)!);
    return inner.length === 0 ? NO_RANGES : term.op === "and" ? union(inner) : intersection(inner);
  };
  for (const term of postorder([formula], cases)) {
    budget.tick();
    known.set(term, ownRanges(term));
  }
  return known.get(formula)!;
}

/** The variables that most of the formula's conjuncts, which are then guarded commands, compare with a constant. */
function selectorsOf(formula: Term): Set<Term> {
  const commands = conjuncts(formula);
  const counts = new Map<Term, number>();
  for (const command of commands) {
    const literals = disjuncts(command);
    if (literals.length < 2) continue;
    for (const tested of new Set(literals.map(testedBy))) if (tested) counts.set(tested, (counts.get(tested) ?? 0) + 1);
  }
  const least = Math.max(FEWEST_COMMANDS, commands.length / 2);
  return new Set([...counts.keys()].filter(tested => counts.get(tested)! >= least));
}

function testedBy(literal: Term): Term | undefined {
  const atom = literal.op === "not" ? literal.args[0] : literal;
  if (atom.op === "var") return atom;
  return atom.op === "=" && atom.args.some(isConstant) ? atom.args.find(side => side.op === "var") : undefined;
}

/** The positions of each predicate's program counters. */
export function countersOf(system: ClauseSystem, flats: readonly Flat[], budget: Budget): Map<Predicate, number[]> {
  const rules = flats.filter(flat => !isQuery(flat.clause) && flat.formula !== FALSE);
  const sources = new Set(rules.map(({ clause }) => clause.body[0]?.predicate));
  const counters = new Map(system.predicates.map(each => [each, sources.has(each) ? range(each.sorts.length) : []]));
  /** Keeps the positions whose argument has a range, and tells whether that was all of them. */
  const narrow = (predicate: Predicate, args: readonly Term[], formula: Term, given: ReadonlySet<Term>): boolean => {
    const positions = counters.get(predicate)!;
    if (positions.length === 0) return true;
    const ranges = rangesOf(formula, new Set(positions.map(i => args[i])), given, budget);
    const kept = positions.filter(i => ranges.has(args[i]));
    counters.set(predicate, kept);
    return kept.length === positions.length;
  };
  for (const { clause, after, formula } of rules)
    if (clause.body.length === 0) narrow(clause.head.predicate, after, formula, new Set());
  const loops = rules.filter(({ clause }) => clause.body.length > 0);
  if (loops.length === 1 && loops[0].clause.body[0].predicate === loops[0].clause.head.predicate) {
    const { clause, before, formula } = loops[0];
    const selectors = selectorsOf(formula);
    const selecting = counters.get(clause.head.predicate)!.filter(i => selectors.has(before[i]));
    if (selecting.length > 0) return counters.set(clause.head.predicate, selecting);
  }
  for (const { clause, before, formula } of loops) narrow(clause.body[0].predicate, before, formula, new Set());
  for (let stable = false; !stable;) {
    stable = true;
    for (const { clause, before, after, formula } of rules) {
      const given = new Set<Term>(clause.body.flatMap(atom => counters.get(atom.predicate)!.map(i => before[i])));
      if (!narrow(clause.head.predicate, after, formula, given)) stable = false;
    }
  }
  return counters;
}
