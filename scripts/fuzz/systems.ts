// Random Horn problems as text. Law: one command a line, so that the oracle and the shrinker need no parser.
import { printSystem } from "../../src/formats/smtlib/print.ts";
import { INT, REAL } from "../../src/terms/sort.ts";
import { type Random, randomSystem } from "../../test/support/random-system.ts";
import { applied, Formulas, TRIANGLE, type Rarity, type SortName, type Variable } from "./formulas.ts";
import { ELEMENT, FLOAT, OPAQUE, SET } from "./sorts.ts";
import { BYTE, DATATYPES, VECTOR } from "./theories.ts";

interface Predicate {
  readonly name: string;
  readonly sorts: readonly SortName[];
}

const PLAIN_NAMES = ["p", "q", "inv", "r"];
const AWKWARD_NAMES = ["|p(0)|", "|a b|", "query!0", "__proto__", "x0", "|p[1]|", "p0", "|;|"];
const THEORIES: readonly SortName[][] = [
  ["Int"],
  ["Int"],
  ["Int"],
  ["Int", "Int", "Bool"],
  ["Int", "Int", "Bool"],
  ["Real"],
  ["Real", "Real", "Bool"],
  ["Int", "Real", "Bool"],
  ["Int", "Int", "(Array Int Int)"],
  ["Int", "(Array Int Int)"],
  [VECTOR],
  [BYTE, BYTE, VECTOR, "Bool"],
  ["Chain", "Int"],
  ["Nat", "Nat", "Chain"],
  ["Pair", "Colour", "Int"],
  ["Pair", "(Array Int Int)", "Int"],
  [SET, SET, "Int"],
  ["String", "String", "Int"],
  [FLOAT, FLOAT, "Bool"],
  ["U", "U", "Int"],
];
const RARITIES: readonly Rarity[] = ["partial", "products", "products", "calls", "quantifiers"];

const conjunction = (parts: readonly string[]): string =>
  parts.length === 0 ? "true" : parts.length === 1 ? parts[0] : applied("and", parts);
const quantified = (quantifier: string, variables: readonly Variable[], body: string): string =>
  variables.length === 0
    ? body
    : `(${quantifier} (${variables.map(each => `(${each.name} ${each.sort})`).join(" ")}) ${body})`;

/** One of the many ways to say that `body` implies `head`. */
function implication(random: Random, variables: readonly Variable[], body: readonly string[], head: string): string {
  const all = (formula: string): string => quantified("forall", variables, formula);
  const plain = (): string => all(`(=> ${conjunction(body)} ${head})`);
  const breach = conjunction(head === "false" ? body : [...body, `(not ${head})`]);
  const split = random.below(variables.length + 1);
  return random.chance(0.5)
    ? plain()
    : random.pick([
        () => all(body.reduceRight((rest, part) => `(=> ${part} ${rest})`, head)),
        () => all(body.length === 0 ? head : applied("=>", [...body, head])),
        () => all(applied("or", [head, ...body.map(part => `(not ${part})`)])),
        () => all(`(not ${breach})`),
        () => `(not ${quantified("exists", variables, breach)})`,
        () => all(`(ite ${conjunction(body)} ${head} true)`),
        () =>
          quantified(
            "forall",
            variables.slice(0, split),
            quantified("forall", variables.slice(split), `(=> ${conjunction(body)} ${head})`),
          ),
        () => (head === "false" ? `(=> ${quantified("exists", variables, conjunction(body))} false)` : plain()),
      ])();
}

/** Loops count and guard like programs do, so that many verdicts need an invariant or a derivation of some depth. */
function clause(
  random: Random,
  head: Predicate | undefined,
  uses: readonly Predicate[],
  sorts: readonly SortName[],
  rarity: Rarity | undefined,
): string {
  const variables: Variable[] = sorts.includes("U") ? [{ name: ELEMENT, sort: "U" }] : [];
  const fresh = (sort: SortName): string => variables[variables.push({ name: `v${variables.length}`, sort }) - 1].name;
  const formulas = new Formulas(random, variables, rarity);
  const inputs = uses.map(({ sorts: own }) =>
    own.map(sort => (random.chance(0.08) ? formulas.term(sort, random.below(2)) : fresh(sort))),
  );
  const body = uses.map(({ name }, i) => applied(name, inputs[i]));
  if (body.length === 2 && random.chance(0.15))
    body.splice(0, 2, random.chance(0.6) ? applied("or", body) : applied("ite", [formulas.formula(0), ...body]));
  if (random.chance(0.15)) fresh(random.pick(sorts));
  if (!head) {
    body.push(...random.list(random.between(1, 2), () => formulas.formula(random.chance(0.3) ? 1 : 0)));
    const number = variables.find(each => each.sort === "Int" || each.sort === "Real");
    // A value that takes some steps to reach, if it is reached at all.
    if (number && random.chance(0.5))
      body.push(
        `(${random.pick(["=", "=", ">"])} ${number.name} ${random.between(3, 14)}${number.sort === "Real" ? ".0" : ""})`,
      );
    const claim = random.chance(0.3) ? `(not ${body.pop()})` : "false";
    return implication(random, variables, body, claim);
  }
  if (variables.length > 0 && random.chance(0.6)) body.push(formulas.formula(random.below(3)));
  const output = (sort: SortName, place: number): string => {
    const previous = uses.flatMap((use, i) => (use.sorts[place] === sort ? [inputs[i][place]] : []));
    const counts = previous.length > 0 && (sort === "Int" || sort === "Real") && random.chance(0.6);
    const value = counts
      ? applied("+", [...previous, formulas.constant(sort)])
      : formulas.term(sort, random.below(uses.length > 0 ? 3 : 2));
    if (random.chance(0.5)) return value;
    const result = fresh(sort);
    const relation =
      (sort === "Int" || sort === "Real") && random.chance(0.2) ? random.pick(["<=", ">=", "<", ">"]) : "=";
    body.push(`(${relation} ${result} ${value})`);
    return result;
  };
  const atom = (): string => applied(head.name, head.sorts.map(output));
  const conclusion = random.chance(0.92)
    ? atom()
    : random.pick([
        () => `(and ${atom()} ${atom()})`,
        () => `(ite ${formulas.formula(0)} ${atom()} ${atom()})`,
        () => `(or ${formulas.formula(0)} ${atom()})`,
      ])();
  return implication(random, variables, body, conclusion);
}

/** With div, mod, ite, let, mixed sorts, awkward names and every shape of clause. */
export function richScript(random: Random): string {
  const sorts = random.pick(THEORIES);
  const rarity = random.chance(0.35) ? random.pick(RARITIES) : undefined;
  const linear = random.chance(0.35);
  const names = random.chance(0.2) ? AWKWARD_NAMES.slice(random.below(5)) : PLAIN_NAMES;
  const predicates = random.list(random.between(1, 3), (i): Predicate => ({
    name: names[i],
    sorts: random.list(random.chance(0.05) ? 0 : random.between(1, 3), () => random.pick(sorts)),
  }));
  const some = (pool: readonly Predicate[]): Predicate[] =>
    random.list(linear ? 1 : random.pick([1, 1, 2, 2, 3]), () => random.pick(pool));
  const rules = predicates.flatMap((predicate, i): [Predicate | undefined, Predicate[]][] => [
    [predicate, i === 0 || random.chance(0.4) ? [] : some(predicates.slice(0, i))],
    ...random.list(random.between(1, 2), (): [Predicate, Predicate[]] => [
      predicate,
      some(random.chance(0.6) ? [predicate] : predicates),
    ]),
  ]);
  rules.push([undefined, [predicates.at(-1)!]]);
  if (random.chance(0.25)) rules.push([undefined, some(predicates)]);
  const assertions = rules.map(([head, uses], i) => {
    const formula = clause(random, head, uses, sorts, rarity);
    return `(assert ${random.chance(0.05) ? `(! ${formula} :named rule${i})` : formula})`;
  });
  const declarations = predicates.map(({ name, sorts: own }) => `(declare-fun ${name} (${own.join(" ")}) Bool)`);
  if (sorts.some(sort => DATATYPES.includes(`(${sort} 0)`))) declarations.unshift(DATATYPES);
  if (sorts.includes("U")) declarations.unshift(OPAQUE);
  if (rarity === "calls") declarations.unshift(TRIANGLE);
  return ["(set-logic HORN)", ...declarations, ...assertions, "(check-sat)", ""].join("\n");
}

export function printedScript(random: Random): string {
  const shape = { sorts: random.pick([undefined, [INT], [INT], [REAL]]), atoms: random.between(1, 3) };
  return printSystem(randomSystem(random.below(2 ** 30), shape)).replace(/\n(?=[ )])\s*/g, " ");
}
