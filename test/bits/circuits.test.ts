import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { Blaster, isBlastable } from "../../src/circuits/blaster.ts";
import { Simulation } from "../../src/circuits/simulation.ts";
import { Graph, ON } from "../../src/circuits/graph.ts";
import { constantWord, wordValue } from "../../src/circuits/words.ts";
import { replayOnBits } from "../../src/kernel/bits.ts";
import { refuteBit } from "../../src/smt/bits/proof.ts";
import { BitSat } from "../../src/smt/bits/sat.ts";
import { OWN_SOLVERS } from "../../src/smt/logics.ts";
import { and, eq, not } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { arraySort, bitVecSort } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { constArray, select, store } from "../../src/terms/theories/arrays.ts";
import { bv, bvLiteral, bvValue } from "../../src/terms/theories/bit-vectors.ts";
import { subterms } from "../../src/terms/walk.ts";
import { BINARY, RELATIONS, RandomVectors, pairs } from "../bit-vectors/support.ts";

const budget = new Budget();
const at = (variables, point, width) => evaluator(new Map(variables.map((x, i) => [x, bvLiteral(point[i], width)])));

/** The points at which the circuit and the evaluator differ. */
function disagreements(term, { variables, width }, points) {
  const blaster = new Blaster();
  const inputs = variables.map(each => blaster.signal(each, budget));
  const output = blaster.signal(term, budget);
  const simulation = new Simulation(blaster.graph);
  return points.filter(point => {
    point.forEach((value, i) =>
      constantWord(value, width).forEach((bit, j) => simulation.set(inputs[i][j], bit === ON ? -1 : 0)),
    );
    simulation.settle();
    const value = at(variables, point, width)(term);
    const expected = typeof value === "boolean" ? BigInt(value) : bvValue(value);
    return wordValue(output, bit => simulation.get(bit) !== 0) !== expected;
  });
}

test("each operator's circuit computes its value on all narrow arguments", t => {
  for (const width of [1, 2, 3, 4]) {
    const random = new RandomVectors(0, width);
    for (const name of [...BINARY, ...RELATIONS, "bvcomp"])
      t.deepEqual(disagreements(bv(name, random.variables), random, pairs(width)), [], `${name} on ${width} bits`);
  }
});

test("the circuits of random terms compute their values, also on wide arguments", t => {
  for (const seed of range(400)) {
    const random = new RandomVectors(seed, [3, 5, 8, 13, 33][seed % 5]);
    const term = seed % 2 ? random.vector(2) : random.formula(2);
    const points = range(8).map(() => [bvValue(random.literal()), bvValue(random.literal())]);
    if (subterms([term]).every(isBlastable)) t.deepEqual(disagreements(term, random, points), [], `seed ${seed}`);
  }
});

test("the SAT solver agrees with enumeration through a long series of queries", t => {
  for (const seed of range(60)) {
    const random = new RandomVectors(seed, 1);
    const graph = new Graph();
    const leaves = range(10).map(() => graph.leaf());
    const bits = [...leaves];
    const any = (from = bits) => random.pick(from) ^ random.below(2);
    while (bits.length < 90)
      bits.push(
        random.pick([
          () => graph.and(any(), any()),
          () => graph.xor(any(), any()),
          () => graph.mux(any(), any(), any()),
        ])(),
      );
    const tables = range(32).map(high => {
      const simulation = new Simulation(graph);
      const low = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
      leaves.forEach((leaf, i) => simulation.set(leaf, i < 5 ? low[i] : -((high >> (i - 5)) & 1)));
      simulation.settle();
      return simulation;
    });
    const isSatisfiable = clauses =>
      tables.some(
        table =>
          clauses.reduce((all, clause) => all & clause.reduce((some, bit) => some | table.get(bit), 0), -1) !== 0,
      );
    const clauseOf = from => [
      ...new Map(
        range(4)
          .map(() => any(from))
          .map(bit => [bit >> 1, bit]),
      ).values(),
    ];
    const sat = new BitSat(graph);
    const given = [];
    for (const round of range(60)) {
      if (round % 4 === 0)
        sat.add(given[given.push(round % 20 === 0 ? [any()] : clauseOf(round % 8 ? leaves : bits)) - 1]);
      if (round % 3 === 0) sat.narrow();
      const assumptions = range(1 + random.below(6)).map(() => any());
      const clause = round % 2 ? clauseOf(leaves).slice(random.below(2)) : undefined;
      const all = [...given, ...(clause ? [clause] : [])];
      const units = literals => literals.map(bit => [bit]);
      const outcome = sat.solve({ assumptions, clause }, budget);
      t.is(outcome, isSatisfiable([...all, ...units(assumptions)]), `seed ${seed}`);
      if (!outcome) t.false(isSatisfiable([...all, ...units(sat.core.filter(bit => assumptions.includes(bit)))]));
      else t.false(isSatisfiable([assumptions.map(bit => bit ^ 1), ...units(sat.support(assumptions, []))]));
    }
  }
});

test("the logic of bits gives models and cores, within scopes", async t => {
  for (const seed of range(120)) {
    const random = new RandomVectors(seed, 3);
    const formulas = range(12)
      .map(() => random.formula(1))
      .filter(each => subterms([each]).every(isBlastable));
    const solvable = some => pairs(3).some(point => at(random.variables, point, 3)(and(some)));
    const solver = OWN_SOLVERS.bits();
    solver.assert(formulas[0]);
    for (const scoped of formulas.slice(1, 3)) {
      solver.push();
      solver.assert(scoped);
      const [asserted, assumed] = [[formulas[0], scoped], formulas.slice(3, 5)];
      const result = await solver.check(assumed, budget);
      if (result.status === "sat") t.true(evaluator(result.model)(and([...asserted, ...assumed])));
      else t.false(solvable([...asserted, ...result.core]));
      solver.pop();
    }
  }
});

const [x, y, z] = ["x", "y", "z"].map(name => variable(name, bitVecSort(32)));
const memory = variable("memory", arraySort(x.sort, x.sort));
const readsBack = not(eq(select(store(memory, x, z), y), z));

test("the logic of bits reasons about arrays with wide indices", async t => {
  const solver = OWN_SOLVERS.bits();
  solver.assert(readsBack);
  t.true(evaluator((await solver.check([], budget)).model)(readsBack));
  t.is((await solver.check([eq(bv("bvxor", [x, y]), bvLiteral(0n, 32))], budget)).status, "unsat");
});

test("stores can cover all of a narrow index sort", async t => {
  const sort = arraySort(bitVecSort(1), x.sort);
  const overwritten = [0n, 1n].reduce((array, i) => store(array, bvLiteral(i, 1), y), constArray(sort, x));
  const { status } = await OWN_SOLVERS.bits().check([eq(overwritten, constArray(sort, y)), not(eq(x, y))], budget);
  t.is(status, "sat");
});

test("the kernel replays a refutation on bits, and rejects a false one", async t => {
  const [a, b, c] = ["a", "b", "c"].map(name => variable(name, bitVecSort(4)));
  const times = (left, right) => bv("bvmul", [left, right]);
  const distributes = eq(times(a, bv("bvadd", [b, c])), bv("bvadd", [times(a, b), times(a, c)]));
  const same = and([bv("bvule", [x, y]), bv("bvule", [y, x])]);
  const honest = replayOnBits(refuteBit, 1e7);
  for (const formula of [not(distributes), and([same, readsBack]), and([same, not(eq(times(x, z), times(y, z)))])])
    t.is((await honest(formula, budget)).status, "unsat");
  for (const search of [refuteBit, () => [], (_, root) => [[root ^ 1]], () => [[]]])
    for (const formula of [distributes, readsBack, eq(times(x, y), z)])
      t.is((await replayOnBits(search, 1e7)(formula, budget)).status, "unknown");
});

test("reads of an unknown array agree at equal indices, whether those are constants or not", async t => {
  const [i, five] = [variable("i", bitVecSort(20)), bvLiteral(5n, 20)];
  const cells = variable("cells", arraySort(i.sort, x.sort));
  const reads = [select(cells, i), select(cells, five)];
  for (const [first, second] of [reads, reads.toReversed()]) {
    const solver = OWN_SOLVERS.bits();
    solver.assert(not(eq(first, second)));
    t.false(evaluator((await solver.check([], budget)).model)(eq(first, second)));
    t.is((await solver.check([eq(i, five)], budget)).status, "unsat");
  }
});
