// The functions of arrays and bit-vectors as a text may write them, from the tables of their theories.
import type { Term } from "../../terms/term.ts";
import { DERIVED_OPERATORS } from "../../terms/theories/bit-vector-forms.ts";
import { application, type TheoryOperator } from "../../terms/theories/operator.ts";
import { THEORY_OPERATORS } from "../../terms/theories/values.ts";
import { alike, expectArity, operand, wrongSort } from "./operands.ts";
import { expectIndices, type IndexedOperator, type Operator } from "./operators.ts";

/** z3 ends the name of a division in `_i` when it has already tested the divisor for zero. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  bv2nat: ["bv2int", "ubv_to_int"],
  int2bv: ["nat2bv", "int_to_bv"],
  bvudiv: ["bvudiv_i"],
  bvurem: ["bvurem_i"],
  bvsdiv: ["bvsdiv_i"],
  bvsrem: ["bvsrem_i"],
  bvsmod: ["bvsmod_i"],
};

function read(name: string, operator: TheoryOperator, indices: readonly number[], args: Term[]): Term {
  const { arity, variadicFrom } = operator;
  expectIndices(indices, operator.indexCount);
  expectArity(args, variadicFrom ?? arity, variadicFrom === undefined ? arity : Infinity);
  const sorts = args.map(arg => arg.sort);
  for (let i = 0; i < args.length; i++) {
    const wanted = operator.expects(sorts, i);
    args[i] = typeof wanted === "string" ? wrongSort(args, i, wanted) : operand(args, i, wanted);
  }
  if (variadicFrom === undefined) return application(name, operator, args, indices);
  return args.reduce((left, right) => application(name, operator, [left, right]));
}

const plain = new Map<string, Operator>();
const indexed = new Map<string, IndexedOperator>();
const NO_INDICES: readonly number[] = [];

for (const [name, operator] of THEORY_OPERATORS) {
  for (const spelling of [name, ...(SYNONYMS[name] ?? [])]) {
    if (operator.indexCount === 0) plain.set(spelling, args => read(name, operator, NO_INDICES, args));
    else indexed.set(spelling, (indices, args) => read(name, operator, indices, args));
  }
}

for (const [name, { arity, build }] of Object.entries(DERIVED_OPERATORS)) {
  plain.set(name, args => {
    expectArity(args, arity);
    if (args[0].sort.kind !== "BitVec") wrongSort(args, 0, "a bit-vector");
    return build(alike(args));
  });
}

export const PLAIN_THEORY_OPERATORS: ReadonlyMap<string, Operator> = plain;
export const INDEXED_THEORY_OPERATORS: ReadonlyMap<string, IndexedOperator> = indexed;
