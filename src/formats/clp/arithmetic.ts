import { InputError } from "../../base/errors.ts";
import { abs, add, div, divide, eq, int, ite, le, lt, mod, mul, neg, not, or, sub, zero } from "../../terms/build.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, REAL, type Sort } from "../../terms/sort.ts";
import { numeral, type Term } from "../../terms/term.ts";
import type { Syntax } from "./parser.ts";
import type { Relation } from "./vocabulary.ts";

const LARGEST_DECIMAL_EXPONENT = 10_000;
const LARGEST_POWER = 4096n;
const LARGEST_POWER_DIGITS = 100_000;

export function relate(relation: Relation, left: Term, right: Term): Term {
  switch (relation) {
    case "=":
      return eq(left, right);
    case "≠":
      return not(eq(left, right));
    case "<":
      return lt(left, right);
    case "≤":
      return le(left, right);
    case ">":
      return lt(right, left);
    case "≥":
      return le(right, left);
  }
}

export function numberTerm({ name, at }: Syntax, sort: Sort): Term {
  const [digits, exponent = "0"] = name.startsWith("0x") ? [name] : name.split(/[eE]/);
  const shift = Number(exponent);
  if (Math.abs(shift) > LARGEST_DECIMAL_EXPONENT)
    throw new InputError(`the exponent of ${name} is beyond ${LARGEST_DECIMAL_EXPONENT}`, at);
  const factor = Rational.of(10n ** BigInt(Math.abs(shift)));
  const value = shift < 0 ? Rational.parse(digits).div(factor) : Rational.parse(digits).mul(factor);
  if (sort === INT && !value.isInteger)
    throw new InputError(`${name} is not an integer; --numbers real reads the clauses over the reals`, at);
  return numeral(value, sort);
}

/** Prolog's `mod` has the sign of the divisor, where SMT-LIB's is never negative. */
function flooredMod(a: Term, b: Term): Term {
  return ite(or([le(int(0), b), eq(mod(a, b), int(0))]), mod(a, b), add([mod(a, b), b]));
}

function power(base: Term, exponent: Term, { name, at }: Syntax): Term {
  if (
    exponent.op !== "number" ||
    !exponent.data.isInteger ||
    exponent.data.sign < 0 ||
    exponent.data.num > LARGEST_POWER
  ) {
    throw new InputError(`the exponent of ${name} must be a whole number from 0 to ${LARGEST_POWER}`, at);
  }
  if (base.op === "number" && base.data.toString().length * Number(exponent.data.num) > LARGEST_POWER_DIGITS) {
    throw new InputError(`this power may have more than ${LARGEST_POWER_DIGITS} digits`, at);
  }
  let result = numeral(Rational.ONE, base.sort);
  for (const bit of exponent.data.num.toString(2))
    result = bit === "1" ? mul(mul(result, result), base) : mul(result, result);
  return result;
}

/** The value of an arithmetic function, with Prolog's meaning, on arguments of the given sort. */
export function applyFunction(syntax: Syntax, [a, b]: readonly Term[], sort: Sort): Term {
  const key = `${syntax.name}/${syntax.args.length}`;
  const only = (wanted: Sort, advice: string): void => {
    if (sort !== wanted) throw new InputError(`${syntax.name} ${advice}`, syntax.at);
  };
  switch (key) {
    case "+/1":
      return a;
    case "-/1":
      return neg(a);
    case "+/2":
      return add([a, b]);
    case "-/2":
      return sub(a, b);
    case "*/2":
      return mul(a, b);
    case "^/2":
    case "**/2":
      return power(a, b, syntax);
    case "abs/1":
      return abs(a);
    case "min/2":
      return ite(le(a, b), a, b);
    case "max/2":
      return ite(le(a, b), b, a);
    case "sign/1":
      return ite(
        lt(a, zero(sort)),
        numeral(Rational.MINUS_ONE, sort),
        ite(lt(zero(sort), a), numeral(Rational.ONE, sort), a),
      );
    case "//2":
      only(REAL, "divides reals; write // or div for integers, or give --numbers real");
      return divide(a, b);
    case "mod/2":
    case "div/2":
    case "///2":
    case "rem/2":
      only(INT, "needs integers, and these clauses are read over the reals");
      if (syntax.name === "mod") return flooredMod(a, b);
      if (syntax.name === "div") return ite(le(int(0), b), div(a, b), div(neg(a), neg(b)));
      if (syntax.name === "rem") return ite(le(int(0), a), mod(a, b), neg(mod(neg(a), b)));
      return ite(le(int(0), a), div(a, b), neg(div(neg(a), b)));
    default: {
      const what = syntax.name === "[]" ? "a list" : syntax.args.length === 0 ? `the atom ${syntax.name}` : key;
      throw new InputError(
        `${what} is not arithmetic; arguments must be numbers, variables or arithmetic over them`,
        syntax.at,
      );
    }
  }
}
