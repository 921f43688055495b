import test from "ava";
import { UsageError } from "../../src/base/errors.ts";
import { Parameters } from "../../src/cli/parameters.ts";
import { translateZ3Flags } from "../../src/cli/z3-flags.ts";
import { solve } from "../../src/api/solve.ts";
import { valueText } from "../../src/cli/values.ts";
import { parse } from "../../src/formats/read.ts";
import { readModel } from "../../src/formats/witness/read.ts";
import { withContext } from "../../src/runtime/context.ts";
import { atomTerm, int } from "../../src/terms/build.ts";
import { COUNTER, never, run, start } from "./run.ts";

const translate = (line: string) => translateZ3Flags(line.split(" "), option => option === "--dump").join(" ");

test("z3's flags become ours", t => {
  t.is(
    translate("-in -smt2 -T:5 -t:200 -memory:512 -v:1"),
    "--format smt2 --timeout 5 --say-timeout --parameter timeout=200 --memory 512 --verbose",
  );
  t.is(translate("-T:0 -v:0 fp.spacer.global=true -file:a.smt2"), "--parameter fp.spacer.global=true a.smt2");
  t.is(translate("--dump a=b -- -st"), "--dump a=b -- -st");
  t.throws(() => translate("-dimacs"), { instanceOf: UsageError });
});

test("only parameters that steer the search reach Spacer", t => {
  const parameters = new Parameters();
  for (const [name, value] of [
    [":fixedpoint.xform.inline-linear", "false"],
    ["fp.spacer.trace_file", "x"],
    ["trace", "true"],
    ["smt.random_seed", "1) (echo"],
  ]) {
    parameters.set(name, value);
  }
  t.deepEqual(parameters.forSpacer, { "fp.xform.inline_linear": "false" });
});

test("a client that waits for each reply gets it", async t => {
  const { ask, ended } = start(t, ["-in"]);
  t.is(await ask("(set-option :print-success true)"), "success");
  for (const command of [...COUNTER.trim().split("\n"), "(push)", never(2)]) t.is(await ask(command), "success");
  t.is(await ask("(check-sat)"), "unsat");
  t.is(await ask("(get-info :assertion-stack-levels)"), "(:assertion-stack-levels 1)");
  t.is(await ask("(pop)"), "success");
  t.regex(await ask("(get-proof)"), /proof is not available/);
  t.is(await ask(never(3)), "success");
  t.is(await ask("(check-sat)"), "sat");
  t.is(await ask('(echo "a ""b""")'), 'a "b"');
  t.is(await ask("(get-assignment)"), "unsupported");
  t.is(await ask("(exit)"), "success");
  t.is((await ended).code, 0);
});

test("a query is sat when it is reachable", async t => {
  const rules =
    "(declare-rel p (Int)) (declare-rel bad ()) (declare-var x Int) (rule (p 0)) (rule (=> (and (p x) (> x 0)) bad))";
  const { out } = await run(
    t,
    ["-in", "fp.engine=spacer"],
    `${rules} (query bad) (rule (p 1)) (query bad :print-certificate true)`,
  );
  t.regex(out, /^unsat\nsat\n\(derivation\n/);
});

test("-model and -st add to the verdict", async t => {
  t.regex(
    (await run(t, ["-in", "-model", "-st"], `${COUNTER}${never(3)}(check-sat)`)).out,
    /^sat\n\(\n.*define-fun p.*\n\)\n\(:clauses +3\n/,
  );
});

test("a tool can probe the version", async t => {
  t.regex((await run(t, ["-version"])).out, /^Z3 version \d+\.\d+\.\d+ .*strahler/);
  t.like(await run(t, ["-in"], "(get-info :name)(exit)"), { out: '(:name "Strahler")\n', code: 0 });
});

test("as z3, both ways to ask for the version agree, and -p lists parameters", async t => {
  const [flag, info, listing] = await Promise.all([
    run(t, ["--follow-z3", "-version"]),
    run(t, ["--follow-z3", "-in"], "(get-info :version)(exit)"),
    run(t, ["--follow-z3", "-p"]),
  ]);
  t.is(info.out, `(:version "${flag.out.split(" ")[2]}")\n`);
  t.regex(listing.out, /^Global parameters\n[^]* {4}rlimit \(unsigned int\)[^]*\[module\] fp\n[^]* {4}print_answer /);
});

test("smtlib2_compliant acknowledges commands, and quotes an echo", async t => {
  const { ask } = start(t, ["-in", "smtlib2_compliant=true"]);
  t.is(await ask("(set-logic HORN)"), "success");
  t.is(await ask('(echo "a ""b""")'), '"a ""b"""');
});

test("a core names what the derivation uses, inside long loops too", async t => {
  const { ask } = start(t, ["-in"]);
  const clauses = `(declare-fun p (Int) Bool) (declare-fun on () Bool) (declare-fun off () Bool)
    (assert (! (p 0) :named |the start|)) (assert (! (p (- 5000000000)) :named far))
    (assert (! (forall ((x Int)) (=> (and (p x) (<= 0 x 2000000000)) (p (+ x 1)))) :named step))
    (assert (forall ((x Int)) (=> (and on (p x) (= x 2000000000)) false)))`;
  t.is(await ask(`${clauses} (check-sat-assuming (off on))`), "unsat");
  t.is(await ask("(get-unsat-core)"), "(|the start| step on)");
  t.is(await ask("(get-unsat-assumptions)"), "(on)");
  t.is(await ask("(check-sat)"), "sat");
  t.regex(await ask("(get-unsat-core)"), /unsat core is not available: the answer was sat/);
});

test("get-value and eval read the model, and a bad term costs no later verdict", async t => {
  const asked = `(get-value ((p 2) (p 3) (ite (p 0) (- 2 5) 0))) (eval (exists ((x Int)) (and (p x) (= x 3))))
    (eval (div 1 0)) (eval (q 1)) (eval p) (check-sat)`;
  const { out, code } = await run(t, ["-in"], `${COUNTER}${never(3)}(check-sat)${asked}`);
  t.regex(
    out,
    /^sat\n\(\(\(p 2\) true\)\n \(\(p 3\) false\)\n \(\(ite \(p 0\) \(- 2 5\) 0\) \(- 3\)\)\)\nfalse\n.*value is not available.*\n.*q is not declared.*\n\(lambda \(\(x0 Int\)\) .*\nsat\n$/,
  );
  t.is(code, 1);
});

test("processor time that ends while the input is read is a timeout", async t => {
  const long = COUNTER + never(3).repeat(2000);
  const { out, err } = await run(t, ["-in", "-T:600", "--cpu-timeout", "0.001"], `${long}(check-sat)`);
  t.is(out, "timeout\n");
  t.regex(err, /timeout of processor time while reading/);
});

test("a predicate that the model defines by its own clauses has the values that they derive", async t => {
  const problem = parse("p(0). p(X+2) :- p(X), q(X).");
  const model = readModel("(least p) (define-fun q ((x Int)) Bool (< x 3))", problem);
  const decide = async asked => (await solve(asked, { z3: "none", timeout: 60 })).verdict;
  const at = (n: number) =>
    atomTerm(
      problem.predicates.find(({ name }) => name === "p"),
      [int(n)],
    );
  for (const [n, value] of [
    [4, "true"],
    [6, "false"],
  ])
    t.is(await withContext({ z3: "none" }, context => valueText(at(n), { problem, model, context, decide })), value);
});
