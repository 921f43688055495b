import test from "ava";
import { readFileSync, readdirSync } from "node:fs";
import { Budget } from "../../src/base/budget.ts";
import { AffineHull } from "../../src/engines/arrays/hull.ts";
import { ranges } from "../../src/engines/arrays/ranges.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { violation } from "../../src/horn/model.ts";
import { satisfy, within, withSolver } from "../../src/smt/solver.ts";
import { add, eq, int, scale } from "../../src/terms/build.ts";
import { comparisonOf, comparisonTerm } from "../../src/terms/linear.ts";
import { Rational } from "../../src/terms/rational.ts";
import { INT } from "../../src/terms/sort.ts";
import { context } from "../support/context.ts";
import { arrayProgram, variablesOfSorts } from "../support/random-arrays.ts";
import { Random } from "../support/random-system.ts";
import { z3Context } from "../support/z3.ts";

test("an affine hull keeps the equations that all its points satisfy", t => {
  const [x, y, z] = variablesOfSorts([INT, INT, INT]);
  const point = (a: number, b: number) => (each: unknown) =>
    Rational.of(each === x ? a : each === y ? b : 2 * a + b + 1);
  const hull = new AffineHull([x, y, z], point(0, 0));
  t.deepEqual(
    [point(1, 1), point(2, 2), point(0, 5), point(9, 4)].map(each => hull.include(each)),
    [true, false, true, false],
  );
  const plane = eq(z, add([scale(Rational.of(2), x), y, int(1)]));
  t.true(hull.equations.length === 1 && hull.equations[0] === comparisonTerm(comparisonOf(plane)!));
});

for (const name of readdirSync("fixtures/arrays")) {
  const safe = name.includes(".sat.");
  test(`${name} ${safe ? "gets a model that plain Z3 validates" : "gets no model"}`, async t => {
    const problem = readSmtlib(readFileSync(`fixtures/arrays/${name}`, "utf8"));
    const answer = await ranges.solve(problem, context());
    t.is(answer.verdict, safe ? "sat" : "unknown");
    for (const clause of answer.verdict === "sat" ? problem.clauses : [])
      t.is((await satisfy(violation(answer.model, clause), z3Context())).status, "unsat");
  });
}

test("Z3 refutes no model of a random program", async t => {
  let confirmed = 0;
  await withSolver(z3Context(), async z3 => {
    for (let seed = 0; seed < Number(process.env.ROUNDS ?? 25); seed++) {
      const program = arrayProgram(new Random(seed));
      const answer = await within(context(), { steps: 20_000 }, part => ranges.solve(program, part));
      for (const clause of answer?.verdict === "sat" ? program.clauses : []) {
        const outcome = await z3.check([violation(answer.model, clause)], new Budget({ seconds: 60 }));
        t.not(outcome.status, "sat", `seed ${seed}`);
        if (outcome.status === "unsat") confirmed++;
      }
    }
  });
  t.true(confirmed >= 25);
});
