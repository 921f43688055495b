import type { Budget } from "../../base/budget.ts";
import { InputError, messageOf } from "../../base/errors.ts";
import type { Listed, Recurrence } from "../../horn/listing.ts";
import type { Model } from "../../horn/model.ts";
import type { ClauseSystem, Problem } from "../../horn/system.ts";
import { failAt, headOf, isSymbol, parseSExprs, type SExpr } from "../smtlib/sexpr.ts";
import { withoutChatter } from "./chatter.ts";
import { mismatchAt } from "./mismatch.ts";
import { recurrenceFrom, stepsFrom } from "./read-derivation.ts";
import { modelOf } from "./read-model.ts";

export type Witness =
  | { readonly verdict: "sat"; readonly model: Model }
  | { readonly verdict: "unsat"; readonly steps: readonly Listed[] }
  | { readonly verdict: "unbounded"; readonly recurrence: Recurrence };

export interface WitnessOptions {
  readonly budget?: Budget;
  /** Hears of each definition that is neither a predicate's nor used by another: most likely a misspelt name. */
  readonly onUnused?: (name: string) => void;
  /** For hints: hears of each predicate with other sorts. It and its users are then left out instead of refused. */
  readonly onMismatch?: (message: string) => void;
}

/** A solver's output, with or without its verdict, or our JSON. Throws InputError, which is a Mismatch if the text is about another problem. */
export function readWitness(text: string, problem: Problem, { budget, onUnused }: WitnessOptions = {}): Witness {
  const { verdict, body } = split(text);
  const [first] = body;
  if (!first && (problem.predicates.length > 0 || !isSymbol(verdict, "sat")))
    throw new InputError("there is no model and no derivation in the witness");
  if (headOf(first) === "recurrence" && !verdict)
    return { verdict: "unbounded", recurrence: recurrenceFrom(first, problem, budget) };
  const isDerivation = headOf(first) === "derivation";
  // To z3's `query`, `sat` means that the query is derivable.
  const isQuery = "fixedpoint" in problem && problem.fixedpoint === true;
  if (verdict && !isSymbol(verdict, isDerivation !== isQuery ? "unsat" : "sat")) {
    if (isDerivation || /^(define-fun|least)/.test(headOf(definitionsIn(body)[0]) ?? ""))
      mismatchAt(verdict, `this verdict does not go with a ${isDerivation ? "derivation" : "model"}`);
    failAt(first, "expected (derivation …); the refutations of other solvers cannot be read");
  }
  if (!isDerivation || first.kind !== "list")
    return { verdict: "sat", model: modelOf(definitionsIn(body), problem, { budget, onUnused }) };
  if (body.length > 1) failAt(body[1], "nothing may follow the derivation");
  return { verdict: "unsat", steps: stepsFrom(first.items.slice(1), problem, budget) };
}

/** The definitions that the text has, which need not be all: this reads hints too. */
export function readModel(text: string, system: ClauseSystem, options: WitnessOptions = {}): Model {
  return modelOf(definitionsIn(split(text).body), system, options);
}

function split(text: string): { verdict?: SExpr; body: SExpr[] } {
  const exprs = parseSExprs(/^\s*\{/.test(text) ? fromJson(text) : withoutChatter(text)).filter(
    expr => !isSymbol(expr, "success"),
  );
  return ["sat", "unsat", "unknown"].some(word => isSymbol(exprs[0], word))
    ? { verdict: exprs[0], body: exprs.slice(1) }
    : { body: exprs };
}

function fromJson(text: string): string {
  let witness: unknown;
  try {
    const fields = JSON.parse(text) as { witness?: unknown; invariants?: unknown; recurrence?: unknown };
    witness = fields.witness ?? fields.recurrence ?? fields.invariants;
  } catch (error) {
    throw new InputError(`the witness is not valid JSON: ${messageOf(error)}`);
  }
  if (typeof witness !== "string") throw new InputError("the JSON object holds no witness");
  return witness;
}

/** Definitions come bare, in a list, or in `(model …)`. */
function definitionsIn(body: readonly SExpr[]): SExpr[] {
  return body.flatMap(expr =>
    expr.kind !== "list"
      ? [expr]
      : headOf(expr) === "model"
        ? expr.items.slice(1)
        : headOf(expr) === undefined
          ? expr.items
          : [expr],
  );
}
