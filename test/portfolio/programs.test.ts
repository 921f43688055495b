// The project's own programs, each by the lane that is built for it.
import { readFileSync } from "node:fs";
import test from "ava";
import { printModel } from "../../src/formats/witness/print-model.ts";
import { printDerivation } from "../../src/formats/witness/print.ts";
import { check, parse, solve } from "../../src/index.ts";

const PROGRAMS = {
  polynomials: `polynomials/sum-of-squares.sat polynomials/nested-triangle.sat polynomials/bisection-root.sat
    polynomials/vault.sat polynomials/euclid.sat polynomials/falling-body.sat polynomials/hanoi.sat
    polynomials/hanoi-thirty.sat polynomials/tree-nodes.sat polynomials/leaves.sat polynomials/quicksort.sat
    polynomials/flagged-calls.sat relational/gcd-loop.sat relational/power-loop.sat relational/fibonacci-loop.sat relational/array-sum.sat
    relational/array-sum-function.sat relational/gcd-function.sat`,
  "polynomials-by-dimension": "polynomials/merge-sort.sat polynomials/tournament.sat",
  "closed-forms": "polynomials/long-sum.unsat polynomials/long-cubes.unsat cells/three-long-loops.unsat",
  sums: "cells/stock.sat cells/add-then-subtract.sat",
  origins: "cells/minimum-occurs.sat",
  "cell-lemmas": "cells/selection-sort.sat polynomials/squares-in-cells.sat",
  induction: `relational/deterministic.sat relational/monotone.sat relational/monotone-function.sat
    relational/commutative.sat relational/unrolled.sat relational/split-and-interleave.sat relational/not-monotone.unsat`,
  pairs: "relational/monotone.sat relational/fibonacci-loop-late.unsat",
  relations: "relational/factorial-function-wrong.unsat",
};

for (const [lane, names] of Object.entries(PROGRAMS)) {
  for (const name of names.split(/\s+/)) {
    test.serial(`${lane} decides ${name}, and its witness checks as text`, async t => {
      const problem = parse(readFileSync(`fixtures/${name}.smt2`, "utf8"));
      const options = { z3: process.env.STRAHLER_TEST_Z3, timeout: 60 };
      const result = await solve(problem, { ...options, lanes: [lane] });
      t.like(result, { verdict: name.split(".")[1], certified: true }, String(result.reason));
      t.like(
        await check(
          problem,
          result.model ? printModel(problem, result.model) : printDerivation(problem, result.derivation),
          options,
        ),
        { status: "valid" },
      );
    });
  }
}
