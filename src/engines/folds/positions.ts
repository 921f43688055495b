// Lists as arrays. Samples suggest where each element of a result comes from, as "position k of z is position k - |y| of x".
import type { Budget } from "../../base/budget.ts";
import { range } from "../../base/collections.ts";
import type { Statement } from "../../horn/lemmas.ts";
import { parametersOf } from "../../horn/model.ts";
import type { Interpreter } from "../../reasoning/programs/interpreter.ts";
import type { Fact } from "../../reasoning/programs/samples.ts";
import { isScalar, scalarOf, sizeOf } from "../../stages/datatypes/folds.ts";
import { add, and, eq, implies, int, le, lt, mul, not, or, sub } from "../../terms/build.ts";
import type { Sort } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { listShape } from "../../terms/theories/datatype-sorts.ts";
import { columnsOf, mismatch } from "./columns.ts";
import { PROBE, containersOf, numbersOf, type Feature } from "./features.ts";

/** A candidate lemma that is not made from a vocabulary. */
export interface Law {
  readonly formula: Term;
  /** It says all that there is to say of its predicate. */
  readonly exact?: boolean;
  /** If the formula has the probe, it is of use at the positions of this list that a clause speaks of. */
  readonly list?: Term;
  /** A lemma that its proof needs, and the instances of that over the predicate's parameters. */
  readonly support?: { readonly statement: Statement; readonly instances: Term };
  /** The input that it reads, and the position of `list` that comes from the input's position at the probe. */
  readonly source?: { readonly list: Term; readonly position: Term };
}

const ZERO = int(0);

function listsOf(args: readonly Term[]): Term[] {
  return containersOf(args).flatMap(({ term, guard }) => (guard === TRUE && listShape(term.sort) ? [term] : []));
}

function inRange(position: Term, length: Term): Term {
  return and([le(ZERO, position), lt(position, length)]);
}

/** The last and the first element of each list, for a predicate whose result is an element. */
export function endFeatures(predicate: Predicate, output: number | undefined): Feature[] {
  if (output === undefined || numbersOf([parametersOf(predicate)[output]]).length === 0) return [];
  return listsOf(parametersOf(predicate)).flatMap(list =>
    columnsOf(list.sort).flatMap(({ at }) =>
      [ZERO, add([sizeOf(list), int(-1)])].map((position): Feature => ({ term: at(list, position), role: "element" })),
    ),
  );
}

export interface Evidence {
  readonly facts: readonly Fact[];
  readonly interpreter: Interpreter;
  readonly budget: Budget;
}

/** The value of each term on each fact, or undefined. */
function tabulate(
  terms: readonly Term[],
  parameters: readonly Term[],
  { facts, interpreter, budget }: Evidence,
): number[][] {
  const codes = terms.map(term => interpreter.compile(term, parameters));
  return facts.map(fact => interpreter.run(codes, fact, budget)?.map(Number) ?? terms.map(() => 0));
}

/** A list's column, or a number as a list of one element. */
interface Sequence {
  readonly sort: Sort;
  readonly list?: Term;
  readonly length: Term;
  at(position: Term): Term;
  /** Its elements in each fact. */
  readonly samples: readonly (readonly number[])[];
}

function sequencesOf(list: Term, parameters: readonly Term[], evidence: Evidence): Sequence[] {
  const { facts, interpreter, budget } = evidence;
  const lengths = tabulate([sizeOf(list)], parameters, evidence);
  return columnsOf(list.sort).map(({ sort, at }) => {
    const code = [interpreter.compile(at(list, PROBE), [...parameters, PROBE])];
    const samples = facts.map((fact, i) =>
      range(lengths[i][0]).map(k => Number(interpreter.run(code, [...fact, k], budget)?.[0])),
    );
    return { sort, list, length: sizeOf(list), at: position => at(list, position), samples };
  });
}

export function lawsOf(predicate: Predicate, output: number | undefined, evidence: Evidence): Law[] {
  const parameters = parametersOf(predicate);
  const inputs = parameters.filter((_, i) => i !== output);
  const results = listsOf(parameters.filter((_, i) => i === output));
  if (results.length === 0) return differences(parameters, evidence);
  const sources = listsOf(inputs).flatMap(list => sequencesOf(list, parameters, evidence));
  for (const each of inputs.filter(({ sort }) => isScalar(sort))) {
    const samples = tabulate([scalarOf(each)], parameters, evidence);
    sources.push({ sort: each.sort, length: int(1), at: () => scalarOf(each), samples });
  }
  return results.flatMap(list => {
    const amounts = [...[list, ...listsOf(inputs)].map(sizeOf), ...numbersOf(inputs)].slice(0, MOST_AMOUNTS);
    const values = tabulate(amounts, parameters, evidence);
    return sequencesOf(list, parameters, evidence).flatMap(target =>
      origins(target, sources, { amounts, values }, evidence.budget),
    );
  });
}

/** That two lists differ, perhaps under a truth value among the arguments. By default they do in length or at some position. */
export function differences(parameters: readonly Term[], evidence: Evidence, unlike = unlikeAtPosition): Law[] {
  const lists = listsOf(parameters);
  if (lists.length !== 2 || lists[0].sort !== lists[1].sort) return [];
  const [left, right] = lists;
  const law = unlike(left, right);
  if (!law) return [];
  const flags = parameters.filter(({ sort }) => isScalar(sort)).map(each => eq(scalarOf(each), ZERO));
  const guards = [TRUE, ...flags, ...flags.map(not)];
  const table = tabulate([eq(left, right), ...guards], parameters, evidence);
  const guard = guards.find((_, i) => table.some(row => row[i + 1]) && !table.some(row => row[0] && row[i + 1]));
  return guard ? [{ ...law, formula: implies(guard, law.formula) }] : [];
}

function unlikeAtPosition(left: Term, right: Term): Law | undefined {
  if (columnsOf(left.sort).length === 0) return undefined;
  const position = mismatch(left, right);
  const unlike = columnsOf(left.sort).map(({ at }) => not(eq(at(left, position), at(right, position))));
  return { formula: or([not(eq(sizeOf(left), sizeOf(right))), and([inRange(position, sizeOf(left)), or(unlike)])]) };
}

const MOST_AMOUNTS = 4;
const MOST_LAWS = 4;
/** A law must explain this many elements of the samples that no earlier one does. */
const LEAST_GAIN = 6;

interface Amounts {
  readonly amounts: readonly Term[];
  readonly values: readonly (readonly number[])[];
}

/** Position k of the target is position `direction`·k + `factors`·amounts + `shift` of the source, if it has one. */
interface Origin {
  readonly source: Sequence;
  readonly direction: number;
  readonly factors: readonly number[];
  readonly shift: number;
}

interface Guard {
  readonly term: Term;
  readonly holds: readonly boolean[];
}

function* originsFrom(source: Sequence, count: number): Iterable<Origin> {
  let all: number[][] = [[]];
  for (let i = 0; i < count; i++) all = all.flatMap(factors => [0, 1, -1].map(each => [...factors, each]));
  const weight = (factors: number[]): number => factors.filter(Boolean).length;
  for (const factors of all.filter(each => weight(each) <= 3).sort((a, b) => weight(a) - weight(b)))
    for (const direction of [1, -1, 0]) for (const shift of [0, -1, 1]) yield { source, direction, factors, shift };
}

/** The positions of one fact's target that the origin explains, or undefined if it is wrong about one. */
function explained(origin: Origin, target: Sequence, values: readonly number[], fact: number): number[] | undefined {
  const from = origin.source.samples[fact];
  const offset = origin.factors.reduce((total, factor, i) => total + factor * values[i], origin.shift);
  const positions: number[] = [];
  for (let k = 0; k < target.samples[fact].length; k++) {
    const position = origin.direction * k + offset;
    if (position < 0 || position >= from.length) continue;
    if (from[position] !== target.samples[fact][k]) return undefined;
    positions.push(k);
  }
  return positions;
}

/** Picks greedily the origins that explain most of the target. One with a guard is taken only for what is left. */
function origins(target: Sequence, sources: readonly Sequence[], { amounts, values }: Amounts, budget: Budget): Law[] {
  const candidates = sources.flatMap(each => (each.sort === target.sort ? [...originsFrom(each, amounts.length)] : []));
  const done = target.samples.map(() => new Set<number>());
  const laws: Law[] = [];
  const always = { term: TRUE, holds: values.map(() => true) };
  for (const guards of [[always], guardsOver({ amounts, values })]) {
    if (done.every((each, fact) => each.size === target.samples[fact].length)) break;
    const valid = guards.flatMap(guard => {
      budget.tick(candidates.length);
      return candidates.flatMap(origin => {
        const coverage: number[][] = [];
        for (let fact = 0; fact < values.length; fact++) {
          const positions = guard.holds[fact] ? explained(origin, target, values[fact], fact) : [];
          if (!positions) return [];
          coverage.push(positions);
        }
        budget.tick(values.length >> 2);
        return coverage.some(each => each.length > 0) ? [{ origin, guard, coverage }] : [];
      });
    });
    while (laws.length < MOST_LAWS) {
      const gains = valid.map(({ coverage }) =>
        coverage.reduce((total, positions, fact) => total + positions.filter(k => !done[fact].has(k)).length, 0),
      );
      const most = gains.reduce((a, b) => Math.max(a, b), 0);
      if (most < LEAST_GAIN) break;
      const { origin, guard, coverage } = valid[gains.indexOf(most)];
      coverage.forEach((positions, fact) => positions.forEach(k => done[fact].add(k)));
      laws.push(lawOf(origin, guard.term, target, amounts));
    }
  }
  return laws;
}

function guardsOver({ amounts, values }: Amounts): Guard[] {
  const terms = [...amounts, ZERO];
  const valueOf = (row: readonly number[], i: number): number => row[i] ?? 0;
  return terms
    .flatMap((left, i) =>
      terms.map((right, j) => ({
        term: le(left, right),
        holds: values.map(row => valueOf(row, i) <= valueOf(row, j)),
      })),
    )
    .filter(({ holds }) => holds.includes(false) && holds.filter(Boolean).length >= values.length / 4);
}

function lawOf(
  { source, direction, factors, shift }: Origin,
  guard: Term,
  target: Sequence,
  amounts: readonly Term[],
): Law {
  const offset = add([...amounts.map((each, i) => mul(int(factors[i]), each)), int(shift)]);
  const position = add([mul(int(direction), PROBE), offset]);
  const applies = and([guard, inRange(PROBE, target.length), inRange(position, source.length)]);
  return {
    formula: implies(applies, eq(target.at(PROBE), source.at(position))),
    list: target.list,
    source: source.list && { list: source.list, position: mul(int(direction), sub(PROBE, offset)) },
  };
}
