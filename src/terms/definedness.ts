import { and, eq, ite, not, or, zero } from "./build.ts";
import { BOOL } from "./sort.ts";
import { TRUE, node, type Term } from "./term.ts";
import { isPartial } from "./theory.ts";
import { fold, isQuantifier } from "./walk.ts";

/**
 * Law: where this formula holds, the value of `root` depends on no division by zero and no selector of another
 * constructor, outside quantifiers. It follows three-valued evaluation, so a guarded division is defined.
 */
export function definedness(root: Term): Term {
  return fold<Term>(root, (term, defined) => {
    const [first, second] = term.args;
    if (isPartial(term)) {
      const inDomain =
        term.op === "field" ? node("is", BOOL, [first], term.data.owner) : not(eq(second, zero(second.sort)));
      return and([...defined, inDomain]);
    }
    if (isQuantifier(term) || defined.every(each => each === TRUE)) return TRUE;
    if (term.op === "ite") return and([defined[0], ite(first, defined[1], defined[2])]);
    if (term.op !== "and" && term.op !== "or") return and(defined);
    return or([and(defined), ...term.args.map((arg, i) => and([defined[i], term.op === "or" ? arg : not(arg)]))]);
  });
}
