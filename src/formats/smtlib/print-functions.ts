// Prints the definitions of the functions that terms call.
import type { Budget } from "../../base/budget.ts";
import { abs } from "../../terms/build.ts";
import { call, casesOf, definitionOf, isRecursive, unfold, type DefinedFunction } from "../../terms/functions.ts";
import { INT, type Datatype } from "../../terms/sort.ts";
import { node, theorySymbol, type Term } from "../../terms/term.ts";
import { coreForms } from "../../terms/theories/core-forms.ts";
import { rewrite } from "../../terms/walk.ts";
import type { Names } from "./names.ts";
import { applied, printSort, printSortedVariables, printStandardTerm, printTerm } from "./print-term.ts";

/**
 * One command for each of the groups that `functionGroups` gives. Call it before any variable is named, since
 * a function must not get the name of a variable that would hide it.
 */
export function printFunctions(
  groups: readonly (readonly DefinedFunction[])[],
  names: Names,
  budget?: Budget,
): string[] {
  for (const target of groups.flat()) names.function(target);
  return groups
    .filter(group => !names.isBuiltIn(group[0]))
    .map(group => {
      const parts = group.map(target => printFunction(target, names, budget));
      if (group.length === 1)
        return `(${isRecursive(group[0]) ? "define-fun-rec" : "define-fun"} ${parts[0].head} ${parts[0].body})`;
      const heads = parts.map(({ head }) => `(${head})`);
      return `(define-funs-rec (${heads.join(" ")}) (${parts.map(({ body }) => body).join(" ")}))`;
    });
}

function printFunction(target: DefinedFunction, names: Names, budget?: Budget): { head: string; body: string } {
  // Generated names are never reused, because a conversation with a solver keeps those of its constants.
  if (names.style !== "generated") names.forgetVariables();
  const definition = definitionOf(target);
  const { parameters } = definition;
  const head = `${names.function(target)} ${printSortedVariables(parameters, names)} ${printSort(target.result, names)}`;
  if (!("cases" in definition)) return { head, body: printBody(definition.body, names, budget) };
  // Z3 (4.8.12 and 5.1) crashes on a `match` after `(reset)` if it read one before, so only a witness has them.
  if (names.style !== "user") return { head, body: printBody(unfold(call(target, parameters), budget), names, budget) };
  const { constructors } = parameters[0].sort as Datatype;
  const cases = casesOf(definition).map(({ variables, body }, i) => {
    const binders = variables.map(each => names.variable(each));
    return `(${applied(names.member(constructors[i]), binders)} ${printBody(body, names, budget)})`;
  });
  return { head, body: `(match ${names.variable(parameters[0])} (${cases.join(" ")}))` };
}

/** Z3 splits a recursive function into cases at each `ite` over a call, and proves far more if an `abs` stays one. */
function printBody(body: Term, names: Names, budget?: Budget): string {
  const isHidden = names.signature.lookup("abs").length > 0;
  const restore = (term: Term): Term =>
    !isHidden && term.op === "ite" && term.sort === INT && term === abs(term.args[2])
      ? node("theory", INT, [term.args[2]], theorySymbol("abs"))
      : term;
  const print = names.style === "user" ? printStandardTerm : printTerm;
  const [core] = names.style === "generated" ? coreForms([body], budget) : [body];
  return print(rewrite(core, restore, undefined, budget), names, budget);
}
