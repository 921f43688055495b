import type { Job, Notice, Outcome } from "../../src/portfolio/job.ts";
import { TABLES } from "../../src/portfolio/tables.ts";

export function jobNamed(name: string): Job {
  return { name, lane: name, stages: [], engine: {}, family: "polyhedra", target: { kind: "whole" } };
}

interface Script {
  /** Without one, the job runs until it is ended. */
  outcome?: Outcome;
  notices?: Notice[];
  megabytes?: number;
}

/** A host whose jobs do what `script` says and nothing else. */
export function fakeHost(script: (job: Job) => Script = () => ({}), { cores = 2, memory = 1000 } = {}) {
  const tasks = new Map<
    string,
    { job: Job; state: string; turns: number; size: number; finish: (outcome: Outcome) => void }
  >();
  const host = {
    tasks,
    started: [] as string[],
    mostRunning: 0,
    cores: () => cores,
    wake: () => undefined,
    takeRoom: () => true,
    mustYield: () => host.megabytes() > memory,
    megabytes: () =>
      [...tasks.values()].reduce((sum, task) => sum + (["running", "paused"].includes(task.state) ? task.size : 0), 0),
    start(job: Job, _: boolean, notify: (notice: Notice) => void) {
      const { outcome, notices = [], megabytes = 0 } = script(job);
      let settle: (outcome: Outcome) => void;
      const task = {
        job,
        state: "new",
        turns: 0,
        size: megabytes,
        finish(result: Outcome) {
          task.state = "finished";
          settle(result);
        },
      };
      const resume = () => {
        task.state = "running";
        task.turns++;
        host.mostRunning = Math.max(
          host.mostRunning,
          [...tasks.values()].filter(each => each.state === "running").length,
        );
      };
      tasks.set(job.name, task);
      host.started.push(job.name);
      resume();
      setImmediate(() => {
        const applicable = [...TABLES.stages, ...TABLES.engines].map(row => row.name);
        for (const i of job.stages.keys())
          notify({ kind: "prefix", prefix: { stages: job.stages.slice(0, i + 1), applied: [], applicable } });
        notices.forEach(notify);
        if (outcome) task.finish(outcome);
      });
      return {
        outcome: new Promise<Outcome>(resolve => (settle = resolve)),
        resume,
        pause: () => void (task.state = "paused"),
        cancel: () => void (task.state = "cancelled"),
        hint: () => undefined,
        megabytes: () => megabytes,
      };
    },
  };
  return host;
}
