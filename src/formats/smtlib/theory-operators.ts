// The functions of the theories' tables, as a text may write them.
import { and, int, isConstant, le } from "../../terms/build.ts";
import { STRING, type FloatSort } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { DERIVED_OPERATORS } from "../../terms/theories/bit-vector-forms.ts";
import { bv, bvValue, widthOf } from "../../terms/theories/bit-vectors.ts";
import { MODES, floatLiteral, infinity, modeLiteral, notANumber, signed } from "../../terms/theories/float-values.ts";
import { FLOAT_OPERATORS, bitsSort, format, fp } from "../../terms/theories/floats.ts";
import { application, type TheoryOperator } from "../../terms/theories/operator.ts";
import { unit } from "../../terms/theories/sequences.ts";
import { THEORY_OPERATORS } from "../../terms/theories/values.ts";
import { alike, expectArity, operand, wrongSort } from "./operands.ts";
import { chain, expectIndices, type IndexedOperator, type Operator } from "./operators.ts";

/** z3 ends the name of a division in `_i` when it has already tested the divisor for zero. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  bv2nat: ["bv2int", "ubv_to_int"],
  int2bv: ["nat2bv", "int_to_bv"],
  bvudiv: ["bvudiv_i"],
  bvurem: ["bvurem_i"],
  bvsdiv: ["bvsdiv_i"],
  bvsrem: ["bvsrem_i"],
  bvsmod: ["bvsmod_i"],
  "str.to_int": ["str.to.int"],
  "str.from_int": ["int.to.str"],
  "str.in_re": ["str.in.re", "seq.in.re"],
  "str.to_re": ["str.to.re", "seq.to.re"],
  "re.none": ["re.nostr", "re.empty"],
  "re.comp": ["re.complement"],
  "seq.nth": ["seq.nth_i"],
  "fp.to_ieee_bv": ["to_ieee_bv"],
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

/** Lets an operator take more forms than its table has. */
function extend(name: string, wider: (args: Term[], usual: Operator) => Term): void {
  const usual = plain.get(name)!;
  plain.set(name, args => wider(args, usual));
}

// Several indices reach into an array of arrays.
extend("select", (args, usual) =>
  args.length <= 2 ? usual(args) : args.reduce((array, index) => usual([array, index])),
);
extend("store", (args, usual) => {
  if (args.length <= 3) return usual(args);
  const indices = args.slice(1, -1);
  const rows = [args[0]];
  for (const index of indices.slice(0, -1)) rows.push(plain.get("select")!([rows.at(-1)!, index]));
  return rows.reduceRight((element, row, i) => usual([row, indices[i], element]), args.at(-1)!);
});

for (const name of ["fp.eq", "fp.lt", "fp.leq", "fp.gt", "fp.geq", "str.<", "str.<="])
  extend(name, (args, usual) => (args.length <= 2 ? usual(args) : chain(args, (left, right) => usual([left, right]))));
for (const name of ["str.indexof", "seq.indexof"])
  extend(name, (args, usual) => usual(args.length === 2 ? [...args, int(0)] : args));

// To z3 a string is a sequence.
for (const name of [...plain.keys()].filter(each => each.startsWith("seq."))) {
  const onStrings = plain.get(name === "seq.extract" ? "str.substr" : name.replace("seq", "str"));
  if (onStrings) extend(name, (args, usual) => (args[0]?.sort === STRING ? onStrings : usual)(args));
}

plain.set("seq.unit", args => {
  expectArity(args, 1);
  return unit(args[0]);
});
plain.set("str.is_digit", args => {
  const code = plain.get("str.to_code")!(args);
  return and([le(int(0x30), code), le(code, int(0x39))]);
});
plain.set("re.diff", args => {
  expectArity(args, 2, Infinity);
  return plain.get("re.inter")!(args.map((arg, i) => (i === 0 ? arg : plain.get("re.comp")!([arg]))));
});
indexed.set("re.^", (indices, args) => {
  expectIndices(indices, 1);
  return indexed.get("re.loop")!([indices[0], indices[0]], args);
});

extend("fp", (args, usual) => {
  const term = usual(args);
  return args.every(isConstant) ? (FLOAT_OPERATORS.fp.evaluate(args) as Term) : term;
});

const LONG_MODES = ["NearestTiesToEven", "NearestTiesToAway", "TowardPositive", "TowardNegative", "TowardZero"];
MODES.forEach((mode, i) => {
  for (const spelling of [mode, `round${LONG_MODES[i]}`])
    plain.set(spelling, args => {
      expectArity(args, 0);
      return modeLiteral(mode);
    });
});

const SPECIAL_FLOATS: Readonly<Record<string, (sort: FloatSort) => Term>> = {
  "+zero": sort => signed(sort, false, 0n),
  "-zero": sort => signed(sort, true, 0n),
  "+oo": sort => infinity(sort, false),
  "-oo": sort => infinity(sort, true),
  NaN: notANumber,
};

for (const [name, make] of Object.entries(SPECIAL_FLOATS)) {
  indexed.set(name, (indices, args) => {
    expectIndices(indices, 2);
    expectArity(args, 0);
    return make(format(indices[0], indices[1]));
  });
}

// Without a rounding mode, `to_fp` takes the bits of a float.
indexed.set("to_fp", (indices, args) => {
  if (args.length !== 1) return read("to_fp", FLOAT_OPERATORS.to_fp, indices, args);
  expectIndices(indices, 2);
  const sort = format(indices[0], indices[1]);
  const bits = operand(args, 0, bitsSort(sort));
  const value = bvValue(bits);
  if (value !== undefined) return floatLiteral(sort, value);
  const [top, fraction] = [widthOf(bits) - 1, sort.significand - 1];
  const fields = [
    [top, top],
    [top - 1, fraction],
    [fraction - 1, 0],
  ];
  return fp(
    "fp",
    fields.map(field => bv("extract", [bits], field)),
  );
});

export const PLAIN_THEORY_OPERATORS: ReadonlyMap<string, Operator> = plain;
export const INDEXED_THEORY_OPERATORS: ReadonlyMap<string, IndexedOperator> = indexed;
