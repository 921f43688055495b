// The subset construction, giving transitions in product form (Gallagher, Ajspur and Kafle). First the reachable subsets
// are found, by reading each symbol again whenever a new subset concerns it. Then the products are counted, and only
// then written out.
import { Budget } from "../base/budget.ts";
import { cached, groupBy, range } from "../base/collections.ts";
import { union, type Automaton, type State, type StateSet, type Transition } from "./automaton.ts";
import { explore, pathsOf, productsTo, remaindersOf, targetsOf, type DiagramNode } from "./diagram.ts";

export interface DeterminizeOptions {
  readonly budget?: Budget;
  /** Is told how many transitions and arguments are about to be held in memory, and may throw. */
  readonly admit?: (transitions: number, args: number) => void;
}

export interface Determinized {
  readonly automaton: Automaton;
  /** For each new state, the old states that it stands for. */
  readonly subsets: readonly StateSet[];
}

/** Law: a tree that reaches the old states S, not empty, reaches just the state whose subset is S. Equal argument sets are one object. */
export function determinize(
  old: Automaton,
  { budget = new Budget(), admit = () => {} }: DeterminizeOptions = {},
): Determinized {
  const symbols = [...groupBy(old.transitions, transition => transition.symbol)].map(([symbol, transitions]) => ({
    symbol,
    transitions,
    start: remaindersOf(transitions, budget),
    leaves: [] as [DiagramNode, State][],
  }));
  const readers = range(old.size).map(() => new Set<(typeof symbols)[number]>());
  for (const each of symbols)
    for (const { args } of each.transitions) for (const states of args) for (const q of states) readers[q].add(each);

  const subsets: StateSet[] = [];
  const numbers = new Map<string, State>();
  const holders = range(old.size).map((): State[] => []);
  const pending = new Set(symbols);
  const stateOf = (subset: StateSet): State =>
    cached(numbers, subset.join(), () => {
      for (const member of subset) {
        holders[member].push(subsets.length);
        for (const reader of readers[member]) pending.add(reader);
      }
      admit(subsets.length + 1, 0);
      return subsets.push(subset) - 1;
    });
  for (const each of pending) {
    pending.delete(each);
    each.leaves = explore(each.start, holders, budget, edges => admit(0, edges)).map(leaf => [
      leaf,
      stateOf(targetsOf(leaf)),
    ]);
  }

  const sets = new Map<string, StateSet>();
  const intern = (states: StateSet): StateSet => cached(sets, states.join(), () => states);
  let [count, args] = [0, 0];
  const groups = symbols.flatMap(({ symbol, transitions, leaves }) =>
    leaves.map(([leaf, target]) => {
      const products = productsTo(leaf, intern, budget);
      admit((count += products.count), (args += products.count * transitions[0].args.length));
      return { symbol, target, products };
    }),
  );
  const transitions: Transition[] = [];
  for (const { symbol, target, products } of groups) {
    for (const path of pathsOf(products)) {
      budget.tick(1 + (path.length >> 3));
      transitions.push({ symbol, args: path, target });
    }
  }
  const finals = new Set(old.finals);
  return {
    automaton: {
      size: subsets.length,
      finals: range(subsets.length).filter(state => subsets[state].some(q => finals.has(q))),
      transitions,
    },
    subsets,
  };
}

export interface Difference {
  readonly automaton: Automaton;
  /** For each state, the states of either operand that its trees reach. */
  readonly subsets: readonly { readonly left: StateSet; readonly right: StateSet }[];
}

/** Law: accepts the trees that `left` accepts and `right` does not. It is deterministic, and not trimmed. */
export function difference(left: Automaton, right: Automaton, options: DeterminizeOptions = {}): Difference {
  const both = determinize(union(left, right), options);
  const subsets = both.subsets.map(subset => ({
    left: subset.filter(state => state < left.size),
    right: subset.filter(state => state >= left.size).map(state => state - left.size),
  }));
  const rejected = new Set(right.finals);
  const finals = both.automaton.finals.filter(state => !subsets[state].right.some(member => rejected.has(member)));
  return { automaton: { ...both.automaton, finals }, subsets };
}
