// The way back from a level of Newton's method: each step along a spine gets derivations for the atoms that were summarised.
import { cached } from "../../base/collections.ts";
import { isTooLong, mapStepsAsync, type Derivation, type Step } from "../../horn/derivation.ts";
import { variablesOf, type Clause } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { completingEvaluator, type Value } from "../../terms/evaluate.ts";
import type { Predicate } from "../../terms/term.ts";
import type { Closure } from "../../reasoning/cubes/closure.ts";
import { valueIn } from "../../reasoning/unroll/copy.ts";
import { patternKey } from "../../reasoning/sample/facts.ts";

const SHORTEST_SERIES = 8;
const LONGEST_REMEMBERED = 20_000;

/** A clause with one body atom kept, the spine, and summaries for the others. */
export interface Source {
  readonly clause: Clause;
  readonly spine: number;
}

export class Siblings {
  private readonly derivations = new Map<Predicate, Map<string, Step>>();
  private readonly lastDerived = new Map<Predicate, Step>();
  private readonly standIns = new WeakSet<Clause>();

  constructor(
    private readonly sources: ReadonlyMap<Clause, Source>,
    private readonly closure: Closure,
    private readonly context: Context,
  ) {}

  /** Puts a derivation in the place of each summary. */
  restore(derivation: Derivation): Promise<Derivation> {
    return mapStepsAsync<Step>(derivation, async (step, linear) => {
      if (this.standIns.has(step.clause)) return this.derive(step.clause.head.predicate, step.fact);
      const source = this.sources.get(step.clause);
      if (!source) return { ...step, premises: linear };
      const { clause, spine } = source;
      const values = new Map(variablesOf(clause).map(each => [each, valueIn(step.values, each)]));
      const evaluate = completingEvaluator(values);
      const premises: Step[] = [];
      for (const [i, { predicate, args }] of clause.body.entries()) {
        const fact = args.map(arg => evaluate(arg)!);
        premises.push(i === spine ? linear[0] : await this.derive(predicate, fact));
      }
      return { clause, fact: step.fact, premises, values };
    });
  }

  /** Each call from `restore` is for a lower level, which bounds the recursion. */
  private async derive(predicate: Predicate, fact: readonly Value[]): Promise<Step> {
    const known = cached(this.derivations, predicate, () => new Map<string, Step>());
    const key = patternKey(fact);
    if (known.has(key)) return known.get(key)!;
    // Siblings that change along a spine mostly lie on one loop. Deriving each from the start would be quadratic.
    const isSeries = known.size >= SHORTEST_SERIES;
    const near = isSeries ? this.lastDerived.get(predicate) : undefined;
    const linear = await this.closure.derivationOf(predicate, fact, this.context, near);
    const derivation = await this.restore(linear);
    known.set(key, derivation);
    this.lastDerived.set(predicate, this.standIn(derivation));
    if (isSeries && !isTooLong(linear, LONGEST_REMEMBERED)) this.remember(derivation);
    return derivation;
  }

  /** A leaf with the derivation's fact, which `restore` replaces without walking through it. */
  private standIn({ clause, fact }: Derivation): Step {
    const leaf = { ...clause, body: [] };
    this.standIns.add(leaf);
    return { clause: leaf, fact, premises: [], values: new Map() };
  }

  /** Keeps the derivation of each new fact on the way to this one. */
  private remember(derivation: Derivation): void {
    const pending = [...derivation.premises];
    for (const step of pending) {
      const known = cached(this.derivations, step.clause.head.predicate, () => new Map<string, Step>());
      if (known.has(patternKey(step.fact))) continue;
      known.set(patternKey(step.fact), step);
      pending.push(...step.premises);
    }
  }
}
