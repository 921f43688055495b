// We talk to both builds as to `z3 -in`. A request is any commands and then an `echo`, whose line ends the reply.

export const END_OF_REPLY = "end-of-reply";
export const END_OF_REQUEST = `(echo "${END_OF_REPLY}")\n`;

/** Begins a request that wants a blank Z3. The embedded build forgets its parameters too, which the binary cannot. */
export const RESET = "(reset)\n";
