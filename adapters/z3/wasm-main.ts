// The embedded Z3 as a program that behaves like `z3 -in`, so that it can be paused and killed like the binary.
// It calls the Emscripten module directly: the package's own wrapper loads an API that we do not use, and starts
// a thread for each call.
import { readFileSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { messageOf } from "../../src/base/errors.ts";
import { END_OF_REQUEST, RESET } from "./protocol.ts";

/** TypeScript has its types only in the browser's library. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (code: object, imports: object) => { exports: object };
};

interface Module {
  readonly HEAPU32: Uint32Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _Z3_global_param_reset_all(): void;
  _Z3_eval_smtlib2_string(context: number, commands: number): number;
}

/** Repeats a system call that a signal interrupted or that would block. */
function retrying(call: () => number): number {
  for (;;) {
    try {
      return call();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** The parent sends a request only after the last reply, so each ends where a read does. */
function* requests(): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(1 << 16);
  let chunks: Buffer[] = [];
  let tail = "";
  for (let size; (size = retrying(() => readSync(0, buffer))) > 0;) {
    chunks.push(Buffer.from(buffer.subarray(0, size)));
    tail = (tail + buffer.toString("latin1", Math.max(0, size - END_OF_REQUEST.length), size)).slice(
      -END_OF_REQUEST.length,
    );
    if (tail !== END_OF_REQUEST) continue;
    yield Buffer.concat(chunks);
    chunks = [];
    tail = "";
  }
  if (chunks.length > 0) yield Buffer.concat(chunks);
}

function newContext(z3: Module): number {
  const config = z3._Z3_mk_config();
  const context = z3._Z3_mk_context(config);
  z3._Z3_del_config(config);
  z3._set_noop_error_handler(context);
  return context;
}

function serve(z3: Module): void {
  const heap = new Uint8Array(z3.HEAPU32.buffer);
  let context: number | undefined;
  for (const request of requests()) {
    if (context !== undefined && request.toString("latin1", 0, RESET.length) === RESET) {
      z3._Z3_del_context(context);
      z3._Z3_global_param_reset_all();
      context = undefined;
    }
    context ??= newContext(z3);
    const commands = z3._malloc(request.length + 1);
    if (commands === 0) throw new Error("out of memory");
    heap.set(request, commands);
    heap[commands + request.length] = 0;
    const start = z3._Z3_eval_smtlib2_string(context, commands);
    const end = heap.indexOf(0, start);
    for (let at = start; at < end;) at += retrying(() => writeSync(1, heap, at, end - at));
    z3._free(commands);
  }
}

// Validating 35 MB of code before any runs, and optimising code that runs only a few times, would be most of the start.
// Set here, a flag that this version of V8 lacks is ignored; on the command line it would be fatal.
setFlagsFromString("--wasm-lazy-validation");
setFlagsFromString("--wasm-tiering-budget=100000000");

const require = createRequire(import.meta.url);
const load = require("z3-solver/build/z3-built.js") as (options: object) => Promise<Module>;
const complain = (text: string): void => void writeSync(2, `${text}\n`);

/** Emscripten's own loader copies the code twice more. */
function instantiateWasm(imports: object, receive: (instance: object, code: object) => void): object {
  const code = new WebAssembly.Module(readFileSync(require.resolve("z3-solver/build/z3-built.wasm")));
  const instance = new WebAssembly.Instance(code, imports);
  receive(instance, code);
  return instance.exports;
}

load({ print: complain, printErr: complain, instantiateWasm })
  .then(serve)
  .then(
    () => process.exit(0),
    (error: unknown) => {
      complain(messageOf(error));
      process.exit(1);
    },
  );
