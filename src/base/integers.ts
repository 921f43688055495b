export function abs(a: bigint): bigint {
  return a < 0n ? -a : a;
}

/** Never negative; gcd(0, 0) = 0. */
export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return abs(a);
}

export function lcm(a: bigint, b: bigint): bigint {
  return a === 0n || b === 0n ? 0n : abs((a / gcd(a, b)) * b);
}

/** SMT-LIB's `mod`: 0 ≤ mod(a, b) < |b|. BigInt's own `%` truncates. */
export function mod(a: bigint, b: bigint): bigint {
  const rest = a % b;
  return rest < 0n ? rest + abs(b) : rest;
}

/** SMT-LIB's `div`: a = b·div(a, b) + mod(a, b). For b > 0 it is the floor. */
export function div(a: bigint, b: bigint): bigint {
  return (a - mod(a, b)) / b;
}
