import test from "ava";
import fc from "fast-check";
import { InputError } from "../../src/base/errors.ts";
import { looksLikeClp } from "../../src/formats/clp/detect.ts";
import { printClp } from "../../src/formats/clp/print.ts";
import { readClp } from "../../src/formats/clp/read.ts";
import { GENERATED, GOAL, GOAL_ATOM, variablesOf } from "../../src/horn/system.ts";
import {
  add,
  and,
  div,
  eq,
  int,
  ite,
  le,
  lt,
  mod,
  mul,
  neg,
  not,
  or,
  quantify,
  toReal,
} from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { BOOL, INT, REAL, bitVecSort } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { clp, clpReal } from "../support/clp.ts";

const shape = ({ clauses }) =>
  clauses.map(({ head, body }) => [head, ...body].map(atom => atom.predicate.name).join(" "));
const valueOf = (expression, read = clp) => `${evaluator(new Map())(read`p(${expression}).`.clauses[0].head.args[0])}`;

/** The values from -3 to 3 for which the goal holds of X. */
function solutions(goal) {
  const [clause] = clp`p(X) :- ${goal}.`.clauses;
  return [-3, -2, -1, 0, 1, 2, 3].filter(x =>
    evaluator(new Map([[clause.head.args[0], Rational.of(x)]]))(clause.constraint),
  );
}

function query(...constraints) {
  return {
    predicates: [],
    clauses: constraints.map(constraint => ({ id: 1, origin: GENERATED, head: GOAL_ATOM, body: [], constraint })),
  };
}

test("each spelling of a comparison has its meaning", t => {
  for (const name of ["=", "=:=", "is", "==", "#=", ".=."]) t.deepEqual(solutions(`X ${name} 1+1`), [2]);
  for (const name of ["=\\=", "\\=", "\\==", "#\\="]) t.deepEqual(solutions(`X ${name} 0`), [-3, -2, -1, 1, 2, 3]);
  t.deepEqual(solutions("X > -2, X =< 1"), [-1, 0, 1]);
  t.deepEqual(solutions("{X>=-1, X<1}"), [-1, 0]);
  t.deepEqual(solutions("X=-1"), [-1]);
});

test("a comma binds tighter than a semicolon, and constraints may be negated", t => {
  t.deepEqual(solutions("X > 0, X < 2 ; X = -3"), [-3, 1]);
  t.deepEqual(solutions("X < 3, \\+ (X < 0 ; X = 1)"), [0, 2]);
  t.deepEqual(solutions("X > -9, (X > 0 -> X = 2 ; X = -1)"), [-1, 2]);
});

test("mod follows the divisor, // and rem truncate, and div floors", t => {
  const table = name =>
    [
      [7, 2],
      [-7, 2],
      [7, -2],
      [-7, -2],
      [6, -2],
    ]
      .map(([a, b]) => valueOf(`(${a}) ${name} (${b})`))
      .join(" ");
  t.is(table("mod"), "1 1 -1 -1 0");
  t.is(table("//"), "3 -3 -3 3 -3");
  t.is(table("rem"), "1 -1 1 -1 0");
  t.is(table("div"), "3 -4 -4 3 -3");
  t.is(valueOf("-7 mod 2"), "1");
});

test("arithmetic has Prolog's priorities and is exact", t => {
  t.is(valueOf("10-3-2*2"), "3");
  t.deepEqual(
    ["-2^2", "- 2^2", "0-2^2"].map(each => valueOf(each)),
    ["4", "-4", "-4"],
  );
  t.is(valueOf("2^70 + 0x10 + min(1,2) + abs(-3) + sign(-4)"), `${2n ** 70n + 19n}`);
  t.is(valueOf("0.1 + 1/3 + 2e-1", clpReal), "19/30");
});

test("a disjunction over predicates splits into clauses of one assertion", t => {
  const problem = clp`p :- (a ; b), c, c.  q :- p.`;
  t.deepEqual(shape(problem), ["p a c c", "p b c c", "q p"]);
  t.deepEqual(
    problem.clauses.map(clause => [clause.id, clause.origin.assertion]),
    [
      [1, 1],
      [2, 1],
      [3, 2],
    ],
  );
});

test("each underscore is a variable of its own", t => {
  t.is(variablesOf(clp`p(_,_,_X,_X).`.clauses[0]).length, 3);
});

test("p/1 is not p/2", t => {
  t.deepEqual(shape(clp`p(0). false :- p(0,0).`), ["p/1", "false p/2"]);
});

test("a query is false, ?-, a constraint as head, or VeriMAP's name for it", t => {
  for (const text of ["false :- p(X).", "?- p(X).", "X > 0 :- p(X).", "incorrect :- p(X)."])
    t.deepEqual(shape(readClp(text)), ["false p"]);
  t.deepEqual(shape(clp`incorrect :- p. false :- q.`), ["incorrect p", "false q"]);
});

test("comments, directives and quoted atoms are read", t => {
  const problem = clp`% one
    :- module(m, [p/1]).  :- use_module(library(clpq)).  :- dynamic p/1.
    /* two. */ 'it''s \x41\'(1).`;
  t.deepEqual(shape(problem), ["it's A"]);
  t.like(problem.clauses[0].origin, { line: 3, column: 16 });
});

test("the option chooses the numbers, else the directive", t => {
  const sortOf = (text, options) => readClp(text, options).predicates[0].sorts[0];
  t.is(sortOf("p(1)."), INT);
  t.is(sortOf("p(1).", { numbers: "real" }), REAL);
  t.is(sortOf(":- numbers(real). p(1)."), REAL);
  t.is(sortOf(":- numbers(real). p(1).", { numbers: "int" }), INT);
});

for (const [text, message] of [
  ["p(X) :- X <= 1.", "line 1 column 11: expected an operator or a full stop, found '<='; Prolog writes =<"],
  ["p(0).\nfalse :- p(X)", "line 2 column 14: expected an operator or a full stop, found the end of the input"],
  ["p(0 :- q.", "line 1 column 1: this '(' is never closed"],
  ["p. /* q.", "line 1 column 4: this comment is never closed"],
  ["p(0.5).", /0\.5 is not an integer; --numbers real/],
  ["p(X/2).", /divides reals/],
  ["p([1]).", /a list is not arithmetic/],
  ["p(f(X)).", /f\/1 is not arithmetic/],
  ["p :- \\+ q.", /q\/0 stands under a negation/],
  ["p :- \\+ X > 0.", /X occurs only under a negation/],
  ["p :- q, !.", /built-in !\/0/],
  ["p(X) :- between(1,3,X).", /built-in between\/3/],
  ["p, q :- r.", /a head must be one predicate/],
  ["p(0). :- p(X).", /write a query as false :- Goal/],
  [":- include(other).", /other files are not loaded/],
]) {
  test(`${JSON.stringify(text)} is refused with its cause`, t =>
    void t.throws(() => readClp(text), { instanceOf: InputError, message }));
}

test("limits name their options", t => {
  t.throws(() => readClp(`p :- ${"(a;b),".repeat(40)} c.`), { message: /--max-clauses/ });
  t.throws(() => readClp("p((((1)))).", { limits: { nesting: 3 } }), { message: /--max-nesting/ });
});

test("damaged text is read or refused, and never breaks the reader", t => {
  const text =
    ":- dynamic p/1. p(X,_) :- {X >= -1}, ('q r'(X mod 2) ; \\+ X = 3), (X > 0 -> r ; true). % c\nfalse :- p(1,2).";
  const piece = fc.constantFrom(
    "",
    "(",
    ")",
    ".",
    ". ",
    ",",
    ";",
    "'",
    '"',
    "[",
    "]",
    "{",
    "}",
    "|",
    ":-",
    "?-",
    "-",
    "->",
    "X",
    "0",
    "/*",
    "\\",
    "mod",
    "é",
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(text.length), fc.nat(6), piece), { minLength: 1, maxLength: 3 }), edits => {
      try {
        t.notThrows(
          printClp.bind(
            null,
            readClp(edits.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), text)),
          ),
        );
      } catch (error) {
        t.true(error instanceof InputError && error.position !== undefined, error.stack);
      }
    }),
    { seed: 5, numRuns: 2000 },
  );
});

test("CLP is told from SMT-LIB by its start", t => {
  for (const text of ["p(0).", " % c", "/* c */", ":- module(m,[]).", "false :- p.", "'a b'(1).", "X > 0 :- p(X)."])
    t.true(looksLikeClp(text), text);
  for (const text of ["(set-logic HORN)", "; p(0).", "", "hello world"]) t.false(looksLikeClp(text), text);
});

test("printed clauses read back as the same text", t => {
  const text = printClp(
    clpReal`'a\nb'(X, -1/2) :- X > 0, (X < 2 ; X - 2*Y = 5), 'Q'(Y).  false :- 'a\nb'(X, _), p, p.`,
  );
  t.is(printClp(readClp(text)), text);
  t.is(readClp(text).predicates[0].sorts[0], REAL);
});

test("names that Prolog or the reader would take otherwise are changed", t => {
  const predicates = ["true", "write", "incorrect", "p", "p", "is", "false"].map(name => ({ name, sorts: [] }));
  const body = predicates.map(predicate => ({ predicate, args: [] }));
  const back = readClp(printClp({ predicates, clauses: [{ ...query(eq(int(0), int(0))).clauses[0], body }] }));
  t.is(new Set(back.clauses[0].body.map(atom => atom.predicate)).size, predicates.length);
  t.is(back.clauses[0].head.predicate, GOAL);
});

test("a printed constraint has the solutions of the original", t => {
  const x = variable("x", INT);
  const small = fc.integer({ min: -2, max: 2 }).map(int);
  const divisor = fc.constantFrom(-3, -2, 2, 3).map(int);
  const pair = (left, right, ...makers) =>
    fc.tuple(fc.constantFrom(...makers), left, right).map(([make, a, b]) => make(a, b));
  const { formula } = fc.letrec(tie => ({
    number: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(fc.constant(x), small),
      pair(tie("number"), tie("number"), (a, b) => add([a, neg(b)]), mul),
      pair(tie("number"), divisor, div, mod),
      fc.tuple(tie("formula"), tie("number"), tie("number")).map(args => ite(...args)),
    ),
    formula: fc.oneof(
      { maxDepth: 2 },
      pair(fc.constant(x), small, le, lt),
      pair(tie("number"), tie("number"), le, lt, eq),
      tie("formula").map(not),
      pair(
        tie("formula"),
        tie("formula"),
        eq,
        (a, b) => and([a, b]),
        (a, b) => or([a, b]),
      ),
    ),
  }));
  // The printer's own variables are each defined from earlier ones, so a search in their order is short.
  const satisfiable = (constraint, variables, values) => {
    const truth = evaluator(values)(constraint);
    if (truth !== undefined) return truth;
    const next = variables.find(each => !values.has(each));
    return Array.from({ length: 41 }, (_, i) => i - 20).some(n =>
      satisfiable(constraint, variables, new Map(values).set(next, Rational.of(n))),
    );
  };
  fc.assert(
    fc.property(formula, original => {
      const [clause] = readClp(printClp(query(original))).clauses;
      const variables = variablesOf(clause).toSorted((a, b) => a.data.localeCompare(b.data));
      fc.pre(variables.length <= 3);
      for (const value of [-2, -1, 0, 1, 2].map(n => Rational.of(n))) {
        const given = new Map(variables.filter(each => each.data === "X").map(each => [each, value]));
        t.is(satisfiable(clause.constraint, variables, given), evaluator(new Map([[x, value]]))(original));
      }
    }),
    { seed: 2, numRuns: 150 },
  );
});

test("what CLP cannot express is refused by name", t => {
  const [n, r, v] = [variable("n", INT), variable("r", REAL), variable("v", bitVecSort(8))];
  t.throws(() => printClp(query(eq(v, variable("w", v.sort)))), {
    message: "CLP cannot express the BitVec variable v",
  });
  t.throws(() => printClp(query(variable("b", BOOL))), { message: "CLP cannot express the Bool variable b" });
  t.throws(() => printClp(query(lt(toReal(n), r))), { message: "CLP cannot express Int and Real in one problem" });
  t.throws(() => printClp(query(quantify("forall", [n], lt(n, int(0))))), {
    message: "CLP cannot express the quantifier forall",
  });
});

test("terms 100,000 deep are read and printed, and shared ones stay small", t => {
  const deep = clp`p(X) :- X = ${"(Y+".repeat(100_000)}1${")".repeat(100_000)}.`;
  t.true(printClp(deep).length < 1_000_000);
  let doubled = variable("x", INT);
  for (let i = 0; i < 200; i++) doubled = mul(doubled, doubled);
  t.true(printClp(query(lt(doubled, int(0)))).length < 10_000);
});
