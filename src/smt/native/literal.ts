/** Twice the number of a propositional variable, plus one if it is negated: `literal ^ 1` is the complement. */
export type Literal = number;

/** A disjunction. */
export type Clause = Literal[];

export const TRUE_LITERAL: Literal = 0;
export const FALSE_LITERAL: Literal = 1;
export const NO_LITERAL: Literal = -1;

/** The truth of a literal under a partial assignment. */
export const HOLDS = 1;
export const FAILS = -1;
export const OPEN = 0;
