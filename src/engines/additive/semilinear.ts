// The facts of an additive system are a semilinear set. If all its loops add vectors of one cone with independent edges,
// the set is finitely many points plus any multiples of those edges: the least points of each residue class, known
// for sums of numbers as the Apéry set. Iterating the productions on such points ends, by Dickson's lemma.
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import * as integers from "../../base/integers.ts";
import type { Model } from "../../horn/model.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { add, and, eq, int, le, mod, not, or, scale } from "../../terms/build.ts";
import { completingEvaluator } from "../../terms/evaluate.ts";
import { linearForm, linearTerm } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { dot, spanningCone, sum, type Axis, type Cone, type Vector } from "./cone.ts";
import type { Grammar, Nonterminal, Production } from "./grammar.ts";
import { isWithin, orBeyond, runsOf, type Horizon } from "./horizon.ts";
import { allows } from "./parikh.ts";

const MOST_AMOUNTS = 32;
const MOST_ROUNDS = 500;
/** A solver checks a model pair of points by pair. */
const MOST_POINTS = 250;
/** A solver takes about as long over one residue class as over this many intervals. */
const RUNS_PER_POINT = 6;
/** The vectors that are kept of each set while loops are looked for. */
const SAMPLES = 24;

/** A production with one of its amounts. */
interface Rule extends Pick<Production, "parent" | "children"> {
  readonly amount: Vector;
}

type Points = Map<Nonterminal, Vector[]>;

/**
 * Law: the result satisfies each clause of the grammar. It is exact for the root, up to `bounds`, if the edges of the cone are loops
 * through the root. Throws GaveUp if there are too many points.
 */
export async function semilinearModel(grammar: Grammar, bounds: Horizon, context: Context): Promise<Model> {
  const { budget } = context;
  const rules: Rule[] = [];
  for (const production of grammar.productions)
    for (const amount of await amountsOf(production, context)) rules.push({ ...production, amount });
  // Without periods, the horizon may still leave few points.
  const cone = spanningCone(loopsOf(grammar.root, rules, budget), bounds.length) ?? spanningCone([], bounds.length)!;
  const horizon = bounds.map((bound, i) => (rules.every(({ amount }) => amount[i] >= 0n) ? bound : undefined));
  const reduce: Reduction = vectors =>
    leastOf(
      vectors.filter(vector => isWithin(vector, horizon)),
      cone.axes,
      budget,
    );
  const points = iterate(rules, reduce, Infinity, budget);
  const model = new Map<Predicate, Term>();
  for (const each of new Set([grammar.root, ...rules.flatMap(rule => rule.children)])) {
    const formula = formulaOf(each, points.get(each) ?? [], cone, horizon);
    model.set(each.predicate, and([model.get(each.predicate) ?? TRUE, formula]));
  }
  return model;
}

function amountsOf({ amounts, source }: Production, context: Context): Promise<Vector[]> {
  const terms = amounts.map(amount => linearTerm(amount, INT));
  return withSolver(context, async solver => {
    solver.assert(allows(source, int(1), source.locals));
    const found: Vector[] = [];
    while (found.length <= MOST_AMOUNTS) {
      const outcome = await solver.check([], context.budget);
      if (outcome.status === "unsat") return found;
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      const evaluate = completingEvaluator(outcome.model);
      const amount = terms.map(term => (evaluate(term) as Rational).num);
      found.push(amount);
      solver.assert(not(and(terms.map((term, i) => eq(term, int(amount[i]))))));
    }
    throw new GaveUp("a clause adds too many different amounts");
  });
}

type Reduction = (vectors: readonly Vector[]) => Vector[];

function sums(left: readonly Vector[], right: readonly Vector[], budget: Budget): Vector[] {
  budget.tick(left.length * right.length);
  return left.flatMap(a => right.map(b => sum(a, b)));
}

/** Applies the rules for `rounds`, or until nothing changes. `reduce` must give its result in a fixed order. */
function iterate(rules: readonly Rule[], reduce: Reduction, rounds: number, budget: Budget): Points {
  const points: Points = new Map();
  for (let round = 0, changed = true; changed && round < rounds; round++) {
    // Points sink for ever if the samples missed a loop that leaves the cone.
    if (round > MOST_ROUNDS) throw new GaveUp("the semilinear set does not settle");
    changed = false;
    for (const { parent, children, amount } of rules) {
      const before = points.get(parent) ?? [];
      const made = children.reduce((all, child) => reduce(sums(all, points.get(child) ?? [], budget)), [amount]);
      const after = reduce([...before, ...made]);
      changed ||= after.join(" ") !== before.join(" ");
      points.set(parent, after);
    }
  }
  return points;
}

function bySize(vectors: readonly Vector[]): Vector[] {
  const distinct = [...new Map(vectors.map(vector => [vector.join(), vector])).values()];
  const sized = distinct.map(vector => ({ vector, size: dot(vector, vector) }));
  return sized.sort((a, b) => Number(a.size - b.size)).map(({ vector }) => vector);
}

/** What short loops from a nonterminal back to itself add, those of the root first. */
function loopsOf(root: Nonterminal, rules: readonly Rule[], budget: Budget): Vector[] {
  const smallest: Reduction = vectors => bySize(vectors).slice(0, SAMPLES);
  const nonterminals = [...new Set([root, ...rules.map(rule => rule.parent)])];
  const facts = iterate(rules, smallest, nonterminals.length + 1, budget);
  // With facts in place of its siblings, each child gives a linear rule.
  const spines = rules.flatMap(({ parent, children, amount }) =>
    children.flatMap((child, i) =>
      children
        .filter((_, j) => j !== i)
        .reduce((all, sibling) => smallest(sums(all, facts.get(sibling) ?? [], budget)), [amount])
        .map((each): Rule => ({ parent, children: [child], amount: each })),
    ),
  );
  return nonterminals
    .filter(hole => facts.get(hole)?.length)
    .flatMap(hole => {
      const opened = spines.map(rule => (rule.children[0] === hole ? { ...rule, children: [] } : rule));
      return iterate(opened, smallest, nonterminals.length, budget).get(hole) ?? [];
    });
}

/** The points that no other point reaches by adding periods. */
function leastOf(points: readonly Vector[], axes: readonly Axis[], budget: Budget): Vector[] {
  const placed = points.map(point => ({ point, place: axes.map(({ form }) => dot(form, point)) }));
  const classes = groupBy(placed, ({ place }) =>
    place.map((value, i) => (axes[i].stride === 0n ? value : integers.mod(value, axes[i].stride))).join(),
  );
  const isBelow = (low: Vector, high: Vector): boolean => low.every((value, i) => value <= high[i]);
  const least: Vector[] = [];
  for (const members of classes.values()) {
    let kept: typeof placed = [];
    for (const member of members) {
      budget.tick(kept.length);
      if (kept.some(({ place }) => isBelow(place, member.place))) continue;
      kept = [...kept.filter(({ place }) => !isBelow(member.place, place)), member];
    }
    least.push(...kept.map(({ point }) => point));
  }
  if (least.length > MOST_POINTS) throw new GaveUp("the semilinear set has too many points");
  return least.sort();
}

function formulaOf(
  { weights }: Nonterminal,
  points: readonly Vector[],
  { periods, axes }: Cone,
  horizon: Horizon,
): Term {
  const args = weights.map(weight => linearTerm(weight, INT));
  const runs = horizon.some(bound => bound !== undefined) ? runsOf(points, periods, args, horizon) : undefined;
  if (runs && runs.length <= RUNS_PER_POINT * points.length) return orBeyond(or(runs), args, horizon);
  const classes = points.map(point =>
    axes.flatMap(({ form, stride }) => {
      const coordinate = linearTerm(linearForm(add(form.map((factor, i) => scale(Rational.of(factor), args[i])))), INT);
      const value = dot(form, point);
      if (stride === 0n) return [eq(coordinate, int(value))];
      return [eq(mod(coordinate, int(stride)), int(integers.mod(value, stride))), le(int(value), coordinate)];
    }),
  );
  return orBeyond(or(classes.map(and)), args, horizon);
}
