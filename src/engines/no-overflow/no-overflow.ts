// Most programs are written as if nothing overflowed. So the problem is first solved over unbounded integers. A
// counterexample there is usually one here too. A model there is mended: its equations still hold modulo 2^w, and its
// comparisons are the vocabulary in which predicate abstraction looks for a model of the clauses that wrap.
import { unique } from "../../base/collections.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { conjoinModels, parameter, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { abstractAndRefine } from "../../reasoning/abstraction/abstraction.ts";
import { answerBack, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { comparisonsIn } from "../../reasoning/interpret/vocabulary.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { inductivePart, satisfiesAll } from "../../reasoning/weaken/houdini.ts";
import { Sums, constant, plus, type Sum } from "../../smt/bit-vectors/sums.ts";
import { NO_OVERFLOW, WRAPPING } from "../../smt/bit-vectors/translation.ts";
import { isVector, rangeOf } from "../../smt/bit-vectors/vectors.ts";
import type { Readings } from "../../stages/bit-vectors/clause.ts";
import { Integers } from "../../stages/bit-vectors/integers.ts";
import { not } from "../../terms/build.ts";
import { comparisonOf, normalize } from "../../terms/linear.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { rewrite, subterms } from "../../terms/walk.ts";
import { team } from "../team.ts";

/** `plain` solves the problem over unbounded integers. `mender` works beside predicate abstraction on the exact one. */
export function withoutOverflow(plain: Engine, mender: Engine): Engine {
  return {
    name: "no-overflow",

    async solve(system, context) {
      try {
        return await solve(system, plain, mender, { ...context, ...ISOLATED });
      } catch (error) {
        throw error instanceof Spurious ? new GaveUp(`its counterexample is spurious: ${error.message}`) : error;
      }
    },
  };
}

/** What holds of the systems solved here says nothing of the given one. */
const ISOLATED: Partial<EngineContext> = {
  publish: () => undefined,
  hints: () => [],
  achieved: undefined,
  ruledOut: undefined,
};

/** Neither system stands for the given one in both directions, so a verdict counts only with its witness. */
function witnessedBack(stage: Integers, answer: Answer, context: EngineContext): Promise<Answer> {
  if ((answer.verdict === "sat" && !answer.model) || (answer.verdict === "unsat" && !answer.derivation))
    throw new GaveUp(`${answer.verdict} over integers came without a witness`);
  return answerBack(stage, answer, context);
}

async function solve(system: ClauseSystem, first: Engine, mender: Engine, context: EngineContext): Promise<Answer> {
  const plain = new Integers(system, NO_OVERFLOW, context.budget);
  const answer = await first.solve(plain.system, context);
  if (answer.verdict !== "sat" || !answer.model) return witnessedBack(plain, answer, context);
  context.log("safe if nothing overflows");

  const { model: found } = answer;
  const exact = new Integers(system, { ...WRAPPING, allRanges: true }, context.budget, plain.readings);
  const carried = (change: (formula: Term, predicate: Predicate) => Term): Model =>
    new Map(
      system.predicates.map(predicate => [
        exact.predicates.namesake(predicate),
        change(found.get(plain.predicates.namesake(predicate)) ?? TRUE, predicate),
      ]),
    );
  const same = carried(formula => formula);
  const wrapped = carried((formula, predicate) => modular(formula, predicate, plain.readings));
  for (const model of [same, wrapped]) {
    if (await satisfiesAll(model, exact.system.clauses, context))
      return answerBack(exact, { verdict: "sat", model }, context);
  }
  context.log("mending the model");
  const kept = strengthen(exact.system, await inductivePart(exact.system, conjoinModels(same, wrapped), context));
  const seeds = new Map(exact.system.predicates.map(predicate => [predicate, literalsOf(wrapped.get(predicate)!)]));
  const seeded: Engine = { name: "abstraction", solve: (given, own) => abstractAndRefine(given, own, seeds) };
  const both = team([seeded, mender].map((engine, i) => ({ engine, weight: 1 + 2 * i })));
  return witnessedBack(exact, await answerBack(kept, await both.solve(kept.system, context), context), context);
}

/** Each equation between sums of bit-vectors becomes a congruence. One that only says x = y, or x = c, is one already. */
function modular(formula: Term, predicate: Predicate, readings: Readings): Term {
  const sums = new Sums();
  const vectors = new Map<Term, { sum: Sum; width: number }>();
  predicate.sorts.forEach((sort, i) => {
    if (!isVector(sort)) return;
    const sum = sums.bounded(parameter(i, INT), rangeOf(sort.width, readings.isSigned(predicate, i)));
    vectors.set(parameter(i, INT), { sum, width: sort.width });
  });
  return rewrite(formula, term => {
    const comparison = term.op === "=" && comparisonOf(term);
    const normal = comparison ? normalize(comparison) : true;
    if (typeof normal === "boolean") return term;
    const parts = [...normal.form.coefficients];
    const offset = normal.form.constant.num;
    const copies = parts.length === 2 && offset === 0n && parts[0][1].add(parts[1][1]).isZero;
    if (parts.length === 1 || copies || !parts.every(([key]) => vectors.has(key))) return term;
    const width = Math.max(...parts.map(([key]) => vectors.get(key)!.width));
    const sum = parts.reduce(
      (total, [key, factor]) => plus(total, vectors.get(key)!.sum, factor.num),
      constant(offset),
    );
    return sums.congruentWithin(sum, { low: 0n, high: 0n }, width);
  });
}

/** The atoms of the formula. Flags count with both signs. */
function literalsOf(formula: Term): Term[] {
  const terms = subterms([formula]);
  const flags = terms.filter(term => term.op === "var" && term.sort === BOOL);
  const comparisons = comparisonsIn([formula]);
  const negated = terms.filter(term => term.op === "not" && comparisons.includes(term.args[0]));
  return unique([...flags, ...flags.map(not), ...comparisons, ...negated]);
}
