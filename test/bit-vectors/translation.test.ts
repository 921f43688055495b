import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { isolated } from "../../src/smt/bit-vectors/isolate.ts";
import { Signs } from "../../src/smt/bit-vectors/signs.ts";
import { vectorSolver } from "../../src/smt/bit-vectors/solver.ts";
import { Translation, WRAPPING } from "../../src/smt/bit-vectors/translation.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { satisfy, within } from "../../src/smt/solver.ts";
import { vectorFormula } from "../../src/stages/bit-vectors/formula.ts";
import { add, and, div, eq, int, ite, le, lt, mod, mul, not } from "../../src/terms/build.ts";
import { evaluator, type Value } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { INT, bitVecSort } from "../../src/terms/sort.ts";
import { variable, type Term, type Variable } from "../../src/terms/term.ts";
import { subterms } from "../../src/terms/walk.ts";
import { bv, bvLiteral, bvOperator } from "../../src/terms/theories/bit-vectors.ts";
import { context } from "../support/context.ts";
import { z3Context } from "../support/z3.ts";
import { BINARY, LINEAR, RandomVectors, pairs } from "./support.ts";

const budget = new Budget();
const throughIntegers = () => ({ ...context(), solver: () => vectorSolver(nativeSolver) });
const at = (variables: Variable[], values: bigint[], width: number) =>
  evaluator(new Map(variables.map((each, i) => [each, bvLiteral(values[i], width)])));

test("a translated formula has the truth value of the original at every point", t => {
  let compared = 0;
  for (const seed of range(700)) {
    const random = new RandomVectors(seed, 1 + (seed % 3));
    const { variables, width } = random;
    const formula = and([random.formula(2), ...(seed % 4 === 0 ? [random.formula(0)] : [])]);
    const signs = new Signs([formula], [], budget);
    const precision = { ...WRAPPING, allRanges: true, exact: new Set(subterms([formula])) };
    const translation = Translation.given(formula, precision, signs, budget);
    const translated = and([translation.term(formula, budget), ...translation.conditions()]);
    for (const point of pairs(width)) {
      const values = new Map<Variable, Value>();
      for (const [i, each] of variables.entries()) {
        const integer = translation.integers.get(each);
        if (integer) values.set(integer, Rational.of(signs.isSigned(each) ? BigInt.asIntN(width, point[i]) : point[i]));
      }
      // A division by an unknown has variables of its own. The next test covers it.
      const actual = evaluator(values)(translated);
      if (actual === undefined) continue;
      compared++;
      if (actual !== at(variables, point, width)(formula)) return t.fail(`seed ${seed} at ${point}`);
    }
  }
  t.true(compared > 12_000);
});

test("each binary operator has exactly its own result, also where it starts loose", async t => {
  const width = 5;
  const [x, y, z] = ["x", "y", "z"].map(name => variable(name, bitVecSort(width)));
  const random = new RandomVectors(1, width);
  for (const name of BINARY) {
    const solver = vectorSolver(nativeSolver);
    solver.assert(eq(z, bv(name, [x, y])));
    for (let round = 0; round < 12; round++) {
      const [a, b] = [random.literal(), random.literal()];
      const result = evaluator(new Map())(bv(name, [a, b])) as Term;
      const given = [eq(x, a), eq(y, b)];
      t.is((await solver.check([...given, eq(z, result)], budget)).status, "sat", name);
      t.is((await solver.check([...given, not(eq(z, result))], budget)).status, "unsat", name);
    }
  }
});

test("the solver agrees with enumeration, through scopes and assumptions", async t => {
  for (const seed of range(80)) {
    const random = new RandomVectors(seed + 1000, 3 + (seed % 2));
    const [first, second, third] = range(3).map(() => random.formula(1));
    const solver = vectorSolver(nativeSolver);
    const expect = async (asserted: Term[], assumed: Term[]) => {
      const whole = and([...asserted, ...assumed]);
      const result = await solver.check(assumed, budget);
      const exists = pairs(random.width).some(point => at(random.variables, point, random.width)(whole));
      t.is(result.status, exists ? "sat" : "unsat", `seed ${seed}`);
      if (result.status === "sat") t.is(evaluator(result.model)(whole), true, `seed ${seed}`);
    };
    solver.assert(first);
    solver.push();
    solver.assert(second);
    await expect([first, second], [third]);
    solver.pop();
    await expect([first], [not(second), third]);
  }
});

test("at 32 bits the solver agrees with Z3", async t => {
  const statuses = { sat: 0, unsat: 0, unknown: 0 };
  for (const seed of range(50)) {
    const random = new RandomVectors(seed + 2000, 32, LINEAR);
    const formula = and(range(3).map(() => random.formula(1)));
    const ours = await within(throughIntegers(), { steps: 50_000 }, part => satisfy(formula, part));
    statuses[ours?.status ?? "unknown"]++;
    if (ours && ours.status !== "unknown")
      t.is(ours.status, (await satisfy(formula, z3Context())).status, `seed ${seed}`);
  }
  t.true(statuses.sat > 10 && statuses.unsat > 5, JSON.stringify(statuses));
});

test("a formula over integers comes back as one over bit-vectors alone, with the same meaning", t => {
  for (const seed of range(400)) {
    const random = new RandomVectors(seed + 3000, 3);
    const integers = ["a", "b"].map(name => variable(name, INT));
    const number = () => int(random.below(19) - 9);
    const divisor = () => int(random.pick([2, 3, 4, 8, -2, -5, 32]));
    const term = (depth: number): Term =>
      depth === 0
        ? random.pick([...integers, ...integers, number()])
        : random.pick([
            () => add([term(depth - 1), term(0), number()]),
            () => mul(random.pick([number(), term(0)]), term(depth - 1)),
            () => random.pick([div, mod])(term(depth - 1), divisor()),
            () => ite(formula(0), term(depth - 1), term(0)),
            () => term(0),
          ])();
    const formula = (depth: number): Term =>
      random.pick([eq, le, lt])(term(depth), random.pick([term(depth), number()]));
    const original = formula(seed % 3);
    const signed = [seed % 2 === 0, seed % 5 < 2];
    const readings = new Map(integers.map((each, i) => [each, { vector: random.variables[i], signed: signed[i] }]));
    const back = vectorFormula(original, readings, budget);
    if (subterms([back]).some(part => bvOperator(part) === "bv2nat")) return t.fail(`seed ${seed} converts to Int`);
    for (const point of pairs(3)) {
      const values = integers.map((each, i) => [each, Rational.of(signed[i] ? BigInt.asIntN(3, point[i]) : point[i])]);
      if (at(random.variables, point, 3)(back) !== evaluator(new Map(values as [Variable, Value][]))(original))
        return t.fail(`seed ${seed} at ${point}`);
    }
  }
  t.pass();
});

test("an equation that is solved for a variable keeps its solutions", t => {
  const random = new RandomVectors(7, 3);
  const { variables } = random;
  const sum = (depth: number): Term =>
    depth === 0
      ? random.pick([...variables, random.literal()])
      : random.pick([
          () => bv(random.pick(LINEAR), [sum(depth - 1), sum(0)]),
          () => bv("bvmul", [bvLiteral(random.pick([-1n, 2n]), 3), sum(depth - 1)]),
          () => bv("bvneg", [sum(depth - 1)]),
        ])();
  const solved = range(60).flatMap(() => {
    const equation = eq(sum(2), sum(1));
    return isolated(equation, () => true).map(([each, value]) => eq(equation, eq(each, value())));
  });
  t.true(solved.length > 60);
  t.true(pairs(3).every(point => at(variables, point, 3)(and(solved))));
});
