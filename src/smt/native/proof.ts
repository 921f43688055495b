// Solves a formula that the kernel has numbered, and writes down the clauses that the search relies on.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { comparisonOf, comparisonTerm } from "../../terms/linear.ts";
import type { CircuitNode, NumberedFormula, Refutation } from "../../terms/proof.ts";
import { INT } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";
import type { Form } from "./atoms.ts";
import { HOLDS, OPEN, TRUE_LITERAL, type Literal } from "./literal.ts";
import { add, fromRational, multiply, toRational } from "./numbers.ts";
import type { ClauseKind } from "./sat.ts";
import { Search } from "./search.ts";
import type { Column } from "./tableau.ts";

export function searchProof(formula: NumberedFormula, budget: Budget): Refutation | Assignment | undefined {
  try {
    return new ProofWriter(formula, budget).run();
  } catch (error) {
    if (error instanceof GaveUp) return undefined;
    throw error;
  }
}

class ProofWriter {
  private readonly search = new Search();
  private readonly columns = new Map<Term, Column>();
  private readonly keys = new Map<Column, Term>();
  /** For each definition, a variable that is true. */
  private readonly names = new Map<Term, Literal>();
  /** By the number of a node, its literal in the search; and by a variable of the search, its literal in the proof. */
  private readonly inSearch: Literal[] = [TRUE_LITERAL];
  private readonly inProof = new Map([[0, 0]]);
  private readonly bounds: Term[] = [];
  private readonly clauses: { literals: number[]; isArithmetic: boolean }[] = [];
  private readonly logged: { literals: Literal[]; kind: ClauseKind }[] = [];

  constructor(
    private readonly formula: NumberedFormula,
    private readonly budget: Budget,
  ) {}

  run(): Refutation | Assignment {
    const { search, formula, budget } = this;
    const seen = new Set<string>();
    const used = new Set<number>();
    const pair = ([a, b]: Literal[]): number => Math.min(a >> 1, b >> 1) * 2 ** 26 + Math.max(a >> 1, b >> 1);
    search.sat.onClause = (literals, kind) => {
      if (kind === "binary") return void used.add(pair(literals));
      const isNew = kind !== "arithmetic" || seen.size < seen.add(literals.toSorted().join()).size;
      if (isNew) this.logged.push({ literals, kind });
    };
    for (const key of formula.definitions.keys()) this.names.set(key, search.circuit.add());
    for (const name of this.names.values()) this.inProof.set(name >> 1, 0);
    for (const node of formula.nodes.slice(1)) this.encode(node);
    for (const [key, literal] of formula.definitions)
      search.circuit.define(this.names.get(key)!, [this.literalOf(literal)]);
    const requirements = formula.roots.map(root => this.optionsOf(root));
    for (const root of formula.roots) search.sat.addClause([this.literalOf(root)]);
    if (search.solve({ assumptions: [], clause: undefined, requirements }, budget).status === "sat")
      return this.model();
    const isFixed = (literal: Literal): boolean =>
      search.sat.truth[literal] !== OPEN && search.sat.levels[literal >> 1] === 0;
    for (const { literals, kind } of this.logged) {
      if (kind === "link" && !used.has(pair(literals)) && !literals.every(isFixed)) continue;
      this.clauses.push({ literals: literals.map(each => this.numberOf(each)), isArithmetic: kind !== "learnt" });
    }
    return { bounds: this.bounds, clauses: this.clauses };
  }

  private literalOf(literal: number): Literal {
    return this.inSearch[literal >> 1] ^ (literal & 1);
  }

  private optionsOf(root: number): Literal[] {
    const node = this.formula.nodes[root >> 1];
    return root & 1 && node.kind === "and"
      ? node.inputs.map(input => this.literalOf(input ^ 1))
      : [this.literalOf(root)];
  }

  private encode(node: CircuitNode): void {
    const { circuit, atoms } = this.search;
    this.budget.tick(3);
    let literal: Literal;
    if ("inputs" in node) {
      const inputs = node.inputs.map(input => this.literalOf(input));
      literal = node.kind === "and" ? circuit.and(inputs) : circuit.ite(inputs[0], inputs[1], inputs[2]);
    } else {
      literal = node.kind === "bound" ? atoms.inequality(this.formOf(node.term), node.term.op === "<") : circuit.add();
    }
    const own = 2 * (this.inSearch.push(literal) - 1);
    if (!this.inProof.has(literal >> 1)) return void this.inProof.set(literal >> 1, own ^ (literal & 1));
    // The search takes it for an earlier node.
    const same = this.numberOf(literal);
    for (const sign of [0, 1])
      this.clauses.push({ literals: [own ^ sign, same ^ 1 ^ sign], isArithmetic: node.kind === "bound" });
  }

  private formOf(comparison: Term): Form {
    const { coefficients, constant } = comparisonOf(comparison)!.form;
    const parts = [...coefficients].map(([key, factor]) => ({
      column: this.columnOf(key),
      factor: fromRational(factor),
    }));
    parts.sort((a, b) => a.column.id - b.column.id);
    return {
      columns: parts.map(part => part.column),
      coefficients: parts.map(part => part.factor),
      constant: fromRational(constant),
    };
  }

  private columnOf(key: Term): Column {
    return cached(this.columns, key, () => {
      const column = this.search.simplex.addColumn(key.sort === INT);
      this.keys.set(column, key);
      if (this.names.has(key)) this.search.atoms.definitions.set(column, this.names.get(key)!);
      return column;
    });
  }

  /** A bound that the search has made itself becomes a new node. */
  private numberOf(literal: Literal): number {
    const positive = cached(this.inProof, literal >> 1, () => {
      const { column, value, delta } = this.search.atoms.boundOf(literal & ~1)!;
      const { columns, coefficients } = column.sum ?? { columns: [column], coefficients: [1] };
      const form = {
        coefficients: new Map(columns.map((each, i) => [this.keys.get(each)!, toRational(coefficients[i])])),
        constant: toRational(value).neg(),
      };
      this.bounds.push(comparisonTerm({ form, relation: delta < 0 ? "<" : "<=" }));
      return 2 * (this.formula.nodes.length + this.bounds.length - 1);
    });
    return positive ^ (literal & 1);
  }

  private model(): Assignment {
    const { sat, simplex } = this.search;
    const delta = simplex.concreteDelta();
    const model = new Map<Variable, Value>();
    this.formula.nodes.forEach((node, i) => {
      if (node.kind === "free" && node.term.op === "var") model.set(node.term, sat.truth[this.inSearch[i]] === HOLDS);
    });
    for (const [key, column] of this.columns)
      if (key.op === "var") model.set(key, toRational(add(column.value, multiply(column.delta, delta))));
    return model;
  }
}
