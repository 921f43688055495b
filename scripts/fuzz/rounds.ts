// The fuzzer's child process. It announces each trial before it starts, so that its parent knows which one hung or crashed it.
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { shutdown } from "../../src/api/solve.ts";
import type { Settings } from "../../src/portfolio/options.ts";
import type { Lane } from "../../src/portfolio/row.ts";
import { forgetTermsIfMany } from "../../src/terms/term.ts";
import { Random } from "../../test/support/random-system.ts";
import { Referee, configurations, hiddenLanes, singleLanes } from "./engines.ts";
import { finiteProblem, tryChecking, trySolving } from "./finite.ts";
import { liars } from "./liars.ts";
import { Oracle } from "./oracle.ts";
import { readerTrial, tryReading } from "./readers.ts";
import { printedScript, richScript } from "./systems.ts";
import { crash, shrink, type Finding, type Trial } from "./trial.ts";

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
const FINITE_A_ROUND = 3;
const SHRINKING_TRIES = { readers: 200, engines: 15 };

const plan = JSON.parse(process.argv[2]) as Plan;
const z3 = locateZ3() ?? { kind: "wasm" };
const oracle = new Oracle(z3, plan.timeout);
const lying = liars(z3);
const send = (message: Message): Promise<unknown> => new Promise(resolve => process.send!(message, resolve));
const shrunk = new Set<string>();

/** The first fault of each kind is shrunk. */
async function attempt(round: number, given: Trial, run: (trial: Trial) => Promise<Finding> | Finding): Promise<void> {
  const announced = async (trial: Trial): Promise<Finding> => {
    await send({ type: "start", round, trial });
    forgetTermsIfMany();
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

/** Enumeration knows the answer for the whole script only, so a shortened one is passed over. */
async function attemptFinite(round: number, random: Random): Promise<void> {
  const { timeout } = plan;
  for (const problem of random.list(FINITE_A_ROUND, () => finiteProblem(random))) {
    const run = (settings: Settings, work: () => Promise<Finding>): Promise<void> =>
      attempt(round, { text: problem.script, extension: "smt2", settings }, ({ text }) =>
        text === problem.script ? work().catch(crash) : { outcome: "shortened" },
      );
    for (const settings of [
      { timeout },
      { timeout, z3: "none" },
      { timeout, z3: random.pick(lying), engine: "spacer" } as const,
    ])
      await run(settings, () => trySolving(problem, settings));
    for (const model of problem.models) await run({ timeout }, () => tryChecking(problem, model, { timeout }));
  }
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
    const misled: Settings = { z3: random.pick(lying), engine: "spacer", timeout: plan.timeout };
    const judge = (settings: Settings, hidden?: Lane): Promise<void> =>
      attempt(round, { text: script, extension: "smt2", settings }, ({ text }) =>
        (text === script ? referee : new Referee(text, oracle)).run(settings, hidden),
      );
    for (const settings of [
      ...configurations(random, plan.timeout),
      ...singleLanes(script, random, plan.timeout),
      misled,
    ])
      await judge(settings);
    for (const lane of hiddenLanes(script, random))
      await judge({ lanes: [lane.name], disable: ["simplify"], timeout: plan.timeout }, lane);
    await attemptFinite(round, random);
  }
}
await shutdown();
await send({ type: "end" });
process.disconnect();
