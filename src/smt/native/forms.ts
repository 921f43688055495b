// Numeric terms as linear forms over columns, with the variables that equations have defined substituted away.
import type { Budget } from "../../base/budget.ts";
import { postorder } from "../../base/graph.ts";
import { NO_ARGS, type Term } from "../../terms/term.ts";
import type { Form } from "./atoms.ts";
import { add, divide, fromRational, isWhole, multiply, negate, type Exact } from "./numbers.ts";
import type { Column } from "./tableau.ts";

/** A sum is read as a tree up to this size. A larger one may be a shared graph, whose tree is exponential. */
const TREE_NODES = 200;
const LONGEST_REPLACEMENT = 6;
const DEEPEST_REPLACEMENT = 24;

export class Forms {
  private readonly replacements = new Map<Column, Form>();
  /** For a column that occurs in replacements, the length of the longest chain of them that ends in it. */
  private readonly depths = new Map<Column, number>();
  /** The form being added up. A weight is undefined, by column, until the column is in `touched`. */
  private readonly weights: (Exact | undefined)[] = [];
  private readonly touched: Column[] = [];
  private constant: Exact = 0;

  /** `columnOf` names a term that is not a sum, a multiple or a number. */
  constructor(private readonly columnOf: (term: Term) => Column) {}

  addTerm(root: Term, factor: Exact, budget: Budget): this {
    if (!isCombination(root)) return this.addLeaf(root, factor);
    const terms = [root];
    const factors = [factor];
    for (let i = 0; i < terms.length; i++) {
      const term = terms[i];
      if (!isCombination(term)) {
        this.addLeaf(term, factors[i]);
        continue;
      }
      if (terms.length > TREE_NODES) return this.addGraph(terms.slice(i), factors.slice(i), budget);
      const share = shareOf(term, factors[i]);
      for (let k = term.op === "*" ? 1 : 0; k < term.args.length; k++) {
        terms.push(term.args[k]);
        factors.push(share);
      }
    }
    budget.tick(terms.length >> 1);
    return this;
  }

  /** Weights flow down the graph, and each node is visited once. */
  private addGraph(roots: readonly Term[], factors: readonly Exact[], budget: Budget): this {
    const summands = (term: Term): readonly Term[] =>
      !isCombination(term) ? NO_ARGS : term.op === "*" ? term.args.slice(1) : term.args;
    const flow = new Map<Term, Exact>();
    roots.forEach((root, i) => flow.set(root, add(flow.get(root) ?? 0, factors[i])));
    for (const term of postorder(roots, summands).reverse()) {
      budget.tick();
      if (!isCombination(term)) this.addLeaf(term, flow.get(term)!);
      else
        for (const summand of summands(term))
          flow.set(summand, add(flow.get(summand) ?? 0, shareOf(term, flow.get(term)!)));
    }
    return this;
  }

  private addLeaf(term: Term, factor: Exact): this {
    return term.op === "number"
      ? this.addConstant(multiply(factor, fromRational(term.data)))
      : this.addColumn(this.columnOf(term), factor);
  }

  addColumn(column: Column, factor: Exact): this {
    const replacement = this.replacements.get(column);
    if (replacement !== undefined) {
      for (let i = 0; i < replacement.columns.length; i++)
        this.addColumn(replacement.columns[i], multiply(factor, replacement.coefficients[i]));
      return this.addConstant(multiply(factor, replacement.constant));
    }
    const { weights } = this;
    while (weights.length <= column.id) weights.push(undefined);
    const known = weights[column.id];
    if (known === undefined) this.touched.push(column);
    weights[column.id] = known === undefined ? factor : add(known, factor);
    return this;
  }

  addConstant(amount: Exact): this {
    this.constant = add(this.constant, amount);
    return this;
  }

  /** What has been added since the last call. */
  take(): Form {
    const { touched, weights, constant } = this;
    if (touched.length === 2 && touched[0].id > touched[1].id) touched.reverse();
    else if (touched.length > 2) touched.sort((a, b) => a.id - b.id);
    const cancelled = touched.some(column => weights[column.id] === 0);
    const columns = cancelled ? touched.filter(column => weights[column.id] !== 0) : touched.slice();
    const coefficients = columns.map(column => weights[column.id]!);
    while (touched.length > 0) weights[touched.pop()!.id] = undefined;
    this.constant = 0;
    return { columns, coefficients, constant };
  }

  /**
   * Solves form = 0 for one of the columns that are `free`, if it can, and replaces that column from now on.
   * A column within a replacement is replaced only by a single other, so replacements never grow.
   */
  eliminate({ columns, coefficients, constant }: Form, free: (column: Column) => boolean): boolean {
    if (columns.length > LONGEST_REPLACEMENT + 1) return false;
    const whole = isWhole(constant) && coefficients.every(isWhole) && columns.every(column => column.isInteger);
    let chosen = -1;
    let least = columns.length > 2 ? 1 : DEEPEST_REPLACEMENT;
    for (let i = columns.length - 1; i >= 0; i--) {
      const depth = this.depths.get(columns[i]) ?? 0;
      const solvable = !columns[i].isInteger || (whole && (coefficients[i] === 1 || coefficients[i] === -1));
      if (depth >= least || !solvable || !free(columns[i])) continue;
      chosen = i;
      least = depth;
    }
    if (chosen < 0) return false;
    const divisor = negate(coefficients[chosen]);
    const others = columns.filter((_, i) => i !== chosen);
    this.replacements.set(columns[chosen], {
      columns: others,
      coefficients: coefficients.filter((_, i) => i !== chosen).map(coefficient => divide(coefficient, divisor)),
      constant: divide(constant, divisor),
    });
    for (const column of others) this.depths.set(column, Math.max(this.depths.get(column) ?? 0, least + 1));
    return true;
  }

  valueOf(column: Column, delta: Exact): Exact {
    const replacement = this.replacements.get(column);
    if (replacement === undefined)
      return column.delta === 0 ? column.value : add(column.value, multiply(column.delta, delta));
    let value = replacement.constant;
    for (let i = 0; i < replacement.columns.length; i++)
      value = add(value, multiply(replacement.coefficients[i], this.valueOf(replacement.columns[i], delta)));
    return value;
  }
}

function isCombination(term: Term): boolean {
  return term.op === "+" || term.op === "to_real" || (term.op === "*" && term.args[0].op === "number");
}

/** The weight of each summand of a combination that has the given weight. */
function shareOf(term: Term, weight: Exact): Exact {
  const first = term.args[0];
  return term.op === "*" && first.op === "number" ? multiply(weight, fromRational(first.data)) : weight;
}
