// Exact integers that are machine numbers while they can be. Rounding is monotonic, so a sum or product of safe
// integers that comes out within the safe range was computed exactly; any other is done again in BigInt.
import { mod } from "./integers.ts";

/** A number if it is a safe integer, and a bigint only if not. So `===` compares values, and zero is `0`. */
export type Whole = number | bigint;

export const SAFE = Number.MAX_SAFE_INTEGER;
const BIG_SAFE = BigInt(SAFE);
const LEADING_BITS = 50;
const INT32_MAX = 0x7fffffff;

export function whole(a: bigint): Whole {
  const near = Number(a);
  return near <= SAFE && near >= -SAFE ? near : a;
}

export function opposite(a: Whole): Whole {
  return typeof a === "number" ? 0 - a : -a;
}

export function magnitude(a: Whole): Whole {
  return a < 0 ? -a : a;
}

export function plus(a: Whole, b: Whole): Whole {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return whole(BigInt(a) + BigInt(b));
}

export function times(a: Whole, b: Whole): Whole {
  if (a === 0 || b === 0) return 0;
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if (product <= SAFE && product >= -SAFE) return product;
  }
  return whole(BigInt(a) * BigInt(b));
}

/** `b` must divide `a`. */
export function quotient(a: Whole, b: Whole): Whole {
  if (a === 0 || b === 1) return a;
  return typeof a === "number" && typeof b === "number" ? a / b : whole(BigInt(a) / BigInt(b));
}

/** In [0, b), for a positive `b`. */
export function remainder(a: Whole, b: Whole): Whole {
  if (typeof a !== "number" || typeof b !== "number") return whole(mod(BigInt(a), BigInt(b)));
  return a >= 0 ? a % b : b - 1 - ((-1 - a) % b);
}

export function lcm(a: Whole, b: Whole): Whole {
  return magnitude(times(quotient(a, gcd(a, b)), b));
}

/** Never negative. */
export function gcd(a: Whole, b: Whole): Whole {
  if (a === 1 || b === 1) return 1;
  if (typeof a === "number" && typeof b === "number") return smallGcd(Math.abs(a), Math.abs(b));
  return bigGcd(BigInt(magnitude(a)), BigInt(magnitude(b)));
}

export function smallGcd(a: number, b: number): number {
  while (a > INT32_MAX || b > INT32_MAX) {
    if (b === 0) return a;
    // Far cheaper than `%` on doubles. Below 2^53 no quotient rounds up to a whole number, so it is exact.
    const rest = a - Math.floor(a / b) * b;
    a = b;
    b = rest;
  }
  let x = a | 0;
  let y = b | 0;
  while (y !== 0) {
    const rest = (x % y) | 0;
    x = y;
    y = rest;
  }
  return x;
}

/** At least the number of binary digits, and at most three more. */
export function bitLength(a: bigint): number {
  const near = Math.abs(Number(a));
  return near < Infinity ? Math.ceil(Math.log2(near)) + 1 : 4 * a.toString(16).length;
}

/** Lehmer's algorithm: a run of Euclid's steps is worked out on the leading digits, and applied all at once. */
function bigGcd(a: bigint, b: bigint): Whole {
  if (a < b) return bigGcd(b, a);
  while (b > BIG_SAFE) {
    const shift = BigInt(bitLength(a) - LEADING_BITS);
    let x = Number(a >> shift);
    let y = Number(b >> shift);
    let [p, q, r, s] = [1, 0, 0, 1];
    while (y + r !== 0 && y + s !== 0) {
      const factor = Math.floor((x + p) / (y + r));
      if (factor !== Math.floor((x + q) / (y + s))) break;
      const nextR = p - factor * r;
      const nextS = q - factor * s;
      const nextY = x - factor * y;
      p = r;
      q = s;
      x = y;
      r = nextR;
      s = nextS;
      y = nextY;
    }
    const rest = q === 0 ? a % b : BigInt(r) * a + BigInt(s) * b;
    a = q === 0 ? b : BigInt(p) * a + BigInt(q) * b;
    b = rest;
  }
  return b === 0n ? whole(a) : smallGcd(Number(b), Number(a % b));
}
