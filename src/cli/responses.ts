// All that is printed in response to one question.
import { canonicalName } from "../../adapters/z3/parameters.ts";
import { witnessText } from "../api/result-data.ts";
import { GaveUp, InputError } from "../base/errors.ts";
import { DECIDED_PREFIX } from "../compare/records.ts";
import { isSymbol, type SExpr } from "../formats/smtlib/sexpr.ts";
import {
  printCertificate,
  printPlainInvariants,
  printProof,
  printRefutation,
  printTuples,
} from "../formats/z3-witnesses.ts";
import type { Parameters } from "./parameters.ts";
import { jsonOf, queryLine, statisticsOf, verdictOf, type Reply } from "./report.ts";
import { errorResponse, note, writeError } from "./stdio.ts";
import { TIMEOUT } from "./watch.ts";

export interface OutputFlags {
  readonly witness?: boolean;
  readonly json?: boolean;
  readonly explain?: boolean;
  readonly dot?: boolean;
  readonly statistics?: boolean;
  readonly verbose?: boolean;
  /** As z3 does under `-T:`, say `timeout` and end. */
  readonly sayTimeout?: boolean;
  /** For `compare`: say on standard error how a verdict was reached. */
  readonly sayMethod?: boolean;
  /** As `strahler-z3`: witnesses that a script asks for come in z3's forms. */
  readonly followZ3?: boolean;
  readonly z3?: string;
}

interface Output {
  readonly flags: OutputFlags;
  readonly parameters: Parameters;
  /** Takes a response, without its newline. */
  say(text: string): void;
}

/** `attributes` are those of a `query` command. */
export async function respondTo(
  answer: Reply,
  attributes: readonly SExpr[],
  timedOut: boolean,
  { flags, parameters, say }: Output,
): Promise<void> {
  const { question, result } = answer;
  const verdict = verdictOf(answer);
  annotate(answer, flags);
  if (flags.json) return say(jsonOf(answer));
  if (flags.dot && result.derivation) {
    const { derivationDot } = await import("../formats/witness/dot.ts");
    return say(`// ${verdict}\n${derivationDot(question, result.derivation)}`);
  }
  const show = (text: string | undefined): void => void (text !== undefined && say(text));
  const asked = (name: "print_certificate" | "print_answer" | "print_statistics"): boolean => {
    const at = attributes.findIndex(each => each.kind === "keyword" && canonicalName(each.text) === name);
    return question.fixedpoint && (at < 0 ? parameters.isOn(`fp.${name}`) : isSymbol(attributes[at + 1], "true"));
  };
  say(timedOut ? TIMEOUT : verdict);
  if (flags.dot) note("there is no derivation to draw");
  for (const query of result.queries ?? []) {
    say(queryLine(query));
    if (flags.witness) show(witnessText(question, query));
  }
  if (flags.witness) {
    if (!result.queries?.length) show(witnessText(question, result));
  } else if (parameters.isOn("dump_models") && result.model && !question.fixedpoint) {
    const plain = flags.followZ3 ? printPlainInvariants(question, result.model) : undefined;
    if (plain) note("z3's form cannot hold the whole model, so these are only its invariants; --witness prints all");
    show(plain ?? witnessText(question, result));
  } else if (answer.tuples && asked("print_answer")) {
    say(printTuples(question, question.relation!, answer.tuples));
  } else if (answer.tuplesMissing && result.derivation && asked("print_answer")) {
    say(errorResponse(new InputError(`the tuples are not available: ${answer.tuplesMissing}`)));
  } else if (flags.followZ3) {
    const { model, derivation } = result;
    for (const name of ["print_answer", "print_certificate"] as const) {
      if (derivation && asked(name)) show(unlessTooLong(() => printRefutation(question, derivation)));
    }
    if (model && asked("print_certificate")) say(printCertificate(question, model));
  } else if (asked("print_certificate") || asked("print_answer")) {
    show(witnessText(question, result));
  }
  if (flags.explain) {
    if (question.fixedpoint)
      say("A query is sat when it is reachable. What follows is about its clauses, which are then unsat.");
    say(await (await import("./explain.ts")).explain(answer));
  }
  if (flags.statistics || asked("print_statistics")) say(statisticsOf(answer));
}

/** What goes to standard error. */
function annotate({ result, gap }: Reply, flags: OutputFlags): void {
  const { verdict, reason, method, dimension, certified, provedQueries = [] } = result;
  if (verdict === "unknown") note(`unknown: ${reason ?? "no engine decided"}`);
  else if (!certified) note(`the verdict is not certified: ${reason ?? "its witness was not checked"}`);
  if (provedQueries.length > 0 && !result.queries)
    note(`the queries of these clauses are proved: ${provedQueries.join(", ")}`);
  if (gap && !flags.explain) note(`the invariants allow ${gap.state}, which breaks ${gap.query}`);
  if (flags.sayMethod && verdict !== "unknown")
    writeError(`${DECIDED_PREFIX}${JSON.stringify({ method, dimension, certified })}\n`);
}

/** The reply to `get-model` or `get-proof`. */
export function witnessReply({ question, result }: Reply, flags: OutputFlags): string | undefined {
  const { derivation } = result;
  return flags.followZ3 && derivation
    ? unlessTooLong(() => printProof(question, derivation))
    : witnessText(question, result);
}

/** z3's proofs have no form for a repetition, and some are too long to write out. */
function unlessTooLong(print: () => string): string | undefined {
  try {
    return print();
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error;
    note(`there is no proof in z3's form: ${error.message}`);
    return undefined;
  }
}
