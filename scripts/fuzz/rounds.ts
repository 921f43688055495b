// The fuzzer's child process. It announces each trial before it starts, so that its parent knows which one hung or crashed it.
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { shutdown } from "../../src/api/solve.ts";
import { Random } from "../../test/support/random-system.ts";
import { configurations, Referee, singleLanes } from "./engines.ts";
import { Oracle } from "./oracle.ts";
import { readerTrial, tryReading } from "./readers.ts";
import { printedScript, richScript } from "./systems.ts";
import { type Finding, shrink, type Trial } from "./trial.ts";

export interface Plan {
  readonly seed: number;
  readonly firstRound: number;
  readonly lastRound: number;
  /** Milliseconds since 1970. */
  readonly deadline: number;
  readonly only?: "readers" | "engines";
  /** Seconds for one run of the solver or of Z3. */
  readonly timeout: number;
}

export type Message =
  | { readonly type: "start"; readonly round: number; readonly trial: Trial }
  | { readonly type: "finding"; readonly round: number; readonly trial: Trial; readonly finding: Finding }
  | { readonly type: "end" };

const READINGS_A_ROUND = 100;
const SHRINKING_TRIES = { readers: 200, engines: 15 };

const plan = JSON.parse(process.argv[2]) as Plan;
const oracle = new Oracle(locateZ3() ?? { kind: "wasm" }, plan.timeout);
const send = (message: Message): Promise<unknown> => new Promise(resolve => process.send!(message, resolve));
const shrunk = new Set<string>();

/** The first fault of each kind is shrunk. */
async function attempt(round: number, given: Trial, run: (trial: Trial) => Promise<Finding> | Finding): Promise<void> {
  const announced = async (trial: Trial): Promise<Finding> => {
    await send({ type: "start", round, trial });
    return run(trial);
  };
  let [trial, finding] = [given, await announced(given)];
  const kind = finding.fault?.kind;
  if (kind !== undefined && !shrunk.has(kind)) {
    shrunk.add(kind);
    const text = await shrink(
      given.text,
      async shorter => {
        if (given.settings && !(shorter.includes("(set-logic") && shorter.includes("(check-sat)"))) return false;
        const again = await announced({ ...given, text: shorter });
        if (again.fault?.kind === kind) finding = again;
        return again.fault?.kind === kind;
      },
      SHRINKING_TRIES[given.settings ? "engines" : "readers"],
    );
    trial = { ...given, text };
  }
  await send({ type: "finding", round, trial, finding });
}

process.on("disconnect", () => process.exit());
for (let round = plan.firstRound; round <= plan.lastRound && Date.now() < plan.deadline; round++) {
  // Each round has its own sources, so that it can be replayed alone.
  const source = (part: number): Random => new Random(new Random(plan.seed).below(2 ** 30) + 2 * round + part);
  if (plan.only !== "engines") {
    const random = source(0);
    for (let left = READINGS_A_ROUND; left > 0; left--) await attempt(round, readerTrial(random), tryReading);
  }
  if (plan.only !== "readers") {
    const random = source(1);
    const script = random.chance(0.7) ? richScript(random) : printedScript(random);
    const referee = new Referee(script, oracle);
    for (const settings of [...configurations(random, plan.timeout), ...singleLanes(script, random, plan.timeout)]) {
      await attempt(round, { text: script, extension: "smt2", settings }, ({ text }) =>
        (text === script ? referee : new Referee(text, oracle)).run(settings),
      );
    }
  }
}
await shutdown();
await send({ type: "end" });
process.disconnect();
