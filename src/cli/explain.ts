// The text of --explain: who solved what, and then the invariants or the failing derivation.
import { Names } from "../formats/smtlib/names.ts";
import { applied, printTerm } from "../formats/smtlib/print-term.ts";
import { printFact } from "../formats/witness/print.ts";
import { nodeDimension, stepsOf, type Derivation, type Step } from "../horn/derivation.ts";
import type { Statement } from "../horn/lemmas.ts";
import { isOwnClauses, parametersOf, type Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import type { PartReport, Result } from "../portfolio/result.ts";
import { and, not, or } from "../terms/build.ts";
import { TRUE, type Term } from "../terms/term.ts";
import { conjuncts } from "../terms/walk.ts";

const DEEPEST_INDENT = 24;
/** A longer tree loses its middle. */
const MOST_LINES = 400;
const LAST_LINES = 40;
const WIDTH = 100;
const CONSTRUCTIONS = { direct: "the direct construction", fta: "automata difference" };

/** It ends without a newline. */
export function explain(problem: Problem, result: Result): string {
  const sections = [summary(result), partLines(result.parts)];
  if (result.verdict === "sat" && result.model)
    sections.push(invariantLines(problem, result.model), lemmaLines(problem, result.model));
  if (result.verdict === "unsat" && result.derivation) sections.push(treeLines(problem, result.derivation));
  return sections
    .filter(lines => lines.length > 0)
    .map(lines => lines.join("\n"))
    .join("\n\n");
}

function summary({ verdict, engine, decomposition, dimension, certified, reason, seconds }: Result): string[] {
  const time = `${seconds.toFixed(2)} s`;
  if (verdict === "unknown") return [`No verdict after ${time}: ${reason ?? "no engine decided"}.`];
  const split =
    decomposition && decomposition !== "off"
      ? `, split at dimension ${dimension} by ${CONSTRUCTIONS[decomposition]}`
      : "";
  const witness = verdict === "sat" ? "model" : "derivation";
  return [
    verdict === "sat" ? "The clauses are safe: they have a model." : "The clauses are unsafe: they derive false.",
    `Decided${engine ? ` by ${engine}` : ""} in ${time}${split}.`,
    certified
      ? `The ${witness} was checked against the input.`
      : `The verdict is not certified${reason ? `: ${reason}` : ""}.`,
  ];
}

function partLines(parts: readonly PartReport[]): string[] {
  if (parts.length === 0) return [];
  const rows = parts.map(({ part, decomposition, engine, verdict, seconds, reason }) => [
    decomposition === "off" ? part : `${part} (${decomposition})`,
    engine,
    verdict,
    `${seconds.toFixed(2)} s`,
    reason ?? "",
  ]);
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return [
    "Parts tried:",
    ...rows.map(row => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd()),
  ];
}

function invariantLines(problem: Problem, model: Model): string[] {
  if (problem.predicates.length === 0) return [];
  const names = new Names("user", problem);
  return [
    "Invariants:",
    ...problem.predicates.flatMap(predicate => {
      names.forgetVariables();
      const head = applied(
        names.predicate(predicate),
        parametersOf(predicate).map(each => names.variable(each)),
      );
      const formula = model.get(predicate) ?? TRUE;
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

function treeLines(problem: Problem, derivation: Derivation): string[] {
  const names = new Names("user", problem);
  const facts = new Map<Step, { number: number; dimension: number }>();
  for (const step of stepsOf(derivation)) {
    facts.set(step, {
      number: facts.size + 1,
      dimension: nodeDimension(step.premises.map(premise => facts.get(premise)!.dimension)),
    });
  }
  const rows: { step: Step; depth: number; isRepeat: boolean }[] = [];
  const shown = new Set<Step>();
  const pending = [{ step: derivation, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { step, depth } = next;
    rows.push({ step, depth, isRepeat: shown.has(step) });
    if (!shown.has(step))
      for (const premise of step.premises.toReversed()) pending.push({ step: premise, depth: depth + 1 });
    shown.add(step);
  }
  const line = ({ step, depth, isRepeat }: (typeof rows)[number]): string => {
    const { number, dimension } = facts.get(step)!;
    const { assertion, label, line } = step.clause.origin;
    const indent =
      "  ".repeat(1 + Math.min(depth, DEEPEST_INDENT)) + (depth > DEEPEST_INDENT ? `[depth ${depth}] ` : "");
    const source = isRepeat
      ? "as above"
      : `clause ${assertion} (${label === undefined ? "" : `${label}, `}line ${line}), dimension ${dimension}`;
    return `${indent}${printFact({ predicate: step.clause.head.predicate, args: step.fact }, names)}  ; step ${number}, ${source}`;
  };
  const title = `Counterexample of dimension ${facts.get(derivation)!.dimension}, in ${facts.size} ${facts.size === 1 ? "step" : "steps"}, each fact above its premises:`;
  if (rows.length <= MOST_LINES) return [title, ...rows.map(line)];
  const gap = `  … ${rows.length - MOST_LINES} more lines; --witness prints every step`;
  return [title, ...rows.slice(0, MOST_LINES - LAST_LINES).map(line), gap, ...rows.slice(-LAST_LINES).map(line)];
}
