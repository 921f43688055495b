// Dense integer vectors. Entry 0 is a constraint's constant, or a generator's divisor: positive for a vertex, and
// zero for a ray or line. Loops are indexed and arrays plain, because most runs end before the optimiser wakes.
import { SAFE, bitLength, gcd, opposite, quotient, smallGcd, times, whole, type Whole } from "../base/whole.ts";

export type Vector = readonly Whole[];

export function zeros(length: number): Whole[] {
  const result: Whole[] = [];
  for (let i = 0; i < length; i++) result.push(0);
  return result;
}

export function unit(length: number, position: number): Whole[] {
  const result = zeros(length);
  result[position] = 1;
  return result;
}

export function negatedVector(vector: Vector): Whole[] {
  const result = vector.slice();
  for (let i = 0; i < result.length; i++) result[i] = opposite(result[i]);
  return result;
}

export function dot(left: Vector, right: Vector): Whole {
  let sum = 0;
  let size = 0;
  for (let i = 0; i < left.length; i++) {
    const x = left[i];
    if (x === 0) continue;
    const y = right[i];
    if (y === 0) continue;
    if (typeof x !== "number" || typeof y !== "number") return bigDot(left, right);
    const product = x * y;
    sum += product;
    size += product < 0 ? -product : product;
  }
  return size <= SAFE ? sum : bigDot(left, right);
}

/** The sign of the product. Past the safe range doubles still tell it, unless the sum is within their error of zero. */
export function signOfDot(left: Vector, right: Vector): number {
  let sum = 0;
  let size = 0;
  for (let i = 0; i < left.length; i++) {
    const x = left[i];
    if (x === 0) continue;
    const y = right[i];
    if (y === 0) continue;
    const product = typeof x === "number" && typeof y === "number" ? x * y : Number(x) * Number(y);
    sum += product;
    size += product < 0 ? -product : product;
  }
  // If anything overflowed, `size` is infinite and both tests fail.
  const value = size <= SAFE || Math.abs(sum) > size * (left.length + 4) * Number.EPSILON ? sum : bigDot(left, right);
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

function bigDot(left: Vector, right: Vector): Whole {
  let sum = 0n;
  for (let i = 0; i < left.length; i++) if (left[i] !== 0 && right[i] !== 0) sum += BigInt(left[i]) * BigInt(right[i]);
  return whole(sum);
}

/** a·left + b·right, divided by the gcd of its entries. `a` is positive. */
export function combine(a: Whole, left: Vector, b: Whole, right: Vector): Whole[] {
  if (typeof a !== "number" || typeof b !== "number") return bigCombine(a, left, b, right);
  const common = a === 1 ? 1 : smallGcd(a, Math.abs(b));
  const p = a / common;
  const q = b / common;
  const result = left.slice();
  for (let i = 0; i < result.length; i++) {
    const x = left[i];
    const y = right[i];
    if (typeof x !== "number" || typeof y !== "number") return bigCombine(p, left, q, right);
    if (y === 0 && p === 1) continue;
    const first = p * x;
    const second = y === 0 ? 0 : q * y;
    if ((first < 0 ? -first : first) + (second < 0 ? -second : second) > SAFE) return bigCombine(p, left, q, right);
    result[i] = first + second;
  }
  return primitive(result);
}

/** Divides by the gcd of the entries so far. That soon settles, and then most quotients need no BigInt. */
function bigCombine(a: Whole, left: Vector, b: Whole, right: Vector): Whole[] {
  const p = BigInt(a);
  const q = BigInt(b);
  const result = left.slice();
  let common: Whole = 0;
  let divisor = 0n;
  for (let i = 0; i < left.length; i++) {
    const x = left[i];
    const y = right[i];
    if (x === 0 && y === 0) continue;
    if (
      typeof x === "number" &&
      typeof y === "number" &&
      typeof a === "number" &&
      typeof b === "number" &&
      typeof common === "number"
    ) {
      const exact = exactQuotient(a, x, b, y, common);
      if (exact !== undefined) {
        result[i] = exact;
        continue;
      }
    }
    const sum = p * BigInt(x) + q * BigInt(y);
    const rest = common === 1 ? 0n : common === 0 ? sum : sum % divisor;
    if (rest !== 0n) {
      const smaller = gcd(common, whole(rest));
      const factor = quotient(common, smaller);
      for (let k = 0; k < i; k++) result[k] = times(result[k], factor);
      divisor = BigInt((common = smaller));
    }
    result[i] = whole(common > 1 ? sum / divisor : sum);
  }
  return result;
}

/**
 * (a·x + b·y) / divisor, if doubles can show it to be a safe integer. They bound the remainder of the guess below 2^31,
 * with an error under 2^29 at this size, and arithmetic modulo 2^32 then shows that it is zero.
 */
function exactQuotient(a: number, x: number, b: number, y: number, divisor: number): number | undefined {
  if (Math.abs(a * x) + Math.abs(b * y) > 2 ** 78) return undefined;
  const sum = a * x + b * y;
  const guess = Math.round(sum / divisor) + 0;
  const isNear = Math.abs(guess) <= SAFE && Math.abs(sum - guess * divisor) < 2 ** 30;
  return isNear && ((Math.imul(a, x) + Math.imul(b, y) - Math.imul(guess, divisor)) | 0) === 0 ? guess : undefined;
}

/** The gcd of the entries from `start` on. */
export function content(vector: Vector, start: number): Whole {
  let common: Whole = 0;
  for (let i = vector.length - 1; i >= start && common !== 1; i--) {
    const x = vector[i];
    if (x === 1 || x === -1) return 1;
    if (x !== 0) common = gcd(x, common);
  }
  return common;
}

/** Divides the entries by their gcd, in place. */
export function primitive(vector: Whole[]): Whole[] {
  const common = content(vector, 0);
  if (common > 1) for (let i = 0; i < vector.length; i++) vector[i] = quotient(vector[i], common);
  return vector;
}

export function isZero(vector: Vector, start = 0): boolean {
  for (let i = start; i < vector.length; i++) if (vector[i] !== 0) return false;
  return true;
}

/** A lexicographic order on vectors of one length, in which entry 0 counts last. */
export function compare(left: Vector, right: Vector): number {
  for (let i = left.length - 1; i >= 0; i--) if (left[i] !== right[i]) return left[i] < right[i] ? -1 : 1;
  return 0;
}

export function areEqual(left: Vector, right: Vector): boolean {
  return left.length === right.length && compare(left, right) === 0;
}

/** The time of one pass over the vector, in units of a machine multiplication. */
export function weight(vector: Vector): number {
  let sum = vector.length;
  let bits = 0;
  for (let i = 0; i < vector.length; i++) {
    const x = vector[i];
    if (typeof x !== "number") sum += 60 + ((bits ||= bitLength(x)) >> 1);
    // Products of these overflow.
    else if (x > 2 ** 26 || x < -(2 ** 26)) sum += 16;
  }
  return sum + 4 * bits;
}

/** For each of `variables`, its position in a vector over `space`. Both ascend, and the first lies within the second. */
export function positionsIn(space: readonly number[], variables: readonly number[]): number[] {
  const positions: number[] = [];
  for (let i = 0, at = 0; i < variables.length; i++) positions.push((at = space.indexOf(variables[i], at)) + 1);
  return positions;
}

/** A vector of `length` with the same entry 0, and the others at `positions`. */
export function scatter(vector: Vector, positions: readonly number[], length: number): Whole[] {
  const result = zeros(length);
  result[0] = vector[0];
  for (let i = 0; i < positions.length; i++) result[positions[i]] = vector[i + 1];
  return result;
}

/** Entry 0 and those at `positions`, made primitive. */
export function gather(vector: Vector, positions: readonly number[]): Whole[] {
  const result = [vector[0]];
  for (let i = 0; i < positions.length; i++) result.push(vector[positions[i]]);
  return primitive(result);
}
