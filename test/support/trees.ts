// Brute force, for holding the constructions against their definitions: trace trees by enumeration, and least models of
// systems whose values are 0 to 2.
import fc from "fast-check";
import { readClp } from "../../src/formats/clp/read.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { instantiate, parametersOf } from "../../src/horn/model.ts";
import { EPSILON, GOAL, variablesOf } from "../../src/horn/system.ts";
import { and, eq, or } from "../../src/terms/build.ts";
import { evaluator, valueTerm } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { TRUE } from "../../src/terms/term.ts";

/** The definition, written apart from the one in src/. */
export function strahler(children: number[]): number {
  const [first = 0, second = -1] = children.toSorted((a, b) => b - a);
  return first === second ? first + 1 : first;
}

/** The trees of `root` with at most `size` nodes, ε steps not counted. A tree is listed once for each way it arises. */
export function trees(system, size: number, root = GOAL, once = false) {
  const memo = new Map();
  const sized = (predicate, n) => {
    if (!memo.has(predicate)) memo.set(predicate, []);
    const all =
      memo.get(predicate)[n] ??
      system.clauses
        .filter(clause => clause.head.predicate === predicate)
        .flatMap(clause =>
          clause.id === EPSILON
            ? sized(clause.body[0].predicate, n)
            : forests(clause.body, n - 1).map(premises => ({
                clause,
                premises,
                text: `c${clause.id}${premises.length > 0 ? `(${premises.map(each => each.text)})` : ""}`,
                dimension: strahler(premises.map(each => each.dimension)),
              })),
        );
    return (memo.get(predicate)[n] ??= once ? [...new Map(all.map(tree => [tree.text, tree])).values()] : all);
  };
  const forests = (atoms, n) => {
    if (atoms.length === 0) return n === 0 ? [[]] : [];
    const found = [];
    for (let first = 1; first <= n - atoms.length + 1; first++) {
      const heads = sized(atoms[0].predicate, first);
      if (heads.length > 0)
        for (const rest of forests(atoms.slice(1), n - first)) for (const head of heads) found.push([head, ...rest]);
    }
    return found;
  };
  return Array.from({ length: size }, (_, i) => sized(root, i + 1)).flat();
}

export const texts = (list): string[] => list.map(tree => tree.text).sort();
export const traces = ({ system }, size = 12): string[] => texts(trees(system, size, GOAL, true));

const name = fc.constantFrom("p", "q", "r");

/** Nullary predicates, with bodies of 0 to 5 atoms. */
export const grammars = fc
  .tuple(
    fc.array(
      fc.tuple(name, fc.oneof(fc.array(name, { maxLength: 2 }), fc.array(name, { minLength: 2, maxLength: 5 }))),
      { minLength: 2, maxLength: 5 },
    ),
    fc.array(fc.array(name, { maxLength: 3 }), { minLength: 1, maxLength: 2 }),
  )
  .map(([rules, queries]) =>
    [
      "p.",
      ...[...rules, ...queries.map(body => ["false", body])].map(
        ([head, body]) => `${head} :- ${["true", ...body].join(", ")}.`,
      ),
    ].join("\n"),
  );

const digit = fc.integer({ min: 0, max: 2 });
const finiteRule = (head, widest) =>
  fc
    .tuple(head, fc.array(name, { maxLength: widest }), digit, digit, fc.constantFrom("=", "=\\=", "=<", "="))
    .map(([predicate, body, shift, bound, relation]) => {
      const sum = [shift, ...body.map((_, i) => `Y${i}`)].join("+");
      const goals = [
        `X = (${sum}) mod 3`,
        ...body.map((each, i) => `${each}(Y${i})`),
        ...(body.length > 0 ? [`Y0 ${relation} ${bound}`] : []),
      ];
      return predicate === "false" ? `false :- ${goals}, X = ${bound}.` : `${predicate}(X) :- ${goals}.`;
    });

/** Systems in which every variable is 0, 1 or 2. */
export const finiteSystems = fc
  .tuple(fc.array(finiteRule(name, 3), { minLength: 3, maxLength: 6 }), finiteRule(fc.constant("false"), 2))
  .map(([rules, query]) => ["p(0).", ...rules, query].join("\n"));

export function forAll(texts, runs: number, check) {
  return fc.assert(
    fc.asyncProperty(texts, async text => void (await check(readClp(text)))),
    { seed: 7, numRuns: runs },
  );
}

function* assignments(variables, known = new Map()) {
  const free = variables.find(each => !known.has(each));
  if (!free) yield known;
  else for (const value of [0, 1, 2]) yield* assignments(variables, new Map(known).set(free, Rational.of(value)));
}

function* applications(clause, facts, premises = [], known = new Map()) {
  const atom = clause.body[premises.length];
  if (atom) {
    for (const step of facts.get(atom.predicate)?.values() ?? []) {
      yield* applications(
        clause,
        facts,
        [...premises, step],
        new Map([...known, ...atom.args.map((arg, i) => [arg, step.fact[i]])]),
      );
    }
    return;
  }
  for (const values of assignments(variablesOf(clause), known)) {
    const evaluate = evaluator(values);
    if (evaluate(clause.constraint) === true) yield { clause, premises, values, fact: clause.head.args.map(evaluate) };
  }
}

/** A derivation of each fact. `seeds` are [predicate, value] pairs taken as facts, to get models that are not the least. */
export function saturate(system, seeds = []) {
  const facts = new Map([...system.predicates, GOAL].map(predicate => [predicate, new Map()]));
  for (const [predicate, value] of seeds) facts.get(predicate).set(`${value}`, { fact: [Rational.of(value)] });
  for (let grew = true; grew;) {
    grew = false;
    for (const clause of system.clauses) {
      for (const step of [...applications(clause, facts)]) {
        const known = facts.get(clause.head.predicate);
        if (known.has(`${step.fact}`)) continue;
        known.set(`${step.fact}`, step);
        grew = true;
      }
    }
  }
  const model = new Map(
    system.predicates.map(predicate => [
      predicate,
      or(
        [...facts.get(predicate).values()].map(({ fact }) =>
          and(parametersOf(predicate).map((each, i) => eq(each, valueTerm(fact[i], each.sort)))),
        ),
      ),
    ]),
  );
  return { facts, model, counterexample: facts.get(GOAL).get("") };
}

/** Whether the clauses hold for all values from 0 to 2. */
export function isModel(system, model): boolean {
  const meaning = atom => instantiate(model.get(atom.predicate) ?? TRUE, atom);
  return system.clauses.every(clause => {
    const premise = and([clause.constraint, ...clause.body.map(meaning)]);
    const head = clause.head.predicate === GOAL ? undefined : meaning(clause.head);
    return [...assignments(variablesOf(clause))]
      .map(evaluator)
      .every(evaluate => evaluate(premise) === false || (head && evaluate(head) === true));
  });
}

export function isCounterexample(system, derivation): boolean {
  return (
    derivation.clause.head.predicate === GOAL &&
    stepsOf(derivation).every(({ clause, values, premises, fact }) => {
      const evaluate = evaluator(values);
      const matches = (atom, found) => `${atom.args.map(evaluate)}` === `${found}`;
      return (
        system.clauses.includes(clause) &&
        evaluate(clause.constraint) === true &&
        matches(clause.head, fact) &&
        premises.length === clause.body.length &&
        clause.body.every(
          (atom, i) => premises[i].clause.head.predicate === atom.predicate && matches(atom, premises[i].fact),
        )
      );
    })
  );
}
