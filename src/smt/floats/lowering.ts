// Terms over floats as terms over their bits. A result that is unspecified, or that has no circuit, becomes a new variable.
import type { Budget } from "../../base/budget.ts";
import { and, eq, ite, not, or, rebuild } from "../../terms/build.ts";
import { evaluator, valueTerm, type Assignment } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { BOOL, REAL, ROUNDING_MODE, bitVecSort, type FloatSort, type Sort } from "../../terms/sort.ts";
import { FALSE, sameTerms, variable, type Term, type Variable } from "../../terms/term.ts";
import { bvLiteral, bvValue, widthOf } from "../../terms/theories/bit-vectors.ts";
import {
  MODES,
  floatBits,
  floatLiteral,
  formatOf,
  modeLiteral,
  modeOf,
  nanBits,
} from "../../terms/theories/float-values.ts";
import { bitsSort, floatOperator, type FloatOperator } from "../../terms/theories/floats.ts";
import type { Value } from "../../terms/value.ts";
import { fold } from "../../terms/walk.ts";
import * as circuits from "./circuits.ts";
import { MODE_WIDTH, Packed, exponentWidth, modeBits, pack } from "./circuits.ts";
import { join, word } from "./words.ts";

const WIDEST_REMAINDER_EXPONENT = 8;

export function loweredSort(sort: Sort): Sort {
  return sort.kind === "Float" ? bitsSort(sort) : sort === ROUNDING_MODE ? bitVecSort(MODE_WIDTH) : sort;
}

/** The bits of a literal float or rounding mode. Any other term stays. */
export function literalBits(term: Term): Term {
  const [bits, mode] = [floatBits(term), modeOf(term)];
  return bits !== undefined ? bvLiteral(bits, bitsSort(formatOf(term)).width) : mode ? modeBits(mode) : term;
}

/** The value of the sort that `lowered` stands for. */
export function liftedValue(sort: Sort, lowered: Value): Value {
  if (sort.kind === "Float") return floatLiteral(sort, bvValue(lowered as Term)!);
  return sort === ROUNDING_MODE ? modeLiteral(MODES[Number(bvValue(lowered as Term))] ?? "RNE") : lowered;
}

export function nanPattern(sort: FloatSort): Term {
  return bvLiteral(nanBits(sort), bitsSort(sort).width);
}

/**
 * For terms without floats under a quantifier, in an array or in a datatype.
 * Law: each solution of the old terms extends to one of the new terms and the conditions.
 */
export class Lowering {
  /** That each variable has the bits of a literal. */
  readonly conditions: Term[] = [];
  private readonly memo = new Map<Term, Term>();
  private readonly evaluate = evaluator(new Map());

  constructor(private readonly budget: Budget) {}

  of(root: Term): Term {
    return fold(
      root,
      (term, args) => this.combine(term, args),
      this.memo,
      this.budget,
      binder => binder,
    );
  }

  /** The values of old variables, from those of the new ones. */
  lifted(variables: readonly Variable[], values: Assignment): Assignment {
    const lift = (each: Variable): Value =>
      liftedValue(each.sort, values.get(this.of(each) as Variable) ?? anyValue(loweredSort(each.sort)));
    return new Map(variables.map(each => [each, lift(each)]));
  }

  private any(sort: Sort, name = "unspecified"): Term {
    const bits = variable(name, loweredSort(sort));
    if (sort === ROUNDING_MODE) this.conditions.push(word("bvule", [bits, modeBits("RTZ")]));
    if (sort.kind === "Float")
      this.conditions.push(or([not(new Packed(bits, sort).isNaN), eq(bits, nanPattern(sort))]));
    return bits;
  }

  private combine(term: Term, args: Term[]): Term {
    if (term.op === "var") return loweredSort(term.sort) === term.sort ? term : this.any(term.sort, term.data);
    if (term.args.length === 0) return literalBits(term);
    const name = floatOperator(term);
    if (!name) return sameTerms(args, term.args) ? term : rebuild(term, args);
    const value = this.evaluate(term);
    if (value !== undefined) return literalBits(valueTerm(value, term.sort));
    const floats = term.args.flatMap(({ sort }, i) => (sort.kind === "Float" ? [new Packed(args[i], sort)] : []));
    return (
      this.onFields(name, floats) ??
      this.conversion(name, term, args, floats[0]) ??
      this.arithmetic(name, args[0], floats)
    );
  }

  private onFields(name: FloatOperator, [a, b]: readonly Packed[]): Term | undefined {
    switch (name) {
      case "fp.abs":
        return a.withSign(FALSE);
      case "fp.neg":
        return a.withSign(not(a.negative));
      case "fp.eq":
        return a.equals(b);
      case "fp.lt":
        return a.isLess(b);
      case "fp.gt":
        return b.isLess(a);
      case "fp.leq":
        return or([a.isLess(b), a.equals(b)]);
      case "fp.geq":
        return or([b.isLess(a), a.equals(b)]);
      case "fp.min":
      case "fp.max": {
        const isBetter = name === "fp.min" ? a.isLess(b) : b.isLess(a);
        return ite(or([b.isNaN, isBetter, and([a.isZero, b.isZero, this.any(BOOL)])]), a.bits, b.bits);
      }
      case "fp.isNaN":
        return a.isNaN;
      case "fp.isInfinite":
        return a.isInfinite;
      case "fp.isZero":
        return a.isZero;
      case "fp.isNormal":
        return not(or([a.isTiny, a.isInfinite, a.isNaN]));
      case "fp.isSubnormal":
        return and([a.isTiny, not(a.isZero)]);
      case "fp.isNegative":
        return a.negative;
      case "fp.isPositive":
        return not(or([a.negative, a.isNaN]));
      default:
        return undefined;
    }
  }

  private conversion(name: FloatOperator, term: Term, args: readonly Term[], a: Packed | undefined): Term | undefined {
    const [mode, source] = args;
    const sort = formatOf(term);
    switch (name) {
      case "fp":
        return ite(new Packed(join(...args), sort).isNaN, nanPattern(sort), join(...args));
      case "fp.to_ieee_bv":
        return ite(a!.isNaN, this.any(term.sort), a!.bits);
      case "fp.to_real":
        return this.any(REAL);
      case "fp.to_ubv":
      case "fp.to_sbv":
        return circuits.toInteger(
          mode,
          a!.unpack(exponentWidth([a!.sort], widthOf(term))),
          name === "fp.to_sbv",
          this.any(term.sort),
        );
      case "to_fp":
      case "to_fp_unsigned":
        if (a) return pack(sort, mode, a.unpack(exponentWidth([a.sort, sort])));
        if (source.sort === REAL) return this.any(sort);
        return pack(sort, mode, circuits.fromInteger(source, name === "to_fp", exponentWidth([sort], widthOf(source))));
      default:
        return undefined;
    }
  }

  private arithmetic(name: FloatOperator, mode: Term, floats: readonly Packed[]): Term {
    const [{ sort }] = floats;
    const [a, b, c] = floats.map(each => each.unpack(exponentWidth([sort])));
    switch (name) {
      case "fp.add":
        return pack(sort, mode, circuits.sum(mode, a, b));
      case "fp.sub":
        return pack(sort, mode, circuits.sum(mode, a, { ...b, negative: not(b.negative) }));
      case "fp.mul":
        return pack(sort, mode, circuits.product(a, b));
      case "fp.div":
        return pack(sort, mode, circuits.quotient(a, b));
      case "fp.fma":
        return pack(sort, mode, circuits.sum(mode, circuits.product(a, b), c));
      case "fp.sqrt":
        return pack(sort, mode, circuits.squareRoot(a));
      case "fp.roundToIntegral":
        return pack(sort, mode, circuits.integral(mode, a));
      default:
        return sort.exponent > WIDEST_REMAINDER_EXPONENT
          ? this.any(sort)
          : pack(sort, modeBits("RNE"), circuits.remainder(sort, a, b));
    }
  }
}
