import test from "ava";
import { eliminate, eliminateQuantifiers } from "../../src/smt/projection/eliminate.ts";
import { solveEquations } from "../../src/smt/projection/equations.ts";
import { implicant } from "../../src/smt/projection/implicant.ts";
import { interpolate } from "../../src/smt/projection/interpolate.ts";
import { projectCube } from "../../src/smt/projection/project.ts";
import { tidy, tidyWithSolver } from "../../src/smt/projection/tidy.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { and, eq, not, or, quantify } from "../../src/terms/build.ts";
import { completingEvaluator, evaluator, valueTerm } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { BOOL, INT, REAL } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { freeVariables, substitute } from "../../src/terms/walk.ts";
import { context } from "../support/context.ts";
import { Random, randomFormula } from "../support/random-system.ts";

const ROUNDS = Number(process.env.STRAHLER_TEST_ROUNDS ?? 1);

/** Formulas over Int, over Real and over both, in turn. */
function* cases(count) {
  for (let seed = 0; seed < count * ROUNDS; seed++) {
    const random = new Random(seed);
    const numbers = [
      [INT, INT, INT, INT],
      [REAL, REAL, REAL, REAL],
      [INT, REAL, REAL, INT],
    ][seed % 3];
    const variables = [numbers[0], numbers[1], BOOL, numbers[2], numbers[3], BOOL].map((sort, i) =>
      variable(`v${i}`, sort),
    );
    const formula = (over = variables) =>
      and(random.list(random.between(1, 4), () => randomFormula(random, over, random.below(3))));
    const guards = random.list(2, () => randomFormula(random, variables.slice(0, 3 + random.below(4)), 0));
    const guarded = () =>
      and(
        random.list(random.between(2, 5), () =>
          or([...guards.slice(0, random.below(3)), randomFormula(random, variables, random.below(3) >> 1)]),
        ),
      );
    const point = (over = variables) =>
      new Map(
        over.map(each => [
          each,
          each.sort === BOOL ? random.chance(0.5) : Rational.of(random.between(-4, 6), each.sort === REAL ? 2n : 1n),
        ]),
      );
    yield {
      seed: `seed ${seed}`,
      variables,
      kept: variables.slice(0, 3),
      locals: variables.slice(3),
      formula,
      guarded,
      point,
    };
  }
}

const status = async formula => (await satisfy(formula, context(60))).status;
const at = (formula, values) =>
  substitute(
    formula,
    [...values].map(([each, value]) => [each, valueTerm(value, each.sort)]),
  );
const isOver = (formula, variables) => freeVariables([formula]).every(each => variables.includes(each));

test("tidying keeps the value at every point", t => {
  for (const { seed, formula, point } of cases(1500)) {
    const given = or([formula(), not(formula())]);
    const tidied = tidy(given);
    t.true(
      Array.from({ length: 12 }, () => evaluator(point())).every(evaluate => evaluate(given) === evaluate(tidied)),
      seed,
    );
  }
});

test("solving equations loses no solution, and the definitions complete each that is left", async t => {
  for (const { seed, guarded, point, kept } of cases(600)) {
    const given = guarded();
    const solved = solveEquations(given, [], each => (kept.includes(each) ? "fixed" : "any"));
    t.false(
      solved.definitions.some(([each]) => freeVariables([solved.formula]).includes(each)),
      seed,
    );
    t.true(
      Array.from({ length: 12 }, () => point()).every(values => {
        for (const [each, value] of solved.definitions.toReversed()) values.set(each, evaluator(values)(value));
        return evaluator(values)(given) === evaluator(values)(solved.formula);
      }),
      seed,
    );
    for (const values of [point(kept), point(kept)])
      t.is(await status(at(solved.formula, values)), await status(at(given, values)), seed);
  }
});

test("tidying with a solver keeps the meaning", async t => {
  for (const { seed, formula } of cases(40)) {
    const given = formula();
    t.not(await status(not(eq(given, await tidyWithSolver(given, context(60))))), "sat", seed);
  }
});

test("an implicant holds in its model and implies the formula", t => {
  for (const { seed, formula, point } of cases(400)) {
    const [given, model] = [formula(), point()];
    const truth = evaluator(model)(given) ? given : not(given);
    const cube = and(implicant(truth, model));
    t.true(evaluator(model)(cube), seed);
    t.true(
      Array.from({ length: 20 }, () => evaluator(point())).every(evaluate => !evaluate(cube) || evaluate(truth)),
      seed,
    );
  }
});

test("a projected cube holds in its model, and each of its points extends to one of the formula", async t => {
  for (const { seed, formula, point, kept } of cases(120)) {
    const [given, model] = [formula(), point()];
    const truth = evaluator(model)(given) ? given : not(given);
    const cube = and(projectCube(implicant(truth, model), new Set(kept), model));
    t.true(isOver(cube, kept) && completingEvaluator(model)(cube), seed);
    const inside = Array.from({ length: 20 }, () => point(kept)).filter(values => evaluator(values)(cube));
    for (const values of inside.slice(0, 3)) t.not(await status(at(truth, values)), "unsat", seed);
  }
});

test("elimination is exact", async t => {
  for (const { seed, formula, point, kept, locals } of cases(90)) {
    const given = formula();
    const result = await eliminate(locals, given, context(60));
    t.true(isOver(result, kept), seed);
    for (const values of [point(kept), point(kept), point(kept), point(kept)]) {
      t.not(await status(at(given, values)), evaluator(values)(result) ? "unsat" : "sat", seed);
    }
  }
});

test("a universal quantifier is eliminated as the negation of an existential one", async t => {
  for (const { seed, formula, point, kept, locals } of cases(20)) {
    const given = not(formula());
    const result = await eliminateQuantifiers(quantify("forall", locals, given), context(60));
    const values = point(kept);
    t.not(await status(at(not(given), values)), evaluator(values)(result) ? "sat" : "unsat", seed);
  }
});

test("an interpolant lies between the two formulas, over the variables that they share", async t => {
  for (const { seed, formula, variables } of cases(90)) {
    const [a, b] = [
      and([formula(variables.slice(0, 5)), formula(variables.slice(0, 4))]),
      and([formula(variables.slice(1)), formula(variables.slice(1))]),
    ];
    const between = await interpolate(a, b, context(60));
    if (!between) {
      t.is(await status(and([a, b])), "sat", seed);
      continue;
    }
    t.true(isOver(between, freeVariables([a])) && isOver(between, freeVariables([b])), seed);
    t.not(await status(or([and([a, not(between)]), and([between, b])])), "sat", seed);
  }
});
