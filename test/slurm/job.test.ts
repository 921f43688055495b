import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import test from "ava";
import { folderWith } from "../compare/support.ts";

const JOB = resolve("adapters/slurm/compare.sbatch");
const array = (id, min, max, count) => ({
  SLURM_ARRAY_TASK_ID: id,
  SLURM_ARRAY_TASK_MIN: min,
  SLURM_ARRAY_TASK_MAX: max,
  SLURM_ARRAY_TASK_COUNT: count,
});
const job = env => spawnSync(JOB, ["LIA.set"], { encoding: "utf8", env: { STRAHLER: "echo", ...env } });

test("an array task runs its shard on the cores that it was given", t => {
  t.is(job({ ...array(2, 1, 5, 5), SLURM_CPUS_PER_TASK: 4 }).stdout, "compare --shard 2/5 --cores 4 LIA.set\n");
  t.is(job({ ...array(7, 3, 7, 2), SHARDS: 20 }).stdout, "compare --shard 7/20 --cores 1 LIA.set\n");
});

test("an array that would leave tasks out is refused", t => {
  for (const env of [{}, array(0, 0, 4, 5), array(7, 1, 7, 2)]) t.like(job(env), { status: 2, stdout: "" });
});

test("submit.sh submits the shards and a merge that waits for them, and both run without an environment", t => {
  // This sbatch runs the job at once, as --export=NONE would.
  const sbatch = `#!/bin/sh
printf '%s|' "$@" >>calls; echo >>calls
for word; do
  case $word in
    --wrap=*) env -i /bin/sh -c "\${word#--wrap=}" >>ran; break ;;
    *.sbatch) env -i SLURM_ARRAY_TASK_ID=2 "$@" >>ran; break ;;
  esac
  shift
done
echo '41;cluster'
`;
  const cwd = folderWith(t, { sbatch, solver: "#!/usr/bin/env node\nconsole.log(process.argv.slice(2).join('|'));\n" });
  const words = ["3", "my o'ut", "-p", "long", "--export=NONE", "--", "--solver", "e=eld -t", "LIA.set"];
  const env = { PATH: `${cwd}:${process.env.PATH}`, STRAHLER: "solver" };
  t.is(spawnSync(resolve("adapters/slurm/submit.sh"), words, { cwd, env }).status, 0);
  const [shards, merge] = readFileSync(join(cwd, "calls"), "utf8").split("\n");
  t.true(shards.startsWith(`--parsable|--array=1-3|--output=my o'ut/shard-%a.log|-p|long|--export=NONE|${JOB}|`));
  t.regex(merge, /^--parsable\|-p\|long\|.*\|--dependency=afterany:41\|/);
  t.deepEqual(readFileSync(join(cwd, "ran"), "utf8").split("\n"), [
    "compare|--shard|2/3|--cores|1|--out|my o'ut|--solver|e=eld -t|LIA.set",
    "compare|--merge|my o'ut",
    "",
  ]);
});
