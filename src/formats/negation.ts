// Negation in rules. A relation that a body negates is read as a predicate of its own, its complement, which makes the
// rule a Horn clause. No rule defines a complement: it is filled in once its relation is known exactly.
import { and, atomTerm, boundVariables, ite, not, or, quantify } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import type { Predicate, Term } from "../terms/term.ts";
import { fold } from "../terms/walk.ts";

type ComplementOf = (relation: Predicate) => Predicate;

/** An equivalent of `condition` in which no atom is negated, wherever connectives alone lead to it. */
export function withComplements(condition: Term, complementOf: ComplementOf): Term {
  // A formula and its negation, or undefined for a term without atoms.
  const both = fold<readonly [Term, Term] | undefined>(condition, (term, inner) => {
    if (term.op === "atom") return [term, atomTerm(complementOf(term.data), term.args)];
    if (term.sort !== BOOL || inner.every(each => each === undefined)) return undefined;
    if (term.op !== "forall" && term.op !== "exists" && term.args.some(arg => arg.sort !== BOOL))
      return [term, not(term)];
    const yes = term.args.map((arg, i) => inner[i]?.[0] ?? arg);
    const no = term.args.map((arg, i) => inner[i]?.[1] ?? not(arg));
    const cases = (then: Term, otherwise: Term): Term =>
      inner[0] ? or([and([yes[0], then]), and([no[0], otherwise])]) : ite(yes[0], then, otherwise);
    switch (term.op) {
      case "not":
        return [no[0], yes[0]];
      case "and":
        return [and(yes), or(no)];
      case "or":
        return [or(yes), and(no)];
      case "ite":
        return [cases(yes[1], yes[2]), cases(no[1], no[2])];
      case "=":
        return [cases(yes[1], no[1]), cases(no[1], yes[1])];
      case "exists":
        return [quantify("exists", boundVariables(term), yes.at(-1)!), not(term)];
      case "forall":
        return [term, quantify("exists", boundVariables(term), no.at(-1)!)];
      default:
        return [term, not(term)];
    }
  });
  return both?.[0] ?? condition;
}

/** As `withComplements`, for the premises of an implication. Undefined unless its last conclusion is an atom. */
export function ruleWithComplements(rule: Term, complementOf: ComplementOf): Term | undefined {
  const variables = [];
  const premises: Term[] = [];
  let head = rule;
  for (; head.op === "forall" || head.op === "or"; head = head.args.at(-1)!) {
    if (head.op === "forall") variables.push(...boundVariables(head));
    else premises.push(...head.args.slice(0, -1).map(not));
  }
  if (head.op !== "atom") return undefined;
  return quantify("forall", variables, or([not(withComplements(and(premises), complementOf)), head]));
}
