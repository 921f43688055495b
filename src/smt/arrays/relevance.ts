// The part of some formulas on which their truth in a model rests. In an unrolling, that is one path out of many.
import { postorder } from "../../base/graph.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { NO_ARGS, type Term } from "../../terms/term.ts";
import { isQuantifier } from "../../terms/walk.ts";

/** Law: a model that agrees with `valueOf` on the leaves among these terms gives the formulas the same values. */
export function relevantTerms(formulas: readonly Term[], valueOf: Evaluator): Term[] {
  return postorder(formulas, term => {
    const { op, args } = term;
    if (op === "and" || op === "or") {
      const deciding = args.find(arg => valueOf(arg) === (op === "or"));
      return deciding ? [deciding] : args;
    }
    if (op === "ite") return [args[0], valueOf(args[0]) ? args[1] : args[2]];
    return isQuantifier(term) ? NO_ARGS : args;
  });
}
