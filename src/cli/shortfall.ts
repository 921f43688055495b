// What a user can act on after `unknown`: short invariants, and one state that tells which hint is missing.
import { violation, type Model } from "../horn/model.ts";
import { isQuery, type Problem } from "../horn/system.ts";
import { irredundant } from "../portfolio/presentation.ts";
import { briefly } from "../runtime/call.ts";
import { satisfy, type Context } from "../smt/solver.ts";
import { completingEvaluator } from "../terms/evaluate.ts";
import { Describer } from "./describe.ts";
import type { Gap, Reply } from "./report.ts";

/** These come after the timeout. */
const SHORTENING_SECONDS = 0.4;
const GAP_SECONDS = 0.2;

export async function withShortfall(reply: Reply, z3: string | undefined): Promise<Reply> {
  const { question, result } = reply;
  const found = result.invariants;
  if (!found) return reply;
  const invariants =
    (await briefly({ z3 }, Infinity, context => irredundant(found, context, SHORTENING_SECONDS))) ?? found;
  const gap = await briefly({ z3 }, GAP_SECONDS, context =>
    gapOf(question, invariants, result.provedQueries ?? [], context),
  );
  return { ...reply, result: { ...result, invariants }, gap };
}

export async function gapOf(
  problem: Problem,
  invariants: Model,
  proved: readonly number[],
  context: Context,
): Promise<Gap | undefined> {
  for (const clause of problem.clauses) {
    if (!isQuery(clause) || proved.includes(clause.origin.assertion) || clause.body.length === 0) continue;
    const outcome = await satisfy(violation(invariants, clause), context);
    if (outcome.status !== "sat") continue;
    const evaluate = completingEvaluator(outcome.model);
    const describer = new Describer(problem);
    const facts = clause.body.map(({ predicate, args }) => describer.state(predicate, args.map(evaluate)));
    return { state: facts.join(" and "), query: describer.clause(clause) };
  }
  return undefined;
}
