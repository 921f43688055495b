/** Sizes past which we refuse rather than run out of memory. Each has an option; see docs/limits.md. */
export interface SizeLimits {
  /** `--max-input`: megabytes of text, after decompression. */
  readonly inputMegabytes: number;
  /** `--max-nesting`: open parentheses. */
  readonly nesting: number;
  /** `--max-clauses`: clauses that splitting the assertions, or one transformation, may make. */
  readonly clauses: number;
}

export const DEFAULT_LIMITS: SizeLimits = { inputMegabytes: 256, nesting: 2_000_000, clauses: 1_000_000 };
