// Programs that take the place of z3 or of another solver, and misbehave.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const folder = mkdtempSync(join(tmpdir(), "stand-ins-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
let count = 0;

/** The path of a new shell script. */
export function script(body: string, name = `program${count++}`): string {
  const path = join(folder, name);
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

/** A z3 that keeps to the protocol, and runs a shell command for each line that starts with one of the keys. */
export function fakeZ3(reactions: Record<string, string>): string {
  const cases = Object.entries(reactions)
    .map(([start, command]) => `  '(${start}'*) ${command} ;;`)
    .join("\n");
  return script(`while IFS= read -r line; do case $line in\n${cases}\n  '(echo '*) echo end-of-reply ;;\nesac; done`);
}

/** A zombie has ended, whether or not anyone has waited for it. */
export function isRunning(pid: number): boolean {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

/** Whether the condition comes to hold. The patience is only there to end a failing test. */
export async function eventually(condition: () => boolean): Promise<boolean> {
  for (let tries = 0; tries < 1500 && !condition(); tries++) await sleep(20);
  return condition();
}
