// Hides arrays from an arithmetic solver: each read of an element, and each equation between arrays, is a variable.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { rebuild } from "../../terms/build.ts";
import { isBasic, isNumeric, type Sort } from "../../terms/sort.ts";
import { NO_ARGS, sameTerms, variable, type Term } from "../../terms/term.ts";
import { isQuantifier } from "../../terms/walk.ts";
import { isConstArray, isStore } from "../../terms/theories/arrays.ts";
import { accessOf, isArrayEquation, isRead, selectAll } from "./access.ts";

const VAST_WIDTH = 26;

/** Whether it has more values than any formula has terms. */
export function isVast(sort: Sort): boolean {
  return isNumeric(sort) || (sort.kind === "BitVec" && sort.width >= VAST_WIDTH);
}

/** An array, perhaps nested, from a vast sort to Bools, numbers or bit-vectors. */
export function isSupported(sort: Sort): boolean {
  if (sort.kind !== "Array") return false;
  const { index, element } = sort;
  return isVast(index) && (isBasic(element) || element.kind === "BitVec" || isSupported(element));
}

export function isHidden(term: Term): boolean {
  return isRead(term)
    ? isSupported(accessOf(term).array.sort)
    : isArrayEquation(term) && isSupported(term.args[0].sort);
}

/** What a read is by its form alone: of a constant array, or at the very index that was last written. */
function evident(read: Term): Term | undefined {
  const { array, path } = accessOf(read);
  if (isConstArray(array)) return selectAll(array.args[0], path.slice(1));
  return isStore(array) && array.args[1] === path[0] ? selectAll(array.args[2], path.slice(1)) : undefined;
}

export class Purifier {
  private readonly known = new Map<Term, Term>();

  purify(root: Term, budget: Budget): Term {
    const { known } = this;
    const children = (term: Term): readonly Term[] => {
      if (known.has(term) || isQuantifier(term)) return NO_ARGS;
      if (!isHidden(term)) return term.args;
      const same = isRead(term) && evident(term);
      return same ? [same] : NO_ARGS;
    };
    if (known.has(root)) return known.get(root)!;
    const order = postorder([root], children);
    for (const term of order) cached(known, term, () => this.purifyTop(term));
    budget.tick(order.length >> 1);
    return known.get(root)!;
  }

  private purifyTop(term: Term): Term {
    if (isQuantifier(term)) return term;
    if (isHidden(term)) {
      const same = isRead(term) && evident(term);
      return same ? this.known.get(same)! : variable("hidden", term.sort);
    }
    const args = term.args.map(arg => this.known.get(arg)!);
    return sameTerms(args, term.args) ? term : rebuild(term, args);
  }
}
