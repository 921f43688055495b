import type { Budget } from "../../src/base/budget.ts";
import { GaveUp } from "../../src/base/errors.ts";
import { distFile } from "../../src/base/package.ts";
import { killChild, spawnGuarded, unrefChild, type Child } from "../process/spawn.ts";
import { MAX_REPLY_BYTES, endingOf, excerpt } from "../process/ending.ts";
import { residentMegabytes } from "../process/resources.ts";
import { CALLED_AS_Z3, type Z3 } from "./locate.ts";
import { END_OF_REPLY, END_OF_REQUEST, RESET } from "./protocol.ts";

/** Z3 crashed, reported an error or broke the protocol. Nothing that this process says counts any more. */
export class Z3Failure extends GaveUp {
  override readonly name = "Z3Failure";
}

/** Z3 recurses over terms. In kilobytes, and well within the stack that the system gives a main thread. */
const WASM_STACK = process.platform === "win32" ? 900 : 3900;
const REPLY_END = new RegExp(`${END_OF_REPLY}\\r?\\n$`);
const OUT_OF_MEMORY = /^exited with code 101\b|out of memory|\(OOM\)/;
const GREETING_SECONDS = 5;
const SHUNNED_SECONDS = 60;

/** The binaries that failed to greet, and when to try each again. */
const silentUntil = new Map<string, number>();

function start(z3: Z3): Child {
  if (z3.kind === "binary") return spawnGuarded(z3.path, ["-in", "-smt2"], { ...process.env, [CALLED_AS_Z3]: "1" });
  // Loaders and extra certificates are of no use there, and each costs time at the start.
  const env = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
  return spawnGuarded(process.execPath, [`--stack-size=${WASM_STACK}`, distFile("z3-wasm.js")], env);
}

/** One Z3 process, answering one request at a time. It keeps Node alive only while a reply is awaited. */
export class Connection {
  private readonly child: Child;
  private failure: Z3Failure | undefined;
  private waiting: { resolve(reply: string): void; reject(failure: Z3Failure): void } | undefined;
  private received = "";
  private tail = "";
  private deferred = "";
  private greeted = false;

  constructor(readonly z3: Z3) {
    this.child = start(z3);
    unrefChild(this.child);
    this.child.stdout.on("data", (chunk: Buffer) => this.receive(chunk.toString("latin1")));
    void endingOf(this.child).then(({ description }) => {
      const said = excerpt(this.received);
      this.fail(
        OUT_OF_MEMORY.test(description)
          ? "z3 ran out of memory"
          : `z3 ${description}${said && `, after printing: ${said}`}`,
      );
    });
  }

  get alive(): boolean {
    return this.failure === undefined && !this.child.killed;
  }

  get megabytes(): number {
    return this.alive && this.child.pid !== undefined ? residentMegabytes(this.child.pid) : 0;
  }

  /**
   * All that Z3 prints in reply to `commands`. Throws Z3Failure, or OutOfBudget after killing the process:
   * Z3 may ignore an interrupt, and its own timers would run on while a lane is paused.
   */
  async ask(commands: string, budget: Budget): Promise<string> {
    if (!this.greeted) await this.greet(budget);
    if (this.failure) throw this.failure;
    const reply = new Promise<string>((resolve, reject) => (this.waiting = { resolve, reject }));
    this.child.stdin.write(`${commands.startsWith(RESET) ? "" : this.deferred}${commands}\n${END_OF_REQUEST}`);
    this.deferred = "";
    try {
      return await budget.wait(reply);
    } catch (error) {
      this.kill();
      throw error;
    }
  }

  /** Lets Z3 work on commands that print nothing, while no reply is awaited. */
  send(commands: string): void {
    if (!this.failure) this.child.stdin.write(commands);
  }

  /** Commands that print nothing can wait for the next request. */
  defer(commands: string): void {
    this.deferred += commands;
  }

  kill(): void {
    this.fail("z3 was stopped");
  }

  /** Ends the process over a reply that cannot be trusted, and gives the failure to throw. */
  reject(reply: string): Z3Failure {
    const error = /^\(error "(.*?)("\))?$/m.exec(reply);
    return this.fail(
      error
        ? `z3 reported an error: ${excerpt(error[1])}`
        : `z3 gave an unexpected reply: ${excerpt(reply) || "nothing"}`,
    );
  }

  /** A program that does not even echo would hold up every query, and with it the lanes that could do without Z3. */
  private async greet(budget: Budget): Promise<void> {
    this.greeted = true;
    const { z3 } = this;
    if (z3.kind !== "binary") return;
    const reason = `z3 did not answer within ${GREETING_SECONDS} s of its start`;
    if (performance.now() < (silentUntil.get(z3.path) ?? 0)) throw this.fail(reason);
    // Ticks are counted, not seconds: while this thread is busy or paused, it cannot hear the reply.
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks < GREETING_SECONDS * 10) return;
      silentUntil.set(z3.path, performance.now() + SHUNNED_SECONDS * 1000);
      this.fail(reason);
    }, 100);
    await this.ask("", budget).finally(() => clearInterval(timer));
  }

  private fail(reason: string): Z3Failure {
    this.failure ??= new Z3Failure(reason);
    killChild(this.child);
    for (const pipe of [this.child.stdin, this.child.stdout, this.child.stderr]) pipe.destroy();
    this.waiting?.reject(this.failure);
    this.waiting = undefined;
    this.received = "";
    return this.failure;
  }

  private receive(text: string): void {
    const waiting = this.waiting;
    if (!waiting) return void this.reject(text);
    this.received += text;
    if (this.received.length > MAX_REPLY_BYTES)
      return void this.fail(`z3 printed more than ${MAX_REPLY_BYTES >> 20} MB`);
    // Only the tail is searched: a search of the whole would copy it at each chunk.
    this.tail = (this.tail + text).slice(-END_OF_REPLY.length - 2);
    const end = REPLY_END.exec(this.tail);
    if (!end) return;
    const reply = this.received.slice(0, -end[0].length);
    this.received = this.tail = "";
    this.waiting = undefined;
    waiting.resolve(reply);
  }
}

/** Why the last check said `unknown`. */
export async function reasonUnknown(connection: Connection, budget: Budget): Promise<string> {
  const reply = await connection.ask("(get-info :reason-unknown)", budget);
  return excerpt(/^\(:reason-unknown "?(.*?)"?\)\s*$/s.exec(reply)?.[1] ?? "") || "no reason given";
}
