import test from "ava";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { Budget } from "../../src/base/budget.ts";
import { elaborateSort, elaborateTerm } from "../../src/formats/smtlib/elaborate.ts";
import { Lexer, Source } from "../../src/formats/smtlib/lexer.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printFunctions } from "../../src/formats/smtlib/print-functions.ts";
import { printTerm } from "../../src/formats/smtlib/print-term.ts";
import { elaborateFunctions, functionTexts } from "../../src/formats/smtlib/read-functions.ts";
import { Script } from "../../src/formats/smtlib/script.ts";
import { parseSExprs } from "../../src/formats/smtlib/sexpr.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { call, declareFunction, functionGroups, helperFunction, unfold } from "../../src/terms/functions.ts";
import { INT } from "../../src/terms/sort.ts";
import { BASIC_SORTS, TableWriter, readSorts, readTerms } from "../../src/terms/table.ts";
import { variable, type Term } from "../../src/terms/term.ts";
import { z3 } from "../support/z3.ts";

const SORTS = `(declare-datatypes ((L 0) (T 0) (F 0))
  (((nil) (cons (hd Int) (tl L))) ((leaf) (fork (left T) (right T)) (bush (all F))) ((none) (more (one T) (rest F)))))`;
const DEFINITIONS = [
  "(define-fun succ ((n Int)) Int (+ (abs n) 1))",
  "(define-fun-rec len ((x L) (n Int)) Int (match x ((nil n) ((cons h t) (len t (succ n))))))",
  "(define-funs-rec ((leaves ((x T)) Int) (total ((x F)) Int)) " +
    "((match x ((leaf 1) ((fork a b) (+ (leaves a) (leaves b))) ((bush f) (total f)))) " +
    "(match x ((none 0) ((more a f) (+ (leaves a) (total f)))))))",
];

function reader(definitions = DEFINITIONS): (text: string) => Term {
  const script = new Script();
  script.next(new Lexer(new Source(SORTS)));
  const { signature } = script;
  signature.addTerm("l", variable("l", elaborateSort(parseSExprs("L")[0], signature)));
  for (const command of parseSExprs(definitions.join("\n"))) elaborateFunctions(functionTexts(command)!, signature);
  return text => elaborateTerm(parseSExprs(text)[0], signature);
}

const printed = (term: Term): string[] => printFunctions(functionGroups([term]), new Names("user"));

test("definitions are printed after those that they call, and read back", t => {
  const text = "(= (len l 0) (leaves leaf))";
  const commands = printed(reader()(text));
  t.deepEqual(commands.slice(0, 2), DEFINITIONS.slice(0, 2));
  t.regex(commands[2], /^\(define-funs-rec /);
  t.deepEqual(printed(reader(commands)(text)), commands);
});

test("definitions travel in a table", t => {
  const term = reader()("(= (len l 0) (total none))");
  const writer = new TableWriter({ sorts: BASIC_SORTS, predicates: [], terms: [] });
  const number = writer.term(term);
  const table = structuredClone(writer.finish());
  const copy = readTerms(table, { sorts: readSorts(table, BASIC_SORTS), predicates: [], terms: [] })[number];
  t.deepEqual(printed(copy), printed(term));
});

test("a call unfolds by one step", t => {
  const read = reader();
  const unfolded = (text: string): string => printTerm(unfold(read(text) as Term & { op: "call" }), new Names("user"));
  t.is(unfolded("(len (cons 5 l) 0)"), "(len l (succ 0))");
  t.is(unfolded("(len l 0)"), "(ite ((_ is nil) l) 0 (len (tl l) (succ 0)))");
});

test("a recursion that may not terminate is refused", t => {
  for (const definition of [
    "(define-fun-rec f ((x L)) Int (+ 1 (f x)))",
    "(define-fun-rec f ((x L)) Int (match x ((nil 0) ((cons h t) (+ 1 (f x))))))",
    "(define-fun-rec f ((x L)) Int (match x ((nil 0) ((cons h t) (+ 1 (f (cons h t)))))))",
    "(define-fun-rec f ((x L)) Int (match x ((nil 0) (y (+ 1 (f y))))))",
    "(define-fun-rec f ((x L) (y L)) Int (match y ((nil 0) ((cons h t) (+ 1 (f t x))))))",
    "(define-fun-rec f ((x L)) Bool (match x ((nil true) ((cons h t) (forall ((t L)) (not (f t)))))))",
    "(define-funs-rec ((f ((x L)) Int) (g ((x L)) Int)) ((g x) (+ 1 (f x))))",
  ])
    t.throws(() => reader([definition]), { message: /^line 1 column \d+: [fg] may not terminate/ }, definition);
  const pending = declareFunction("pending", [], INT);
  t.throws(() => helperFunction("f", [], call(pending, [])), { message: /not defined/ });
  t.throws(() => helperFunction("f", [], variable("y", INT)), { message: /free variable y/ });
});

test("z3 is told the definitions when they are needed, and the native solver does not guess", async t => {
  const read = reader();
  const solver = z3Solver(z3);
  const status = async (text: string): Promise<string> =>
    (await solver.check([read(text)], new Budget({ seconds: 30 }))).status;
  t.is(await status("(= l nil)"), "sat");
  t.is(await status("(= (len (cons 1 nil) 0) 2)"), "unsat");
  solver.push();
  t.is(await status("(= (leaves (fork leaf (bush (more leaf none)))) 3)"), "unsat");
  solver.pop();
  t.is(await status("(= (len l 0) (leaves (fork leaf leaf)))"), "sat");
  solver.close();
  t.is((await nativeSolver().check([read("(< (len l 0) 0)")], new Budget({ seconds: 30 }))).status, "unknown");
});
