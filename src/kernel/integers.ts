// Bit-vectors as integers, on which solvers are much quicker with wide sums. A vector becomes any integer that is congruent
// to it, and is brought into range only where that matters.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { add, and, div, eq, int, ite, le, lt, mod, mul, neg, rebuild, sub } from "../terms/build.ts";
import { linearForm } from "../terms/linear.ts";
import { BOOL, INT, type Sort } from "../terms/sort.ts";
import { variable, type Term, type TheorySymbol } from "../terms/term.ts";
import { bvOperator, bvValue, widthOf } from "../terms/theories/bit-vectors.ts";
import { fold, subterms } from "../terms/walk.ts";
import type { Prover } from "./prover.ts";

/** Law: the result is satisfiable if the formula is. An operator that is not linear gives an unknown value. */
export function overIntegers(formula: Term, budget: Budget): Term {
  const names = subterms([formula]).map(bvOperator);
  const count = (pattern: RegExp): number => names.filter(name => pattern.test(name ?? "")).length;
  const readsSigned = count(/^bvs[lg]/) > count(/^bvu[lg]/);
  const ranges: Term[] = [];
  const lowest = (width: number, signed: boolean): bigint => (signed ? -(power(width) / 2n) : 0n);
  const bounds = new Map<Term, readonly [bigint, bigint]>();
  const bounded = (value: Term, width: number, signed: boolean): Term => {
    const low = lowest(width, signed);
    cached(bounds, value, () => [low, low + power(width) - 1n] as const);
    return value;
  };
  const unknown = (sort: Sort): Term => {
    if (sort.kind !== "BitVec") return variable("value", sort);
    const value = bounded(variable("value", INT), sort.width, readsSigned);
    const [low, high] = bounds.get(value)!;
    ranges.push(le(int(low), value), le(value, int(high)));
    return value;
  };
  const read = (value: Term, width: number, signed: boolean): Term => {
    const [low, size] = [lowest(width, signed), power(width)];
    const [least, most] = boundsOf(value, bounds) ?? [];
    if (least === undefined || most === undefined || least < low - size || most >= low + 2n * size)
      return bounded(add([mod(add([value, int(-low)]), int(size)), int(low)]), width, signed);
    const raised = least < low ? ite(lt(value, int(low)), add([value, int(size)]), value) : value;
    const result = most < low + size ? raised : ite(lt(value, int(low + size)), raised, add([value, int(-size)]));
    return result === value ? value : bounded(result, width, signed);
  };
  const translate = (term: Term, args: Term[]): Term => {
    const [a, b] = args;
    const width = term.args[0]?.sort.kind === "BitVec" ? widthOf(term.args[0]) : 0;
    const [left, right] = [
      (signed: boolean) => read(a, width, signed),
      (signed: boolean) => read(b, widthOf(term.args[1]), signed),
    ];
    const literal = term.args[1] && bvValue(term.args[1]);
    if (bvValue(term) !== undefined) return int(BigInt.asIntN(widthOf(term), bvValue(term)!));
    if (term.op === "=" && width > 0) return eq(left(readsSigned), right(readsSigned));
    if (term.op === "ite" && term.sort.kind === "BitVec") {
      const [then, otherwise] = [b, args[2]].map(each => read(each, widthOf(term), readsSigned));
      const result = ite(a, then, otherwise);
      return result.op === "ite" ? bounded(result, widthOf(term), readsSigned) : result;
    }
    const name = bvOperator(term);
    const order = /^bv([us])([lg])([te])$/.exec(name ?? "");
    if (order) {
      const sides = [left(order[1] === "s"), right(order[1] === "s")];
      if (order[2] === "g") sides.reverse();
      return (order[3] === "t" ? lt : le)(sides[0], sides[1]);
    }
    switch (name) {
      case "bvadd":
        return add(args);
      case "bvsub":
        return sub(a, b);
      case "bvneg":
        return neg(a);
      case "bvnot":
        return sub(int(-1), a);
      case "int2bv":
        return a;
      case "bv2nat":
      case "zero_extend":
      case "sign_extend":
        return left(name === "sign_extend");
      case "concat":
        return add([mul(int(power(widthOf(term.args[1]))), a), right(false)]);
      case "extract":
        return div(a, int(power((term.data as TheorySymbol).indices[1])));
    }
    if (name === "bvmul" && args.some(arg => arg.op === "number")) return mul(a, b);
    if (literal && (name === "bvudiv" || name === "bvurem"))
      return (name === "bvudiv" ? div : mod)(left(false), int(literal));
    if (literal !== undefined && literal < width) {
      if (name === "bvshl") return mul(int(1n << literal), a);
      if (name === "bvlshr" || name === "bvashr") return div(left(name === "bvashr"), int(1n << literal));
    }
    const touchesVectors = [term, ...term.args].some(each => each.sort.kind === "BitVec");
    return touchesVectors ? unknown(term.sort) : rebuild(term, args);
  };
  const translated = fold(formula, translate, undefined, budget, () => variable("holds", BOOL));
  return and([translated, ...ranges]);
}

/** The least and the greatest value of a sum, if those of its summands are known. */
function boundsOf(
  sum: Term,
  known: ReadonlyMap<Term, readonly [bigint, bigint]>,
): readonly [bigint, bigint] | undefined {
  if (known.has(sum)) return known.get(sum);
  const { coefficients, constant } = linearForm(sum);
  let [least, most] = [constant.num, constant.num];
  for (const [key, { num }] of coefficients) {
    const [low, high] = known.get(key) ?? [];
    if (low === undefined || high === undefined) return undefined;
    least += num * (num > 0n ? low : high);
    most += num * (num > 0n ? high : low);
  }
  return [least, most];
}

function power(exponent: number): bigint {
  return 1n << BigInt(exponent);
}

/** The prover on that translation, which shows only that there is no solution. A batch is translated where it adds wide vectors. */
export function throughIntegers({ satisfy, batch, ...rest }: Prover): Prover {
  const prover: Prover = rest;
  if (satisfy)
    prover.satisfy = async (formula, budget) => {
      const ruling = await satisfy(overIntegers(formula, budget), budget);
      return ruling.status === "unsat" ? ruling : { status: "unknown", reason: "it does not follow over the integers" };
    };
  if (batch)
    prover.batch = async (formulas, budget) => {
      const asked = formulas.map(each => (subterms([each]).some(isWideSum) ? overIntegers(each, budget) : each));
      const statuses = await batch(asked, budget);
      return statuses.map((status, i) => (status === "sat" && asked[i] !== formulas[i] ? "unknown" : status));
    };
  return prover;
}

function isWideSum(term: Term): boolean {
  return bvOperator(term) === "bvadd" && widthOf(term) > 16;
}
