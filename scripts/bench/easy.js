// The cost of an easy problem, beside Spacer's and that of starting Node, taken in turn on each file.
//   node scripts/bench/easy.js --z3 PATH FILE…     the portfolio, on the files that Spacer solves within 0.1 s
//   node scripts/bench/easy.js --native FILE…      --engine polyhedra --z3 none, on all files
// It exits 1 if our median passes Spacer's (none with --native) plus three times that of `node -e 0`.
import { spawnSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const STRAHLER = fileURLToPath(new URL("../../dist/strahler.cjs", import.meta.url));
const EASY_MS = 100;
const LIMITS = ["--timeout", "10", "--memory", "2000"];

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: { z3: { type: "string", default: "z3" }, native: { type: "boolean" } },
});

function time(file, timeout, program, ...args) {
  const input = openSync(file, "r");
  const began = performance.now();
  const { stdout } = spawnSync(program, args, {
    stdio: [input, "pipe", "ignore"],
    encoding: "utf8",
    timeout,
    killSignal: "SIGKILL",
  });
  closeSync(input);
  return { ms: performance.now() - began, solved: /^(un)?sat\n/.test(stdout ?? "") };
}

const median = numbers => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const options = values.native ? ["--engine", "polyhedra", "--z3", "none"] : ["--z3", values.z3];
const rows = files.flatMap(file => {
  const spacer = values.native ? { ms: 0, solved: true } : time(file, 2 * EASY_MS, values.z3, "-in", "-memory:2000");
  if (!spacer.solved || spacer.ms > EASY_MS) return [];
  const node = time(file, 10_000, process.execPath, "-e", "0");
  return [{ spacer, node, ours: time(file, 12_000, process.execPath, STRAHLER, ...LIMITS, ...options) }];
});
if (rows.length === 0) {
  console.error("no file was given that counts as easy");
  process.exit(2);
}

const [spacer, node, ours] = ["spacer", "node", "ours"].map(name => median(rows.map(row => row[name].ms)));
const starts = (ours - spacer) / node;
console.log(
  `${rows.length} files, ${rows.filter(row => row.ours.solved).length} solved; median ms: Spacer ${spacer.toFixed(0)}, node -e 0 ${node.toFixed(0)}, Strahler ${ours.toFixed(0)}`,
);
console.log(`Strahler takes ${values.native ? "" : "Spacer's time plus "}${starts.toFixed(2)} starts of Node`);
process.exitCode = starts > 3 ? 1 : 0;
