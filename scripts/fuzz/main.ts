import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { LANE_NAMES } from "../../src/portfolio/tables.ts";
import type { Message, Plan } from "./rounds.ts";
import { type Finding, flagsOf, type Trial } from "./trial.ts";

const SAVED_OF_A_KIND = 3;
/** A trial has a run, a check and two questions to Z3, each with the timeout. Far past that, it hangs. */
const hangSeconds = (timeout: number): number => 90 + 10 * timeout;

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

const options = new Command("npm run fuzz --")
  .description(
    "Each round gives 100 mutated texts to the readers, and one generated system to every engine and construction.",
  )
  .option("--seed <N>", "the same seed gives the same inputs", number, 1)
  .option("--seconds <S>", "start no round after this time", number)
  .option("--rounds <N>", "stop after this many rounds (default: 100, unless --seconds is given)", number)
  .option("--from <N>", "the first round", number, 1)
  .addOption(new Option("--only <part>").choices(["readers", "engines"]))
  .option("--timeout <S>", "for each run of the solver or of Z3", number, 2)
  .option("--out <folder>", "where failing inputs are saved", "fuzz-failures")
  .parse()
  .opts<{
    seed: number;
    seconds?: number;
    rounds?: number;
    from: number;
    only?: Plan["only"];
    timeout: number;
    out: string;
  }>();

const counts = new Map<string, number>();
const faults = new Map<string, number>();
const idle = new Set(LANE_NAMES);
const bump = (map: Map<string, number>, key: string): number => map.set(key, (map.get(key) ?? 0) + 1).get(key)!;
let saved = 0;

/** The input is saved byte for byte, with its description beside it. */
function record(round: number, trial: Trial, { outcome, fault, lane }: Finding): void {
  if (lane && outcome !== "unknown") idle.delete(lane);
  bump(counts, `${trial.settings ? "solving" : `reading .${trial.extension}`}: ${outcome}`);
  if (!fault || bump(faults, fault.kind) > SAVED_OF_A_KIND) return;
  const path = join(options.out, `seed-${options.seed}-round-${round}-${++saved}.${trial.extension}`);
  const command = trial.settings ? `strahler ${flagsOf(trial.settings)} ${path}` : `strahler transform ${path}`;
  mkdirSync(options.out, { recursive: true });
  writeFileSync(path, trial.text);
  writeFileSync(`${path}.txt`, `${fault.kind}\n${command}\n\n${fault.detail}\n`);
  console.log(`fault: ${fault.kind}\n  ${command}`);
}

/** Gives the last round that the child began, and whether it came to the end of the plan. */
async function runChild(plan: Plan): Promise<{ round: number; ended: boolean }> {
  const child = fork(new URL("rounds.ts", import.meta.url), [JSON.stringify(plan)], {
    execArgv: ["--import=tsx", "--max-old-space-size=2000"],
  });
  let current: { round: number; trial: Trial } | undefined;
  let ended = false;
  const watchdog = setTimeout(() => child.kill("SIGKILL"), 1000 * hangSeconds(plan.timeout));
  child.on("message", (message: Message) => {
    watchdog.refresh();
    if (message.type === "start") current = message;
    else if (message.type === "finding") record(message.round, message.trial, message.finding);
    else ended = true;
  });
  const [code, signal] = await once(child, "close");
  clearTimeout(watchdog);
  if (!ended) {
    if (!current) throw new Error("the fuzzer's child could not start");
    const kind = child.killed ? "hang" : "the process died";
    record(current.round, current.trial, {
      outcome: kind,
      fault: { kind, detail: `exit code ${code}, signal ${signal}` },
    });
  }
  return { round: current?.round ?? plan.firstRound - 1, ended };
}

const began = Date.now();
const { seed, seconds, only, timeout, from } = options;
const lastRound = from - 1 + (options.rounds ?? (seconds === undefined ? 100 : 1e9));
const deadline = began + 1000 * (seconds ?? 1e9);
let progress = { round: from - 1, ended: false };
while (!progress.ended)
  progress = await runChild({ seed, firstRound: progress.round + 1, lastRound, deadline, only, timeout });

const total = [...faults.values()].reduce((sum, count) => sum + count, 0);
for (const [title, count] of [...[...counts].sort(), ...faults]) console.log(`${String(count).padStart(8)}  ${title}`);
if (only !== "readers") console.log(`lanes that decided nothing: ${[...idle].join(" ") || "none"}`);
console.log(
  `seed ${seed}: ${progress.round - from + 1} rounds in ${Math.round((Date.now() - began) / 1000)} s, ${total} faults of ${faults.size} kinds`,
);
process.exitCode = total > 0 ? 1 : 0;
