// A value of a loop that is computed from the others, such as a quotient of the counter, need follow no polynomial.
// Its clause says what it is.
import { range } from "../base/collections.ts";
import { components } from "../base/graph.ts";
import { add, int } from "../terms/build.ts";
import type { Term } from "../terms/term.ts";
import { freeVariables, substitute, subterms } from "../terms/walk.ts";
import { definitionsIn } from "./local-definitions.ts";
import { COUNTERS, piecesOf, type Shape } from "./repetition.ts";
import { variablesOf } from "./system.ts";

/** How one place of an iteration's vector follows from others. */
interface Rule {
  readonly reads: readonly number[];
  term(values: readonly Term[]): Term;
}

/** Fills the gaps of a vector, and replaces the guesses at values whose clause is not linear. */
export function withComputedValues(
  shape: Shape,
  inputCount: number,
  guesses: readonly (Term | undefined)[],
): (Term | undefined)[] {
  const rules = rulesOf(shape, inputCount);
  const vector = [...guesses];
  const computed = new Set<number>();
  for (const [place, other] of components(range(vector.length), each => rules.get(each)?.reads ?? [])) {
    const rule = rules.get(place);
    if (!rule || other !== undefined || rule.reads.includes(place)) continue;
    const values = rule.reads.map(each => vector[each]);
    if (values.includes(undefined)) continue;
    const term = rule.term(values as Term[]);
    const isRounded = subterms([term]).some(part => part.op === "div" || part.op === "mod" || part.op === "ite");
    if (vector[place] && !isRounded && !rule.reads.some(each => computed.has(each))) continue;
    vector[place] = term;
    computed.add(place);
  }
  return vector;
}

function rulesOf(shape: Shape, inputCount: number): Map<number, Rule> {
  const rules = new Map<number, Rule>();
  const pieces = piecesOf(shape, range(shape.sorts.length));
  const entry = range(shape.predicate.sorts.length);
  const factOf = (input: number): readonly number[] | undefined => {
    const piece = pieces[input - inputCount];
    return input === 0 ? entry : piece && "fact" in piece ? piece.fact : undefined;
  };
  for (const piece of pieces) {
    if (!("clause" in piece)) continue;
    const { head, body, constraint } = piece.clause;
    const places = new Map<Term, number>(variablesOf(piece.clause).map((each, i) => [each, piece.values[i]]));
    const ruleFor = (term: Term): Rule => {
      const variables = freeVariables([term]);
      return {
        reads: variables.map(each => places.get(each)!),
        term: values =>
          substitute(
            term,
            variables.map((each, i) => [each, values[i]]),
          ),
      };
    };
    const given = new Set(body.flatMap(atom => atom.args));
    for (const [each, term] of definitionsIn(constraint, given)) rules.set(places.get(each)!, ruleFor(term));
    body.forEach((atom, i) => {
      factOf(piece.inputs[i])?.forEach((source, j) => {
        if (places.has(atom.args[j])) rules.set(places.get(atom.args[j])!, { reads: [source], term: ([same]) => same });
      });
    });
    head.args.forEach((arg, i) => rules.set(piece.fact[i], ruleFor(arg)));
  }
  const counter = COUNTERS[shape.height];
  const earlier = ([term]: readonly Term[]): Term => substitute(term, [[counter, add([counter, int(-1)])]]);
  factOf(inputCount + pieces.length - 1)?.forEach((source, i) => rules.set(i, { reads: [source], term: earlier }));
  return rules;
}
