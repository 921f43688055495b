// Usage: npx tsx scripts/bench/smt/replay.ts [--z3 PATH] [--steps N] [--verify] TRACE...
// Replays traces on the native solver, and prints for each the queries, those left unknown, the steps and the time.
// --verify checks each model and core, which spoils the times. With --z3 it also asks z3, and fails if they disagree.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { buildSync } from "esbuild";
import { forgetTerms } from "../../../src/terms/term.ts";
import { readTrace, type Replay } from "./trace.ts";
import { replayOnZ3 } from "./z3.ts";

const { values: options, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: { z3: { type: "string" }, steps: { type: "string", default: "5000000" }, verify: { type: "boolean" } },
});
/** For one query. A step is about a microsecond, and z3 gets that much time. */
const steps = Number(options.steps);

const directory = mkdtempSync(join(tmpdir(), "replay-"));
process.on("exit", () => rmSync(directory, { recursive: true }));
const bundle = join(directory, "native.cjs");
const entry = fileURLToPath(new URL("native.ts", import.meta.url));
buildSync({ entryPoints: [entry], outfile: bundle, bundle: true, platform: "node", target: "node20" });

function replayOnNative(path: string): Replay {
  const args = [bundle, path, String(steps), ...(options.verify ? ["verify"] : [])];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8", maxBuffer: Infinity })) as Replay;
}

const count = ({ verdicts }: Replay, verdict: string): number => verdicts.filter(each => each === verdict).length;
const totals: number[] = [];
let logRatios = 0;
console.log(
  ["queries", "unsat", "unknown", "ksteps", "ms", "wrong", ...(options.z3 ? ["z3 unk.", "z3 ms"] : [])].join("\t"),
);
for (const path of paths) {
  const ours = replayOnNative(path);
  const peer = options.z3 ? replayOnZ3(options.z3, readTrace(path), ours, Math.ceil(steps / 1000)) : undefined;
  const wrong = ours.verdicts.filter(
    (own, i) => own === "wrong" || ["satunsat", "unsatsat"].includes(own + peer?.verdicts[i]),
  );
  const row = [
    ours.verdicts.length,
    count(ours, "unsat"),
    count(ours, "unknown"),
    ours.steps! / 1000,
    ours.milliseconds,
    wrong.length,
    ...(peer ? [count(peer, "unknown"), peer.milliseconds] : []),
  ];
  row.forEach((value, i) => (totals[i] = (totals[i] ?? 0) + value));
  console.log([...row.map(Math.round), basename(path)].join("\t"));
  if (peer) logRatios += Math.log(ours.milliseconds / peer.milliseconds);
  if (wrong.length > 0) process.exitCode = 1;
  forgetTerms();
}
console.log([...totals.map(Math.round), "total"].join("\t"));
if (options.z3) console.log(`our time over z3's, geometric mean: ${Math.exp(logRatios / paths.length).toFixed(2)}`);
