// Several engines as one. They take turns on one thread, and each sees the invariants that the others publish.
import { GaveUp } from "../base/errors.ts";
import type { Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../reasoning/engine.ts";
import { interleave } from "../reasoning/interleave.ts";
import { RuledOut } from "./ruled-out.ts";

export interface Member {
  readonly engine: Engine;
  readonly weight: number;
  /** It cannot find a model, so it stops once there is known to be no counterexample. */
  readonly refutesOnly?: boolean;
}

export function team(members: readonly Member[]): Engine {
  const applicable = (system: ClauseSystem): Member[] =>
    members.filter(({ engine }) => engine.applies?.(system) ?? true);
  return {
    name: members.map(({ engine }) => engine.name).join("+"),
    applies: system => applicable(system).length > 0,
    solve: (system, context) => solveTogether(applicable(system), system, context),
  };
}

async function solveTogether(members: readonly Member[], system: ClauseSystem, outer: EngineContext): Promise<Answer> {
  const ruledOut = new RuledOut();
  const hints: Model[] = [];
  let received = 0;
  const context: EngineContext = {
    ...outer,
    publish(invariants) {
      hints.push(invariants);
      outer.publish(invariants);
    },
    // In order of arrival, since an engine remembers how many it has seen.
    hints() {
      const fresh = outer.hints().slice(received);
      received += fresh.length;
      hints.push(...fresh);
      return hints;
    },
    ruledOut(dimension, depth) {
      if (ruledOut.add(dimension, depth)) outer.ruledOut?.(dimension, depth);
    },
  };
  let reason = "no engine applies";
  const tasks = members.map(({ engine, weight, refutesOnly }) => ({
    name: engine.name,
    share: weight,
    wanted: () => !refutesOnly || !ruledOut.isEverything,
    async run(own: EngineContext): Promise<Answer | undefined> {
      const answer = await engine.solve(system, own).catch((error: unknown) => {
        if (error instanceof GaveUp) return unknown(error.message);
        throw error;
      });
      if (answer.verdict !== "unknown") return answer;
      reason = answer.reason;
      if (members.length > 1) outer.log(`${engine.name} stops: ${reason}`);
      return undefined;
    },
  }));
  const alone = tasks.length === 1;
  const answer = await (alone ? tasks[0].run(context) : interleave(tasks, context));
  return answer ?? unknown(reason);
}
