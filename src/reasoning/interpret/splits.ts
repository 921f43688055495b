// Which formulas split a predicate into cases: its Bool arguments, its control locations, and the phases of its loops.
import { cached, unique } from "../../base/collections.ts";
import { parameter, parametersOf } from "../../horn/model.ts";
import { GOAL, termsOf, type ClauseSystem } from "../../horn/system.ts";
import { eq, le, lt } from "../../terms/build.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import { linearView } from "../linear-view.ts";
import { canonical, type Vocabulary } from "./vocabulary.ts";

export type Splits = ReadonlyMap<Predicate, readonly Term[]>;

export const NO_SPLITS: Splits = new Map();
/** An argument with more values than this is data. */
const MOST_LOCATIONS = 500;

export function flagSplits(system: ClauseSystem): Splits {
  return new Map(
    system.predicates.map(predicate => [predicate, parametersOf(predicate).filter(each => each.sort === BOOL)]),
  );
}

/** Values that are copied to one another, with the numerals that they meet and whether any is calculated with. */
class Flow {
  parent: Flow = this;
  readonly numerals = new Set<Term>();
  calculated = false;

  root(): Flow {
    let flow: Flow = this.parent;
    while (flow.parent !== flow) flow = flow.parent = flow.parent.parent;
    return flow;
  }
}

/** A location is a numeric argument that is only ever copied, set to a numeral or compared with one. */
export function locationSplits(system: ClauseSystem): Splits {
  const flows = new Map<Term, Flow>();
  const positions = new Map(system.predicates.map(predicate => [predicate, predicate.sorts.map(() => new Flow())]));
  const flowOf = (term: Term): Flow => cached(flows, term, () => new Flow());
  const every: Flow[] = [...positions.values()].flat();
  const link = (flow: Flow, term: Term): void => {
    if (term.op === "number") flow.numerals.add(term);
    else flowOf(term).root().parent = flow.root();
  };
  for (const clause of system.clauses.map(linearView)) {
    for (const { predicate, args } of [clause.head, ...clause.body]) {
      if (predicate !== GOAL) args.forEach((arg, i) => isNumeric(arg.sort) && link(positions.get(predicate)![i], arg));
    }
    for (const term of subterms(termsOf(clause))) {
      if (term.op === "=" && isNumeric(term.args[0].sort)) {
        const [left, right] = term.args[0].op === "number" ? term.args.toReversed() : term.args;
        link(flowOf(left), right);
      } else if (term.op === "ite" && isNumeric(term.sort)) {
        for (const branch of term.args.slice(1)) link(flowOf(term), branch);
      } else if (isNumeric(term.sort) && term.op !== "var" && term.op !== "number") {
        flowOf(term).calculated = true;
      }
    }
  }
  for (const flow of [...every, ...flows.values()]) {
    const root = flow.root();
    root.calculated ||= flow.calculated;
    for (const value of flow.numerals) root.numerals.add(value);
  }
  return new Map(
    [...positions].map(([predicate, own]) => [
      predicate,
      own.flatMap((flow, i) => {
        const { calculated, numerals } = flow.root();
        return calculated || numerals.size < 2 || numerals.size > MOST_LOCATIONS
          ? []
          : [...numerals].map(value => canonical(eq(parameter(i, predicate.sorts[i]), value))!);
      }),
    ]),
  );
}

/**
 * The guards as splits, simplest first and at most `limit` for a predicate.
 * An equation splits three ways, since a polyhedron cannot leave a hyperplane out.
 */
export function phaseSplits(guards: Vocabulary["guards"], limit: number): Splits {
  return new Map(
    [...guards].map(([predicate, terms]) => {
      const simplest = terms.toSorted((a, b) => subterms([a]).length - subterms([b]).length).slice(0, limit);
      return [predicate, unique(simplest.flatMap(sides))];
    }),
  );
}

function sides(term: Term): Term[] {
  if (term.op !== "=" || subterms([term]).some(part => part.op === "mod")) return [term];
  const [left, right] = term.args;
  return [canonical(le(left, right))!, canonical(lt(left, right))!];
}

export function joinSplits(...all: Splits[]): Splits {
  const joined = new Map<Predicate, readonly Term[]>();
  for (const splits of all)
    for (const [predicate, terms] of splits)
      joined.set(predicate, unique([...(joined.get(predicate) ?? []), ...terms]));
  return joined;
}

export function countSplits(splits: Splits): number {
  return [...splits.values()].reduce((sum, terms) => sum + terms.length, 0);
}
