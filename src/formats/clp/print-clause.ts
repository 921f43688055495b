// CLP has no `let`, no `ite` and no negation of a compound formula. So negations are pushed inwards, and an `ite` or a
// shared subterm gets a variable of its own (0 or 1 for a formula). The text thus stays in proportion to the graph.
import { cached } from "../../base/collections.ts";
import { EPSILON, GENERATED, GOAL_ATOM, termsOf, type Atom, type Clause } from "../../horn/system.ts";
import type { Rational } from "../../terms/rational.ts";
import { BOOL } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { fold, subterms } from "../../terms/walk.ts";

interface Text {
  readonly text: string;
  /** Of its top operator, as in Prolog: the higher, the looser. */
  readonly priority: number;
}

/** A number has one text. A formula has two: its own and its negation's. */
type Printed = readonly [Text, Text];

const LONGEST_REPEATED_TEXT = 40;
const ARGUMENT = 999;

function atomic(text: string): Text {
  return { text, priority: 0 };
}

function operand({ text, priority }: Text, highest: number): string {
  return priority > highest ? `(${text})` : text;
}

/** Concatenates and never joins: a join would copy the whole text at each level of a deep term. */
function chain(parts: readonly Text[], separator: string, priority: number): Text {
  if (parts.length === 1) return parts[0];
  return {
    text: parts.reduce((text, part, i) => text + (i > 0 ? separator : "") + operand(part, priority), ""),
    priority,
  };
}

const all = (parts: readonly Text[]): Text => chain(parts, ", ", 1000);
const any = (parts: readonly Text[]): Text => chain(parts, " ; ", 1100);
const choice = ([yes, no]: Printed, then: Text, otherwise: Text): Text => any([all([yes, then]), all([no, otherwise])]);
const compare = (left: Text, name: string, right: Text): Text => ({
  text: `${left.text} ${name} ${right.text}`,
  priority: 700,
});
const negative = (value: Text): Text => ({ text: `-${operand(value, 0)}`, priority: 200 });

function product(left: Text, name: string, right: Text): Text {
  return { text: operand(left, 400) + name + operand(right, 0), priority: 400 };
}

function number(value: Rational): Text {
  return { text: value.toString(), priority: !value.isInteger ? 400 : value.sign < 0 ? 200 : 0 };
}

export function printClause(clause: Clause, nameOf: (predicate: Predicate) => string): string {
  const { head, goals } = printParts(clause, nameOf);
  return goals.length === 0 ? `${head}.` : `${head} :- ${operand(all(goals), 1000)}.`;
}

/** An arithmetic formula as the body of a clause. */
export function printConstraint(constraint: Term): string {
  const { goals } = printParts({ id: EPSILON, origin: GENERATED, head: GOAL_ATOM, body: [], constraint }, () => "");
  return goals.length === 0 ? "true" : all(goals).text;
}

function printParts(clause: Clause, nameOf: (predicate: Predicate) => string): { head: string; goals: Text[] } {
  const uses = new Map<Term, number>();
  const terms = subterms(termsOf(clause));
  for (const term of terms) for (const arg of term.args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  const variables = new VariableNames();
  for (const term of terms) if (term.op === "var") variables.of(term);
  const definitions: Text[] = [];
  const memo = new Map<Term, Printed>();

  const define = (definition: (name: Text) => Text): Text => {
    const name = atomic(variables.fresh("T"));
    definitions.push(definition(name));
    return name;
  };
  const short = (value: Text): Text =>
    value.text.length <= LONGEST_REPEATED_TEXT ? value : define(name => compare(name, "=", value));
  const shortFormula = (formula: Printed): Printed => {
    if (formula[0].text.length <= LONGEST_REPEATED_TEXT) return formula;
    const flag = define(name => choice(formula, compare(name, "=", atomic("1")), compare(name, "=", atomic("0"))));
    return [compare(flag, "=", atomic("1")), compare(flag, "=", atomic("0"))];
  };
  const conditional = (condition: Printed, then: Text, otherwise: Text): Text =>
    define(name => choice(condition, compare(name, "=", then), compare(name, "=", otherwise)));

  const summand = (term: Term, own: Text): string => {
    if (term.op === "number" && term.data.sign < 0) return ` - ${term.data.abs()}`;
    const [factor, rest] = term.args;
    if (term.op !== "*" || factor.op !== "number" || factor.data.sign > 0 || own.priority === 0)
      return ` + ${operand(own, 400)}`;
    const size = factor.data.abs();
    return ` - ${operand(size.isOne ? memo.get(rest)![0] : product(number(size), "*", memo.get(rest)![0]), 400)}`;
  };

  const arithmetic = (term: Term, args: readonly Printed[]): Text => {
    const [a, b, c] = args.map(arg => arg[0]);
    const positiveDivisor = term.args[1]?.op === "number" && term.args[1].data.sign > 0;
    switch (term.op) {
      case "var":
        return atomic(variables.of(term));
      case "number":
        return number(term.data);
      case "to_real":
        return a;
      case "ite":
        return conditional(args[0], b, c);
      case "+":
        return {
          text: args.reduce((text, [arg], i) => (i === 0 ? text : text + summand(term.args[i], arg)), a.text),
          priority: 500,
        };
      case "*":
        return term.args[0].op === "number" && a.text === "-1" ? negative(b) : product(a, "*", b);
      case "/":
        return product(a, "/", b);
      // SMT-LIB's two are Euclidean, and Prolog's agree with them on a positive divisor only.
      case "mod":
        return product(a, " mod ", positiveDivisor ? b : atomic(`abs(${b.text})`));
      case "div": {
        if (positiveDivisor) return product(a, " div ", b);
        const [top, bottom] = [short(a), short(b)];
        const isNegative = [compare(bottom, "<", atomic("0")), compare(bottom, ">=", atomic("0"))] as const;
        return conditional(
          isNegative,
          negative(product(top, " div ", negative(bottom))),
          product(top, " div ", bottom),
        );
      }
      default:
        throw new Error(`no CLP form for ${term.op}`);
    }
  };

  const logic = (term: Term, args: readonly Printed[]): Printed => {
    const [yes, no] = [args.map(arg => arg[0]), args.map(arg => arg[1])];
    const [a, b] = yes;
    const flipped = term.args[0]?.op === "number";
    switch (term.op) {
      case "bool":
        return term.data ? [atomic("true"), atomic("fail")] : [atomic("fail"), atomic("true")];
      case "not":
        return [no[0], yes[0]];
      case "and":
        return [all(yes), any(no)];
      case "or":
        return [any(yes), all(no)];
      case "<=":
        return flipped ? [compare(b, ">=", a), compare(b, "<", a)] : [compare(a, "=<", b), compare(a, ">", b)];
      case "<":
        return flipped ? [compare(b, ">", a), compare(b, "=<", a)] : [compare(a, "<", b), compare(a, ">=", b)];
      case "ite": {
        const condition = shortFormula(args[0]);
        return [choice(condition, yes[1], yes[2]), choice(condition, no[1], no[2])];
      }
      case "=": {
        if (term.args[0].sort !== BOOL) return [compare(a, "=", b), compare(a, "=\\=", b)];
        const [left, right] = args.map(shortFormula);
        return [choice(left, right[0], right[1]), choice(left, right[1], right[0])];
      }
      default:
        throw new Error(`no CLP form for ${term.op}`);
    }
  };

  const print = (root: Term): Text =>
    fold<Printed>(
      root,
      (term, args) => {
        const shared = term.args.length > 0 && (uses.get(term) ?? 0) > 1;
        if (term.sort === BOOL) return shared ? shortFormula(logic(term, args)) : logic(term, args);
        const value = shared ? short(arithmetic(term, args)) : arithmetic(term, args);
        return [value, value];
      },
      memo,
    )[0];
  const atom = ({ predicate, args }: Atom): Text =>
    atomic(
      nameOf(predicate) + (args.length === 0 ? "" : `(${args.map(arg => operand(print(arg), ARGUMENT)).join(",")})`),
    );

  const head = atom(clause.head).text;
  const constraint = clause.constraint.op === "bool" && clause.constraint.data ? [] : [print(clause.constraint)];
  const calls = clause.body.map(atom);
  return { head, goals: [...definitions, ...constraint, ...calls] };
}

/** Distinct Prolog variable names, as near to the user's as the syntax allows. */
class VariableNames {
  private readonly names = new Map<Term, string>();
  private readonly copies = new Map<string, number>();

  of(term: Term & { op: "var" }): string {
    return cached(this.names, term, () => {
      const word = term.data.replace(/\W/g, "_");
      return this.fresh(/^[a-zA-Z]/.test(word) ? word[0].toUpperCase() + word.slice(1) : `V${word}`);
    });
  }

  fresh(base: string): string {
    let name = base;
    let copy = this.copies.get(base) ?? 0;
    while (this.copies.has(name)) name = `${base}_${++copy}`;
    this.copies.set(name, 0).set(base, copy);
    return name;
  }
}
