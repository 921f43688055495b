import test from "ava";
import fc from "fast-check";
import { stopChildren } from "../../adapters/process/children.ts";
import { decideAll } from "../../adapters/z3/prover.ts";
import { Budget } from "../../src/base/budget.ts";
import { readProblem } from "../../src/formats/read.ts";
import { showSort } from "../../src/formats/smtlib/sorts.ts";
import { toLengths } from "../../src/stages/sorts/lengths.ts";
import { and, eq, not } from "../../src/terms/build.ts";
import { evaluator, valueTerm } from "../../src/terms/evaluate.ts";
import { isSequenceSort, lengthOf } from "../../src/terms/theories/sequences.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { context } from "../support/context.ts";
import { z3 } from "../support/z3.ts";
import { show, term, valueOf } from "./support.ts";

const numRuns = Number(process.env.STRAHLER_TEST_RUNS ?? 12);
const call = (name, ...args) => fc.tuple(...args).map(parts => `(${name} ${parts.join(" ")})`);
const string = fc.array(fc.constantFrom("0", "1", "1", "b"), { maxLength: 3 }).map(letters => `"${letters.join("")}"`);
const sequence = fc
  .array(fc.constantFrom("(seq.unit 0)", "(seq.unit 1)"), { maxLength: 3 })
  .map(units => `(seq.++ (as seq.empty (Seq Int)) ${units.join(" ")})`);
const number = fc.constantFrom("(- 1)", "0", "1", "2", "3", "48", "196608");
const { language } = fc.letrec(tie => ({
  language: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(call("str.to_re", string), fc.constantFrom("re.none", "re.all", "re.allchar", '(re.range "0" "1")')),
    ...["re.*", "re.+", "re.opt", "re.comp", "(_ re.loop 2 5)"].map(name => call(name, tie("language"))),
    ...["re.++", "re.union", "re.inter"].map(name => call(name, tie("language"), tie("language"))),
  ),
}));

const KINDS = { s: ["String", string], q: ["(Seq Int)", sequence], i: ["Int", number] };
const COMMON = {
  "++": "xx",
  len: "x",
  at: "xi",
  prefixof: "xx",
  suffixof: "xx",
  contains: "xx",
  indexof: "xxi",
  replace: "xxx",
};
const OPERATORS = [
  ...Object.entries(COMMON).flatMap(([name, takes]) => [
    [`str.${name}`, takes.replaceAll("x", "s")],
    [`seq.${name}`, takes.replaceAll("x", "q")],
  ]),
  ...Object.entries({
    "str.substr": "sii",
    "seq.extract": "qii",
    "seq.nth": "qi",
    "str.<": "ss",
    "str.<=": "ss",
    "=": "ss",
  }),
  ...Object.entries({ "str.to_int": "s", "str.from_int": "i", "str.to_code": "s", "str.from_code": "i" }),
];

/** Applications to the variables x0, x1, …, each with their sorts and some values. */
const CASES = [
  ...OPERATORS.flatMap(([name, takes]) => {
    const kinds = [...takes].map(kind => KINDS[kind]);
    const open = `(${name} ${kinds.map((_, i) => `x${i}`).join(" ")})`;
    const rows = fc.sample(fc.tuple(...kinds.map(([, values]) => values)), { seed: 3, numRuns });
    return rows.map(values => ({ open, sorts: kinds.map(([sort]) => sort), values }));
  }),
  ...fc
    .sample(fc.tuple(string, language), { seed: 3, numRuns: 4 * numRuns })
    .map(([word, pattern]) => ({ open: `(str.in_re x0 ${pattern})`, sorts: ["String"], values: [word] })),
].map(each => ({ ...each, closed: each.open.replace(/\bx(\d)/g, (_, i) => each.values[i]) }));

test("evaluation agrees with Z3", async t => {
  const claims = CASES.flatMap(({ closed }) => {
    const [application, value] = [term(closed), valueOf(closed)];
    return value === undefined ? [] : [eq(application, valueTerm(value, application.sort))];
  });
  const statuses = await decideAll(z3, claims.map(not), new Budget({ seconds: 100 }));
  t.deepEqual(claims.filter((_, i) => statuses[i] !== "unsat").map(show), []);
});

test("lengths allow every result that the values give", async t => {
  for (const { open, sorts, values, closed } of CASES) {
    const result = valueOf(closed);
    if (result === undefined) continue;
    const { sort } = term(closed);
    const problem = readProblem(`(declare-fun p (${sorts.join(" ")} ${showSort(sort)}) Bool)
      (assert (forall (${sorts.map((each, i) => `(x${i} ${each})`).join("")}) (p ${sorts.map((_, i) => `x${i}`).join(" ")} ${open})))`);
    const [{ head, constraint }] = toLengths(problem, new Budget()).system.clauses;
    const measured = [...values.map(value => term(value)), valueTerm(result, sort)]
      .map(each => (isSequenceSort(each.sort) ? lengthOf(each) : each))
      .map(each => valueTerm(evaluator(new Map())(each), each.sort));
    const outcome = await satisfy(and([constraint, ...head.args.map((arg, i) => eq(arg, measured[i]))]), context());
    t.is(outcome.status, "sat", closed);
  }
});

test("replace_all works from the left, and leaves a string alone for the empty pattern", t => {
  t.true(valueOf('(= (str.replace_all "aaabaa" "aa" "a") "aaba")'));
  t.true(valueOf('(= (str.replace_all "ab" "" "x") "ab")'));
});

test("an element beyond the end of a sequence is unspecified", t => {
  t.is(valueOf("(seq.nth (seq.unit 1) 1)"), undefined);
  t.is(valueOf("(seq.nth (seq.unit 1) (- 1))"), undefined);
});

test.after.always(stopChildren);
