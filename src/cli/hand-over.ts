// A Z3 that has been handed a script, with the session's options and limits.
import { Connection } from "../../adapters/z3/connection.ts";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { withinMemory } from "../api/memory.ts";
import type { Budget } from "../base/budget.ts";
import type { Parameters } from "./parameters.ts";
import type { Transcript, Written } from "./transcript.ts";
import type { Watch } from "./watch.ts";

/** Options that name a file, or change the form of replies, stay with us. So does `timeout`, in which we have a part. */
const KEPT_BACK = /file|channel|log$|trace|dump_(?!models)|print_success|smtlib2_compliant|^timeout$|^verbos/;
const PLAIN_WORD = /^[\w.+-]+$/;
const BETWEEN_REPLIES = "next-reply";
const UNLIMITED_MS = 2 ** 32 - 1;

export interface Limits {
  /** For one question. */
  readonly seconds: number;
  readonly megabytes: number;
}

export function isError(reply: string): boolean {
  return /^\(error "/m.test(reply);
}

export class HandOver {
  private connection: Connection | undefined;
  /** The options that the connection has been given. */
  private sent = new Set<string>();

  constructor(
    private readonly z3: Z3,
    private readonly transcript: Transcript,
    private readonly parameters: Parameters,
    private readonly watch: Watch,
  ) {}

  /**
   * Z3's reply to each command, with the positions of errors in the user's text. Only the last may be a question.
   * Throws GaveUp if Z3 fails, or refuses the commands before these; and OutOfBudget when the run ends.
   */
  async replies(commands: readonly Written[], limits: Limits): Promise<string[]> {
    const budget = withinMemory(this.watch.budget, limits.megabytes);
    const connection = await this.prepared(limits, budget);
    const request = commands.map(({ text }) => text).join(`\n(echo "${BETWEEN_REPLIES}")\n`);
    // The embedded build has no timers, so it is stopped from outside, and starts afresh for the next command.
    const isTimed = this.z3.kind === "wasm" && commands[0].name.startsWith("check-sat") && limits.seconds < Infinity;
    const bytes = await budget.attemptAsync(isTimed ? { seconds: limits.seconds } : {}, part =>
      connection.ask(request, part),
    );
    const text = Buffer.from(bytes ?? "unknown", "latin1").toString();
    const replies = commands.length === 1 ? [text] : text.split(new RegExp(`^${BETWEEN_REPLIES}\\r?\\n`, "m"));
    return commands.map((command, i) => {
      if (!isError(replies[i])) return replies[i].trimEnd();
      const { line, column } = command.source.position(command.offset);
      return replies[i].trimEnd().replace(/^(\(error "line )\d+ column \d+/gm, `$1${line} column ${column}`);
    });
  }

  close(): void {
    this.connection?.kill();
  }

  private async prepared({ seconds }: Limits, budget: Budget): Promise<Connection> {
    const running = this.connection?.alive ? this.connection : undefined;
    const connection = (this.connection = running ?? new Connection(this.z3));
    const options = this.parameters.written
      .filter(({ name, spelling, value }) => !KEPT_BACK.test(name) && PLAIN_WORD.test(spelling + value))
      .map(({ spelling, value }) => `(set-option :${spelling} ${value})`);
    if (this.z3.kind === "binary")
      options.push(`(set-option :timeout ${Math.min(Math.ceil(seconds * 1000), UNLIMITED_MS)})`);
    const changed = options.filter(option => !running || !this.sent.has(option));
    this.sent = new Set(options);
    // An option that Z3 does not know is ignored, as it is by us.
    if (changed.length > 0) await connection.ask(changed.join("\n"), budget);
    if (running) return connection;
    const reply = await connection.ask(this.transcript.text, budget);
    if (isError(reply)) throw connection.reject(reply);
    return connection;
  }
}
