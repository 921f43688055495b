// Which arguments of a predicate are constants or copies of each other, in all of some tuples.
import { cached } from "../base/collections.ts";
import { isConstant } from "../terms/build.ts";
import type { Term } from "../terms/term.ts";

/** For each position its constant, or else the first position that it equals, which may be itself. */
export type Classes = readonly (Term | number)[];

/** What holds both by `before` and of the tuple `args`. */
export function refined(before: Classes | undefined, args: readonly Term[]): Classes {
  const firsts = new Map<Term | number | undefined, Map<Term, number>>();
  return args.map((arg, i) => {
    if (before ? before[i] === arg : isConstant(arg)) return arg;
    const positions = cached(firsts, before?.[i], () => new Map<Term, number>());
    return cached(positions, arg, () => i);
  });
}
