// Z3's side of the replay. One process reads the solvers' scripts from a pipe, one after another. It gives a model or
// a core for each query, as the native solver does. Its time leaves out our printing of terms and reading of answers.
import { spawnSync } from "node:child_process";
import { Names } from "../../../src/formats/smtlib/names.ts";
import { printSort, printTerm } from "../../../src/formats/smtlib/print.ts";
import type { Term } from "../../../src/terms/term.ts";
import { freeVariables } from "../../../src/terms/walk.ts";
import type { Command, Replay } from "./trace.ts";

const MOST_SECONDS = 30;

/** Assumptions go by Bool constants, so that Z3 keeps what it learns. `expected` says what to ask for after a query. */
function scriptOf(ordered: readonly Command[], expected: ReadonlyMap<Command, string>): string {
  const names = new Names("generated");
  const lines = ["(set-option :produce-unsat-cores true)"];
  /** For each open scope, the variables and assumptions that were named in it. */
  const scopes: Term[][] = [];
  const declared = new Set<Term>();
  const push = (): void => {
    lines.push("(push)");
    scopes.push([]);
  };
  const pop = (): void => {
    lines.push("(pop)");
    for (const term of scopes.pop()!) declared.delete(term);
  };
  const isNew = (term: Term): boolean => {
    if (declared.has(term)) return false;
    declared.add(term);
    scopes[scopes.length - 1].push(term);
    return true;
  };
  const print = (term: Term): string => {
    for (const each of freeVariables([term]).filter(isNew))
      lines.push(`(declare-const ${names.variable(each)} ${printSort(each.sort, names)})`);
    return printTerm(term, names);
  };
  const proxy = (term: Term): string => {
    if (term.op === "var") return print(term);
    const name = `assumed!${term.id}`;
    if (isNew(term)) lines.push(`(declare-const ${name} Bool)(assert (=> ${name} ${print(term)}))`);
    return name;
  };
  for (const [i, command] of ordered.entries()) {
    if (command.solver !== ordered[i - 1]?.solver) {
      while (scopes.length > 0) pop();
      push();
    }
    if (command.kind === "push") push();
    else if (command.kind === "pop") pop();
    else if (command.kind === "assert") lines.push(`(assert ${print(command.terms[0])})`);
    else if (command.kind === "check") {
      lines.push(`(check-sat-assuming (${command.terms.map(proxy).join(" ")}))`);
      if (expected.get(command) === "unsat") lines.push("(get-unsat-core)");
      if (expected.get(command) !== "sat") continue;
      const variables = [...declared].filter(term => term.op === "var");
      if (variables.length > 0) lines.push(`(get-value (${variables.map(each => names.variable(each)).join(" ")}))`);
    }
  }
  return lines.join("\n");
}

export function replayOnZ3(z3: string, trace: readonly Command[], ours: Replay, queryMilliseconds: number): Replay {
  const isCheck = (command: Command): boolean => command.kind === "check";
  const checks = trace.filter(isCheck);
  const ordered = trace.toSorted((a, b) => a.solver - b.solver);
  const input = scriptOf(ordered, new Map(checks.map((command, i) => [command, ours.verdicts[i]])));
  const flags = ["-in", `-t:${queryMilliseconds}`, `-T:${MOST_SECONDS}`, "-memory:1500"];
  // The shell's `times` prints the processor time of its children last.
  const { stdout } = spawnSync("bash", ["-c", '"$@"; times', "bash", z3, ...flags], {
    input,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const lines = stdout.trimEnd().split("\n");
  let seconds = 0;
  for (const [, minutes, rest] of lines[lines.length - 1].matchAll(/(\d+)m([\d.]+)s/g))
    seconds += 60 * Number(minutes) + Number(rest);
  const answers = lines.filter(line => /^(sat|unsat|unknown)$/.test(line));
  const verdicts = new Map(ordered.filter(isCheck).map((command, i) => [command, answers[i] ?? "unknown"]));
  return { verdicts: checks.map(command => verdicts.get(command)!), milliseconds: 1000 * seconds };
}
