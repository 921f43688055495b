import test from "ava";
import fc from "fast-check";
import { add, div, eq, int, le, lt, mod, not, scale, toInt } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { comparisonOf, comparisonTerm } from "../../src/terms/linear.ts";
import { Rational } from "../../src/terms/rational.ts";
import { INT, REAL } from "../../src/terms/sort.ts";
import { FALSE, numeral, variable } from "../../src/terms/term.ts";
import { freeVariables, substitute, subterms } from "../../src/terms/walk.ts";

const x = variable("x", INT);
const y = variable("y", INT);
const small = fc.bigInt(-9n, 9n);

test("div and mod are Euclidean, folded or evaluated", t => {
  fc.assert(
    fc.property(
      fc.bigInt(-(10n ** 25n), 10n ** 25n),
      small.filter(d => d !== 0n),
      (a, d) => {
        const at = evaluator(
          new Map([
            [x, Rational.of(a)],
            [y, Rational.of(d)],
          ]),
        );
        const [q, r] = [div(x, y), mod(x, y)].map(term => (at(term) as Rational).num);
        t.true(a === d * q + r && r >= 0n && r < (d < 0n ? -d : d));
        t.is(div(int(a), int(d)), int(q));
        t.is(mod(int(a), int(d)), int(r));
      },
    ),
    { seed: 2 },
  );
});

test("to_int floors, and a division by zero has no value", t => {
  t.is(toInt(numeral(Rational.of(-1n, 2n), REAL)), int(-1));
  t.is(evaluator(new Map())(div(int(1), int(0))), undefined);
});

test("a comparison in normal form means the same, over Int and over Real", t => {
  fc.assert(
    fc.property(
      fc.array(small, { minLength: 5, maxLength: 5 }),
      fc.nat(4),
      fc.boolean(),
      ([a, b, c, u, v], kind, real) => {
        const sort = real ? REAL : INT;
        const [p, q] = [variable("p", sort), variable("q", sort)];
        const [left, right] = [
          add([scale(Rational.of(a), p), scale(Rational.of(b), q)]),
          numeral(Rational.of(c), sort),
        ];
        const literal = [eq(left, right), le(left, right), lt(left, right), not(le(left, right)), not(lt(left, right))][
          kind
        ];
        const comparison = comparisonOf(literal);
        const at = evaluator(
          new Map([
            [p, Rational.of(u, real ? 2n : 1n)],
            [q, Rational.of(v, real ? 3n : 1n)],
          ]),
        );
        if (comparison) t.is(at(comparisonTerm(comparison)), at(literal));
      },
    ),
    { seed: 3, numRuns: 500 },
  );
});

test("only an Int equation is refuted by divisibility", t => {
  const r = variable("r", REAL);
  t.is(comparisonTerm(comparisonOf(eq(scale(Rational.of(2), x), int(1)))!), FALSE);
  t.not(comparisonTerm(comparisonOf(eq(scale(Rational.of(2), r), numeral(Rational.ONE, REAL)))!), FALSE);
});

test("a shared term 100,000 deep is walked once and without recursion", t => {
  let term = add([x, y]);
  for (let i = 0; i < 100_000; i++) term = add([term, term]);
  t.is(subterms([term]).length, 100_003);
  t.deepEqual(freeVariables([substitute(term, [[x, y]])]), [y]);
});
