// Times reading, printing and transforming large input, beside z3's parser on the same files.
//   node scripts/bench/large-input.js [--z3 PATH] [--sizes 1,10,50] [--shapes clauses,lets,conjunction] [--runs 3] [--read-only]
// Each figure is for a whole process, the best of the runs. It exits 1 if reading takes more than twice z3's time.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const STRAHLER = fileURLToPath(new URL("../../dist/strahler.cjs", import.meta.url));
const VARIABLES = Array.from("ABCDEFGHIJKL");
const BINDER = `(${VARIABLES.map(name => `(${name} Int)`).join(" ")})`;

function random(seed) {
  return bound => (seed = (seed * 48271) % 2147483647) % bound;
}

function repeat(bytes, piece) {
  const pieces = [];
  for (let size = 0; size < bytes; size += pieces.at(-1).length) pieces.push(piece(pieces.length));
  return pieces;
}

const declaration = name => `(declare-fun ${name} (Int Int Int Int) Bool)\n`;

/** Each gives a script of about that many bytes, without check-sat. */
const SHAPES = {
  /** Many small clauses, as from a program's control flow. */
  clauses(bytes) {
    const next = random(1);
    const any = () => VARIABLES[next(VARIABLES.length)];
    const row = () =>
      `(${["<=", "=", ">="][next(3)]} (+ ${any()} (* ${2 + next(9)} ${any()})) (+ ${any()} ${next(1000)}))`;
    return (
      declaration("|block@0|") +
      "(assert (|block@0| 0 0 0 0))\n" +
      repeat(
        bytes,
        i => `${declaration(`|block@${i + 1}|`)}(assert
  (forall ${BINDER}
    (=>
      (and
        (|block@${i}| A B C D)
        (|block@${next(i + 1)}| E F G H)
        ${Array.from({ length: 6 }, row).join("\n        ")})
      (|block@${i + 1}| I J K L))))\n`,
      ).join("") +
      "(assert (forall ((A Int)) (=> (|block@1| A A A A) false)))\n"
    );
  },
  /** One transition relation under a chain of lets, as from a circuit. */
  lets(bytes) {
    const next = random(2);
    const earlier = i => (i === 0 ? "A" : `a!${Math.max(0, i - 1 - next(50))}`);
    const lets = repeat(
      bytes,
      i =>
        `(let ((a!${i} (ite (<= ${i === 0 ? "B" : `a!${i - 1}`} ${VARIABLES[next(12)]}) (+ ${earlier(i)} ${next(100)}) ${earlier(i)})))\n`,
    );
    return loop(`${lets.join("")}(= E a!${lets.length - 1})${")".repeat(lets.length)}`);
  },
  /** One flat conjunction of small formulas. */
  conjunction(bytes) {
    const next = random(3);
    const any = () => VARIABLES[next(VARIABLES.length)];
    return loop(
      `(and\n${repeat(bytes, i => `        (or (not (<= ${any()} ${i})) (= ${any()} (+ ${any()} ${next(100000)})))\n`).join("")})`,
    );
  },
};

function loop(constraint) {
  return `${declaration("inv")}(assert (inv 0 0 0 0))
(assert (forall ${BINDER} (=> (and (inv A B C D) ${constraint}) (inv E F G H))))
(assert (forall ((A Int)) (=> (and (inv A A A A) (< A 0)) false)))\n`;
}

const { values: flags } = parseArgs({
  options: {
    z3: { type: "string", default: process.env.STRAHLER_Z3 ?? "z3" },
    sizes: { type: "string", default: "1,10,50" },
    shapes: { type: "string", default: Object.keys(SHAPES).join(",") },
    runs: { type: "string", default: "3" },
    "read-only": { type: "boolean", default: false },
  },
});

const folder = mkdtempSync(join(tmpdir(), "strahler-bench-"));
const probe = join(folder, "peak.cjs");
writeFileSync(probe, 'process.on("exit", () => require("fs").writeSync(3, `${process.resourceUsage().maxRSS}`));');

function measure(command, args, succeeded) {
  let best = { seconds: Infinity };
  for (let run = 0; run < Number(flags.runs); run++) {
    const began = performance.now();
    const ended = spawnSync(command, args, {
      stdio: ["ignore", "pipe", "inherit", "pipe"],
      encoding: "latin1",
      maxBuffer: 2 ** 29,
      timeout: 120_000,
    });
    const seconds = (performance.now() - began) / 1000;
    if (ended.error || !succeeded(ended))
      throw new Error(`${command} ${args.join(" ")} failed: ${ended.error?.message ?? ended.stdout.slice(0, 200)}`);
    if (seconds < best.seconds) best = { seconds, megabytes: Number(ended.output[3]) / 1024 };
  }
  return best;
}

const strahler = (args, succeeded = ended => ended.status === 0) =>
  measure(process.execPath, ["-r", probe, STRAHLER, ...args], succeeded);
const cell = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

try {
  const version = spawnSync(flags.z3, ["-version"], { encoding: "utf8" }).stdout?.trim();
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}, ${version}\n`);
  const columns = [
    "shape",
    "MB",
    "z3 reads",
    "read",
    "ratio",
    ...(flags["read-only"] ? [] : ["read and print", "`--at-most 1`"]),
  ];
  console.log(`| ${columns.join(" | ")} |\n|${"---|".repeat(columns.length)}`);
  for (const shape of flags.shapes.split(",")) {
    for (const size of flags.sizes.split(",")) {
      const file = join(folder, "input.smt2");
      writeFileSync(file, `(set-logic HORN)\n${SHAPES[shape](Number(size) * 2 ** 20)}`);
      // Without check-sat both programs read everything and solve nothing.
      const z3 = measure(flags.z3, [file], ended => ended.status === 0 && ended.stdout === "");
      const read = strahler([file], ended => ended.stdout.includes("asks nothing"));
      const ratio = read.seconds / z3.seconds;
      const rest = flags["read-only"]
        ? []
        : [strahler(["transform", file]), strahler(["transform", file, "--at-most", "1"])];
      console.log(
        `| ${[shape, size, `${z3.seconds.toFixed(2)} s`, cell(read), ratio.toFixed(2), ...rest.map(cell)].join(" | ")} |`,
      );
      if (ratio > 2) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
