// What a model states beside its definitions, and what a proof of either is made of.
import { boundVariables, quantify } from "../terms/build.ts";
import type { Call } from "../terms/functions.ts";
import type { Term, Variable } from "../terms/term.ts";

/** That the body holds for all values of the variables. */
export interface Statement {
  readonly variables: readonly Variable[];
  readonly body: Term;
  /**
   * It is proved by induction on the sum of these: Int terms, and atoms, which count the steps of their smallest
   * derivation. Without a measure, the induction is on the structure of the first variable, if that is of a datatype.
   */
  readonly measure?: readonly Term[];
}

/** Statements that are proved in one induction. Each may assume all of them for smaller values. */
export type Lemma = readonly Statement[];

export function statementOf(formula: Term): Statement {
  return formula.op === "forall"
    ? { variables: boundVariables(formula), body: formula.args.at(-1)! }
    : { variables: [], body: formula };
}

export function closedForm({ variables, body }: Statement): Term {
  return quantify("forall", variables, body);
}

export function termsOfLemmas(lemmas: readonly Lemma[] = []): Term[] {
  return lemmas.flat().flatMap(({ variables, body, measure = [] }) => [...variables, body, ...measure]);
}

/** A formula to be refuted. */
export interface Goal {
  readonly formula: Term;
  /** Closed formulas that are known to hold. */
  readonly known: readonly Term[];
  /** For each least model, that its facts come from its clauses. These are among `known`. */
  readonly inversions?: readonly Term[];
  /** Those whose derivations an induction is on. The formula has the last step of the first. */
  readonly atoms?: readonly Term[];
  /** The variables of the clause or statement that it comes from. */
  readonly own: readonly Variable[];
}

/** What search proposes for a proof. The kernel builds the formula that it stands for, so a bad one costs only the proof. */
export type Proposal =
  /** The body at these values follows from a `forall`, and implies an `exists`. */
  | { readonly rule: "instance"; readonly quantifier: Term; readonly values: readonly Term[] }
  /** These new variables stand for the values that make an `exists` true or a `forall` false, if there are any. */
  | { readonly rule: "witness"; readonly quantifier: Term; readonly values: readonly Variable[] }
  /** This new Int is greater than all the terms. */
  | { readonly rule: "above"; readonly variable: Variable; readonly terms: readonly Term[] }
  /** The call equals the function's body. */
  | { readonly rule: "unfold"; readonly call: Call };

export interface Attempt {
  /** Conjuncts of the formula that are put into it first. */
  readonly equations?: readonly Term[];
  readonly proposals: readonly Proposal[];
  /** Whether it is not worth a solver's time. */
  readonly bySyntax?: boolean;
}
