// A Z3 whose Horn engine lies: a filter damages the clauses on their way in. Only those are written with `(=> (and`.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { quote } from "shlex";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { distFile } from "../../src/base/package.ts";

const LIES = {
  "drops-queries": "/^(assert .*(=> (and .* false)*$/d",
  "drops-negations": "/^(assert .*(=> (and /s/(not /(and /g",
  "swaps-connectives": "/^(assert .*(=> (and /s/(=> (and /(=> (or /",
};

/** The paths of programs that stand in for `z3`. They last as long as this process. */
export function liars(z3: Z3): string[] {
  const folder = mkdtempSync(join(tmpdir(), "liars-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const words = z3.kind === "binary" ? [z3.path, "-in"] : [process.execPath, distFile("z3-wasm.js")];
  return Object.entries(LIES).map(([name, lie]) => {
    const path = join(folder, name);
    writeFileSync(path, `#!/bin/sh\nsed -u '${lie}' | ${words.map(quote).join(" ")}\n`, { mode: 0o755 });
    return path;
  });
}
