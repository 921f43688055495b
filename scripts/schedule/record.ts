// Runs each lane alone on the hard ones of some problems, and appends what it took to a file. See docs/portfolio.md.
import { execFile } from "node:child_process";
import { appendFileSync, existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { usableCores } from "../../adapters/process/resources.ts";
import { unique } from "../../src/base/collections.ts";
import { distFile } from "../../src/base/package.ts";
import { readInput } from "../../src/formats/input.ts";
import { readProblem } from "../../src/formats/read.ts";
import { featuresOf } from "../../src/horn/features.ts";
import { fittedTurn } from "../../src/portfolio/schedule.ts";
import { TABLES } from "../../src/portfolio/tables.ts";
import { readRecordings, type Recording, type Trial } from "./recording.ts";

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    out: { type: "string", default: "lanes.jsonl" },
    seconds: { type: "string", default: "4" },
    easy: { type: "string", default: "1.5" },
  },
});
const MEGABYTES = "3000";

interface Report {
  readonly verdict: string;
  readonly parts: readonly { readonly seconds: number }[];
}

function run(file: string, seconds: number, flags: readonly string[]): Promise<Trial> {
  const args = [distFile("strahler.cjs"), "--json", "--timeout", `${seconds}`, "--memory", MEGABYTES, ...flags, file];
  return new Promise(resolve => {
    execFile(
      process.execPath,
      args,
      { maxBuffer: Infinity, timeout: 1000 * Math.ceil(seconds + 5) },
      (error, output) => {
        if (error) return resolve({ end: "timeout", seconds });
        const report = JSON.parse(output.split("\n")[0]) as Report;
        const spent = report.parts.reduce((sum, part) => sum + part.seconds, 0);
        const stopped = output.includes('"reason":"timeout') ? "timeout" : "gave up";
        resolve({ end: report.verdict === "unknown" ? stopped : "solved", seconds: spent });
      },
    );
  });
}

async function record(file: string): Promise<Recording> {
  const features = featuresOf(readProblem(await readInput(file)));
  const trials: Record<string, Trial> = {};
  if ((await run(file, Number(values.easy), [])).end === "solved") return { file, features, trials };
  const lanes = TABLES.lanes.filter(
    lane => !lane.strengthened && !lane.besideParameters && lane.when?.(features) !== false,
  );
  // The likeliest winners go first, since a win shortens the turns of the rest.
  const shareOf = (name: string): number => fittedTurn(name, features).share;
  const waiting = unique(lanes.map(lane => lane.name)).sort((a, b) => shareOf(b) - shareOf(a));
  let limit = Number(values.seconds);
  const work = async (): Promise<void> => {
    for (let name = waiting.shift(); name !== undefined; name = waiting.shift()) {
      trials[name] = await run(file, limit, ["--jobs", "1", "--lanes", name]);
      // A lane that is much slower than another would not get this problem's time anyway.
      if (trials[name].end === "solved") limit = Math.min(limit, 0.6 + 1.2 * trials[name].seconds);
    }
  };
  await Promise.all(Array.from({ length: usableCores() }, work));
  return { file, features, trials };
}

const done = new Set(existsSync(values.out) ? readRecordings(values.out).map(each => each.file) : []);
for (const file of files.filter(each => !done.has(each)))
  appendFileSync(values.out, `${JSON.stringify(await record(file))}\n`);
