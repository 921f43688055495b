// A verdict for each query. The open ones are asked together, which proves all at once or singles out one that fails.
// When that stalls they are asked apart, so that a hard one does not hide the easy ones, and then together again with
// more time. Every invariant that turns up is tried on all that are still open.
import { abortReason } from "../base/endings.ts";
import { unique } from "../base/collections.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import { onlyQueries, queriesOf } from "../horn/queries.ts";
import type { Problem } from "../horn/system.ts";
import { gatherHints } from "./carry-over.ts";
import type { SolveOptions } from "./options.ts";
import { unknownResult, type PartReport, type QueryResult, type Result } from "./result.ts";

export interface QuerySolver {
  solve(problem: Problem, options: SolveOptions): Promise<Result>;
  /** Those of the problem's queries that the invariants plainly exclude. */
  excluded(problem: Problem, invariants: Model, seconds: number): Promise<number[]>;
}

const FIRST_ROUND_SECONDS = 2;
const ROUND_GROWTH = 3;
const SHORTEST_SECONDS = 0.3;
const SHARING_SECONDS = 1;

export class EachQuery {
  private readonly began = performance.now();
  private readonly open: Set<number>;
  /** The latest word on each query. */
  private readonly results = new Map<number, Result>();
  private readonly parts: PartReport[] = [];
  /** Queries of one program tend to fall to the same method. Among many, some usually fail. */
  private favourite = "search";
  private hints: Model | undefined;
  private invariants: Model | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly options: SolveOptions,
    private readonly solver: QuerySolver,
  ) {
    this.open = new Set(queriesOf(problem).keys());
    this.hints = options.hints;
  }

  private get elapsed(): number {
    return (performance.now() - this.began) / 1000;
  }

  private get secondsLeft(): number {
    return this.options.signal?.aborted ? 0 : (this.options.timeout ?? Infinity) - this.elapsed;
  }

  async run(): Promise<Result> {
    for (let seconds = FIRST_ROUND_SECONDS; this.open.size > 0 && this.secondsLeft > 0; seconds *= ROUND_GROWTH) {
      for (let progress = true; progress && this.open.size > 0 && this.secondsLeft > 0;) {
        progress = await this.ask(
          [...this.open],
          this.open.size === 1 ? Infinity : Math.min(seconds, this.secondsLeft / 2),
        );
      }
      const waiting = [...this.open];
      for (const [i, query] of waiting.entries()) {
        if (!this.open.has(query) || this.secondsLeft <= 0) continue;
        const fairShare = this.secondsLeft / (waiting.length - i);
        await this.ask([query], Math.max(SHORTEST_SECONDS, Math.min(seconds / 2, fairShare)));
      }
    }
    return this.summary();
  }

  /** Tells whether any query was decided. */
  private async ask(queries: readonly number[], seconds: number, more: SolveOptions = {}): Promise<boolean> {
    const timeout = Math.max(0, Math.min(Math.max(seconds, SHORTEST_SECONDS), this.secondsLeft));
    const before = this.open.size;
    const result = await this.solver.solve(onlyQueries(this.problem, new Set(queries)), {
      ...this.options,
      eachQuery: false,
      keepInvariants: true,
      witness: true,
      hints: this.hints,
      favourite: this.favourite,
      timeout: timeout === Infinity ? undefined : timeout,
      ...more,
    });
    if (result.method !== null && !["spacer", "hints", "first-attempt"].includes(result.method))
      this.favourite = result.method;
    this.parts.push(...result.parts);
    if (result.verdict === "sat") this.record(queries, result);
    else if (result.derivation) this.record([result.derivation.clause.origin.assertion], result);
    else if (queries.length === 1 && !more.lanes) {
      this.results.set(queries[0], result);
      // More time is of no use when every lane has ended by itself.
      if (result.verdict === "unsat" || (result.seconds < timeout && !this.options.signal?.aborted))
        this.open.delete(queries[0]);
    }
    const found = result.model ?? result.invariants;
    if (found && !more.lanes) await this.share(found);
    return this.open.size < before;
  }

  private record(queries: readonly number[], result: Result): void {
    for (const query of queries) {
      this.results.set(query, result);
      this.open.delete(query);
    }
  }

  private async share(invariants: Model): Promise<void> {
    this.invariants = gatherHints(this.invariants, invariants);
    if (this.open.size === 0 || this.secondsLeft <= 0 || this.options.engine === "spacer") return;
    this.hints = gatherHints(this.hints, invariants);
    const seconds = Math.min(SHARING_SECONDS, this.secondsLeft);
    const proved = await this.solver.excluded(onlyQueries(this.problem, this.open), invariants, seconds);
    if (proved.length > 0) await this.ask(proved, Infinity, { hints: invariants, lanes: [], decompose: "auto" });
  }

  private summary(): Result {
    const { signal } = this.options;
    const stopped = unknownResult(signal?.aborted ? abortReason(signal) : "timeout");
    const numbers = [...queriesOf(this.problem).keys()];
    const results = numbers.map(number => this.results.get(number) ?? stopped);
    const queries = results.map(
      ({ verdict, method, dimension, certified, checkedBy, reason, model, derivation }, i): QueryResult => ({
        clause: numbers[i],
        name: this.problem.assertions[numbers[i] - 1].origin.label ?? null,
        status: verdict === "sat" ? "safe" : verdict === "unsat" ? "unsafe" : "unknown",
        method,
        dimension,
        certified,
        checkedBy,
        reason,
        model,
        derivation,
      }),
    );
    const common = { seconds: this.elapsed, parts: this.parts, queries };
    const failures = results.filter(({ verdict }) => verdict === "unsat");
    if (failures.length > 0) return { ...(failures.find(each => each.certified) ?? failures[0]), ...common };
    const undecided = results.find(({ verdict }) => verdict === "unknown");
    if (undecided) {
      const provedQueries = queries.filter(({ status }) => status === "safe").map(({ clause }) => clause);
      return { ...undecided, ...common, invariants: this.invariants, provedQueries };
    }
    // Each model satisfies the rules, so their conjunction does, and it excludes every query.
    const models = unique(results).map(({ model }) => model);
    const model = models.every(each => each !== undefined) ? models.reduce(conjoinModels) : undefined;
    return { ...(results.find(each => !each.certified) ?? results[0]), ...common, model };
  }
}
