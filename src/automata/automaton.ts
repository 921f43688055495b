// Bottom-up finite tree automata in product form, after Gallagher, Ajspur and Kafle, "An optimised algorithm for
// determinisation and completion of finite tree automata". States and symbols are numbers.
import { cached } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";

export type State = number;

/** In increasing order. */
export type StateSet = readonly State[];

/** Stands for symbol(q1,…,qn) → target for every choice of each qi from `args[i]`. */
export interface Transition {
  readonly symbol: number;
  readonly args: readonly StateSet[];
  readonly target: State;
}

/** Its states are 0 … size − 1. A symbol has one arity. */
export interface Automaton {
  readonly size: number;
  readonly finals: StateSet;
  readonly transitions: readonly Transition[];
}

/** Subtrees may be shared. */
export interface Tree {
  readonly symbol: number;
  readonly children: readonly Tree[];
}

/** The states that the tree can reach. */
export function run(automaton: Automaton, tree: Tree): Set<State> {
  const reached = new Map<Tree, Set<State>>();
  for (const node of postorder([tree], each => each.children)) {
    const applies = ({ symbol, args }: Transition): boolean =>
      symbol === node.symbol &&
      args.length === node.children.length &&
      args.every((states, i) => states.some(state => reached.get(node.children[i])!.has(state)));
    reached.set(node, new Set(automaton.transitions.filter(applies).map(transition => transition.target)));
  }
  return reached.get(tree)!;
}

export function accepts(automaton: Automaton, tree: Tree): boolean {
  const reached = run(automaton, tree);
  return automaton.finals.some(state => reached.has(state));
}

/** Law: accepts the trees of either. State q of `right` becomes left.size + q. */
export function union(left: Automaton, right: Automaton): Automaton {
  const shifted = new Map<StateSet, StateSet>();
  const shift = (states: StateSet): StateSet => cached(shifted, states, () => states.map(state => left.size + state));
  return {
    size: left.size + right.size,
    finals: left.finals.concat(shift(right.finals)),
    transitions: left.transitions.concat(
      right.transitions.map(({ symbol, args, target }) => ({
        symbol,
        args: args.map(shift),
        target: left.size + target,
      })),
    ),
  };
}

/** Law: keeps the runs that pass through kept states only. States keep their numbers. */
export function restrict(automaton: Automaton, keep: (state: State) => boolean): Automaton {
  const filtered = new Map<StateSet, StateSet>();
  const filter = (states: StateSet): StateSet =>
    cached(filtered, states, () => (states.every(keep) ? states : states.filter(keep)));
  const transitions = automaton.transitions.flatMap(transition => {
    if (!keep(transition.target)) return [];
    if (transition.args.every(states => filter(states) === states)) return transition;
    const args = transition.args.map(filter);
    return args.some(states => states.length === 0) ? [] : { ...transition, args };
  });
  return { size: automaton.size, finals: filter(automaton.finals), transitions };
}
