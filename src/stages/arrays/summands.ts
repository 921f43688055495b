// Which sums the clauses suggest.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { featuresOf } from "../../horn/features.ts";
import { parametersOf } from "../../horn/model.ts";
import { Sum } from "../../horn/sums.ts";
import { termsOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { splitPaths } from "../../reasoning/paths.ts";
import { onConstructors } from "../../reasoning/programs/solved.ts";
import { unchanged, type Transformed } from "../../reasoning/stage.ts";
import { canonical } from "../../smt/arrays/access.ts";
import { add, int, ite, lt, rebuild, sub } from "../../terms/build.ts";
import { comparisonOf, linearForm, linearTerm, normalize, type Linear } from "../../terms/linear.ts";
import { INT, arraySort, type ArraySort, type Sort } from "../../terms/sort.ts";
import { sameTerms, variable, type Predicate, type Term } from "../../terms/term.ts";
import { isSelect, isStore } from "../../terms/theories/arrays.ts";
import { isDatatype, isRecord } from "../../terms/theories/datatype-sorts.ts";
import { selectField } from "../../terms/theories/datatypes.ts";
import { conjuncts, freeVariables, rewrite, substitute, subterms } from "../../terms/walk.ts";
import { Walks, accessesIn } from "./cells.ts";
import { motionsIn, motionsOf } from "./counters.ts";
import { Guesses, scopesOf } from "./scope.ts";
import { arraysIn, withSums, type Ghost, type Ghosts } from "./sums.ts";

const MOST_PREFIXES = 8;
const MOST_TOTALS = 24;
const MOST_FIELDS = 3;

/** Where a loop adds or counts cells: those sums up to each loop's counter and limit. Otherwise, the totals of mappings. */
export function ghostsFor(system: ClauseSystem, budget: Budget): Ghosts {
  const paths = featuresOf(system).datatypes ? undefined : splitPaths(system, budget).system;
  const sums = paths ? loopSums(paths) : [];
  return sums.length > 0 ? prefixesFor(paths!, sums, budget) : totalsFor(system);
}

function loopSums(paths: ClauseSystem): Sum[] {
  const cell = variable("cell", INT);
  const summands = new Set<Term>();
  const isCell = (term: Term): boolean => isSelect(term) && term.sort === INT && term.args[0].sort === INTEGERS;
  const changeOf = ({ head, body: [atom] }: Clause, i: number): Linear | undefined =>
    atom?.predicate.sorts[i] === INT && head.args[i]?.sort === INT ? linearForm(head.args[i], atom.args[i]) : undefined;
  for (const clause of paths.clauses) {
    for (const i of clause.head.args.keys()) {
      const change = changeOf(clause, i);
      if (!change) continue;
      const keys = [...change.coefficients.keys()];
      if (keys.length > 0 && keys.every(isCell) && clause.head.predicate === clause.body[0].predicate)
        summands.add(cell);
      const isKept = (other: Clause): boolean =>
        other.head.predicate === clause.head.predicate &&
        other.body[0]?.predicate === clause.body[0].predicate &&
        other.head.args[i] === other.body[0].args[i];
      if (keys.length > 0 || !change.constant.isOne || !paths.clauses.some(isKept)) continue;
      for (const literal of conjuncts(clause.constraint)) {
        const test = substitute(
          literal,
          subterms([literal])
            .filter(isCell)
            .map(each => [each, cell]),
        );
        if (sameTerms(freeVariables([test]), [cell])) summands.add(ite(test, int(1), int(0)));
      }
    }
  }
  return [...summands]
    .slice(0, 2)
    .map(term => new Sum(INTEGERS, { cell, term, isNatural: term !== cell }, term === cell ? "sum" : "count"));
}

const INTEGERS = arraySort(INT, INT);

function prefixesFor(paths: ClauseSystem, sums: readonly Sum[], budget: Budget): Ghosts {
  const scopes = scopesOf(paths, budget);
  const motions = motionsOf(paths);
  const admit = (term: Term, known: ReadonlySet<Term>): Term | undefined => {
    const bound = canonical(term.args[2]);
    const isParallel = (other: Term): boolean =>
      other.data === term.data &&
      other.args[0] === term.args[0] &&
      linearForm(other.args[2], bound).coefficients.size === 0;
    const isTrivial = bound.op === "number" && bound.data.num <= 1n;
    return isTrivial || [...known].filter(isParallel).length >= 2 ? undefined : rebuild(term, term.args.with(2, bound));
  };
  const guesses = new Guesses(MOST_PREFIXES, admit);
  for (const scope of scopes) {
    const walks = new Walks(scope, motions);
    const moving = motionsIn(scope.clause, motions);
    for (const {
      args: [array, index],
    } of accessesIn(scope).filter(each => each.args[0].sort === INTEGERS)) {
      const runner = walks.runnerOf(index);
      if (!runner || !moving.has(runner)) continue;
      const limits = conjuncts(scope.clause.constraint).flatMap(literal => {
        const row = comparisonOf(literal);
        const normal = row && row.relation !== "=" && normalize(row);
        const isLimit =
          typeof normal === "object" &&
          normal.form.coefficients.get(runner)?.isOne &&
          !subterms([literal]).some(isSelect);
        return isLimit ? [add([sub(index, linearTerm(normal.form, INT)), int(1)])] : [];
      });
      for (const sum of sums)
        for (const bound of [index, ...limits])
          guesses.offer(scope, sum.over(array, int(0), canonical(bound)), scope.clause.body);
    }
  }
  guesses.spread(scopes);
  const ghostOf = ({ data, args }: Term): Ghost => ({
    sum: sums.find(each => each.target === data)!,
    array: args[0],
    bound: args[2],
  });
  return new Map(paths.predicates.map(each => [each, guesses.of(each).map(ghostOf)]));
}

/** The sum of the positive cells bounds each of them, whatever their signs. */
function totalsFor(
  system: ClauseSystem,
  isWanted: (predicate: Predicate, array: Term) => boolean = () => true,
): Ghosts {
  const writes = subterms(system.clauses.flatMap(termsOf)).filter(isStore);
  const sums = new Map<Sort, Sum[]>();
  const sumsOver = (sort: ArraySort): Sum[] =>
    cached(sums, sort, () => {
      const cell = variable("cell", sort.element);
      const { element } = sort;
      const amounts =
        isDatatype(element) && isRecord(element)
          ? element.constructors[0].fields.map(field => selectField(field, cell))
          : [cell];
      const chosen =
        sort.index === INT && writes.some(each => each.sort === sort) ? amounts.filter(each => each.sort === INT) : [];
      return chosen
        .slice(0, MOST_FIELDS)
        .map(each => new Sum(sort, { cell, term: ite(lt(each, int(0)), int(0), each), isNatural: true }, "total"));
    });
  const ghostsOf = (predicate: Predicate): Ghost[] =>
    parametersOf(predicate)
      .flatMap(arraysIn)
      .filter(array => isWanted(predicate, array))
      .flatMap(array => sumsOver(array.sort as ArraySort).map(sum => ({ sum, array })));
  return new Map(system.predicates.map(each => [each, ghostsOf(each).slice(-MOST_TOTALS)]));
}

/** For clauses whose heads are computed from their bodies: the totals of those mappings that some step changes. */
export function withChangingTotals(system: ClauseSystem, budget: Budget): Transformed {
  const placesIn = (atom: Atom): [Term, Term][] =>
    parametersOf(atom.predicate).flatMap((each, i) => {
      const values = arraysIn(atom.args[i]).map(array => rewrite(array, onConstructors, memo, budget));
      return arraysIn(each).map((place, k): [Term, Term] => [place, values[k]]);
    });
  const memo = new Map<Term, Term>();
  const steps = system.clauses
    .filter(({ body }) => body.length > 0)
    .map(({ head, body }) => ({
      head,
      results: placesIn(head),
      inputs: body.flatMap(atom =>
        placesIn(atom).map(([place, value]) => ({ predicate: atom.predicate, place, value })),
      ),
    }));
  const changing = new Map(system.predicates.map(each => [each, new Set<Term>()]));
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const { head, results, inputs } of steps) {
      budget.tick(results.length + inputs.length);
      const steady = new Set(
        inputs.filter(each => !changing.get(each.predicate)!.has(each.place)).map(each => each.value),
      );
      for (const [place, value] of results) {
        if (steady.has(value) || changing.get(head.predicate)!.has(place)) continue;
        changing.get(head.predicate)!.add(place);
        isGrowing = true;
      }
    }
  }
  const ghosts = totalsFor(system, (predicate, array) => changing.get(predicate)!.has(array));
  return [...ghosts.values()].some(each => each.length > 0) ? withSums(system, ghosts, budget) : unchanged(system);
}
