import test from "ava";
import fc from "fast-check";
import { stopChildren } from "../../adapters/process/children.ts";
import { decideAll } from "../../adapters/z3/prover.ts";
import { Budget } from "../../src/base/budget.ts";
import { Lowering, literalBits } from "../../src/smt/floats/lowering.ts";
import { eq, not } from "../../src/terms/build.ts";
import { Compiled } from "../../src/terms/compile.ts";
import { inDomain } from "../../src/terms/definedness.ts";
import { evaluator, valueTerm } from "../../src/terms/evaluate.ts";
import { anyValue } from "../../src/terms/inhabitant.ts";
import { ROUNDING_MODE, bitVecSort, floatSort } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { bvLiteral } from "../../src/terms/theories/bit-vectors.ts";
import { MODES, floatLiteral, infinityBits, modeLiteral, signBit } from "../../src/terms/theories/float-values.ts";
import { FLOAT_OPERATORS, fp } from "../../src/terms/theories/floats.ts";
import { isPartial } from "../../src/terms/theory.ts";
import { freeVariables, substitute } from "../../src/terms/walk.ts";
import { z3 } from "../support/z3.ts";
import { show, term } from "./support.ts";

const RUNS = Number(process.env.STRAHLER_TEST_RUNS ?? 8);
const valueOf = closed => evaluator(new Map())(closed);

/** Each operator, on variables of the format. */
function applications(sort) {
  const [mode, ...floats] = [ROUNDING_MODE, sort, sort, sort].map(each => variable("x", each));
  const vectors = (...widths) => widths.map(width => variable("v", bitVecSort(width)));
  const own = [sort.exponent, sort.significand];
  const plain = Object.entries(FLOAT_OPERATORS).filter(([name, { indexCount }]) => indexCount === 0 && name !== "fp");
  return [
    ...plain.map(([name, { arity, expects }]) =>
      fp(name, (expects([sort, sort], 0) === ROUNDING_MODE ? [mode, ...floats] : floats).slice(0, arity)),
    ),
    fp("fp", vectors(1, sort.exponent, sort.significand - 1)),
    ...[
      [3, 4],
      [8, 24],
      [11, 53],
    ].map(target => fp("to_fp", [mode, floats[0]], target)),
    ...[1, 4, 32].flatMap(width => [
      ...["fp.to_ubv", "fp.to_sbv"].map(name => fp(name, [mode, floats[0]], [width])),
      ...["to_fp", "to_fp_unsigned"].map(name => fp(name, [mode, ...vectors(width)], own)),
    ]),
  ];
}

/** Floats are drawn near the borders between their kinds, and near 1, as often as elsewhere. */
function values(sort) {
  if (sort === ROUNDING_MODE) return fc.constantFrom(...MODES.map(modeLiteral));
  if (sort.kind === "BitVec")
    return fc.bigInt(0n, 2n ** BigInt(sort.width) - 1n).map(bits => bvLiteral(bits, sort.width));
  const unit = 1n << BigInt(sort.significand - 1);
  const one = (signBit(sort) >> 1n) - unit;
  const near = fc.tuple(fc.constantFrom(0n, unit, one, infinityBits(sort)), fc.bigInt(-2n, 2n)).map(([a, b]) => a + b);
  const magnitude = fc.oneof(
    near,
    fc.bigInt(one - 2n * unit, one + 6n * unit),
    fc.bigInt(0n, signBit(sort)),
    fc.constant(0n),
  );
  return fc
    .tuple(magnitude, fc.boolean())
    .map(([bits, negative]) =>
      floatLiteral(sort, BigInt.asUintN(sort.exponent + sort.significand - 1, bits) + (negative ? signBit(sort) : 0n)),
    );
}

function instances(application, numRuns) {
  return fc
    .sample(fc.tuple(...application.args.map(arg => values(arg.sort))), { seed: 5, numRuns, unbiased: true })
    .map(args => ({
      args,
      closed: substitute(
        application,
        application.args.map((arg, i) => [arg, args[i]]),
      ),
    }));
}

for (const sort of [floatSort(2, 2), floatSort(3, 5), floatSort(2, 9), floatSort(8, 24), floatSort(11, 53)]) {
  test(`the circuits for ${sort.exponent} and ${sort.significand} bits give the exact results`, t => {
    for (const application of applications(sort)) {
      const { name } = application.data;
      if (name === "fp.to_real" || (name === "fp.rem" && sort.exponent > 8)) continue;
      const lowering = new Lowering(new Budget());
      const output = lowering.of(application);
      const circuit = new Compiled([output]);
      const assignment = new Map(freeVariables([output]).map(each => [each, anyValue(each.sort)]));
      for (const { args, closed } of instances(application, 3 * RUNS)) {
        const expected = valueOf(closed);
        if (expected === undefined) continue;
        args.forEach((arg, i) => assignment.set(lowering.of(application.args[i]), literalBits(arg)));
        const [actual] = circuit.run(assignment);
        if (valueTerm(actual, output.sort) !== literalBits(valueTerm(expected, closed.sort))) t.fail(show(closed));
      }
    }
    t.pass();
  });
}

test.serial("evaluation agrees with Z3, and is undefined just outside an operator's domain", async t => {
  const claims = [];
  for (const application of [floatSort(4, 5), floatSort(8, 24), floatSort(11, 53)].flatMap(applications)) {
    for (const { closed } of instances(application, RUNS)) {
      const value = valueOf(closed);
      t.is(value !== undefined, !isPartial(closed) || valueOf(inDomain(closed)), show(closed));
      if (value !== undefined) claims.push(eq(closed, valueTerm(value, closed.sort)));
    }
  }
  const statuses = await decideAll(z3, claims.map(not), new Budget({ seconds: 100 }));
  t.deepEqual(claims.filter((_, i) => statuses[i] !== "unsat").map(show), []);
});

test("doubles agree with the processor's", t => {
  const sort = floatSort(11, 53);
  const literal = number => floatLiteral(sort, new BigUint64Array(Float64Array.of(number).buffer)[0]);
  const native = { "fp.add": (a, b) => a + b, "fp.mul": (a, b) => a * b, "fp.div": (a, b) => a / b };
  for (const [a, b] of fc.sample(fc.tuple(fc.double(), fc.double()), { seed: 2, numRuns: 200 })) {
    for (const [name, compute] of Object.entries(native))
      t.is(valueOf(fp(name, [modeLiteral("RNE"), literal(a), literal(b)])), literal(compute(a, b)));
    t.is(valueOf(fp("fp.sqrt", [modeLiteral("RNE"), literal(a)])), literal(Math.sqrt(a)));
  }
  t.is(valueOf(term("((_ to_fp 11 53) roundNearestTiesToEven 0.1)")), literal(0.1));
});

test("there is one NaN, and the zeros differ although fp.eq holds of them", t => {
  t.true(valueOf(term("(= (fp #b1 #b111 #b01) ((_ to_fp 3 3) #b011111) (_ NaN 3 3) (fp.neg (_ NaN 3 3)))")));
  t.true(valueOf(term("(and (distinct (_ +zero 3 3) (_ -zero 3 3)) (fp.eq (_ +zero 3 3) (_ -zero 3 3)))")));
});

test.after.always(stopChildren);
