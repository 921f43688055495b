// Z3 counts its work in units of its own, which repeat exactly, as our steps do. So a budget of steps becomes its resource limit.
import type { Budget } from "../../src/base/budget.ts";
import type { Answer } from "../../src/reasoning/engine.ts";
import type { Connection } from "./connection.ts";

const UNITS_PER_STEP = 4;
const MAX_UNITS = 2 ** 32 - 1;
const REPLY = /^(?:\(:rlimit (\d+)\)\s+)?(sat|unsat|unknown)\s+(?:\(:rlimit (\d+)\)\s+)?$/;

/**
 * Sends `commands` and then `check`, which alone is limited. Throws OutOfBudget when the steps run out, and Z3Failure unless the
 * reply is a bare verdict: after an error, Z3 gives a verdict on the remaining assertions.
 */
export async function decide(
  connection: Connection,
  commands: string,
  check: string,
  budget: Budget,
): Promise<Answer["verdict"]> {
  const units = Math.ceil(Math.max(1, budget.stepsLeft * UNITS_PER_STEP));
  const limited = units <= MAX_UNITS;
  const guarded = `(get-info :rlimit)\n(set-option :rlimit ${units})\n${check}\n(set-option :rlimit 0)\n(get-info :rlimit)`;
  const reply = await connection.ask(commands + (limited ? guarded : check), budget);
  const [, before = 0, verdict, after = 0] = REPLY.exec(reply) ?? [];
  const used = (Number(after) - Number(before)) >>> 0;
  if (used >= units || (limited && /^\(error .*(canceled|resource limit)/m.test(reply)))
    budget.tick(budget.stepsLeft + 1);
  if (!verdict) throw connection.reject(reply);
  budget.tick(Math.floor(used / UNITS_PER_STEP));
  return verdict as Answer["verdict"];
}
