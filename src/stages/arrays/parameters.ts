// A large constant that bounds a loop is a parameter in disguise. It becomes an argument of every predicate, of which only
// its order among the others is known. Runs can then be short, and no engine counts up to it.
import { unique } from "../../base/collections.ts";
import { Spurious } from "../../base/errors.ts";
import { GOAL, mapTerms, type Atom, type ClauseSystem } from "../../horn/system.ts";
import { comparisonsIn } from "../../reasoning/interpret/vocabulary.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { add, and, int, lt, mul, rebuild } from "../../terms/build.ts";
import { comparisonOf } from "../../terms/linear.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import { fold } from "../../terms/walk.ts";
import { NewArguments } from "../arguments.ts";
import { STEADY, motionsIn, motionsOf } from "./counters.ts";

const SMALLEST = 20n;
/** A numeral this near to a size is that size with an offset. */
const NEAR = 3n;
const MOST_SIZES = 3;
const LARGEST_MULTIPLE = 4n;

/** Ascending. */
export function sizesOf(system: ClauseSystem): bigint[] {
  const motions = motionsOf(system);
  const bounds = system.clauses.flatMap(clause => {
    const moving = motionsIn(clause, motions);
    return comparisonsIn([clause.constraint]).flatMap(term => {
      const { coefficients, constant } = comparisonOf(term)!.form;
      const [key, more] = coefficients.keys();
      return !more && key?.sort === INT && (moving.get(key) ?? STEADY) > STEADY ? [constant.abs().num] : [];
    });
  });
  const sizes: bigint[] = [];
  for (const bound of unique(bounds)
    .filter(each => each >= SMALLEST)
    .sort((a, b) => Number(a - b))) {
    const [index, multiple] = nearest(bound, sizes) ?? [];
    if (index === undefined) sizes.push(bound);
    // The rounder of two neighbours is the size.
    else if (multiple === 1n && bound % 10n === 0n) sizes[index] = bound;
  }
  return sizes.slice(0, MOST_SIZES);
}

function nearest(value: bigint, sizes: readonly bigint[]): [index: number, multiple: bigint] | undefined {
  for (let multiple = 1n; multiple <= LARGEST_MULTIPLE; multiple++) {
    const index = sizes.findIndex(size => value >= multiple * (size - NEAR) && value <= multiple * (size + NEAR));
    if (index >= 0) return [index, multiple];
  }
  return undefined;
}

export function withParameters(old: ClauseSystem): Transformed {
  const sizes = sizesOf(old);
  const changed = new NewArguments(
    old,
    sort => [sort],
    () => sizes.map(() => INT),
  );
  const same = (arg: Term): Term[] => [arg];
  const parameters = sizes.map(() => variable("size", INT));
  const ordered = and(parameters.map((each, i) => lt(parameters[i - 1] ?? int(1), each)));
  const symbolic = (term: Term, args: Term[]): Term => {
    if (term.op !== "number" || term.sort !== INT) {
      // A factor or a divisor stays, since the result must be linear.
      const fixed = term.op === "*" ? 0 : term.op === "div" || term.op === "mod" ? 1 : -1;
      return rebuild(term, fixed >= 0 && term.args[fixed].op === "number" ? args.with(fixed, term.args[fixed]) : args);
    }
    const sign = BigInt(term.data.sign);
    const [index, multiple] = nearest(sign * term.data.num, sizes) ?? [];
    if (index === undefined) return term;
    return add([mul(int(sign * multiple!), parameters[index]), int(term.data.num - sign * multiple! * sizes[index])]);
  };
  const memo = new Map<Term, Term>();
  const clauses = old.clauses.map(source => {
    const { head, body, constraint } = mapTerms(source, term => fold(term, symbolic, memo));
    const extended = (atom: Atom): Atom => (atom.predicate === GOAL ? atom : changed.atom(atom, same, parameters));
    return { ...source, head: extended(head), body: body.map(extended), constraint: and([constraint, ordered]) };
  });
  return {
    system: { predicates: changed.predicates, clauses },
    modelBack: async model => changed.modelBack(model, same, () => sizes.map(int)),
    derivationBack: () => Promise.reject(new Spurious("its counterexample is for other sizes")),
  };
}
