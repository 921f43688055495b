// Laws of the step from quantified formulas to ground ones, on random formulas over small finite ranges.
import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { and, eq, implies, int, le, not, or, quantify } from "../../src/terms/build.ts";
import { freshCopy, isQuantifier, substitute, subterms } from "../../src/terms/walk.ts";
import { obligationFor } from "../../src/witness/weaken.ts";
import { context } from "../support/context.ts";
import { RandomFormulas } from "../support/random-formula.ts";

/** A formula with quantifiers over 0 and 1, and an equivalent one without. */
function randomPair(random, depth) {
  if (depth === 0) return Array(2).fill(random.formula(1));
  const left = randomPair(random, depth - 1);
  const kind = random.below(6);
  if (kind < 3) {
    const right = random.below(4) === 0 ? left : randomPair(random, depth - 1);
    const join = [(a, b) => and([a, b]), (a, b) => or([not(a), b]), eq][kind];
    return left.map((each, i) => join(each, right[i]));
  }
  const free = random.ints[random.below(random.ints.length)];
  const bound = freshCopy(free);
  const range = and([le(int(0), bound), le(bound, int(1))]);
  const body = substitute(left[0], [[free, bound]]);
  const cases = [0, 1].map(value => substitute(left[1], [[free, int(value)]]));
  return kind === 3
    ? [quantify("forall", [bound], implies(range, body)), and(cases)]
    : [quantify("exists", [bound], and([range, body])), or(cases)];
}

test("a satisfiable formula has only satisfiable weakenings, and most others have one that is not", async t => {
  const counts = { sat: 0, unsat: 0, refuted: 0 };
  for (let seed = 0; seed < 200; seed++) {
    const random = new RandomFormulas(seed, { bools: 1, ints: 2, reals: 0, magnitude: 2 });
    const [first, second] = [randomPair(random, 3), randomPair(random, 2)];
    const [formula, plain] = first.map((each, i) => and([each, not(second[i])]));
    if (!subterms([formula]).some(isQuantifier)) continue;
    const { status } = await satisfy(plain, context());
    const obligation = obligationFor({ formula, own: random.ints, lemmas: [] }, new Budget());
    let refuted = !obligation;
    for (const weakened of obligation?.weakenings ?? [])
      refuted ||= (await satisfy(weakened, context())).status === "unsat";
    t.false(refuted && status === "sat", `seed ${seed}`);
    counts[status]++;
    if (refuted) counts.refuted++;
  }
  t.true(counts.sat > 20 && counts.refuted > counts.unsat / 2, JSON.stringify(counts));
});
