import type { Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";

export type Verdict = "sat" | "unsat" | "unknown";

/** One attempt: an engine on the whole problem or on a part of it. */
export interface PartReport {
  /** `P`, `P<=1` or `P>1`. */
  readonly part: string;
  /** The name that progress events and dumps give it. */
  readonly lane: string;
  readonly engine: string;
  readonly decomposition: "direct" | "fta" | "off";
  readonly dimension: number | null;
  readonly verdict: Verdict;
  readonly reason: string | null;
  readonly seconds: number;
}

export interface Result {
  readonly verdict: Verdict;
  /** The engine that decided, or two joined by `+` when the parts fell to different ones. */
  readonly engine: string | null;
  /** The lane that decided. */
  readonly method: string | null;
  /** Who checked the witness, or null if it is not certified. */
  readonly checkedBy: string | null;
  readonly decomposition: "direct" | "fta" | "off" | null;
  /** The k at which the decomposition, or another argument by dimension, decided. */
  readonly dimension: number | null;
  /** Whether the witness was checked against the input. */
  readonly certified: boolean;
  /** Why the verdict is `unknown`, or why it is not certified. */
  readonly reason: string | null;
  readonly seconds: number;
  /** The part of `seconds` that went into the witness after the verdict was known: completing it, taking it back and checking it. */
  readonly certifySeconds: number;
  readonly parts: readonly PartReport[];
  /** Over the problem's own predicates and clauses. Under `certify: false` there may be none. */
  readonly model?: Model;
  readonly derivation?: Derivation;
  /** Under `eachQuery`: one for each assertion that holds a query, in input order. */
  readonly queries?: readonly QueryResult[];
  /** After `unknown`, under `keepInvariants`: formulas that hold of every derivable fact. They serve as `hints`. */
  readonly invariants?: Model;
  /** With `invariants`: the numbers of the assertions whose queries are proved. */
  readonly provedQueries?: readonly number[];
}

/** Its model satisfies the rules and this query. Its derivation is one of the whole problem. */
export interface QueryResult extends Pick<
  Result,
  "method" | "dimension" | "certified" | "checkedBy" | "reason" | "model" | "derivation"
> {
  /** Counts the assertions from 1. */
  readonly clause: number;
  /** Its `:named` label. */
  readonly name: string | null;
  readonly status: "safe" | "unsafe" | "unknown";
}

export function unknownResult(reason: string, seconds = 0): Result {
  return {
    verdict: "unknown",
    engine: null,
    method: null,
    checkedBy: null,
    decomposition: null,
    dimension: null,
    certified: false,
    reason,
    seconds,
    certifySeconds: 0,
    parts: [],
  };
}
