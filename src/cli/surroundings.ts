// What a session has from the command that runs it.
import type { SizeLimits } from "../base/limits.ts";
import type { Question } from "../formats/smtlib/script.ts";
import type { Model } from "../horn/model.ts";
import type { Limits } from "./hand-over.ts";
import type { Parameters } from "./parameters.ts";
import type { Reply } from "./report.ts";
import type { OutputFlags } from "./responses.ts";
import type { Watch } from "./watch.ts";

export interface Wishes {
  /** Whether a witness may be shown. */
  readonly witness: boolean;
  /** The invariants of earlier questions. */
  readonly earlier?: Model;
  /** The question is our own, not the user's, so hints and invariants have no part in it. */
  readonly aside?: boolean;
}

export interface Surroundings {
  readonly flags: OutputFlags;
  readonly limits: SizeLimits;
  readonly parameters: Parameters;
  readonly watch: Watch;
  /** Those of the options and the parameters together, as they now stand. */
  limitsNow(): Limits;
  decide(question: Question, wishes: Wishes): Promise<Reply>;
  /** Takes a response, without its newline. */
  say(text: string): void;
}
