import type { Term } from "../../terms/term.ts";
import { isArray, isArrayEquation } from "../../smt/arrays/access.ts";

/** Classes of arrays that may share cells: those that a write, a choice, a row or an equation connects. */
export class Families {
  private readonly parents = new Map<Term, Term>();

  /** Connects the arrays that the top operator of `term` relates. */
  note(term: Term): void {
    if (isArrayEquation(term)) this.join(term.args[0], term.args[1]);
    else if (isArray(term)) for (const arg of term.args) if (isArray(arg)) this.join(term, arg);
  }

  join(left: Term, right: Term): void {
    const [a, b] = [this.of(left), this.of(right)];
    if (a !== b) this.parents.set(a, b);
  }

  /** The member that stands for the family. */
  of(array: Term): Term {
    let root = array;
    for (let parent = this.parents.get(root); parent; parent = this.parents.get(root)) root = parent;
    while (array !== root) {
      const parent = this.parents.get(array)!;
      this.parents.set(array, root);
      array = parent;
    }
    return root;
  }
}
