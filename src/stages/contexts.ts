// A recursive summary that carries its inputs along unchanged is needed only for the inputs that it is called with. This is
// the query-answer transformation on those arguments. The summary's invariant then need not be an implication.
import { range } from "../base/collections.ts";
import { mapSteps, type Step } from "../horn/derivation.ts";
import { instantiate, parametersOf } from "../horn/model.ts";
import { clausesByHead, type Atom, type Clause, type ClauseSystem } from "../horn/system.ts";
import type { Transformed } from "../reasoning/stage.ts";
import { implies } from "../terms/build.ts";
import { TRUE, type Predicate } from "../terms/term.ts";

/** For each predicate that is called after another, the positions that all its loops leave as they are. */
export function inputsOfSummaries(system: ClauseSystem): Map<Predicate, number[]> {
  const definitions = clausesByHead(system);
  const inputs = new Map<Predicate, number[]>();
  for (const predicate of new Set(system.clauses.flatMap(({ body }) => body.slice(1).map(atom => atom.predicate)))) {
    const loops = (definitions.get(predicate) ?? []).filter(({ body }) => body[0]?.predicate === predicate);
    const kept = range(predicate.sorts.length).filter(i =>
      loops.every(({ head, body }) => head.args[i] === body[0].args[i]),
    );
    if (loops.length > 0 && kept.length > 0) inputs.set(predicate, kept);
  }
  return inputs;
}

/** Law: the result is satisfiable exactly when `old` is. */
export function withContexts(old: ClauseSystem): Transformed {
  const inputs = inputsOfSummaries(old);
  const calls = new Map<Predicate, Predicate>();
  for (const [predicate, kept] of inputs)
    calls.set(predicate, { name: `${predicate.name}.called`, sorts: kept.map(i => predicate.sorts[i]) });
  const callOf = ({ predicate, args }: Atom): Atom => ({
    predicate: calls.get(predicate)!,
    args: inputs.get(predicate)!.map(i => args[i]),
  });
  const sources = new Map<Clause, Clause>();
  const clauses = old.clauses.flatMap(clause => {
    const { head, body } = clause;
    // A loop's first atom has been called with the same inputs.
    const isLoop = calls.has(head.predicate) && body[0]?.predicate === head.predicate;
    const context = calls.has(head.predicate) && !isLoop ? [callOf(head)] : [];
    const answer = { ...clause, body: [...context, ...body] };
    sources.set(answer, clause);
    const made = body.flatMap((atom, k) =>
      calls.has(atom.predicate) && !(isLoop && k === 0)
        ? [{ ...clause, head: callOf(atom), body: [...context, ...body.slice(0, k)] }]
        : [],
    );
    return [answer, ...made];
  });
  return {
    system: { predicates: [...old.predicates, ...calls.values()], clauses },
    modelBack: async model =>
      new Map(
        old.predicates.map(predicate => {
          const call = calls.has(predicate) && callOf({ predicate, args: parametersOf(predicate) });
          const isCalled = call ? instantiate(model.get(call.predicate) ?? TRUE, call) : TRUE;
          return [predicate, implies(isCalled, model.get(predicate) ?? TRUE)];
        }),
      ),
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => {
        const clause = sources.get(step.clause);
        return clause ? { ...step, clause, premises: premises.slice(premises.length - clause.body.length) } : step;
      }),
  };
}
