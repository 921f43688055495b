// Boolean structure as gates, each tied to its inputs by Tseitin's clauses. The gates are kept beside the clauses,
// so that the search can tell which literals matter.
import { FAILS, FALSE_LITERAL, HOLDS, OPEN, TRUE_LITERAL, type Literal } from "./literal.ts";
import type { Sat } from "./sat.ts";

/** The inputs of an `atom` are the definitions of the auxiliary columns in it. An `ite` has its condition first. */
export interface Gate {
  readonly kind: "and" | "ite" | "atom";
  readonly inputs: readonly Literal[];
}

/** Gates are built at level 0, and what is known there is folded in. */
export class Circuit {
  /** By variable. */
  readonly gates: (Gate | undefined)[] = [undefined];

  constructor(private readonly sat: Sat) {}

  add(gate?: Gate): Literal {
    this.gates.push(gate);
    return this.sat.addVariable();
  }

  /** It keeps `inputs`. */
  and(inputs: readonly Literal[]): Literal {
    const { sat } = this;
    let settled = false;
    for (let i = 0; i < inputs.length; i++) {
      if (sat.truth[inputs[i]] === FAILS) return FALSE_LITERAL;
      if (sat.truth[inputs[i]] === HOLDS) settled = true;
    }
    const open = settled ? inputs.filter(input => sat.truth[input] === OPEN) : inputs;
    if (open.length <= 1) return open.length === 0 ? TRUE_LITERAL : open[0];
    const output = this.add({ kind: "and", inputs: open });
    const converse = open.length === 2 ? [output, open[0] ^ 1, open[1] ^ 1] : [output];
    for (let i = 0; i < open.length; i++) {
      sat.addBinary(output ^ 1, open[i]);
      if (open.length > 2) converse.push(open[i] ^ 1);
    }
    sat.addClause(converse);
    return output;
  }

  or(inputs: readonly Literal[]): Literal {
    return this.and(inputs.map(input => input ^ 1)) ^ 1;
  }

  ite(condition: Literal, then: Literal, otherwise: Literal): Literal {
    const { sat } = this;
    const { truth } = sat;
    if (truth[condition] === HOLDS || then === otherwise) return then;
    if (truth[condition] === FAILS) return otherwise;
    if (truth[then] !== OPEN)
      return truth[then] === HOLDS ? this.or([condition, otherwise]) : this.and([condition ^ 1, otherwise]);
    if (truth[otherwise] !== OPEN)
      return truth[otherwise] === HOLDS ? this.or([condition ^ 1, then]) : this.and([condition, then]);
    const output = this.add({ kind: "ite", inputs: [condition, then, otherwise] });
    sat.addClause([output ^ 1, condition ^ 1, then]);
    sat.addClause([output ^ 1, condition, otherwise]);
    sat.addClause([output, condition ^ 1, then ^ 1]);
    sat.addClause([output, condition, otherwise ^ 1]);
    if (then !== (otherwise ^ 1)) sat.addClause([output ^ 1, then, otherwise]);
    return output;
  }

  iff(left: Literal, right: Literal): Literal {
    if (left >> 1 === right >> 1) return left === right ? TRUE_LITERAL : FALSE_LITERAL;
    return this.sat.truth[right] === OPEN ? this.ite(left, right, right ^ 1) : this.ite(right, left, left ^ 1);
  }

  /** Makes `inputs` hold for good. They matter to the search only where `name`, a variable without a gate, does. */
  define(name: Literal, inputs: readonly Literal[]): void {
    this.gates[name >> 1] = { kind: "and", inputs };
    this.sat.addClause([name]);
    for (const input of inputs) this.sat.addClause([input]);
  }
}
