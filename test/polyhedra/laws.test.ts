import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import type { Constraint } from "../../src/polyhedra/constraint.ts";
import { gcd as machineGcd, whole } from "../../src/base/whole.ts";
import { Polyhedron } from "../../src/polyhedra/polyhedron.ts";
import { Simplex } from "../../src/polyhedra/simplex.ts";
import { combine, dot, signOfDot } from "../../src/polyhedra/vector.ts";
import { alike, dice, eliminate, feasible, flipped, holdsAt, implies, row, within } from "./oracle.ts";

const ROUNDS = Number(process.env.POLYHEDRA_ROUNDS ?? 250);
const budget = new Budget();
const SCALES = [1n, 1n, 1n, 1n, 1n, 94906267n, 2n ** 52n + 1n, 10n ** 30n + 7n];

/** Runs a law on seeded inputs: small and degenerate ones mostly, and some whose numbers straddle 2^53. */
function law(
  title: string,
  check: (t, make: { roll; size: number; constraint(): Constraint; system(): Constraint[] }) => void,
) {
  test(title, t => {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const roll = dice(seed);
      const size = roll(1, 4);
      const scale = SCALES[roll(0, SCALES.length - 1)];
      const relations = roll(0, 1) ? [">=", ">=", ">=", ">=", ">=", "="] : [">=", ">=", ">=", ">", ">", "="];
      const number = (low: number, high: number) => BigInt(roll(low, high)) * (roll(0, 2) ? 1n : scale);
      const constraint = () =>
        row(
          Array.from({ length: roll(1, size) }, () => [roll(0, size - 1), number(-2, 2)]),
          number(-1, 3),
          relations[roll(0, 5)],
        );
      const system = () => Array.from({ length: roll(0, 6) }, constraint);
      check(
        { true: value => t.true(value, `seed ${seed}`), is: (a, b) => t.deepEqual(a, b, `seed ${seed}`) },
        { roll, size, constraint, system },
      );
    }
  });
}

/** The constraints in the direction of `form` that touch the polyhedron, weak and strict. */
function touching(value: Polyhedron, { coefficients }: Constraint): Constraint[] {
  const { lower } = value.bounds(coefficients, budget);
  return lower
    ? [">=", ">"].map(relation =>
        row(
          [...coefficients].map(([i, c]) => [i, c * lower[1]]),
          -lower[0],
          relation,
        ),
      )
    : [];
}

law("the constraints describe the same set, and none is redundant", (t, { system }) => {
  const given = system();
  const value = Polyhedron.of(given);
  const stated = value.constraints(budget);
  t.is(value.isEmpty(budget), !feasible(given));
  t.true(alike(given, stated));
  t.true(stated.every((each, i) => !implies(stated.toSpliced(i, 1), each)));
});

law("a meet has the same constraints however it was put together", (t, { system }) => {
  const [a, b] = [system(), system()];
  const left = Polyhedron.of(a);
  left.isEmpty(budget);
  t.is(left.meet(Polyhedron.of(b)).constraints(budget), Polyhedron.of([...b, ...a].reverse()).constraints(budget));
});

law("entailment and inclusion agree with elimination", (t, { system, constraint }) => {
  const [a, b] = [system(), system().slice(0, 2)];
  const value = Polyhedron.of(a);
  for (const goal of [constraint(), ...touching(value, constraint()), ...a.flatMap(each => touching(value, each))])
    t.is(value.entails(goal, budget), implies(a, goal));
  t.is(Polyhedron.of(b).includes(value, budget), within(a, b));
});

law("bounds hold and cannot be improved", (t, { system, constraint }) => {
  const given = system();
  const { coefficients } = constraint();
  if (!feasible(given)) return;
  const { lower, upper } = Polyhedron.of(given).bounds(coefficients, budget);
  const shadow = [0, 1, 2, 3].reduce(eliminate, [...given, row([...coefficients, [9, -1]], 0, "=")]);
  const closed = shadow.map(each => (each.relation === ">" ? { ...each, relation: ">=" as const } : each));
  t.true(
    alike(closed, [
      ...(lower ? [row([[9, lower[1]]], -lower[0])] : []),
      ...(upper ? [row([[9, -upper[1]]], upper[0])] : []),
    ]),
  );
});

law("a hull implies just what both operands imply", (t, { system, constraint }) => {
  const common = system().slice(0, 2);
  const [a, b] = [
    [...common, ...system()],
    [...common, ...system()],
  ];
  const hull = Polyhedron.of(a).hull(Polyhedron.of(b), budget);
  const stated = hull.constraints(budget);
  t.true(within(a, stated) && within(b, stated));
  t.is(Polyhedron.of(stated).constraints(budget), stated);
  t.is(Polyhedron.of(b).hull(Polyhedron.of(a), budget).constraints(budget), stated);
  for (const form of [constraint(), constraint(), ...a, ...b, ...stated]) {
    const goals = [...touching(Polyhedron.of(a), form), ...touching(Polyhedron.of(b), form)];
    for (const goal of goals) t.is(hull.entails(goal, budget), implies(a, goal) && implies(b, goal));
  }
});

law("a projection agrees with elimination, from raw constraints and from the normal form", (t, { system, roll }) => {
  const given = [
    ...system(),
    ...system()
      .filter(each => each.relation !== "=")
      .slice(0, 3),
  ];
  const dropped = [roll(0, 3), roll(0, 3)];
  const value = Polyhedron.of(given);
  const raw = value.project(i => !dropped.includes(i), budget).constraints(budget);
  t.true(within(given, raw) && within(raw, dropped.reduce(eliminate, given)));
  t.true(raw.every(each => dropped.every(i => !each.coefficients.has(i))));
  value.isEmpty(budget);
  t.is(value.project(i => !dropped.includes(i), budget).constraints(budget), raw);
});

law("with too little room, hull and projection lose no point", (t, { system, roll }) => {
  const [a, b] = [system(), system()];
  const hull = Polyhedron.of(a).hull(Polyhedron.of(b), budget, roll(0, 3)).constraints(budget);
  t.true(within(a, hull) && within(b, hull));
  const shadow = Polyhedron.of([...a, ...b])
    .project(i => i > 1, budget, roll(0, 3))
    .constraints(budget);
  t.true(within([...a, ...b], shadow) && shadow.every(each => !each.coefficients.has(0) && !each.coefficients.has(1)));
});

law("widening loses no point, keeps its thresholds, and ends", (t, { system, constraint }) => {
  const thresholds = [constraint(), constraint()];
  let value = Polyhedron.of(system());
  let growths = 0;
  for (let round = 0; round < 20; round++) {
    const larger = value.hull(
      Polyhedron.of([0, 1, 2, 3].map(i => row([[i, 1]], (i - 2) * round ** (i + 1), "="))),
      budget,
    );
    const wide = value.widen(larger, thresholds, budget);
    t.true(
      wide.includes(larger, budget) &&
        thresholds.every(each => !larger.entails(each, budget) || wide.entails(each, budget)),
    );
    if (!value.includes(wide, budget)) growths++;
    value = wide;
  }
  t.true(growths < 16);
});

law("tightening keeps the whole points and adds none", (t, { system, roll }) => {
  const given = system();
  const isInt = (i: number) => i !== 2;
  const tight = Polyhedron.of(given).tighten(isInt, budget).constraints(budget);
  t.true(within(tight, given));
  // Points are doubled, so that the variable that is not whole can be a half.
  const holds = (all, point) => all.every(each => holdsAt({ ...each, constant: 2n * each.constant }, point));
  const points = Array.from({ length: 60 }, () => [0, 1, 2, 3].map(i => BigInt(roll(-2, 2) * (isInt(i) ? 2 : 1))));
  t.true(points.every(point => holds(tight, point) === holds(given, point)));
});

law("the simplex agrees with elimination", (t, { system, constraint }) => {
  const given = [constraint(), ...system()].map(each => ({ ...each, relation: ">=" as const }));
  const vector = (each: Constraint) =>
    [each.constant, ...[0, 1, 2, 3].map(i => each.coefficients.get(i) ?? 0n)].map(whole);
  const simplex = Simplex.feasible(given.map(vector), budget);
  t.is(simplex !== undefined, feasible(given));
  if (!simplex) return;
  const flat = given.flatMap((each, i) => (implies(given, flipped(each, ">=")) ? [i] : []));
  t.is(simplex.flat(budget), flat);
  const kept = given.filter((_, i) => !simplex.dropIfRedundant(i, budget));
  t.true(within(kept, given) && kept.every((each, i) => !implies(kept.toSpliced(i, 1), each)));
  for (const form of [constraint(), ...given].map(each => ({ ...each, constant: 0n }))) {
    const least = simplex.minimum(vector(form), budget);
    const { lower } = Polyhedron.of(given).bounds(form.coefficients, budget);
    t.true(least && lower ? BigInt(least[0]) * lower[1] === lower[0] * BigInt(least[1]) : least === lower);
  }
});

law("vector arithmetic is exact on both sides of 2^53", (t, { roll }) => {
  const number = () =>
    BigInt(roll(-1, 1)) * 2n ** BigInt([0, 26, 27, 31, 52, 53, 54][roll(0, 6)]) + BigInt(roll(-2, 2));
  const [left, right] = [0, 1].map(() => [number(), number(), number()]);
  t.is(dot(left.map(whole), right.map(whole)), whole(left.reduce((total, x, i) => total + x * right[i], 0n)));
  const [a, b] = [number() ** 2n + 1n, number()];
  const sums = left.map((x, i) => a * x + b * right[i]);
  const product = left.reduce((total, x, i) => total + x * right[i], 0n);
  t.is(signOfDot([...left, 1n].map(whole), [...right, 1n - product].map(whole)), 1);
  const gcd = (x: bigint, y: bigint): bigint => (y === 0n ? (x < 0n ? -x : x) : gcd(y, x % y));
  const [x, y, shared] = [0, 1, 2].map(() =>
    Array.from({ length: roll(0, 30) }, number).reduce((all, part) => all * part + 1n, 1n),
  );
  t.is(machineGcd(whole(x * shared), whole(y * shared)), whole(gcd(x * shared, y * shared)));
  t.is(
    combine(whole(a), left.map(whole), whole(b), right.map(whole)),
    sums.map(x => whole(x / (sums.reduce(gcd, 0n) || 1n))),
  );
});

law("a combination that overflows only before its gcd is divided out is exact", (t, { roll }) => {
  const number = (bits: number) =>
    BigInt(roll(-(2 ** 20), 2 ** 20)) * BigInt(roll(1, 2 ** (bits - 20))) + BigInt(roll(-1, 1));
  const [a, divisor] = [number(roll(20, 26)) ** 2n + 1n, BigInt(roll(2, 2 ** 27))];
  const left = Array.from({ length: 12 }, () => number(roll(20, 45)));
  // Each sum is a multiple of the divisor, but for a rare one that misses by 1 or by 2^32.
  const right = left.map(
    x => number(24) * divisor - ((a * x) % divisor) + (roll(0, 15) ? 0n : 2n ** BigInt(32 * roll(0, 1))),
  );
  const sums = left.map((x, i) => a * x + right[i]);
  const common = sums.reduce((all, x) => BigInt(machineGcd(whole(all), whole(x))));
  t.is(
    combine(whole(a), left.map(whole), 1, right.map(whole)),
    sums.map(x => whole(x / common)),
  );
});
