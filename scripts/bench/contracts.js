// Compiles contracts with solc's SMTChecker, and scores its reports against the comment beside each assertion: holds, or fails.
//   node scripts/bench/contracts.js [--solver PROGRAM] [--modules DIR] [--seconds N] [FILE.sol…]
// The solver is called as native solc calls z3. DIR holds @openzeppelin/contracts. The default files are fixtures/contracts/.
// It exits 1 after a wrong report or an error.
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import solc from "solc";

const here = path => fileURLToPath(new URL(path, import.meta.url));
const FIXTURES = here("../../fixtures/contracts/");
const FLAGS = `-in -smt2 rlimit=2000000 rewriter.pull_cheap_ite=true fp.spacer.q3.use_qgen=true fp.spacer.mbqi=false
  fp.spacer.ground_pobs=false`.split(/\s+/);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    solver: { type: "string" },
    modules: { type: "string", default: here("../../node_modules") },
    seconds: { type: "string", default: "20" },
  },
});
const [program, ...words] = values.solver ? [values.solver] : [process.execPath, here("../../dist/strahler-z3.cjs")];
const files = positionals.length > 0 ? positionals : readdirSync(FIXTURES).map(name => FIXTURES + name);
let solvingMs = 0;

function smtSolver(input) {
  const began = performance.now();
  const limits = { timeout: Number(values.seconds) * 1000, maxBuffer: 2 ** 30 };
  const { stdout } = spawnSync(program, [...words, ...FLAGS], { input, encoding: "utf8", ...limits });
  solvingMs += performance.now() - began;
  return { contents: stdout || "unknown\n" };
}

function library(path) {
  try {
    return { contents: readFileSync(join(values.modules, path), "utf8") };
  } catch {
    return { error: `not in ${values.modules}; install @openzeppelin/contracts, or give --modules` };
  }
}

/** What solc says of each line that it reports on. */
function compile(name, content) {
  const contracts = { [name]: [basename(name, ".sol")] };
  const modelChecker = { engine: "chc", solvers: ["smtlib2"], targets: ["assert"], showProvedSafe: true, contracts };
  const input = { language: "Solidity", sources: { [name]: { content } }, settings: { modelChecker } };
  const { errors = [] } = JSON.parse(solc.compile(JSON.stringify(input), { smtSolver, import: library }));
  const reports = new Map();
  for (const { severity, message, sourceLocation } of errors) {
    if (severity === "error" || /Error (during|trying)/.test(message)) {
      console.error(`${name}: ${message}`);
      process.exitCode = 1;
    }
    if (sourceLocation?.file !== name) continue;
    const line = Buffer.from(content).subarray(0, sourceLocation.start).toString().split("\n").length;
    if (message.includes("check is safe")) reports.set(line, "holds");
    if (message.includes("violation happens here")) reports.set(line, "fails");
  }
  return reports;
}

const totals = { right: 0, wrong: 0, open: 0 };
for (const file of files) {
  const content = readFileSync(file, "utf8");
  const before = solvingMs;
  const reports = compile(basename(file), content);
  const marks = content.split("\n").flatMap((text, i) => {
    const [, expected] = /\/\/ (holds|fails)$/.exec(text) ?? [];
    if (!expected) return [];
    const mark = !reports.has(i + 1) ? "open" : reports.get(i + 1) === expected ? "right" : "wrong";
    totals[mark]++;
    return [mark === "right" ? expected : `${mark.toUpperCase()} at line ${i + 1}`];
  });
  console.log(`${basename(file)}: ${marks.join(", ")}; ${((solvingMs - before) / 1000).toFixed(1)} s`);
}
const { right, wrong, open } = totals;
console.log(
  `${right} of ${right + wrong + open} right, ${wrong} wrong; ${(solvingMs / 1000).toFixed(1)} s in the solver`,
);
if (wrong > 0) process.exitCode = 1;
