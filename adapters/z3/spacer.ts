// Spacer as an engine. It runs once, with its own preprocessing and with proofs on; the witness is completed afterwards.
// Spacer is known to say `unsat` wrongly, so a verdict without a model or a refutation behind it does not count.
import { GaveUp } from "../../src/base/errors.ts";
import type { Engine, EngineContext } from "../../src/reasoning/engine.ts";
import type { Derivation } from "../../src/horn/derivation.ts";
import { featuresOf } from "../../src/horn/features.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import type { AnswerContext } from "../../src/reasoning/own-clauses.ts";
import { within } from "../../src/smt/solver.ts";
import { solveWith, type Finding, type Verdict } from "./external-answer.ts";
import { Encoding } from "./encoding.ts";
import { ModelText, requestOnCycles } from "./model-text.ts";
import type { Z3 } from "./locate.ts";
import { NO_PREPROCESSING, parameterCommands, seedParameters } from "./parameters.ts";
import { getReady, withSpacerSlot } from "./pool.ts";
import { HORN_LOGIC, RESET, SPACER_OPTIONS } from "./protocol.ts";
import type { Interpolator } from "./quantifiers.ts";
import { EASY_SECONDS, SpacerModel, type Solution } from "./spacer-model.ts";
import { readRefutation } from "./refutation.ts";
import { replay, type Claim } from "../../src/reasoning/replay/replay.ts";
import { Z3Failure, reasonUnknown, type Connection } from "./connection.ts";
import { GapTooWide, Unfounded } from "../../src/reasoning/replay/unfolding.ts";
import { decide } from "./units.ts";

type Parameters = Readonly<Record<string, string>>;

interface Refutation {
  readonly verdict: "unsat";
  readonly claims: readonly Claim[];
  readonly seconds: number;
  readonly bytes: number;
}

interface Wishes {
  /** Whether the model may be a guess that defines predicates by their own clauses. */
  readonly implicit?: boolean;
  /** Called as soon as Z3 has a verdict, before it prints the witness. */
  readonly onVerdict?: (verdict: Verdict) => void;
  /** Whether nobody will look at the witness of this verdict, so that Z3 need not print it. */
  readonly suffices?: (verdict: Verdict) => boolean;
}

/** What Z3 said, and how long it thought. */
type Reply =
  | (Solution & { readonly verdict: "sat" })
  | Refutation
  | { readonly verdict: "unknown"; readonly reason: string }
  | { readonly verdict: "bare"; readonly said: Verdict };

const CRASH = /SIGSEGV|SIGABRT|SIGBUS|SIGILL|SIGFPE|ASSERTION|UNEXPECTED CODE|out of bounds|unreachable/;
const IS_MODEL = /^\s*\((model)?\s*\(define-fun p\d+ .*\)\s*$/s;
/** The model of a shorter script is printed at once. */
const SHORT_SCRIPT = 5000;
const WIDEST_ENUMERATED = 12;
const REFUTATION_BYTES_PER_SECOND = 50_000;

/** The seconds that one way of completing a witness gets before another is tried. */
function patience(solvingSeconds: number): number {
  return 3 + 3 * solvingSeconds;
}

/** Z3 goes on after an error, so a parameter that this version lacks is only reported. */
async function prepare(connection: Connection, commands: string, context: EngineContext): Promise<void> {
  const reply = await connection.ask(`${RESET}${SPACER_OPTIONS}${commands}`, context.budget);
  const lacking = [...reply.matchAll(/^\(error "[^\n]*unknown parameter '([\w.]+)'/gm)].map(match => match[1]);
  if (lacking.length > 0) context.log(`this version of z3 does not know ${lacking.join(", ")}`);
  else if (reply.trim() !== "") throw connection.reject(reply);
}

/** Over finite sorts Z3 enumerates facts instead. That suits narrow bit-vectors, but 4.8.12 tries it at any width. */
function engineFor(system: ClauseSystem): Parameters {
  const wide = system.predicates.some(({ sorts }) =>
    sorts.some(sort => sort.kind === "BitVec" && sort.width > WIDEST_ENUMERATED),
  );
  return wide ? { "fp.engine": "spacer" } : {};
}

function run(
  z3: Z3,
  system: ClauseSystem,
  parameters: Parameters,
  context: EngineContext,
  wishes: Wishes = {},
): Promise<Reply> {
  const { budget } = context;
  const commands = parameterCommands({ ...engineFor(system), ...seedParameters(context.seed), ...parameters });
  return withSpacerSlot(z3, commands, async (slot, readyFor): Promise<Reply> => {
    const { connection } = slot;
    const encoding = new Encoding();
    const script = encoding.spacerScript(system, budget);
    // Z3's logic HORN lacks some theories.
    const isHorn = script.startsWith(HORN_LOGIC);
    const isReady = readyFor === "spacer" && commands === "" && isHorn;
    if (!isReady) await prepare(connection, commands, context);
    const began = budget.monitor.now();
    const check = isHorn ? "(check-sat)" : "(check-sat-using horn)";
    const verdict = await decide(connection, isReady ? script.slice(HORN_LOGIC.length) : script, check, budget);
    const seconds = (budget.monitor.now() - began) / 1000;
    if (verdict === "unknown") return { verdict, reason: `spacer gave up: ${await reasonUnknown(connection, budget)}` };
    wishes.onVerdict?.(verdict);
    if (wishes.suffices?.(verdict)) return { verdict: "bare", said: verdict };
    const frugal = verdict === "sat" && wishes.implicit && seconds <= EASY_SECONDS && script.length > SHORT_SCRIPT;
    const request = frugal ? requestOnCycles(system, encoding) : undefined;
    const part = request && (await connection.ask(request, budget));
    const partial = part !== undefined && !part.includes("(error ");
    const witness = partial ? part : await connection.ask(verdict === "sat" ? "(get-model)" : "(get-proof)", budget);
    if (verdict === "sat" && wishes.implicit) getReady(slot, "checker");
    const text = verdict === "sat" && new ModelText(witness, system, encoding);
    if (text && (partial || IS_MODEL.test(witness) || text.whole(budget)))
      return { verdict: "sat", text, partial, seconds };
    const claims = verdict === "unsat" && readRefutation(witness, encoding, budget);
    if (claims) return { verdict: "unsat", claims, seconds, bytes: witness.length };
    throw connection.reject(witness);
  });
}

function preprocesses(parameters: Parameters): boolean {
  return Object.entries(NO_PREPROCESSING).some(([name, value]) => parameters[name] !== value);
}

/** Where the gaps of a refutation are too hard to fill, a run without preprocessing gives one that has none. */
async function complete(
  z3: Z3,
  system: ClauseSystem,
  parameters: Parameters,
  refutation: Refutation,
  context: EngineContext,
): Promise<Derivation> {
  const { claims, seconds, bytes } = refutation;
  let fault: GaveUp | undefined;
  try {
    const completed = await within(
      context,
      { seconds: patience(seconds) + bytes / REFUTATION_BYTES_PER_SECOND },
      part => replay(system, claims, part),
    );
    if (completed) return completed;
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error;
    fault = error;
  }
  context.log(`${fault?.message ?? "completing the refutation takes too long"}; trying without preprocessing`);
  const refuted = fault instanceof Unfounded && !(fault instanceof GapTooWide);
  const again = await run(z3, system, { ...parameters, ...NO_PREPROCESSING }, context).catch((error: unknown) => {
    throw refuted ? fault : error;
  });
  if (again.verdict === "sat") throw new Unfounded("it said sat without preprocessing");
  if (again.verdict === "unknown" && fault) throw fault;
  return replay(system, again.verdict === "unsat" ? again.claims : claims, context);
}

async function find(
  z3: Z3,
  system: ClauseSystem,
  parameters: Parameters,
  wishes: Wishes,
  context: EngineContext,
): Promise<Finding> {
  const plain = { ...parameters, ...NO_PREPROCESSING };
  const implicit = wishes.implicit && preprocesses(parameters);
  let reply: Reply;
  try {
    reply = await run(z3, system, parameters, context, { ...wishes, implicit });
  } catch (error) {
    if (!(preprocesses(parameters) && error instanceof Z3Failure && CRASH.test(error.message))) throw error;
    context.log(`${error.message}; trying without preprocessing`);
    return find(z3, system, plain, wishes, context);
  }
  switch (reply.verdict) {
    case "unknown":
      return reply;
    case "bare":
      return reply.said === "sat" ? { verdict: "sat", model: notAsked } : { verdict: "unsat", derivation: notAsked };
    case "unsat":
      return {
        verdict: "unsat",
        derivation: (target, later) =>
          preprocesses(parameters) && target === system
            ? complete(z3, system, parameters, reply, later)
            : replay(target, reply.claims, later),
      };
    case "sat": {
      const interpolate: Interpolator = async (rest, part) => {
        const again = await run(z3, rest, plain, part);
        return again.verdict === "sat" ? again.text.whole(part.budget) : undefined;
      };
      const wholeText = async (later: EngineContext): Promise<ModelText> => {
        const again = await run(z3, system, parameters, later);
        if (again.verdict !== "sat") throw new GaveUp("spacer did not find its model again");
        return again.text;
      };
      const model = new SpacerModel(system, reply, { interpolate, wholeText }, context);
      return {
        verdict: "sat",
        model: async () => (implicit ? model.quick() : { model: await model.explicit(context) }),
      };
    }
  }
}

function notAsked(): Promise<never> {
  return Promise.reject(new GaveUp("none was asked for"));
}

/**
 * Parameters that are not on the allow-list are dropped. `onVerdict` is called when Z3 has a verdict, whose witness is still to be
 * completed. If the budget ends after that, the answer is the verdict alone. A model is Z3's word, and unchecked.
 */
export function spacer(z3: Z3, parameters: Parameters = {}, onVerdict?: (verdict: Verdict) => void): Engine {
  return {
    name: "spacer",
    solve(system, context: EngineContext & AnswerContext) {
      // An engine that Spacer serves has no `onVerdict`, and goes on to use the formulas.
      const implicit = context.takesImplicitModel === true && onVerdict !== undefined;
      let announced = false;
      const announce = (verdict: Verdict): void => {
        if (!announced) onVerdict?.(verdict);
        announced = true;
      };
      // Spacer's `unsat` is often wrong under a quantifier, so there its refutation is always replayed.
      const suffices = (verdict: Verdict): boolean =>
        onVerdict !== undefined &&
        context.verdictSuffices?.(verdict) === true &&
        (verdict === "sat" || !featuresOf(system).quantifiers);
      // A verdict on a system that stands in for this one may not hold of it.
      const wishes = (given: ClauseSystem): Wishes =>
        given === system ? { implicit, onVerdict: announce, suffices } : { implicit };
      const solver = (given: ClauseSystem): Promise<Finding> => find(z3, given, parameters, wishes(given), context);
      return solveWith(solver, system, context, announce);
    },
  };
}
