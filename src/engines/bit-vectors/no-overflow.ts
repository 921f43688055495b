// Most programs are written as if nothing overflowed. So the problem is first solved over unbounded integers. A
// counterexample there is usually one here too. A model there is mended: its equations still hold modulo 2^w, and its
// comparisons are the vocabulary in which predicate abstraction looks for a model of the clauses that wrap.
import { unique } from "../../base/collections.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { parameter, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { satisfiesAll } from "../../reasoning/houdini.ts";
import { Integers, isTranslatable } from "../../stages/bit-vectors/integers.ts";
import { NO_OVERFLOW, WRAPPING } from "../../smt/bit-vectors/translation.ts";
import { isVector, power } from "../../smt/bit-vectors/vectors.ts";
import { eq, int, mod, not } from "../../terms/build.ts";
import { comparisonOf, linearTerm, normalize } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { rewrite, subterms } from "../../terms/walk.ts";
import { abstractAndRefine } from "../abstraction/abstraction.ts";
import { comparisonsIn } from "../analysis/vocabulary.ts";
import { answerBack, type Answer, type Engine, type EngineContext } from "../engine.ts";

/** `inner` solves the problem over unbounded integers. */
export function withoutOverflow(inner: Engine): Engine {
  return {
    name: "no-overflow",
    applies: isTranslatable,
    async solve(system, context) {
      try {
        return await solve(system, inner, { ...context, ...ISOLATED });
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

async function solve(system: ClauseSystem, inner: Engine, context: EngineContext): Promise<Answer> {
  const plain = new Integers(system, NO_OVERFLOW, context.budget);
  const answer = await inner.solve(plain.system, context);
  if (answer.verdict === "unknown") return answer;
  if (answer.verdict === "unsat" && answer.derivation) return answerBack(plain, answer, context);
  if (answer.verdict === "unsat" || !answer.model) throw new GaveUp("the verdict without overflow has no witness");
  context.log("safe if nothing overflows");

  const exact = new Integers(system, { ...WRAPPING, allRanges: true }, context.budget, plain.readings);
  const carried = (change: (formula: Term, predicate: Predicate) => Term): Model =>
    new Map(
      system.predicates.map(predicate => [
        exact.predicates.namesake(predicate),
        change(answer.model!.get(plain.predicates.namesake(predicate)) ?? TRUE, predicate),
      ]),
    );
  const models = [carried(formula => formula), carried(modular)];
  for (const model of models) {
    if (await satisfiesAll(model, exact.system.clauses, context))
      return answerBack(exact, { verdict: "sat", model }, context);
  }
  context.log("mending the model");
  const seeds = new Map(exact.system.predicates.map(predicate => [predicate, literalsOf(models[1].get(predicate)!)]));
  const mended = await abstractAndRefine(exact.system, { ...context, hints: () => models }, seeds);
  if (mended.verdict === "unsat" && !mended.derivation) throw new GaveUp("the counterexample is missing");
  return answerBack(exact, mended, context);
}

/** Each equation between sums of bit-vectors becomes a congruence. One that only says x = y, or x = c, is one already. */
function modular(formula: Term, predicate: Predicate): Term {
  const widths = new Map<Term, number>(
    predicate.sorts.flatMap((sort, i) => (isVector(sort) ? [[parameter(i, INT), sort.width] as const] : [])),
  );
  return rewrite(formula, term => {
    const comparison = term.op === "=" && comparisonOf(term);
    const normal = comparison ? normalize(comparison) : true;
    if (typeof normal === "boolean") return term;
    const { coefficients, constant } = normal.form;
    const keys = [...coefficients.keys()];
    const factors = [...coefficients.values()];
    const copies = keys.length === 2 && constant.isZero && factors[0].add(factors[1]).isZero;
    if (keys.length === 1 || copies || !keys.every(key => widths.has(key))) return term;
    const modulus = int(power(Math.max(...keys.map(key => widths.get(key)!))));
    const sum = linearTerm({ coefficients, constant: Rational.ZERO }, INT);
    return eq(mod(sum, modulus), mod(int(-constant.num), modulus));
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
