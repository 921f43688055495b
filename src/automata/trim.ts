import { cached, groupBy } from "../base/collections.ts";
import { restrict, type Automaton, type State, type StateSet } from "./automaton.ts";

/** The states that some tree reaches. */
export function productiveStates({ transitions }: Automaton): Set<State> {
  const productive = new Set<State>();
  const waiting = new Map<StateSet, number[]>();
  const setsWith = new Map<State, StateSet[]>();
  const missing = transitions.map(({ args, target }, index) => {
    const sets = new Set(args);
    for (const states of sets) {
      if (!waiting.has(states)) for (const state of states) cached(setsWith, state, (): StateSet[] => []).push(states);
      cached(waiting, states, (): number[] => []).push(index);
    }
    if (sets.size === 0) productive.add(target);
    return sets.size;
  });
  for (const state of productive) {
    for (const states of setsWith.get(state) ?? []) {
      for (const index of waiting.get(states) ?? [])
        if (--missing[index] === 0) productive.add(transitions[index].target);
      waiting.delete(states);
    }
  }
  return productive;
}

/** Law: accepts the same trees, and each transition that is left takes part in accepting one. States keep their numbers. */
export function trim(automaton: Automaton): Automaton {
  const productive = productiveStates(automaton);
  const usable = restrict(automaton, state => productive.has(state));
  const into = groupBy(usable.transitions, transition => transition.target);
  const useful = new Set(usable.finals);
  const seen = new Set<StateSet>();
  for (const state of useful) {
    for (const { args } of into.get(state) ?? []) {
      for (const states of args) {
        if (seen.has(states)) continue;
        seen.add(states);
        for (const member of states) useful.add(member);
      }
    }
  }
  return restrict(usable, state => useful.has(state));
}
