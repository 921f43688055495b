import { cached } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { valueKey } from "../../terms/evaluate.ts";
import type { Predicate } from "../../terms/term.ts";
import type { Pattern } from "./circuit.ts";

interface Relation {
  readonly steps: Step[];
  readonly byKey: Map<string, Step>;
  /** For each position that was ever looked up, the steps by their value there. */
  readonly indexes: Map<number, Map<string, Step[]>>;
}

export function patternKey(pattern: Pattern): string {
  return pattern.map(value => (value === undefined ? "_" : valueKey(value))).join(" ");
}

/** The ground facts derived so far, each with the first step that derived it. That is how derivations share steps. */
export class Facts {
  /** The values held, as a measure of memory. */
  weight = 0;
  private readonly relations = new Map<Predicate, Relation>();

  constructor(private readonly onNew?: (step: Step) => void) {}

  of(predicate: Predicate): readonly Step[] {
    return this.relations.get(predicate)?.steps ?? [];
  }

  /** The step that is kept for the fact: `step` itself if the fact is new. */
  add(step: Step): Step {
    const relation = cached(this.relations, step.clause.head.predicate, (): Relation => ({
      steps: [],
      byKey: new Map(),
      indexes: new Map(),
    }));
    return cached(relation.byKey, patternKey(step.fact), () => {
      relation.steps.push(step);
      this.weight += 8 + step.values.size + step.fact.length;
      for (const [position, index] of relation.indexes) enter(index, position, step);
      this.onNew?.(step);
      return step;
    });
  }

  /** A list, oldest first, that holds every fact that matches the pattern, and perhaps others. */
  candidates(predicate: Predicate, pattern: Pattern): readonly Step[] {
    const relation = this.relations.get(predicate);
    if (!relation) return [];
    if (!pattern.includes(undefined)) {
      const step = relation.byKey.get(patternKey(pattern));
      return step ? [step] : [];
    }
    let shortest = relation.steps;
    pattern.forEach((value, position) => {
      if (value === undefined) return;
      const index = cached(relation.indexes, position, () => {
        const made = new Map<string, Step[]>();
        for (const step of relation.steps) enter(made, position, step);
        return made;
      });
      const steps = index.get(valueKey(value)) ?? [];
      if (steps.length < shortest.length) shortest = steps;
    });
    return shortest;
  }
}

function enter(index: Map<string, Step[]>, position: number, step: Step): void {
  cached(index, valueKey(step.fact[position]), (): Step[] => []).push(step);
}
