import test, { type ExecutionContext } from "ava";
import { Budget } from "../../src/base/budget.ts";
import { checkModel } from "../../src/checker/check.ts";
import { equationsOf } from "../../src/engines/folds/points.ts";
import { readProblem } from "../../src/formats/read.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { statementOf } from "../../src/horn/lemmas.ts";
import { withLemmas } from "../../src/horn/model.ts";
import type { Problem } from "../../src/horn/system.ts";
import { isDatatypeProgram } from "../../src/portfolio/tables/applies.ts";
import { programOf } from "../../src/reasoning/programs/program.ts";
import { eq, quantify } from "../../src/terms/build.ts";
import { call, functionGroups } from "../../src/terms/functions.ts";
import { variable, type Term } from "../../src/terms/term.ts";
import { runPipeline } from "../support/tables.ts";
import { z3Context } from "../support/z3.ts";

const SORTS = `
  (declare-datatypes ((List 0)) (((nil) (cons (head Int) (tail List)))))
  (declare-datatypes ((Tree 0)) (((leaf) (node (left Tree) (label Int) (right Tree)))))
  (declare-datatypes ((Nat 0)) (((zero) (succ (pred Nat)))))
  (declare-datatypes ((Rose 0) (Roses 0))
    (((rose (petal Int) (children Roses))) ((none) (more (first Rose) (others Roses)))))
  (declare-datatypes ((Seq1 1)) ((par (T) ((end) (link (item T) (next (Seq1 T)))))))`;

/** The first letter of a variable's name gives its sort. */
const SORT_OF = { i: "Int", b: "Bool", l: "List", t: "Tree", n: "Nat", r: "Rose", f: "Roses", s: "(Seq1 Bool)" };

/** A predicate is "name: letters of its sorts", and a clause is "head <- body" over variables such as l1. */
function problemOf(...lines: string[]): Problem {
  const commands = lines.map(line => {
    const [name, letters] = line.split(": ");
    if (letters) return `(declare-fun ${name} (${[...letters].map(each => SORT_OF[each]).join(" ")}) Bool)`;
    const [head, body = ""] = line.split(" <- ");
    const variables = [...new Set(line.match(/\b[a-z]\d\b/g))].map(each => `(${each} ${SORT_OF[each[0]]})`);
    return `(assert (forall (${variables.join(" ")} (unused Int)) (=> (and true ${body}) ${head})))`;
  });
  return readProblem(`(set-logic HORN) ${SORTS} ${commands.join("\n")} (check-sat)`);
}

const APPEND = ["app: lll", "(app nil l1 l1)", "(app (cons i1 l1) l2 (cons i1 l3)) <- (app l1 l2 l3)"];
const REVERSE = ["rev: ll", "(rev nil nil)", "(rev (cons i1 l1) l3) <- (rev l1 l2) (app l2 (cons i1 nil) l3)"];
const LENGTH = ["len: li", "(len nil 0)", "(len (cons i1 l1) (+ i2 1)) <- (len l1 i2)"];
const DIFFER = [
  "differ: ll",
  "(differ nil (cons i1 l1))",
  "(differ (cons i1 l1) nil)",
  "(differ (cons i1 l1) (cons i2 l2)) <- (distinct i1 i2)",
  "(differ (cons i1 l1) (cons i2 l2)) <- (differ l1 l2)",
];
const SORT = [
  "ins: ill",
  "(ins i1 nil (cons i1 nil))",
  "(ins i1 (cons i2 l1) (cons i1 (cons i2 l1))) <- (<= i1 i2)",
  "(ins i1 (cons i2 l1) (cons i2 l2)) <- (> i1 i2) (ins i1 l1 l2)",
  "isort: ll",
  "(isort nil nil)",
  "(isort (cons i1 l1) l3) <- (isort l1 l2) (ins i1 l2 l3)",
];
const COUNT = [
  "count: ili",
  "(count i1 nil 0)",
  "(count i1 (cons i2 l1) (+ i3 (ite (= i1 i2) 1 0))) <- (count i1 l1 i3)",
];
const UNSORTED = [
  "unsorted: l",
  "(unsorted (cons i1 (cons i2 l1))) <- (> i1 i2)",
  "(unsorted (cons i1 l1)) <- (unsorted l1)",
];
const PLUS = ["plus: nnn", "(plus zero n1 n1)", "(plus (succ n1) n2 (succ n3)) <- (plus n1 n2 n3)"];
const MIRROR = [
  "mirror: tt",
  "(mirror leaf leaf)",
  "(mirror (node t1 i1 t2) (node t4 i1 t3)) <- (mirror t1 t3) (mirror t2 t4)",
];
const ALTERNATE = ["alt: li", "(alt nil 0)", "(alt (cons i1 l1) (- i1 i2)) <- (alt l1 i2)"];

/** Gives what the model's functions say of themselves, and the number of its lemmas. */
async function prove(t: ExecutionContext, stages: string[], engine: string, problem: Problem) {
  const { verdict, certified, model, reason } = await runPipeline(problem, stages, engine);
  t.deepEqual({ verdict, certified }, { verdict: "sat", certified: true }, reason);
  const abouts = functionGroups(model.values()).flatMap(group => group.map(each => each.about));
  return { about: abouts.join("; "), lemmas: model.lemmas?.length ?? 0 };
}

const BY_FOLDS: [string, RegExp, string[]][] = [
  [
    "reversal turns a concatenation round",
    /at each position/,
    [...APPEND, ...REVERSE, ...DIFFER].concat(
      "false <- (app l1 l2 l3) (rev l3 l4) (rev l1 l5) (rev l2 l6) (app l6 l5 l7) (differ l4 l7)",
    ),
  ],
  [
    "a common prefix cancels",
    /at each position/,
    [...APPEND, ...DIFFER, "false <- (app l1 l2 l4) (app l1 l3 l4) (differ l2 l3)"],
  ],
  [
    "sorting keeps the elements",
    /how often/,
    [...SORT, ...COUNT, "(= i2 i3) <- (isort l1 l2) (count i1 l1 i2) (count i1 l2 i3)"],
  ],
  ["sorting sorts", /at most those/, [...SORT, ...UNSORTED, "false <- (isort l1 l2) (unsorted l2)"]],
  ["mirroring undoes itself", /clauses of mirror/, [...MIRROR, "(= t1 t3) <- (mirror t1 t2) (mirror t2 t3)"]],
  [
    "mutually recursive trees have one sum",
    /the sum of every petal in a Roses/,
    [
      "total: ri",
      "totals: fi",
      "(total (rose i1 f1) (+ i1 i2)) <- (totals f1 i2)",
      "(totals none 0)",
      "(totals (more r1 f1) (+ i1 i2)) <- (total r1 i1) (totals f1 i2)",
      "(= i1 i2) <- (total r1 i1) (total r1 i2)",
    ],
  ],
  [
    "a parametric list has one length",
    /Seq1/,
    [
      "size: si",
      "(size (as end (Seq1 Bool)) 0)",
      "(size (link b1 s1) (+ i1 1)) <- (size s1 i1)",
      "(= i1 i2) <- (size s1 i1) (size s1 i2)",
    ],
  ],
];

for (const [title, fold, lines] of BY_FOLDS) {
  test.serial(`folds prove, without induction, that ${title}`, async t => {
    const { about, lemmas } = await prove(t, [], "folds", problemOf(...lines));
    t.regex(about, fold);
    t.is(lemmas, 0);
  });
}

test.serial("equal Peano values are equal numbers, by a stated lemma", async t => {
  const lines = [...PLUS, "(= n3 n4) <- (plus n1 n2 n3) (plus n2 n1 n4)"];
  t.is((await prove(t, [], "folds", problemOf(...lines))).lemmas, 1);
  t.is((await prove(t, ["catamorphisms", "simplify"], "analysis", problemOf(...lines))).lemmas, 1);
});

test.serial("a spurious counterexample leads to a fold that is on no ladder", async t => {
  const problem = problemOf(...ALTERNATE, "(= i1 i2) <- (alt l1 i1) (alt l1 i2)");
  const { about } = await prove(t, ["catamorphisms", "simplify"], "spacer", problem);
  t.regex(about, /f\(cons\) = head - f\(tail\)/);
});

test.serial("a function that recurs on a number is not unfolded beside lists", async t => {
  const problem = readProblem(`(set-logic HORN) ${SORTS}
    (define-fun-rec triangle ((n Int)) Int (ite (<= n 0) 0 (+ n (triangle (- n 1)))))
    (declare-fun p (${SORT_OF.l} Int) Bool)
    (assert (p nil 0))
    (assert (forall ((l ${SORT_OF.l}) (n Int)) (=> (p l n) (p (cons (triangle n) l) (+ n 1)))))
    (assert (forall ((l ${SORT_OF.l}) (n Int)) (=> (and (p l n) (< n 0) (> (triangle n) 3)) false)))
    (check-sat)`);
  t.like(await runPipeline(problem, ["catamorphisms"], "spacer"), { verdict: "sat", certified: true });
  t.like(await runPipeline(problem, [], "folds"), { verdict: "sat", certified: true });
});

test.serial("a real counterexample of the abstraction gets its lists back", async t => {
  const problem = problemOf(...LENGTH, "(< i1 3) <- (len l1 i1)");
  t.like(await runPipeline(problem, ["catamorphisms"], "spacer"), { verdict: "unsat", certified: true });
});

test.serial("a tree automaton is a model where leftmost paths matter", async t => {
  const even = ["even: t", "(even leaf)", "(even (node (node t1 i1 t2) i2 t3)) <- (even t1)"];
  const { about } = await prove(
    t,
    [],
    "finite-models",
    problemOf(...even, "false <- (even t1) (even (node t1 i1 t2))"),
  );
  t.regex(about, /2 states/);
});

test.serial("graphs recognise a disequality, and find the lemmas that an induction needs", async t => {
  const problem = problemOf(...APPEND, ...REVERSE, ...DIFFER, "false <- (rev l1 l2) (rev l2 l3) (differ l1 l3)");
  const { about, lemmas } = await prove(t, [], "graphs", problem);
  t.notRegex(about, /differ/);
  t.true(lemmas >= 2);
});

test.serial("an induction with matching accepts a true lemma and no false one", async t => {
  const { model } = await runPipeline(problemOf(...APPEND, "(= l1 l2) <- (app l1 nil l2)"), [], "graphs");
  const [[append]] = functionGroups(model.values());
  const [x, y, z] = ["x", "y", "z"].map(name => variable(name, append.result));
  const join = (left: Term, right: Term): Term => call(append, [left, right]);
  const associative = [quantify("forall", [x, y, z], eq(join(join(x, y), z), join(x, join(y, z))))];
  const commutative = [quantify("forall", [x, y], eq(join(x, y), join(y, x)))];
  const statusOf = async (...lemmas) => {
    const stated = withLemmas(
      new Map(),
      lemmas.map(lemma => lemma.map(statementOf)),
    );
    return (await checkModel({ predicates: [], clauses: [], assertions: [] }, stated, z3Context())).status;
  };
  t.is(await statusOf(associative), "valid");
  t.not(await statusOf(associative, commutative), "valid");
});

const FALSE_CLAIMS: Record<string, string[]> = {
  "concatenation commutes": [...APPEND, ...DIFFER, "false <- (app l1 l2 l3) (app l2 l1 l4) (differ l3 l4)"],
  "a tree is its mirror image": [...MIRROR, "(= t1 t2) <- (mirror t1 t2)"],
  "no list has twenty elements": [...LENGTH, "false <- (len l1 20)"],
  "no alternating sum is large": [...ALTERNATE, "(< i1 1000) <- (alt l1 i1) ((_ is cons) l1) (< (head l1) 0)"],
};

for (const [claim, lines] of Object.entries(FALSE_CLAIMS)) {
  test.serial(`resolution refutes that ${claim}, and no model is found`, async t => {
    const problem = problemOf(...lines);
    const outcome = await runPipeline(problem, [], "resolution");
    t.like(outcome, { verdict: "unsat", certified: true });
    t.true(stepsOf(outcome.derivation).length <= 25);
    for (const engine of ["folds", "finite-models"]) {
      const { verdict, refuted } = await runPipeline(problem, [], engine, { limits: { steps: 100_000 } });
      t.deepEqual([verdict, refuted ?? false], ["unknown", false]);
    }
  });
}

test.serial("resolution makes no cyclic value, and relies on no wrong selector", async t => {
  const same = ["same: ll", "(same l1 l1)"];
  for (const query of ["false <- (same l1 (cons 1 l1))", "false <- (same l1 nil) (= (head l1) 0)"]) {
    const { verdict, refuted } = await runPipeline(problemOf(...same, query), [], "resolution");
    t.deepEqual([verdict, refuted ?? false], ["unknown", false]);
  }
});

test("the result of a function is found in any position, and a relation has none", t => {
  const backwards = ["nel: il", "(nel 0 nil)", "(nel (+ i2 1) (cons i1 l1)) <- (nel i2 l1)"];
  const { modes } = programOf(problemOf(...APPEND, ...REVERSE, ...DIFFER, ...backwards), new Budget());
  t.deepEqual(Object.fromEntries([...modes].map(([{ name }, at]) => [name, at])), { app: 2, rev: 1, nel: 0 });
});

test("a very deep term is left to other engines", t => {
  const deep = `${"(succ ".repeat(5000)}zero${")".repeat(5000)}`;
  t.false(isDatatypeProgram(problemOf("p: n", `(p ${deep})`)));
});

test("a pattern that unfolds to a huge tree is refused", t => {
  const doublings = Array.from({ length: 40 }, (_, i) => `(let ((u${i + 11} (node u${i + 10} 0 u${i + 10})))`);
  const problem = problemOf("p: t", `(p (let ((u10 leaf)) ${doublings.join(" ")} u50${")".repeat(41)})`);
  t.throws(() => programOf(problem, new Budget()), { message: /too large/ });
});

test("the equations of a set of points give later coordinates by earlier ones", t => {
  const points = [0, 1, 2, 3].map(x => [x, x * x, 2 * x + 1]);
  const [row, ...others] = equationsOf(points, [0, 1, 2]);
  t.deepEqual([row.map(each => each / row[2] + 0), others], [[-2, 0, 1, -1], []]);
});
