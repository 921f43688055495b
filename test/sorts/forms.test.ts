import test from "ava";
import { readProblem } from "../../src/formats/read.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printTerm } from "../../src/formats/smtlib/print.ts";
import { show, term, valueOf } from "./support.ts";

const SHAPE = "(declare-datatype Shape ((box (width Int) (height Real)) (dot)))";
const SOME = "(store (store ((as const (Set Int)) false) 1 true) 2 true)";

for (const [fact, declarations] of [
  ["(= (select (store ((as const (Array Int Bool Int)) 7) 1 true 2) 1 true) 2)"],
  ["(= (select (store ((as const (Array Int Bool Int)) 7) 1 true 2) 1 false) 7)"],
  ["(= ((_ update-field height) (box 1 2) 3) (box 1 3))", SHAPE],
  ["(= ((_ update width) dot 3) dot)", SHAPE],
  ['(= (_ char #x41) "A")'],
  ["(= (+ (** 2 10) (** 0 0) (** (- 1) (- 3)) (** 2 (- 1))) 1024)"],
  ["(= (power 3 4) 81)", "(define-fun power ((m Int) (n Int)) Int (** m n))"],
  ["(and ((_ divisible 4294967296) 8589934592) (not ((_ divisible 100000000000000000001) 100000000000000000000)))"],
  ["(= ((_ rotate_left 4294967297) #x1) #x2)"],
  ["(and (= (first 1 2) 1) (first true false))", "(declare-sort-parameter X) (define-fun first ((a X) (b X)) X a)"],
  ["(= (at (seq.unit 4)) 4)", "(declare-sort-parameter X) (define-fun at ((s (Seq X))) X (seq.nth s 0))"],
  [`(= (union (setminus ${SOME} (set.singleton 1)) (set.singleton 1)) ${SOME} (set.insert 2 (set.singleton 1)))`],
  [`(and (subset (intersection ${SOME} (complement (set.singleton 1))) (set.singleton 2)) (set.member 1 ${SOME}))`],
  ["(= (complement (set.singleton true)) (set.singleton false))"],
  [`(= ((_ map (and (Bool Bool) Bool)) ${SOME} (set.singleton 3)) (as set.empty (Set Int)))`],
  [`(= (select ((_ map weight) ${SOME}) 2) 6)`, "(define-fun weight ((b Bool)) Int (+ 1 (ite b 5 0)))"],
  ['(= (str.len (seq.++ "a" "bc")) (seq.len "xyz"))'],
  ["(= (str.number (str.numbered 3)) 3)"],
])
  test(`${fact} holds`, t => t.true(valueOf(fact, declarations)));

test("a bit-vector is printed as z3 prints it", t => {
  t.deepEqual(
    ["(_ bv0 1)", "(_ bv5 6)", "(_ bv255 12)"].map(text => show(term(text))),
    ["#b0", "#b000101", "#x0ff"],
  );
});

for (const [sort, text] of [
  ["(Set Int)", "(and (subset (union x y) (setminus x (complement y))) (select (intersection x y) 1))"],
  ["(Set Int)", "(and (set.subset (set.insert 1 x) (as set.empty (Set Int))) (set.member 1 (set.minus x y)))"],
  ["(Array Int Int Int)", "(= (select (store x 1 2 3) 4 5) (select y 6 7))"],
  ["(Array Int Int)", "(= ((_ map (+ (Int Int) Int)) x x) y)"],
  ["Float16", "(fp.lt (fp.add RTZ x (fp #b1 #b01111 #b0000000001)) (fp.max y (_ -oo 5 11)))"],
]) {
  test(`${text} is printed as it was written`, t => {
    const problem = readProblem(`(declare-fun p (Bool) Bool) (assert (forall ((x ${sort}) (y ${sort})) (p ${text})))`);
    t.is(printTerm(problem.clauses[0].head.args[0], new Names("user", problem)), text);
  });
}

for (const [script, theory] of [
  ["(declare-fun p ((Bag Int)) Bool)", /theory of bags/],
  ["(declare-fun p ((_ FiniteField 7)) Bool)", /theory of finite fields/],
  ["(declare-fun p ((Tuple Int Int)) Bool)", /theory of relations and tuples/],
  ["(declare-fun p ((-> Int Int)) Bool)", /higher-order logic/],
  ["(declare-sort-parameter X) (declare-fun p (X) Bool) (assert (p 1))", /polymorphism/],
  ["(declare-heap (Int Int))", /separation logic/],
  ["(assert (> (sin 1.0) 0))", /theory of transcendental functions/],
  ["(assert (= (set.card (set.singleton 1)) 1))", /theory of finite sets/],
  ['(assert (= (str.rev "a") "a"))', /theory of strings/],
  ["(assert (= re.all (re.* re.allchar)))", /theory of strings/],
  ["(assert (forall ((s (Set Int))) (exists ((x Int)) (not (set.member x s)))))", /theory of finite sets/],
  ["(declare-sort-parameter X) (assert (forall ((a X)) (exists ((b X)) (distinct a b))))", /polymorphism/],
])
  test(`${script} is refused with its theory`, t => void t.throws(() => readProblem(script), { message: theory }));
