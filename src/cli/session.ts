// Answers the commands of a script, each as it comes.
import { canonicalName } from "../../adapters/z3/parameters.ts";
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { OutOfBudget } from "../base/budget.ts";
import { GaveUp, InputError } from "../base/errors.ts";
import type { SizeLimits } from "../base/limits.ts";
import { VERSION } from "../base/package.ts";
import { Lexer, Source, excerpt } from "../formats/smtlib/lexer.ts";
import { Script, isPassive, type Command, type Question } from "../formats/smtlib/script.ts";
import {
  expectList,
  failAt,
  isSymbol,
  positionOf,
  quoteString,
  showSExpr,
  type SExpr,
} from "../formats/smtlib/sexpr.ts";
import { Consequence } from "../formats/smtlib/signature.ts";
import type { Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import { gatherHints } from "../portfolio/carry-over.ts";
import { unknownResult, type Verdict } from "../portfolio/result.ts";
import { forgetTerms } from "../terms/term.ts";
import { HandOver, isError, type Limits } from "./hand-over.ts";
import type { Parameters } from "./parameters.ts";
import { respondTo, witnessReply, type OutputFlags } from "./responses.ts";
import { coreOf, jsonOfError, statisticsOf, verdictOf, type Reply } from "./report.ts";
import { errorResponse, note, warn } from "./stdio.ts";
import { Transcript, isSilent, nextWritten, type Written } from "./transcript.ts";
import { PROCESSOR_TIMEOUT, type Watch } from "./watch.ts";
import { Z3_VERSION } from "./z3-flags.ts";

export interface Wishes {
  /** Whether a witness may be shown. */
  readonly witness: boolean;
  /** The invariants of earlier questions. */
  readonly earlier?: Model;
  /** The question is our own, not the user's, so hints and invariants have no part in it. */
  readonly aside?: boolean;
}

export interface Surroundings {
  readonly flags: OutputFlags;
  readonly limits: SizeLimits;
  readonly parameters: Parameters;
  readonly watch: Watch;
  /** Those of the options and the parameters together, as they now stand. */
  limitsNow(): Limits;
  decide(question: Question, wishes: Wishes): Promise<Reply>;
  /** Takes a response, without its newline. */
  say(text: string): void;
}

/** One fault often causes many. Past these, only commands that must have a reply get theirs. */
const ERRORS_SHOWN = 10;
const ERRORS_ENDURED = 1000;
const QUESTIONS_BETWEEN_SWEEPS = 32;
const QUESTIONS = ["check-sat", "check-sat-assuming", "check-sat-using", "query"];
const AWAITED = [...QUESTIONS, "get-value", "eval"];
const UNSUPPORTED = /^(?:get-(?:assignment|assertions|objectives)|simplify|display|help|labels)$/;
/** Input that we refuse for its size would fare no better with Z3. */
const SIZE_LIMIT = /raises the limit|expands? to over/;
const NEEDS_WITNESS = /get-(?:model|proof|unsat-|value)|eval|check-sat|query/;
/** We answer these even while Z3 has the script. */
const OWN_COMMANDS = new Set(["set-option", "echo", "exit", "reset"]);
/** A script in such a logic cannot state a rule. */
const QUANTIFIER_FREE = /^QF_/;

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
  /** Kept while the script may yet turn out to be plain SMT, and while Z3 has it. */
  private transcript: Transcript | undefined;
  private handOver: HandOver | undefined;
  private wasHandedOver = false;

  constructor(private readonly world: Surroundings) {
    this.script = new Script({ limits: world.limits, budget: world.watch.budget, warn, negation: true });
    this.startTranscript();
  }

  /** Whether the script needs no question: the client only asked about the solver and left, or Z3 has had it. */
  get needsNoQuestion(): boolean {
    if (this.wasHandedOver) return true;
    return this.finished && this.conversed && this.script.problem().assertions.length === 0;
  }

  /** Throws OutOfBudget if the run ends while it reads. `isLast` says that no more input follows. */
  async run(source: Source, isLast = false): Promise<void> {
    const { watch, limits } = this.world;
    const lexer = new Lexer(source, { nesting: limits.nesting, budget: watch.budget });
    this.witnessMayBeUsed = () => !isLast || NEEDS_WITNESS.test(source.text.slice(lexer.offset));
    while (!this.finished && (await (this.handOver ? this.passOn(lexer) : this.step(lexer))));
  }

  /** Carries out one command. False at the end of the tokens. */
  private async step(lexer: Lexer): Promise<boolean> {
    const { watch } = this.world;
    try {
      const stages = this.script.stages(lexer);
      let stage;
      do {
        if (watch.breathless) await watch.breathe();
        if (watch.signal.aborted) watch.budget.check();
      } while (!(stage = stages.next()).done);
      const command = stage.value;
      if (!command) return false;
      if (this.isPlainSmt(command) && (await this.offer(lexer.source))) return true;
      if (!isPassive(command.name)) this.answer = undefined;
      if (command.question) await this.ask(command.question, command);
      else if (isPassive(command.name)) await this.perform(command);
      else this.acknowledge(command);
      this.transcribe(command, lexer);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lexer.recover();
      if (this.script.current !== "" && !SIZE_LIMIT.test(error.detail) && (await this.offer(lexer.source))) return true;
      this.refuse(error, AWAITED.includes(this.script.current));
      if (this.errors >= ERRORS_ENDURED) this.finished = true;
    }
    return true;
  }

  /** Only `strahler-z3` hands a script over, and only while it is asked for nothing that z3 lacks. */
  private startTranscript(): void {
    const { followZ3, witness, json, explain, dot } = this.world.flags;
    this.transcript = followZ3 && !witness && !json && !explain && !dot ? new Transcript() : undefined;
  }

  private transcribe({ name, args, at }: Command, lexer: Lexer): void {
    if (name === "reset") this.startTranscript();
    else if (name === "rule" || (name === "set-logic" && isSymbol(args[0], "HORN"))) this.transcript = undefined;
    else this.transcript?.add({ name, text: lexer.source.text.slice(at.offset, lexer.offset + 1) });
  }

  private isPlainSmt({ name, args }: Command): boolean {
    if (name === "set-logic") return args[0]?.kind === "symbol" && QUANTIFIER_FREE.test(args[0].text);
    return UNSUPPORTED.test(name);
  }

  /** Offers Z3 the command read last, after those before it. If it takes them all, it has the script from then on. */
  private async offer(source: Source): Promise<boolean> {
    const { transcript, script } = this;
    if (!transcript || script.fault || OWN_COMMANDS.has(script.current)) return false;
    const { flags, parameters, watch, limits } = this.world;
    // Z3 would have to solve the clauses again before it could tell about their model.
    const isInquiry = isPassive(script.current) && script.current !== "set-logic";
    if (isInquiry && script.problem().predicates.some(each => each.sorts.length > 0)) return false;
    if (!isInquiry) transcript.forgetQuestion();
    const z3 = locateZ3(flags.z3);
    if (!z3) return false;
    const handOver = new HandOver(z3, transcript, parameters, watch);
    try {
      const rest = new Source(source.text.slice(script.currentOffset), source.position(script.currentOffset));
      const command = nextWritten(new Lexer(rest, { nesting: limits.nesting }))!;
      const [reply] = await handOver.replies([command], this.world.limitsNow());
      if (!isError(reply) && !reply.startsWith("unsupported")) {
        if (flags.verbose) note("the script is not Horn, so Z3 answers it");
        this.handOver = handOver;
        this.wasHandedOver = true;
        this.answer = undefined;
        this.relay(command, reply);
        return true;
      }
    } catch (error) {
      if (!(error instanceof GaveUp || error instanceof InputError)) throw error;
    }
    handOver.close();
    return false;
  }

  /** Gives Z3 the commands up to one that has a reply. False at the end of the tokens. */
  private async passOn(lexer: Lexer): Promise<boolean> {
    const silent: Written[] = [];
    let last: Written | undefined;
    let fault: InputError | undefined;
    try {
      while ((last = nextWritten(lexer)) && isSilent(last.name)) silent.push(last);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lexer.recover();
      [last, fault] = [undefined, error];
    }
    await this.forward(silent);
    if (this.finished) return false;
    if (fault) {
      this.failed = true;
      this.respond(errorResponse(fault));
    } else if (last && OWN_COMMANDS.has(last.name)) {
      await this.step(new Lexer(new Source(last.text, last.source.position(last.offset))));
    } else if (last) {
      await this.forward([last]);
    }
    return last !== undefined || fault !== undefined;
  }

  private async forward(commands: readonly Written[]): Promise<void> {
    if (commands.length === 0) return;
    try {
      this.transcript!.forgetQuestion();
      const replies = await this.handOver!.replies(commands, this.world.limitsNow());
      commands.forEach((command, i) => this.relay(command, replies[i]));
    } catch (error) {
      if (!(error instanceof GaveUp || error instanceof OutOfBudget)) throw error;
      await this.report({ question: this.script.problem(), result: unknownResult(error.message) });
      this.finished = true;
    }
  }

  private relay(command: Written, reply: string): void {
    if (QUESTIONS.includes(command.name)) this.questions++;
    if (isError(reply)) this.failed = true;
    else this.transcript!.add(command);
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
      this.handOver?.close();
      this.handOver = undefined;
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
      case "get-unsat-core":
      case "get-unsat-assumptions":
        return this.showCore(command);
      case "get-value":
      case "eval":
        return this.showValues(command);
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

  private info(key: string): string {
    const pair = (value: string | number): string => `(${key} ${value})`;
    switch (key) {
      case ":name":
        return pair('"Strahler"');
      case ":version":
        return pair(quoteString(this.world.flags.followZ3 ? Z3_VERSION : VERSION));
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

  private showWitness(verdict: "sat" | "unsat", command: Command): void {
    const { flags } = this.world;
    if (flags.json || flags.dot || (flags.witness && this.answer)) return;
    const witness = this.answer?.result.verdict === verdict ? witnessReply(this.answer, flags) : undefined;
    this.respond(witness ?? this.unavailable(verdict === "sat" ? "model" : "proof", verdict, command));
  }

  private showCore(command: Command): void {
    const derivation = this.answer?.result.derivation;
    this.respond(
      derivation
        ? coreOf(this.answer!.question, derivation, command.name === "get-unsat-core")
        : this.unavailable("unsat core", "unsat", command),
    );
  }

  private async showValues(command: Command): Promise<void> {
    const { name, args, at } = command;
    const { flags, watch, decide } = this.world;
    const first = args[0] ?? failAt(at, `${name} needs a term`);
    const exprs = name === "eval" ? [first] : expectList(first, "a list of terms");
    const subjects = exprs.map(expr => {
      const meaning = expr.kind === "symbol" ? this.script.signature.lookup(expr.text).at(-1) : undefined;
      return meaning?.kind === "predicate" && meaning.predicate.sorts.length > 0
        ? meaning.predicate
        : this.script.term(expr);
    });
    const model = this.answer?.result.model;
    if (!model) return this.respond(this.unavailable("model", "sat", command));
    const [{ lambdaText, valueText }, { withContext }] = await Promise.all([
      import("./values.ts"),
      import("../runtime/context.ts"),
    ]);
    const timeout = Math.min(watch.secondsLeft, this.world.limitsNow().seconds);
    const texts: string[] = [];
    try {
      await withContext({ z3: flags.z3, timeout, signal: watch.signal }, async context => {
        const aside = async (problem: Problem): Promise<Verdict> =>
          (await decide({ ...problem, fixedpoint: false }, { witness: false, aside: true })).result.verdict;
        const valuation = { problem: this.answer!.question, model, context, decide: aside };
        for (const each of subjects)
          texts.push("sorts" in each ? lambdaText(each, valuation) : await valueText(each, valuation));
      });
    } catch (error) {
      if (!(error instanceof GaveUp || error instanceof OutOfBudget)) throw error;
      const position = positionOf(exprs[texts.length]);
      return this.respond(errorResponse(new InputError(`the value is not available: ${error.message}`, position)));
    }
    const pairs = texts.map((text, i) => `(${showSExpr(exprs[i])} ${text})`);
    this.respond(name === "eval" ? texts[0] : `(${pairs.join("\n ")})`);
  }

  /** A script may ask for a witness without knowing the verdict, so asking in vain is not bad input. */
  private unavailable(what: string, verdict: Verdict, { at }: Command): string {
    const why = !this.answer
      ? "the problem has no verdict"
      : this.answer.result.verdict === verdict
        ? this.answer.result.reason
        : `the answer was ${verdictOf(this.answer)}`;
    return errorResponse(new InputError(`${what} is not available: ${why}`, positionOf(at)));
  }
}
