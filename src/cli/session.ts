// Answers the commands of a script, each as it comes.
import { canonicalName } from "../../adapters/z3/parameters.ts";
import { PROCESSOR_TIMEOUT } from "../base/endings.ts";
import { InputError } from "../base/errors.ts";
import { Lexer, excerpt, type Source } from "../formats/smtlib/lexer.ts";
import { Script, isPassive, type Command, type Question } from "../formats/smtlib/script.ts";
import { failAt, quoteString, showSExpr, type SExpr } from "../formats/smtlib/sexpr.ts";
import { Consequence } from "../formats/smtlib/signature.ts";
import type { Model } from "../horn/model.ts";
import { gatherHints } from "../portfolio/carry-over.ts";
import { unknownResult } from "../portfolio/result.ts";
import { forgetTerms } from "../terms/term.ts";
import { isError } from "./hand-over.ts";
import { coreReply, infoReply, modelOrProofReply, valuesReply } from "./inquiries.ts";
import { PlainSmt } from "./plain-smt.ts";
import { jsonOfError, type Reply } from "./report.ts";
import { respondTo } from "./responses.ts";
import { errorResponse, note, warn } from "./stdio.ts";
import type { Surroundings } from "./surroundings.ts";

/** One fault often causes many. Past these, only commands that must have a reply get theirs. */
const ERRORS_SHOWN = 10;
const ERRORS_ENDURED = 1000;
const QUESTIONS_BETWEEN_SWEEPS = 32;
const QUESTIONS = ["check-sat", "check-sat-assuming", "check-sat-using", "query"];
const AWAITED = [...QUESTIONS, "get-value", "eval"];
const NEEDS_WITNESS = /get-(?:model|proof|unsat-|value)|eval|check-sat|query/;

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
  private readonly plain: PlainSmt;

  constructor(private readonly world: Surroundings) {
    this.script = new Script({ limits: world.limits, budget: world.watch.budget, warn, negation: true });
    this.plain = new PlainSmt(this.script, world, {
      carryOut: lexer => this.step(lexer),
      pass: (name, reply) => this.pass(name, reply),
      stop: async reason => {
        await this.giveUp(reason);
        this.finished = true;
      },
      isFinished: () => this.finished,
    });
  }

  /** Whether the script needs no question: the client only asked about the solver and left, or Z3 has had it. */
  get needsNoQuestion(): boolean {
    if (this.plain.wasHandedOver) return true;
    return this.finished && this.conversed && this.script.problem().assertions.length === 0;
  }

  /** Throws OutOfBudget if the run ends while it reads. `isLast` says that no more input follows. */
  async run(source: Source, isLast = false): Promise<void> {
    const { watch, limits } = this.world;
    const lexer = new Lexer(source, { nesting: limits.nesting, budget: watch.budget });
    this.witnessMayBeUsed = () => !isLast || NEEDS_WITNESS.test(source.text.slice(lexer.offset));
    while (!this.finished && (await (this.plain.isHandedOver ? this.plain.passOn(lexer) : this.step(lexer))));
  }

  /** Carries out one command. False at the end of the tokens. */
  private async step(lexer: Lexer): Promise<boolean> {
    const { watch } = this.world;
    let command: Command | undefined;
    try {
      const stages = this.script.stages(lexer);
      let stage;
      do {
        if (watch.breathless) await watch.breathe();
        if (watch.signal.aborted) watch.budget.check();
      } while (!(stage = stages.next()).done);
      command = stage.value;
      if (!command) return false;
      if (await this.plain.takes(command)) return true;
      if (!isPassive(command.name)) this.answer = undefined;
      if (command.question) await this.ask(command.question, command);
      else if (isPassive(command.name)) await this.perform(command);
      else this.acknowledge(command);
      this.plain.transcribe(command, lexer);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lexer.recover();
      if (!command?.question && (await this.plain.takesRefused(error, lexer.source))) return true;
      this.refuse(error, AWAITED.includes(this.script.current));
      if (this.errors >= ERRORS_ENDURED) this.finished = true;
    }
    return true;
  }

  /** Passes on what Z3 has replied to a command. */
  private pass(name: string, reply: string): void {
    this.answer = undefined;
    if (QUESTIONS.includes(name)) this.questions++;
    if (isError(reply)) this.failed = true;
    if (reply !== "") this.respond(reply);
    else if (this.world.parameters.isOn("print_success")) this.respond("success");
  }

  /** Reports bad input. */
  refuse(error: InputError, awaited = true): void {
    const { flags, parameters, say } = this.world;
    const first = !this.script.fault;
    this.failed = true;
    this.errors++;
    // A bad term in an inquiry leaves the problem and its answer as they are.
    if (!["get-value", "eval"].includes(this.script.current)) {
      this.script.record(error);
      this.answer = undefined;
    }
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
    const { ended } = watch;
    const reply = ended === undefined ? await decide(question, wishes) : { question, result: unknownResult(ended) };
    await this.report(reply, command?.args);
    const found = reply.result.model ?? reply.result.invariants;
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
    const isLate = watch.secondsLeft < 0.01 || answer.result.reason?.startsWith(PROCESSOR_TIMEOUT) === true;
    const timedOut = flags.sayTimeout === true && answer.result.verdict === "unknown" && isLate;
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

  private async perform(command: Command): Promise<void> {
    const { name, args, at } = command;
    const { flags } = this.world;
    const keyword = (): string =>
      args[0]?.kind === "keyword" ? args[0].text : failAt(at, `${name} needs a keyword, such as :name`);
    switch (name) {
      case "set-option":
        return this.setOption(keyword(), command);
      case "get-option":
        return this.respond(this.world.parameters.get(keyword()) ?? "unsupported");
      case "get-info":
        return this.respond(infoReply(keyword(), this.latest, this.script.depth, flags));
      case "get-model":
      case "get-proof":
        if (flags.json || flags.dot || (flags.witness && this.answer)) return;
        return this.respond(modelOrProofReply(command, this.answer, flags));
      case "get-unsat-core":
      case "get-unsat-assumptions":
        return this.respond(coreReply(command, this.answer));
      case "get-value":
      case "eval":
        return this.respond(await valuesReply(command, this.answer, this.script, this.world));
      case "echo": {
        const text = args[0]?.kind === "string" ? args[0].text : failAt(at, "echo needs a string");
        // Unless told to follow the standard, z3 prints the string without its quotes, and clients match on that.
        return this.respond(this.world.parameters.isOn("smtlib2_compliant") ? quoteString(text) : text);
      }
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
}
