import test from "ava";
import { atMost } from "../../src/stages/dimension/at-most.ts";
import { candidateModel, combineModels, lowerPart, upperPart } from "../../src/stages/dimension/decomposition.ts";
import { linearize } from "../../src/stages/dimension/linearize.ts";
import { TooLarge } from "../../src/base/errors.ts";
import { dimensionOf } from "../../src/horn/derivation.ts";
import { GOAL, isLinear } from "../../src/horn/system.ts";
import { clp } from "../support/clp.ts";
import { finiteSystems, forAll, grammars, isCounterexample, isModel, saturate, trees } from "../support/trees.ts";

/** A model that is larger than the least where it can be, since the least one would hide a wrong combination. */
function looseModel(system) {
  const seeds = [];
  for (const [i, predicate] of system.predicates.entries()) {
    if (predicate.sorts.length === 1 && i % 2 === 0 && !saturate(system, [...seeds, [predicate, i % 3]]).counterexample)
      seeds.push([predicate, i % 3]);
  }
  return saturate(system, seeds).model;
}

test("a counterexample of a part is one of the whole, on its side of k", async t => {
  await forAll(finiteSystems, 60, async system => {
    for (const k of [0, 1]) {
      const parts = [
        atMost(system, k),
        atMost(system, k, { form: "compact" }),
        upperPart(system, k, "direct"),
        upperPart(system, k, "fta"),
      ];
      const found = parts.map(part => saturate(part.system).counterexample);
      t.is(found.some(Boolean), Boolean(saturate(system).counterexample));
      for (const [i, part] of parts.entries()) {
        if (!found[i]) continue;
        const back = await part.derivationBack(found[i]);
        t.true(isCounterexample(system, back));
        t.is(dimensionOf(back) <= k, i < 2);
      }
    }
  });
});

test("models of the two parts combine into a model of the whole, with and without the earlier round", async t => {
  let combined = 0;
  await forAll(finiteSystems, 60, async system => {
    if (saturate(system).counterexample) return;
    const levelsOf = part => part.levelsBack(looseModel(part.system));
    let known;
    for (const k of [0, 1, 2]) {
      const lower = await levelsOf(
        atMost(system, k, {
          form: (combined + k) % 3 === 0 ? "compact" : "exact",
          known: combined % 2 ? known : undefined,
        }),
      );
      const uppers = [
        upperPart(system, k, "direct"),
        upperPart(system, k, "fta", { known: [undefined, known, lower][combined % 3] }),
      ];
      for (const upper of uppers) t.true(isModel(system, combineModels(system, lower, await levelsOf(upper))));
      t.true(
        isModel(system, combineModels(system, lower, await levelsOf(upperPart(system, 0, "fta", { known: lower })))),
      );
      known = lower;
    }
    combined++;
  });
  t.true(combined > 20);
});

test("assuming the earlier round loses no counterexample", async t => {
  let deeper = 0;
  await forAll(finiteSystems, 150, async system => {
    const first = lowerPart(system, 0);
    if (saturate(first.system).counterexample) return;
    const known = await first.levelsBack(looseModel(first.system));
    for (const build of [options => lowerPart(system, 1, options), options => upperPart(system, 0, "fta", options)]) {
      const part = build({ known });
      const found = saturate(part.system).counterexample;
      t.is(Boolean(found), Boolean(saturate(build({}).system).counterexample));
      if (found) t.true(isCounterexample(system, await part.derivationBack(found)), `${deeper++}`);
    }
  });
  t.true(deeper > 5);
});

const mod3 = clp`p(0). p(X) :- p(Y), p(Z), X = (Y+Z) mod 3. false :- p(X), X = 1.`;

test("after round 0, round 1 has only the query of dimension 1", async t => {
  const first = lowerPart(mod3, 0);
  const known = await first.levelsBack(saturate(first.system).model);
  const queries = lowerPart(mod3, 1, { known }).system.clauses.filter(clause => clause.head.predicate === GOAL);
  t.deepEqual(
    queries.map(clause => clause.body[0].predicate.name),
    ["false(1)"],
  );
});

test("the model of the lower part can be a model of the whole", async t => {
  const part = lowerPart(mod3, 1);
  t.true(isModel(mod3, candidateModel(mod3, await part.levelsBack(saturate(part.system).model))));
});

test("levels that leave a dimension out do not combine", async t => {
  const [lower, upper] = [lowerPart(mod3, 0), upperPart(mod3, 1, "fta")];
  const levels = await Promise.all([lower, upper].map(part => part.levelsBack(saturate(part.system).model)));
  t.throws(() => combineModels(mod3, ...levels), { message: "dimension 1 is in neither part" });
});

test("the linear form is unsafe exactly when the lower part is, and its counterexamples go back", async t => {
  let unsafe = 0;
  await forAll(finiteSystems, 50, system => {
    for (const k of [0, 1, 2]) {
      const linear = linearize(system, k);
      t.true(isLinear(linear.system));
      const found = saturate(linear.system).counterexample;
      t.is(Boolean(found), Boolean(saturate(atMost(system, k).system).counterexample));
      if (!found) continue;
      const back = linear.derivationBack(found);
      t.true(isCounterexample(system, back) && dimensionOf(back) <= k);
      unsafe++;
    }
  });
  t.true(unsafe > 20);
});

test("the chains of the linear form are the trees of dimension at most k", async t => {
  const text = ({ clause, premises }) => `c${clause.id}${premises.length > 0 ? `(${premises.map(text)})` : ""}`;
  const asSteps = ({ clause, premises }) => ({ clause, fact: [], values: new Map(), premises: premises.map(asSteps) });
  await forAll(grammars, 40, system => {
    for (const k of [0, 1, 2]) {
      const linear = linearize(system, k);
      const back = trees(linear.system, 8).map(chain => text(linear.derivationBack(asSteps(chain))));
      t.is(
        `${[...new Set(back)].sort()}`,
        `${trees(system, 8)
          .filter(tree => tree.dimension <= k)
          .map(text)
          .sort()}`,
      );
    }
  });
});

test("a stack holds at most (r - 1)k + 1 atoms", t => {
  const system = clp`p(0). p(X) :- p(A), p(B), p(C), X = A+B+C. false :- p(1).`;
  for (const k of [0, 1, 2, 3])
    t.is(Math.max(...linearize(system, k).system.predicates.map(each => each.sorts.length)), 2 * k + 1);
});

test("too many stacks are refused", t => {
  t.throws(() => linearize(mod3, 1e9, { limits: { clauses: 10_000 } }), {
    instanceOf: TooLarge,
    message: /--max-clauses/,
  });
});
