import { escapeDot } from "../dot.ts";
import {
  compactSteps,
  dimensionsOf,
  inputsOf,
  isTooLong,
  repetitionOf,
  withoutLoops,
  type Derivation,
  type Step,
} from "../../horn/derivation.ts";
import { listCompact, type Listed } from "../../horn/listing.ts";
import type { Problem } from "../../horn/system.ts";
import { witnessNames } from "./names.ts";
import { printFact } from "./print.ts";

const LONGEST_LABEL = 200;

/** Graphviz gives `\` and `&` a meaning inside a label, and refuses very long strings. */
function escaped(text: string): string {
  const short = text.length > LONGEST_LABEL ? `${[...text.slice(0, LONGEST_LABEL + 1)].slice(0, -1).join("")}…` : text;
  return escapeDot(short);
}

/**
 * The derivation for Graphviz, `false` on top: a node for each step, numbered as in the text, and an arrow from each
 * premise. Where the text has a repeat, that is one node with its last fact.
 */
export function derivationDot(problem: Problem, given: Derivation): string {
  const derivation = isTooLong(given) ? given : withoutLoops(given);
  const names = witnessNames(problem);
  const dimensions = dimensionsOf(derivation);
  const listing = listCompact(derivation);
  const numbers = new Map<Step, string>();
  const lines = ["digraph derivation {", "  rankdir=BT;", '  node [shape=box, fontname="monospace"];'];
  for (const [position, step] of compactSteps(derivation).entries()) {
    const listed = listing[position];
    numbers.set(step, listed.name);
    const { head, origin } = step.clause;
    const loop = repetitionOf(step);
    const fact = printFact({ predicate: head.predicate, args: step.fact }, names);
    const source = loop
      ? `repeat ${listed.name}, ${loop.count} times ${[...new Set(clausesOf(listed))].join(", ")}`
      : `step ${listed.name}, clause ${origin.assertion}${origin.label === undefined ? "" : ` (${origin.label})`}`;
    const label = `${escaped(fact)}\\n${escaped(`${source}, dimension ${dimensions.get(step)}`)}`;
    const style = step === derivation ? ", peripheries=2" : loop ? ", shape=box3d" : "";
    lines.push(`  s${listed.name} [label="${label}"${style}];`);
    inputsOf(step).forEach((input, i, all) =>
      lines.push(`  s${numbers.get(input)} -> s${listed.name}${all.length > 1 ? ` [label="${i + 1}"]` : ""};`),
    );
  }
  return `${lines.join("\n")}\n}`;
}

function clausesOf(listed: Listed): string[] {
  return "body" in listed ? listed.body.flatMap(clausesOf) : [`clause ${listed.assertion}`];
}
