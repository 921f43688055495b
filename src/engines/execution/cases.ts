// One step of symbolic execution: the cases of a clause's constraint, in each of which the head is free of choices.
import type { Budget } from "../../base/budget.ts";
import { solveEquations } from "../../smt/projection/equations.ts";
import { and, bool, not } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import { conjuncts, freeVariables, substitution, subterms } from "../../terms/walk.ts";

export interface Case {
  readonly condition: Term;
  readonly outputs: readonly Term[];
}

function isConnective(term: Term): boolean {
  return ["and", "or", "not", "ite"].includes(term.op) || (term.op === "=" && term.args[0].sort === BOOL);
}

function hasChoice(term: Term): boolean {
  const atom = term.op === "not" ? term.args[0] : term;
  return atom.args.length > 0 && subterms([atom]).some(isConnective);
}

/** An innermost test, so one without a choice of its own. */
function firstTest(term: Term): Term {
  return subterms([term]).find(part => part.sort === BOOL && !isConnective(part) && part.op !== "bool")!;
}

/**
 * Law: the outputs take the same values in the cases, together, as they do in `start`. `inputs` are the variables that
 * the step is given. A disjunction that only tests those is left whole.
 */
export function* casesOf(start: Case, inputs: ReadonlySet<Term>, budget: Budget): Generator<Case> {
  const pending = [start];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.condition === FALSE) continue;
    const solved = solveEquations(next.condition, next.outputs, () => "any", budget);
    const { formula: condition, passengers: outputs } = solved;
    if (condition === FALSE) continue;
    const isNew = (each: Term): boolean => !inputs.has(each) && outputs.includes(each);
    const parts = conjuncts(condition);
    const open =
      parts.find(part => hasChoice(part) && freeVariables([part]).some(isNew)) ??
      outputs.find(output => output.args.length > 0 && (output.sort === BOOL || hasChoice(output)));
    if (!open) {
      yield { condition, outputs };
    } else if (open.op === "or" && parts.includes(open)) {
      const others = parts.filter(part => part !== open);
      for (const disjunct of open.args) pending.push({ condition: and([...others, disjunct]), outputs });
    } else {
      const test = firstTest(open);
      for (const holds of [false, true]) {
        const assume = substitution([[test, bool(holds)]], budget);
        pending.push({ condition: and([holds ? test : not(test), assume(condition)]), outputs: outputs.map(assume) });
      }
    }
  }
}
