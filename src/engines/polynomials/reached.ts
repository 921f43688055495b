// Some compilers make each call on every path, with a flag that is off where the path does not reach it. The procedure
// then holds of anything, which hides its equations from samples. Here such calls are left out instead.
import { parametersOf, type Model } from "../../horn/model.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
import { and, eq, not, or } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";

/** The predicate holds of anything whose argument at `position` is `off`. */
interface Flag {
  readonly position: number;
  readonly off: Term;
}

const MOST_FLAGGED_CALLS = 5;

function flagOf({ head, body, constraint }: Clause): Flag | undefined {
  if (body.length > 0) return undefined;
  for (const [position, argument] of head.args.entries()) {
    if (argument.sort !== BOOL) continue;
    const others = head.args.toSpliced(position, 1);
    const areFree = others.every(each => each.op === "var" && each !== argument);
    if (!areFree || new Set(others).size < others.length) continue;
    const off = [FALSE, TRUE].find(value =>
      argument.op === "var" ? constraint === eq(argument, value) : argument === value && constraint === TRUE,
    );
    if (off) return { position, off };
  }
  return undefined;
}

/** `system` is split into paths, which decide most flags. A model of the result gives one of `system`. */
export function withReachedCalls(system: ClauseSystem): { system: ClauseSystem; modelBack(model: Model): Model } {
  const flags = new Map<Predicate, Flag>();
  const rules: Clause[] = [];
  for (const clause of system.clauses) {
    const flag = flags.has(clause.head.predicate) ? undefined : flagOf(clause);
    if (flag) flags.set(clause.head.predicate, flag);
    else rules.push(clause);
  }
  const isOff = (predicate: Predicate, args: readonly Term[]): Term => {
    const flag = flags.get(predicate);
    return flag ? eq(args[flag.position], flag.off) : FALSE;
  };

  const offOf = (atom: Atom): Term => isOff(atom.predicate, atom.args);
  const without = (clause: Clause, atom: Atom): Clause => ({
    ...clause,
    body: clause.body.filter(each => each !== atom),
  });
  const assuming = (clause: Clause, literal: Term): Clause => ({
    ...clause,
    constraint: and([clause.constraint, literal]),
  });

  const casesOf = (clause: Clause): Clause[] => {
    const literals = new Set([TRUE, ...conjuncts(clause.constraint)]);
    let cases = [clause];
    for (const atom of clause.body) {
      const off = offOf(atom);
      if (literals.has(off)) cases = cases.map(each => without(each, atom));
      else if (!literals.has(not(off)))
        cases = cases.flatMap(each => [assuming(without(each, atom), off), assuming(each, not(off))]);
    }
    return cases;
  };

  const hasManyCalls = (clause: Clause): boolean =>
    clause.body.filter(atom => flags.has(atom.predicate)).length > MOST_FLAGGED_CALLS;
  if (flags.size === 0 || rules.some(hasManyCalls)) return { system, modelBack: model => model };
  return {
    system: { predicates: system.predicates, clauses: rules.flatMap(casesOf) },
    modelBack: model =>
      new Map([...model].map(([each, formula]) => [each, or([isOff(each, parametersOf(each)), formula])])),
  };
}
