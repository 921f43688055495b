// Keeps a second run away from a results file that one is appending to.
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { InputError } from "../base/errors.ts";

/** A holder on another machine cannot be asked whether it lives, so it touches the lock. */
const TOUCH_MS = 10_000;
const ABANDONED_MS = 120_000;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Who holds the lock, unless it is gone or abandoned. */
function holderOf(lock: string): string | undefined {
  const stats = statSync(lock, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const [pid, host = "another machine"] = readFileSync(lock, "utf8").trim().split(" ");
  const lives = host === hostname() ? isAlive(Number(pid)) : Date.now() - stats.mtimeMs < ABANDONED_MS;
  return lives ? `process ${pid} on ${host}` : undefined;
}

/**
 * Throws InputError if another run holds `path`. The result gives it up. `removeAtEnd` sees to it that the lock goes
 * however this process ends.
 */
export function lockResults(path: string, removeAtEnd: (path: string) => () => void): () => void {
  const lock = `${path}.lock`;
  for (;;) {
    try {
      writeFileSync(lock, `${process.pid} ${hostname()}\n`, { flag: "wx" });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      const holder = holderOf(lock);
      if (holder)
        throw new InputError(`${path} is in use by another comparison (${holder}); wait for it, or use another --out`);
      rmSync(lock, { force: true });
    }
  }
  const release = removeAtEnd(lock);
  const touch = (): void => {
    if (statSync(lock, { throwIfNoEntry: false })) utimesSync(lock, new Date(), new Date());
  };
  const timer = setInterval(touch, TOUCH_MS).unref();
  return () => {
    clearInterval(timer);
    release();
  };
}
