// Sees to it that each prefix of a pipeline is computed once in a run: the first job to need it does so, and the
// others wait for the system that it gives. That also tells which jobs do not apply, without starting a thread.
import { keyOf, membersOf, type Job, type SharedPrefix } from "./job.ts";
import type { Admission } from "./scheduler.ts";

export class PrefixStore {
  private readonly known = new Map<string, SharedPrefix>();
  /** For a prefix under way, the job that computes it. */
  private readonly owners = new Map<string, Job>();

  constructor(private readonly isOptional: (stage: string) => boolean) {}

  admit(job: Job): Admission {
    if (!job.sharesPrefixes) return job;
    const keys = job.stages.map((_, i) => keyOf(job.stages.slice(0, i + 1)));
    const last = keys.findLastIndex(key => this.known.has(key));
    const prefix = this.known.get(keys[last]);
    if (prefix && !this.applies(job, prefix)) return "skip";
    const missing = keys.slice(last + 1);
    const owner = missing.map(key => this.owners.get(key)).find(each => each !== undefined);
    if (owner) return { waitsFor: owner };
    for (const key of missing) this.owners.set(key, job);
    return { ...job, prefix };
  }

  add(prefix: SharedPrefix): void {
    const key = keyOf(prefix.stages);
    this.owners.delete(key);
    if (!this.known.has(key)) this.known.set(key, prefix);
  }

  /** The job has ended. What it left undone falls to the next that needs it. */
  release(job: Job): void {
    for (const [key, owner] of this.owners) if (owner === job) this.owners.delete(key);
  }

  private applies(job: Job, { stages, applied, applicable, linear }: SharedPrefix): boolean {
    if (job.requires && stages.includes(job.requires) && !applied.includes(job.requires)) return false;
    const next = job.stages.at(stages.length);
    if (next !== undefined) return applicable.includes(next) || this.isOptional(next);
    if (job.nonLinear && linear) return false;
    return job.target.kind !== "whole" || membersOf(job.engine).some(name => applicable.includes(name));
  }
}
