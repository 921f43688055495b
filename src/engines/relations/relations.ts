// Where no constant bounds the dimension, the arguments often do: 2K ≤ A for fib(A,B).
import { unique } from "../../base/collections.ts";
import { conjunctions, houdini } from "../../reasoning/weaken/houdini.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq, int, le, not, or } from "../../terms/build.ts";
import { comparisonOf, comparisonTerm, scaleLinear, type Comparison } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { isNumeric } from "../../terms/sort.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables } from "../../terms/walk.ts";
import { dimensionParameter } from "../../stages/dimension/instrument.ts";
import { formulaOf } from "../../stages/dimension/levels.ts";

const SLOPES = [1, 2, 3];
const OFFSETS = [-2, -1, 0, 1, 2];
const MOST_ARGUMENTS = 12;
const MOST_ARGUMENTS_PAIRED = 4;

/** a·K ≤ e + c for small a and c, where e is an argument, its negation, or the difference of two. */
function templates(predicate: Predicate): Comparison[] {
  const k = dimensionParameter(predicate);
  const args = parametersOf(predicate)
    .filter(each => each !== k && isNumeric(each.sort))
    .slice(0, MOST_ARGUMENTS);
  const sides = args.flatMap((x): [Term, Rational][][] => [[[x, Rational.MINUS_ONE]], [[x, Rational.ONE]]]);
  for (const x of args.length <= MOST_ARGUMENTS_PAIRED ? args : []) {
    for (const y of args)
      if (x !== y)
        sides.push([
          [x, Rational.MINUS_ONE],
          [y, Rational.ONE],
        ]);
  }
  return sides.flatMap(side =>
    SLOPES.flatMap(slope =>
      OFFSETS.map((offset): Comparison => ({
        relation: "<=",
        form: { coefficients: new Map([[k, Rational.of(slope)], ...side]), constant: Rational.of(offset) },
      })),
    ),
  );
}

/** The inequalities among the conjuncts that bound K by the arguments, each turned into an upper bound. */
function boundsIn(formula: Term, k: Term): Comparison[] {
  return conjuncts(formula).flatMap((conjunct): Comparison[] => {
    const comparison = comparisonOf(conjunct);
    const sign = comparison?.form.coefficients.get(k)?.sign;
    if (!comparison || !sign || [...comparison.form.coefficients.keys()].some(key => key.op !== "var")) return [];
    return [{ relation: "<=", form: scaleLinear(Rational.of(sign), comparison.form) }];
  });
}

/** The equations, the upper bounds and then the lower bounds that lie on these lines, the shortest of each first. */
function candidatesOn(lines: readonly Comparison[], k: Variable): Term[] {
  const forms = lines.map(({ form }) => form).sort((a, b) => a.coefficients.size - b.coefficients.size);
  const withDimensionLeft = (equation: Term): Term =>
    equation.op === "=" && freeVariables([equation.args[1]]).includes(k)
      ? eq(equation.args[1], equation.args[0])
      : equation;
  return [
    ...forms.map(form => withDimensionLeft(comparisonTerm({ form, relation: "=" }))),
    ...forms.map(form => comparisonTerm({ form, relation: "<=" })),
    ...forms.map(form => comparisonTerm({ form: scaleLinear(Rational.MINUS_ONE, form), relation: "<=" })),
  ];
}

export interface Relations {
  /** For each target, equations and bounds for K, none of which follows from the others. */
  readonly bounds: ReadonlyMap<Predicate, readonly Term[]>;
  /** Satisfies every clause, and implies the bounds. */
  readonly model: Model;
}

/** `system` is instrumented and has no query. `support` holds further candidates, such as the invariants of an analysis. */
export async function relationsOf(
  system: ClauseSystem,
  targets: readonly Predicate[],
  support: Model,
  context: Context,
): Promise<Relations> {
  const offered = new Map(
    system.predicates.map(predicate => {
      const k = dimensionParameter(predicate);
      const plain = candidatesOn([...templates(predicate), ...boundsIn(formulaOf(support, predicate), k)], k);
      // A fact has dimension 0 whatever its arguments are, so a bound may hold only above that.
      return [predicate, unique([...plain, ...plain.map(each => or([le(k, int(0)), each]))])];
    }),
  );
  const proved = await houdini(
    system,
    new Map(
      [...offered].map(([predicate, candidates]) => [
        predicate,
        unique([le(int(0), dimensionParameter(predicate)), ...conjuncts(formulaOf(support, predicate)), ...candidates]),
      ]),
    ),
    context,
  );
  const bounds = new Map<Predicate, readonly Term[]>();
  for (const predicate of targets) {
    const holding = new Set(proved.get(predicate));
    const k = dimensionParameter(predicate);
    const background = and([le(int(0), k), ...[...holding].filter(each => !freeVariables([each]).includes(k))]);
    bounds.set(
      predicate,
      await irredundant(
        offered.get(predicate)!.filter(each => holding.has(each)),
        background,
        context,
      ),
    );
  }
  return { bounds, model: conjunctions(proved) };
}

/** Drops formulas from the end, where the less readable stand, while the rest and `background` imply them. */
async function irredundant(formulas: readonly Term[], background: Term, context: Context): Promise<Term[]> {
  const kept = [...formulas];
  for (let i = kept.length - 1; i >= 0; i--) {
    const others = kept.filter((_, j) => j !== i);
    if ((await satisfy(and([background, ...others, not(kept[i])]), context)).status === "unsat") kept.splice(i, 1);
  }
  return kept;
}
