// A disagreement is settled by a witness that the checker accepts, never by a vote.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Bench, LONG_OUTPUT_BYTES, relaxed } from "./bench.ts";
import { type Contestant, lastLine, type Launch, type Reply, replyOf } from "./contestant.ts";
import { digest, textOf } from "./prepare.ts";
import { type Decision, ARBITER, type Evidence, isAnswer, type Settlement } from "./records.ts";

export interface Claim {
  readonly contestant: Contestant;
  readonly answer: Decision;
}

export interface Dispute {
  readonly task: string;
  /** Plain SMT-LIB. */
  readonly file: string;
  readonly claims: readonly Claim[];
}

export const WITNESS_FOLDER = "witnesses";

/** Comments, strings and quoted symbols are matched so that they are passed over. */
const QUESTION = /;.*|"[^"]*"|\|[^|]*\||\(\s*(?:(check-sat)\s*\)|(query)[\s(])/g;
const CHECK_STATUS = new Map<number, Evidence["status"]>([
  [0, "valid"],
  [3, "invalid"],
]);

/** Holds nothing that a file system treats specially, and differs for different runs. */
function witnessPath(task: string, solver: string): string {
  const tame = (name: string): string =>
    name
      .replace(/[^\w.-]+/g, "_")
      .replace(/^[._-]+|_+$/g, "")
      .slice(-60);
  return `${WITNESS_FOLDER}/${tame(task)}.${tame(solver)}.${digest(`${task}\n${solver}`).slice(0, 8)}.txt`;
}

/** Solves again for the witnesses and checks each. `folder` is for temporary files. */
export async function settle({ task, file, claims }: Dispute, folder: string, bench: Bench): Promise<Settlement> {
  const { run, signal } = bench;
  const limits = relaxed(bench.limits);
  const text = (await textOf(file)) ?? "";
  const questions = [...text.matchAll(QUESTION)].filter(match => match[1] ?? match[2]);
  const missing = (solver: string, answer: Decision, reason: string | null): Evidence => ({
    solver,
    answer,
    status: "missing",
    reason,
    file: null,
  });
  if (questions.length !== 1) {
    const reason = `the script asks ${questions.length} questions, not one`;
    return {
      task,
      proved: null,
      evidence: claims.map(({ contestant, answer }) => missing(contestant.name, answer, reason)),
    };
  }

  const [question] = questions;
  const asking = join(folder, "asking.smt2");
  const end = question.index + question[0].length;
  writeFileSync(asking, question[1] ? `${text.slice(0, end)}\n(get-model)\n` : text);

  const ask = async (launch: Launch, problem: string): Promise<Reply> =>
    replyOf(await run({ ...launch(problem, limits), keepBytes: LONG_OUTPUT_BYTES }, limits, signal));

  const examine = async (solver: string, answer: Decision, { outcome, rest }: Reply): Promise<Evidence> => {
    if (outcome !== answer) return missing(solver, answer, `the second run ended in ${outcome}`);
    const witness = rest.trim();
    if (witness === "" || witness.startsWith("(error")) return missing(solver, answer, null);
    const saved = witnessPath(task, solver);
    const path = join(bench.folder, saved);
    mkdirSync(dirname(path), { recursive: true });
    // With the verdict before it, the checker refuses a witness that is valid for the opposite answer.
    writeFileSync(path, `${answer}\n${witness}\n`);
    const found = (status: Evidence["status"], reason: string | null): Evidence => ({
      solver,
      answer,
      status,
      reason,
      file: saved,
    });
    const checked = await run({ argv: bench.check(file, path), keepBytes: 4096 }, limits, signal);
    if (checked.exceeded) return found("unknown", `the checker reached its ${checked.exceeded} limit`);
    const status = CHECK_STATUS.get(checked.exitCode) ?? "unknown";
    const why = `${checked.stdout} ${checked.stderr}`.replace(/^\s*(invalid|unknown)\b:?/, "").replace(/\s+/g, " ");
    return found(status, status === "valid" ? null : lastLine(why));
  };

  const evidence: Evidence[] = [];
  for (const { contestant, answer } of claims) {
    evidence.push(
      await examine(contestant.name, answer, await ask(contestant.witness, answer === "sat" ? asking : file)),
    );
  }
  if (!evidence.some(each => each.status === "valid")) {
    const reply = await ask(bench.arbiter, file);
    if (isAnswer(reply.outcome)) evidence.push(await examine(ARBITER, reply.outcome, reply));
  }
  const proved = new Set(evidence.filter(each => each.status === "valid").map(each => each.answer));
  return { task, proved: proved.size === 1 ? [...proved][0] : null, evidence };
}
