import { escapeDot } from "../dot.ts";
import { nodeDimension, stepsOf, type Derivation, type Step } from "../../horn/derivation.ts";
import type { Problem } from "../../horn/system.ts";
import { Names } from "../smtlib/names.ts";
import { printFact } from "./print.ts";

const LONGEST_LABEL = 200;

/** Graphviz gives `\` and `&` a meaning inside a label, and refuses very long strings. */
function escaped(text: string): string {
  const short = text.length > LONGEST_LABEL ? `${[...text.slice(0, LONGEST_LABEL + 1)].slice(0, -1).join("")}…` : text;
  return escapeDot(short);
}

/** The derivation for Graphviz, `false` on top: a node for each step, numbered as in the text, and an arrow from each premise. */
export function derivationDot(problem: Problem, derivation: Derivation): string {
  const names = new Names("user", problem);
  const drawn = new Map<Step, { number: number; dimension: number }>();
  const lines = ["digraph derivation {", "  rankdir=BT;", '  node [shape=box, fontname="monospace"];'];
  for (const step of stepsOf(derivation)) {
    const premises = step.premises.map(premise => drawn.get(premise)!);
    const number = drawn.size + 1;
    const dimension = nodeDimension(premises.map(premise => premise.dimension));
    drawn.set(step, { number, dimension });
    const { head, origin } = step.clause;
    const fact = printFact({ predicate: head.predicate, args: step.fact }, names);
    const source = `step ${number}, clause ${origin.assertion}${origin.label === undefined ? "" : ` (${origin.label})`}, dimension ${dimension}`;
    lines.push(
      `  s${number} [label="${escaped(fact)}\\n${escaped(source)}"${step === derivation ? ", peripheries=2" : ""}];`,
    );
    premises.forEach((premise, i) =>
      lines.push(`  s${premise.number} -> s${number}${premises.length > 1 ? ` [label="${i + 1}"]` : ""};`),
    );
  }
  return `${lines.join("\n")}\n}`;
}
