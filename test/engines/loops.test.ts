import test from "ava";
import { acceleratedSearch } from "../../src/engines/bounded/bounded.ts";
import { backwardClosure, forwardClosure } from "../../src/engines/closure/closure.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { within } from "../../src/smt/solver.ts";
import { clp, clpReal } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { Random } from "../support/random-system.ts";

/** A loop over three counters, with guards far enough away that only acceleration gets to them soon. */
function randomLoop(seed) {
  const random = new Random(seed);
  const isReal = random.chance(0.2);
  const counter = () => random.pick(["X", "Y", "Z"]);
  const guard = () => {
    const left =
      isReal || random.chance(0.7)
        ? counter()
        : `${counter()} ${random.pick(["mod", "div", "//"])} ${random.between(2, 5)}`;
    return `${left} ${random.pick(["<", "=<", ">", ">=", "<", "=\\=", "=:="])} ${random.chance(0.3) ? counter() : random.pick([0, 1, 17, 40, 90])}`;
  };
  const update = name =>
    random.pick([
      name,
      name,
      `${name}+1`,
      `${name}+1`,
      `${name}-1`,
      `${name}+3`,
      "0",
      counter(),
      `${name}+${counter()}`,
    ]);
  const rules = random.list(random.between(1, 3), () => `p(${["X", "Y", "Z"].map(update)}) :- p(X,Y,Z), ${guard()}.`);
  const start = random.pick(["p(0,0,0).", "p(0,1,Z) :- Z>=20, Z=<30.", "p(X,X,2) :- X=<0, X>= -9."]);
  return (isReal ? clpReal : clp)`${start} ${rules.join(" ")} false :- p(X,Y,Z), ${counter()}>=35, ${guard()}.`;
}

test("on random loops every accelerated witness is valid", async t => {
  const seen = { sat: 0, unsat: 0 };
  for (let seed = 0; seed < Number(process.env.STRAHLER_TEST_SEEDS ?? 20); seed++) {
    const problem = randomLoop(seed);
    for (const method of [acceleratedSearch, forwardClosure, backwardClosure]) {
      const answer = await within(context(), { steps: 15_000 }, part => method(problem, part));
      if (!answer || answer.verdict === "unknown") continue;
      seen[answer.verdict]++;
      const check =
        answer.verdict === "sat"
          ? checkModel(problem, answer.model, context())
          : checkDerivation(problem, answer.derivation, context());
      t.deepEqual(await check, { status: "valid" }, `seed ${seed}, ${method.name}`);
    }
  }
  t.true(seen.sat > 5 && seen.unsat > 5, JSON.stringify(seen));
});
