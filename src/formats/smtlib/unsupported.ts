// The names of theories, and of parts of theories, that we do not read. A message then says which it is.
const FUNCTIONS: readonly (readonly [RegExp, string])[] = [
  [
    /^(?:set\.(?:card|complement|universe|choose|is_singleton|comprehension|map|filter|fold|all|some)|card|set-has-size)$/,
    "the theory of finite sets beyond its Boolean operations",
  ],
  [/^(?:rel|table|tuple)(?:\.|$)/, "the theory of relations and tuples"],
  [/^bag(?:\.|$)/, "the theory of bags"],
  [/^(?:ff\.|ff\d+$)/, "the theory of finite fields"],
  [/^nullable\./, "the theory of nullable values"],
  [/^(?:sep(?:\..*)?|pto|wand|emp)$/, "separation logic"],
  [
    /^(?:(?:arc|a)?(?:sin|cos|tan)h?|sec|csc|cot|exp|sqrt|pi|real\.pi|euler)$/,
    "the theory of transcendental functions",
  ],
  [/^root-obj$/, "the theory of algebraic numbers"],
  [/^(?:(?:partial|linear|tree|piecewise-linear)-order|transitive-closure)$/, "the theory of special relations"],
  [/^(?:char\..*|Char)$/, "the theory of characters"],
  [/^(?:default|as-array|array-ext|eqrange)$/, "an extension of the theory of arrays"],
  [/^(?:str|re)\./, "an extension of the theory of strings"],
  [/^seq\./, "an extension of the theory of sequences"],
  [/^set\./, "an extension of the theory of sets"],
  [/^fp\./, "an extension of the theory of floating point"],
  [/^(?:iand|int\.\w+)$/, "an extension of the theory of integers"],
  [/^@$/, "higher-order logic"],
];

const SORTS: readonly (readonly [RegExp, string])[] = [
  [/^Bag$/, "the theory of bags"],
  [/^(?:Tuple|UnitTuple|Relation|Table)$/, "the theory of relations and tuples"],
  [/^FiniteField$/, "the theory of finite fields"],
  [/^FiniteSet$/, "z3's theory of finite sets"],
  [/^Nullable$/, "the theory of nullable values"],
  [/^(?:Unicode|Char)$/, "the theory of characters"],
  [/^->$/, "higher-order logic"],
];

/** The end of a sentence that starts with the name, if some solver knows it and we do not. */
export function whyUnsupported(name: string, kind: "function" | "sort"): string | undefined {
  const theory = (kind === "sort" ? SORTS : FUNCTIONS).find(([pattern]) => pattern.test(name))?.[1];
  return theory && `belongs to ${theory}, which is not supported`;
}
