import { applyOperator, type Assignment, type Value } from "./evaluate.ts";
import type { Term } from "./term.ts";
import { subterms } from "./walk.ts";

type Values = readonly (Value | undefined)[];

/** Terms laid out once as straight-line code, to be evaluated under many assignments. */
export class Compiled {
  private readonly terms: readonly Term[];
  private readonly operands: readonly (readonly number[])[];
  private readonly results: readonly number[];

  constructor(roots: readonly Term[]) {
    this.terms = subterms(roots);
    const place = new Map<Term, number>();
    this.terms.forEach((term, i) => place.set(term, i));
    this.operands = this.terms.map(term => term.args.map(arg => place.get(arg)!));
    this.results = roots.map(root => place.get(root)!);
  }

  get size(): number {
    return this.terms.length;
  }

  /** The values of the roots. With the default `apply` they are those of `evaluator(assignment)`. */
  run(assignment: Assignment, apply: (term: Term, args: Values) => Value | undefined = applyOperator): Values {
    const values: (Value | undefined)[] = [];
    for (let i = 0; i < this.terms.length; i++) {
      const term = this.terms[i];
      values.push(
        term.op === "var"
          ? assignment.get(term)
          : apply(
              term,
              this.operands[i].map(operand => values[operand]),
            ),
      );
    }
    return this.results.map(result => values[result]);
  }
}
