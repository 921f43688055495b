// Linear folds with small coefficients, simplest first: the candidates when no usual fold rules out a counterexample.
import { add, int, mul } from "../../terms/build.ts";
import { INT, type Constructor, type Datatype, type Field } from "../../terms/sort.ts";
import { defineFold, isScalar, scalarOf, type Fold } from "./folds.ts";

/** A constructor stands for the constant of its case, and a field for the factor of its fold or of its value. */
type Coefficients = ReadonlyMap<Constructor | Field, number>;

const MOST_TEMPLATES = 120;

/** `serial` keeps the names of the folds of one model apart. */
export function* templateFolds(sort: Datatype, serial: number): Iterable<Fold> {
  // Adding a constant to a fold tells nothing more, so the first leaf may be zero.
  const origin = sort.constructors.find(owner => owner.fields.length === 0);
  const fields = sort.constructors.flatMap(owner => owner.fields);
  const sources = [
    ...sort.constructors.filter(owner => owner !== origin),
    ...fields.filter(f => isScalar(f.sort) && f.sort !== sort),
  ];
  const recursive = fields.filter(field => field.sort === sort);
  let count = 0;
  for (let changes = 0; changes <= recursive.length; changes++) {
    for (const factors of variations(recursive, changes, [0, -1, 2])) {
      for (const source of sources) {
        if (count++ === MOST_TEMPLATES) return;
        yield linearFold(sort, new Map([...factors, [source, 1]]), serial);
      }
    }
  }
}

/** The factors in which exactly `changes` fields have one of `others` in place of 1. */
function* variations(fields: readonly Field[], changes: number, others: readonly number[]): Iterable<Coefficients> {
  if (changes > fields.length) return;
  if (changes === 0) return yield new Map(fields.map(field => [field, 1]));
  const [first, ...rest] = fields;
  for (const factor of others)
    for (const each of variations(rest, changes - 1, others)) yield new Map([[first, factor], ...each]);
  for (const each of variations(rest, changes, others)) yield new Map([[first, 1], ...each]);
}

function linearFold(sort: Datatype, coefficients: Coefficients, serial: number): Fold {
  return defineFold({
    name: `fold${serial}`,
    about: `the fold with ${sort.constructors.map(owner => describeCase(owner, coefficients)).join(" and ")}`,
    result: INT,
    natural: [...coefficients].every(([key, factor]) => factor >= 0 && ("fields" in key || key.sort === sort)),
    body(owner, values, recur) {
      const parts = owner.fields.flatMap((field, i) => {
        const factor = coefficients.get(field);
        return factor ? [mul(int(factor), field.sort === sort ? recur(values[i]) : scalarOf(values[i]))] : [];
      });
      return add([...parts, int(coefficients.get(owner) ?? 0)]);
    },
  });
}

/** Such as "f(cons) = head - f(tail)". */
function describeCase(owner: Constructor, coefficients: Coefficients): string {
  const parts = owner.fields.flatMap(field => {
    const factor = coefficients.get(field);
    const operand = field.sort === owner.datatype ? `f(${field.name})` : field.name;
    return factor ? [`${factor === 1 ? "" : factor === -1 ? "-" : `${factor} `}${operand}`] : [];
  });
  if (coefficients.has(owner) || parts.length === 0) parts.unshift(`${coefficients.get(owner) ?? 0}`);
  return `f(${owner.name}) = ${parts.join(" + ").replaceAll("+ -", "- ")}`;
}
