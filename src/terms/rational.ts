import { div, gcd } from "../base/integers.ts";

/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);
  static readonly MINUS_ONE = new Rational(-1n, 1n);

  private constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {}

  static of(num: bigint | number, den = 1n): Rational {
    const top = BigInt(num);
    if (den === 1n) return new Rational(top, 1n);
    if (den === 0n) throw new RangeError("division by zero");
    const divisor = den < 0n ? -gcd(top, den) : gcd(top, den);
    return new Rational(top / divisor, den / divisor);
  }

  /** Reads `12`, `-12` or `1.25`. */
  static parse(text: string): Rational {
    const point = text.indexOf(".");
    if (point < 0) return new Rational(BigInt(text), 1n);
    return Rational.of(BigInt(text.slice(0, point) + text.slice(point + 1)), 10n ** BigInt(text.length - point - 1));
  }

  get isInteger(): boolean {
    return this.den === 1n;
  }

  get isZero(): boolean {
    return this.num === 0n;
  }

  get isOne(): boolean {
    return this.num === 1n && this.den === 1n;
  }

  get sign(): number {
    return this.num < 0n ? -1 : this.num > 0n ? 1 : 0;
  }

  add(other: Rational): Rational {
    if (this.den === other.den) return Rational.of(this.num + other.num, this.den);
    return Rational.of(this.num * other.den + other.num * this.den, this.den * other.den);
  }

  sub(other: Rational): Rational {
    return this.add(other.neg());
  }

  mul(other: Rational): Rational {
    return Rational.of(this.num * other.num, this.den * other.den);
  }

  div(other: Rational): Rational {
    return Rational.of(this.num * other.den, this.den * other.num);
  }

  neg(): Rational {
    return new Rational(-this.num, this.den);
  }

  abs(): Rational {
    return this.num < 0n ? this.neg() : this;
  }

  floor(): bigint {
    return div(this.num, this.den);
  }

  ceil(): bigint {
    return -div(-this.num, this.den);
  }

  compare(other: Rational): number {
    const difference = this.den === other.den ? this.num - other.num : this.num * other.den - other.num * this.den;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  equals(other: Rational): boolean {
    return this.num === other.num && this.den === other.den;
  }

  toString(): string {
    return this.den === 1n ? `${this.num}` : `${this.num}/${this.den}`;
  }
}
