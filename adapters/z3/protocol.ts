// We talk to both builds as to `z3 -in`. A request is any commands and then an `echo`, whose line ends the reply.

export const END_OF_REPLY = "end-of-reply";
export const END_OF_REQUEST = `(echo "${END_OF_REPLY}")\n`;

/** Begins a request that wants a blank Z3. The embedded build forgets its parameters too, which the binary cannot. */
export const RESET = "(reset)\n";

export const HORN_LOGIC = "(set-logic HORN)\n";
export const SPACER_OPTIONS =
  "(set-option :produce-proofs true)\n(set-option :produce-unsat-cores false)\n(set-option :pp.single_line true)\n";
export const CHECKER_OPTIONS = "(set-option :produce-proofs false)\n";

/** Z3 sets itself up at the first command that needs a sort, which takes as long as an easy problem does. This one is silent. */
export const SET_UP = "(define-sort Ready () Bool)\n";
