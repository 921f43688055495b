import { postorder } from "../../base/graph.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import { renamed, variablesOf, type Clause } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq } from "../../terms/build.ts";
import { completingEvaluator, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { isBasic } from "../../terms/sort.ts";
import { TRUE, variable, type Term, type Variable } from "../../terms/term.ts";

/** A tree of clauses, feasible or not, with equal subtrees shared. */
export interface Trace {
  readonly clause: Clause;
  readonly premises: readonly Trace[];
  /** Later than that of every premise. */
  readonly time: number;
}

/** One node of a trace, over variables of its own. */
export interface Instance {
  readonly trace: Trace;
  readonly variables: readonly Variable[];
  /** The head's arguments, which are all that the node shares with its parent. */
  readonly outputs: readonly Variable[];
  /** The constraint, with the ties to `outputs` and to those of the children. */
  readonly formula: Term;
  readonly children: readonly Instance[];
}

export function treeSize(trace: Trace): number {
  const sizes = new Map<Trace, number>();
  for (const each of postorder([trace], node => node.premises))
    sizes.set(
      each,
      each.premises.reduce((sum, child) => sum + sizes.get(child)!, 1),
    );
  return sizes.get(trace)!;
}

/**
 * The nodes of the tree that the trace unfolds to, children first. Check `treeSize` before.
 * With `view`, a node has the clause that it gives, and only Bools and numbers pass from node to node.
 */
export function unfold(root: Trace, view?: (node: Trace) => Clause): Instance[] {
  const tie = (left: Term, right: Term): Term => (view && !isBasic(left.sort) ? TRUE : eq(left, right));
  const nodes = [{ trace: root, children: [] as number[] }];
  for (const { trace, children } of nodes)
    for (const premise of trace.premises) children.push(nodes.push({ trace: premise, children: [] }) - 1);
  const instances = new Array<Instance>(nodes.length);
  for (let i = nodes.length - 1; i >= 0; i--) {
    const { trace } = nodes[i];
    const children = nodes[i].children.map(child => instances[child]);
    const { clause, variables } = renamed(view?.(trace) ?? trace.clause);
    const outputs = clause.head.args.map(arg => variable("out", arg.sort));
    const ties = [
      ...outputs.map((output, j) => tie(output, clause.head.args[j])),
      ...clause.body.flatMap((atom, j) => atom.args.map((arg, k) => tie(arg, children[j].outputs[k]))),
    ];
    instances[i] = { trace, variables, outputs, children, formula: and([clause.constraint, ...ties]) };
  }
  return instances.reverse();
}

/** A derivation with this trace, in the variables' own sorts. */
export async function realize(trace: Trace, context: Context): Promise<Derivation | "infeasible" | "unknown"> {
  const instances = unfold(trace);
  const outcome = await satisfy(and(instances.map(instance => instance.formula)), context);
  if (outcome.status !== "sat") return outcome.status === "unsat" ? "infeasible" : "unknown";
  const evaluate = completingEvaluator(outcome.model);
  const valueOf = (each: Variable): Value => evaluate(each) ?? anyValue(each.sort);
  const steps = new Map<Instance, Step>();
  for (const instance of instances) {
    const { clause } = instance.trace;
    steps.set(instance, {
      clause,
      fact: instance.outputs.map(valueOf),
      premises: instance.children.map(child => steps.get(child)!),
      values: new Map(variablesOf(clause).map((each, i) => [each, valueOf(instance.variables[i])])),
    });
  }
  return steps.get(instances[instances.length - 1])!;
}
