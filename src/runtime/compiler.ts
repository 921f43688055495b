// Each worker optimises the same code anew, on a background thread that takes a core from the other lanes. In a run of
// seconds that is a third of the CPU time, so the command asks V8 to wait longer before it optimises a function.
// A library leaves V8's flags to its host.
import { setFlagsFromString } from "node:v8";

/** The flag and its default are those of Node 20. Later versions count differently, and are left alone. */
const APPLIES = process.versions.v8.startsWith("11.3.");
const DEFAULT_BUDGET = 132 * 1024;
const PATIENT_BUDGET = 1_000_000;

let wanted = false;
let loading = 0;

export function favourShortRuns(): void {
  wanted = APPLIES;
}

/** V8 refuses precompiled code while a flag is changed, so the default holds until the result is called. */
export function whileLoading(): () => void {
  let done = !wanted;
  if (!done && loading++ === 0) setFlagsFromString(`--interrupt-budget=${DEFAULT_BUDGET}`);
  return () => {
    if (!done && --loading === 0) setFlagsFromString(`--interrupt-budget=${PATIENT_BUDGET}`);
    done = true;
  };
}
