// The pipelines that one thread has for a problem: those that it computed, and those that it was sent.
import { featuresOf } from "../horn/features.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import { keyOf, type Job, type SharedPrefix } from "./job.ts";
import { Pipeline } from "./pipeline.ts";
import type { Selection } from "./selection.ts";
import type { Codec } from "./transfer.ts";

type Cache = Map<string, Pipeline | undefined>;

export class Prefixes {
  private readonly computed: Cache = new Map();
  /** Those that begin with a prefix from another thread. */
  private readonly borrowed: Cache = new Map();

  constructor(
    private readonly input: ClauseSystem,
    private readonly selection: Selection,
    private readonly codec: () => Codec,
  ) {}

  /** Undefined if a stage does not apply. `share` gets each prefix that the job was not sent. */
  async pipelineOf(job: Job, context: Context, share: (prefix: SharedPrefix) => void): Promise<Pipeline | undefined> {
    const { stages, prefix } = job;
    const local = !prefix || this.computed.has(keyOf(prefix.stages));
    let pipeline = local ? await this.compute(prefix?.stages ?? [], context) : this.borrow(prefix, context);
    for (let length = (prefix?.stages.length ?? 0) + 1; pipeline && length <= stages.length; length++) {
      const names = stages.slice(0, length);
      pipeline = await this.extend(local ? this.computed : this.borrowed, pipeline, names, context);
      if (pipeline && job.sharesPrefixes) share(this.describe(names, pipeline, context));
    }
    return pipeline;
  }

  private async compute(names: readonly string[], context: Context): Promise<Pipeline | undefined> {
    let pipeline: Pipeline | undefined = Pipeline.of(this.input);
    for (let length = 1; pipeline && length <= names.length; length++) {
      pipeline = await this.extend(this.computed, pipeline, names.slice(0, length), context);
    }
    return pipeline;
  }

  private async extend(
    cache: Cache,
    pipeline: Pipeline,
    names: readonly string[],
    context: Context,
  ): Promise<Pipeline | undefined> {
    const key = keyOf(names);
    if (!cache.has(key)) cache.set(key, await pipeline.extend(this.selection.stage(names.at(-1)!), context));
    return cache.get(key);
  }

  private borrow({ stages, applied, system }: SharedPrefix, { budget }: Context): Pipeline | undefined {
    const key = keyOf(stages);
    if (!this.borrowed.has(key)) {
      const copy = this.codec().unpackSystem(system, budget);
      const rows = applied.map(name => this.selection.stage(name));
      this.borrowed.set(
        key,
        Pipeline.borrowed(this.input, rows, copy, later => this.compute(stages, later)),
      );
    }
    return this.borrowed.get(key);
  }

  private describe(names: readonly string[], { system, stages }: Pipeline, { budget }: Context): SharedPrefix {
    const { tables } = this.selection;
    return {
      stages: names,
      applied: stages.map(stage => stage.name),
      system: this.codec().packSystem(system, budget),
      linear: featuresOf(system).linear,
      applicable: [...tables.stages, ...tables.engines]
        .filter(row => row.applies?.(system) ?? true)
        .map(row => row.name),
    };
  }
}
