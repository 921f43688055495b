// Our total time on the problems that both we and Spacer solve, less one start of an empty Node for each, over Spacer's.
//   node scripts/bench/pace.js [--z3 PATH] [--seconds N] [--verbose] FILE…
// The three runs of a file follow each other, so a change in the machine's load hits all alike.
// It exits 1 if the ratio passes 2, or 3 with --witness.
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const STRAHLER = fileURLToPath(new URL("../../dist/strahler.cjs", import.meta.url));
const MODES = [
  { name: "certified", flags: [], most: 2 },
  { name: "with --witness", flags: ["--witness"], most: 3 },
];

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    z3: { type: "string", default: "z3" },
    seconds: { type: "string", default: "10" },
    verbose: { type: "boolean" },
  },
});

function time(program, ...args) {
  const began = performance.now();
  const limits = { timeout: Number(values.seconds) * 1000, maxBuffer: 2 ** 30 };
  const { stdout } = spawnSync(program, args, { stdio: ["ignore", "pipe", "ignore"], encoding: "utf8", ...limits });
  return { seconds: (performance.now() - began) / 1000, isSolved: /^(un)?sat\n/.test(stdout ?? "") };
}

const rows = files.flatMap(file => {
  const spacer = time(values.z3, "fp.engine=spacer", "-memory:4000", file);
  if (!spacer.isSolved) return [];
  const node = time(process.execPath, "-e", "0");
  const common = [STRAHLER, "--z3", values.z3, "--memory", "4000", "--require-certificate"];
  const ours = MODES.map(({ flags }) => time(process.execPath, ...common, ...flags, file));
  const shown = [spacer, node, ...ours].map(run => (run.isSolved || run === node ? run.seconds.toFixed(2) : "-"));
  if (values.verbose) console.log(`${shown.join(" ")} ${basename(file)}`);
  return [{ spacer, node, ours }];
});
if (rows.length === 0) {
  console.error("Spacer solved none of the files");
  process.exit(2);
}

for (const [i, { name, most }] of MODES.entries()) {
  const both = rows.filter(row => row.ours[i].isSolved);
  const total = pick => both.reduce((sum, row) => sum + pick(row).seconds, 0);
  const [spacer, node, ours] = [total(row => row.spacer), total(row => row.node), total(row => row.ours[i])];
  const ratio = (ours - node) / spacer;
  console.log(
    `${name}: ${both.length} of Spacer's ${rows.length}; seconds: Spacer ${spacer.toFixed(1)}, ` +
      `empty Node ${node.toFixed(1)}, Strahler ${ours.toFixed(1)}; ratio ${ratio.toFixed(2)}`,
  );
  if (!(ratio <= most)) process.exitCode = 1;
}
