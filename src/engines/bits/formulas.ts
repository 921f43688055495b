// An invariant over latches, said in the words of a predicate. Neighbouring bits are joined into one equation.
import { bitCount } from "../../circuits/blaster.ts";
import { OFF, ON, type Bit } from "../../circuits/graph.ts";
import { constantOf } from "../../circuits/values.ts";
import { wordValue } from "../../circuits/words.ts";
import { parametersOf } from "../../horn/model.ts";
import { and, eq, ite, not } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import { select } from "../../terms/theories/arrays.ts";
import { bv, bvLiteral } from "../../terms/theories/bit-vectors.ts";
import type { Place } from "./layout.ts";
import type { Invariant } from "./machine.ts";

/** Where a latch is: in a parameter or a cell of one. */
interface Position {
  readonly word: Term;
  readonly index: number;
}

type Equality = readonly [Bit, Bit];

/** What the invariant says while the place is held. */
export function formulaOf({ excluded, equalities }: Invariant, place: Place): Term {
  const positions = positionsIn(place);
  const held = (bit: Bit): Bit => (bit >> 1 === place.isHeld >> 1 ? bit & 1 : bit);
  const conjunction = (given: readonly Equality[]): Term[] => {
    const pairs = given.map((pair): Equality => [Math.max(...pair.map(held)), Math.min(...pair.map(held))]);
    if (pairs.some(([left, right]) => left === OFF && right === ON)) return [FALSE];
    const open = pairs.filter(([left, right]) => left !== right);
    return runsOf(open, positions).map(run => equationOf(run, positions));
  };
  const lemmas = excluded.map(cube => not(and(conjunction(cube.map(bit => [bit, ON])))));
  return and([...conjunction(equalities), ...lemmas]);
}

function positionsIn({ predicate, words }: Place): (latch: Bit) => Position {
  const parameters = parametersOf(predicate);
  const places = new Map(words.flatMap((word, arg) => word.map((bit, offset) => [bit, { arg, offset }])));
  return latch => {
    const { arg, offset } = places.get(latch & ~1)!;
    const parameter = parameters[arg];
    if (parameter.sort.kind !== "Array") return { word: parameter, index: offset };
    const width = bitCount(parameter.sort.element);
    const cell = constantOf(BigInt(Math.floor(offset / width)), parameter.sort.index);
    return { word: select(parameter, cell), index: offset % width };
  };
}

/** Each run equates consecutive bits of one word with constants, or with those of another word or of its complement. */
function runsOf(pairs: readonly Equality[], positions: (latch: Bit) => Position): Equality[][] {
  const follows = (bit: Bit, before: Bit): boolean =>
    bit <= OFF || before <= OFF
      ? bit <= OFF && before <= OFF
      : bit === before + 2 && positions(bit).word === positions(before).word;
  const runs: Equality[][] = [];
  const positive = pairs.map(([left, right]): Equality => [left & ~1, right ^ (left & 1)]);
  for (const pair of positive.sort((a, b) => a[0] - b[0])) {
    const last = runs.at(-1)?.at(-1);
    if (last && follows(pair[0], last[0]) && follows(pair[1], last[1])) runs.at(-1)!.push(pair);
    else runs.push([pair]);
  }
  return runs;
}

function equationOf(run: readonly Equality[], positions: (latch: Bit) => Position): Term {
  const slice = (first: Bit): Term => {
    const { word, index } = positions(first);
    return run.length === bitCount(word.sort) ? word : bv("extract", [word], [index + run.length - 1, index]);
  };
  const [[first, other]] = run;
  const left = slice(first);
  if (other <= OFF) {
    const constants = run.map(pair => pair[1]);
    return eq(
      left,
      constantOf(
        wordValue(constants, bit => bit === ON),
        left.sort,
      ),
    );
  }
  const right = slice(other);
  if (left.sort === BOOL && right.sort === BOOL) return eq(left, other & 1 ? not(right) : right);
  return eq(asVector(left), other & 1 ? bv("bvnot", [asVector(right)]) : asVector(right));
}

function asVector(word: Term): Term {
  return word.sort === BOOL ? ite(word, bvLiteral(1n, 1), bvLiteral(0n, 1)) : word;
}
