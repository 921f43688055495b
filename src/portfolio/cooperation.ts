// Spacer on the clauses strengthened by other lanes' invariants. Better invariants are worth a restart, ever less often.
import { keyOf, type Job } from "./job.ts";
import type { Race } from "./race.ts";
import type { Quota } from "./scheduler.ts";
import type { ModelTable } from "./transfer.ts";

const FIRST_ALLOWANCE_SECONDS = 0.3;

/** `others` settles when no lane is left that could publish. */
export async function cooperate(race: Race, job: Job, quota: Quota, others: Promise<unknown>): Promise<void> {
  const key = keyOf(job.stages);
  const relevant = (): ModelTable[] =>
    [...race.invariants.values()].filter(each => each.key === key).map(each => each.table);
  let fresh = relevant().length > 0;
  let wake = (): void => undefined;
  race.onInvariants(invariants => {
    if (invariants.key !== key) return;
    fresh = true;
    wake();
  });
  for (let round = 0; ; round++) {
    if (!fresh) await Promise.race([others, new Promise<void>(resolve => (wake = resolve))]);
    if (!fresh || race.over) return;
    fresh = false;
    await race.launch({
      quota,
      job: { ...job, name: `${job.name}-${round}`, invariants: relevant() },
      allowance: () => (fresh ? FIRST_ALLOWANCE_SECONDS * 2 ** round : Infinity),
    });
  }
}
