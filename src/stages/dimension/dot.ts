// Pictures for Graphviz.
import { escapeDot } from "../../formats/dot.ts";
import { cached } from "../../base/collections.ts";
import { EPSILON, GOAL, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";
import { withGoal } from "./copies.ts";

/** Graphviz gives a meaning to `\` and to `&…;` inside quotes. */
function quoted(text: string): string {
  return `"${escapeDot(text)}"`;
}

function drawing(
  name: string,
  system: ClauseSystem,
  edges: (node: (predicate: Predicate) => string) => string[],
): string {
  const nodes = new Map(withGoal(system).map((predicate, i) => [predicate, `p${i}`]));
  const declarations = [...nodes].map(
    ([predicate, node]) => `${node} [label=${quoted(predicate.name)}${predicate === GOAL ? ", peripheries=2" : ""}]`,
  );
  const lines = ["rankdir=BT"].concat(
    declarations,
    edges(predicate => nodes.get(predicate)!),
  );
  return `digraph ${name} {\n${lines.map(line => `  ${line};\n`).join("")}}\n`;
}

/** An edge from each predicate to those that use it. It is bold if a non-linear clause does. */
export function predicateGraphDot(system: ClauseSystem): string {
  return drawing("predicates", system, node => {
    const edges = new Map<string, { ids: Set<number>; bold: boolean }>();
    for (const { id, head, body } of system.clauses) {
      for (const { predicate } of body) {
        const edge = cached(edges, `${node(predicate)} -> ${node(head.predicate)}`, () => ({
          ids: new Set<number>(),
          bold: false,
        }));
        edge.ids.add(id);
        edge.bold ||= body.length > 1;
      }
    }
    return [...edges].map(
      ([ends, { ids, bold }]) =>
        `${ends} [label=${quoted([...ids].map(symbolName).join(", "))}${bold ? ", style=bold" : ""}]`,
    );
  });
}

/** The trace automaton: a box for each transition, with its arguments numbered. An ε transition is a dashed edge. */
export function automatonDot(system: ClauseSystem): string {
  return drawing("automaton", system, node =>
    system.clauses.flatMap(({ id, head, body }, t) => {
      if (id === EPSILON && body.length === 1)
        return `${node(body[0].predicate)} -> ${node(head.predicate)} [style=dashed]`;
      return [
        `t${t} [label=${quoted(symbolName(id))}, shape=box]`,
        ...body.map(
          (atom, i) => `${node(atom.predicate)} -> t${t} [arrowhead=none${body.length > 1 ? `, label=${i + 1}` : ""}]`,
        ),
        `t${t} -> ${node(head.predicate)}`,
      ];
    }),
  );
}

function symbolName(id: number): string {
  return id === EPSILON ? "ε" : `c${id}`;
}
