// Spacer on the clauses strengthened by other lanes' invariants. Better invariants are worth a restart, ever less often.
import type { Job } from "./job.ts";
import type { Race } from "./race.ts";
import type { Account } from "./scheduler.ts";

const FIRST_ALLOWANCE_SECONDS = 0.3;

/** `others` settles when no lane is left that could publish. */
export async function cooperate(race: Race, job: Job, account: Account, others: Promise<unknown>): Promise<void> {
  let fresh = race.invariants.size > 0;
  let wake = (): void => undefined;
  race.onInvariants(() => {
    fresh = true;
    wake();
  });
  for (let round = 0; ; round++) {
    if (!fresh) await Promise.race([others, new Promise<void>(resolve => (wake = resolve))]);
    if (!fresh || race.over) return;
    fresh = false;
    await race.launch({
      account,
      job: { ...job, name: `${job.name}-${round}`, invariants: [...race.invariants.values()] },
      allowance: () => (fresh ? FIRST_ALLOWANCE_SECONDS * 2 ** round : Infinity),
    });
  }
}
