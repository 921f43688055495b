// Any program that reads the CHC-COMP format and prints `sat` or `unsat`, as an engine.
import { basename } from "node:path";
import type { Budget } from "../../src/base/budget.ts";
import { GaveUp, UsageError } from "../../src/base/errors.ts";
import type { Engine, EngineContext } from "../../src/reasoning/engine.ts";
import type { Derivation } from "../../src/horn/derivation.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import { within } from "../../src/smt/solver.ts";
import { killChild, spawnGuarded } from "../process/spawn.ts";
import { MAX_REPLY_BYTES, endingOf, excerpt, type Ending } from "../process/ending.ts";
import { withScratchFile } from "../process/scratch.ts";
import { solveWith, type Finding } from "../z3/external-answer.ts";
import { readDefinitions } from "../z3/definitions.ts";
import { Encoding } from "../z3/encoding.ts";
import { withoutQuantifiers } from "../z3/quantifiers.ts";
import { readRefutation } from "../z3/refutation.ts";
import { replay } from "../../src/reasoning/replay/replay.ts";
import { readFacts } from "./facts.ts";
import { splitWords } from "./words.ts";

const FILE = "{}";
const PROJECTION_SECONDS = 3;
const SHALLOW_STEPS = 50_000;

async function execute(
  [program, ...args]: readonly string[],
  input: string,
  budget: Budget,
): Promise<{ output: string; ending: Ending }> {
  const child = spawnGuarded(program, args);
  let output = "";
  const flood = new Promise<never>((_, reject) =>
    child.stdout.on("data", (chunk: Buffer) => {
      if (output.length <= MAX_REPLY_BYTES) output += chunk.toString("latin1");
      else reject(new GaveUp(`${basename(program)} printed more than ${MAX_REPLY_BYTES >> 20} MB`));
    }),
  );
  child.stdin.end(input);
  try {
    const ending = await budget.wait(Promise.race([endingOf(child), flood]));
    return { output, ending };
  } finally {
    killChild(child);
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.destroy();
  }
}

function run(words: readonly string[], script: string, budget: Budget): ReturnType<typeof execute> {
  if (!words.some(word => word.includes(FILE))) return execute(words, script, budget);
  return withScratchFile(script, ".smt2", path =>
    execute(
      words.map(word => word.split(FILE).join(path)),
      "",
      budget,
    ),
  );
}

async function find(words: readonly string[], system: ClauseSystem, context: EngineContext): Promise<Finding> {
  const { budget } = context;
  const name = basename(words[0]);
  const encoding = new Encoding();
  const script = `${encoding.competitionScript(system, budget)}(check-sat)\n`;
  const { output, ending } = await run(words, `${script}(get-model)\n(exit)\n`, budget);

  const verdicts = [...output.matchAll(/^(sat|unsat|unknown)[ \t\r]*$/gm)];
  const none = (reason: string): Finding => ({ verdict: "unknown", reason: `${name} ${reason}` });
  if (verdicts.length === 0)
    return none(ending.clean ? `gave no verdict: ${excerpt(output) || "no output"}` : ending.description);
  const [{ 1: verdict, index }] = verdicts;
  // After an error a solver may go on, and answer about the remaining clauses.
  const error = /^\s*\(error .*/m.exec(output.slice(0, index));
  if (error) return none(`reported an error: ${excerpt(error[0])}`);
  if (verdicts.some(other => other[1] !== verdict)) return none("gave several verdicts");
  if (ending.killed) return none(ending.description);
  if (verdict === "unknown") return none("answered unknown");
  const witness = output.slice(index + verdict.length);
  // Not every solver takes a request for a proof, so that comes in a second run, whose failure does no harm.
  const derivation = async (target: ClauseSystem, later: EngineContext): Promise<Derivation> => {
    const facts = readFacts(witness, encoding, budget);
    if (facts.length > 0) return replay(target, facts, later);
    const shallow = await within(later, { steps: SHALLOW_STEPS }, part => replay(target, [], part));
    if (shallow) return shallow;
    const again = await run(words, `(set-option :produce-proofs true)\n${script}(get-proof)\n(exit)\n`, later.budget);
    const proof = again.output.replace(/^unsat\s/m, "");
    return replay(target, readRefutation(proof, encoding, budget) ?? readFacts(proof, encoding, budget), later);
  };
  if (verdict === "unsat") return { verdict, derivation };
  const model = readDefinitions(witness, system, encoding, budget);
  if (!model) return { verdict: "sat", model: () => Promise.reject(new GaveUp(`${name} printed none`)) };
  return {
    verdict: "sat",
    model: async () => ({
      model: await withoutQuantifiers(system, model, async () => undefined, PROJECTION_SECONDS, context),
    }),
  };
}

/**
 * `line` is split into words as a shell would, and run without one. `{}` stands for a file that holds the clauses; without it
 * they go to standard input. A model that follows `sat` is read; after `unsat` a derivation is searched for, through
 * the facts that the solver printed. Throws UsageError if the line is empty or malformed.
 */
export function commandEngine(line: string): Engine {
  const words = splitWords(line);
  if (!words[0]) throw new UsageError("--engine-command needs a command");
  if (line.includes("\0")) throw new UsageError("--engine-command holds a null character");
  return {
    name: basename(words[0]),
    solve: (system, context) => solveWith(given => find(words, given, context), system, context),
  };
}
