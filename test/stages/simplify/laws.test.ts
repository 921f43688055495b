// Each pass on random systems: the result is solved, and the witness taken back must hold of the original.
import test from "ava";
import { Budget } from "../../../src/base/budget.ts";
import { satisfiesAll } from "../../../src/reasoning/weaken/houdini.ts";
import { printSystem } from "../../../src/formats/smtlib/print.ts";
import { dependencyOrder } from "../../../src/horn/dependencies.ts";
import { interpret, parametersOf } from "../../../src/horn/model.ts";
import { GOAL, clausesByHead, isQuery, mapTerms, renamed, variablesOf } from "../../../src/horn/system.ts";
import { search } from "../../support/tables.ts";
import { dropEqualArguments, specialiseArguments } from "../../../src/stages/simplify/equal.ts";
import { chooseInlined } from "../../../src/stages/simplify/inline-plan.ts";
import { inline } from "../../../src/stages/simplify/inline.ts";
import { mergeParallelClauses } from "../../../src/stages/simplify/merge.ts";
import { propagate } from "../../../src/stages/simplify/propagate.ts";
import { simplify } from "../../../src/stages/simplify/simplify.ts";
import { slice } from "../../../src/stages/simplify/slice.ts";
import { dropFreeArguments, dropUnusedArguments } from "../../../src/stages/simplify/unused.ts";
import { eliminate } from "../../../src/smt/projection/eliminate.ts";
import { within } from "../../../src/smt/solver.ts";
import { and, eq, or } from "../../../src/terms/build.ts";
import { BOOL, INT, REAL } from "../../../src/terms/sort.ts";
import { FALSE } from "../../../src/terms/term.ts";
import { isLinearArithmetic } from "../../../src/terms/theory.ts";
import { freeVariables, freshCopy, substitution } from "../../../src/terms/walk.ts";
import { checkDerivation, checkModel } from "../../../src/checker/check.ts";
import { context } from "../../support/context.ts";
import { randomSystem } from "../../support/random-system.ts";

const ROUNDS = Number(process.env.STRAHLER_TEST_ROUNDS ?? 1);

const PASSES = {
  slicing: slice,
  propagation: propagate,
  "dropping unused arguments": dropUnusedArguments,
  "dropping free arguments": dropFreeArguments,
  "dropping equal arguments": dropEqualArguments,
  specialising: specialiseArguments,
  merging: mergeParallelClauses,
  inlining: (system, budget) => inline(system, chooseInlined(system, { growth: 1000 }, budget), budget),
  "all passes together": simplify,
};

/** The least model, if iteration from below reaches it in a few rounds. */
async function leastModel(system, limited) {
  const definitions = clausesByHead(system);
  const model = new Map(system.predicates.map(predicate => [predicate, FALSE]));
  const order = dependencyOrder(system)
    .flatMap(component => component.predicates)
    .filter(predicate => predicate !== GOAL);
  for (let round = 0; round < 3; round++) {
    for (const predicate of order) {
      const cases = [];
      for (const clause of definitions.get(predicate) ?? []) {
        const head = parametersOf(predicate).map((each, i) => eq(each, clause.head.args[i]));
        cases.push(
          await eliminate(
            variablesOf(clause),
            and([...head, clause.constraint, ...clause.body.map(atom => interpret(model, atom))]),
            limited,
          ),
        );
      }
      model.set(predicate, or(cases));
    }
    if (!(await satisfiesAll(model, system.clauses.filter(isQuery), limited))) return undefined;
    if (await satisfiesAll(model, system.clauses, limited)) return model;
  }
  return undefined;
}

function systemFor(seed) {
  return randomSystem(seed, {
    sorts: seed % 4 === 0 ? [REAL, REAL, BOOL] : [INT, INT, INT, BOOL],
    recursive: seed % 3 > 0,
  });
}

for (const [name, pass] of Object.entries(PASSES)) {
  test(`witnesses come back through ${name}`, async t => {
    const seen = { models: 0, derivations: 0 };
    for (let seed = 0; Math.min(seen.models, seen.derivations) < 15 * ROUNDS && seed < 1000 * ROUNDS; seed++) {
      const problem = systemFor(seed);
      const result = pass(problem, new Budget());
      if (!result) continue;
      const model = await within(context(60), { steps: 30_000 }, limited => leastModel(result.system, limited));
      if (model) {
        const back = await result.modelBack(model, context(60));
        t.true(
          problem.predicates.every(predicate => back.has(predicate) || result.system.predicates.includes(predicate)),
          `seed ${seed}`,
        );
        t.true(isLinearArithmetic(back.values()), `seed ${seed}`);
        t.deepEqual(await checkModel(problem, back, context(60)), { status: "valid" }, `seed ${seed}`);
        for (const [predicate, formula] of result.forward(back)) {
          t.true(
            result.system.predicates.includes(predicate) &&
              freeVariables([formula]).every(each => parametersOf(predicate).includes(each)),
            `seed ${seed}`,
          );
        }
        seen.models++;
        continue;
      }
      const answer = await within(context(60), { steps: 30_000 }, limited => search(result.system, limited));
      if (!answer?.derivation) continue;
      t.deepEqual(
        await checkDerivation(problem, await result.derivationBack(answer.derivation, context(60)), context(60)),
        { status: "valid" },
        `seed ${seed}`,
      );
      seen.derivations++;
    }
    t.true(Math.min(seen.models, seen.derivations) >= 15 * ROUNDS);
  });
}

test("the result does not depend on the order in which terms were made", t => {
  for (let seed = 0; seed < 150 * ROUNDS; seed++) {
    const problem = systemFor(seed);
    const backwards = problem.clauses.map(clause =>
      mapTerms(
        clause,
        substitution(
          variablesOf(clause)
            .toReversed()
            .map(each => [each, freshCopy(each)]),
        ),
      ),
    );
    const forwards = problem.clauses.map(clause => renamed(clause).clause);
    const [first, second] = [forwards, backwards].map(clauses =>
      printSystem(simplify({ predicates: problem.predicates, clauses }, new Budget()).system),
    );
    t.is(first, second, `seed ${seed}`);
  }
});
