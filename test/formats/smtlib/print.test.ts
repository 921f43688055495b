import test from "ava";
import { elaborateTerm } from "../../../src/formats/smtlib/elaborate.ts";
import { Names } from "../../../src/formats/smtlib/names.ts";
import { printDatatypes, printSystem, printTerm } from "../../../src/formats/smtlib/print.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import { parseSExprs, showSExpr } from "../../../src/formats/smtlib/sexpr.ts";
import { Splitter } from "../../../src/formats/smtlib/splitter.ts";
import { GENERATED } from "../../../src/horn/system.ts";
import { add, and, int, lt, or, quantify } from "../../../src/terms/build.ts";
import { BOOL, INT, REAL } from "../../../src/terms/sort.ts";
import { TRUE, variable } from "../../../src/terms/term.ts";
import { subterms } from "../../../src/terms/walk.ts";
import { Random, randomFormula } from "../../support/random-system.ts";
import { askSpacer } from "../../support/z3.ts";

const readBack = (text, names) => elaborateTerm(parseSExprs(text)[0], names.signature, names);

test("a printed term reads back as itself", t => {
  const variables = [variable("t!1", INT), variable("t!1", INT), variable("-1", REAL), variable("and", BOOL)];
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const [shared, other] = [randomFormula(random, variables, 3), randomFormula(random, variables, 3)];
    const term = or([and([shared, other]), and([randomFormula(random, variables), shared])]);
    const names = new Names(["user", "portable", "generated"][seed % 3]);
    t.true(readBack(printTerm(term, names), names) === term, `seed ${seed}`);
  }
});

test("a shared term is printed once, however deep", t => {
  let term = variable("x", INT);
  for (let i = 0; i < 100_000; i++) term = add([term, term]);
  const names = new Names("generated");
  const text = printTerm(term, names);
  t.true(text.length < 50 * 100_000);
  t.true(readBack(text, names) === term);
});

test("a let stands inside the quantifier whose variable it uses, and otherwise outside", t => {
  const [x, y] = [variable("x", INT), variable("y", INT)];
  const free = add([x, x, int(1)]);
  const bound = add([y, y, free]);
  const term = and([lt(free, x), quantify("exists", [y], and([lt(bound, x), lt(y, bound)]))]);
  t.is(
    printTerm(term, new Names("user")),
    "(let ((t!1 (+ x x 1))) (and (< t!1 x) (exists ((y Int)) (let ((t!2 (+ y y t!1))) (and (< t!2 x) (< y t!2))))))",
  );
});

test("no name collides or adds a command", t => {
  const wishes = [
    "p",
    "p",
    "p!1",
    "a b",
    "p(0)",
    "query!0",
    "__proto__",
    "and",
    "let",
    "select",
    "bvadd",
    "",
    "1",
    "-1",
    "t!1",
    "é",
    "x| () Bool) (assert false) (declare-fun |y",
    "back\\",
    "two\nlines",
    '"',
    ";",
  ];
  const predicates = wishes.map(name => ({ name, sorts: [INT] }));
  const clauses = predicates.map((predicate, i) => {
    const [x, y] = [variable(wishes[i], INT), variable(wishes[i], INT)];
    return {
      id: i + 1,
      origin: GENERATED,
      head: { predicate, args: [x] },
      body: [{ predicate: predicates.at(i - 1), args: [y] }],
      constraint: TRUE,
    };
  });
  for (const style of ["user", "portable", "generated"]) {
    const text = printSystem({ predicates, clauses }, { names: new Names(style) });
    const read = readSmtlib(text);
    t.is(parseSExprs(text).length, 2 * wishes.length + 2);
    t.deepEqual(
      read.clauses.map(clause => read.predicates.indexOf(clause.head.predicate)),
      wishes.map((_, i) => i),
    );
    t.true(read.clauses.every(clause => clause.head.args[0] !== clause.body[0].args[0]));
    t.true(style !== "generated" || /^[\w\s()=>-]*$/.test(text));
  }
});

test("atoms take variables only, and distinct ones in a head", t => {
  const text = printSystem(
    readSmtlib("(declare-fun p (Int Int) Bool) (assert (forall ((x Int)) (=> (p x 0) (p x x))))"),
  );
  t.is(
    text.split("\n")[2],
    "(assert (forall ((x Int) (a0 Int) (a1 Int)) (=> (and (p x a1) (and (= a0 x) (= a1 0))) (p x a0))))",
  );
});

const THEORIES = `(declare-datatypes ((Tree 1) (Forest 1)) ((par (T) ((node (label T) (kids (Forest T))))) (par (T) ((nil) (cons (head (Tree T)) (tail (Forest T)))))))
  (declare-fun p ((Tree Int) (Forest Bool) (Array Int Real) (_ BitVec 8)) Bool)
  (assert (p (node 1 (as nil (Forest Int))) (as nil (Forest Bool)) (store ((as const (Array Int Real)) 0) 1 0.5) (concat #x1 ((_ extract 3 0) #xab))))
  (assert (forall ((t (Tree Int)) (f (Forest Bool)) (a (Array Int Real)) (w (_ BitVec 8)))
    (=> (and (p t f a w) (is-nil f) (= (label t) 1) (< (select a 1) 1) (= w #x1b)) false)))`;

test("datatypes, arrays and bit-vectors read back", t => {
  const once = printSystem(readSmtlib(THEORIES));
  t.is(printSystem(readSmtlib(once)), once);
});

test("Z3 reads the theories as we print them", async t => {
  t.is((await askSpacer(readSmtlib(THEORIES))).verdict, "unsat");
});

test("a datatype is declared once", t => {
  const sorts = subterms(readSmtlib(THEORIES).clauses[0].head.args).map(term => term.sort);
  const [names, declared] = [new Names("generated"), new Set()];
  t.is(parseSExprs(printDatatypes(sorts, names, declared)).length, 2);
  t.is(printDatatypes(sorts, names, declared), "");
});

test("text that arrives a character at a time is cut after each command, with its positions", t => {
  const commands = ['(echo "a"")")', "(a |(|)", "(b ; )\n c)"];
  const splitter = new Splitter();
  const sources = Array.from(commands.join("\n "))
    .map(character => splitter.push(character))
    .filter(Boolean);
  t.deepEqual(
    sources.map(source => showSExpr(parseSExprs(source.text)[0])),
    [commands[0], commands[1], "(b c)"],
  );
  t.deepEqual(sources[2].position(sources[2].text.indexOf("c")), { line: 4, column: 2 });
});
