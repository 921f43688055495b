// Instances for models that read lists through arrays, as in "position k of z is position k - n of x". Such a quantifier
// is instantiated only where its own array is read, so a chain of them stays small.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { withEquations } from "../../horn/local-definitions.ts";
import type { Term } from "../../terms/term.ts";
import { isSelect, isStore } from "../../terms/theories/arrays.ts";
import { conjuncts, freeVariables, subterms } from "../../terms/walk.ts";

/** The variables of the call whose array a `select` or a `store` accesses. */
function ownersOf(access: Term): Term[] {
  let array = access.args[0];
  while (isStore(array)) array = array.args[0];
  return array.op === "call" ? freeVariables(array.args) : [];
}

/** The reads `f(x)[k]` that the quantifier over `k` equates with something. */
export function triggersOf(quantifier: Term): Term[] {
  if (quantifier.op !== "forall" || quantifier.args.length !== 2) return [];
  const [bound, body] = quantifier.args;
  const sides = subterms([body]).flatMap(term => (term.op === "=" ? [term.args[0]] : []));
  return sides.filter(side => isSelect(side) && side.args[1] === bound && side.args[0].op === "call");
}

/** The indices at which the arrays of each variable are accessed. */
export class Accesses {
  private readonly indices = new Map<Term, Set<Term>>();

  add(term: Term): void {
    if (!isSelect(term) && !isStore(term)) return;
    for (const owner of ownersOf(term)) cached(this.indices, owner, () => new Set<Term>()).add(term.args[1]);
  }

  valuesFor(quantifier: Term): Term[][] {
    const owners = triggersOf(quantifier).flatMap(ownersOf);
    const indices = new Set(owners.flatMap(owner => [...(this.indices.get(owner) ?? [])]));
    // A negative constant is no position.
    const isPosition = (index: Term): boolean =>
      index.sort === quantifier.args[0].sort && (index.op !== "number" || index.data.sign >= 0);
    return [...indices].filter(isPosition).map(index => [index]);
  }
}

/** Replaces each variable that a conjunct equates with a variable or a constructor. */
export function withPatterns(formula: Term, budget: Budget): { formula: Term; equations: Term[] } {
  const equations = conjuncts(formula).filter(each => each.op === "=" && each.args[0].sort.kind === "Datatype");
  return { formula: withEquations(formula, equations, budget), equations };
}
