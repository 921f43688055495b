import test from "ava";
import fc from "fast-check";
import { Encoding } from "../../adapters/z3/encoding.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { readValues } from "../../adapters/z3/values.ts";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printTerm } from "../../src/formats/smtlib/print-term.ts";
import { add, and, bool, eq, int, ite, lt } from "../../src/terms/build.ts";
import { defaultValue, equalValues, evaluator, valueKey, valueTerm, type Value } from "../../src/terms/evaluate.ts";
import { byCases, call, declareFunction, defineFunctions } from "../../src/terms/functions.ts";
import { BOOL, INT, addConstructor, arraySort, bitVecSort, datatype, type Sort } from "../../src/terms/sort.ts";
import { forgetTerms, variable, type Term } from "../../src/terms/term.ts";
import { constArray, select, store } from "../../src/terms/theories/arrays.ts";
import { DERIVED_OPERATORS, standardForm } from "../../src/terms/theories/bit-vector-forms.ts";
import { BIT_VECTOR_OPERATORS, bv, bvLiteral, type BitVectorOperator } from "../../src/terms/theories/bit-vectors.ts";
import { construct, isConstructor, selectField } from "../../src/terms/theories/datatypes.ts";
import { substitute } from "../../src/terms/walk.ts";
import { builds } from "../support/z3.ts";

const evaluate = (term: Term): Value | undefined => evaluator(new Map())(term);
const show = (term: Term): string => printTerm(term, new Names("portable"));

const TREE = datatype("Tree");
const LEAF = addConstructor(TREE, "leaf", [{ name: "label", sort: INT }]);
const FORK = addConstructor(
  TREE,
  "fork",
  ["left", "right"].map(name => ({ name, sort: TREE })),
);
const OPTION = datatype("Option");
addConstructor(OPTION, "none", []);
addConstructor(OPTION, "some", [{ name: "flag", sort: BOOL }]);

/** The closed terms on whose value some z3 differs. */
async function disputed(terms: readonly Term[]): Promise<string[]> {
  const all = [];
  for (const build of builds)
    all.push(...(await disputedBy(build, terms)).map(term => `${build.path ?? "wasm"}: ${term}`));
  return all;
}

async function disputedBy(build, terms: readonly Term[]): Promise<string[]> {
  const solver = z3Solver(build);
  const claims = terms.map(term => eq(term, valueTerm(evaluate(term)!, term.sort)));
  const flags = claims.map(() => variable("agrees", BOOL));
  // The solver would refuse a model that our evaluator disputes, so that too shows as a failure.
  const outcome = await solver.check([and(claims.map((claim, i) => eq(flags[i], claim)))], new Budget({ seconds: 60 }));
  solver.close();
  if (outcome.status !== "sat") return [JSON.stringify(outcome)];
  return claims.filter((_, i) => outcome.model.get(flags[i]) !== true).map(show);
}

const draws = fc.sample(fc.nat(), { seed: 7, numRuns: 9973 });
let drawn = 0;
const below = (bound: number): number => (draws[drawn++ % draws.length] >> 3) % bound;
const pick = <T>(choices: readonly T[]): T => choices[below(choices.length)];

function randomVector(width: number): Term {
  const top = 1n << BigInt(width - 1);
  return bvLiteral(pick([0n, 1n, -1n, top, top - 1n, BigInt(below(70)), BigInt(below(1e8)) ** 3n]), width);
}

function randomApplication(name: BitVectorOperator): Term {
  const width = pick([1, 2, 3, 8, 33, 64]);
  const { arity, indexCount } = BIT_VECTOR_OPERATORS[name];
  const high = below(width);
  const indices = indexCount === 2 ? [high, below(high + 1)] : range(indexCount).map(() => 1 + below(9));
  return bv(name, name === "int2bv" ? [int(below(2000) - 1000)] : range(arity).map(() => randomVector(width)), indices);
}

test.serial("bit-vector operators, and their standard forms, compute what z3 computes", async t => {
  const names = Object.keys(BIT_VECTOR_OPERATORS) as BitVectorOperator[];
  const terms = names.flatMap(name => range(40).map(() => randomApplication(name)));
  t.deepEqual(terms.filter(term => !equalValues(evaluate(term)!, evaluate(standardForm(term))!)).map(show), []);
  t.deepEqual(await disputed(terms), []);
});

test.serial("the operators of SMT-LIB 2.7 agree with integer arithmetic on every pair of 3 bits", t => {
  const outside = (value: number, least: number): boolean => value < least || value > least + 7;
  for (const [a, b] of range(64).map(i => [i >> 3, i & 7])) {
    const [x, y] = [a, b].map(each => (each < 4 ? each : each - 8));
    const expected = {
      bvuaddo: outside(a + b, 0),
      bvusubo: outside(a - b, 0),
      bvumulo: outside(a * b, 0),
      bvsaddo: outside(x + y, -4),
      bvssubo: outside(x - y, -4),
      bvsmulo: outside(x * y, -4),
      bvsdivo: y !== 0 && outside(x / y, -4),
      bvnego: outside(-x, -4),
      sbv_to_int: x,
    };
    const args = [a, b].map(each => bvLiteral(BigInt(each), 3));
    for (const [name, { arity, build }] of Object.entries(DERIVED_OPERATORS))
      t.is(String(evaluate(build(args.slice(0, arity)))), String(expected[name as keyof typeof expected]), name);
  }
});

function randomValue(sort: Sort): Term {
  if (sort.kind === "BitVec") return bvLiteral(BigInt(below(4)), sort.width);
  if (sort.kind === "Datatype") {
    const owner = below(3) === 0 ? pick(sort.constructors) : sort.constructors[sort === TREE ? 0 : below(2)];
    return construct(
      owner,
      owner.fields.map(field => randomValue(field.sort)),
    );
  }
  if (sort.kind !== "Array") return sort === BOOL ? bool(below(2) === 0) : int(below(3) - 1);
  return range(below(5)).reduce(
    array => store(array, randomValue(sort.index), randomValue(sort.element)),
    constArray(sort, randomValue(sort.element)),
  );
}

test.serial("arrays and datatypes compute what z3 computes", async t => {
  const sorts = [arraySort(INT, BOOL), arraySort(INT, arraySort(INT, INT)), arraySort(TREE, OPTION)];
  const terms = sorts.flatMap(sort =>
    range(30).flatMap(() => [
      select(randomValue(sort), randomValue(sort.index)),
      eq(randomValue(sort), randomValue(sort)),
      isConstructor(LEAF, randomValue(TREE)),
      selectField(FORK.fields[below(2)], construct(FORK, [randomValue(TREE), randomValue(TREE)])),
    ]),
  );
  t.deepEqual(await disputed(terms), []);
});

test.serial("arrays over a finite sort are equal exactly when they agree at every index", t => {
  for (const index of [BOOL, bitVecSort(2), OPTION, arraySort(BOOL, BOOL)]) {
    const indices = range(60).map(() => randomValue(index));
    const keys = new Map<string, string>();
    for (const array of range(80).map(() => randomValue(arraySort(index, BOOL)))) {
      const contents = indices.map(each => evaluate(select(array, each))).join();
      t.is(valueKey(array), valueKey(evaluate(array)!));
      t.is(keys.get(contents) ?? valueKey(array), valueKey(array));
      keys.set(contents, valueKey(array));
    }
    t.is(new Set(keys.values()).size, keys.size);
  }
});

test.serial("a selector of another constructor has no value, and every sort has a default", t => {
  t.is(evaluate(selectField(FORK.fields[0], construct(LEAF, [int(1)]))), undefined);
  t.is(show(defaultValue(arraySort(bitVecSort(2), TREE)) as Term), "((as const (Array (_ BitVec 2) Tree)) (leaf 0))");
});

const doubled = (height: number, label: number): Term =>
  range(height).reduce(tree => construct(FORK, [tree, tree]), construct(LEAF, [int(label)]));

test.serial("a value of 2^30 leaves stays shared in comparisons, in print and when read from z3", t => {
  const tree = doubled(30, 1);
  forgetTerms();
  t.true(equalValues(tree, doubled(30, 1)));
  t.false(equalValues(tree, doubled(30, 2)));
  t.true(show(tree).length < 2000);
  const x = variable("x", TREE);
  const encoding = new Encoding();
  const reply = `((${encoding.term(x)} ${encoding.term(tree)}))`;
  t.true(equalValues(readValues(reply, [x], encoding).get(x)!, tree));
});

test.serial("an array that z3 writes with lambda is read inside other values too", t => {
  const row = arraySort(INT, BOOL);
  const x = variable("x", arraySort(INT, row));
  const encoding = new Encoding();
  const reply = `((${encoding.term(x)} ((as const ${encoding.sort(x.sort)}) (lambda ((i Int)) (= i 3)))))`;
  const cell = (i: number): Value | undefined =>
    evaluator(readValues(reply, [x], encoding))(select(select(x, int(0)), int(i)));
  t.deepEqual([2, 3].map(cell), [false, true]);
});

test.serial("operators on bit-vector literals are folded after a substitution", t => {
  const x = variable("x", bitVecSort(4));
  const wraps = eq(bv("bvadd", [x, bvLiteral(1n, 4)]), bvLiteral(0n, 4));
  t.is(substitute(wraps, [[x, bvLiteral(15n, 4)]]), bool(true));
  t.is(substitute(wraps, [[x, bvLiteral(14n, 4)]]), bool(false));
});

test.serial("a function runs on shared and on deep values, and only in the branch taken", t => {
  const sum = declareFunction("sum", [TREE], INT);
  const walk = declareFunction("walk", [TREE, INT], INT);
  const [x, n] = [variable("x", TREE), variable("n", INT)];
  const turn = (left: Term): Term =>
    ite(lt(n, int(0)), call(walk, [left, add([n, n])]), call(walk, [left, add([n, n, int(1)])]));
  defineFunctions([
    [sum, byCases([x], (owner, fields) => (owner === LEAF ? fields[0] : add(fields.map(each => call(sum, [each])))))],
    [walk, byCases([x, n], (owner, [left]) => (owner === LEAF ? n : turn(left)))],
  ]);
  t.is(String(evaluate(call(sum, [doubled(30, 3)]))), String(3 * 2 ** 30));
  t.is(String(evaluate(call(walk, [doubled(40, 0), int(0)]))), String(2 ** 40 - 1));
  const one = construct(LEAF, [int(1)]);
  const deep = range(50_000).reduce(tree => construct(FORK, [tree, one]), one);
  t.is(String(evaluate(call(sum, [deep]))), "50001");
});
