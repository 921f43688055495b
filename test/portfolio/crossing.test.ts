// Invariants cross between jobs whose pipelines differ.
import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { readProblem } from "../../src/formats/read.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { execute } from "../../src/portfolio/execute.ts";
import { TABLES } from "../../src/portfolio/tables.ts";
import { unknown } from "../../src/reasoning/engine.ts";
import { unchanged } from "../../src/reasoning/stage.ts";
import { and, int, le } from "../../src/terms/build.ts";
import { INT } from "../../src/terms/sort.ts";
import { environment, jobFor, nativeRow } from "../support/tables.ts";
import { onlyIntegers } from "./recipe.ts";

const PROBLEM = readProblem(`(declare-fun p (Bool Int) Bool) (assert (p true 0))
  (assert (forall ((b Bool) (x Int)) (=> (p b x) (p (not b) (+ x 1)))))
  (assert (forall ((b Bool) (x Int)) (=> (and (p b x) b (= x 7777)) false)))`);
const counterOf = predicate => parametersOf(predicate).find(each => each.sort === INT);
const copy = { ...onlyIntegers, name: "copy", apply: old => ({ ...unchanged(old), forward: model => model }) };

async function run(stages, solve, received = []) {
  const tables = {
    ...TABLES,
    stages: [...TABLES.stages, onlyIntegers, copy],
    engines: [...TABLES.engines, nativeRow({ name: "probe", solve }, "")],
  };
  const sent = [];
  const channel = { notify: notice => notice.kind === "invariants" && sent.push(notice), received: () => received };
  await execute(jobFor(stages, { probe: 1 }), environment(PROBLEM, { z3: "none" }, tables), new Budget(), channel);
  return sent;
}

test("what a job proved before it gave up reaches a job behind other stages, without what is wrong", async t => {
  const sent = await run(["simplify", "only-integers"], async ({ predicates: [p] }, context) => {
    context.publish(new Map([[p, and([le(int(0), counterOf(p)), le(counterOf(p), int(5))])]]));
    return unknown("no more");
  });
  t.deepEqual(
    sent.map(each => each.key),
    ["simplify only-integers", "simplify"],
  );
  let got, wanted;
  const listen = async ({ predicates: [p] }, context) => {
    [got, wanted] = [context.hints().map(hint => hint.get(p)), le(int(0), counterOf(p))];
    return unknown("heard");
  };
  await run(["simplify", "copy"], listen, sent);
  t.true(got.length === 1 && got[0] === wanted);
});
