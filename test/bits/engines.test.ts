import test from "ava";
import { range } from "../../src/base/collections.ts";
import { Budget } from "../../src/base/budget.ts";
import { Blaster, FINE, isBlastable } from "../../src/circuits/blaster.ts";
import { reduced } from "../../src/engines/bits/bits.ts";
import { shortestRun } from "../../src/engines/bits/bounded.ts";
import { Encoding } from "../../src/engines/bits/encoding.ts";
import { randomRun } from "../../src/engines/bits/walks.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { GENERATED, GOAL, GOAL_ATOM } from "../../src/horn/system.ts";
import { and, eq, not, or } from "../../src/terms/build.ts";
import { variable } from "../../src/terms/term.ts";
import { BitSat } from "../../src/smt/bits/sat.ts";
import { functional } from "../../src/engines/bits/functional.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { bv, bvLiteral, bvValue } from "../../src/terms/theories/bit-vectors.ts";
import { subterms } from "../../src/terms/walk.ts";
import { RandomVectors, pairs } from "../bit-vectors/support.ts";
import { runPipeline } from "../support/tables.ts";

const NATIVE = { settings: { z3: "none" }, limits: { steps: 3_000_000 } };
const solve = (text, engine = "ic3-bits") => runPipeline(readSmtlib(text), [], engine, NATIVE);

/** A linear system over two vectors of three bits, with the verdict that enumeration gives. */
function randomSystem(seed) {
  const random = new RandomVectors(seed, 3);
  const { variables } = random;
  const plain = make => {
    for (;;) {
      const term = make();
      if (subterms([term]).every(isBlastable)) return term;
    }
  };
  const [formula, vector] = [() => plain(() => random.formula(0)), () => plain(() => random.vector(1))];
  const predicates = range(1 + (seed % 2) * 2).map(i => ({ name: `p${i}`, sorts: variables.map(each => each.sort) }));
  const atom = (predicate, args = variables) => ({ predicate, args });
  const start = and([
    eq(variables[0], random.literal()),
    seed % 4 < 2 ? formula() : eq(variables[1], random.literal()),
  ]);
  const clauses = [
    { head: atom(predicates[0]), body: [], constraint: start },
    ...range(2 * predicates.length - 1).map(i => ({
      head: atom(predicates[(i + 1) % predicates.length], [vector(), vector()]),
      body: [atom(i < 3 ? predicates[i] : random.pick(predicates))],
      constraint: or([formula(), formula()]),
    })),
    { head: GOAL_ATOM, body: [atom(predicates.at(-1))], constraint: and([formula(), formula()]) },
  ].map((clause, i) => ({ ...clause, id: i + 1, origin: GENERATED }));
  const facts = new Set();
  for (let known = -1; known < facts.size;) {
    known = facts.size;
    for (const point of pairs(3)) {
      const evaluate = evaluator(new Map(variables.map((each, i) => [each, bvLiteral(point[i], 3)])));
      const key = ({ predicate, args }) => `${predicate.name} ${args.map(arg => bvValue(evaluate(arg)))}`;
      for (const { head, body, constraint } of clauses)
        if (body.every(each => facts.has(key(each))) && evaluate(constraint)) facts.add(key(head));
    }
  }
  return { text: printSystem({ predicates, clauses }), verdict: facts.has(`${GOAL.name} `) ? "unsat" : "sat" };
}

test("random systems get the verdict of enumeration, with a witness that checks", async t => {
  for (const seed of range(120)) {
    const { text, verdict } = randomSystem(seed);
    t.like(await solve(text), { verdict, certified: true }, text);
    if (verdict === "unsat") t.like(await solve(text, "runs-bits"), { verdict, certified: true }, text);
  }
});

test("a step that assigns by cases becomes a function with the same solutions", t => {
  for (const seed of range(60)) {
    const random = new RandomVectors(seed, 2);
    const [x, y] = random.variables;
    const [u, v] = ["u", "v"].map(name => variable(name, x.sort));
    const atom = () => eq(random.pick([y, u, v]), random.pick([x, y, u, random.literal(), bv("bvadd", [x, v])]));
    const cases = depth =>
      or(range(2).map(() => and([atom(), depth ? cases(depth - 1) : atom(), random.below(2) ? not(atom()) : atom()])));
    const formula = and([cases(1), cases(0)]);
    const { values, guard } = functional(formula, new Set([x]), new Set([y, u]), new Budget());
    const shown = [x, y, u, v];
    const solutions = (condition, outputs) => {
      const [blaster, budget, found] = [new Blaster(), new Budget(), new Set()];
      const sat = new BitSat(blaster.graph);
      const [root, bits] = [blaster.bit(condition, budget), outputs.flatMap(each => blaster.signal(each, budget))];
      for (const code of range(256))
        if (sat.solve({ assumptions: [root, ...bits.map((bit, i) => bit ^ ((code >> i) & 1))] }, budget))
          found.add(code);
      return found;
    };
    t.deepEqual(
      solutions(
        guard,
        shown.map(each => values.get(each) ?? each),
      ),
      solutions(formula, shown),
      `seed ${seed}`,
    );
  }
});

/** A design in the way of hardware: its inputs are arguments too, and what it assumes is said of both states of a step. */
function design({ state, init, next, assume = "true", bad }) {
  const names = Object.keys(state);
  const primed = text => text.replace(/\b[a-z]+\b/g, word => (names.includes(word) ? `${word}1` : word));
  const binders = names.map(name => `(${name} ${state[name]})`).join(" ");
  const atom = `(inv ${names.join(" ")})`;
  const equations = Object.entries(next).map(([name, term]) => `(= ${name}1 ${term})`);
  return `(set-logic HORN) (declare-fun inv (${Object.values(state).join(" ")}) Bool)
    (assert (forall (${binders}) (=> (and ${init} ${assume}) ${atom})))
    (assert (forall (${binders} ${primed(binders)})
      (=> (and ${atom} ${assume} ${primed(assume)} ${equations.join(" ")}) ${primed(atom)})))
    (assert (forall (${binders}) (=> (and ${atom} ${bad}) false)))`;
}

const bits = width => `(_ BitVec ${width})`;

const queue = bad =>
  design({
    state: { count: bits(4), push: "Bool", pop: "Bool" },
    init: "(= count #x0)",
    next: { count: "(bvsub (bvadd count (ite push #x1 #x0)) (ite pop #x1 #x0))" },
    assume: "(=> push (bvult count #x9)) (=> pop (bvugt count #x0))",
    bad,
  });

test("assumptions about inputs hold in the model, and along a counterexample", async t => {
  t.like(await solve(queue("(or (bvugt count #x9) (and push (= count #x9)))")), { verdict: "sat", certified: true });
  for (const engine of ["ic3-bits", "runs-bits"])
    t.like(await solve(queue("(and pop (= count #x9))"), engine), { verdict: "unsat", certified: true });
});

/** The number of steps in the derivation that the search finds by itself. */
async function lengthBy(search, text) {
  const budget = new Budget({ steps: 1_000_000 });
  const encoding = new Encoding(readSmtlib(text), FINE, budget);
  const { machine, back } = reduced(encoding, false, budget);
  return stepsOf(encoding.derivation(back(await search(machine, budget)).trace)).length;
}

test("bounded checking finds a shortest counterexample", async t => {
  t.is(await lengthBy(shortestRun, queue("(and pop (= count #x9))")), 11);
});

test("random runs fill a deep queue, which a fair coin would reset first", async t => {
  const text = design({
    state: { count: bits(8), push: "Bool", pop: "Bool", reset: "Bool" },
    init: "(= count #x00)",
    next: { count: "(ite reset #x00 (bvsub (bvadd count (ite push #x01 #x00)) (ite pop #x01 #x00)))" },
    assume: "(=> pop (bvugt count #x00))",
    bad: "(= count #x96)",
  });
  t.true((await lengthBy(randomRun, text)) > 150);
});

test("wide registers that are equal or opposite are merged", async t => {
  const text = design({
    state: { a: bits(256), b: bits(256), c: bits(256), data: bits(256) },
    init: "(= a (_ bv5 256)) (= b (_ bv5 256)) (= c (bvnot (_ bv5 256)))",
    next: { a: "(bvadd a data)", b: "(bvadd data b)", c: "(bvnot (bvadd (bvnot c) data))" },
    bad: "(not (= (bvmul a data) (bvmul (bvand b (bvnot c)) data)))",
  });
  t.like(await solve(text), { verdict: "sat", certified: true });
});

const cache = (width, bad) =>
  design({
    state: {
      cells: `(Array ${bits(width)} ${bits(16)})`,
      at: bits(width),
      last: bits(width),
      data: bits(16),
      kept: bits(16),
      on: "Bool",
    },
    init: "(not on)",
    next: { cells: "(store cells at data)", last: "at", kept: "data", on: "true" },
    bad: `on ${bad}`,
  });

test("a memory gets its cells once a counterexample needs them", async t => {
  const differs = index => `(not (= (select cells ${index}) kept))`;
  t.like(await solve(cache(2, differs("last"))), { verdict: "sat", certified: true });
  t.like(await solve(cache(5, differs("at"))), { verdict: "unsat", certified: true });
  t.like(await solve(cache(32, differs("last"))), { verdict: "unknown" });
});
