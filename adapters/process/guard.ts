// Node has no parent-death signal, and a busy or stopped solver does not notice that its input has closed.
// So each thread keeps one small shell that reads the current list of pids from a pipe. The kernel closes the
// pipe however the process ends, and Node does when the thread is terminated; the shell then kills the last list,
// and removes the scratch files that those processes were reading.
import { spawn, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";

const SCRIPT = `
trap '' INT TERM HUP QUIT
children() {
  if [ -r /proc/$$/task/$$/children ]; then cat /proc/$1/task/*/children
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
printf %s "$files" | while IFS= read -r file; do rm -f -- "$file"; done
`;

let watchdog: ChildProcess | undefined;

function startWatchdog(): ChildProcess {
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` };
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

/** From now on exactly these files are removed when this thread ends. */
export function guardFiles(paths: readonly string[]): void {
  if (paths.length > 0) watchdog ??= startWatchdog();
  // The shell reads lines, and would take each part of a path with a line break for a path.
  watchdog?.stdin?.write(
    `files\n${paths
      .filter(path => !path.includes("\n"))
      .map(path => `file ${path}\n`)
      .join("")}`,
  );
}

/** Ends the watchdog, which kills what it still guards. The next child starts a new one. */
export async function dismissGuard(): Promise<void> {
  const shell = watchdog;
  watchdog = undefined;
  if (shell?.pid === undefined) return;
  shell.ref();
  shell.stdin?.end();
  await new Promise(resolve => shell.once("exit", resolve));
}
