import test from "ava";
import { readProblem } from "../../src/formats/read.ts";
import { runPipeline } from "../support/tables.ts";
import { stopChildren } from "../../adapters/process/children.ts";

const MEMORY = "(Array Int Int)";

/** Three regions that start alike. The loop writes `flag` into the first, and counts in the others. */
function program(flag) {
  const variables = `((i Int) (a ${MEMORY}) (b ${MEMORY}) (c ${MEMORY}))`;
  const zeros = `((as const ${MEMORY}) 0)`;
  return readProblem(`(set-logic HORN)
    (declare-fun loop (Int ${MEMORY} ${MEMORY} ${MEMORY}) Bool)
    (assert (forall ${variables} (=> (and (= a ${zeros}) (= b ${zeros}) (= c ${zeros})) (loop 0 a b c))))
    (assert (forall ${variables} (=> (loop i a b c) (loop (+ i 1) (store a 7 ${flag}) (store b i i) (store c 0 (select b 1))))))
    (assert (forall ${variables} (=> (and (loop i a b c) (> (select a 7) 1) (>= (select c 0) 0)) false)))
    (check-sat)`);
}

const refinements = ({ notices }) => notices.filter(notice => notice.message?.startsWith("refining")).length;

test.serial("a proof gets back just the region that it needs", async t => {
  const outcome = await runPipeline(program("1"), ["regions"], "spacer");
  t.like(outcome, { verdict: "sat", certified: true }, String(outcome.reason));
  t.is(refinements(outcome), 1);
});

test.serial("a counterexample has the contents of the forgotten regions", async t => {
  const outcome = await runPipeline(program("i"), ["regions"], "spacer");
  t.like(outcome, { verdict: "unsat", certified: true }, String(outcome.reason));
  t.is(refinements(outcome), 1);
});

test.serial("arrays that clash only as arguments come back too", async t => {
  const problem = readProblem(`(set-logic HORN)
    (declare-fun same (${MEMORY} ${MEMORY}) Bool)
    (assert (forall ((a ${MEMORY})) (same a a)))
    (assert (forall ((a ${MEMORY})) (=> (same (store a 0 1) (store a 0 2)) false)))
    (check-sat)`);
  t.like(await runPipeline(problem, ["regions"], "spacer"), { verdict: "sat", certified: true });
});

test.after.always(stopChildren);
