// Terms over bit-vectors as terms over integers.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { and, int, le, mod, rebuild } from "../../terms/build.ts";
import { INT } from "../../terms/sort.ts";
import { FALSE, TRUE, sameTerms, variable, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, isQuantifier, subterms } from "../../terms/walk.ts";
import { narrowed } from "./bounds.ts";
import { FUNCTIONS, OBSERVERS, areEqual, type Use } from "./operators.ts";
import { readsSigned, type Signs } from "./signs.ts";
import { Sums, constant, isConstant, reduced, termOf, type Sum } from "./sums.ts";
import { indicesOf, isVector, power, rangeOf, type Interval } from "./vectors.ts";
import { bvOperator, bvValue, widthOf, type BitVectorOperator } from "../../terms/theories/bit-vectors.ts";

export interface Precision {
  /** False to assume that no addition or multiplication overflows, and to bound no variable but by zero. */
  readonly wraps: boolean;
  /** Whether a variable that is only copied and tested for equality gets its range too. */
  readonly allRanges: boolean;
  /** The non-linear terms that are spelled out bit by bit. */
  readonly exact: ReadonlySet<Term>;
}

export const WRAPPING: Precision = { wraps: true, allRanges: false, exact: new Set() };
export const NO_OVERFLOW: Precision = { ...WRAPPING, wraps: false };

const ARITHMETIC = new Set<BitVectorOperator | undefined>(["bvadd", "bvsub", "bvneg", "bvmul", "bvshl"]);

/**
 * Whether no bit-vector stands under a quantifier, or meets another theory, as in an array. `terms` has all its subterms.
 * A variable of a sort that is made of bit-vectors can only be compared then, and stays as it is.
 */
export function areTranslatable(terms: readonly Term[]): boolean {
  const isOurs = (term: Term): boolean =>
    ["var", "ite", "="].includes(term.op) || bvOperator(term) !== undefined || bvValue(term) !== undefined;
  const hasVector = (term: Term): boolean => isVector(term.sort) || term.args.some(arg => isVector(arg.sort));
  return terms.every(term => !hasVector(term) || isOurs(term)) && !subterms(terms.filter(isQuantifier)).some(hasVector);
}

/**
 * Law: if it wraps, each solution of the old formulas gives one of the new formulas and their conditions. The converse
 * holds too when it has all ranges and no term is loose.
 */
export class Translation {
  /** The non-linear terms that are only bounded, each with its translation. */
  readonly loose = new Map<Term, Term>();
  private readonly sums = new Sums();
  private readonly vectors = new Map<Term, Sum>();
  private readonly others = new Map<Term, Term>();
  private readonly ranges = new Map<Term, Term>();
  /** The variables whose range matters. */
  private readonly ranged = new Set<Term>();
  /** For a term that is only copies of one bit, that bit. */
  private readonly copies = new Map<Term, Term>();

  private constructor(
    private readonly precision: Precision,
    private readonly signs: Signs,
    /** The Int variable for each bit-vector variable. */
    readonly integers: Map<Variable, Variable>,
    private readonly stated: ReadonlyMap<Term, Interval>,
  ) {}

  /** For formulas that are only ever used together with `fact`. Its bounds often show that a sum cannot wrap. */
  static given(fact: Term, precision: Precision, signs: Signs, budget: Budget): Translation {
    const first = new Translation(precision, signs, new Map(), new Map());
    if (!precision.wraps) return first;
    const translated = first.term(and(conjuncts(fact).filter(isComparison)), budget);
    const ranges = new Map<Term, Interval>(
      [...first.integers].map(([vector, integer]) => [integer, rangeOf(widthOf(vector), signs.isSigned(vector))]),
    );
    const stated = narrowed(ranges, conjuncts(translated), budget);
    return stated.size === 0 ? first : new Translation(precision, signs, first.integers, stated);
  }

  /** For a term that is not itself a bit-vector. */
  term(root: Term, budget: Budget): Term {
    this.visit(root, budget);
    return this.others.get(root)!;
  }

  integer(vector: Term, signed: boolean, budget: Budget): Term {
    this.visit(vector, budget);
    return termOf(this.value(vector, signed));
  }

  /** The ranges and the definitions of new variables, for all that has been translated. */
  conditions(): Term[] {
    const ranges = [...this.ranges].filter(([each]) => this.precision.allRanges || this.ranged.has(each));
    return [...this.sums.conditions, ...ranges.map(([, range]) => range)];
  }

  /** A conjunction or a disjunction is left as soon as one part decides it. */
  private visit(root: Term, budget: Budget): void {
    const isDone = (term: Term): boolean => this.others.has(term) || this.vectors.has(term);
    const path = isDone(root) ? [] : [{ term: root, next: 0 }];
    while (path.length > 0) {
      const top = path[path.length - 1];
      const { term } = top;
      const absorbing = term.op === "and" ? FALSE : term.op === "or" ? TRUE : undefined;
      if (absorbing && top.next > 0 && this.others.get(term.args[top.next - 1]) === absorbing) {
        this.others.set(term, absorbing);
        path.pop();
      } else if (top.next < term.args.length) {
        const arg = term.args[top.next++];
        if (!isDone(arg)) path.push({ term: arg, next: 0 });
      } else {
        budget.tick(2);
        this.translate(term);
        path.pop();
      }
    }
  }

  private translate(term: Term): void {
    const conditions = this.sums.conditions.length;
    if (isVector(term.sort)) this.vectors.set(term, this.vector(term));
    else this.others.set(term, this.other(term));
    if (this.sums.conditions.length > conditions && !this.precision.exact.has(term))
      this.loose.set(term, this.others.get(term) ?? termOf(this.vectors.get(term)!));
  }

  private value(term: Term, signed: boolean): Sum {
    return this.sums.value(this.settled(term), widthOf(term), signed);
  }

  /** The term's sum, where it is not just the input of more arithmetic. That is where it is assumed not to overflow. */
  private settled(term: Term, signed = this.signs.isSigned(term)): Sum {
    const sum = this.vectors.get(term)!;
    if (this.precision.wraps || isConstant(sum) || !isArithmetic(term)) return sum;
    return this.sums.bounded(termOf(sum), rangeOf(widthOf(term), signed));
  }

  private vector(term: Term): Sum {
    const { sums } = this;
    const width = widthOf(term);
    const value = bvValue(term);
    if (value !== undefined) return constant(BigInt.asIntN(width, value));
    if (term.op === "var") return this.variable(term);
    if (term.op === "ite") {
      const [condition, then, otherwise] = term.args;
      const signed = this.signs.isSigned(term);
      return sums.choice(this.others.get(condition)!, this.value(then, signed), this.value(otherwise, signed));
    }
    const name = bvOperator(term);
    if (name === "int2bv")
      return sums.bounded(mod(this.others.get(term.args[0])!, int(power(width))), rangeOf(width, false));
    const use = this.use(term);
    if (name === "concat" && this.extendsSign(term)) return this.value(term.args[1], true);
    return sums.shortened(reduced(meaning(FUNCTIONS, term)(use), width));
  }

  private variable(term: Variable): Sum {
    const integer = cached(this.integers, term, () => variable(term.data, INT));
    const range = rangeOf(widthOf(term), this.signs.isSigned(term));
    const stated = this.stated.get(integer);
    const { low, high } = stated ?? range;
    if (this.precision.wraps) this.ranges.set(term, and([le(int(low), integer), le(integer, int(high))]));
    else if (low === 0n) this.ranges.set(term, le(int(0), integer));
    if (stated) this.ranged.add(term);
    return this.sums.bounded(integer, low <= high ? { low, high } : range);
  }

  private other(term: Term): Term {
    if (!term.args.some(arg => isVector(arg.sort))) {
      const args = term.args.map(arg => this.others.get(arg)!);
      return sameTerms(args, term.args) ? term : rebuild(term, args);
    }
    if (term.op !== "=") return meaning(OBSERVERS, term)(this.use(term));
    const use = this.use(term);
    // An equation that defines a variable stays one, so that the variable can be eliminated.
    const defined = term.args.find(arg => arg.op === "var");
    if (!defined) return areEqual(use);
    const signed = this.signs.isSigned(defined);
    const [left, right] = term.args.map(arg => this.value(arg, signed));
    return this.sums.equal(left, right);
  }

  private use(term: Term): Use {
    const { args } = term;
    if (term.op !== "=" || args.some(arg => arg.args.length > 0)) for (const arg of args) this.ranged.add(arg);
    return {
      sums: this.sums,
      width: widthOf(args[0]),
      widths: args.map(widthOf),
      indices: indicesOf(term),
      signed: this.signs.isSigned(args[0]),
      exact: this.precision.exact.has(term),
      operands: args.map(arg => (isArithmetic(term) ? this.vectors.get(arg)! : this.settled(arg, readsSigned(term)))),
    };
  }

  /** Z3 writes a sign extension as a concatenation of copies of the highest bit. */
  private extendsSign(term: Term): boolean {
    const [high, low] = term.args;
    const bit = this.copies.get(high) ?? high;
    if (bvOperator(bit) !== "extract" || widthOf(bit) !== 1) return false;
    if (low === bit) this.copies.set(term, bit);
    const [position] = indicesOf(bit);
    if (bit.args[0] === low && position === widthOf(low) - 1) return true;
    return bvOperator(low) === "extract" && low.args[0] === bit.args[0] && indicesOf(low)[0] === position;
  }
}

function isComparison(literal: Term): boolean {
  return (literal.op === "not" ? literal.args[0] : literal).args.some(arg => isVector(arg.sort));
}

/** Z3 writes a multiplication by a power of two as a concatenation with zeros. */
function isArithmetic(term: Term): boolean {
  const name = bvOperator(term);
  return ARITHMETIC.has(name) || (name === "concat" && bvValue(term.args[1]) === 0n);
}

function meaning<T>(table: Partial<Record<BitVectorOperator, T>>, term: Term): T {
  const name = bvOperator(term);
  const found = name && table[name];
  if (!found) throw new GaveUp(`${name ?? term.op} has no translation to integers`);
  return found;
}
