// What an assertion needs once it is whole, and the polarity of each part is known.
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { and, eq, implies, quantify, rebuild } from "../../terms/build.ts";
import { hasLambda } from "../../terms/lambda.ts";
import { BOOL, involves, roleOf, sortsWithin } from "../../terms/sort.ts";
import { sameTerms, variable, type Term, type Variable } from "../../terms/term.ts";
import { isConstArray } from "../../terms/theories/arrays.ts";
import { cellAt, part } from "../../terms/theories/heaps.ts";
import { isMap, isSetSort } from "../../terms/theories/maps.ts";
import { identityFor } from "../../terms/theories/same-value.ts";
import { rewrite, subterms } from "../../terms/walk.ts";
import { failAt, type SExpr } from "./sexpr.ts";
import type { Signature } from "./signature.ts";

/** A part is `fixed` if it may be both asserted and assumed, or stands under a quantifier that stays in a constraint. */
type Polarity = "asserted" | "assumed" | "fixed";

const OPPOSITE = { asserted: "assumed", assumed: "asserted", fixed: "fixed" } as const;

interface Occurrence {
  readonly term: Term;
  readonly polarity: Polarity;
  parts: readonly Occurrence[];
  result?: Term;
}

/**
 * Law: the result has the same derivations on normal records, and each of its derivations stands for one of the formula.
 * Where a clause assumes that two heaps are equal, it may assume that their records are, which takes no quantifier.
 * Throws InputError where the verdict could depend on what our sorts do not say.
 */
export function finishAssertion(formula: Term, signature: Signature, at: SExpr): Term {
  const hasParameters = signature.sortsWithRole("parameter").length > 0;
  if (!hasParameters && !signature.dialect.sets && signature.sortsWithRole("address").length === 0) return formula;
  const known = new Map<Polarity, Map<Term, Occurrence>>();
  const occurrence = (given: Term, polarity: Polarity): Occurrence => {
    const term = (polarity === "assumed" && identityFor(given)) || given;
    return cached(
      cached(known, polarity, () => new Map<Term, Occurrence>()),
      term,
      () => ({ term, polarity, parts: [] }),
    );
  };
  const root = occurrence(formula, "asserted");
  const order = postorder([root], each => (each.parts = each.term.args.map(arg => occurrence(arg, below(each)))));
  for (const each of order) {
    const args = each.parts.map(part => part.result!);
    const term = sameTerms(args, each.term.args) ? each.term : rebuild(each.term, args);
    each.result = term.sort === BOOL && hasLambda(term) ? withNamedLambdas(term, each.polarity) : term;
  }
  const staying = order.filter(each => /^(forall|exists)$/.test(each.term.op) && below(each) === "fixed");
  const quantified = subterms(staying.map(each => each.term));
  const overSets = signature.quantifiesOverSets || [...sortsWithin(quantified.map(term => term.sort))].some(isSetSort);
  if (overSets && signature.dialect.sets === "cvc5")
    failAt(at, "the theory of finite sets is not supported together with a quantifier in a constraint about sets");
  if (hasParameters && showsSize(subterms([formula]), quantified))
    failAt(
      at,
      "polymorphism is not supported where a quantifier in a constraint, or a constant array, ranges over a sort parameter",
    );
  signature.quantifiesOverSets = overSets;
  return root.result!;
}

function below({ term, polarity }: Occurrence): Polarity {
  if (term.op === "not") return OPPOSITE[polarity];
  const keeps = term.op === "and" || term.op === "or" || term.op === (polarity === "asserted" ? "forall" : "exists");
  return keeps ? polarity : "fixed";
}

/** Otherwise a derivation at any sort is also one at an infinite sort, so a model there serves all. */
function showsSize(terms: readonly Term[], quantified: readonly Term[]): boolean {
  const isWhole = ({ sort }: Term): boolean => sort.kind === "Array" && involves(sort.index, "parameter");
  return (
    terms.some(term => (isConstArray(term) || isMap(term)) && isWhole(term)) ||
    quantified.some(term => involves(term.sort, "parameter"))
  );
}

/** A clause has no `lambda`, so a variable takes the place of each heap that has one. */
function withNamedLambdas(formula: Term, polarity: Polarity): Term {
  const names: Variable[] = [];
  const definitions: Term[] = [];
  const named = rewrite(formula, term => {
    if (term.op !== "construct" || roleOf(term.sort) !== "heap" || term.args[1].op !== "lambda") return term;
    const name = variable("filled", term.sort);
    names.push(name);
    const [number, object] = term.args[1].args;
    const cells = quantify("forall", [number as Variable], eq(cellAt(name, number), object));
    definitions.push(eq(part(name, 0), term.args[0]), cells);
    return name;
  });
  return polarity === "asserted"
    ? quantify("forall", names, implies(and(definitions), named))
    : quantify("exists", names, and([...definitions, named]));
}
