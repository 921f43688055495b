// Clauses, states and their changes in a few words, with the names that the user gave them.
import { printFact, printValue } from "../formats/witness/print.ts";
import { witnessNames } from "../formats/witness/names.ts";
import type { Names } from "../formats/smtlib/names.ts";
import { ArgumentNames } from "../horn/argument-names.ts";
import type { Step } from "../horn/derivation.ts";
import type { Clause, Problem } from "../horn/system.ts";
import { defaultValue, valueTerm, type Value } from "../terms/evaluate.ts";
import type { Predicate, Term } from "../terms/term.ts";
import { arrayEntries, isConstArray } from "../terms/theories/arrays.ts";
import { isRecord } from "../terms/theories/datatype-sorts.ts";
import { canonical } from "../terms/theories/values.ts";
import { oneLine } from "./stdio.ts";

const LONGEST_VALUE = 80;
const LONGEST_FACT = 160;
const MOST_ITEMS = 12;
/** Records and arrays are taken apart this deep. */
const DEEPEST_PATH = 6;

export interface Change {
  /** Such as `balances[3].amount`. */
  readonly path: string;
  readonly before: string;
  readonly after: string;
}

export function clipped(text: string, length = LONGEST_VALUE): string {
  return oneLine(text.length <= length ? text : `${text.slice(0, length - 1)}…`);
}

export function listed(items: readonly string[], most = MOST_ITEMS): string {
  return (items.length <= most ? items : [...items.slice(0, most), `and ${items.length - most} more`]).join(", ");
}

export class Describer {
  private readonly names: Names;
  private readonly arguments: ArgumentNames;

  constructor(problem: Problem) {
    this.names = witnessNames(problem);
    this.arguments = new ArgumentNames(problem);
  }

  predicate(predicate: Predicate): string {
    return clipped(this.names.predicate(predicate));
  }

  clause({ origin: { assertion, label, line } }: Clause): string {
    return `clause ${assertion} (${label === undefined ? "" : `${clipped(label)}, `}line ${line})`;
  }

  fact({ clause, fact }: Step): string {
    return clipped(printFact({ predicate: clause.head.predicate, args: fact }, this.names), LONGEST_FACT);
  }

  /** Such as `inv(i = 0, n = 5)`. An argument without a value is left out. */
  state(predicate: Predicate, values: readonly (Value | undefined)[]): string {
    const items = this.arguments.parametersOf(predicate).flatMap(({ data, sort }, i) => {
      const value = values[i];
      return value === undefined ? [] : this.settings(data, valueTerm(value, sort));
    });
    return `${this.predicate(predicate)}${items.length > 0 ? `(${listed(items)})` : ""}`;
  }

  /** `name = value`. Of a record or an array, only the parts that are not zero. */
  settings(name: string, value: Term): string[] {
    const zero = value.sort.kind === "Array" || isRecord(value.sort) ? defaultValue(value.sort) : undefined;
    if (zero === undefined) return [`${clipped(name)} = ${this.value(value)}`];
    return this.differences(clipped(name), valueTerm(zero, value.sort), value).map(
      each => `${each.path} = ${each.after}`,
    );
  }

  changes(predicate: Predicate, before: readonly Value[], after: readonly Value[]): Change[] {
    return this.arguments
      .parametersOf(predicate)
      .flatMap(({ data, sort }, i) =>
        this.differences(clipped(data), valueTerm(before[i], sort), valueTerm(after[i], sort)),
      );
  }

  private value(term: Term): string {
    return clipped(term.op === "number" ? term.data.toString() : printValue(term, term.sort, this.names));
  }

  private differences(path: string, old: Term, current: Term, depth = 0): Change[] {
    const [before, after] = [old, current].map(each => canonical(each) ?? each);
    if (before === after) return [];
    const inner = depth < DEEPEST_PATH ? this.alignedParts(before, after) : undefined;
    if (!inner) return [{ path, before: this.value(before), after: this.value(after) }];
    return inner.flatMap(([suffix, left, right]) => this.differences(path + suffix, left, right, depth + 1));
  }

  /** The fields of two records, or the cells of two arrays, side by side. */
  private alignedParts(before: Term, after: Term): [suffix: string, before: Term, after: Term][] | undefined {
    if (before.op === "construct" && after.op === "construct" && isRecord(before.sort))
      return before.data.fields.map((field, i) => [`.${clipped(field.name)}`, before.args[i], after.args[i]]);
    if (before.sort.kind !== "Array") return undefined;
    const [left, right] = [before, after].map(arrayEntries);
    if (!isConstArray(left.base) || !isConstArray(right.base)) return undefined;
    const [old, current] = [left, right].map(({ entries }) => new Map(entries));
    const [oldRest, rest] = [left, right].map(({ base }) => base.args[0]);
    const cells = [...new Set([...old.keys(), ...current.keys()])].map((index): [string, Term, Term] => [
      `[${this.value(index)}]`,
      old.get(index) ?? oldRest,
      current.get(index) ?? rest,
    ]);
    return [...cells, ["[others]", oldRest, rest]];
  }
}
