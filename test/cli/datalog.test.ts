import test from "ava";
import { Strata } from "../../src/api/strata.ts";
import { Lexer, Source } from "../../src/formats/smtlib/lexer.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { Script } from "../../src/formats/smtlib/script.ts";
import { Saturation } from "../../src/reasoning/saturation.ts";
import { withContext } from "../../src/runtime/context.ts";
import { bvValue } from "../../src/terms/theories/bit-vectors.ts";
import { run } from "./run.ts";

const node = (n: number) => `(_ bv${n} 3)`;

/** `far`: what 0 does not reach. `sink`: no way out. `odd`: exactly one of the two. `calm`: not odd, three strata up. */
const graph = (edges: number[][]) => `(define-sort N () (_ BitVec 3))
  (declare-rel edge (N N)) (declare-rel path (N N)) ${["far", "sink", "out", "odd", "calm"].map(name => `(declare-rel ${name} (N))`).join("")}
  (declare-var x N) (declare-var y N) (declare-var z N)
  ${edges.map(([from, to]) => `(rule (edge ${node(from)} ${node(to)}))`).join("")}
  (rule (=> (edge x y) (path x y))) (rule (=> (and (path x y) (path y z)) (path x z)))
  (rule (=> (not (path ${node(0)} x)) (far x))) (rule (=> (edge x y) (out x))) (rule (=> (not (out x)) (sink x)))
  (rule (=> (xor (far x) (sink x)) (odd x))) (rule (forall ((v N)) (=> (not (odd v)) (calm v))))`;

function answer(text: string) {
  const script = new Script({ negation: true });
  const lexer = new Lexer(new Source(text));
  let question;
  while (!question) question = script.next(lexer)!.question;
  return withContext({ z3: "none", timeout: 60 }, context => new Strata(question, context).answer(), "integer-vectors");
}

test.serial("the tuples of stratified rules are those that a search of the graph finds", async t => {
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) % 8;
  for (let round = 0; round < 4; round++) {
    const edges = Array.from({ length: 5 + 2 * round }, () => [random(), random()]);
    edges.push([0, random()]);
    const reached = new Set(edges.filter(([from]) => from === 0).map(([, to]) => to));
    for (const each of reached) for (const [from, to] of edges) if (from === each) reached.add(to);
    const calm = [0, 1, 2, 3, 4, 5, 6, 7].filter(n => reached.has(n) === edges.some(([from]) => from === n));
    const { tuples = [] } = await answer(`${graph(edges)}(query calm)`);
    t.deepEqual(tuples.map(([value]) => Number(bvValue(value))).sort(), calm);
  }
});

test.serial("a stratum with a tuple too few, or one too many, is not used", async t => {
  const { extend, stepsOf } = Saturation.prototype;
  t.teardown(() => Object.assign(Saturation.prototype, { extend, stepsOf }));
  const text = `${graph([
    [0, 1],
    [1, 2],
  ])}(query far)`;
  Saturation.prototype.stepsOf = function (predicate) {
    return stepsOf.call(this, predicate).slice(0, predicate.name === "path" ? -1 : undefined);
  };
  await t.throwsAsync(answer(text), { message: /not certified/ });
  Saturation.prototype.stepsOf = stepsOf;
  Saturation.prototype.extend = async function (clauses) {
    const steps = await extend.call(this, clauses);
    Object.assign(steps.at(-1), { fact: steps.at(-1).fact.toReversed() });
    return steps;
  };
  await t.throwsAsync(answer(text), { message: /not certified/ });
});

test("a query prints its tuples as z3 does", async t => {
  const rules = `(declare-rel e (Bool (_ BitVec 4))) (declare-rel none (Bool)) (rule (e true #x1)) (rule (e false #xa))`;
  const { out } = await run(t, ["-in", "fp.engine=datalog"], `${rules} (query e :print-answer true) (query none)`);
  t.is(
    out,
    "sat\n(or (and (= (:var 0) true) (= (:var 1) #x1))\n    (and (= (:var 0) false) (= (:var 1) #xa)))\nunsat\n",
  );
});

test("only what is negated need be finite", async t => {
  const rules = `(declare-rel wall (Int)) (declare-rel at (Int)) (declare-var x Int) (rule (wall 5)) (rule (at 0))
    (rule (=> (and (at x) (not (wall (+ x 1)))) (at (+ x 1)))) (rule (=> (at x) (at (- x 1))))`;
  const { out } = await run(t, ["-in"], `${rules} (query (at 4)) (query (and (at x) (> x 4)))`);
  t.is(out, "sat\nunsat\n");
});

test("negation that is not stratified, or cannot be completed, gives no verdict", async t => {
  const declared = "(declare-rel p (Int)) (declare-rel q (Int)) (declare-var x Int) (rule (=> (not (p x)) (q x)))";
  const [cyclic, endless] = await Promise.all([
    run(t, ["-in"], `${declared}\n(rule (=> (q x) (p x))) (query q)`),
    run(t, ["-in"], `${declared} (rule (=> (> x 0) (p x))) (query q)`),
  ]);
  t.regex(cyclic.out, /^\(error "line 1 .*not stratified: q negates p/);
  t.is(endless.out, "unknown\n");
  t.regex(endless.err, /a negated relation could not be completed/);
  t.throws(() => readSmtlib(`${declared} (query q)`), { message: /negates a relation/ });
});
