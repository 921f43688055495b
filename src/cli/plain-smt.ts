// Finds that a script is not Horn, and from then on gives its commands to Z3. A tool that calls us under z3's name
// sends its plain SMT to the same program.
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { OutOfBudget } from "../base/budget.ts";
import { GaveUp, InputError } from "../base/errors.ts";
import { Lexer, Source } from "../formats/smtlib/lexer.ts";
import { isPassive, type Command, type Script } from "../formats/smtlib/script.ts";
import { isSymbol } from "../formats/smtlib/sexpr.ts";
import { HandOver, isError } from "./hand-over.ts";
import { errorResponse, note } from "./stdio.ts";
import type { Surroundings } from "./surroundings.ts";
import { Transcript, isSilent, nextWritten, type Written } from "./transcript.ts";

const UNSUPPORTED = /^(?:get-(?:assignment|assertions|objectives)|simplify|display|help|labels)$/;
/** Input that we refuse for its size would fare no better with Z3. */
const SIZE_LIMIT = /raises the limit|expands? to over/;
/** We answer these even while Z3 has the script. */
const OWN_COMMANDS = new Set(["set-option", "echo", "exit", "reset"]);
/** A script in such a logic cannot state a rule. */
const QUANTIFIER_FREE = /^QF_/;

interface SessionPort {
  carryOut(lexer: Lexer): Promise<unknown>;
  pass(command: string, reply: string): void;
  /** Ends the session with `unknown`. */
  stop(reason: string): Promise<void>;
  isFinished(): boolean;
}

export class PlainSmt {
  wasHandedOver = false;
  /** Kept while the script may yet turn out to be plain SMT, and while Z3 has it. */
  private transcript: Transcript | undefined;
  private handOver: HandOver | undefined;

  constructor(
    private readonly script: Script,
    private readonly world: Surroundings,
    private readonly session: SessionPort,
  ) {
    this.restart();
  }

  get isHandedOver(): boolean {
    return this.handOver !== undefined;
  }

  /** Only `strahler-z3` hands a script over, and only while it is asked for nothing that z3 lacks. */
  private restart(): void {
    this.handOver?.close();
    this.handOver = undefined;
    const { followZ3, witness, json, explain, dot } = this.world.flags;
    this.transcript = followZ3 && !witness && !json && !explain && !dot ? new Transcript() : undefined;
  }

  /** Notes a command that the session has carried out, and whose last token is current. */
  transcribe({ name, args, at }: Command, lexer: Lexer): void {
    if (name === "reset") this.restart();
    else if (name === "rule" || (name === "set-logic" && isSymbol(args[0], "HORN"))) this.transcript = undefined;
    else this.transcript?.add({ name, text: lexer.source.text.slice(at.offset, lexer.offset + 1) });
  }

  /** Whether Z3 has answered a command that we could read, but that marks the script as plain SMT. */
  async takes({ name, args: [first], at }: Command): Promise<boolean> {
    const isPlain =
      name === "set-logic" ? first?.kind === "symbol" && QUANTIFIER_FREE.test(first.text) : UNSUPPORTED.test(name);
    return isPlain && this.offer(at.source);
  }

  /** Whether Z3 has answered the command that we refuse with this error. */
  async takesRefused(error: InputError, source: Source): Promise<boolean> {
    return this.script.current !== "" && !SIZE_LIMIT.test(error.detail) && this.offer(source);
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
  async passOn(lexer: Lexer): Promise<boolean> {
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
    if (this.session.isFinished()) return false;
    if (fault) {
      this.session.pass("", errorResponse(fault));
    } else if (last && OWN_COMMANDS.has(last.name)) {
      await this.session.carryOut(new Lexer(new Source(last.text, last.source.position(last.offset))));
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
      await this.session.stop(error.message);
    }
  }

  private relay(command: Written, reply: string): void {
    if (!isError(reply)) this.transcript!.add(command);
    this.session.pass(command.name, reply);
  }
}
