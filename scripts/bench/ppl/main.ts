// Replays the same operations on our polyhedra and on the Parma Polyhedra Library. See docs/libraries.md.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { Command } from "commander";
import { buildSync } from "esbuild";
import { OutOfBudget } from "../../../src/base/budget.ts";
import { GaveUp } from "../../../src/base/errors.ts";
import { FAMILIES, independentBlocks } from "./families.ts";
import { record, wordsOf, type Trace } from "./trace.ts";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const WORK = join(HERE, "../../../.tools/ppl");
const RECORDINGS = join(WORK, "recordings");
const ANALYSIS_SECONDS = 1;
const MOST_CALLS = 2000;
/** An analysis with fewer hulls says little about the domain. */
const FEWEST_HULLS = 3;
const TIMING_SECONDS = "0.12";
const PPL_LIMITS = "ulimit -t 3 -v 2000000";

interface Ours {
  readonly cold: number;
  readonly warm: number;
}

interface Theirs {
  readonly seconds: number;
  readonly equal: number;
  readonly coarser: number;
  readonly otherWidening: number;
  readonly wrong: number;
}

async function recordAnalyses(files: string[]): Promise<void> {
  const { invariantsOf } = await import("../../../src/reasoning/interpret/invariants.ts");
  const { readSmtlib } = await import("../../../src/formats/smtlib/read.ts");
  const { context } = await import("../../../test/support/context.ts");
  for (const file of files) {
    const system = readSmtlib(readFileSync(file, "utf8"));
    const trace = await record(
      () =>
        invariantsOf(system, context(ANALYSIS_SECONDS)).catch(error => {
          if (!(error instanceof OutOfBudget || error instanceof GaveUp)) throw error;
        }),
      MOST_CALLS,
    );
    const kept = trace.filter(call => call.name === "hull").length >= FEWEST_HULLS;
    if (kept) writeFileSync(join(RECORDINGS, basename(file, ".smt2")), serialize(trace));
    console.log(`${file}: ${kept ? `${trace.length} calls` : "too few hulls"}`);
  }
}

function buildReplayers(): void {
  const [source, driver] = [join(HERE, "driver.cc"), join(WORK, "driver")];
  if (!existsSync(driver) || statSync(driver).mtimeMs < statSync(source).mtimeMs) {
    execFileSync("g++", ["-O2", "-std=c++17", source, "-o", driver, "-lppl", "-lgmpxx", "-lgmp"], { stdio: "inherit" });
  }
  buildSync({
    entryPoints: [join(HERE, "replay.ts")],
    bundle: true,
    platform: "node",
    target: "node20",
    outfile: join(WORK, "replay.cjs"),
  });
}

/** With no background threads, the optimiser's work is over when the warm-up is, however busy the machine. */
function runOurs(traces: readonly Trace[]): Ours[] {
  const files = traces.map((trace, i) => {
    const file = join(WORK, `trace-${i}.bin`);
    writeFileSync(file, serialize(trace));
    return file;
  });
  const run = (flags: string[], words: string[]): number[] =>
    JSON.parse(execFileSync(process.execPath, [...flags, join(WORK, "replay.cjs"), ...words], { encoding: "utf8" }));
  const warm = run(["--single-threaded"], [TIMING_SECONDS, ...files]);
  return files.map((file, i) => ({ warm: warm[i], cold: run([], ["0", file])[0] }));
}

/** Undefined if PPL runs out of time or memory. */
function runTheirs(trace: Trace): Theirs | undefined {
  const file = join(WORK, "trace.txt");
  writeFileSync(file, wordsOf(trace));
  const limited = `${PPL_LIMITS}; exec "$@"`;
  const { status, signal, stdout, stderr } = spawnSync(
    "bash",
    ["-c", limited, "bash", join(WORK, "driver"), file, TIMING_SECONDS],
    { encoding: "utf8" },
  );
  if (status === 0) return JSON.parse(stdout);
  if (signal === "SIGKILL" || signal === "SIGXCPU" || /bad_alloc|allocate/.test(stderr)) return undefined;
  throw new Error(`the PPL driver failed: ${stderr || signal}`);
}

const milliseconds = (seconds: number): string => (1000 * seconds).toFixed(2).padStart(9);
const geometricMean = (values: number[]): string =>
  Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length).toFixed(2);

function compare(names: readonly string[], traces: readonly Trace[]): void {
  buildReplayers();
  const timed: (Ours & Theirs)[] = [];
  const totals = { equal: 0, coarser: 0, otherWidening: 0, wrong: 0 };
  console.log("  cold ms   warm ms    PPL ms  warm/PPL");
  for (const [i, ours] of runOurs(traces).entries()) {
    const [name, theirs] = [names[i], runTheirs(traces[i])];
    const times = `${milliseconds(ours.cold)} ${milliseconds(ours.warm)}`;
    if (!theirs) {
      console.log(`${times}         -         -  ${name} (PPL passed its limits)`);
      continue;
    }
    for (const key of ["equal", "coarser", "otherWidening", "wrong"] as const) totals[key] += theirs[key];
    const differences = (["coarser", "otherWidening", "wrong"] as const)
      .filter(key => theirs[key] > 0)
      .map(key => ` (${key}: ${theirs[key]})`);
    if (differences.length === 0) timed.push({ ...ours, ...theirs });
    console.log(
      `${times} ${milliseconds(theirs.seconds)} ${(ours.warm / theirs.seconds).toFixed(2).padStart(9)}  ${name}${differences.join("")}`,
    );
  }
  console.log(
    `results: ${Object.entries(totals)
      .map(([key, count]) => `${count} ${key}`)
      .join(", ")}`,
  );
  const [warm, cold] = (["warm", "cold"] as const).map(kind =>
    geometricMean(timed.map(each => each[kind] / each.seconds)),
  );
  console.log(
    `our CPU time over PPL's, geometric mean of the ${timed.length} of ${traces.length} traces with all results equal: ${warm} warm, ${cold} cold`,
  );
  if (totals.wrong > 0) process.exitCode = 1;
}

async function recordEach(works: readonly (() => void)[]): Promise<Trace[]> {
  const traces: Trace[] = [];
  for (const work of works) traces.push(await record(work));
  return traces;
}

async function scaling(): Promise<void> {
  buildReplayers();
  console.log("blocks   warm ms  µs a block");
  const counts = [10, 20, 50, 100];
  for (const [i, { warm }] of runOurs(
    await recordEach(counts.map(count => () => independentBlocks(count))),
  ).entries()) {
    const count = counts[i];
    console.log(`${String(count).padStart(6)} ${milliseconds(warm)} ${((1e6 * warm) / count).toFixed(1).padStart(11)}`);
  }
}

mkdirSync(RECORDINGS, { recursive: true });
const program = new Command("npx tsx scripts/bench/ppl/main.ts");
program
  .command("record <files...>")
  .description("analyse SMT-LIB files and keep their operations in .tools/ppl/recordings")
  .action(recordAnalyses);
program
  .command("recorded [names...]")
  .description("compare on the recordings, by default all")
  .action((names: string[]) => {
    const chosen = names.length > 0 ? names : readdirSync(RECORDINGS);
    if (chosen.length === 0) program.error("nothing has been recorded yet");
    compare(
      chosen,
      chosen.map(name => deserialize(readFileSync(join(RECORDINGS, name)))),
    );
  });
program
  .command("families")
  .description("compare on cubes, cross-polytopes and random polyhedra")
  .action(async () => compare(Object.keys(FAMILIES), await recordEach(Object.values(FAMILIES))));
program.command("scaling").description("time 10 to 100 independent blocks").action(scaling);
await program.parseAsync();
