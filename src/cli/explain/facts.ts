// One fact of a counterexample in one line. Of a wide fact, only what its step changed is shown.
import { Names } from "../../formats/smtlib/names.ts";
import { printFact, printValue } from "../../formats/witness/print.ts";
import { inputsOf, type Step } from "../../horn/derivation.ts";
import type { Problem } from "../../horn/system.ts";
import { defaultValue, valueKey, type Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import type { Sort } from "../../terms/sort.ts";
import type { Predicate } from "../../terms/term.ts";
import { termValue } from "../../terms/value.ts";
import { argumentNames } from "./argument-names.ts";

const WIDEST_FACT = 80;
const WIDEST_VALUE = 50;
const MOST_CHANGES = 6;
const DEEPEST_RECORD = 4;

/** An argument, or a field of a record in it. */
interface Component {
  readonly path: string;
  readonly sort: Sort;
  readonly value: Value;
}

function componentsOf(whole: Component, depth = 0): Component[] {
  const { path, sort, value } = whole;
  const isRecord = sort.kind === "Datatype" && sort.constructors.length === 1;
  if (
    !isRecord ||
    depth === DEEPEST_RECORD ||
    typeof value === "boolean" ||
    value instanceof Rational ||
    value.op !== "construct"
  )
    return [whole];
  return value.data.fields.flatMap((field, i) =>
    componentsOf({ path: `${path}.${field.name}`, sort: field.sort, value: termValue(value.args[i]) }, depth + 1),
  );
}

export class FactPrinter {
  /** Whether some fact was cut down. */
  abridged = false;
  private readonly names: Names;
  private readonly argumentsOf: Map<Predicate, string[]>;

  constructor(problem: Problem) {
    this.names = new Names("user", problem);
    this.argumentsOf = argumentNames(problem);
  }

  print(step: Step): string {
    const { predicate } = step.clause.head;
    const whole = printFact({ predicate, args: step.fact }, this.names);
    if (whole.length <= WIDEST_FACT || step.fact.length === 0) return whole;
    this.abridged = true;
    const changes = this.changesOf(step);
    const shown = changes.slice(0, MOST_CHANGES).map(({ path, sort, value }) => {
      const text = printValue(value, sort, this.names);
      return ` ${path}=${text.length > WIDEST_VALUE ? `${text.slice(0, WIDEST_VALUE)}…` : text}`;
    });
    return `(${this.names.predicate(predicate)}${shown.join("")} …${changes.length > MOST_CHANGES ? ` ${changes.length - MOST_CHANGES} more changed` : ""})`;
  }

  private components({ clause, fact }: Step): Component[] {
    const { predicate } = clause.head;
    return fact.flatMap((value, i) =>
      componentsOf({ path: this.argumentsOf.get(predicate)![i], sort: predicate.sorts[i], value }),
    );
  }

  /** Against a premise of the same predicate if there is one; otherwise, the values that no premise has. */
  private changesOf(step: Step): Component[] {
    const premises = inputsOf(step);
    const own = this.components(step);
    const twin = premises.find(premise => premise.clause.head.predicate === step.clause.head.predicate);
    if (twin) {
      const before = this.components(twin);
      return own.filter(({ value }, i) => valueKey(value) !== valueKey(before[i].value));
    }
    const known = new Set(premises.flatMap(premise => this.components(premise)).map(({ value }) => valueKey(value)));
    return own.filter(
      ({ sort, value }) => !known.has(valueKey(value)) && valueKey(value) !== valueKey(defaultValue(sort)!),
    );
  }
}
