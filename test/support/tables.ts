// Rows of the tables, run on this thread as a job would run them.
import { Budget } from "../../src/base/budget.ts";
import { execute } from "../../src/portfolio/execute.ts";
import { TABLES } from "../../src/portfolio/tables.ts";
import { Codec, packProblem } from "../../src/portfolio/transfer.ts";
import { environmentFor } from "../../src/runtime/environment.ts";
import { z3 } from "./z3.ts";

export function environment(problem, settings = {}, tables = TABLES) {
  const codec = new Codec(packProblem(problem, new Budget()).sorts, problem);
  return environmentFor({ problem, settings, z3: settings.z3 === "none" ? undefined : z3, codec: () => codec }, tables);
}

export function jobFor(stages, engine, family = "polyhedra") {
  return { name: "test", lane: "test", stages, engine, family, target: { kind: "whole" } };
}

export function engineNamed(choice, problem, settings = {}) {
  return environment(problem, settings).engine(jobFor([], choice));
}

/** Applies the stages, solves, takes the witness back and checks it. The outcome comes with the job's notices. */
export async function runPipeline(
  problem,
  stages,
  engine,
  { settings = {}, tables = TABLES, limits = { seconds: 60 } } = {},
) {
  const given = environment(problem, settings, tables);
  const job = jobFor(stages, engine, given.selection.familyOf(given.selection.team(engine)));
  const notices = [];
  const channel = { notify: notice => notices.push(notice), received: () => [] };
  return { ...(await execute(job, given, new Budget(limits), channel)), notices };
}

/** All the searches, on one thread. */
export function search(system, context) {
  const nothing = { predicates: [], clauses: [], assertions: [] };
  return engineNamed("search", nothing, { disable: ["refinement"] }).solve(system, context);
}

export function nativeRow(engine, about, more = {}) {
  return { name: engine.name, about, applies: engine.applies, make: async () => engine, ...more };
}
