// From one round of a loop to a move for any number of rounds.
import type { Budget } from "../../base/budget.ts";
import { combinations, unique } from "../../base/collections.ts";
import { solvedPath } from "../../reasoning/paths.ts";
import { indexSorts, selectAll } from "../../smt/arrays/access.ts";
import { satisfy, within, type Context } from "../../smt/solver.ts";
import { add, and, eq, implies, int, le, lt, mul, not, quantify } from "../../terms/build.ts";
import { addLinear, comparisonOf, comparisonTerm, linearForm, normalize } from "../../terms/linear.ts";
import { isProduct } from "../../terms/polynomial.ts";
import { INT, isNumeric } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables, isQuantifier, substitute, subterms } from "../../terms/walk.ts";
import { arrayAfter } from "./arrays.ts";
import { changed, choicesOf, mapPlan, onPath, putting, type Move } from "./moves.ts";
import { afterRounds, differencesOf, throughout, type Update } from "./scalars.ts";

const QUERY_STEPS = 100_000;

export interface Accelerated extends Move {
  /** Whether it allows all that one round does. */
  readonly coversRound: boolean;
}

/**
 * What a round chooses is the same in all rounds, except that a number which only goes into an array adds `slope` in each.
 * Undefined if the loop has no closed form, or cannot run twice.
 */
export async function accelerated(cycle: Move, slope: number, context: Context): Promise<Accelerated | undefined> {
  const { budget } = context;
  const [round, count] = [variable("i", INT), variable("n", INT)];
  const { move, assumed } = withSteadyReads(withoutInnerCounts(cycle, budget));
  const { head, body, constraint } = move.clause;
  const state = body[0].args;
  const update = new Map(state.flatMap((each, i) => (each === head.args[i] ? [] : [[each, head.args[i]] as const])));
  const scalars = scalarsOf(update, budget);
  if (!scalars) return undefined;
  const inScalars = new Set(
    freeVariables([constraint, ...[...update].flatMap(([each, term]) => (isArray(each) ? [] : [term]))]),
  );
  const drifting = choicesOf(move).filter(each => each.sort === INT && !inScalars.has(each));
  const scalarsAt = (rounds: Term): [Term, Term][] => [
    ...[...scalars.forms].map(([each, form]): [Term, Term] => [each, form(rounds)]),
    ...drifting.map((each): [Term, Term] => [each, add([each, mul(int(slope), rounds)])]),
  ];
  const arrays = new Map<Term, (rounds: Term) => Term>();
  for (const [each, term] of [...update].filter(([key]) => isArray(key))) {
    const form = arrayAfter(each, putting(scalarsAt(round), budget)(term), round, budget);
    if (!form) return undefined;
    arrays.set(each, form);
  }
  const after = (rounds: Term): ((term: Term) => Term) =>
    putting([...scalarsAt(rounds), ...[...arrays].map(([each, form]) => [each, form(rounds)] as const)], budget);
  const [now, next] = [after(round), after(add([round, int(1)]))];
  const guard = and(conjuncts(constraint).filter(each => !subterms([each]).some(isQuantifier)));
  const running = and([...scalars.conditions, le(int(0), round), guard, now(guard)]);
  const agree = (left: Term, right: Term): Term => {
    const indices = indexSorts(left.sort).map(sort => variable("k", sort));
    return putting([], budget)(eq(selectAll(left, indices), selectAll(right, indices)));
  };
  const follows = and(state.map((each, i) => agree(now(head.args[i]), next(each))));
  const ask = async (formula: Term): Promise<string | undefined> =>
    (await within(context, { steps: QUERY_STEPS }, part => satisfy(formula, part)))?.status;
  if ((await ask(and([running, eq(round, int(1))]))) !== "sat") return undefined;
  if ((await ask(and([running, not(follows)]))) !== "unsat") return undefined;
  const always = (literal: Term): Term => {
    const isPolynomial = subterms([literal]).every(
      term => term.op !== "var" || !update.has(term) || scalars.moving.has(term),
    );
    const range = and([le(int(0), round), lt(round, count)]);
    return (
      (isPolynomial && throughout(literal, scalars.moving, count, budget)) ||
      quantify("forall", [round], implies(range, now(literal)))
    );
  };
  const loop = {
    predicate: head.predicate,
    counter: round,
    count,
    state: state.map(now),
    round: mapPlan(move.plan, now),
  };
  const clause = {
    ...move.clause,
    head: { ...head, args: state.map(after(count)) },
    constraint: and([le(int(1), count), ...scalars.conditions, ...conjuncts(constraint).map(always)]),
  };
  return { clause, plan: [loop], coversRound: scalars.conditions.length === 0 && !assumed };
}

function isArray(term: Term): boolean {
  return term.sort.kind === "Array";
}

interface Scalars {
  /** The updates of those that follow a polynomial. */
  readonly moving: Update;
  readonly forms: ReadonlyMap<Term, (rounds: Term) => Term>;
  /** That each variable which is overwritten starts as a round would leave it. */
  readonly conditions: readonly Term[];
}

function scalarsOf(update: Update, budget: Budget): Scalars | undefined {
  const all = [...update].filter(([each]) => !isArray(each));
  const moving = new Map(all.filter(([each, term]) => freeVariables([term]).includes(each as Variable)));
  const forms = new Map<Term, (rounds: Term) => Term>();
  for (const each of moving.keys()) {
    const differences = isNumeric(each.sort) && differencesOf(each, moving, budget);
    if (!differences) return undefined;
    forms.set(each, rounds => afterRounds(differences, rounds));
  }
  const polynomials = [...forms];
  const conditions: Term[] = [];
  for (const [each, term] of all.filter(([key]) => !moving.has(key))) {
    const form = (rounds: Term): Term => {
      const before = add([rounds, int(-1)]);
      return putting(
        polynomials.map(([other, at]) => [other, at(before)]),
        budget,
      )(term);
    };
    forms.set(each, form);
    conditions.push(eq(each, form(int(0))));
  }
  return { moving, forms, conditions };
}

/** Two bounds that meet, as those on the rounds of an inner loop do, give a variable its value. */
function withoutInnerCounts(move: Move, budget: Budget): Move {
  const literals = conjuncts(move.clause.constraint);
  const rows = literals
    .flatMap(each => comparisonOf(each) ?? [])
    .map(normalize)
    .filter(row => typeof row === "object");
  const equations = combinations(
    rows.filter(row => row.relation === "<="),
    2,
  ).flatMap(([left, right]) => {
    const { coefficients, constant } = addLinear(left.form, right.form);
    return coefficients.size === 0 && constant.isZero ? [comparisonTerm({ ...left, relation: "=" })] : [];
  });
  const clause = { ...move.clause, constraint: and([...equations, ...literals]) };
  return changed(onPath(move, solvedPath({ clause, definitions: [] }, budget), budget), putting([], budget));
}

/** A cell that is added to a number is assumed to have one value in all rounds. */
function withSteadyReads(move: Move): { move: Move; assumed: boolean } {
  const { head, body, constraint } = move.clause;
  const isSum = (term: Term, i: number): boolean =>
    term.sort === INT && linearForm(term).coefficients.has(body[0].args[i]);
  const added = head.args.filter(isSum).flatMap(term => [...linearForm(term).coefficients.keys()]);
  const names = unique(added.filter(key => key.op !== "var" && !isProduct(key))).map(
    key => [key, variable("cell", INT)] as const,
  );
  const args = head.args.map((term, i) => (isSum(term, i) ? substitute(term, names) : term));
  const clause = {
    ...move.clause,
    head: { ...head, args },
    constraint: and([constraint, ...names.map(([key, name]) => eq(key, name))]),
  };
  return { move: { ...move, clause }, assumed: names.length > 0 };
}
