// Keeps a second run away from a results file that one is appending to.
import { lockSync } from "proper-lockfile";
import { InputError } from "../base/errors.ts";

/** The holder touches the lock, and one that it has left alone for this long is abandoned. */
const ABANDONED_MS = 60_000;

/**
 * Throws InputError if another run holds `path`. The result gives it up. `removeAtEnd` sees to it that the lock goes
 * however this process ends.
 */
export function lockResults(path: string, removeAtEnd: (path: string) => () => void): () => void {
  let unlock: () => void;
  try {
    unlock = lockSync(path, { realpath: false, stale: ABANDONED_MS, onCompromised: () => (unlock = () => undefined) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw error;
    throw new InputError(`${path} is in use by another comparison; wait for it, or use another --out`);
  }
  const release = removeAtEnd(`${path}.lock`);
  return () => {
    unlock();
    release();
  };
}
