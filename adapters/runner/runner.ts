// Runs a solver in a session of its own, and holds all its processes together to the limits by sampling them.
// Cgroups would be exact, but need rights that a user seldom has; a limit on address space would end any solver on a JVM or V8.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { constants } from "node:os";
import type { Readable, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Invocation, Runner } from "../../src/compare/runner.ts";
import { type Census, censusOf, MARK_DESCRIPTOR, type Process } from "./processes.ts";

/**
 * The solver's parent. It reports the CPU time of what it has reaped on descriptor 3, which Node cannot ask of the system.
 * It starts the solver when a line arrives there, so that the census knows the run before anything can leave it.
 * Its background half waits for that descriptor to close, which happens even if we die by SIGKILL, and then ends the session.
 */
const SUPERVISOR = `
read -r line <&3 || exit
(
  read -r line <&3
  for stat in /proc/[0-9]*/stat; do
    read -r line <"$stat" || continue
    set -- \${line##*) }
    if [ "$4" = $$ ] && [ "$3" != $$ ]; then kill -s KILL -- "-$3"; fi
  done
  kill -s KILL 0
) >/dev/null 2>&1 &
(exec "$@" 3<&-)
status=$?
times >&3
exit $status`;

const MEGABYTE = 2 ** 20;
const STDERR_BYTES = 4096;
/** Samples start dense, to catch a short run, and thin out to the longest gap. */
const FIRST_GAP_MS = 2;
const LONGEST_GAP_MS = 40;
/** For killed processes to go and their pipes to drain. Only one that is stuck in the kernel takes so long. */
const PATIENCE_MS = 2000;

class Meter {
  peakBytes = 0;
  cpu = 0;
  /** Whether a sample has met a program other than the supervisor. */
  solverSeen = false;
  private readonly ownCpu = new Map<number, number>();

  constructor(
    private readonly leader: number,
    private readonly census: Census,
  ) {}

  /** Both sums of CPU time are lower bounds: the first misses what fell between samples, the second what an outsider reaped. */
  sample(): Process[] {
    const processes = this.census();
    let [bytes, seen, present] = [0, 0, 0];
    for (const each of processes) {
      this.ownCpu.set(each.pid, each.cpu);
      present += each.cpu + each.reapedCpu;
      if (each.pid === this.leader) continue;
      bytes += each.bytes;
      this.solverSeen ||= each.peakBytes > 0;
      this.peakBytes = Math.max(this.peakBytes, each.peakBytes, bytes);
    }
    for (const seconds of this.ownCpu.values()) seen += seconds;
    this.cpu = Math.max(this.cpu, seen, present);
    return processes;
  }
}

function kill(pid: number): void {
  try {
    process.kill(pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

/** Goes on until a census is empty, since a process may fork between being listed and being killed. */
async function killAll(leader: number, census: Census): Promise<void> {
  for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline; await sleep(1)) {
    const living = census().filter(each => !each.zombie);
    kill(-leader);
    if (living.length === 0) return;
    for (const { pid } of living) kill(pid);
  }
}

/** Drains a stream, keeping at most `size` bytes of one of its ends. */
function capture(stream: Readable, size: number, end: "first" | "last"): () => string {
  let chunks: Buffer[] = [];
  let room = size;
  stream
    .on("error", () => stream.destroy())
    .on("data", (chunk: Buffer) => {
      if (end === "last") chunks = [Buffer.concat([...chunks, chunk]).subarray(-size)];
      else if (room > 0) chunks.push(chunk.subarray(0, room));
      room -= chunk.length;
    });
  return () => Buffer.concat(chunks).toString();
}

/** The sum of what `times` printed, such as `0m1.25s`. */
function secondsIn(times: string): number {
  return [...times.matchAll(/(\d+)m\s*(\d+)[.,](\d+)s/g)].reduce(
    (total, [, minutes, whole, fraction]) => total + 60 * Number(minutes) + Number(`${whole}.${fraction}`),
    0,
  );
}

function start({ argv, stdin }: Invocation): ChildProcess {
  const input = stdin === undefined ? "ignore" : openSync(stdin, "r");
  const stdio = Array.from({ length: MARK_DESCRIPTOR + 1 }, (_, descriptor) => {
    if (descriptor === 0) return input;
    return descriptor <= 3 || descriptor === MARK_DESCRIPTOR ? "pipe" : "ignore";
  });
  try {
    return spawn("/bin/sh", ["-c", SUPERVISOR, "sh", ...argv], { detached: true, stdio });
  } finally {
    if (input !== "ignore") closeSync(input);
  }
}

export function processRunner(censusFor: (leader: number) => Census = censusOf): Runner {
  return async (invocation, limits, signal) => {
    signal.throwIfAborted();
    const child = start(invocation);
    const leader = child.pid;
    if (leader === undefined) throw (await once(child, "error"))[0];
    const census = censusFor(leader);
    const meter = new Meter(leader, census);
    const stdout = capture(child.stdout!, invocation.keepBytes, "first");
    const stderr = capture(child.stderr!, STDERR_BYTES, "last");
    const times = capture(child.stdio[3] as Readable, STDERR_BYTES, "first");
    const closed = once(child, "close");
    (child.stdio[3] as Writable).write("\n");
    const began = performance.now();

    let timer: NodeJS.Timeout | undefined;
    const ending = await new Promise<"exit" | "time" | "memory" | "abort">(resolve => {
      child.once("exit", () => resolve("exit"));
      const watch = (gap: number): void => {
        meter.sample();
        const left = began + 1000 * limits.seconds - performance.now();
        if (signal.aborted) resolve("abort");
        else if (meter.peakBytes > limits.megabytes * MEGABYTE) resolve("memory");
        else if (left <= 0) resolve("time");
        else timer = setTimeout(watch, Math.min(gap, left), Math.min(gap * 1.25, LONGEST_GAP_MS));
      };
      timer = setTimeout(watch, 1, FIRST_GAP_MS);
    });
    const wall = (performance.now() - began) / 1000;
    clearTimeout(timer);
    const orphans = ending === "exit" ? meter.sample() : [];

    await killAll(leader, census);
    await Promise.race([closed, sleep(PATIENCE_MS, undefined, { ref: false })]);
    for (const stream of child.stdio) stream?.destroy();
    signal.throwIfAborted();

    const reaped = orphans.reduce((total, each) => total + each.cpu + each.reapedCpu, secondsIn(times()));
    return {
      exceeded: ending === "time" || ending === "memory" ? ending : null,
      exitCode: child.exitCode ?? 128 + constants.signals[child.signalCode ?? "SIGKILL"],
      stdout: stdout(),
      stderr: stderr(),
      wall,
      cpu: Math.max(meter.cpu, reaped),
      megabytes: meter.solverSeen ? meter.peakBytes / MEGABYTE : null,
    };
  };
}
