// The replies to the commands that ask about the solver, or about its last answer.
import { OutOfBudget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { GaveUp, InputError } from "../base/errors.ts";
import { VERSION } from "../base/package.ts";
import type { Command, Question, Script } from "../formats/smtlib/script.ts";
import { expectList, failAt, positionOf, quoteString, showSExpr } from "../formats/smtlib/sexpr.ts";
import { quoteSymbol } from "../formats/smtlib/vocabulary.ts";
import { compactSteps, loopsOf, type Derivation } from "../horn/derivation.ts";
import type { Problem } from "../horn/system.ts";
import type { Verdict } from "../portfolio/result.ts";
import { statisticsOf, verdictOf, type Reply } from "./report.ts";
import { witnessReply, type OutputFlags } from "./responses.ts";
import { errorResponse } from "./stdio.ts";
import type { Surroundings } from "./surroundings.ts";
import { Z3_VERSION } from "./z3-flags.ts";

export function infoReply(key: string, latest: Reply | undefined, depth: number, flags: OutputFlags): string {
  const pair = (value: string | number): string => `(${key} ${value})`;
  switch (key) {
    case ":name":
      return pair('"Strahler"');
    case ":version":
      return pair(quoteString(flags.followZ3 ? Z3_VERSION : VERSION));
    case ":authors":
      return pair('"The Strahler project"');
    case ":error-behavior":
      return pair("continued-execution");
    case ":status":
      return pair(latest ? verdictOf(latest) : "unknown");
    case ":reason-unknown":
      return pair(quoteString((latest?.result.verdict === "unknown" && latest.result.reason) || ""));
    case ":assertion-stack-levels":
      return pair(depth);
    case ":all-statistics":
      return statisticsOf(latest);
    default:
      return "unsupported";
  }
}

export function modelOrProofReply(command: Command, answer: Reply | undefined, flags: OutputFlags): string {
  const [what, verdict] = command.name === "get-model" ? (["model", "sat"] as const) : (["proof", "unsat"] as const);
  const witness = answer?.result.verdict === verdict ? witnessReply(answer, flags) : undefined;
  return witness ?? unavailable(what, verdict, command, answer);
}

export function coreReply(command: Command, answer: Reply | undefined): string {
  const derivation = answer?.result.derivation;
  if (!derivation) return unavailable("unsat core", "unsat", command, answer);
  return coreOf(answer.question, derivation, command.name === "get-unsat-core");
}

/** Throws InputError for a term that cannot be read. */
export async function valuesReply(
  command: Command,
  answer: Reply | undefined,
  script: Script,
  world: Surroundings,
): Promise<string> {
  const { name, args, at } = command;
  const { flags, watch, decide } = world;
  const first = args[0] ?? failAt(at, `${name} needs a term`);
  const exprs = name === "eval" ? [first] : expectList(first, "a list of terms");
  const subjects = exprs.map(expr => {
    const meaning = expr.kind === "symbol" ? script.signature.lookup(expr.text).at(-1) : undefined;
    return meaning?.kind === "predicate" && meaning.predicate.sorts.length > 0 ? meaning.predicate : script.term(expr);
  });
  const model = answer?.result.model;
  if (!model) return unavailable("model", "sat", command, answer);
  const [{ lambdaText, valueText }, { withContext }] = await Promise.all([
    import("./values.ts"),
    import("../runtime/context.ts"),
  ]);
  const timeout = Math.min(watch.secondsLeft, world.limitsNow().seconds);
  const texts: string[] = [];
  try {
    await withContext({ z3: flags.z3, timeout, signal: watch.signal }, async context => {
      const aside = async (problem: Problem): Promise<Verdict> =>
        (await decide({ ...problem, fixedpoint: false }, { witness: false, aside: true })).result.verdict;
      const valuation = { problem: answer.question, model, context, decide: aside };
      for (const each of subjects)
        texts.push("sorts" in each ? lambdaText(each, valuation) : await valueText(each, valuation));
    });
  } catch (error) {
    if (!(error instanceof GaveUp || error instanceof OutOfBudget)) throw error;
    const position = positionOf(exprs[texts.length]);
    return errorResponse(new InputError(`the value is not available: ${error.message}`, position));
  }
  const pairs = texts.map((text, i) => `(${showSExpr(exprs[i])} ${text})`);
  return name === "eval" ? texts[0] : `(${pairs.join("\n ")})`;
}

/** A script may ask for a witness without knowing the verdict, so asking in vain is not bad input. */
function unavailable(what: string, verdict: Verdict, { at }: Command, answer: Reply | undefined): string {
  const why = !answer
    ? "the problem has no verdict"
    : answer.result.verdict === verdict
      ? answer.result.reason
      : `the answer was ${verdictOf(answer)}`;
  return errorResponse(new InputError(`${what} is not available: ${why}`, positionOf(at)));
}

/** The labels of the assertions that the derivation uses, and its assumptions. */
function coreOf(question: Question, derivation: Derivation, labels: boolean): string {
  const used = new Set<number>();
  const shapes = loopsOf(derivation).map(loop => loop.shape);
  for (const step of compactSteps(derivation)) used.add(step.clause.origin.assertion);
  for (const { parts } of shapes) {
    for (const part of parts) {
      if ("inner" in part) shapes.push(part.inner);
      else used.add(part.clause.origin.assertion);
    }
  }
  const { assertions, assumptions = [] } = question;
  const names = assertions.flatMap(({ origin: { assertion, label } }, i) => {
    const name = labels && label !== undefined ? quoteSymbol(label) : undefined;
    return (used.has(assertion) ? (assumptions[i - assertions.length + assumptions.length] ?? name) : undefined) ?? [];
  });
  return `(${unique(names).join(" ")})`;
}
