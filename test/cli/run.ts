import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { distFile } from "../../src/base/package.ts";

export const COUNTER = `(declare-fun p (Int) Bool)
(assert (p 0))
(assert (forall ((x Int)) (=> (and (p x) (< x 2)) (p (+ x 1)))))
`;

/** The counter reaches 2 and no more. */
export const never = value => `(assert (forall ((x Int)) (=> (and (p x) (= x ${value})) false)))\n`;

/** Starts the built command, on our own engines unless `args` name a z3. */
export function start(t, args: string[]) {
  const child = spawn(process.execPath, [distFile("strahler.cjs"), ...args], {
    env: { ...process.env, STRAHLER_Z3: "none" },
  });
  t.teardown(() => child.kill("SIGKILL"));
  const output = { out: "", err: "" };
  child.stdin.on("error", () => {});
  child.stdout.on("data", chunk => (output.out += chunk));
  child.stderr.on("data", chunk => (output.err += chunk));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    child,
    ended: new Promise<{ out: string; err: string; code: number }>(resolve =>
      child.on("close", code => resolve({ ...output, code })),
    ),
    /** Sends text and waits for one line. */
    async ask(text: string) {
      child.stdin.write(text);
      return (await lines.next()).value;
    },
  };
}

export function run(t, args: string[], input: string | Buffer = "") {
  const { child, ended } = start(t, args);
  child.stdin.end(input);
  return ended;
}

/** Gives the path of a file in a folder of its own. */
export function file(t, name: string, contents: string | Buffer): string {
  const folder = mkdtempSync(join(tmpdir(), "strahler-test-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), contents, { mode: 0o755 });
  return join(folder, name);
}
