// Why a run ends early, in the same words wherever that is noticed.

/** Node's timers overflow past this. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function abortReason(signal: AbortSignal): string {
  return typeof signal.reason === "string" ? signal.reason : "interrupted";
}

export function outOfMemory(megabytes: number): string {
  return `out of memory (the limit is ${megabytes} MB; --memory raises it)`;
}

export const OUT_OF_ADDRESS_SPACE = "out of memory (ulimit -v leaves too little address space)";

export const PROCESSOR_TIMEOUT = "timeout of processor time";
