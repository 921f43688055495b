// The jobs of a decomposition: solving P≤k or P>k, and joining their models.
import { DEFAULT_LIMITS } from "../base/limits.ts";
import type { Model } from "../horn/model.ts";
import type { Answer } from "../reasoning/engine.ts";
import { inductivePart, provesQueries } from "../reasoning/weaken/houdini.ts";
import { within } from "../smt/solver.ts";
import { candidateModel, combineModels, lowerPart, upperPart, type Levels } from "../stages/dimension/decomposition.ts";
import { breaksClause } from "./certify-model.ts";
import type { Execution } from "./execute.ts";
import { undecided, type Outcome, type Target } from "./job.ts";
import { withoutQuantifiers } from "./presentation.ts";
import { suitsSummaries } from "./tables/applies.ts";

/** In the portfolio a larger part would take its lane's time just to be built. */
const MOST_CLAUSES_UNASKED = 20_000;
const SUMMARY_STEPS = 20_000;
const SHORTCUT_STEPS = 500_000;

export async function solvePart(
  target: Extract<Target, { kind: "atMost" | "moreThan" }>,
  execution: Execution,
): Promise<Outcome> {
  const { context, environment, job } = execution;
  const { system } = execution.pipeline;
  const { decompose = "auto", limits } = environment.settings;
  const clauses = limits?.clauses ?? (decompose === "auto" ? MOST_CLAUSES_UNASKED : DEFAULT_LIMITS.clauses);
  const summaries = target.kind === "atMost" ? await summariesUpTo(target.k, execution) : undefined;
  if (summaries) return { verdict: "sat", levels: summaries.map(level => execution.pack(level)) };
  const known = target.known && execution.unpack(target.known);
  const isDirect = target.kind === "moreThan" && target.via === "direct";
  const options = {
    known,
    invariants:
      known && isDirect
        ? await within(context, { steps: SHORTCUT_STEPS }, part =>
            inductivePart(system, candidateModel(system, known), part),
          )
        : undefined,
    budget: context.budget,
    limits: { clauses },
  };
  const part =
    target.kind === "atMost" ? lowerPart(system, target.k, options) : upperPart(system, target.k, target.via, options);
  const answer: Answer =
    part.system.clauses.length === 0
      ? { verdict: "sat", model: new Map() }
      : await execution.ask(environment.engine(job), part.system, context);
  if (answer.verdict === "unknown") return undecided(answer.reason);
  if (answer.verdict === "unsat") {
    return execution.conclude({
      ...answer,
      derivation: answer.derivation && (await part.derivationBack(answer.derivation, context)),
    });
  }
  const model = answer.model && (await withoutQuantifiers(answer.model, context));
  // Later parts assume this model, so a wrong one must stop here.
  if (!model || (await breaksClause(model, part.system, context)))
    return { ...undecided("its model is wrong or missing"), refuted: true };
  const levels = await part.levelsBack(model, context);
  const whole =
    target.kind === "atMost" && target.shortcut
      ? await generalise(candidateModel(system, levels), execution)
      : undefined;
  return whole?.certified ? whole : { verdict: "sat", levels: levels.map(level => execution.pack(level)) };
}

/** Exact summaries are the strongest model of P≤k, so they leave the least for P>k to prove. */
async function summariesUpTo(
  k: number,
  { job, pipeline, environment, context }: Execution,
): Promise<Levels | undefined> {
  const isAllowed = job.family === "polyhedra" && environment.selection.allowsAll(["newton"]);
  if (!isAllowed || !suitsSummaries(pipeline.system)) return undefined;
  const { exactLevels } = await import("../engines/newton/summaries.ts");
  return exactLevels(pipeline.system, k, SUMMARY_STEPS, context);
}

/** What holds up to dimension k often holds at every dimension. */
async function generalise(candidate: Model, execution: Execution): Promise<Outcome | undefined> {
  const { system } = execution.pipeline;
  const model = await within(execution.context, { steps: SHORTCUT_STEPS, seconds: 1 }, async part => {
    const invariants = await inductivePart(system, candidate, part);
    if (await provesQueries(system, invariants, part)) return invariants;
    execution.publish(invariants);
    return undefined;
  });
  return model && execution.conclude({ verdict: "sat", model });
}

export function combineParts(
  { lower, upper }: Extract<Target, { kind: "combination" }>,
  execution: Execution,
): Promise<Outcome> {
  const model = combineModels(execution.pipeline.system, execution.unpack(lower), execution.unpack(upper));
  return execution.conclude({ verdict: "sat", model });
}
