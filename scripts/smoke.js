// Runs the built command on the Node that runs this script: both verdicts, workers, the embedded Z3, and a small heap.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const path = name => fileURLToPath(new URL(`../${name}`, import.meta.url));
const fixture = name => readFileSync(path(`fixtures/theories/${name}.smt2`), "utf8");

function manyFacts() {
  const facts = Array.from({ length: 400_000 }, (_, i) => `(assert (forall ((x Int)) (=> (> x ${i}) (p x ${i}))))`);
  return `(declare-fun p (Int Int) Bool)\n${facts.join("\n")}\n(check-sat)`;
}

const large = manyFacts();
const CASES = [
  { input: fixture("int-leaves.sat"), args: ["--z3", "none", "--lanes", "analysis"], expected: "sat" },
  { input: fixture("array-write.unsat"), args: ["--z3", "wasm", "--engine", "spacer"], expected: "unsat" },
  { input: fixture("bit-vector-wrap.unsat"), args: ["--lanes", "spacer-global"], expected: "unsat" },
  // V8 would abort the process if the reader filled the heap.
  ...[48, 96, 200].map(megabytes => ({
    node: [`--max-old-space-size=${megabytes}`],
    input: large,
    args: [],
    expected: "unknown",
  })),
];

for (const { node = [], input, args, expected } of CASES) {
  const words = [...node, path("dist/strahler.cjs"), "--timeout", "60", "--memory", "4000", ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { input, encoding: "utf8" });
  const good = status === 0 && stdout === `${expected}\n`;
  console.log(`${good ? "ok" : "FAILED"}: Node ${process.version} ${[...node, ...args].join(" ")}`);
  if (good) continue;
  console.error(`exit code ${status}\n${stdout}${stderr.slice(0, 1000)}`);
  process.exitCode = 1;
}
