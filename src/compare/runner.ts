/** What each run of each solver may use, children included. */
export interface RunLimits {
  /** Wall time. */
  readonly seconds: number;
  /** Resident memory. */
  readonly megabytes: number;
  /** Told to the solvers that ask for it; not enforced. */
  readonly cores: number;
}

/** A program and its arguments. No shell ever reads them. */
export interface Invocation {
  readonly argv: readonly string[];
  /** A file to give as standard input, which is otherwise empty. */
  readonly stdin?: string;
  /** How much of standard output to keep. The rest is read and dropped. */
  readonly keepBytes: number;
}

export interface Measurement {
  /** The limit that ended the run, if one did. */
  readonly exceeded: "time" | "memory" | null;
  /** As a shell gives it: 128 + n after signal n. */
  readonly exitCode: number;
  /** The beginning of standard output. */
  readonly stdout: string;
  /** The end of standard error. */
  readonly stderr: string;
  readonly wall: number;
  readonly cpu: number;
  /** Null when the run was over before its memory could be read. */
  readonly megabytes: number | null;
}

/**
 * Runs a program under limits. Aborting rejects with the signal's reason.
 * Law: once the promise has settled, no process of the run is alive.
 */
export type Runner = (invocation: Invocation, limits: RunLimits, signal: AbortSignal) => Promise<Measurement>;
