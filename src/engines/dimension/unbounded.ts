// A proof that no constant bounds the dimension. Take a piece of a derivation that makes a fact of p from two or more
// facts of p, all in a window of the last few facts made. If it can be applied for ever, the least dimension in the
// window keeps rising. It can if the window lies in a recurrent set: one from which a step always leads back into it.
import { unique } from "../../base/collections.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import type { Step } from "../../horn/derivation.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import { eliminate } from "../../smt/projection/eliminate.ts";
import { satisfy, within, type Context } from "../../smt/solver.ts";
import { and, eq, not } from "../../terms/build.ts";
import { evaluator } from "../../terms/evaluate.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { freeVariables, substitute } from "../../terms/walk.ts";
import { copyClause, newPlace } from "../search/copy.ts";
import { Forward } from "../search/forward.ts";
import { runSearch } from "../search/incremental.ts";
import { matching } from "../search/stepper.ts";

const SAMPLED_FACTS = 40;
const SAMPLING_STEPS = 60_000;
const LARGEST_PIECE = 16;
const WIDEST_WINDOW = 3;
const MOST_PIECES = 8;
const MOST_ROUNDS = 5;
const STEPS_A_PIECE = 60_000;

/** The top of a derivation, down to the next facts of its own predicate. */
interface Piece {
  readonly formula: Term;
  readonly head: readonly Variable[];
  readonly holes: readonly { readonly args: readonly Variable[]; readonly step: Step }[];
  readonly clauses: readonly number[];
}

/** One of `targets` that has feasible derivations of every dimension, if that can be shown. */
export async function findUnbounded(
  system: ClauseSystem,
  targets: readonly Predicate[],
  context: Context,
): Promise<Predicate | undefined> {
  const rules = { ...system, clauses: system.clauses.filter(clause => !isQuery(clause)) };
  const forward = new Forward(rules, 0, SAMPLED_FACTS);
  await within(context, { steps: SAMPLING_STEPS }, part => runSearch(forward, part));
  for (const predicate of targets) {
    const facts = forward.facts.of(predicate);
    const tried = new Set<string>();
    for (const step of facts) {
      const piece = pieceOf(step);
      const window = unique(piece.holes.map(hole => hole.step)).sort((a, b) => facts.indexOf(a) - facts.indexOf(b));
      if (piece.holes.length < 2 || tried.size >= MOST_PIECES) continue;
      // Either one fact fills every hole, or each hole takes the place in the window that it has in the sample.
      const attempts = [
        { places: piece.holes.map(() => 0), starts: facts.map(fact => [fact]) },
        { places: piece.holes.map(hole => window.indexOf(hole.step)), starts: [window] },
      ];
      for (const { places, starts } of attempts) {
        const key = `${piece.clauses} ${places}`;
        if (tried.has(key) || starts[0].length > WIDEST_WINDOW) continue;
        tried.add(key);
        const work = within(context, { steps: STEPS_A_PIECE }, part => goesOnForEver(piece, places, starts, part));
        if (await unlessGivenUp(work)) return predicate;
      }
    }
  }
  return undefined;
}

function pieceOf(top: Step): Piece {
  const { predicate } = top.clause.head;
  const nodes = [{ step: top, args: newPlace(predicate).args }];
  const holes: typeof nodes = [];
  const parts: Term[] = [];
  for (const { step, args } of nodes) {
    const children = step.premises.map(each => ({ step: each, args: newPlace(each.clause.head.predicate).args }));
    const body = children.map(child => child.args);
    parts.push(copyClause(step.clause, args, body).formula);
    for (const child of children) {
      if (child.step.clause.head.predicate === predicate) holes.push(child);
      else if (nodes.length < LARGEST_PIECE) nodes.push(child);
      else parts.push(matching(child.args, child.step.fact));
    }
  }
  return { formula: and(parts), head: nodes[0].args, holes, clauses: nodes.map(({ step }) => step.clause.id) };
}

/** Narrows the set of windows until it is recurrent, and tells whether it still has one of `starts`. */
async function goesOnForEver(
  { formula, head, holes }: Piece,
  places: readonly number[],
  starts: readonly (readonly Step[])[],
  context: Context,
): Promise<boolean> {
  const window = starts[0].map(step => newPlace(step.clause.head.predicate).args);
  const state = window.flat();
  const next = [...window.slice(1), head].flat();
  const filled = holes.flatMap(({ args }, i) => args.map((arg, j) => eq(arg, window[places[i]][j])));
  let recurrent = TRUE;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const afterwards = substitute(
      recurrent,
      state.map((each, i) => [each, next[i]]),
    );
    const step = and([formula, ...filled, afterwards]);
    const locals = freeVariables([step]).filter(each => !state.includes(each));
    const able = await eliminate(locals, step, context);
    if ((await satisfy(and([recurrent, not(able)]), context)).status === "unsat") {
      return starts.some(steps => {
        const values = steps.flatMap(each => each.fact);
        return evaluator(new Map(state.map((each, i) => [each, values[i]])))(recurrent) === true;
      });
    }
    recurrent = able;
  }
  return false;
}
