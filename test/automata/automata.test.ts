import test from "ava";
import fc from "fast-check";
import { accepts, run, union } from "../../src/automata/automaton.ts";
import { determinize, difference } from "../../src/automata/determinize.ts";
import { trim } from "../../src/automata/trim.ts";

const ARITIES = [0, 0, 1, 2, 3];
const states = fc.subarray([0, 1, 2, 3], { minLength: 1, maxLength: 3 });
const transition = fc
  .nat(4)
  .chain(symbol =>
    fc.record({
      symbol: fc.constant(symbol),
      args: fc.array(states, { minLength: ARITIES[symbol], maxLength: ARITIES[symbol] }),
      target: fc.nat(3),
    }),
  );
const automata = fc.record({
  size: fc.constant(4),
  finals: states,
  transitions: fc.array(transition, { minLength: 4, maxLength: 10 }),
});

const tree = (symbol, ...children) => ({ symbol, children });
const grow = below => [
  tree(0),
  tree(1),
  ...below.map(a => tree(2, a)),
  ...below.flatMap(a => below.map(b => tree(3, a, b))),
  ...below.flatMap((a, i) => below.map((b, j) => tree(4, a, b, below[(i + j) % below.length]))),
];
const samples = grow(grow(grow([])));
const holds = property => fc.assert(property, { seed: 3, numRuns: 60 });

test("a tree reaches the one new state whose subset is all that it reached before", t => {
  holds(
    fc.property(automata, old => {
      const { automaton, subsets } = determinize(old);
      t.true(
        samples.every(
          each =>
            `${[...run(automaton, each)].map(state => `[${subsets[state]}]`)}` ===
            (run(old, each).size > 0 ? `[${[...run(old, each)].sort()}]` : ""),
        ),
      );
    }),
  );
});

test("the products of a determinised automaton do not overlap", t => {
  holds(
    fc.property(automata, old => {
      const { transitions } = determinize(old).automaton;
      const overlap = (a, b) =>
        a !== b && a.symbol === b.symbol && a.args.every((set, i) => set.some(state => b.args[i].includes(state)));
      t.false(transitions.some(a => transitions.some(b => overlap(a, b))));
    }),
  );
});

test("union, difference and trimming accept what they should", t => {
  holds(
    fc.property(automata, automata, (left, right) => {
      const [either, rest] = [union(left, right), trim(difference(left, right).automaton)];
      t.true(samples.every(each => accepts(either, each) === (accepts(left, each) || accepts(right, each))));
      t.true(samples.every(each => accepts(rest, each) === (accepts(left, each) && !accepts(right, each))));
    }),
  );
});

test("an automaton minus itself trims to nothing", t => {
  holds(fc.property(automata, each => void t.deepEqual(trim(difference(each, each).automaton).transitions, [])));
});

test("a product of 2^100 transitions stays one", t => {
  const leaves = [
    [0, 0],
    [1, 0],
    [1, 1],
  ].map(([symbol, target]) => ({ symbol, args: [], target }));
  const { automaton } = determinize({
    size: 3,
    finals: [2],
    transitions: [...leaves, { symbol: 2, args: Array(100).fill([0]), target: 2 }],
  });
  t.is(automaton.transitions.length, 3);
});
