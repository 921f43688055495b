import { cached } from "../../base/collections.ts";
import { InputError, type Position } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { GOAL_ATOM, type Atom } from "../../horn/system.ts";
import { not } from "../../terms/build.ts";
import type { Sort } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { applyFunction, numberTerm, relate } from "./arithmetic.ts";
import { callGoal, constraintGoal, junctionGoal, type Goal } from "./goal.ts";
import type { Syntax } from "./parser.ts";
import { INFIX, RELATIONS } from "./vocabulary.ts";

export interface Rule {
  readonly head: Atom;
  readonly body: Goal;
  readonly variables: readonly Variable[];
}

export type PredicateTable = (name: string, arity: number, at: Position) => Predicate;

function is(syntax: Syntax, name: string, arity: number): boolean {
  return syntax.kind === "compound" && syntax.name === name && syntax.args.length === arity;
}

function connective(syntax: Syntax): "all" | "any" | "if" | "not" | undefined {
  if (is(syntax, ";", 2)) return is(syntax.args[0], "->", 2) ? "if" : "any";
  if (is(syntax, "#\\/", 2)) return "any";
  if (is(syntax, "\\+", 1) || is(syntax, "not", 1)) return "not";
  return is(syntax, ",", 2) ||
    is(syntax, "#/\\", 2) ||
    is(syntax, "->", 2) ||
    is(syntax, "{}", 1) ||
    syntax.name === "[]"
    ? "all"
    : undefined;
}

/** The goals directly under a connective, with a chain of the same connective made flat. */
function subgoals(syntax: Syntax): readonly Syntax[] {
  const kind = connective(syntax);
  if (kind === undefined) return [];
  if (kind === "not") return syntax.args;
  if (kind === "if") return [...syntax.args[0].args, syntax.args[1]];
  const flat: Syntax[] = [];
  const pending = [syntax];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (connective(next) !== kind) flat.push(next);
    else for (let i = next.args.length - 1; i >= 0; i--) pending.push(next.args[i]);
  }
  return flat;
}

/** Gives one clause of the text its meaning. */
export function elaborateRule(syntax: Syntax, sort: Sort, predicateOf: PredicateTable): Rule {
  const named = new Map<string, Variable>();
  const variables: Variable[] = [];
  const underNegation = new Set<Syntax>();
  const negatedAt = new Map<Variable, Position>();
  const plain = new Set<Variable>();

  const occurrence = ({ name, at }: Syntax, negated: boolean): Variable => {
    const make = (): Variable => variables[variables.push(variable(name, sort)) - 1];
    const found = name === "_" ? make() : cached(named, name, make);
    if (negated) cached(negatedAt, found, () => at);
    else plain.add(found);
    return found;
  };

  const expression = (root: Syntax, negated: boolean): Term => {
    if (root.kind === "variable") return occurrence(root, negated);
    const values: Term[] = [];
    for (const part of postorder([root], each => each.args)) {
      if (part.kind === "compound")
        values.push(applyFunction(part, values.splice(values.length - part.args.length), sort));
      else values.push(part.kind === "number" ? numberTerm(part, sort) : occurrence(part, negated));
    }
    return values[0];
  };

  const leaf = (part: Syntax): Goal => {
    const { kind, name, at } = part;
    if (kind !== "compound") throw new InputError(`the ${kind} ${name} is neither a predicate nor a constraint`, at);
    if (is(part, "true", 0)) return constraintGoal(TRUE);
    if (is(part, "false", 0) || is(part, "fail", 0)) return constraintGoal(FALSE);
    const relation = part.args.length === 2 ? RELATIONS.get(name) : undefined;
    if (!relation && ((part.args.length === 2 && INFIX.has(name)) || ["-", "+", "?-"].includes(name))) {
      throw new InputError(`expected a predicate or a constraint, found a term built with '${name}'`, at);
    }
    const args = part.args.map(arg => expression(arg, underNegation.has(part)));
    if (relation) return constraintGoal(relate(relation, args[0], args[1]));
    if (underNegation.has(part))
      throw new InputError(`${name}/${args.length} stands under a negation, so this is not a Horn clause`, at);
    return callGoal({ predicate: predicateOf(name, args.length, at), args });
  };

  const goal = (root: Syntax): Goal => {
    const widths = new Map<Syntax, number>();
    const order = postorder([root], part => {
      const parts = subgoals(part);
      const kind = connective(part);
      widths.set(part, parts.length);
      parts.forEach(
        (each, i) =>
          (underNegation.has(part) || kind === "not" || (kind === "if" && i === 0)) && underNegation.add(each),
      );
      return parts;
    });
    const goals: Goal[] = [];
    for (const part of order) {
      const kind = connective(part);
      const parts = goals.splice(goals.length - widths.get(part)!);
      if (kind === undefined) goals.push(leaf(part));
      else if (kind === "not") goals.push(constraintGoal(not(parts[0].formula)));
      else if (kind === "if") goals.push(ifThenElse(parts[0], parts[1], parts[2]));
      else goals.push(junctionGoal(kind, parts));
    }
    return goals[0];
  };

  const isQuery = is(syntax, "?-", 1);
  const [headSyntax, bodySyntax] = isQuery ? [undefined, syntax.args[0]] : is(syntax, ":-", 2) ? syntax.args : [syntax];
  const head = headSyntax ? goal(headSyntax) : constraintGoal(FALSE);
  if (head.kind === "all" || head.kind === "any")
    throw new InputError("a head must be one predicate, a constraint or false", headSyntax!.at);
  const body = bodySyntax ? goal(bodySyntax) : constraintGoal(TRUE);
  for (const [each, at] of negatedAt) {
    // Prolog quantifies such a variable inside the negation, and logic outside it.
    if (!plain.has(each))
      throw new InputError(
        `${each.data} occurs only under a negation or in a condition, where its meaning is unclear`,
        at,
      );
  }
  if (head.atom) return { head: head.atom, body, variables };
  return { head: GOAL_ATOM, body: junctionGoal("all", [body, constraintGoal(not(head.formula))]), variables };
}

function ifThenElse(condition: Goal, then: Goal, otherwise: Goal): Goal {
  return junctionGoal("any", [
    junctionGoal("all", [condition, then]),
    junctionGoal("all", [constraintGoal(not(condition.formula)), otherwise]),
  ]);
}
