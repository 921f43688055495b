// Keeps several calls of the library under way, and prints the resident memory of each minute, children included.
//   node scripts/bench/service.js [--minutes 20] [--calls 3] [--timeout 1] FILES
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { parse, shutdown, solve } from "../../dist/index.js";

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    minutes: { type: "string", default: "20" },
    calls: { type: "string", default: "3" },
    timeout: { type: "string", default: "1" },
  },
});

function residentMegabytes() {
  const sizes = execFileSync("ps", ["-o", "rss=", "-p", `${process.pid}`, "--ppid", `${process.pid}`], {
    encoding: "utf8",
  });
  return sizes.match(/\d+/g).reduce((sum, kilobytes) => sum + Number(kilobytes), 0) / 1024;
}

const end = Date.now() + 60_000 * Number(values.minutes);
let started = 0;
let decided = 0;

async function keepCalling() {
  while (Date.now() < end) {
    const problem = parse(readFileSync(files[started++ % files.length], "utf8"));
    const { verdict } = await solve(problem, { timeout: Number(values.timeout), memory: 4000 });
    if (verdict !== "unknown") decided++;
  }
}

const samples = [];
let minute = 0;
console.log("minute\tcalls\tdecided\tmean MB\tpeak MB");
const timer = setInterval(() => {
  if (samples.push(residentMegabytes()) < 30) return;
  const mean = samples.reduce((sum, each) => sum + each, 0) / samples.length;
  console.log([++minute, started, decided, Math.round(mean), Math.round(Math.max(...samples))].join("\t"));
  samples.length = 0;
}, 2000);
await Promise.all(Array.from({ length: Number(values.calls) }, keepCalling));
clearInterval(timer);
await shutdown();
