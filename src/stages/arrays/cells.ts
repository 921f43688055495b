// Chooses the cells to keep. A loop that touches a[base + i] gives the cell a[base + k], so arrays that are walked
// together line up at one k. A read at the arguments themselves gives a cell with no k, which needs no quantifier.
import type { Budget } from "../../base/budget.ts";
import { cached, unique } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import { add, eq, scale, sub } from "../../terms/build.ts";
import { linearForm } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, type ArraySort, type Sort } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { fold, freeVariables, substitute, subterms } from "../../terms/walk.ts";
import { isStore } from "../../terms/theories/arrays.ts";
import { accessOf, indexSorts, isArray, isArrayEquation, isRead, selectAll } from "../../smt/arrays/access.ts";
import { LOCAL, STEADY, motionsIn, motionsOf, stepsIn, type Motions } from "./counters.ts";
import { Families } from "./families.ts";
import { Guesses, indexVariable, isIndexVariable, scopesOf, type Scope } from "./scope.ts";
import type { View, Views } from "./view.ts";

const MOST_FIXED_CELLS = 12;
const MOST_INDEXED_CELLS = 24;
const MOST_EQUATIONS = 10;
const LARGEST_CELL = 40;

/** Cells at indices that the arguments give, and equations between arrays. */
export function fixedViews(system: ClauseSystem, budget: Budget): Views {
  const scopes = scopesOf(system, budget);
  const cells = new Guesses(MOST_FIXED_CELLS, admitCell);
  for (const scope of queriesFirst(scopes)) for (const read of scope.terms.filter(isRead)) cells.offer(scope, read);
  cells.spread(scopes);
  const equations = equationsOf(system, scopes);
  return new Map(
    system.predicates.map(each => [each, { indices: [], cells: [...inOrder(cells.of(each)), ...equations(each)] }]),
  );
}

/** Cells at any index, and those fixed cells that no loop moves. */
export function indexedViews(system: ClauseSystem, budget: Budget): Views {
  const scopes = scopesOf(system, budget);
  const motions = motionsOf(system);
  const cells = new Guesses(MOST_INDEXED_CELLS, admitCell);
  for (const scope of queriesFirst(scopes)) {
    const walks = new Walks(scope, motions);
    for (const read of accessesIn(scope)) {
      const general = walks.cellsFor(read);
      for (const cell of general) cells.offer(scope, cell);
      if (scope.atoms.every(atom => scope.restate(general[0], atom).length === 0))
        cells.offer(scope, plainCell(accessOf(read).array));
    }
    if (isQuery(scope.clause))
      for (const { args } of scope.terms.filter(isArrayEquation)) cells.offer(scope, plainCell(args[0]));
  }
  cells.spread(scopes);
  // An array that is only read at fixed places may still have been filled by a loop.
  for (const predicate of system.predicates) {
    const covered = new Set(
      cells
        .of(predicate)
        .filter(hasIndex)
        .map(cell => accessOf(cell).array),
    );
    for (const { array } of cells.of(predicate).map(accessOf))
      if (!covered.has(array)) cells.add(predicate, plainCell(array));
  }
  cells.spread(scopes);
  return new Map(system.predicates.map(each => [each, viewOf(inOrder(cells.of(each)))]));
}

/** The cell a[k] of each array that is read, which suits a heap: its addresses have no base to line up at. */
export function plainViews(system: ClauseSystem, budget: Budget): Views {
  const scopes = scopesOf(system, budget);
  const cells = new Guesses(MOST_INDEXED_CELLS, admitCell);
  for (const scope of queriesFirst(scopes))
    for (const read of scope.terms.filter(isRead)) cells.offer(scope, plainCell(accessOf(read).array));
  cells.spread(scopes);
  return new Map(system.predicates.map(each => [each, viewOf(inOrder(cells.of(each)))]));
}

/** The variable that makes each index of a clause run over the array. */
export class Walks {
  private readonly motions: Map<Term, number>;
  readonly steps: Map<Variable, Rational>;
  private leader: Variable | undefined;

  constructor(scope: Scope, motions: Motions) {
    this.motions = motionsIn(scope.clause, motions);
    this.steps = stepsIn(scope.clause);
  }

  /** The summand of `index` that changes most often, if it is a variable that changes. */
  runnerOf(index: Term): Variable | undefined {
    const keys = index.sort === INT ? [...linearForm(index).coefficients.keys()] : [index];
    const rank = (key: Term): number => (this.motions.get(key) ?? LOCAL) + (this.steps.has(key as Variable) ? 0.5 : 0);
    const moving = keys.filter(
      (key): key is Variable => key.op === "var" && !isIndexVariable(key) && rank(key) > STEADY,
    );
    return moving.sort((a, b) => rank(b) - rank(a))[0];
  }

  /** The read with its running variables made indices; and, in a loop with several counters, in step with the first. */
  cellsFor(read: Term): Term[] {
    const { array, path } = accessOf(read);
    const indices = indexVariablesOf(array.sort);
    const general = path.map((index, level) => {
      const runner = this.runnerOf(index);
      if (runner) return substitute(index, [[runner, indices[level]]]);
      return subterms([index]).some(isRead) ? indices[level] : index;
    });
    const inStep = path.length === 1 && this.inStep(path[0], indices[0]);
    const others = [inStep, path.length === 1 && this.indirect(path[0])].filter(index => !!index);
    return unique([selectAll(array, general), ...others.map(index => selectAll(array, [index]))]);
  }

  /** For an index such as c[i], which a counter looks up in another array: c[k]. */
  private indirect(index: Term): Term | undefined {
    const [lookup, ...more] = subterms([index]).filter(isRead);
    const runner = lookup && more.length === 0 ? this.runnerOf(lookup.args[1]) : undefined;
    const at = runner && indexVariable(lookup.args[0].sort);
    return at && at.sort === runner.sort ? substitute(index, [[runner, at]]) : undefined;
  }

  /** Where `index` points when the leading counter is at `at`. */
  private inStep(index: Term, at: Variable): Term | undefined {
    const runner = this.runnerOf(index);
    if (!runner || !this.steps.has(runner)) return undefined;
    const leader = (this.leader ??= runner);
    let speed = Rational.ZERO;
    for (const [key, factor] of linearForm(index).coefficients)
      speed = speed.add(factor.mul(this.steps.get(key as Variable) ?? Rational.ZERO));
    const ratio = speed.div(this.steps.get(leader)!);
    return ratio.isInteger ? add([index, scale(ratio, sub(at, leader))]) : undefined;
  }
}

/** The reads of a clause, and the cells that it writes, as reads. */
export function accessesIn(scope: Scope): Term[] {
  const writes = scope.terms.filter(term => isStore(term));
  const written = writes.map(write => {
    const path: Term[] = [];
    let row = write;
    for (; isStore(row) && (row === write || isArray(row)); row = row.args[2]) path.push(row.args[1]);
    return selectAll(write, [...path, ...indexVariablesOf(row.sort)]);
  });
  return [...written, ...scope.terms.filter(isRead)];
}

function queriesFirst(scopes: readonly Scope[]): Scope[] {
  return [...scopes.filter(scope => isQuery(scope.clause)), ...scopes.filter(scope => !isQuery(scope.clause))];
}

export function indexVariablesOf(sort: Sort): Variable[] {
  return indexSorts(sort).map(() => {
    const index = indexVariable(sort);
    sort = (sort as ArraySort).element;
    return index;
  });
}

export function plainCell(array: Term): Term {
  return selectAll(array, indexVariablesOf(array.sort));
}

export function hasIndex(term: Term): boolean {
  return freeVariables([term]).some(isIndexVariable);
}

function admitCell(term: Term): Term | undefined {
  return isRead(term) && accessOf(term).array.op === "var" && subterms([term]).length <= LARGEST_CELL
    ? term
    : undefined;
}

function viewOf(cells: readonly Term[]): View {
  return { indices: freeVariables(cells).filter(isIndexVariable), cells };
}

/** An order that does not depend on how a thread has numbered its terms. */
function inOrder(cells: readonly Term[]): Term[] {
  const describe = (term: Term, args: string[]): string =>
    args.length === 0 ? String(term.data) : `(${term.op} ${(term.op === "+" ? args.sort() : args).join(" ")})`;
  const keys = new Map(cells.map(cell => [cell, fold(cell, describe)]));
  return cells.toSorted((a, b) => (keys.get(a)! < keys.get(b)! ? -1 : 1));
}

/** Between the arrays of a predicate that have a common source or are compared somewhere. */
function equationsOf(system: ClauseSystem, scopes: readonly Scope[]): (predicate: Predicate) => Term[] {
  const kin = new Families();
  const places = new Map(system.predicates.map(each => [each, each.sorts.map(sort => variable("place", sort))]));
  for (const { atoms, families } of scopes) {
    const first = new Map<Term, Term>();
    for (const { predicate, args } of atoms) {
      args.forEach((arg, i) => {
        const place = places.get(predicate)![i];
        if (isArray(arg))
          kin.join(
            place,
            cached(first, families.of(arg), () => place),
          );
      });
    }
  }
  return predicate => {
    const parameters = parametersOf(predicate);
    const family = places.get(predicate)!.map(place => kin.of(place));
    const equations: Term[] = [];
    for (const [i, left] of parameters.entries()) {
      for (let j = i + 1; isArray(left) && j < parameters.length && equations.length < MOST_EQUATIONS; j++)
        if (left.sort === parameters[j].sort && family[i] === family[j]) equations.push(eq(left, parameters[j]));
    }
    return equations;
  };
}
