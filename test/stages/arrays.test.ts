import test from "ava";
import { readFileSync } from "node:fs";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { featuresOf } from "../../src/horn/features.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { GOAL, isLinear, variablesOf, type Atom, type Clause } from "../../src/horn/system.ts";
import { withArrays } from "../../src/smt/arrays/solver.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { satisfy } from "../../src/smt/solver.ts";
import type { CellAbstraction } from "../../src/stages/arrays/abstraction.ts";
import * as stages from "../../src/stages/arrays/stages.ts";
import { meaningsOf, ordering } from "../../src/stages/arrays/view.ts";
import { and, eq, int } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import type { Sort } from "../../src/terms/sort.ts";
import { TRUE, type Term } from "../../src/terms/term.ts";
import { substitution } from "../../src/terms/walk.ts";
import { constArray, store } from "../../src/terms/theories/arrays.ts";
import { context } from "../support/context.ts";
import { arrayProgram } from "../support/random-arrays.ts";
import { Random } from "../support/random-system.ts";
import { runPipeline } from "../support/tables.ts";

const { FIXED_CELLS, ONE_CELL_ONCE, ONE_CELL, PLAIN_CELL, TWO_CELLS, abstractArrays } = stages;
const fixture = (name: string) => readSmtlib(readFileSync(`fixtures/arrays/${name}.smt2`, "utf8"));

/** Numbers are 0, 1 or 2, and arrays have at most two cells that differ from the rest. */
function smallValue(random: Random, sort: Sort): Term {
  if (sort.kind !== "Array") return int(random.between(0, 2));
  let array = constArray(sort, smallValue(random, sort.element));
  for (let i = random.below(3); i > 0; i--)
    array = store(array, smallValue(random, sort.index), smallValue(random, sort.element));
  return array;
}

/** That the abstract atom says of the concrete one what its view means, at the abstract atom's own indices. */
function describes(abstraction: CellAbstraction, abstract: Atom, concrete: Atom): { indices: Term[]; formula: Term } {
  if (concrete.predicate === GOAL) return { indices: [], formula: TRUE };
  const view = abstraction.views.get(concrete.predicate)!;
  const meanings = meaningsOf(concrete.predicate, view);
  const indices = view.indices.map(index => abstract.args[meanings.indexOf(index)]);
  const values = [...concrete.args, ...indices];
  const at = substitution([...parametersOf(concrete.predicate), ...view.indices].map((each, i) => [each, values[i]]));
  return {
    indices,
    formula: and([ordering(view, indices), ...meanings.map((each, i) => eq(abstract.args[i], at(each)))]),
  };
}

for (const [name, precision] of Object.entries({ FIXED_CELLS, ONE_CELL_ONCE, ONE_CELL, PLAIN_CELL, TWO_CELLS })) {
  test(`${name}: each step on small arrays is a step of the abstraction, at any indices of the head`, async t => {
    const solving = { ...context(), solver: () => withArrays(nativeSolver) };
    let steps = 0;
    for (let seed = 0; seed < Number(process.env.ROUNDS ?? 20); seed++) {
      const random = new Random(seed);
      const program = arrayProgram(random);
      const abstraction = abstractArrays(program, precision, solving.budget);
      t.true(featuresOf(abstraction.system).linearArithmetic);
      if (precision.mostInstances === 1) t.true(isLinear(abstraction.system));
      const isCovered = async (clause: Clause, abstract: Clause, fix: (term: Term) => Term): Promise<boolean> => {
        const fixed = ({ predicate, args }: Atom): Atom => ({ predicate, args: args.map(arg => fix(arg)) });
        const head = describes(abstraction, abstract.head, fixed(clause.head));
        const body = abstract.body.map(atom => describes(abstraction, atom, fixed(clause.body[0])).formula);
        const chosen = head.indices.map(() => random.between(-1, 2)).sort((a, b) => a - b);
        const pinned = head.indices.map((index, i) => eq(index, int(chosen[i])));
        const query = and([abstract.constraint, head.formula, ...body, ...pinned]);
        return (await satisfy(query, solving)).status === "sat";
      };
      for (const [i, clause] of program.clauses.entries()) {
        const samples = random.list(6, () =>
          substitution(variablesOf(clause).map(each => [each, smallValue(random, each.sort)])),
        );
        for (const fix of samples.filter(each => evaluator(new Map())(each(clause.constraint))).slice(0, 2)) {
          t.true(await isCovered(clause, abstraction.system.clauses[i], fix), `seed ${seed}, clause ${i}`);
          steps++;
        }
      }
    }
    t.true(steps > 80);
  });
}

for (const [name, stage, engine] of [
  ["lockstep.sat", "fixed-cells", "analysis"],
  ["precondition.sat", "cells", "native"],
  ["sorted.sat", "two-cells", "spacer-global"],
  ["different.unsat", "fixed-cells", "bounded"],
  ["ledger.unsat", "cells", "spacer"],
]) {
  test(`${engine} decides ${name} through ${stage}, with a checked witness`, async t => {
    const outcome = await runPipeline(fixture(name), ["simplify", stage], engine);
    t.like(outcome, { verdict: name.split(".")[1], certified: true });
  });
}

test("a spurious counterexample leads to a finer abstraction", async t => {
  const outcome = await runPipeline(fixture("precondition.sat"), ["fixed-cells"], "native");
  t.like(outcome, { verdict: "sat", certified: true });
  t.true(outcome.notices.some(notice => notice.kind === "log" && notice.message.startsWith("refining")));
});
