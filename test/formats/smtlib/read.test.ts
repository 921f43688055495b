import test from "ava";
import { Budget, OutOfBudget } from "../../../src/base/budget.ts";
import { InputError } from "../../../src/base/errors.ts";
import { Names } from "../../../src/formats/smtlib/names.ts";
import { printClause } from "../../../src/formats/smtlib/print.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import { variablesOf } from "../../../src/horn/system.ts";
import { subterms } from "../../../src/terms/walk.ts";

const DECLARED = "(declare-fun p (Int) Bool) (declare-fun q (Int) Bool) (declare-fun r () Bool)\n";

/** Each clause without its quantifier. */
function clauses(script) {
  const problem = readSmtlib(script);
  const names = new Names("user", problem);
  return problem.clauses.map(clause =>
    printClause(clause, names).replace(/^\(forall \((?:\(\S+ \w+\) ?)+\) (.*)\)$/, "$1"),
  );
}

const split = formula => clauses(`${DECLARED}(assert (forall ((x Int) (y Int)) ${formula}))`);

for (const [title, formula, ...expected] of [
  ["a disjunction of literals is a clause", "(or (not (p x)) (q y) (< x y))", "(=> (and (p x) (not (< x y))) (q y))"],
  ["nested implications add to the body", "(=> (p x) (=> (q y) r))", "(=> (and (p x) (q y)) r)"],
  ["a chained implication groups to the right", "(=> (p x) (q y) r)", "(=> (and (p x) (q y)) r)"],
  ["a constraint as head makes a query", "(=> (p x) (< x 3))", "(=> (and (p x) (not (< x 3))) false)"],
  ["a negated exists is a query", "(not (exists ((z Int)) (p z)))", "(=> (p z) false)"],
  ["a conjunction as head splits", "(=> (p x) (and (q x) r))", "(=> (p x) (q x))", "(=> (p x) r)"],
  ["predicates under or split", "(=> (or (p x) (q x)) r)", "(=> (p x) r)", "(=> (q x) r)"],
  [
    "constraints under or stay together",
    "(=> (or (< x 0) (p x) (< y 0)) r)",
    "(=> (or (< x 0) (< y 0)) r)",
    "(=> (p x) r)",
  ],
  [
    "predicates under ite split",
    "(=> (ite (< x 0) (p x) (q x)) r)",
    "(=> (and (p x) (< x 0)) r)",
    "(=> (and (q x) (not (< x 0))) r)",
  ],
  ["an equivalence of atoms is two clauses", "(= (p x) (q x))", "(=> (p x) (q x))", "(=> (q x) (p x))"],
  ["let is parallel", "(let ((x y) (y x)) (=> (p x) (q y)))", "(=> (p y) (q x))"],
  ["an inner binder hides an outer one", "(=> (p x) (forall ((x Int)) (q x)))", "(=> (p x!1) (q x))"],
  ["a variable hides a predicate", "(forall ((r Bool)) (=> r (p x)))", "(=> r!1 (p x))"],
  ["an exists in a constraint is dropped", "(=> (exists ((z Int)) (< z x)) (p x))", "(=> (< z x) (p x))"],
  ["a forall in a constraint stays", "(=> (forall ((z Int)) (< z x)) (p x))", "(=> (forall ((z Int)) (< z x)) (p x))"],
  ["annotations are skipped", "(! (=> (p x) r) :weight 0 :pattern ((p x)) :flag)", "(=> (p x) r)"],
  ["comparisons chain", "(=> (> 3 x y) r)", "(=> (and (< x 3) (< y x)) r)"],
  ["div and mod are Euclidean", "(p (+ (* 100 (div -7 2)) (mod (- 7) (- 2))))", "(=> true (p (- 399)))"],
  ["division by zero is kept", "(p (div 1 0))", "(=> true (p (div 1 0)))"],
  ["an Int is taken for a Real", "(=> (< x 0.5) r)", "(=> (< (to_real x) (/ 1.0 2.0)) r)"],
  ["a tautology gives no clause", "(=> (< 1 0) (p x))"],
]) {
  test(title, t => t.deepEqual(split(formula), expected));
}

test("each use of a definition has bound variables of its own", t => {
  const {
    clauses: [clause],
  } = readSmtlib(`${DECLARED}(define-fun big ((a Int)) Bool (exists ((z Int)) (and (p z) (= z a))))
    (assert (=> (and (big 1) (big 2)) r))`);
  t.is(variablesOf(clause).length, 2);
});

test("definitions with the same parameter names do not confuse them", t => {
  const script = `${DECLARED}(define-fun f ((a Int) (b Int)) Bool (< a b)) (define-fun g ((a Int) (b Int)) Bool (and (f a b) (f b (+ a 1))))
    (assert (forall ((b Int) (a Int)) (=> (g b a) r)))`;
  t.deepEqual(clauses(script), ["(=> (and (< b a) (< a (+ b 1))) r)"]);
});

test("a quantifier that is both dropped and kept leaves no variable both free and bound", t => {
  const {
    clauses: [clause],
  } = readSmtlib(`${DECLARED}
    (assert (forall ((x Int) (b Bool)) (let ((e (exists ((z Int)) (= x (* 2 z))))) (=> (and e (= b e)) (p x)))))`);
  t.deepEqual(
    variablesOf(clause)
      .map(each => each.data)
      .sort(),
    ["b", "x", "z"],
  );
});

test("clauses know their assertion, line and label", t => {
  const { clauses: made, assertions } = readSmtlib(
    `${DECLARED}(assert (p 0))\n  (assert (! (=> (or (p 1) (q 1)) r) :named |my rule|))`,
  );
  t.deepEqual(
    made.map(clause => [clause.id, clause.origin.assertion]),
    [
      [1, 1],
      [2, 2],
      [3, 2],
    ],
  );
  t.deepEqual(assertions[1].origin, { assertion: 2, line: 3, column: 3, label: "my rule" });
});

test("pop takes back declarations and assertions, and the last question counts", t => {
  const script = `${DECLARED}(push 2) (declare-fun s () Bool) (assert s) (check-sat) (pop 1)
    (declare-fun s (Int) Bool) (assert (s 1)) (check-sat) (pop 1) (assert r)`;
  t.deepEqual(clauses(script), ["(=> true (s 1))"]);
});

test("reset forgets everything, and reset-assertions keeps the declarations", t => {
  t.deepEqual(clauses(`${DECLARED}(assert r) (reset) (declare-const r Bool) (assert (not r))`), ["(=> r false)"]);
  t.deepEqual(clauses(`${DECLARED}(assert r) (push) (reset-assertions) (assert (p 1))`), ["(=> true (p 1))"]);
});

test("assumptions are assertions for one question", t => {
  t.deepEqual(clauses(`${DECLARED}(check-sat-assuming (r)) (check-sat-assuming ((not r)))`), ["(=> r false)"]);
});

test("a query becomes the last clause", t => {
  const rules = "(declare-rel p (Int)) (declare-var x Int) (rule (=> (< x 0) (p x)) base) ";
  t.deepEqual(clauses(`${rules}(query p :print-certificate true)`), ["(=> (< x 0) (p x))", "(=> (p x0) false)"]);
  t.deepEqual(clauses(`${rules}(query (and (p x) (< 1 x)))`)[1], "(=> (and (p x) (< 1 x)) false)");
  t.like(readSmtlib(`${rules}(query p)`), { fixedpoint: true });
});

const LIST = "(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (hd T) (tl (List T)))))))";

test("the instance of a constructor comes from its arguments or from as", t => {
  const script = `${LIST} (declare-datatype Pair (par (A B) ((pair (fst A) (snd B))))) (declare-fun p (Int) Bool)
    (assert (p (hd (fst (pair (cons 1 (as nil (List Int))) true)))))`;
  t.deepEqual(clauses(script), [
    "(=> true (p (hd (fst ((as pair (Pair (List Int) Bool)) ((as cons (List Int)) 1 (as nil (List Int))) true)))))",
  ]);
});

test("match is a chain of testers, in z3's older datatypes too", t => {
  const script = `(declare-datatypes () ((N z (s (pre N))))) (declare-fun p (N) Bool)
    (assert (forall ((n N)) (p (match n (((s m) m) (other other))))))`;
  t.regex(clauses(script)[0], /\(p \(ite \(\(_ is s\) n\) \(pre n\) n\)\)/);
});

test("bit-vector literals of all three forms are one term", t => {
  const script =
    "(define-sort Word () (_ BitVec 8)) (declare-fun p (Word Word Word) Bool) (assert (p #x0f #b00001111 (_ bv271 8)))";
  t.is(new Set(readSmtlib(script).clauses[0].head.args).size, 1);
});

for (const [script, message] of [
  ["(assert (p 0)", /line 2 column 1: the input ends before/],
  ["(assert (p 0)))", /line 2 column 15: this parenthesis closes nothing/],
  ["(assert (p |0))", /column 12: this quoted symbol is never closed/],
  ["(asert r)", /unknown command asert/],
  ["(assert (p 1x))", /1x is not a number/],
  ["(assert (p y))", /column 12: y is not declared/],
  ["(assert (p 0.5))", /p needs Int as argument 1, not Real/],
  ["(assert (p 1 2))", /p takes 1 argument, not 2/],
  ["(assert (p (mod 1.0 2)))", /mod needs Int as argument 1/],
  ["(assert (p (ite r 1 true)))", /ite needs Int as argument 3, not Bool/],
  ["(assert 1)", /expected a formula/],
  ["(assert r r)", /expected a closing parenthesis/],
  ["(assert (= #x0 (bvadd #x0 #x00)))", /bvadd needs \(_ BitVec 4\) as argument 2/],
  ["(assert (= #b0 ((_ extract 4 4) #x0)))", /cannot take bits 4 down to 4/],
  ["(assert (forall ((x Int) (x Int)) (p x)))", /x is bound twice/],
  ["(assert (let ((x 1) (x 2)) (p x)))", /binds a name twice/],
  ["(assert (or (p 0) (q 0)))", /not a Horn clause: p and q are both conclusions/],
  ["(assert (=> (not (p 0)) r))", /not a Horn clause/],
  ["(assert (exists ((x Int)) (p x)))", /not a Horn clause: the predicate p stands under .* an exists in the head/],
  ["(assert (q (ite r 1 2)))", /not a Horn clause: the predicate r stands inside a term/],
  ["(declare-const n Int) (assert (p n))", /n cannot stand in a Horn clause: it is a global constant/],
  ["(declare-fun f (Int) Int) (assert (p (f 1)))", /uninterpreted function/],
  ["(declare-var x Int) (assert (p x))", /x comes from declare-var/],
  ["(declare-fun s ((Bag Int)) Bool)", /the theory of bags/],
  ["(declare-fun and () Bool)", /and is built in/],
  ["(declare-fun |p| () Bool)", /p is declared already/],
  ["(declare-datatype S ((more (rest S))))", /S has no finite value/],
  [`${LIST} (assert (= nil nil))`, /nil is ambiguous/],
  ["(declare-datatype T (par (A) ((leaf) (node (kid (T (T A)))))))", /nested too deeply/],
  ["(declare-datatype C ((a) (b))) (assert (match a ((a r))))", /lacks a case/],
  ["(pop 1)", /further back/],
  ["(rule r) (check-sat)", /would ignore the rules/],
  ["(assert r) (query r)", /takes its clauses from rule/],
  ["(rule (=> r false))", /head of a rule must be a relation/],
  [`(assert (let ((a 3)) ${"(let ((a (* a a))) ".repeat(40)}(p a)${")".repeat(42)}`, /too large to compute with/],
]) {
  test(`refuses ${script.slice(0, 70)}`, t => {
    t.throws(() => readSmtlib(DECLARED + script), { instanceOf: InputError, message });
  });
}

test("limits name the option that raises them", t => {
  const choices = Array.from({ length: 60 }, (_, i) => `(or (p ${i}) (q ${i}))`).join(" ");
  t.throws(() => readSmtlib(`${DECLARED}(assert (=> (and ${choices}) r))`), { message: /--max-clauses/ });
  t.throws(() => readSmtlib(`${DECLARED}(assert (not (not r)))`, { limits: { nesting: 2 } }), {
    message: /--max-nesting/,
  });
});

test("reading polls its budget", t => {
  t.throws(() => readSmtlib(DECLARED + "(assert r)".repeat(10_000), { budget: new Budget({ steps: 1000 }) }), {
    instanceOf: OutOfBudget,
  });
});

test("terms, lets, implications and quantifiers nest 100,000 deep", t => {
  const depth = 100_000;
  const only = (open, core) =>
    readSmtlib(`${DECLARED}(assert (forall ((x Int)) ${open.repeat(depth)}${core}${")".repeat(depth)}))`).clauses;
  t.true(subterms(only("(let ((x (+ x x))) ", "(p x)")[0].head.args).length > depth);
  t.is(only("(=> (q x) ", "(p x)")[0].body.length, depth);
  t.is(only("(and (q x) ", "(p x)").length, depth + 1);
  t.is(only("(forall ((x Int)) ", "(p x)").length, 1);
});

test("a shared conjunction of atoms is not unfolded", t => {
  const lets = Array.from({ length: 200 }, (_, i) => `(let ((c (and (q ${i}) c c))) `).join("");
  t.is(readSmtlib(`${DECLARED}(assert (let ((c r)) ${lets}(=> c (p 0))${")".repeat(202)}`).clauses[0].body.length, 202);
});
