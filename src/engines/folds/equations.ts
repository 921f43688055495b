import { parametersOf } from "../../horn/model.ts";
import { explore } from "../../reasoning/programs/exploration.ts";
import { functionsOf } from "../../reasoning/programs/functions.ts";
import { variablesIn } from "../../reasoning/programs/modes.ts";
import type { Program } from "../../reasoning/programs/program.ts";
import { eq } from "../../terms/build.ts";
import { isRecursive } from "../../terms/functions.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { isRecursiveSort } from "../../terms/theories/datatype-sorts.ts";
import type { Evidence, Law } from "./positions.ts";

const LEAST_FACTS = 10;
const MOST_FACTS = 30;
const MOST_LAWS = 5;
const MOST_FUNCTIONS = 6;

/** Equations that tell what a function gives for a predicate's result, such as that mirroring it gives the input back. */
export function equationLaws(predicate: Predicate, program: Program, { facts, interpreter, budget }: Evidence): Law[] {
  const variables = parametersOf(predicate);
  const result = variables[program.modes.get(predicate) ?? variables.length];
  const functions = [...functionsOf(program, budget).values()]
    .map(each => each.target)
    .filter(each => isRecursiveSort(each.result) && isRecursive(each));
  if (!result || facts.length < LEAST_FACTS || functions.length > MOST_FUNCTIONS) return [];
  const equations = explore({ variables, tests: facts.slice(-MOST_FACTS), functions, size: 2 }, interpreter, budget);
  const isNested = (term: Term): boolean => term.args.some(arg => arg.op === "construct");
  return equations
    .filter(([left, right]) => left.args.includes(result) && !isNested(left) && !variablesIn(right).includes(result))
    .slice(0, MOST_LAWS)
    .map(([left, right]) => ({ formula: eq(left, right) }));
}
