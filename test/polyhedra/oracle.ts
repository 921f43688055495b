// What the polyhedra are tested against: textbook Fourier-Motzkin elimination in BigInt, which shares no code with them.
import type { Constraint } from "../../src/polyhedra/constraint.ts";

const LETTERS = "xyzuvw";

/** `rows("x + 2y >= 3, z < 1")`, with x, y, z, u, v, w as the variables 0 to 5. */
export function rows(text: string): Constraint[] {
  return text.split(",").map(part => {
    const [left, relation, right] = part.replaceAll(" ", "").split(/(<=|>=|<|>|=)/);
    const coefficients = new Map();
    let constant = 0n;
    const towards = relation[0] === "<" ? -1n : 1n;
    for (const [side, sign] of [
      [left, towards],
      [right, -towards],
    ] as const) {
      for (const [, minus, digits, letter] of side.matchAll(/(?=[\w+-])\+?(-?)(\d*)([a-z]?)/g)) {
        const value = sign * BigInt(minus + (digits || "1"));
        if (letter)
          coefficients.set(LETTERS.indexOf(letter), (coefficients.get(LETTERS.indexOf(letter)) ?? 0n) + value);
        else constant += value;
      }
    }
    return { coefficients, constant, relation: relation.replace("<", ">") } as Constraint;
  });
}

export function row(entries: [number, number | bigint][], constant: number | bigint, relation = ">="): Constraint {
  return {
    coefficients: new Map(entries.map(([i, c]) => [i, BigInt(c)])),
    constant: BigInt(constant),
    relation,
  } as Constraint;
}

/** A seeded source of whole numbers from `low` to `high`. */
export function dice(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (low: number, high: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return low + ((state >>> 4) % (high - low + 1));
  };
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));
const at = (each: Constraint, i: number) => each.coefficients.get(i) ?? 0n;

function sum(a: bigint, left: Constraint, b: bigint, right: Constraint, relation: string): Constraint {
  const entries = [...new Set([...left.coefficients.keys(), ...right.coefficients.keys()])]
    .sort()
    .map(i => [i, a * at(left, i) + b * at(right, i)] as const)
    .filter(([, c]) => c !== 0n);
  const constant = a * left.constant + b * right.constant;
  const common = entries.reduce((g, [, c]) => gcd(g, c), gcd(constant, 0n)) || 1n;
  return row(
    entries.map(([i, c]) => [i, c / common]),
    constant / common,
    relation,
  );
}

export const flipped = (each: Constraint, relation: string) => sum(-1n, each, 0n, each, relation);

export function eliminate(system: readonly Constraint[], i: number): Constraint[] {
  const equation = system.find(each => each.relation === "=" && at(each, i) !== 0n);
  if (equation) {
    const pivot = at(equation, i) > 0n ? equation : flipped(equation, "=");
    return system.map(each => sum(at(pivot, i), each, -at(each, i), pivot, each.relation));
  }
  const pairs = system
    .filter(each => at(each, i) > 0n)
    .flatMap(lower =>
      system
        .filter(each => at(each, i) < 0n)
        .map(upper => sum(-at(upper, i), lower, at(lower, i), upper, lower.relation === ">" ? ">" : upper.relation)),
    );
  const all = [...system.filter(each => at(each, i) === 0n), ...pairs];
  return [...new Map(all.map(each => [`${[...each.coefficients]} ${each.constant} ${each.relation}`, each])).values()];
}

export function holdsAt(each: Constraint, point: readonly bigint[]): boolean {
  const value = [...each.coefficients].reduce(
    (total, [i, c]) => (c === 0n ? total : total + c * point[i]),
    each.constant,
  );
  return each.relation === "=" ? value === 0n : each.relation === ">" ? value > 0n : value >= 0n;
}

export function feasible(system: readonly Constraint[]): boolean {
  const variables = [...new Set(system.flatMap(each => [...each.coefficients.keys()].filter(i => at(each, i) !== 0n)))];
  if (variables.length === 0) return system.every(each => holdsAt(each, []));
  const cost = (i: number) =>
    system.some(each => each.relation === "=" && at(each, i) !== 0n)
      ? -1
      : system.filter(each => at(each, i) > 0n).length * system.filter(each => at(each, i) < 0n).length;
  return feasible(
    eliminate(
      system,
      variables.reduce((a, b) => (cost(b) < cost(a) ? b : a)),
    ),
  );
}

export function implies(system: readonly Constraint[], goal: Constraint): boolean {
  const denials =
    goal.relation === "="
      ? [flipped(goal, ">"), { ...goal, relation: ">" } as const]
      : [flipped(goal, goal.relation === ">" ? ">=" : ">")];
  return denials.every(denial => !feasible([...system, denial]));
}

export const within = (inner: readonly Constraint[], outer: readonly Constraint[]) =>
  outer.every(each => implies(inner, each));
export const alike = (left: readonly Constraint[], right: readonly Constraint[]) =>
  within(left, right) && within(right, left);
