import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { distFile } from "../../src/base/package.ts";

/** A temporary folder with these files. Those that start with `#!` are executable. */
export function folderWith(t, files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "strahler-test-")));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents, { mode: String(contents).startsWith("#!") ? 0o755 : 0o644 });
  }
  return folder;
}

export const STRAHLER = distFile("strahler.cjs");

export function compareIn(cwd, ...words) {
  return spawnSync(process.execPath, [STRAHLER, "compare", ...words], { cwd, encoding: "utf8" });
}

const counter = query => `(set-logic HORN)
(declare-fun p (Int) Bool)
(assert (p 0))
(assert (forall ((x Int)) (=> (p x) (p (+ x 1)))))
(assert (forall ((x Int)) (=> (and (p x) ${query}) false)))
(check-sat)
`;

export const SAFE = counter("(< x 0)");
export const UNSAFE = counter("(= x 1)");
