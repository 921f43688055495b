// From the models for dimension 0, 1, 2, … to guesses with the dimension as a parameter.
import { cached, unique } from "../../base/collections.ts";
import { implies, int, le, lt, or } from "../../terms/build.ts";
import {
  addLinear,
  comparisonOf,
  comparisonTerm,
  normalize,
  scaleLinear,
  type Comparison,
  type Linear,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { TRUE, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, disjuncts } from "../../terms/walk.ts";

/** The inequalities that a literal is made of: two for an equation, none if it is no comparison. */
function inequalitiesOf(literal: Term): Comparison[] {
  const comparison = comparisonOf(literal);
  const normal = comparison && normalize(comparison);
  if (typeof normal !== "object") return [];
  if (normal.relation !== "=") return [normal];
  return [normal.form, scaleLinear(Rational.MINUS_ONE, normal.form)].map(form => ({ form, relation: "<=" }));
}

function direction({ coefficients }: Linear): string {
  return [...coefficients].map(([key, value]) => `${value}*${key.id}`).join();
}

/** A conjunct of one level: an inequality, or else what it is an alternative to. */
interface Sighting {
  readonly level: number;
  readonly inequality: Comparison;
  readonly otherwise: readonly Term[];
}

function sightingsOf(formula: Term, level: number): Sighting[] {
  return conjuncts(formula).flatMap(conjunct => {
    const literals = disjuncts(conjunct);
    return literals.flatMap(literal =>
      inequalitiesOf(literal).map(inequality => ({
        level,
        inequality,
        otherwise: literals.filter(other => other !== literal),
      })),
    );
  });
}

/**
 * Candidates over the parameters and `k`, given `levels[d]` for the facts of dimension d. Each conjunct is offered for
 * its own level, for those from there up, and for all. An inequality whose constant moves between two levels is offered
 * with the constant on the line through the two.
 */
export function generalize(levels: readonly Term[], k: Variable): Term[] {
  const from = (level: number, formula: Term): Term[] =>
    level === 0 ? [formula] : [formula, implies(le(int(level), k), formula)];
  const candidates = [le(int(0), k)];
  const seen = new Map<string, Sighting[]>();
  levels.forEach((formula, level) => {
    for (const conjunct of conjuncts(formula))
      candidates.push(or([lt(k, int(level)), lt(int(level), k), conjunct]), ...from(level, conjunct));
    for (const sighting of sightingsOf(formula, level)) {
      const { inequality, otherwise } = sighting;
      candidates.push(...from(level, or([...otherwise, comparisonTerm(inequality)])));
      const alike = cached(
        seen,
        `${direction(inequality.form)} ${otherwise.map(each => each.id).sort()}`,
        (): Sighting[] => [],
      );
      for (const earlier of alike.filter(each => each.level === level - 1)) {
        const slope = inequality.form.constant.sub(earlier.inequality.form.constant);
        const sinceLevel = { coefficients: new Map([[k, Rational.ONE]]), constant: Rational.of(-level) };
        const line = comparisonTerm({ ...inequality, form: addLinear(inequality.form, sinceLevel, slope) });
        candidates.push(...from(earlier.level, or([...otherwise, line])));
      }
      alike.push(sighting);
    }
  });
  return unique(candidates).filter(candidate => candidate !== TRUE);
}
