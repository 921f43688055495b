// Replays a solver's refutation. A clause of arithmetic is checked by elimination, and any other by unit propagation
// (Goldberg and Novikov, 2003).
import type { Budget } from "../base/budget.ts";
import { cached, range, unique } from "../base/collections.ts";
import { definitionsIn } from "../horn/local-definitions.ts";
import { not, rebuild } from "../terms/build.ts";
import { completingEvaluator, evaluator, type Assignment } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { comparisonOf, normalize, type Comparison } from "../terms/linear.ts";
import type { NumberedFormula, Refutation } from "../terms/proof.ts";
import { BOOL } from "../terms/sort.ts";
import { TRUE, variable, type Term } from "../terms/term.ts";
import { fold, freeVariables } from "../terms/walk.ts";
import { numbered } from "./circuit.ts";
import { isInfeasible } from "../terms/fourier-motzkin.ts";
import type { Prover } from "./prover.ts";

/** Gives a refutation, or values for the variables, or nothing. Neither is trusted. */
export type ProofSearch = (formula: NumberedFormula, budget: Budget) => Refutation | Assignment | undefined;

export function replayOf(search: ProofSearch, steps: number): Prover["satisfy"] {
  return async (formula, budget) => {
    const circuit = numbered(withoutDefined(formula, budget), budget);
    const found = budget.attempt({ steps }, part => search(circuit, part));
    if (found && "clauses" in found && isRefutation(found, circuit, budget)) return { status: "unsat" };
    if (found && !("clauses" in found)) {
      const model = new Map(found);
      const evaluate = completingEvaluator(model);
      for (const [each, term] of definitionsIn(formula, new Set()))
        model.set(each, evaluate(term) ?? anyValue(each.sort));
      for (const each of freeVariables([formula])) cached(model, each, () => anyValue(each.sort));
      if (evaluator(model)(formula) === true) return { status: "sat", model };
    }
    return { status: "unknown", reason: "it has no proof in linear arithmetic" };
  };
}

/** Law: satisfiability is kept. */
function withoutDefined(formula: Term, budget: Budget): Term {
  const values = new Map<Term, Term>();
  const put = (term: Term): Term => fold(term, rebuild, values, budget, () => variable("holds", BOOL));
  for (const [each, term] of definitionsIn(formula, new Set())) values.set(each, put(term));
  return put(formula);
}

export function isRefutation(
  { bounds, clauses }: Refutation,
  { nodes, roots, definitions }: NumberedFormula,
  budget: Budget,
): boolean {
  const terms = [...nodes.map(node => (node.kind === "bound" ? node.term : TRUE)), ...bounds];
  const rows = new Map<number, Comparison | boolean>();
  const rowOf = (literal: number): Comparison | boolean =>
    cached(rows, literal, () => {
      const term = terms[literal >> 1];
      const row = (term.op === "<=" || term.op === "<") && comparisonOf(literal & 1 ? not(term) : term);
      return row ? normalize(row) : literal !== 1;
    });
  const known = new Clauses(terms.length, budget);
  nodes.forEach(
    (node, i) => "inputs" in node && clausesOf(2 * i, node.kind, node.inputs).forEach(each => known.add(each)),
  );
  for (const literal of [0, ...roots, ...definitions.values()]) known.add([literal]);
  for (const { literals, isArithmetic } of clauses) {
    if (!literals.every(literal => terms[literal >> 1] !== undefined && literal === (literal | 0))) return false;
    const holds = isArithmetic
      ? isInfeasible(
          literals.map(literal => rowOf(literal ^ 1)),
          budget,
        )
      : known.implies(literals);
    if (!holds) return false;
    known.add(literals);
  }
  return known.implies([]);
}

/** Tseitin's clauses for one gate. */
function clausesOf(output: number, kind: "and" | "ite", inputs: readonly number[]): number[][] {
  if (kind === "and") return [...inputs.map(input => [output ^ 1, input]), [output, ...inputs.map(input => input ^ 1)]];
  const [test, then, otherwise] = inputs;
  return [0, 1].flatMap(sign => [
    [output ^ 1 ^ sign, test ^ 1, then ^ sign],
    [output ^ 1 ^ sign, test, otherwise ^ sign],
    [output ^ 1 ^ sign, then ^ sign, otherwise ^ sign],
  ]);
}

/** Clauses with two watched literals, and the literals that follow from them by unit propagation. */
class Clauses {
  private readonly isTrue: Uint8Array;
  private readonly watches: number[][][];
  private readonly trail: number[] = [];
  private isContradictory = false;

  constructor(
    variables: number,
    private readonly budget: Budget,
  ) {
    this.isTrue = new Uint8Array(2 * variables);
    this.watches = range(2 * variables).map(() => []);
  }

  add(literals: readonly number[]): void {
    const open = unique(literals).filter(literal => !this.isTrue[literal ^ 1]);
    if (open.length > 1) for (const literal of open.slice(0, 2)) this.watches[literal].push(open);
    else this.isContradictory ||= open.length === 0 || this.conflicts(open);
  }

  implies(clause: readonly number[]): boolean {
    const height = this.trail.length;
    const follows = this.isContradictory || this.conflicts(clause.map(literal => literal ^ 1));
    while (this.trail.length > height) this.isTrue[this.trail.pop()!] = 0;
    return follows;
  }

  /** Assumes the literals, and tells whether propagation then makes a clause false. */
  private conflicts(assumed: readonly number[]): boolean {
    const { isTrue, trail, watches } = this;
    const assign = (literal: number): boolean => {
      if (!isTrue[literal] && !isTrue[literal ^ 1]) isTrue[trail[trail.push(literal) - 1]] = 1;
      return isTrue[literal] === 1;
    };
    let next = trail.length;
    if (!assumed.every(assign)) return true;
    for (; next < trail.length; next++) {
      const failed = trail[next] ^ 1;
      const watching = watches[failed];
      this.budget.tick(1 + (watching.length >> 5));
      for (let i = watching.length - 1; i >= 0; i--) {
        const clause = watching[i];
        const other = clause[0] ^ clause[1] ^ failed;
        if (isTrue[other]) continue;
        let k = 2;
        while (k < clause.length && isTrue[clause[k] ^ 1]) k++;
        if (k === clause.length) {
          if (assign(other)) continue;
          return true;
        }
        [clause[0], clause[1], clause[k]] = [other, clause[k], failed];
        watches[clause[1]].push(clause);
        watching[i] = watching[watching.length - 1];
        watching.pop();
      }
    }
    return false;
  }
}
