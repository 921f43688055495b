// Runs our IC3 beside ABC's `pdr`, and our SAT solver beside CaDiCaL, on the same graphs, one process at a time.
// Usage: npx tsx scripts/bench/bits/main.ts [--timeout 10] [--sample 60] [--only ic3|sat] [--keep FOLDER] FILES
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { buildSync } from "esbuild";
import { aiger, dimacs } from "./formats.ts";
import { boundedCheck, machineOf } from "./problems.ts";

interface Run {
  readonly verdict: string | undefined;
  readonly seconds: number;
}

/** Shorter times say more about starting a process than about solving. */
const SHORTEST_SECONDS = 0.1;
const MEGABYTES = 4000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    timeout: { type: "string", default: "10" },
    sample: { type: "string", default: "60" },
    only: { type: "string" },
    keep: { type: "string" },
  },
});
const [limit, sample] = [Number(values.timeout), Math.min(Number(values.sample), positionals.length)];
if (!(limit > 0 && sample >= 1)) {
  console.error("usage: main.ts [--timeout SECONDS] [--sample COUNT] [--only ic3|sat] [--keep FOLDER] FILES");
  process.exit(2);
}
const files = Array.from({ length: sample }, (_, i) => positionals[Math.floor((i * positionals.length) / sample)]);
const scratch = mkdtempSync(join(tmpdir(), "strahler-bits-"));
const folder = values.keep ?? scratch;
mkdirSync(folder, { recursive: true });
const bundle = join(scratch, "ours.mjs");
const entry = fileURLToPath(new URL("ours.ts", import.meta.url));
buildSync({ entryPoints: [entry], bundle: true, platform: "node", format: "esm", outfile: bundle });

function peer(command: string, args: string[], verdicts: Record<string, RegExp>): Run {
  const start = performance.now();
  const limited = ["-c", `ulimit -v ${MEGABYTES * 1024}; exec "$@"`, "sh", command, ...args];
  const options = { cwd: folder, encoding: "utf8", timeout: limit * 1000, killSignal: "SIGKILL" } as const;
  const { stdout, status } = spawnSync("sh", limited, options);
  if (status === 127) throw new Error(`${command} is not installed`);
  const verdict = Object.keys(verdicts).find(each => verdicts[each].test(stdout));
  return { verdict, seconds: (performance.now() - start) / 1000 };
}

function ours(...args: string[]): Run {
  const flags = [`--max-old-space-size=${MEGABYTES}`, bundle, String(limit), ...args];
  const { stdout, status } = spawnSync(process.execPath, flags, { encoding: "utf8", timeout: (limit + 30) * 1000 });
  return status === 0 ? JSON.parse(stdout) : { verdict: undefined, seconds: limit };
}

function compare(title: string, runBoth: (file: string, name: string) => [Run, Run]): void {
  console.log(`\n${title}`);
  const rows = files.map(file => {
    const name = basename(file, ".smt2");
    const runs = runBoth(file, name);
    const cells = runs.map(({ verdict = "-", seconds }) => `${verdict.padEnd(7)}${seconds.toFixed(2).padStart(6)} s`);
    console.log(`${name.padEnd(48)}${cells.join("   ")}`);
    return runs;
  });
  const both = rows.filter(runs => runs.every(run => run.verdict));
  const ratios = both
    .filter(runs => runs.some(run => run.seconds >= SHORTEST_SECONDS))
    .map(runs => runs.map(run => Math.max(run.seconds, SHORTEST_SECONDS)))
    .map(([own, other]) => Math.log(own / other));
  const [own, other] = [0, 1].map(side => rows.filter(runs => runs[side].verdict).length);
  const mean = Math.exp(ratios.reduce((sum, each) => sum + each, 0) / ratios.length);
  const disagreements = both.filter(([a, b]) => a.verdict !== b.verdict).length;
  console.log(`decided: we ${own}, the peer ${other}, of ${rows.length}; disagreements: ${disagreements}`);
  console.log(`our time over the peer's: ${mean.toFixed(2)}, the geometric mean of ${ratios.length} that both decide`);
  if (disagreements > 0) process.exitCode = 1;
}

try {
  if (values.only !== "sat")
    compare("IC3: ours, and berkeley-abc's pdr", (file, name) => {
      writeFileSync(join(folder, `${name}.aig`), aiger(machineOf(file)));
      // `pdr` wants every latch to start at zero.
      const script = `read "${name}.aig"; logic; undc; strash; zero; pdr`;
      return [ours(file), peer("berkeley-abc", ["-c", script], { safe: /Property proved/, unsafe: /was asserted/ })];
    });
  if (values.only !== "ic3")
    compare("One bounded check: ours, and cadical", (file, name) => {
      const { graph, root } = boundedCheck(machineOf(file));
      writeFileSync(join(folder, `${name}.cnf`), dimacs(graph, root));
      const verdicts = { safe: /^s UNSATISFIABLE/m, unsafe: /^s SATISFIABLE/m };
      return [ours(file, "bounded"), peer("cadical", ["-q", "-n", `${name}.cnf`], verdicts)];
    });
} finally {
  rmSync(scratch, { recursive: true });
}
