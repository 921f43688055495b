// Relations between bits, as candidate invariants for Houdini. Most have no short form in linear arithmetic.
import { range } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { sampleFacts } from "../../reasoning/sample/forward.ts";
import { plausibleAmong } from "../../reasoning/sample/plausible.ts";
import { conjunctions, houdini, provesQueries } from "../../reasoning/weaken/houdini.ts";
import { isVector, resize } from "../../smt/bit-vectors/vectors.ts";
import { within } from "../../smt/solver.ts";
import { eq, not } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import { bv, bvLiteral, widthOf, type BitVectorOperator } from "../../terms/theories/bit-vectors.ts";

const MOST_FOR_PAIRS = 16;
const MOST_FOR_TRIPLES = 7;
const WIDEST_BY_BITS = 64;
const SAMPLES = 40;
const SAMPLING_STEPS = 50_000;

export const bitCandidates: Engine = { name: "bit-candidates", solve };

async function solve(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const samples = await within(context, { steps: SAMPLING_STEPS }, part => sampleFacts(system, part, SAMPLES));
  const plausible = (predicate: Predicate): Term[] =>
    plausibleAmong(guessesOver(parametersOf(predicate)), predicate, samples, context.budget);
  const candidates = new Map(system.predicates.map(predicate => [predicate, plausible(predicate)]));
  const model = conjunctions(await houdini(system, candidates, context));
  if (await provesQueries(system, model, context)) return { verdict: "sat", model };
  context.publish(model);
  return unknown("the relations between bits do not exclude the query");
}

function guessesOver(parameters: readonly Term[]): Term[] {
  const flags = parameters.filter(each => each.sort === BOOL);
  const vectors = parameters.filter(each => isVector(each.sort));
  const pairs = vectors.length > MOST_FOR_PAIRS ? [] : vectors.flatMap(x => vectors.map(y => [x, y]));
  const distinct = pairs.filter(([x, y]) => x !== y);
  const triples = vectors.length > MOST_FOR_TRIPLES ? [] : distinct.flatMap(pair => vectors.map(z => [...pair, z]));
  return [
    FALSE,
    ...flags.flatMap(flag => [flag, not(flag)]),
    ...vectors.flatMap(x => ofOne(x, vectors.length <= MOST_FOR_PAIRS)),
    ...distinct.flatMap(([x, y]) => ofTwo(x, y)),
    ...triples.flatMap(([x, y, z]) => (z === x || z === y ? [] : ofThree(x, y, z))),
  ];
}

/** It is not zero; it has at most one bit set; a bit of it is fixed. */
function ofOne(x: Term, byBits: boolean): Term[] {
  const width = widthOf(x);
  const zero = bvLiteral(0n, width);
  const bits = range(byBits && width <= WIDEST_BY_BITS ? width : 1).map(i => bv("extract", [x], [i, i]));
  return [
    not(eq(x, zero)),
    eq(bv("bvand", [x, bv("bvsub", [x, bvLiteral(1n, width)])]), zero),
    ...bits.flatMap(bit => [0n, 1n].map(value => eq(bit, bvLiteral(value, 1)))),
  ];
}

/** Asked in both orders. */
function ofTwo(x: Term, y: Term): Term[] {
  const [width, other] = [widthOf(x), widthOf(y)];
  if (width < other) return [eq(x, resize(y, width, false)), eq(x, bv("extract", [y], [other - 1, other - width]))];
  if (width > other) return [true, false].map(signed => eq(x, resize(y, width, signed)));
  const common = bv("bvand", [x, y]);
  const ordered = [eq(common, x), bv("bvule", [x, y]), bv("bvsle", [x, y])];
  if (x.id > y.id) return ordered;
  const complements = [eq(x, bv("bvnot", [y])), eq(x, bv("bvneg", [y]))];
  return [...ordered, ...complements, eq(x, y), not(eq(x, y)), eq(common, bvLiteral(0n, width))];
}

function ofThree(x: Term, y: Term, z: Term): Term[] {
  if (widthOf(x) + widthOf(y) === widthOf(z)) return [eq(z, bv("concat", [x, y]))];
  if (x.id > y.id || x.sort !== y.sort || x.sort !== z.sort) return [];
  const operators: BitVectorOperator[] = ["bvxor", "bvand", "bvor", "bvadd"];
  return operators.map(name => eq(z, bv(name, [x, y])));
}
