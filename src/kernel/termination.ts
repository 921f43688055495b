// A recursive definition that does not terminate can be inconsistent, and then every obligation passes.
import type { Budget } from "../base/budget.ts";
import { and, boundVariables, eq, int, ite, le, lt, not, or, quantify } from "../terms/build.ts";
import {
  call,
  definitionOf,
  functionGroups,
  hasFunctions,
  isRecursive,
  unfold,
  type Call,
} from "../terms/functions.ts";
import { FALSE, TRUE, type DefinedFunction, type Term } from "../terms/term.ts";
import { Tables } from "../terms/uninterpreted.ts";
import { fold, freshCopy, isQuantifier, rewrite, substitution } from "../terms/walk.ts";
import type { InductionCase } from "./lemmas.ts";

/** Law: if the formula is unsatisfiable for each of a group of functions, they terminate. Their calls count as unknown. */
export function endlessCall(
  target: DefinedFunction,
  group: ReadonlySet<DefinedFunction>,
  budget: Budget,
): InductionCase {
  const own = definitionOf(target).parameters.map(freshCopy);
  const before = measureAt(call(target, own));
  const falls = (inner: Call): Term =>
    measureAt(inner).reduceRight((later, after, i) => {
      if (i >= before.length) return FALSE;
      return or([and([le(int(0), before[i]), lt(after, before[i])]), and([eq(after, before[i]), later])]);
    }, FALSE);
  // A call matters only where the conditions around it let its value through.
  const isFounded = (term: Term, parts: Term[]): Term => {
    if (term.op === "ite") return and([parts[0], ite(term.args[0], parts[1], parts[2])]);
    if (isQuantifier(term)) return quantify("forall", boundVariables(term), and(parts));
    if (term.op === "and" || term.op === "or") {
      const decides = (arg: Term): Term => (term.op === "or" ? arg : not(arg));
      return or([and(parts), ...term.args.map((arg, i) => and([parts[i], decides(arg)]))]);
    }
    return term.op === "call" && group.has(term.data) ? and([...parts, falls(term)]) : and(parts);
  };
  const founded = fold<Term>(unfold(call(target, own), budget), (term, parts) =>
    and(parts) === TRUE && term.op !== "call" ? TRUE : isFounded(term, parts),
  );
  const tables = new Tables();
  const unknown = (term: Term): Term =>
    term.op === "call" && group.has(term.data) ? tables.lookUp(term.data, term.args, term.sort) : term;
  return {
    title: `the termination of ${target.name}`,
    formula: rewrite(not(founded), unknown, undefined, budget),
    own,
  };
}

function measureAt({ data, args }: Call): Term[] {
  const { parameters, measure = [] } = definitionOf(data);
  return measure.map(substitution(parameters.map((each, i) => [each, args[i]])));
}

/** The groups of functions that the terms call, and whose termination rests on a measure. Each comes after what it calls. */
export function measuredGroups(roots: readonly Term[]): DefinedFunction[][] {
  if (!hasFunctions()) return [];
  return functionGroups(roots).filter(
    group => isRecursive(group[0]) && group.every(each => definitionOf(each).measure),
  );
}
