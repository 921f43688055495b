// Terms to literals and columns. A numeric `ite`, `div`, `mod` or `to_int` gets an auxiliary column, whose definition
// is encoded later: that keeps the walk flat, and lets equations remove variables before any atom uses them.
// A term of another theory is a fresh Bool or column, which can only add models.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { magnitude, plus, type Whole } from "../../base/whole.ts";
import type { Value } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { mayDivideByZero } from "../../terms/theory.ts";
import type { Requirement } from "./agenda.ts";
import type { Form } from "./atoms.ts";
import { Forms } from "./forms.ts";
import { FALSE_LITERAL, HOLDS, TRUE_LITERAL, type Literal } from "./literal.ts";
import { compare, fromRational, negate, toRational, type Exact } from "./numbers.ts";
import type { Search } from "./search.ts";
import type { Column } from "./tableau.ts";

function isConnective(term: Term): boolean {
  return (
    term.op === "not" ||
    term.op === "and" ||
    term.op === "or" ||
    term.op === "ite" ||
    (term.op === "=" && term.args[0].sort === BOOL)
  );
}

export class Encoder {
  /** Whether no term has lost its meaning. */
  isExact = true;
  private readonly literals = new Map<Term, Literal>();
  private readonly columns = new Map<Term, Column>();
  private readonly forms = new Forms(term => this.columnOf(term));
  private readonly flags: [Variable, Literal][] = [];
  private readonly numbers: [Variable, Column][] = [];
  private readonly divisions = new Map<string, { quotient: Column; rest: Column }>();
  /** Each `ite` that has been read as a part of the one above it. Met again, it gets a column, so no work is done thrice. */
  private readonly inlined = new Set<Term>();
  private readonly postponed: { name: Literal; meaning: () => Literal[] }[] = [];
  private defined = 0;

  constructor(
    private readonly search: Search,
    private budget: Budget,
  ) {}

  /** Goes on under a new budget. When the last one ran out, it may have left half a form. */
  resume(budget: Budget): void {
    this.budget = budget;
    this.forms.take();
  }

  /** The literal of a formula that needs no encoding. */
  known(formula: Term): Literal | undefined {
    if (formula.op !== "not") return this.literals.get(formula);
    const literal = this.literals.get(formula.args[0]);
    return literal === undefined ? undefined : literal ^ 1;
  }

  /** Only at level 0, unless the formula is known. */
  literal(root: Term): Literal {
    const known = this.known(root);
    if (known !== undefined) return known;
    const { literals } = this;
    const pending = [root];
    while (pending.length > 0) {
      const term = pending[pending.length - 1];
      const height = pending.length;
      if (!literals.has(term)) {
        if (isConnective(term))
          for (let i = term.args.length - 1; i >= 0; i--) if (!literals.has(term.args[i])) pending.push(term.args[i]);
        if (pending.length > height) continue;
        literals.set(term, isConnective(term) ? this.gate(term) : this.leaf(term));
        this.budget.tick(term.op === "=" ? 6 : term.op === "not" ? 1 : 3);
      }
      pending.pop();
    }
    return literals.get(root)!;
  }

  private gate(term: Term): Literal {
    const { circuit } = this.search;
    if (term.op === "not") return this.literals.get(term.args[0])! ^ 1;
    const inputs = term.args.map(arg => this.literals.get(arg)!);
    if (term.op === "and") return circuit.and(inputs);
    if (term.op === "or") return circuit.or(inputs);
    return term.op === "ite" ? circuit.ite(inputs[0], inputs[1], inputs[2]) : circuit.iff(inputs[0], inputs[1]);
  }

  private leaf(term: Term): Literal {
    const { atoms, circuit } = this.search;
    if (term.op === "bool") return term.data ? TRUE_LITERAL : FALSE_LITERAL;
    if (term.op === "<=" || term.op === "<") return atoms.inequality(this.difference(term), term.op === "<");
    if (term.op === "=" && isNumeric(term.args[0].sort)) return atoms.equation(this.difference(term));
    const literal = circuit.add();
    if (term.op === "var") this.flags.push([term, literal]);
    else this.isExact = false;
    return literal;
  }

  private difference({ args }: Term): Form {
    return this.forms.addTerm(args[0], 1, this.budget).addTerm(args[1], -1, this.budget).take();
  }

  /** Uses a numeric equation that holds for good to remove a variable. If it can, it gives what the search must still meet. */
  substitute(equation: Term): Requirement[] | undefined {
    const { atoms } = this.search;
    const form = this.difference(equation);
    if (!this.forms.eliminate(form, column => !atoms.isUsed(column) && !atoms.definitions.has(column)))
      return undefined;
    return atoms.definitionsIn(form.columns).map(name => [name]);
  }

  private columnOf(term: Term): Column {
    let column = this.columns.get(term);
    if (column === undefined) this.columns.set(term, (column = this.newColumn(term)));
    return column;
  }

  private newColumn(term: Term): Column {
    if ((term.op === "div" || term.op === "mod") && !mayDivideByZero(term)) {
      const { quotient, rest } = this.division(term.args[0], fromRational(term.args[1].data as Rational) as Whole);
      return term.op === "div" ? quotient : rest;
    }
    const column = this.search.simplex.addColumn(term.sort === INT);
    if (term.op === "var") this.numbers.push([term, column]);
    else if (term.op === "ite") this.postpone([column], () => this.choice(column, term));
    else if (term.op === "to_int") this.postpone([column], () => this.wholePart(column, term.args[0]));
    else this.isExact = false;
    return column;
  }

  private postpone(columns: readonly Column[], meaning: () => Literal[]): void {
    const name = this.search.circuit.add();
    for (const column of columns) this.search.atoms.definitions.set(column, name);
    this.postponed.push({ name, meaning });
  }

  /** Encodes the definitions of the auxiliary columns made so far. */
  finish(): void {
    const { postponed } = this;
    for (; this.defined < postponed.length; this.defined++)
      this.search.circuit.define(postponed[this.defined].name, postponed[this.defined].meaning());
    postponed.length = this.defined = 0;
  }

  private division(dividend: Term, divisor: Whole): { quotient: Column; rest: Column } {
    const { simplex, atoms } = this.search;
    return cached(this.divisions, `${dividend.id}/${divisor}`, () => {
      const quotient = simplex.addColumn(true);
      const rest = simplex.addColumn(true);
      this.postpone([quotient, rest], () => [
        atoms.equation(
          this.forms.addTerm(dividend, -1, this.budget).addColumn(quotient, divisor).addColumn(rest, 1).take(),
        ),
        atoms.atMost(rest, -1, false) ^ 1,
        atoms.atMost(rest, plus(magnitude(divisor), -1), false),
      ]);
      return { quotient, rest };
    });
  }

  private wholePart(column: Column, real: Term): Literal[] {
    const { atoms } = this.search;
    const excess = (): Forms => this.forms.addColumn(column, 1).addTerm(real, -1, this.budget);
    return [atoms.inequality(excess().take(), false), atoms.inequality(excess().addConstant(1).take(), false) ^ 1];
  }

  /** A tree of `ite` becomes one of gates, with an equation for the column at each leaf. */
  private choice(column: Column, root: Term): Literal[] {
    const { atoms, circuit } = this.search;
    const nodes = [root];
    const branches: number[] = [];
    for (let i = 0; i < nodes.length; i++) {
      const term = nodes[i];
      const inner = i === 0 || (term.op === "ite" && !this.columns.has(term) && !this.inlined.has(term));
      branches.push(inner ? nodes.length : 0);
      if (!inner) continue;
      this.inlined.add(term);
      nodes.push(term.args[1], term.args[2]);
    }
    const results = new Array<Literal>(nodes.length).fill(TRUE_LITERAL);
    let constants: Exact[] | undefined = [];
    for (let i = nodes.length - 1; i >= 0; i--) {
      this.budget.tick(4);
      if (branches[i] > 0) {
        results[i] = circuit.ite(this.literal(nodes[i].args[0]), results[branches[i]], results[branches[i] + 1]);
        continue;
      }
      const form = this.forms.addColumn(column, 1).addTerm(nodes[i], -1, this.budget).take();
      results[i] = atoms.equation(form);
      if (form.columns.length === 1 && form.columns[0] === column && form.coefficients[0] === 1)
        constants?.push(negate(form.constant));
      else constants = undefined;
    }
    if (!constants) return [results[0]];
    constants.sort(compare);
    return [
      results[0],
      atoms.atMost(column, constants[0], true) ^ 1,
      atoms.atMost(column, constants[constants.length - 1], false),
    ];
  }

  /** After the search has found one. It leaves out the variables that occur only within terms of other theories. */
  model(): Map<Variable, Value> {
    const { sat, simplex } = this.search;
    const delta = simplex.concreteDelta();
    const model = new Map<Variable, Value>();
    for (const flag of this.flags) model.set(flag[0], sat.truth[flag[1]] === HOLDS);
    for (const number of this.numbers) model.set(number[0], toRational(this.forms.valueOf(number[1], delta)));
    return model;
  }
}
