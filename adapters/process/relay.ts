// How a worker has a child process: the owner starts it, and relays its pipes over a message port. The port closes
// however the worker ends, and the owner then kills and reaps the child.
import { EventEmitter } from "node:events";
import { Readable, Writable } from "node:stream";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import { messageOf } from "../../src/base/errors.ts";
import { killOwned, spawnOwned, unrefOwned } from "./children.ts";
import { MAX_REPLY_BYTES } from "./ending.ts";
import { guardPath } from "./guard.ts";

interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** What a worker asks of the owner. It holds until the port closes. */
export type Errand = { readonly user: number; readonly port: MessagePort } & (
  { readonly program: Program } | { readonly path: string }
);

type Event =
  | readonly ["pid", number | undefined]
  | readonly ["stdout" | "stderr" | "error", string]
  | readonly ["exit" | "close", number | null, string | null];

/** The worker's end. It has what our code uses of a ChildProcess. */
export class RelayedChild extends EventEmitter {
  pid: number | undefined;
  killed = false;
  readonly stdout = new Readable({ read: () => undefined });
  readonly stderr = new Readable({ read: () => undefined });
  readonly stdin: Writable;
  private readonly port: MessagePort;

  constructor(program: Program, user: number, send: (errand: Errand) => void) {
    super();
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const forward = (text: string | null, done: () => void): void => {
      port1.postMessage(text);
      done();
    };
    this.stdin = new Writable({
      decodeStrings: false,
      write: (text: string, _, done) => forward(text, done),
      final: done => forward(null, done),
    });
    this.on("error", () => undefined);
    port1.on("message", (event: Event) => this.receive(event));
    send({ program, user, port: port2 });
  }

  kill(): void {
    if (this.killed) return;
    this.killed = true;
    this.port.close();
    setImmediate(() => this.emit("close", null, "SIGKILL"));
  }

  private receive(event: Event): void {
    const [name] = event;
    if (name === "pid") this.pid = event[1];
    else if (name === "error") this.emit(name, new Error(event[1]));
    else if (name === "stdout" || name === "stderr") this[name].push(Buffer.from(event[1], "latin1"));
    // After the streams have handed on what they hold.
    else setImmediate(() => this.emit(name, ...event.slice(1)));
  }
}

/** The owner's end. `refusal` says why a program may not start now, if that is so. */
export function runErrand(
  errand: Errand,
  refusal: (user: number, program: string) => string | undefined = () => undefined,
): void {
  const { port, user } = errand;
  const tell = (...event: Event): void => port.postMessage(event);
  try {
    if ("path" in errand) {
      port.on("message", () => undefined).once("close", guardPath(errand.path));
    } else {
      const reason = refusal(user, errand.program.command);
      if (reason === undefined) relay(errand.program, user, port, tell);
      else tell("error", reason);
    }
  } catch (error) {
    tell("error", messageOf(error));
  }
  port.unref();
}

function relay(
  { command, args, env }: Program,
  user: number,
  port: MessagePort,
  tell: (...event: Event) => void,
): void {
  const child = spawnOwned(command, args, env, user);
  unrefOwned(child);
  tell("pid", child.pid);
  // A port has no limit of its own. The worker refuses a longer reply anyway.
  let unasked = 0;
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (chunk: Buffer) => {
      if ((unasked += chunk.length) > 2 * MAX_REPLY_BYTES) killOwned(child);
      else tell(name, chunk.toString("latin1"));
    });
  }
  child.once("error", error => tell("error", messageOf(error)));
  for (const name of ["exit", "close"] as const)
    child.once(name, (code: number | null, signal: string | null) => tell(name, code, signal));
  port.on("message", (text: string | null) => {
    unasked = 0;
    if (text === null) child.stdin.end();
    else child.stdin.write(text);
  });
  port.once("close", () => {
    killOwned(child);
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.destroy();
  });
}
