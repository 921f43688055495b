// Answers the commands of a script, each as it comes.
import { canonicalName } from "../../adapters/z3/parameters.ts";
import { InputError } from "../base/errors.ts";
import type { SizeLimits } from "../base/limits.ts";
import { VERSION } from "../base/package.ts";
import { Lexer, excerpt, type Source } from "../formats/smtlib/lexer.ts";
import { Script, isPassive, type Command, type Question } from "../formats/smtlib/script.ts";
import { failAt, positionOf, quoteString, showSExpr, type SExpr } from "../formats/smtlib/sexpr.ts";
import { Consequence } from "../formats/smtlib/signature.ts";
import type { Model } from "../horn/model.ts";
import { gatherHints } from "../portfolio/carry-over.ts";
import { unknownResult, type Result } from "../portfolio/result.ts";
import { forgetTerms } from "../terms/term.ts";
import type { Parameters } from "./parameters.ts";
import { respondTo, witnessReply, type OutputFlags } from "./responses.ts";
import { jsonOfError, statisticsOf, verdictOf, type Reply } from "./report.ts";
import { errorResponse, note, warn } from "./stdio.ts";
import type { Watch } from "./watch.ts";

export interface Surroundings {
  readonly flags: OutputFlags;
  readonly limits: SizeLimits;
  readonly parameters: Parameters;
  readonly watch: Watch;
  /** `witness` says whether one may be shown. `earlier` holds the invariants of earlier questions. */
  decide(question: Question, wishes: { witness: boolean; earlier?: Model }): Promise<Result>;
  /** Takes a response, without its newline. */
  say(text: string): void;
}

/** One fault often causes many. Past these, only commands that must have a reply get theirs. */
const ERRORS_SHOWN = 10;
const ERRORS_ENDURED = 1000;
const QUESTIONS_BETWEEN_SWEEPS = 32;
const QUESTIONS = ["check-sat", "check-sat-assuming", "check-sat-using", "query"];

export class Session {
  /** Whether any input was bad. */
  failed = false;
  /** Whether the rest of the input is to be left unread. */
  finished = false;
  questions = 0;
  /** Whether a command other than a question has had a reply. */
  private conversed = false;
  private readonly script: Script;
  private errors = 0;
  private earlier: Model | undefined;
  /** False once the rest of the input is at hand, and neither asks for a witness nor asks again. */
  private witnessMayBeUsed: () => boolean = () => true;
  /** The answer to the problem as it now stands. */
  private answer: Reply | undefined;
  private latest: Reply | undefined;

  constructor(private readonly world: Surroundings) {
    this.script = new Script({ limits: world.limits, budget: world.watch.budget, warn });
  }

  /** Whether the client only asked about the solver, and left. Such a script has no question, yet is not cut off. */
  get probed(): boolean {
    return this.finished && this.conversed && this.script.problem().assertions.length === 0;
  }

  /** Throws OutOfBudget if the run ends while it reads. `isLast` says that no more input follows. */
  async run(source: Source, isLast = false): Promise<void> {
    const { watch, limits } = this.world;
    const lexer = new Lexer(source, { nesting: limits.nesting, budget: watch.budget });
    this.witnessMayBeUsed = () =>
      !isLast || /get-model|get-proof|check-sat|query/.test(source.text.slice(lexer.offset));
    while (!this.finished) {
      try {
        const stages = this.script.stages(lexer);
        let stage;
        do {
          if (watch.breathless) await watch.breathe();
          if (watch.signal.aborted) watch.budget.check();
        } while (!(stage = stages.next()).done);
        const command = stage.value;
        if (!command) return;
        if (!isPassive(command.name)) this.answer = undefined;
        if (command.question) await this.ask(command.question, command);
        else if (isPassive(command.name)) this.perform(command);
        else this.acknowledge(command);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.refuse(error, QUESTIONS.includes(this.script.current));
        if (this.errors >= ERRORS_ENDURED) this.finished = true;
        else lexer.recover();
      }
    }
  }

  /** Reports bad input. */
  refuse(error: InputError, awaited = true): void {
    const { flags, parameters, say } = this.world;
    const first = !this.script.fault;
    this.failed = true;
    this.script.record(error);
    this.errors++;
    this.answer = undefined;
    if (flags.json) {
      if (first) say(jsonOfError(error));
    } else if (
      (this.errors <= ERRORS_SHOWN && !(error instanceof Consequence)) ||
      awaited ||
      parameters.isOn("print_success")
    ) {
      say(errorResponse(error));
    }
  }

  /** Ends a run that was stopped. Unless the problem has its answer, that is `unknown`. */
  async giveUp(reason: string): Promise<void> {
    if (this.script.fault || this.answer) return;
    await this.report({
      question: this.script.problem(),
      result: unknownResult(reason, this.world.watch.now() / 1000),
    });
  }

  /** For input that is one problem, and no script. */
  askOnce(question: Question): Promise<void> {
    this.witnessMayBeUsed = () => false;
    return this.ask(question);
  }

  private async ask(question: Question, command?: Command): Promise<void> {
    const { decide, watch, flags, parameters } = this.world;
    const { fault } = this.script;
    if (fault && command) {
      failAt(
        command.at,
        `no verdict after the error${fault.position ? ` at line ${fault.position.line}` : ""}; (reset) starts afresh`,
      );
    }
    this.questions++;
    const shown = flags.witness || flags.json || flags.explain || flags.dot || parameters.isOn("dump_models");
    const wishes = { witness: shown || question.fixedpoint || this.witnessMayBeUsed(), earlier: this.earlier };
    const result = watch.ended === undefined ? await decide(question, wishes) : unknownResult(watch.ended);
    await this.report({ question, result }, command?.args);
    const found = result.model ?? result.invariants;
    if (found && this.witnessMayBeUsed()) {
      const declared = new Set(question.predicates);
      this.earlier = gatherHints(new Map([...(this.earlier ?? [])].filter(([each]) => declared.has(each))), found);
    }
    if (watch.signal.aborted) this.finished = true;
    if (this.questions % QUESTIONS_BETWEEN_SWEEPS === 0) forgetTerms();
  }

  private async report(answer: Reply, attributes: readonly SExpr[] = []): Promise<void> {
    const { flags, watch } = this.world;
    this.answer = this.latest = answer;
    // A timer may fire a moment before the clock shows its time.
    const timedOut = flags.sayTimeout === true && answer.result.verdict === "unknown" && watch.secondsLeft < 0.01;
    if (timedOut && !flags.json) this.finished = true;
    await respondTo(answer, attributes, timedOut, this.world);
  }

  private acknowledge(command: Command): void {
    if (!this.script.fault) this.errors = 0;
    if (command.name === "reset") {
      this.earlier = undefined;
      forgetTerms();
    }
    if (this.world.parameters.isOn("print_success")) this.respond("success");
  }

  /** Under `--json` and `--dot`, standard output holds nothing else. */
  private respond(text: string): void {
    const { flags, say } = this.world;
    this.conversed = true;
    if (!flags.json && !flags.dot) say(text);
  }

  private perform(command: Command): void {
    const { name, args, at } = command;
    const keyword = (): string =>
      args[0]?.kind === "keyword" ? args[0].text : failAt(at, `${name} needs a keyword, such as :name`);
    switch (name) {
      case "set-option":
        return this.setOption(keyword(), command);
      case "get-option":
        return this.respond(this.world.parameters.get(keyword()) ?? "unsupported");
      case "get-info":
        return this.respond(this.info(keyword()));
      case "get-model":
        return this.showWitness("sat", command);
      case "get-proof":
        return this.showWitness("unsat", command);
      // z3 prints the string without its quotes, and clients match on that.
      case "echo":
        return this.respond(args[0]?.kind === "string" ? args[0].text : failAt(at, "echo needs a string"));
      case "exit":
        this.finished = true;
        return this.acknowledge(command);
      case "set-logic":
      case "set-info":
        return this.acknowledge(command);
      default:
        return this.respond("unsupported");
    }
  }

  private setOption(name: string, command: Command): void {
    const { parameters, flags } = this.world;
    const value =
      command.args.length === 2
        ? showSExpr(command.args[1])
        : failAt(command.at, "set-option needs a keyword and a value");
    // Declarations that outlive a pop would change what later names mean.
    if (/^global_decl(?:s|arations)$/.test(canonicalName(name)) && value === "true") return this.respond("unsupported");
    // A script may not make us write a file.
    if (canonicalName(name) === "regular_output_channel" && !/^"std(out|err)"$/.test(value))
      return this.respond("unsupported");
    const complaint = parameters.set(name, value);
    if (complaint) failAt(command.args[1], complaint);
    if (flags.verbose && !parameters.isHeeded(name)) note(`the option ${excerpt(name)} is ignored`);
    this.acknowledge(command);
  }

  private info(key: string): string {
    const pair = (value: string | number): string => `(${key} ${value})`;
    switch (key) {
      case ":name":
        return pair('"Strahler"');
      case ":version":
        return pair(quoteString(VERSION));
      case ":authors":
        return pair('"The Strahler project"');
      case ":error-behavior":
        return pair("continued-execution");
      case ":status":
        return pair(this.latest ? verdictOf(this.latest) : "unknown");
      case ":reason-unknown":
        return pair(quoteString((this.latest?.result.verdict === "unknown" && this.latest.result.reason) || ""));
      case ":assertion-stack-levels":
        return pair(this.script.depth);
      case ":all-statistics":
        return statisticsOf(this.latest);
      default:
        return "unsupported";
    }
  }

  /** A script may ask for a model without knowing the verdict, so asking in vain is not bad input. */
  private showWitness(verdict: "sat" | "unsat", command: Command): void {
    const { flags } = this.world;
    if (flags.json || flags.dot || (flags.witness && this.answer)) return;
    const result = this.answer?.result;
    const witness = result?.verdict === verdict ? witnessReply(this.answer!, flags) : undefined;
    const why = !this.answer
      ? "the problem has no verdict"
      : result?.verdict === verdict
        ? result.reason
        : `the answer was ${verdictOf(this.answer)}`;
    const what = verdict === "sat" ? "model" : "proof";
    this.respond(witness ?? errorResponse(new InputError(`${what} is not available: ${why}`, positionOf(command.at))));
  }
}
