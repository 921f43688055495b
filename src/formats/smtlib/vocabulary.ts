// The names that SMT-LIB and z3 give a meaning of their own.
const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Every formula that we print needs these, so no script may declare them. */
export const CORE_NAMES = words("true false not and or => xor = distinct ite + - * / < <= > >= div mod to_real to_int");

/** These are names only between bars. */
export const RESERVED_WORDS = words(`_ ! as let exists forall match par lambda BINARY DECIMAL HEXADECIMAL NUMERAL STRING
  assert check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort
  declare-sort-parameter define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions
  get-assignment get-info get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset
  reset-assertions set-info set-logic set-option`);

const OTHER_NAMES =
  words(`abs rem is_int divisible ^ ** ~ implies iff if equals equiv pi euler sin cos tan asin acos atan sinh cosh tanh
  asinh acosh atanh exp div0 mod0 rem0 root-obj select store const default map union intersection difference complement setminus subset
  as-array array-ext concat extract repeat zero_extend sign_extend rotate_left rotate_right ext_rotate_left ext_rotate_right int2bv
  nat2bv int_to_bv ubv_to_int sbv_to_int bit0 bit1 bit2bool mkbv is nil insert head tail is-nil is-insert fp to_fp to_fp_unsigned to_ieee_bv NaN RNE RNA RTP RTN RTZ
  roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero
  at-most at-least pbge pble pbeq Bool Int Real Array BitVec String Seq Set List RegEx RegLan Float16 Float32 Float64 Float128
  FloatingPoint RoundingMode Unicode StringSequence Proof bool bv _size`);

/** Whether some solver may take the name for one of its own. */
export function isTaken(name: string): boolean {
  return (
    CORE_NAMES.has(name) ||
    RESERVED_WORDS.has(name) ||
    OTHER_NAMES.has(name) ||
    /^(?:bv[a-z0-9_]+$|(?:str|seq|re|fp|set)\.|query!)/.test(name)
  );
}

/** The names for the conversions between bit-vectors and integers: those of SMT-LIB 2.7, or z3's older ones. */
export type Conversions = "standard" | "older";

export const CONVERSIONS: ReadonlyMap<string, Conversions> = new Map([
  ...[...words("ubv_to_int sbv_to_int int_to_bv")].map(name => [name, "standard"] as const),
  ...[...words("bv2nat bv2int int2bv nat2bv")].map(name => [name, "older"] as const),
]);

const SIMPLE_SYMBOL = /^(?!-\d)[A-Za-z~!$%^&*_+=<>?/-][\w~!@$%^&*+=<>.?/-]*$/;

/** The name as one token. What no symbol can hold (a bar, a final backslash, which z3 reads as an escape) becomes `_`. */
export function quoteSymbol(name: string): string {
  return SIMPLE_SYMBOL.test(name) && !RESERVED_WORDS.has(name) ? name : `|${writable(name)}|`;
}

export function writable(name: string): string {
  return name.replace(/\||\\$/g, "_");
}
