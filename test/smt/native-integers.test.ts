import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { add, and, eq, le, lt, or, scale, toReal } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { INT, REAL } from "../../src/terms/sort.ts";
import { numeral } from "../../src/terms/term.ts";
import { RandomFormulas } from "../support/random-formula.ts";

/** Dense constraints that pass close by a hidden point. It is often their only solution, so one bad cut makes them unsatisfiable. */
function planted(seed: number) {
  const random = new RandomFormulas(seed, {
    bools: 0,
    ints: 2 + (seed % 4),
    reals: seed % 3 === 0 ? 1 : 0,
    magnitude: 0,
  });
  const variables = [...random.ints, ...random.reals];
  const hidden = evaluator(
    new Map(variables.map(each => [each, Rational.of(random.below(201) - 100, each.sort === REAL ? 4n : 1n)])),
  );
  const constraint = () => {
    const sum = add(variables.map(each => scale(Rational.of(random.below(25) - 12), toReal(each))));
    const at = (distance: number) => numeral((hidden(sum) as Rational).add(Rational.of(distance)), REAL);
    const kind = random.below(8);
    if (kind === 0) return eq(sum, at(0));
    if (kind === 1) return or([eq(sum, at(1 + random.below(3))), eq(sum, at(0))]);
    if (kind < 5) return and([le(at(-random.below(4)), sum), lt(sum, at(1 + random.below(4)))]);
    return le(sum, at(random.below(30)));
  };
  return { formula: and(range(1 + random.below(variables.length + 3)).map(constraint)), variables };
}

test("a hidden whole solution is never cut off, and one is nearly always found", async t => {
  const seeds = range(400);
  const wrong = [];
  let undecided = 0;
  for (const seed of seeds) {
    const { formula, variables } = planted(seed);
    const outcome = await new Budget().attemptAsync({ steps: 100_000 }, budget =>
      nativeSolver().check([formula], budget),
    );
    if (!outcome || outcome.status === "unknown") undecided++;
    else if (outcome.status === "unsat" || evaluator(outcome.model)(formula) !== true) wrong.push(seed);
    else if (
      variables.some(
        each => each.sort === INT && (outcome.model.get(each) as Rational | undefined)?.isInteger === false,
      )
    )
      wrong.push(seed);
  }
  t.deepEqual(wrong, []);
  t.true(undecided <= seeds.length / 40, `${undecided} undecided`);
});
