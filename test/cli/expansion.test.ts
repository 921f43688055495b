import test from "ava";
import { check } from "../../src/api/check.ts";
import { InputError } from "../../src/base/errors.ts";
import { parse } from "../../src/formats/read.ts";
import { COUNTER, file, never, run } from "./run.ts";

/** Written out, `twice40` has 2^40 additions. */
const DOUBLING = Array.from(
  { length: 41 },
  (_, n) => `(define-fun twice${n} ((x Int)) Int ${n === 0 ? "(+ x 1)" : `(twice${n - 1} (twice${n - 1} x))`})`,
).join("\n");
const SAFE = `${COUNTER}${never(3)}(check-sat)`;
const MODEL = "(define-fun p ((x Int)) Bool (<= x 2))";

test("the library refuses definitions that double, and names the limit", t => {
  t.throws(() => parse(`${DOUBLING}${SAFE}`), {
    instanceOf: InputError,
    message: /^line \d+ .*expands to over 200000/,
  });
});

test("so does check, in a witness", async t => {
  const { out, code } = await run(t, ["check", file(t, "safe.smt2", SAFE), "-"], `(${DOUBLING}${MODEL})`);
  t.regex(out, /^\(error "line \d+ .*in the witness: .*expands to over 200000/);
  t.is(code, 1);
});

test("check ends with unknown at its memory limit", async t => {
  const { out, code } = await run(
    t,
    ["check", "--memory", "10", file(t, "safe.smt2", SAFE), "-"],
    `(${DOUBLING}${MODEL})`,
  );
  t.regex(out, /^unknown\n.*memory/);
  t.is(code, 4);
  t.like(await check(parse(SAFE), MODEL, { z3: "none", memory: 100_000 }), { status: "valid" });
  t.like(await check(parse(SAFE), `${DOUBLING}${MODEL}`, { z3: "none", memory: 10 }), { status: "unknown" });
});
