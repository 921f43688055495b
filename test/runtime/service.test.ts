// The library as a long-lived service uses it.
import test from "ava";
import { watchChildren } from "../../adapters/process/children.ts";
import { usableCores } from "../../adapters/process/resources.ts";
import { systemFile } from "../../adapters/process/table.ts";
import { processTree } from "../../adapters/process/tree.ts";
import { parse, shutdown, solve } from "../../src/index.ts";

const easy = n => parse(`p(0). p(X+2) :- p(X). false :- p(${2 * n + 1}).`);
/** Whether every Collatz run from a large number avoids it again. */
const HARD = `p(N,N) :- N>100. p(N,Y) :- p(N,X), X=2*Y. p(N,3*X+1) :- p(N,X), X=2*K+1.
  false :- p(N,X), X=2*N, N=2*M+1, M>1000000.`;

test.serial("overlapping calls run no more lanes than there are cores, and all are answered", async t => {
  const running = [];
  let most = 0;
  let children = 0;
  t.teardown(watchChildren(pids => (children = Math.max(children, pids.length))));
  const calls = Array.from({ length: 24 }, async (_, i) => {
    const onStatus = ({ lanes }) => {
      running[i] = lanes.length;
      // Each call's view may be a moment old, so count once all have spoken.
      setImmediate(() => (most = Math.max(most, running.filter(Boolean).length)));
    };
    const result = await solve(easy(i), { timeout: 150, onStatus });
    running[i] = 0;
    return result.verdict;
  });
  t.deepEqual([...new Set(await Promise.all(calls))], ["sat"]);
  t.true(most <= 2 * usableCores(), `${most} calls ran at once`);
  t.true(children < 24 + 4 * usableCores(), `${children} children`);
});

test.serial("after calls that were cut off, shutdown leaves no child, dead or alive", async t => {
  const before = processTree(process.pid);
  for (let round = 0; round < 2; round++) {
    const results = await Promise.all([0, 1, 2].map(() => solve(parse(HARD), { timeout: 1.2, jobs: 4 })));
    t.deepEqual(
      results.map(each => each.verdict),
      ["unknown", "unknown", "unknown"],
    );
  }
  await shutdown();
  const left = processTree(process.pid).filter(pid => pid !== process.pid && !(before.includes(pid) && isLoader(pid)));
  t.deepEqual(left, []);
});

/** The loader of TypeScript keeps a process of its own. */
function isLoader(pid) {
  return systemFile(`/proc/${pid}/comm`)?.startsWith("esbuild");
}

test.serial("lanes that would not fit into memory do not start", async t => {
  await shutdown();
  const memory = Math.round(process.memoryUsage.rss() / 2 ** 20) + 250;
  const { parts } = await solve(parse(HARD), { timeout: 1.2, jobs: 64, memory, z3: "wasm" });
  t.true(parts.length <= 4, parts.map(part => part.lane).join());
});

test.after.always(shutdown);
