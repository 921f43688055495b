// Clauses without text, results as data, and the examples, on the built package.
import { spawnSync } from "node:child_process";
import test from "ava";
import { build, check, parse, printSystem, shutdown, solve, UsageError } from "../../dist/index.js";

const { Bool, Int, Real, and, apply, array, bitVec, constantArray, datatype, forall, fraction, or } = build;
const { predicate, problem, query, rule, variable } = build;
const [x, y] = [variable("x", Int), variable("y", Int)];
const p = predicate("p", [Int]);

test.after.always(shutdown);

test.serial("a built problem in any theory gets the verdict of its text, and a witness that checks", async t => {
  const list = datatype("List", { nil: {}, cons: { head: Int, tail: "self" } });
  const cells = array(Int, Int);
  const q = predicate("q", [list.sort, cells, bitVec(8), Real, Bool]);
  const [l, a, v, r, b] = q.relation.sorts.map((sort, i) => variable(`v${i}`, sort));
  const built = problem([
    rule(q(list.make("nil"), constantArray(cells, 0), 255, 0, true)),
    rule(q(list.make("cons", 7, l), a.store(1, 5), apply("bvadd", [v, 1]), r.add(fraction(1, 2)), b), [
      q(l, a, v, r, b),
    ]),
    query(
      [q(l, a, v, r, b), list.is("cons", l), list.get("head", l).eq(7), a.select(1).eq(5), v.eq(1), r.eq(1), b],
      "all",
    ),
  ]);
  const result = await solve(built, { timeout: 120 });
  t.like(result, { verdict: "unsat", certified: true });
  t.is((await check(built, JSON.stringify(result))).status, "valid");
  t.is((await solve(parse(printSystem(built)), { timeout: 120 })).verdict, "unsat");
});

test("each mistake is an error that names it", t => {
  const list = datatype("List", { nil: {}, cons: { head: Int, tail: "self" } });
  const mistakes = [
    [() => p(x, y), /p takes 1 arguments, not 2/],
    [() => p(fraction(1, 2)), /argument 1 of p needs Int, not Real/],
    [() => p("x"), /argument 1 of p needs an expression/],
    [() => x.add(0.1), /0.1 is not an exact integer/],
    [() => and(x), /and needs Bool/],
    [() => x.select(0), /select needs an array, not Int/],
    [() => apply("plus", [x]), /no operator plus/],
    [() => bitVec(0), /width from 1/],
    [() => variable("a|b", Int), /name without/],
    [() => predicate("q", ["Int"]), /needs a sort/],
    [() => forall([x.add(1)], true), /binds variables only/],
    [() => list.make("snoc"), /no constructor snoc/],
    [() => datatype("Stream", { more: { rest: "self" } }), /no finite value/],
    [() => problem([rule(p(0)), rule(or(p(x), p(y)), [], "choice")]), /^rule 2 \(choice\): .*Horn/],
    [() => problem([rule(p(x), [p(variable("x", Int))])]), /two variables called x/],
    [() => problem([rule(p(0), [predicate("p", [Int])(1)])]), /two predicates called p/],
  ];
  for (const [mistake, message] of mistakes) t.throws(mistake, { instanceOf: UsageError, message });
});

test.serial("a result survives JSON.stringify, with its witness as text and as data", async t => {
  const built = problem([rule(p(3)), rule(p(x.add(1)), [p(x)]), query([p(x), x.lt(0)])]);
  const data = JSON.parse(JSON.stringify(await solve(built, { timeout: 120 })));
  t.like(data, { verdict: "sat", certified: true });
  t.like(data.witnessData.model[0], { name: "p", parameters: [{ name: "x0", sort: "Int" }], sort: "Bool" });
  t.is((await check(built, data.witness)).status, "valid");
});

test.serial("hints are matched by name, also over datatypes, and one that no longer fits is a warning", async t => {
  const text = extra => `(declare-datatypes ((Box 0)) (((box (content Int)))))
    (declare-fun p (Box) Bool) (declare-fun q (Int ${extra}) Bool) (assert (p (box 1)))
    (assert (forall ((b Box)) (=> (p b) (p (box (+ (content b) 1))))))
    (assert (forall ((b Box)) (=> (p b) (> (content b) 0))))`;
  const { model } = await solve(parse(text("")), { timeout: 120 });
  const warnings = [];
  const onProgress = ({ kind, message }) => kind === "warning" && warnings.push(message);
  t.like(await solve(parse(text("Int")), { hints: model, lanes: [], onProgress }), { verdict: "sat", method: "hints" });
  t.regex(warnings.join(), /^the hint q does not fit/);
});

const EXPECTED = "sum-is-twice-n: safe\nsum-is-never-six: unsafe for n = 3\n";

test.serial("the TypeScript example runs", t => {
  const { stdout, stderr } = spawnSync(process.execPath, ["--import=tsx", "docs/examples/verifier.ts"], {
    encoding: "utf8",
  });
  t.is(stdout, EXPECTED, stderr);
});

(spawnSync("python3", ["-V"]).status === 0 ? test.serial : test.skip)("the Python example runs", t => {
  const env = { ...process.env, STRAHLER: "dist/strahler.cjs" };
  const { stdout, stderr } = spawnSync("python3", ["docs/examples/verifier.py"], { env, encoding: "utf8" });
  t.is(stdout, EXPECTED, stderr);
});
