// One system through every engine and construction. A witness outranks Spacer's verdict, which is sometimes wrong.
import { check } from "../../src/api/check.ts";
import { solve } from "../../src/api/solve.ts";
import { unique } from "../../src/base/collections.ts";
import { readProblem } from "../../src/formats/read.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printDerivation, printFact, printModel } from "../../src/formats/witness/print.ts";
import { isTooLong, type Derivation } from "../../src/horn/derivation.ts";
import { featuresOf, type Features } from "../../src/horn/features.ts";
import { listSteps } from "../../src/horn/listing.ts";
import type { Problem } from "../../src/horn/system.ts";
import type { Outcome } from "../../src/portfolio/job.ts";
import type { Settings, Technique } from "../../src/portfolio/options.ts";
import type { Lane } from "../../src/portfolio/row.ts";
import { TABLES, TECHNIQUES } from "../../src/portfolio/tables.ts";
import type { Random } from "../../test/support/random-system.ts";
import { runPipeline } from "../../test/support/tables.ts";
import type { Oracle, Reply } from "./oracle.ts";
import { crash, gist, type Fault, type Finding } from "./trial.ts";

const CONFIGURATIONS: readonly Settings[] = [
  {},
  { z3: "none" },
  ...(["polyhedra", "spacer"] as const).flatMap(engine =>
    (["off", "direct", "fta"] as const).map(decompose => ({ engine, decompose })),
  ),
];

/** The first technique to answer hides the faults of the others, so some are switched off at random. */
export function configurations(random: Random, timeout: number): Settings[] {
  return CONFIGURATIONS.map(base => {
    const optional = (Object.keys(TECHNIQUES) as Technique[]).filter(
      name => name !== base.engine && name !== base.decompose,
    );
    const disable = random.chance(0.5) ? [] : optional.filter(name => random.chance(name === "simplify" ? 0.6 : 0.15));
    return { ...base, disable, timeout, seed: random.below(100), jobs: random.chance(0.15) ? 2 : 1 };
  });
}

const LANES_A_ROUND = 6;
const LONGEST_FOR_Z3 = 10_000;

/** Some of the lanes that the schedule gives this problem, each alone. Simplification would decide most problems for them. */
export function singleLanes(script: string, random: Random, timeout: number): Settings[] {
  const features = featuresOf(readProblem(script));
  const lanes = TABLES.lanes.filter(lane => !lane.strengthened && lane.when?.(features) !== false);
  // Those with stages of their own come up twice as often.
  const weighted = [...lanes, ...lanes.filter(lane => lane.stages.length > 1)].map(lane => lane.name);
  const names = new Set(random.list(LANES_A_ROUND, () => random.pick(weighted)));
  return [...names].map(name => ({
    lanes: [name],
    disable: random.chance(0.6) ? ["simplify"] : [],
    timeout,
    seed: random.below(100),
    jobs: 8,
  }));
}

/** What makes a generated problem look like a large program, or like hardware. */
const DISGUISES: readonly Partial<Features>[] = [{ size: 10_000, predicates: 100 }, { wires: true }];
const HIDDEN_A_ROUND = 2;

/** Some of the lanes that the schedule keeps for larger problems than the generated ones. */
export function hiddenLanes(script: string, random: Random): Lane[] {
  const features = featuresOf(readProblem(script));
  const hidden = TABLES.lanes.filter(
    ({ when }) => when?.(features) === false && DISGUISES.some(disguise => when({ ...features, ...disguise })),
  );
  return hidden.length === 0 ? [] : unique(random.list(HIDDEN_A_ROUND, () => random.pick(hidden)));
}

function stepsAsText(problem: Problem, derivation: Derivation): Parameters<Oracle["gap"]>[1] {
  const names = new Names("user", problem);
  const steps = listSteps(derivation);
  const facts = new Map(steps.map(step => [step.name, printFact(step.fact, names)]));
  return steps.map(({ name, assertion, premises }) => ({
    assertion,
    fact: facts.get(name)!,
    premises: premises.map(each => facts.get(each)!),
  }));
}

/** The witness as a user meets it: printed, and given to `check` with the problem read anew. */
async function recheck(script: string, printed: string, timeout: number | undefined): Promise<Fault | undefined> {
  const outcome = await check(readProblem(script), printed, { timeout });
  if (outcome.status !== "invalid") return undefined;
  return { kind: "a printed witness is invalid", detail: `${outcome.reason}\n${printed}` };
}

/** Judges runs on one script, and asks Z3 about each witness once. */
export class Referee {
  private expected: Reply | undefined;
  private readonly replies = new Map<string, Reply>();

  constructor(
    private readonly script: string,
    private readonly oracle: Oracle,
  ) {}

  /** With `hidden`, that row runs by itself, whatever the schedule says. */
  async run(settings: Settings, hidden?: Lane): Promise<Finding> {
    try {
      const problem = readProblem(this.script);
      const warnings: string[] = [];
      const hear = (event: { kind: string; lane?: string; message?: string }): void =>
        void (event.kind === "warning" && warnings.push(`${event.lane ?? hidden?.name}: ${event.message}`));
      let result: Outcome;
      if (hidden) {
        const limits = { seconds: settings.timeout! };
        const { notices, ...outcome } = await runPipeline(problem, hidden.stages, hidden.engine, { settings, limits });
        notices.forEach(hear);
        result = { ...outcome, method: hidden.name };
      } else {
        result = await solve(problem, { ...settings, memory: 2000, onProgress: hear });
      }
      const finding = { ...(await this.judge(problem, result, settings)), lane: result.method };
      // Spacer's own models can be invalid, and the solver is right to warn of one.
      const warning = warnings.find(each => !/^[^:]*spacer[^:]*: (?!failed)/i.test(each));
      const isMisled = settings.z3 !== undefined && settings.z3 !== "none";
      if (finding.fault || warning === undefined || isMisled) return finding;
      return {
        ...finding,
        fault: { kind: `warning: ${gist(warning.replace(/^[^:]*: /, ""))}`, detail: warnings.join("\n") },
      };
    } catch (error) {
      return crash(error);
    }
  }

  private async judge(
    problem: Problem,
    { verdict, certified, model, derivation, method }: Outcome,
    { timeout }: Settings,
  ): Promise<Finding> {
    if (verdict === "unknown") return { outcome: "unknown" };
    const { script, oracle } = this;
    const expected = (this.expected ??= oracle.verdict(script));
    const contradicted = expected !== verdict && expected !== "unknown";
    const wrong = (detail: string): Finding => ({
      outcome: "wrong",
      fault: { kind: `wrong ${verdict}`, detail: `by ${method}; ${detail}` },
    });
    const printed = model ? printModel(problem, model) : derivation && printDerivation(problem, derivation);
    if (printed === undefined || !certified)
      return { outcome: verdict, fault: { kind: "a verdict without a checked witness", detail: `by ${method}` } };
    const fault = await recheck(script, printed, timeout);
    if (fault) return { outcome: verdict, fault };

    if (!this.replies.has(printed)) {
      this.replies.set(
        printed,
        model
          ? oracle.breach(script, printed)
          : expected === "unsat"
            ? "unsat"
            : isTooLong(derivation!, LONGEST_FOR_Z3)
              ? "unknown"
              : oracle.gap(script, stepsAsText(problem, derivation!)),
      );
    }
    const reply = this.replies.get(printed);
    if (reply === "sat") return wrong(`Z3 says ${expected}, and refutes the witness\n${printed}`);
    if (reply === "unsat")
      return { outcome: contradicted ? `${verdict}, confirmed by Z3 against Spacer` : `${verdict}, confirmed by Z3` };
    if (contradicted) return wrong(`Z3 says ${expected}, and cannot decide the witness\n${printed}`);
    return { outcome: expected === verdict ? `${verdict}, confirmed by Z3` : `${verdict}, Z3 undecided` };
  }
}
