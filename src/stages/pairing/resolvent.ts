// A clause in which atoms have been unfolded. It remembers the steps that this stands for.
import type { Budget } from "../../base/budget.ts";
import { range } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { renamed, variablesOf, type Atom, type Clause } from "../../horn/system.ts";
import { withoutDefinitions } from "../../reasoning/paths.ts";
import { solved } from "../../reasoning/programs/solved.ts";
import { and, eq } from "../../terms/build.ts";
import { completingEvaluator, evaluator, type Assignment } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";

/** An atom that is still in the body, or the step that derives it. */
export interface Node {
  /** How many steps lie between it and the atoms that the resolvent began with. */
  readonly depth: number;
  /** Which of those it comes from. */
  readonly root: number;
  readonly step?: { readonly clause: Clause; readonly values: number; readonly premises: readonly number[] };
}

export class Resolvent {
  private constructor(
    /** Its last atom holds the values of the variables of all steps. */
    private readonly whole: Clause,
    readonly nodes: readonly Node[],
    /** The node of each atom of the body. */
    readonly open: readonly number[],
  ) {}

  /** The nodes of the body's atoms come first. */
  static of(clause: Clause): Resolvent {
    const nodes = clause.body.map((_, root) => ({ depth: 0, root }));
    return new Resolvent(
      { ...clause, body: [...clause.body, holder(variablesOf(clause))] },
      nodes,
      range(nodes.length),
    );
  }

  get clause(): Clause {
    return { ...this.whole, body: this.whole.body.slice(0, -1) };
  }

  /** The values of the first clause's variables, and then those of each step. */
  get values(): readonly Term[] {
    return this.whole.body.at(-1)!.args;
  }

  atomOf(node: number): Atom {
    return this.whole.body[this.open.indexOf(node)];
  }

  /** Undefined if the clause plainly does not apply. */
  unfolded(node: number, source: Clause, budget: Budget): Resolvent | undefined {
    const { clause: copy, variables } = renamed(source);
    const position = this.open.indexOf(node);
    const { depth, root } = this.nodes[node];
    const premises = copy.body.map((_, i) => this.nodes.length + i);
    const step = { clause: source, values: this.values.length, premises };
    const nodes = [
      ...this.nodes.with(node, { depth, root, step }),
      ...premises.map(() => ({ depth: depth + 1, root })),
    ];
    const links = copy.head.args.map((arg, i) => eq(arg, this.atomOf(node).args[i]));
    const whole = {
      ...this.whole,
      body: [...this.clause.body.toSpliced(position, 1, ...copy.body), holder([...this.values, ...variables])],
      constraint: and([...links, copy.constraint, this.whole.constraint]),
    };
    return new Resolvent(whole, nodes, this.open.toSpliced(position, 1, ...premises)).solved(budget);
  }

  solved(budget: Budget): Resolvent | undefined {
    const whole = withoutDefinitions(solved(this.whole, budget).clause, budget);
    return whole.constraint === FALSE ? undefined : new Resolvent(whole, this.nodes, this.open);
  }

  /** The steps for the atoms that it began with, and the values of the first clause's variables. */
  stepsFrom(
    given: ReadonlyMap<number, Step>,
    assignment: Assignment,
    count: number,
  ): { steps: Step[]; values: Value[] } {
    const evaluate = completingEvaluator(assignment);
    const values = this.values.map(term => evaluate(term) ?? anyValue(term.sort));
    const steps = new Map(given);
    for (const [node, { step }] of [...this.nodes.entries()].reverse()) {
      if (!step) continue;
      const own = new Map(variablesOf(step.clause).map((each, i) => [each, values[step.values + i]]));
      const fact = step.clause.head.args
        .map(evaluator(own))
        .map((value, i) => value ?? anyValue(step.clause.head.args[i].sort));
      steps.set(node, {
        clause: step.clause,
        fact,
        values: own,
        premises: step.premises.map(each => steps.get(each)!),
      });
    }
    return { steps: range(count).map(node => steps.get(node)!), values };
  }
}

function holder(args: readonly Term[]): Atom {
  return { predicate: { name: "values", sorts: args.map(arg => arg.sort) }, args };
}
