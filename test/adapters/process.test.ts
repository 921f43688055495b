import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import test from "ava";
import { buildSync } from "esbuild";
import { eventually, isRunning, script } from "../support/stand-ins.ts";
import { stopChildren, watchChildren } from "../../adapters/process/children.ts";
import { runErrand } from "../../adapters/process/relay.ts";
import { killChild, spawnGuarded } from "../../adapters/process/spawn.ts";
import { coreQuota, memoryQuota, residentMegabytes } from "../../adapters/process/resources.ts";
import { processTree, signalTree } from "../../adapters/process/tree.ts";

const onLinux = process.platform === "linux" ? test.serial : test.serial.skip;
const wrapper = script("trap '' TERM HUP INT; sleep 600 & echo started; wait");
const source = name => JSON.stringify(new URL(`../../adapters/process/${name}.ts`, import.meta.url).href);

async function started() {
  const child = spawnGuarded(wrapper, []);
  await once(child.stdout, "data");
  return child;
}

onLinux("after SIGKILL no descendant and no scratch file is left, even of a paused child", async t => {
  const program = `const { spawnGuarded } = await import(${source("spawn")}), { withScratchFile } = await import(${source("scratch")});
    await withScratchFile("", ".smt2", path => new Promise(() => {
      const child = spawnGuarded(${JSON.stringify(wrapper)}, []);
      child.stdout.on("data", () => console.log(JSON.stringify({ path, pid: child.pid })));
    }));`;
  const parent = spawn(process.execPath, ["--import=tsx", "--input-type=module", "-e", program], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const { path, pid } = JSON.parse((await once(parent.stdout, "data"))[0]);
  const descendants = processTree(pid);
  t.true(descendants.length === 2 && existsSync(path));
  signalTree(pid, "SIGSTOP");
  parent.kill("SIGKILL");
  t.true(await eventually(() => !descendants.some(isRunning) && !existsSync(path)));
});

onLinux("a worker's children end when it is terminated, and are reaped", async t => {
  const { outputFiles } = buildSync({
    stdin: {
      resolveDir: fileURLToPath(new URL("../..", import.meta.url)),
      contents: `
      const { delegateChildren, spawnGuarded } = require("./adapters/process/spawn.ts");
      delegateChildren(errand => require("node:worker_threads").parentPort.postMessage(errand, [errand.port]));
      const child = spawnGuarded(${JSON.stringify(wrapper)}, []);
      child.stdout.on("data", () => require("node:worker_threads").parentPort.postMessage(child.pid));`,
    },
    bundle: true,
    platform: "node",
    write: false,
  });
  const worker = new Worker(outputFiles[0].text, { eval: true, execArgv: [] });
  runErrand((await once(worker, "message"))[0]);
  const descendants = processTree((await once(worker, "message"))[0]);
  await worker.terminate();
  t.true(await eventually(() => !descendants.some(isRunning)));
  t.true(await eventually(() => !existsSync(`/proc/${descendants[0]}`)));
});

for (const way of ["/proc", "ps"])
  onLinux(`a pause, a resumption and a kill reach a wrapper's children, through ${way}`, async t => {
    if (way === "ps") process.env.STRAHLER_NO_PROC = "1";
    t.teardown(() => delete process.env.STRAHLER_NO_PROC);
    const child = await started();
    const tree = processTree(child.pid);
    t.is(tree.length, 2);
    const stopped = pid => /\) T /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
    t.true(residentMegabytes(child.pid) > residentMegabytes(tree[1]));
    signalTree(child.pid, "SIGSTOP");
    t.true(await eventually(() => tree.every(stopped)));
    signalTree(child.pid, "SIGCONT");
    t.true(await eventually(() => !tree.some(stopped)));
    killChild(child);
    t.true(await eventually(() => !tree.some(isRunning)));
    await stopChildren();
  });

onLinux("a watcher hears of each start and each end", async t => {
  const heard = [];
  t.teardown(watchChildren(pids => heard.push(pids)));
  const { pid } = await started();
  await stopChildren();
  t.deepEqual(heard, [[pid], []]);
});

test("the tightest limit of the control groups above us binds, in version 2", t => {
  const files = {
    "/proc/self/cgroup": "0::/a/b\n",
    "/sys/fs/cgroup/a/cpu.max": "150000 100000\n",
    "/sys/fs/cgroup/a/b/cpu.max": "max 100000\n",
    "/sys/fs/cgroup/a/memory.max": "max\n",
    "/sys/fs/cgroup/a/b/memory.max": `${512 << 20}\n`,
  };
  t.deepEqual([coreQuota(path => files[path]), memoryQuota(path => files[path])], [1.5, 512]);
});

test("a container sees its limit at the root, in version 1", t => {
  const files = {
    "/proc/self/cgroup": "4:cpu,cpuacct:/docker/1\n3:memory:/docker/1\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "200000\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
  };
  t.deepEqual([coreQuota(path => files[path]), memoryQuota(path => files[path])], [2, Infinity]);
});
