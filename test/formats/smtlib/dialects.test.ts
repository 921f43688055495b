import test from "ava";
import { InputError } from "../../../src/base/errors.ts";
import { readProblem } from "../../../src/formats/read.ts";
import { Lexer, Source } from "../../../src/formats/smtlib/lexer.ts";
import { Names } from "../../../src/formats/smtlib/names.ts";
import { printSystem, printTerm } from "../../../src/formats/smtlib/print.ts";
import { Script } from "../../../src/formats/smtlib/script.ts";
import { Consequence } from "../../../src/formats/smtlib/signature.ts";
import { variablesOf } from "../../../src/horn/system.ts";
import { evaluator } from "../../../src/terms/evaluate.ts";
import type { Term } from "../../../src/terms/term.ts";

function argument(sort: string, term: string, declarations = ""): Term {
  return readProblem(`${declarations} (declare-fun p (${sort}) Bool) (assert (p ${term}))`).clauses[0].head.args[0];
}

const valueOf = (sort: string, term: string, declarations?: string): string =>
  String(evaluator(new Map())(argument(sort, term, declarations)));

/** Reads on after errors, as a session does. */
function run(text: string): { script: Script; errors: InputError[] } {
  const script = new Script();
  const lexer = new Lexer(new Source(text));
  const errors: InputError[] = [];
  for (;;) {
    try {
      if (!script.next(lexer)) return { script, errors };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
      script.record(error);
      lexer.recover();
    }
  }
}

test("z3's List is built in, unless the script has its own", t => {
  t.is(valueOf("Int", "(head (tail (insert 1 (insert 2 (as nil (List Int))))))"), "2");
  t.is(valueOf("Int", "(size (list 4))", "(declare-datatype List ((list (size Int))))"), "4");
  t.throws(() => argument("(List Int)", "nil", "(declare-fun head (Int) Bool)"), { message: /needs the name head/ });
});

test("strings are compared by their characters, and printed as literals", t => {
  t.is(valueOf("Bool", String.raw`(= "ab" "\u{61}\u0062")`), "true");
  t.is(valueOf("Bool", String.raw`(distinct "" "\u{0}" "\u{0}\u{0}" "a" "b" "ab" "ba")`), "true");
  for (const literal of ['""', '"paid"', '"say ""no"""', String.raw`"\u{2ffff}\u{5c}u0061\u{0}"`])
    t.is(printTerm(argument("String", literal), new Names("user")), literal);
  t.throws(() => argument("Int", '(+ "a" 1)'), { message: /needs Int or Real/ });
});

test("sbv_to_int is signed, and bv2int is not", t => {
  t.deepEqual(
    ["sbv_to_int", "ubv_to_int", "bv2int"].map(name => valueOf("Int", `(${name} #xff)`)),
    ["-1", "255", "255"],
  );
});

test("_size counts constructors, and a printed script defines it", t => {
  const list = "(declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))";
  t.is(valueOf("Int", "(_size (cons 7 (cons 8 nil)))", list), "3");
  const problem = readProblem(`${list} (declare-fun p (Int) Bool) (assert (forall ((l L)) (p (_size l))))`);
  t.regex(printSystem(problem), /\(define-fun-rec _size! /);
});

test("a datatype may come before a sort that it uses, with a warning", t => {
  const warnings: string[] = [];
  const shelf = "(declare-datatypes ((Shelf 0)) (((shelf (rows (Array Int Row))))))\n";
  const rest = "(declare-datatype Row ((row (width Width)))) (declare-datatype Width ((narrow) (wide)))";
  const problem = readProblem(`${shelf}${rest} (declare-fun p (Shelf) Bool)`, { warn: text => warnings.push(text) });
  t.is(problem.predicates[0].sorts[0].kind, "Datatype");
  t.deepEqual(warnings, ["line 1 column 58: the sort Row is used before its declaration"]);
  for (const ending of ["", "(check-sat)", "(declare-fun p (Shelf) Bool)"])
    t.throws(() => readProblem(shelf + ending), { message: "line 1 column 58: unknown sort Row" });
});

test("a refused declaration is the only new fault", t => {
  const { errors } = run(`(declare-datatype Box ((box (content Foo))))
    (declare-fun q (Int) Bool) (declare-fun p (Box) Bool) (define-fun f ((b Box)) Int 1)
    (assert (p 1)) (assert (q (f 1))) (assert (q (content 1))) (assert (q 1))`);
  t.deepEqual(
    errors.map(error => error instanceof Consequence),
    [false, true, true, true, true, true],
  );
  t.regex(errors[3].message, /^line 3 column 13: p cannot be used after the error in its declaration at line 2/);
  t.is(run("(declare-fun p (Foo) Bool) (declare-fun p (Int) Bool) (assert (p 1))").errors.length, 1);
});

test("pop clears an error of its own scope, and no other", t => {
  const isFaulty = (text: string): boolean => run(text).script.fault !== undefined;
  t.false(isFaulty("(push) (assert x) (pop)"));
  t.false(isFaulty("(push 2) (assert x) (pop 1)"));
  t.false(isFaulty("(asert x) (reset)"));
  t.true(isFaulty("(assert x) (push) (pop)"));
  t.true(isFaulty("(push) (assert x) (push) (assert y) (pop)"));
  t.true(isFaulty("(push) (assert false) (psuh) (pop)"));
});

test("a variable of CLP may end in primes", t => {
  const { clauses } = readProblem("p(X'') :- p(X), X' = X + 1, X''= 2*X'.");
  t.deepEqual(
    variablesOf(clauses[0])
      .map(each => each.data)
      .sort(),
    ["X", "X'", "X''"],
  );
});
