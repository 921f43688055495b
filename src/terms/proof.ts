// What the kernel gives a solver, and the proof that it takes back. A literal is twice the number of a node, plus one if
// it is negated. Node 0 is `true`.
import type { Term } from "./term.ts";

export type CircuitNode =
  /** An `ite` has its condition first. The inputs are earlier nodes. */
  | { readonly kind: "and" | "ite"; readonly inputs: readonly number[] }
  /** A `<=` or `<`. */
  | { readonly kind: "bound"; readonly term: Term }
  | { readonly kind: "free"; readonly term: Term };

export interface NumberedFormula {
  readonly nodes: readonly CircuitNode[];
  /** Their conjunction is the formula. */
  readonly roots: readonly number[];
  /** For a number such as an `ite` or a quotient, the literal that gives it its meaning. These hold too. */
  readonly definitions: ReadonlyMap<Term, number>;
}

export interface Refutation {
  /** Further comparisons, as from branches and cuts. They are numbered after the formula's nodes. */
  readonly bounds: readonly Term[];
  /** Each holds in arithmetic, or follows from the earlier ones by unit propagation. So does the empty clause at the end. */
  readonly clauses: readonly { readonly literals: readonly number[]; readonly isArithmetic: boolean }[];
}
