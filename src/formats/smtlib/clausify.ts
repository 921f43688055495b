// Splits an assertion into Horn clauses. The negated assertion says how it could fail: each alternative of that formula is one
// clause, whose positive atoms are the body and whose negated atom is the head. Only structure that holds a predicate is split.
import type { Budget } from "../../base/budget.ts";
import { InputError, type Position } from "../../base/errors.ts";
import { GOAL_ATOM, type Atom, type Clause } from "../../horn/system.ts";
import { instancesOf, onlyAssumes } from "../../horn/universal-premises.ts";
import { withFreshBinders } from "../../terms/binders.ts";
import { and, boundVariables, not, or } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../../terms/term.ts";
import { isQuantifier, subterms } from "../../terms/walk.ts";
import { excerpt } from "./lexer.ts";

export type Shape = Pick<Clause, "head" | "body" | "constraint">;

/** A formula in negation normal form. */
interface Goal {
  readonly kind: "all" | "any" | "body" | "head" | "constraint";
  /** The atom or the constraint. */
  readonly term: Term;
  readonly parts: readonly Goal[];
  readonly alternatives: number;
  /** Whether the clause being put together has it already. */
  taken: boolean;
}

interface Agenda {
  readonly goal: Goal;
  readonly rest: Agenda | undefined;
}

const PLAIN = 1;
const ATOMS = 2;
const QUANTIFIERS = 4;
const PAGE_BITS = 14;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
const NO_PARTS: readonly Goal[] = [];

export class Clausifier {
  /** What each term contains, by id; 0 where that is not known yet. */
  private readonly pages: Uint8Array[] = [];

  constructor(
    private readonly limit: number,
    private readonly budget?: Budget,
  ) {}

  /**
   * Law: the clauses imply the formula, and are equivalent to it unless it has a universal premise. `made` is how many
   * clauses exist already.
   */
  clauses(formula: Term, at: Position, made: number): Shape[] {
    const goal = this.normalize(not(formula), at);
    if (made + goal.alternatives > this.limit) {
      throw new InputError(
        `the assertions split into more than ${this.limit} clauses; --max-clauses raises the limit`,
        at,
      );
    }
    return this.enumerate(goal, at);
  }

  private known({ id }: Term): number {
    return this.pages[id >>> PAGE_BITS]?.[id & PAGE_MASK] ?? 0;
  }

  private contents(root: Term): number {
    if (this.known(root) !== 0) return this.known(root);
    const pending = [root];
    while (pending.length > 0) {
      const height = pending.length;
      const term = pending[height - 1];
      let found = PLAIN | (term.op === "atom" ? ATOMS : isQuantifier(term) ? QUANTIFIERS : 0);
      if (this.known(term) !== 0) {
        pending.pop();
        continue;
      }
      for (const arg of term.args) {
        if (arg.args.length === 0 && arg.op !== "atom") continue;
        const inside = this.known(arg);
        if (inside === 0) pending.push(arg);
        found |= inside;
      }
      if (pending.length > height) continue;
      (this.pages[term.id >>> PAGE_BITS] ??= new Uint8Array(PAGE_MASK + 1))[term.id & PAGE_MASK] = found;
      pending.pop();
    }
    return this.known(root);
  }

  private normalize(root: Term, at: Position): Goal {
    const goals = new Map<Term, Goal>();
    const dropped = new Set<Variable>();
    const open: { term: Term; kind: "all" | "any"; operands: readonly Term[]; parts: Goal[] }[] = [];
    for (let next = root; ;) {
      this.budget?.tick();
      let goal = this.contents(next) === PLAIN ? literal("constraint", next) : goals.get(next);
      if (!goal) {
        const split = this.split(next, root, dropped);
        if (split) open.push({ term: next, kind: split.kind, operands: split.operands, parts: [] });
        else goals.set(next, (goal = this.leaf(next, at)));
      }
      while (goal) {
        const top = open[open.length - 1];
        if (!top) return goal;
        if (top.parts.push(goal) < top.operands.length) break;
        goals.set(top.term, (goal = junction(top.kind, top.parts)));
        open.pop();
      }
      const { operands, parts } = open[open.length - 1];
      next = operands[parts.length];
    }
  }

  /**
   * The formula as a conjunction or disjunction. An existential quantifier is dropped: its variables become the clause's.
   * A universal one over premises is instantiated.
   */
  private split(
    formula: Term,
    root: Term,
    dropped: Set<Variable>,
  ): { kind: "all" | "any"; operands: readonly Term[] } | undefined {
    const negated = formula.op === "not";
    const term = negated ? formula.args[0] : formula;
    const { op, args } = term;
    const signed = (operand: Term): Term => (negated ? not(operand) : operand);
    if (op === "and" || op === "or")
      return { kind: (op === "and") === negated ? "any" : "all", operands: negated ? args.map(not) : args };
    if (isQuantifier(term)) {
      const body = signed(args[args.length - 1]);
      if (op === (negated ? "forall" : "exists")) {
        for (const bound of boundVariables(term)) dropped.add(bound);
        return { kind: "all", operands: [body] };
      }
      if (this.contents(body) & ATOMS && onlyAssumes(body))
        return { kind: "all", operands: [instancesOf(term, body, root, dropped)] };
    }
    if (!(this.contents(term) & ATOMS) || !(op === "ite" || (op === "=" && args[0].sort === BOOL))) return undefined;
    const otherwise = op === "ite" ? args[2] : not(args[1]);
    return { kind: "any", operands: [and([args[0], signed(args[1])]), and([not(args[0]), signed(otherwise)])] };
  }

  private leaf(formula: Term, at: Position): Goal {
    const term = formula.op === "not" ? formula.args[0] : formula;
    const holder = term.args.find(arg => this.contents(arg) & ATOMS);
    if (holder) {
      const name = nameOf(subterms([holder]).find(each => each.op === "atom")!);
      const place = isQuantifier(term) ? "under a quantifier, as with an exists in the head" : "inside a term";
      throw new InputError(`not a Horn clause: the predicate ${name} stands ${place}`, at);
    }
    // The same quantifier may be dropped elsewhere in the clause, and a variable must not be both bound and free.
    const apart = this.contents(term) & QUANTIFIERS ? withFreshBinders(term, this.budget) : term;
    if (apart.op === "atom") return literal(term === formula ? "body" : "head", apart);
    return literal("constraint", term === formula ? apart : not(apart));
  }

  /** A depth-first search over the disjunctions, which undoes its choices from a trail. */
  private enumerate(root: Goal, at: Position): Shape[] {
    const shapes: Shape[] = [];
    const trail: Goal[] = [];
    const literals: Goal[] = [];
    const choices: {
      options: readonly Goal[];
      next: number;
      rest: Agenda | undefined;
      height: number;
      literals: number;
    }[] = [];
    for (let agenda: Agenda | undefined = { goal: root, rest: undefined }; ;) {
      while (agenda) {
        const goal: Goal = agenda.goal;
        agenda = agenda.rest;
        // A body has an atom as often as it is written, since dimension counts each.
        if (goal.taken && goal.kind === "body") literals.push(goal);
        if (goal.taken) continue;
        goal.taken = true;
        trail.push(goal);
        if (goal.parts.length === 0) literals.push(goal);
        this.budget?.tick(goal.kind === "all" ? goal.parts.length : 1);
        if (goal.kind === "any")
          choices.push({ options: goal.parts, next: 1, rest: agenda, height: trail.length, literals: literals.length });
        for (let i = goal.kind === "any" ? 0 : goal.parts.length - 1; i >= 0; i--)
          agenda = { goal: goal.parts[i], rest: agenda };
      }
      this.budget?.tick(literals.length);
      const shape = shapeOf(literals, at);
      if (shape.constraint !== FALSE) shapes.push(shape);
      const choice = choices[choices.length - 1];
      if (!choice) return shapes;
      while (trail.length > choice.height) trail.pop()!.taken = false;
      literals.length = choice.literals;
      agenda = { goal: choice.options[choice.next++], rest: choice.rest };
      if (choice.next === choice.options.length) choices.pop();
    }
  }
}

function literal(kind: Goal["kind"], term: Term): Goal {
  return { kind, term, parts: NO_PARTS, alternatives: 1, taken: false };
}

/** The constraints of a disjunction stay together, as one alternative. */
function junction(kind: "all" | "any", given: Goal[]): Goal {
  if (given.length === 1) return given[0];
  const constraints = given.filter(part => part.kind === "constraint").map(part => part.term);
  if (constraints.length === given.length)
    return literal("constraint", kind === "all" ? and(constraints) : or(constraints));
  const merge = kind === "any" && constraints.length > 1;
  const parts = merge
    ? [literal("constraint", or(constraints)), ...given.filter(part => part.kind !== "constraint")]
    : given;
  let alternatives = kind === "all" ? 1 : 0;
  for (const part of parts)
    alternatives = kind === "all" ? alternatives * part.alternatives : alternatives + part.alternatives;
  return { kind, term: TRUE, parts, alternatives, taken: false };
}

function shapeOf(goals: readonly Goal[], at: Position): Shape {
  const body: Atom[] = [];
  const constraints: Term[] = [];
  let head: Term | undefined;
  for (const { kind, term } of goals) {
    if (kind === "constraint") constraints.push(term);
    if (kind === "body") body.push(atomOf(term));
    if (kind !== "head") continue;
    if (head) {
      const both = `${nameOf(head)} and ${nameOf(term)} are both conclusions`;
      throw new InputError(`not a Horn clause: ${both} (a predicate negated in the body counts as one)`, at);
    }
    head = term;
  }
  return { head: head ? atomOf(head) : GOAL_ATOM, body: body.slice(), constraint: and(constraints) };
}

function atomOf(term: Term): Atom {
  return { predicate: (term as Term & { op: "atom" }).data, args: term.args };
}

function nameOf(atom: Term): string {
  return excerpt(atomOf(atom).predicate.name);
}
