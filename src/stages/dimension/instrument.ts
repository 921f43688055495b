// Dimension as an argument, so that its properties are ordinary queries.
import { Budget } from "../../base/budget.ts";
import { range } from "../../base/collections.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { mapSteps, type Step } from "../../horn/derivation.ts";
import { parameter } from "../../horn/model.ts";
import { GOAL, variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { add, and, eq, int, ite, le, lt, mul, or } from "../../terms/build.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { substitute } from "../../terms/walk.ts";
import { withGoal } from "./copies.ts";
import { formulaOf } from "./levels.ts";
import { project } from "./project.ts";

export interface InstrumentOptions {
  readonly budget?: Budget;
  /** Makes `false` a predicate like the others, with its dimension as its argument. The result then has no query. */
  readonly goal?: boolean;
  /** For clauses that are instrumented already: the new argument is this number, at least 2, to the power of the dimension. */
  readonly base?: bigint;
}

export interface Instrumented extends Transformed {
  /** For each old predicate, the one with the dimension as its last argument. */
  readonly predicates: ReadonlyMap<Predicate, Predicate>;
}

/** Up to this many children the cases are listed, and each is convex. The list is cubic in the number of children. */
const WIDEST_LISTED_BODY = 4;

/** How a dimension is written as a number. `next` must increase. */
interface Scale {
  readonly letter: string;
  readonly zero: Term;
  next(level: Term): Term;
}

const PLAIN: Scale = { letter: "K", zero: int(0), next: level => add([level, int(1)]) };

function powersOf(base: bigint): Scale {
  return { letter: "P", zero: int(1), next: level => mul(int(base), level) };
}

/** Law: holds exactly when `k` is the dimension of a node whose children have the given dimensions. */
export function isDimensionOf(k: Term, children: readonly Term[], { zero, next }: Scale = PLAIN): Term {
  const r = children.length;
  if (r <= 1) return eq(k, children[0] ?? zero);
  if (r > WIDEST_LISTED_BODY) {
    const count = (levels: readonly Term[]): Term => add(levels.map(level => ite(eq(level, k), int(1), int(0))));
    const tie = and([eq(count(children), int(0)), le(int(2), count(children.map(next)))]);
    return and([...children.map(child => le(child, k)), or([eq(count(children), int(1)), tie])]);
  }
  const highest = children.map((top, j) =>
    and([...children.flatMap((child, i) => (i === j ? [] : lt(child, top))), eq(k, top)]),
  );
  const ties = range(r).flatMap(b =>
    range(b).map(a =>
      and([
        ...children.flatMap((child, i) => (i === a ? [] : (i === b ? eq : i < b ? lt : le)(child, children[a]))),
        eq(k, next(children[a])),
      ]),
    ),
  );
  return or([...highest, ...ties]);
}

/** That the children's powers are ordered as their dimensions are. It always holds, but no linear invariant says so. */
function sameOrder(children: readonly Atom[]): Term[] {
  const below = (a: Atom, b: Atom, position: number): Term => lt(a.args.at(position)!, b.args.at(position)!);
  return children.flatMap(a => children.flatMap(b => (a === b ? [] : eq(below(a, b, -2), below(a, b, -1)))));
}

/** The parameter that holds the dimension, in a model of an instrumented predicate. */
export function dimensionParameter(instrumented: Predicate): Variable {
  return parameter(instrumented.sorts.length - 1, INT);
}

/** Law: p(x, d) is derivable exactly when p(x) has a derivation of dimension d. Clause i comes from clause i. */
export function instrument(
  old: ClauseSystem,
  { budget = new Budget(), goal = false, base }: InstrumentOptions = {},
): Instrumented {
  const predicates = new Map(
    (goal ? withGoal(old) : old.predicates).map((p): [Predicate, Predicate] => [
      p,
      { name: p === GOAL ? "query" : p.name, sorts: [...p.sorts, INT] },
    ]),
  );
  const extended = ({ predicate, args }: Atom, k: Term): Atom => ({
    predicate: predicates.get(predicate)!,
    args: [...args, k],
  });
  const scale = base === undefined ? PLAIN : powersOf(base);
  const sources = new Map<Clause, Clause>();
  for (const clause of old.clauses) {
    budget.tick(10 * (clause.body.length + 1));
    const taken = new Set(variablesOf(clause).map(each => each.data));
    const fresh = (suffix: string): Variable => {
      let name = scale.letter + suffix;
      while (taken.has(name)) name += "_";
      return variable(name, INT);
    };
    const children = clause.body.length === 1 ? [fresh("")] : clause.body.map((_, i) => fresh(`${i + 1}`));
    const body = clause.body.map((atom, i) => extended(atom, children[i]));
    if (!predicates.has(clause.head.predicate)) {
      sources.set({ ...clause, body }, clause);
    } else if (children.length <= 1) {
      sources.set({ ...clause, head: extended(clause.head, children[0] ?? scale.zero), body }, clause);
    } else {
      const k = fresh("");
      sources.set(
        {
          ...clause,
          head: extended(clause.head, k),
          body,
          constraint: and([clause.constraint, isDimensionOf(k, children, scale), ...(base ? sameOrder(body) : [])]),
        },
        clause,
      );
    }
  }
  return {
    system: { predicates: [...predicates.values()], clauses: [...sources.keys()] },
    predicates,
    async modelBack(model, context) {
      const projected = new Map<Predicate, Term>();
      for (const source of old.predicates) {
        const predicate = predicates.get(source)!;
        const k = variable("k", INT);
        const formula = and([
          le(int(0), k),
          substitute(formulaOf(model, predicate), [[dimensionParameter(predicate), k]]),
        ]);
        projected.set(source, await project([k], formula, context));
      }
      return projected;
    },
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => {
        const clause = sources.get(step.clause)!;
        return {
          clause,
          premises,
          fact: step.fact.slice(0, clause.head.args.length),
          values: new Map(variablesOf(clause).map(each => [each, step.values.get(each) ?? anyValue(each.sort)])),
        };
      }),
  };
}
