// Node has no parent-death signal, and a busy or stopped solver does not notice that its input has closed.
// So their owner keeps one small shell that reads the current list of pids from a pipe. The kernel closes the pipe
// however the process ends; the shell then kills the last list, and removes our temporary files and folders.
import { spawn, type ChildProcess } from "node:child_process";
import { rmSync } from "node:fs";
import type { Socket } from "node:net";

const SCRIPT = `
trap '' INT TERM HUP QUIT
children() {
  if [ -z "$STRAHLER_NO_PROC" ] && [ -r /proc/$$/task/$$/children ]; then cat /proc/$1/task/*/children
  else ps -A -o pid= -o ppid= | while read -r pid parent; do [ "$parent" = "$1" ] && echo "$pid"; done
  fi
}
end() {
  kill -STOP "$1" || return
  for child in $(children "$1"); do end "$child"; done
  kill -KILL "$1"
}
pids=
files=
while IFS= read -r line; do
  case $line in
    pids*) pids=\${line#pids} ;;
    files) files= ;;
    file*) files="$files\${line#file }
" ;;
  esac
done
for each in $pids; do end "$each"; done
printf %s "$files" | while IFS= read -r file; do rm -rf -- "$file"; done
`;

let watchdog: ChildProcess | undefined;
const paths = new Set<string>();

function startWatchdog(): ChildProcess | undefined {
  if (process.platform === "win32") return undefined;
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}`, STRAHLER_NO_PROC: process.env.STRAHLER_NO_PROC };
  const shell = spawn("/bin/sh", ["-c", SCRIPT, "strahler-guard"], { stdio: ["pipe", "ignore", "ignore"], env });
  const forget = (): void => {
    if (watchdog === shell) watchdog = undefined;
  };
  shell.on("error", forget).on("exit", forget).unref();
  (shell.stdin as Socket | null)?.on("error", forget).unref();
  return shell;
}

/** From now on exactly these processes die with this thread. */
export function guard(pids: readonly number[]): void {
  if (pids.length > 0) watchdog ??= startWatchdog();
  watchdog?.stdin?.write(`pids ${pids.join(" ")}\n`);
}

function announcePaths(): void {
  if (paths.size > 0) watchdog ??= startWatchdog();
  // The shell reads lines, and would take each part of a path with a line break for a path.
  const lines = [...paths].filter(path => !path.includes("\n")).map(path => `file ${path}\n`);
  watchdog?.stdin?.write(`files\n${lines.join("")}`);
}

/** The file or folder is removed when the result is called, or else when this thread ends. */
export function guardPath(path: string): () => void {
  paths.add(path);
  announcePaths();
  return () => {
    rmSync(path, { recursive: true, force: true });
    paths.delete(path);
    announcePaths();
  };
}

/** Ends the watchdog, unless it guards a file that is in use. The next child starts a new one. */
export async function dismissGuard(): Promise<void> {
  if (paths.size > 0) return;
  const shell = watchdog;
  watchdog = undefined;
  if (shell?.pid === undefined) return;
  shell.ref();
  shell.stdin?.end();
  await new Promise(resolve => shell.once("exit", resolve));
}
