// The text of --explain: who solved what, and then the invariants or the failing derivation.
import { Names } from "../formats/smtlib/names.ts";
import { applied, printTerm } from "../formats/smtlib/print-term.ts";
import { ArgumentNames } from "../horn/argument-names.ts";
import {
  compactSteps,
  dimensionOf,
  dimensionsOf,
  inputsOf,
  isTooLong,
  repetitionOf,
  withoutLoops,
  type Derivation,
  type Step,
} from "../horn/derivation.ts";
import type { Statement } from "../horn/lemmas.ts";
import { isOwnClauses, type Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import type { PartReport, Result } from "../portfolio/result.ts";
import { and, not, or } from "../terms/build.ts";
import { TRUE, type Term } from "../terms/term.ts";
import { conjuncts } from "../terms/walk.ts";
import { Describer } from "./describe.ts";
import type { Reply } from "./report.ts";
import { roundLines } from "./rounds.ts";

const DEEPEST_INDENT = 24;
/** A longer tree loses its middle. */
const MOST_LINES = 100;
const LAST_LINES = 20;
const SMALL_TREE = { lines: 20, characters: 1500 };
const WIDTH = 100;
const CONSTRUCTIONS = { direct: "the direct construction", fta: "automata difference" };

/** It ends without a newline. */
export function explain({ question: problem, result, gap }: Reply): string {
  const { model, derivation, invariants } = result;
  const sections = [summary(result), partLines(result.parts)];
  if (model) sections.push(invariantLines("Invariants:", problem, model), lemmaLines(problem, model));
  if (derivation) sections.push(derivationLines(problem, derivation));
  if (invariants) sections.push(invariantLines("Invariants found so far:", problem, invariants));
  if (gap) {
    sections.push([
      `They allow ${gap.state}, which breaks ${gap.query}.`,
      "If that cannot be derived, give --hints an invariant that excludes it.",
    ]);
  }
  return sections
    .filter(lines => lines.length > 0)
    .map(lines => lines.join("\n"))
    .join("\n\n");
}

function summary({ verdict, method, decomposition, dimension, certified, reason, seconds }: Result): string[] {
  const time = `${seconds.toFixed(2)} s`;
  if (verdict === "unknown") return [`No verdict after ${time}: ${reason ?? "no engine decided"}.`];
  const split =
    decomposition && decomposition !== "off"
      ? `, split at dimension ${dimension} by ${CONSTRUCTIONS[decomposition]}`
      : "";
  const witness = verdict === "sat" ? "model" : "derivation";
  return [
    verdict === "sat" ? "The clauses are safe: they have a model." : "The clauses are unsafe: they derive false.",
    `Decided${method ? ` by ${method}` : ""} in ${time}${split}.`,
    certified
      ? `The ${witness} was checked against the input.`
      : `The verdict is not certified${reason ? `: ${reason}` : ""}.`,
  ];
}

function partLines(parts: readonly PartReport[]): string[] {
  if (parts.length === 0) return [];
  const rows = parts.map(({ part, decomposition, lane, verdict, seconds, reason }) => [
    decomposition === "off" ? lane : `${lane}, on ${part} (${decomposition})`,
    verdict,
    `${seconds.toFixed(2)} s`,
    reason ?? "",
  ]);
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return [
    "Lanes tried:",
    ...rows.map(row => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd()),
  ];
}

function invariantLines(title: string, problem: Problem, model: Model): string[] {
  if (problem.predicates.length === 0) return [];
  const names = new Names("user", problem);
  const argumentNames = new ArgumentNames(problem);
  return [
    title,
    ...problem.predicates.flatMap(predicate => {
      names.forgetVariables();
      const head = applied(
        names.predicate(predicate),
        argumentNames.parametersOf(predicate).map(each => names.variable(each)),
      );
      const formula = argumentNames.restate(predicate, model.get(predicate) ?? TRUE);
      if (isOwnClauses(model, predicate)) return [`  ${head}: exactly what its clauses derive`];
      const whole = `  ${head}: ${printTerm(formula, names)}`;
      return whole.length <= WIDTH
        ? [whole]
        : [`  ${head}:`, ...conjuncts(formula).map(part => `    ${printTerm(part, names)}`)];
    }),
  ];
}

function lemmaLines(problem: Problem, { lemmas = [] }: Model): string[] {
  const names = new Names("user", problem);
  const print = (term: Term): string => printTerm(term, names);
  const statementLine = ({ variables, body, measure }: Statement): string => {
    names.forgetVariables();
    const atoms = measure?.filter(each => each.op === "atom") ?? [];
    const [premise, ...conclusions] = body.op === "or" ? body.args : [];
    if (atoms.length > 0 && premise === not(and(atoms)))
      return `whenever ${atoms.map(print).join(" and ")}, then ${print(or(conclusions))}; by induction on the derivation${atoms.length > 1 ? "s" : ""}`;
    const subject = measure ?? variables.slice(0, 1).filter(each => each.sort.kind === "Datatype");
    return print(body) + (subject.length > 0 ? `; by induction on ${subject.map(print).join(" + ")}` : "");
  };
  const lines = lemmas.flatMap((lemma, i) => lemma.map(each => `  ${i + 1}. ${statementLine(each)}`));
  return lines.length > 0 ? ["Lemmas, for all values of their variables:", ...lines] : [];
}

/** A small derivation is shown as a tree, and so is one that is no run of a loop. */
function derivationLines(problem: Problem, derivation: Derivation): string[] {
  const describer = new Describer(problem);
  const dimension = dimensionOf(derivation);
  const isSmall = !isTooLong(derivation, SMALL_TREE.lines) && compactSteps(derivation).length <= SMALL_TREE.lines;
  const plain = isSmall ? treeLines(withoutLoops(derivation), describer) : undefined;
  if (plain && plain.join("").length <= SMALL_TREE.characters) return plain;
  const rounds = roundLines(problem, derivation, describer);
  return rounds
    ? [`Counterexample of dimension ${dimension}, as a run:`, ...rounds]
    : (plain ?? treeLines(derivation, describer));
}

function treeLines(derivation: Derivation, describer: Describer): string[] {
  const dimensions = dimensionsOf(derivation);
  const numbers = new Map(compactSteps(derivation).map((step, i) => [step, i + 1]));
  const rows: { step: Step; depth: number; isShown: boolean }[] = [];
  const shown = new Set<Step>();
  const pending = [{ step: derivation, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { step, depth } = next;
    rows.push({ step, depth, isShown: shown.has(step) });
    if (!shown.has(step))
      for (const input of inputsOf(step).toReversed()) pending.push({ step: input, depth: depth + 1 });
    shown.add(step);
  }
  const line = ({ step, depth, isShown }: (typeof rows)[number]): string => {
    const indent =
      "  ".repeat(1 + Math.min(depth, DEEPEST_INDENT)) + (depth > DEEPEST_INDENT ? `[depth ${depth}] ` : "");
    const loop = repetitionOf(step);
    const rounds = loop ? `${loop.count} rounds that end in ` : "";
    const source = isShown
      ? "as above"
      : `${rounds}${describer.clause(step.clause)}, dimension ${dimensions.get(step)}`;
    return `${indent}${describer.fact(step)}  ; step ${numbers.get(step)}, ${source}`;
  };
  const title = `Counterexample of dimension ${dimensions.get(derivation)}, in ${numbers.size} ${numbers.size === 1 ? "step" : "steps"}, each fact above its premises:`;
  if (rows.length <= MOST_LINES) return [title, ...rows.map(line)];
  const gap = `  … ${rows.length - MOST_LINES} more lines; --witness prints every step`;
  return [title, ...rows.slice(0, MOST_LINES - LAST_LINES).map(line), gap, ...rows.slice(-LAST_LINES).map(line)];
}
