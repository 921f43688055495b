import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { instantiate, parametersOf } from "../../src/horn/model.ts";
import { failsInEveryCase } from "../../src/kernel/cases.ts";
import { definitionAt, withConstants } from "../../src/kernel/constants.ts";
import { and, eq, not, or } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { bv, bvLiteral } from "../../src/terms/theories/bit-vectors.ts";
import { RandomVectors, pairs } from "../bit-vectors/support.ts";

const budget = new Budget();

/** Mostly equations, as in a list of states. */
function states(random, [x, y], depth) {
  if (depth > 0) return (depth % 2 ? and : or)(range(2 + random.below(2)).map(() => states(random, [x, y], depth - 1)));
  const atom = random.pick([eq(x, random.literal()), eq(y, random.literal()), eq(x, y), eq(y, bv("bvneg", [x]))]);
  return random.below(4) ? atom : not(atom);
}

const truthTable = (formula, { variables }) =>
  pairs(2).map(point => evaluator(new Map(variables.map((each, i) => [each, bvLiteral(point[i], 2)])))(formula));

test("a formula that fails in every case has no solution", t => {
  let refuted = 0;
  for (const seed of range(400)) {
    const random = new RandomVectors(seed, 2);
    const formula = and([states(random, random.variables, 2), not(states(random, random.variables, 2))]);
    if (!failsInEveryCase(formula, budget)) continue;
    refuted++;
    t.false(truthTable(formula, random).includes(true), `seed ${seed}`);
  }
  t.true(refuted > 20, `${refuted}`);
});

test("putting in a clause's constants keeps the meaning of a formula and of a definition", t => {
  for (const seed of range(100)) {
    const random = new RandomVectors(seed, 2);
    const formula = and([eq(random.literal(), random.variables[0]), states(random, random.variables, 2)]);
    t.deepEqual(truthTable(withConstants(formula, budget), random), truthTable(formula, random));
    const predicate = { name: "p", sorts: random.variables.map(each => each.sort) };
    const definition = states(random, parametersOf(predicate), 4);
    const atom = { predicate, args: [random.literal(), random.variables[1]] };
    t.deepEqual(
      truthTable(definitionAt(definition, atom, budget), random),
      truthTable(instantiate(definition, atom), random),
    );
  }
});
