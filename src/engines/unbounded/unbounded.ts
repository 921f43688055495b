// A proof that no constant bounds the dimension. Take a piece of a derivation that makes a fact of p from two or more
// facts of p, all in a window of the last few facts made. If it can be applied for ever, the least dimension in the
// window keeps rising. It can if the window lies in a recurrent set: one from which a step always leads back into it.
import { unique } from "../../base/collections.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import type { Step } from "../../horn/derivation.ts";
import { listedStep, type ListedStep, type Recurrence } from "../../horn/listing.ts";
import { variablesOf, type ClauseSystem } from "../../horn/system.ts";
import { sampleSteps } from "../../reasoning/sample/forward.ts";
import { matching } from "../../reasoning/sample/stepper.ts";
import { copyClause, newPlace, type Copy } from "../../reasoning/unroll/copy.ts";
import { eliminate } from "../../smt/projection/eliminate.ts";
import { satisfy, within, type Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { valueTerm } from "../../terms/value.ts";
import { freeVariables, substitute, substitution } from "../../terms/walk.ts";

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
  /** The root first. */
  readonly nodes: readonly PieceNode[];
  readonly holes: readonly PieceNode[];
}

/** One without a copy is a hole, or stands for the fact of its step. */
interface PieceNode {
  readonly step: Step;
  readonly args: readonly Variable[];
  copy?: Copy;
  children: readonly PieceNode[];
}

/** A proof that one of `targets` has feasible derivations of every dimension. */
export async function findUnbounded(
  system: ClauseSystem,
  targets: readonly Predicate[],
  context: Context,
): Promise<Recurrence | undefined> {
  const sampled = await sampleSteps(system, context, SAMPLED_FACTS, SAMPLING_STEPS);
  for (const predicate of targets) {
    const facts = sampled.of(predicate);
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
        const key = `${piece.nodes.map(node => node.step.clause.id)} ${places}`;
        if (tried.has(key) || starts[0].length > WIDEST_WINDOW) continue;
        tried.add(key);
        const work = within(context, { steps: STEPS_A_PIECE }, part => goesOnForEver(piece, places, starts, part));
        const recurrence = await unlessGivenUp(work);
        if (recurrence) return recurrence;
      }
    }
  }
  return undefined;
}

function pieceOf(top: Step): Piece {
  const nodeOf = (step: Step): PieceNode => ({ step, args: newPlace(step.clause.head.predicate).args, children: [] });
  const nodes = [nodeOf(top)];
  const holes: PieceNode[] = [];
  const parts: Term[] = [];
  for (const node of nodes) {
    node.children = node.step.premises.map(nodeOf);
    node.copy = copyClause(
      node.step.clause,
      node.args,
      node.children.map(child => child.args),
    );
    parts.push(node.copy.formula);
    for (const child of node.children) {
      if (child.step.clause.head.predicate === top.clause.head.predicate) holes.push(child);
      else if (nodes.length < LARGEST_PIECE) nodes.push(child);
      else parts.push(matching(child.args, child.step.fact));
    }
  }
  return { formula: and(parts), nodes, holes };
}

/** Narrows the set of windows until it is recurrent. Undefined if it then has none of `starts`. */
async function goesOnForEver(
  piece: Piece,
  places: readonly number[],
  starts: readonly (readonly Step[])[],
  context: Context,
): Promise<Recurrence | undefined> {
  const window = starts[0].map(step => newPlace(step.clause.head.predicate).args);
  const state = window.flat();
  const next = [...window.slice(1), piece.nodes[0].args].flat();
  const fill = substitution(
    piece.holes.flatMap(({ args }, i) => args.map((arg, j) => [arg, window[places[i]][j]] as const)),
  );
  const at = (set: Term, values: readonly Term[]): Term =>
    substitute(
      set,
      state.map((each, i) => [each, values[i]]),
    );
  let set = TRUE;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const step = and([fill(piece.formula), at(set, next)]);
    const able = await eliminate(
      freeVariables([step]).filter(each => !state.includes(each)),
      step,
      context,
    );
    if ((await satisfy(and([set, not(able)]), context)).status === "unsat") {
      const valuesOf = (steps: readonly Step[]): Term[] =>
        steps.flatMap(each => each.fact).map((value, i) => valueTerm(value, state[i].sort));
      const start = starts.find(steps => at(set, valuesOf(steps)) === TRUE);
      return (
        start && {
          ...listPiece(
            piece,
            places.map(place => start[place]),
            start,
            window,
            fill,
          ),
          set,
        }
      );
    }
    set = able;
  }
  return undefined;
}

/** `fillers` are the steps of the first window that the holes take. */
function listPiece(
  { nodes, holes }: Piece,
  fillers: readonly Step[],
  start: readonly Step[],
  states: readonly (readonly Variable[])[],
  fill: (term: Term) => Term,
): Omit<Recurrence, "set"> {
  const sides = nodes.flatMap(node => node.children).filter(child => !child.copy && !holes.includes(child));
  const earlier = postorder([...start, ...sides.map(side => side.step)], step => step.premises);
  const names = new Map(earlier.map((step, i) => [step, String(i + 1)]));
  const order = nodes.toReversed();
  const nameOf = (node: PieceNode): string =>
    node.copy
      ? String(earlier.length + order.indexOf(node) + 1)
      : names.get(fillers[holes.indexOf(node)] ?? node.step)!;
  const body = order.map((node): ListedStep => {
    const { clause, variables } = node.copy!;
    return {
      name: nameOf(node),
      assertion: clause.origin.assertion,
      fact: { predicate: clause.head.predicate, args: node.args },
      premises: node.children.map(nameOf),
      values: new Map(variablesOf(clause).map((each, i) => [each, fill(variables[i])])),
    };
  });
  const used = freeVariables(body.flatMap(step => [...step.fact.args, ...step.values.values()] as Term[]));
  return {
    steps: earlier.map(step => listedStep(step, names)),
    window: start.map((step, i) => ({ name: names.get(step)!, state: states[i] })),
    choices: used.filter(each => !states.flat().includes(each)),
    body,
  };
}
