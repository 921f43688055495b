// Refinement by tree-automata difference (Kafle and Gallagher, "Tree automata-based refinement with application to Horn
// clause verification", 2015). Taking a spurious counterexample out splits the predicates along it, so the next
// analysis keeps apart the cases that the last one merged.
import type { Transition } from "../../automata/automaton.ts";
import { cached, groupBy } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { instantiate, parametersOf } from "../../horn/model.ts";
import { renamed, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq, or } from "../../terms/build.ts";
import { FALSE, TRUE, type Term } from "../../terms/term.ts";
import type { BuildOptions } from "./copies.ts";
import { formulaOf, tabulate } from "./levels.ts";
import { project } from "./project.ts";
import { clausesOf, subtract, symbolsOf } from "./trace-automaton.ts";

/** A tree of clauses. Subtrees may be shared. */
export interface TraceTree {
  readonly clause: Clause;
  readonly premises: readonly TraceTree[];
}

/**
 * Law: traces(removeTraces(s, ts)) = traces(s) without the trees that hold one of `ts`, which need not end in a query.
 * A model goes back only if `traces` are all infeasible. That is checked then, and GaveUp is thrown if it is not so.
 */
export function removeTraces(
  system: ClauseSystem,
  traces: readonly TraceTree[],
  options: BuildOptions = {},
): Transformed {
  const symbols = symbolsOf(system);
  // One state, and one transition, for each distinct subtree.
  const transitions: Transition[] = [];
  const states = new Map<TraceTree, number>();
  const byShape = new Map<string, number>();
  for (const node of postorder(traces, each => each.premises)) {
    const symbol = symbols.get(node.clause);
    if (symbol === undefined) throw new RangeError("a trace uses a clause of another system");
    const args = node.premises.map(premise => [states.get(premise)!]);
    states.set(
      node,
      cached(byShape, `${symbol} ${args}`, () => transitions.push({ symbol, args, target: transitions.length }) - 1),
    );
  }
  const roots = new Set(traces.map(trace => states.get(trace)!));
  const finals = [...roots].sort((a, b) => a - b);
  const rest = subtract(system, { size: transitions.length, finals, transitions }, "the refined system", options);
  const { copies, predicates } = clausesOf(system, rest, state => `${rest.cases[state].states[0] ?? "rest"}`, options);
  return {
    system: copies,
    async modelBack(model, context) {
      const facts = await factsOf(system, transitions, roots, context);
      const cases = groupBy(rest.cases.entries(), ([, { source }]) => source);
      return tabulate(system, predicate =>
        or(
          (cases.get(predicate) ?? []).map(
            ([
              state,
              {
                states: [subtree],
              },
            ]) =>
              and([facts[subtree] ?? TRUE, predicates.has(state) ? formulaOf(model, predicates.get(state)!) : TRUE]),
          ),
        ),
      );
    },
    derivationBack: async derivation => copies.derivationBack(derivation),
  };
}

/** For each subtree, children first, exactly the facts that it derives. */
async function factsOf(
  system: ClauseSystem,
  subtrees: readonly Transition[],
  roots: ReadonlySet<number>,
  context: Context,
): Promise<Term[]> {
  const facts: Term[] = [];
  for (const { symbol, args, target } of subtrees) {
    const {
      clause: { head, body, constraint },
      variables,
    } = renamed(system.clauses[symbol]);
    const parameters = parametersOf(head.predicate);
    const premises = body.map((atom, i) => instantiate(facts[args[i][0]], atom));
    const formula = and([constraint, ...premises, ...parameters.map((parameter, i) => eq(parameter, head.args[i]))]);
    if (!roots.has(target)) facts.push(await project(variables, formula, context));
    else if ((await satisfy(formula, context)).status === "unsat") facts.push(FALSE);
    else throw new GaveUp("a removed trace is not known to be infeasible");
  }
  return facts;
}
