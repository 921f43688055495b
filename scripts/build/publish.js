// Writes the files of dist/. Compiling is most of the start-up, so the bundles that must start fast come with V8's bytecode.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const bases = new Map();

/** Tells one build of Node from another. The loader holds this function's text. */
function nodeBuild(fs) {
  return [
    process.version,
    process.versions.v8,
    process.platform,
    process.arch,
    fs.statSync(process.execPath).size,
  ].join();
}

/** Renamed into place, so that a running solver never loads half a file. */
export function publish(name, contents) {
  const draft = `dist/.${name}.${process.pid}`;
  writeFileSync(draft, contents, { mode: 0o755 });
  renameSync(draft, `dist/${name}`);
}

/**
 * Publishes a small loader under `name`, and beside it the bundle and its bytecode: with `eager`, that of every function.
 * V8 takes bytecode from another build of Node that has its version number, and may crash on it. So any other Node
 * compiles the source. V8 compares only the source's length, so the names carry its hash.
 */
export function publishPrecompiled(name, bundle, eager) {
  const source = `(function (module, require, __filename) {${bundle}\n})`;
  const stem = `${name.replace(".cjs", "")}-`;
  const base = stem + createHash("sha256").update(source).digest("hex").slice(0, 12);
  const encoding = Buffer.byteLength(source) === source.length ? "latin1" : "utf8";
  if (eager) setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `${base}.js` });
  setFlagsFromString("--lazy");
  publish(`${base}.js`, source);
  publish(`${base}.bytecode`, script.createCachedData());
  publish(
    name,
    `#!/usr/bin/env node
"use strict";
const { readFileSync } = require("node:fs");
const base = \`\${__dirname}/${base}\`;
${nodeBuild}
const isBuilder = nodeBuild(require("node:fs")) === ${JSON.stringify(nodeBuild({ statSync }))};
const options = { filename: \`\${base}.js\`, cachedData: isBuilder ? readFileSync(\`\${base}.bytecode\`) : undefined };
new (require("node:vm").Script)(readFileSync(options.filename, "${encoding}"), options).runInThisContext()(module, require, __filename);
`,
  );
  bases.set(name, base);
  for (const old of readdirSync("dist"))
    if (old.startsWith(stem) && /\.(js|bytecode)$/.test(old) && !old.startsWith(base))
      rmSync(`dist/${old}`, { force: true });
}

const problem =
  query => `(reset) (set-logic HORN) (declare-fun sum (Int Int Bool) Bool) (declare-fun step (Int Int) Bool)
(assert (sum 0 0 true))
(assert (forall ((n Int) (m Int)) (let ((next (+ n 1))) (=> (and (= m next) (or (>= n 0) (not (<= n (* 2 m))))) (step n m)))))
(assert (forall ((n Int) (m Int) (s Int) (t Int) (b Bool) (c Bool))
  (=> (and (sum n s b) (sum n t c) (step n m)) (sum m (ite (= b c) (+ s m) (- t (- 1))) (not b)))))
(assert (forall ((n Int) (s Int) (b Bool)) (=> (and (sum n s b) ${query}) false)))
(check-sat)
`;

/** As compilers write them: records, arrays, and a chain of blocks that Spacer inlines, each under a long guard. */
function contract(error) {
  const state = "(e Int) (s State) (t State) (k Int) (b Bool)";
  const guard = Array.from({ length: 40 }, (_, i) => `(<= (select (cells s) ${i}) (+ k ${i}))`).join(" ");
  const block = i => `(declare-fun |block ${i + 1}| (Int State) Bool)
(assert (forall (${state}) (=> (and (|block ${i}| e s) ${guard} (= b (>= k 0)) b
  (= t (state (store (cells s) k 1) (+ (size s) 1)))) (|block ${i + 1}| e t))))`;
  return `(reset) (set-logic HORN) (declare-datatypes ((State 0)) (((state (cells (Array Int Int)) (size Int)))))
(declare-fun loop (State) Bool) (declare-fun |block 0| (Int State) Bool)
(assert (forall (${state}) (=> (= (size s) 0) (loop s))))
(assert (forall (${state}) (=> (and (loop s) (= t (state (cells s) (+ (size s) 1)))) (loop t))))
(assert (forall (${state}) (=> (and (loop s) (= e 0)) (|block 0| e s))))
${[0, 1, 2, 3].map(block).join("\n")}
(assert (forall (${state}) (=> (and (|block 4| e s) ${error}) false)))
(check-sat)
`;
}

/** Adds the functions that easy problems use to the command's bytecode. Loading that of all would cost more than it saves. */
export function train(name) {
  const trainee = fileURLToPath(new URL("trainee.cjs", import.meta.url));
  const sums = problem("(< s n)") + problem("(> s 4)");
  const contracts = contract("(< (size s) 4)") + contract("(> (size s) 4)");
  for (const [input, ...options] of [
    [sums, "--z3", "none"],
    // This takes the z3 on PATH if there is one, as most runs will.
    [sums + contracts, "--engine", "spacer"],
  ]) {
    const args = [trainee, name, bases.get(name), "--witness", "--timeout", "30", "--jobs", "1", ...options];
    const { status } = spawnSync(process.execPath, args, { input, stdio: ["pipe", "ignore", "inherit"] });
    if (status !== 0) console.error(`warning: a training run of ${name} failed, so it will start more slowly`);
  }
}
