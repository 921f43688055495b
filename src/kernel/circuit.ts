// A formula as numbered gates over linear comparisons. What is neither counts as a variable.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import { abs, add, and, div, eq, int, ite, le, lt, mul, sub, toReal } from "../terms/build.ts";
import { comparisonOf } from "../terms/linear.ts";
import type { CircuitNode, NumberedFormula } from "../terms/proof.ts";
import { BOOL, isNumeric } from "../terms/sort.ts";
import { FALSE, NO_ARGS, TRUE, type Term } from "../terms/term.ts";
import { mayDivideByZero } from "../terms/theory.ts";
import { conjuncts } from "../terms/walk.ts";

/** Law: the result is satisfiable if the formula is. */
export function numbered(formula: Term, budget: Budget): NumberedFormula {
  const nodes: CircuitNode[] = [{ kind: "free", term: TRUE }];
  const literals = new Map<Term, number>([
    [TRUE, 0],
    [FALSE, 1],
  ]);
  const keys = new Set<Term>();
  const literalOf = (root: Term): number => {
    for (const term of postorder([root], each => (literals.has(each) ? NO_ARGS : inputsOf(each)))) {
      budget.tick();
      const inputs = literals.has(term) ? NO_ARGS : inputsOf(term);
      cached(literals, term, () =>
        gateFor(
          term,
          inputs.map(each => literals.get(each)!),
        ),
      );
    }
    return literals.get(root)!;
  };
  const append = (node: CircuitNode): number => 2 * (nodes.push(node) - 1);
  const gateFor = (term: Term, inputs: number[]): number => {
    if (term.op === "not") return inputs[0] ^ 1;
    if (term.op === "or") return append({ kind: "and", inputs: inputs.map(each => each ^ 1) }) ^ 1;
    if (term.op === "ite") return append({ kind: "ite", inputs });
    if (term.op === "=" && term.args[0].sort === BOOL)
      return append({ kind: "ite", inputs: [...inputs, inputs[1] ^ 1] });
    if (inputs.length > 0) return append({ kind: "and", inputs });
    if (term.op !== "<=" && term.op !== "<") return append({ kind: "free", term });
    for (const key of comparisonOf(term)!.form.coefficients.keys()) keys.add(key);
    return append({ kind: "bound", term });
  };
  const roots = conjuncts(formula).map(literalOf);
  const definitions = new Map<Term, number>();
  for (const key of keys) if (meaningOf(key) !== TRUE) definitions.set(key, literalOf(meaningOf(key)));
  return { nodes, roots, definitions };
}

function inputsOf(term: Term): readonly Term[] {
  const [left, right] = term.args;
  if (term.op === "=" && isNumeric(left.sort)) return [le(left, right), le(right, left)];
  return ["not", "and", "or", "ite"].includes(term.op) || (term.op === "=" && left.sort === BOOL) ? term.args : NO_ARGS;
}

/** What holds of a number that is no sum. */
function meaningOf(key: Term): Term {
  const [a, b, c] = key.args;
  if (key.op === "ite") return ite(a, eq(key, b), eq(key, c));
  if (key.op === "to_int") return and([le(toReal(key), a), lt(a, toReal(add([key, int(1)])))]);
  if ((key.op !== "div" && key.op !== "mod") || mayDivideByZero(key)) return TRUE;
  const remainder = sub(a, mul(b, div(a, b)));
  return key.op === "mod" ? eq(key, remainder) : and([le(int(0), remainder), lt(remainder, abs(b))]);
}
