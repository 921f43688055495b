// Makes the runs that the results still lack, and settles each disagreement as soon as its task is finished.
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Bench } from "./bench.ts";
import { type Contestant, decidedOf, replyOf } from "./contestant.ts";
import { digestOfFile, plainFile } from "./prepare.ts";
import { isAnswer } from "./records.ts";
import { judge, toMilliseconds } from "./scores.ts";
import { type Claim, settle } from "./settle.ts";
import type { Store } from "./store.ts";
import type { Task } from "./tasks.ts";

export interface Campaign {
  /** All the tasks, so that merged shards show what is missing. */
  readonly planned: readonly Task[];
  /** Those to run here. */
  readonly tasks: readonly Task[];
  readonly contestants: readonly Contestant[];
  /** Runs at a time. */
  readonly jobs: number;
  readonly onProgress: (done: number, total: number, activity: string) => void;
}

const VERDICT_BYTES = 1 << 20;

/** Throws Mismatch, before anything runs, if the saved results are of other solvers or other files. */
export async function runCampaign(
  { planned, tasks, contestants, jobs, onProgress }: Campaign,
  store: Store,
  outer: Bench,
): Promise<void> {
  const { results } = store;
  const digests = new Map(tasks.map(task => [task, digestOfFile(task.file)]));
  for (const [task, sha256] of digests) results.requireText(task.name, sha256);
  store.save([
    ...contestants.map(({ name, command, version }) => ({ type: "solver" as const, name, command, version })),
    ...planned.map(({ name, expected, track }) => ({ type: "task" as const, name, expected, track })),
  ]);

  const failure = new AbortController();
  const bench = { ...outer, signal: AbortSignal.any([outer.signal, failure.signal]) };
  const names = contestants.map(each => each.name);
  const lacking = (task: Task): Contestant[] => contestants.filter(each => !results.run(task.name, each.name));
  const total = tasks.length * contestants.length;
  let done = tasks.reduce((count, task) => count - lacking(task).length, total);

  /** None unless there is a disagreement with a claim that has not been heard. */
  const openClaims = (task: Task): Claim[] => {
    const { disagreement, settlement, runs } = judge(results, task, names);
    const claims = runs.flatMap((run, column) =>
      isAnswer(run?.outcome) ? [{ contestant: contestants[column], answer: run.outcome }] : [],
    );
    const heard = claims.every(({ contestant }) => settlement?.evidence.some(each => each.solver === contestant.name));
    return disagreement && !heard && task.expected !== "error" ? claims : [];
  };

  const finish = async (task: Task, folder: string): Promise<void> => {
    const { name, expected, track } = task;
    const { file, fault } = await plainFile(task.file, folder, bench);
    // No solver is to blame for input that it was never meant to read, unless refusing it is the task.
    const leftOut = expected === "error" ? null : (fault ?? null);
    store.save([{ type: "task", name, expected, track, leftOut }]);
    if (leftOut !== null) {
      done += lacking(task).length;
      return;
    }
    for (const contestant of lacking(task)) {
      onProgress(done, total, `${contestant.name} ${task.name}`);
      const measured = await bench.run(
        { ...contestant.solve(file, bench.limits), keepBytes: VERDICT_BYTES },
        bench.limits,
        bench.signal,
      );
      const { outcome, detail } = replyOf(measured);
      store.save([
        {
          type: "run",
          task: task.name,
          solver: contestant.name,
          sha256: digests.get(task)!,
          outcome,
          detail,
          decided: isAnswer(outcome) ? decidedOf(measured) : undefined,
          wall: toMilliseconds(measured.wall),
          cpu: toMilliseconds(measured.cpu),
          megabytes: measured.megabytes === null ? null : Math.round(measured.megabytes * 10) / 10,
        },
      ]);
      done++;
    }
    const claims = openClaims(task);
    if (claims.length === 0) return;
    onProgress(done, total, `checking witnesses for ${task.name}`);
    store.save([{ type: "settlement", ...(await settle({ task: task.name, file, claims }, folder, bench)) }]);
  };

  const queue = tasks.filter(task => lacking(task).length > 0 || openClaims(task).length > 0).reverse();
  const work = async (): Promise<void> => {
    const folder = mkdtempSync(join(bench.scratch, "job-"));
    try {
      for (let task; (task = queue.pop());) await finish(task, folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
  await Promise.all(
    Array.from({ length: Math.min(jobs, queue.length) }, () => work().catch((error: unknown) => failure.abort(error))),
  );
  if (!outer.signal.aborted) failure.signal.throwIfAborted();
}
