// A system over bit-vectors as one over integers, with its way back.
import type { Budget } from "../../base/budget.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { compactSteps, isTooLong, mapSteps, mapStepsAsync, type Derivation, type Step } from "../../horn/derivation.ts";
import { parameter, type Model } from "../../horn/model.ts";
import type { Clause, ClauseSystem } from "../../horn/system.ts";
import { isImplicit } from "../../reasoning/own-clauses.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import { realize, treeSize, type Trace } from "../../reasoning/unroll/trace.ts";
import { misjudged } from "../../smt/bit-vectors/solver.ts";
import { WRAPPING, type Precision } from "../../smt/bit-vectors/translation.ts";
import { isVector } from "../../smt/bit-vectors/vectors.ts";
import { within, type Context } from "../../smt/solver.ts";
import type { Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, type Sort } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { bvLiteral } from "../../terms/theories/bit-vectors.ts";
import { NewArguments } from "../arguments.ts";
import { Readings, translateClause, type Translated } from "./clause.ts";
import { vectorFormula, type Reading } from "./formula.ts";
import { weakened } from "./weaken.ts";

/** A counterexample whose values do not carry over is solved for anew, up to this many steps. */
const LARGEST_RESOLVED = 300;
const WEAKENING_STEPS = 1_500_000;

export class Integers implements Transformed {
  readonly system: ClauseSystem;
  readonly predicates: NewArguments;
  private readonly translations = new Map<Clause, Translated>();

  constructor(
    private readonly old: ClauseSystem,
    private readonly precision: Precision,
    budget: Budget,
    readonly readings = new Readings(old, budget),
  ) {
    this.predicates = new NewArguments(old, sort => [isVector(sort) ? INT : sort]);
    for (const source of old.clauses) {
      const translated = translateClause(source, precision, readings, this.predicates, budget);
      this.translations.set(translated.clause, translated);
    }
    this.system = { predicates: this.predicates.predicates, clauses: [...this.translations.keys()] };
  }

  /** A formula over the parameters of the namesake of `predicate`, as one over its own. */
  formulaBack(predicate: Predicate, formula: Term, budget: Budget): Term {
    const readings = new Map<Term, Reading>();
    predicate.sorts.forEach((sort, i) => {
      if (isVector(sort))
        readings.set(parameter(i, INT), { vector: parameter(i, sort), signed: this.readings.isSigned(predicate, i) });
    });
    return vectorFormula(formula, readings, budget);
  }

  async modelBack(found: Model, context: Context): Promise<Model> {
    if ([...found.values()].some(formula => isImplicit(formula)))
      throw new GaveUp("a model over integers must be written out");
    const { budget } = context;
    const model =
      (await within(context, { steps: WEAKENING_STEPS }, part => weakened(found, this.system, part))) ?? found;
    return new Map(
      this.old.predicates.map(predicate => {
        const formula = model.get(this.predicates.namesake(predicate)) ?? TRUE;
        return [predicate, this.formulaBack(predicate, formula, budget)];
      }),
    );
  }

  async derivationBack(derivation: Derivation, context: Context): Promise<Derivation> {
    try {
      return await mapStepsAsync<Step>(derivation, (step, premises) => this.stepBack(step, premises, context));
    } catch (error) {
      if (!(error instanceof Spurious) || isTooLong(derivation)) throw error;
      let time = 0;
      const trace = mapSteps<Trace>(derivation, (step, premises) => ({
        clause: this.translations.get(step.clause)!.source,
        premises,
        time: time++,
      }));
      const found = treeSize(trace) <= LARGEST_RESOLVED ? await realize(trace, context) : "unknown";
      if (typeof found === "string") throw error;
      return found;
    }
  }

  /** Spells out the terms that the counterexample got wrong; or else gives all ranges, and at last spells out all. */
  async refine(spurious: Derivation, { budget }: Context): Promise<Transformed | undefined> {
    const { precision } = this;
    if (!precision.wraps) return undefined;
    const finer = (change: Partial<Precision>): Integers =>
      new Integers(this.old, { ...precision, ...change }, budget, this.readings);
    const steps = compactSteps(spurious);
    const wrong = steps.flatMap(step =>
      misjudged(this.translations.get(step.clause)!.loose, step.values, this.valuesBack(step)),
    );
    if (wrong.length === 0 && !precision.allRanges) return finer({ allRanges: true });
    const blamed =
      wrong.length > 0 ? wrong : steps.flatMap(step => [...this.translations.get(step.clause)!.loose.keys()]);
    return blamed.length === 0 ? undefined : finer({ exact: new Set([...precision.exact, ...blamed]) });
  }

  private valuesBack({ clause, values }: Step): Map<Variable, Value> {
    const old = new Map(values);
    for (const [vector, integer] of this.translations.get(clause)!.integers)
      old.set(vector, valueBack(values.get(integer) ?? Rational.ZERO, vector.sort));
    return old;
  }

  private async stepBack(step: Step, premises: Step[], context: Context): Promise<Step> {
    const { source } = this.translations.get(step.clause)!;
    const fact = step.fact.map((value, i) => valueBack(value, source.head.predicate.sorts[i]));
    const found = await solveStep(source, premises, fact, context, this.valuesBack(step));
    if (!found) throw new Spurious("a step of the counterexample does not hold of bit-vectors");
    return found;
  }
}

function valueBack(value: Value, sort: Sort): Value {
  return isVector(sort) ? bvLiteral((value as Rational).num, sort.width) : value;
}

export function toIntegers(system: ClauseSystem, budget: Budget): Transformed {
  return new Integers(system, WRAPPING, budget);
}
