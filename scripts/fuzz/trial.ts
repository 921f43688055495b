import type { Settings } from "../../src/portfolio/options.ts";

/** One input, with what is needed to replay it. Without settings it is only read. */
export interface Trial {
  readonly text: string;
  readonly extension: "smt2" | "pl";
  readonly settings?: Settings;
}

export interface Fault {
  /** Equal for faults that probably have one cause. */
  readonly kind: string;
  readonly detail: string;
}

/** The word under which the trial is counted, and its fault if it has one. */
export interface Finding {
  readonly outcome: string;
  readonly fault?: Fault;
  /** The one that decided. */
  readonly lane?: string;
}

/** Drops what varies between two occurrences of one message. */
export function gist(message: string): string {
  return message
    .split("\n")[0]
    .replace(/line \d+ column \d+: /g, "")
    .replace(/'[^']*'/g, "'…'")
    .replace(/ when .*/, "")
    .replace(/\d+/g, "N")
    .slice(0, 90);
}

export function crash(error: unknown): Finding {
  return {
    outcome: "crashed",
    fault: { kind: `exception: ${gist(String(error))}`, detail: (error as Error | undefined)?.stack ?? String(error) },
  };
}

export function flagsOf({ engine, decompose, z3, seed, jobs, timeout, disable, lanes }: Settings): string {
  const flags = {
    engine,
    decompose,
    z3,
    seed,
    jobs,
    timeout,
    disable: disable?.join(",") || undefined,
    lanes: lanes?.join(","),
  };
  return Object.entries(flags)
    .flatMap(([name, value]) => (value === undefined ? [] : [`--${name} ${value}`]))
    .join(" ");
}

/** Deletes runs of lines, ever shorter, for as long as `stillFails` holds and `allowance` tries are left. */
export async function shrink(
  text: string,
  stillFails: (text: string) => Promise<boolean>,
  allowance: number,
): Promise<string> {
  let lines = text.split("\n");
  for (let size = Math.ceil(lines.length / 4); size >= 1; size = Math.floor(size / 2)) {
    for (let at = lines.length - size; at >= 0 && allowance-- > 0; at -= size) {
      const shorter = lines.toSpliced(at, size);
      if (await stillFails(shorter.join("\n"))) lines = shorter;
    }
  }
  return lines.join("\n");
}
