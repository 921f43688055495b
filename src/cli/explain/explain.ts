// The text of --explain: who solved what, and then the invariants or the failing derivation.
import { printModel } from "../../formats/witness/print.ts";
import type { Problem } from "../../horn/system.ts";
import type { PartReport, Result } from "../../portfolio/result.ts";
import { invariantLines, neededPart } from "./invariants.ts";
import { treeLines } from "./tree.ts";

const CONSTRUCTIONS = { direct: "the direct construction", fta: "automata difference" };

/** It ends without a newline. */
export async function explain(problem: Problem, result: Result, z3?: string): Promise<string> {
  const sections = [summary(result), partLines(result.parts), progressLines(problem, result)];
  if (result.verdict === "sat" && result.model)
    sections.push(invariantLines(problem, await neededPart(problem, result.model, z3)));
  if (result.verdict === "unsat" && result.derivation) sections.push(treeLines(problem, result.derivation));
  return sections
    .filter(lines => lines.length > 0)
    .map(lines => lines.join("\n"))
    .join("\n\n");
}

function summary(result: Result): string[] {
  const { verdict, engine, method, decomposition, dimension, certified, checkedBy, reason, seconds } = result;
  const time = `${seconds.toFixed(2)} s`;
  if (verdict === "unknown") return [`No verdict after ${time}: ${reason ?? "no engine decided"}.`];
  const split =
    decomposition && decomposition !== "off"
      ? `, split at dimension ${dimension} by ${CONSTRUCTIONS[decomposition]}`
      : dimension === null
        ? ""
        : `, by an argument at dimension ${dimension}`;
  const lane = method === null || method === engine ? "" : ` (lane ${method})`;
  const witness = verdict === "sat" ? "model" : "derivation";
  return [
    verdict === "sat" ? "The clauses are safe: they have a model." : "The clauses are unsafe: they derive false.",
    `Decided${engine ? ` by ${engine}${lane}` : ""} in ${time}${split}.`,
    certified
      ? `The ${witness} was checked against the input, by ${checkedBy}.`
      : `The verdict is not certified${reason ? `: ${reason}` : ""}.`,
  ];
}

function partLines(parts: readonly PartReport[]): string[] {
  if (parts.length === 0) return [];
  const rows = parts.map(({ part, decomposition, engine, lane, verdict, seconds, reason }) => [
    decomposition === "off" ? part : `${part} (${decomposition})`,
    engine,
    verdict,
    `${seconds.toFixed(2)} s`,
    lane,
    reason ?? "",
  ]);
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return [
    "Parts tried:",
    ...rows.map(row => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd()),
  ];
}

function progressLines(problem: Problem, { invariants, provedQueries = [] }: Result): string[] {
  if (!invariants) return [];
  const label = (number: number): string => {
    const { label } = problem.assertions[number - 1].origin;
    return label === undefined ? `${number}` : `${number} (${label})`;
  };
  return [
    provedQueries.length > 0
      ? `The queries of these clauses are proved: ${provedQueries.map(label).join(", ")}.`
      : "No query is proved.",
    "These invariants hold. Save them for --hints to go on from here:",
    printModel(problem, invariants),
  ];
}
