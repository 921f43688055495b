// From a solution of the machine to a derivation.
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import { variablesOf } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { construct } from "../../terms/theories/datatypes.ts";
import { and, bool, int } from "../../terms/build.ts";
import { evaluator, type Assignment, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { substitute } from "../../terms/walk.ts";
import { cellsOf } from "../../reasoning/programs/constraints.ts";
import type { Goal, Machine } from "../../reasoning/programs/machine.ts";
import { Compound, Hole, resolve, type Cell } from "../../reasoning/programs/store.ts";

/** Reads cells as terms, with a variable for each hole. */
class Reader {
  readonly holes = new Map<Hole, Variable>();
  private readonly terms = new Map<Cell, Term>();

  termOf(root: Cell): Term {
    const partsOf = (cell: Cell): Cell[] =>
      cell instanceof Compound && !this.terms.has(cell) ? cell.args.map(resolve) : [];
    for (const cell of postorder([resolve(root)], partsOf)) cached(this.terms, cell, () => this.top(cell));
    return this.terms.get(resolve(root))!;
  }

  private top(cell: Cell): Term {
    if (cell instanceof Hole) return cached(this.holes, cell, () => variable("hole", cell.sort));
    if (!(cell instanceof Compound)) return typeof cell === "boolean" ? bool(cell) : int(cell);
    const args = cell.args.map(arg => this.terms.get(resolve(arg))!);
    return construct(cell.owner, args);
  }
}

/** Undefined if the constraints that are left have no solution, or if a step depends on a partial operator. */
export async function derivationOf(machine: Machine, context: Context): Promise<Derivation | undefined> {
  const reader = new Reader();
  const residue = machine.residue.map(suspension => {
    const { literal, variables } = suspension.constraint;
    return substitute(
      literal,
      cellsOf(suspension).map((cell, i) => [variables[i], reader.termOf(cell)]),
    );
  });
  let model: Assignment = new Map();
  if (residue.length > 0) {
    const outcome = await satisfy(and(residue), context);
    if (outcome.status !== "sat") return undefined;
    model = outcome.model;
  }
  const goals = postorder([machine.root], goal => goal.children);
  const frames = goals.map(goal => goal.frame.map(cell => reader.termOf(cell)));
  const ground = evaluator(new Map([...reader.holes.values()].map(v => [v, model.get(v) ?? anyValue(v.sort)])));
  const steps = new Map<Goal, Step>();
  for (const [i, goal] of goals.entries()) {
    context.budget.tick(10 + goal.frame.length);
    const step = stepOf(goal, frames[i].map(ground), steps);
    if (!step) return undefined;
    steps.set(goal, step);
  }
  return steps.get(machine.root);
}

function stepOf(goal: Goal, frame: readonly (Value | undefined)[], steps: ReadonlyMap<Goal, Step>): Step | undefined {
  const { solved, variables, calls } = goal.rule!;
  if (frame.includes(undefined)) return undefined;
  const evaluate = evaluator(new Map(variables.map((each, i) => [each, frame[i]!])));
  const fact = solved.clause.head.args.map(arg => evaluate(arg));
  const values = solved.values.map(value => evaluate(value));
  if (fact.includes(undefined) || values.includes(undefined)) return undefined;
  if (evaluate(solved.clause.constraint) !== true) return undefined;
  const premises = new Array<Step>(calls.length);
  calls.forEach(({ position }, i) => (premises[position] = steps.get(goal.children[i])!));
  return {
    clause: solved.source,
    fact: fact as Value[],
    premises,
    values: new Map(variablesOf(solved.source).map((each, i) => [each, values[i]!])),
  };
}
