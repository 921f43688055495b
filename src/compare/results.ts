import { cached } from "../base/collections.ts";
import type { Entry, Header, RunRecord, Settlement, SolverRecord, TaskRecord } from "./records.ts";
import type { RunLimits } from "./runner.ts";

/** Two sets of results do not measure the same thing. */
export class Mismatch extends Error {}

export function describeLimits({ seconds, megabytes, cores }: RunLimits): string {
  return `${seconds} s, ${megabytes} MB, ${cores} ${cores === 1 ? "core" : "cores"}`;
}

const describeSolver = ({ command, version }: SolverRecord): string =>
  version === null ? `'${command}'` : `'${command}' (${version})`;

/**
 * Results that may stand in one table. Reading a file, resuming and merging all come down to `add`.
 * Law: there is one set of limits, one command a solver, one text a task, and one run of a solver on a task.
 */
export class Results {
  readonly solvers = new Map<string, SolverRecord>();
  readonly tasks = new Map<string, TaskRecord>();
  readonly settlements = new Map<string, Settlement>();
  private readonly runsByTask = new Map<string, Map<string, RunRecord>>();

  constructor(readonly header: Header) {}

  run(task: string, solver: string): RunRecord | undefined {
    return this.runsByTask.get(task)?.get(solver);
  }

  requireLimits(limits: RunLimits): void {
    const [ours, theirs] = [describeLimits(this.header.limits), describeLimits(limits)];
    if (ours !== theirs) throw new Mismatch(`the limits were ${ours}, not ${theirs}`);
  }

  requireText(task: string, sha256: string): void {
    const [earlier] = this.runsByTask.get(task)?.values() ?? [];
    if (earlier && earlier.sha256 !== sha256) throw new Mismatch(`${task} had other contents`);
  }

  /** Whether the entry was news. The first run stands; a later task or settlement replaces the earlier one. */
  add(entry: Entry): boolean {
    switch (entry.type) {
      case "solver": {
        const { name, command, version } = entry;
        const known = this.solvers.get(name);
        if (known && (known.command !== command || known.version !== version)) {
          throw new Mismatch(`${name} was ${describeSolver(known)}, not ${describeSolver(entry)}`);
        }
        return replace(this.solvers, name, { name, command, version });
      }
      case "task": {
        const { name, expected, track, leftOut = this.tasks.get(name)?.leftOut } = entry;
        return replace(this.tasks, name, { name, expected, track, ...(leftOut && { leftOut }) });
      }
      case "settlement":
        return replace(this.settlements, entry.task, {
          task: entry.task,
          proved: entry.proved,
          evidence: entry.evidence,
        });
      case "run": {
        const { task, solver, sha256, outcome, detail, wall, cpu, megabytes, decided } = entry;
        if (!this.tasks.has(task) || !this.solvers.has(solver))
          throw new Mismatch(`the run of ${solver} on ${task} was never planned`);
        this.requireText(task, sha256);
        const runs = cached(this.runsByTask, task, () => new Map<string, RunRecord>());
        return (
          !runs.has(solver) &&
          replace(runs, solver, {
            task,
            solver,
            sha256,
            outcome,
            detail,
            wall,
            cpu,
            megabytes,
            ...(decided && { decided }),
          })
        );
      }
    }
  }

  /** Law: adding these to empty results gives these results. */
  *entries(): Iterable<Entry> {
    for (const solver of this.solvers.values()) yield { type: "solver", ...solver };
    for (const task of this.tasks.values()) yield { type: "task", ...task };
    for (const runs of this.runsByTask.values()) for (const run of runs.values()) yield { type: "run", ...run };
    for (const settlement of this.settlements.values()) yield { type: "settlement", ...settlement };
  }
}

function replace<V>(map: Map<string, V>, key: string, value: V): boolean {
  const news = JSON.stringify(map.get(key)) !== JSON.stringify(value);
  map.set(key, value);
  return news;
}
