// Powers of a whole number, as a function that a model defines. It is 1 where the exponent is not positive.
import { cached } from "../base/collections.ts";
import { add, and, eq, implies, int, ite, le, lt, mul } from "./build.ts";
import { call, declareFunction, defineFunctions } from "./functions.ts";
import { INT } from "./sort.ts";
import { variable, type DefinedFunction, type Term } from "./term.ts";

const functions = new Map<bigint, DefinedFunction>();
const bases = new Map<DefinedFunction, bigint>();

/** The base must be at least 2. */
export function power(base: bigint, exponent: Term): Term {
  const target = cached(functions, base, () => {
    const made = declareFunction(`pow${base}`, [INT], INT, `${base} to the power of its argument`);
    const n = variable("n", INT);
    const body = ite(le(n, int(0)), int(1), mul(int(base), call(made, [add([n, int(-1)])])));
    defineFunctions([[made, { parameters: [n], body, measure: [n] }]]);
    bases.set(made, base);
    return made;
  });
  return call(target, [exponent]);
}

/** Undefined unless the term is a power. */
export function baseOf(term: Term): bigint | undefined {
  return term.op === "call" ? bases.get(term.data) : undefined;
}

export function isAboveExponent(base: bigint, n: Term): Term {
  return and([le(int(1), power(base, n)), lt(n, power(base, n))]);
}

export function growsBetween(base: bigint, m: Term, n: Term): Term {
  const [low, high] = [power(base, m), power(base, n)];
  return and([
    implies(le(m, n), le(low, high)),
    implies(and([le(int(0), m), lt(m, n)]), le(mul(int(base), low), high)),
  ]);
}

/** Valid formulas that relate the given powers. The kernel has them from the definition and the two laws above. */
export function factsOfPowers(powers: readonly Term[]): Term[] {
  return powers.flatMap(term => {
    const [base, n] = [baseOf(term)!, term.args[0]];
    const own = [isAboveExponent(base, n), implies(le(n, int(0)), eq(term, int(1)))];
    if (n.op === "number" && n.data.sign > 0) own.push(eq(term, int(base ** n.data.num)));
    const related = powers
      .filter(other => other !== term && baseOf(other) === base)
      .flatMap(other => {
        const [m] = other.args;
        const isNext = and([le(int(0), m), eq(n, add([m, int(1)]))]);
        return [growsBetween(base, m, n), implies(isNext, eq(term, mul(int(base), other)))];
      });
    return [...own, ...related];
  });
}

let general: DefinedFunction | undefined;

/** As `power`, for any base. */
export function powerOf(base: Term, exponent: Term): Term {
  if (!general) {
    general = declareFunction("int.power", [INT, INT], INT, "its first argument to the power of its second");
    const [m, n] = [variable("m", INT), variable("n", INT)];
    const body = ite(le(n, int(0)), int(1), mul(m, call(general, [m, add([n, int(-1)])])));
    defineFunctions([[general, { parameters: [m, n], body, measure: [n] }]]);
  }
  return call(general, [base, exponent]);
}
