import test from "ava";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import { GOAL, variablesOf } from "../../../src/horn/system.ts";

const PREDICATES = ["p", "q"];
const VARIABLES = ["a", "b"];

const { formula } = fc.letrec(tie => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.oneof(fc.constantFrom(...VARIABLES), fc.tuple(fc.constantFrom(...PREDICATES), fc.constantFrom(...VARIABLES))),
    fc.tuple(fc.constant("not"), tie("formula")),
    fc.tuple(fc.constantFrom("and", "or", "=>", "=", "xor"), tie("formula"), tie("formula")),
    fc.tuple(fc.constant("ite"), tie("formula"), tie("formula"), tie("formula")),
    fc.tuple(fc.constantFrom("forall", "exists"), fc.constantFrom(...VARIABLES), tie("formula")),
  ),
}));

function text(f) {
  if (typeof f === "string") return f;
  return f[0] === "forall" || f[0] === "exists"
    ? `(${f[0]} ((${f[1]} Bool)) ${text(f[2])})`
    : `(${f.map(text).join(" ")})`;
}

/** The meaning of the text, sharing nothing with the reader. */
function holds(f, relation, values) {
  if (typeof f === "string") return values[f];
  const at = i => holds(f[i], relation, values);
  const instance = value => holds(f[2], relation, { ...values, [f[1]]: value });
  switch (f[0]) {
    case "not":
      return !at(1);
    case "and":
      return at(1) && at(2);
    case "or":
      return at(1) || at(2);
    case "=>":
      return !at(1) || at(2);
    case "=":
      return at(1) === at(2);
    case "xor":
      return at(1) !== at(2);
    case "ite":
      return at(1) ? at(2) : at(3);
    case "forall":
      return [false, true].every(instance);
    case "exists":
      return [false, true].some(instance);
    default:
      return relation(f[0], at(1));
  }
}

function assignments(variables) {
  return variables.reduce(
    (all, each) => all.flatMap(pairs => [false, true].map(value => [...pairs, [each, value]])),
    [[]],
  );
}

function valueOf(term, pairs) {
  if (term.op === "forall" || term.op === "exists") {
    return assignments(term.args.slice(0, -1))[term.op === "forall" ? "every" : "some"](more =>
      valueOf(term.args.at(-1), [...pairs, ...more]),
    );
  }
  const { op, args } = term;
  if (op === "bool") return term.data;
  if (op === "var") return new Map(pairs).get(term);
  const values = args.map(arg => valueOf(arg, pairs));
  return {
    not: !values[0],
    and: values.every(Boolean),
    or: values.some(Boolean),
    "=": values[0] === values[1],
    ite: values[0] ? values[1] : values[2],
  }[op];
}

function satisfies(relation, clause) {
  return assignments([...variablesOf(clause)]).every(pairs => {
    const atom = ({ predicate, args }) => predicate !== GOAL && relation(predicate.name, valueOf(args[0], pairs));
    return !valueOf(clause.constraint, pairs) || !clause.body.every(atom) || atom(clause.head);
  });
}

test("an assertion that is accepted has exactly the models of its clauses", t => {
  let accepted = 0;
  fc.assert(
    fc.property(formula, body => {
      const closed = ["forall", "a", ["forall", "b", body]];
      let problem;
      try {
        problem = readSmtlib(`(declare-fun p (Bool) Bool) (declare-fun q (Bool) Bool) (assert ${text(closed)})`);
      } catch (error) {
        return error instanceof InputError && error.message.includes("not a Horn clause");
      }
      accepted++;
      return Array.from(
        { length: 16 },
        (_, bits) => (name, value) => Boolean((bits >> (2 * PREDICATES.indexOf(name) + Number(value))) & 1),
      ).every(relation => holds(closed, relation, {}) === problem.clauses.every(clause => satisfies(relation, clause)));
    }),
    { seed: 7, numRuns: 2000 },
  );
  t.true(accepted > 500);
});
