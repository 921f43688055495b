// Our side of the comparison. It is bundled as the product is. It prints the time of a replay of each trace file:
// with 0 seconds the first replay; otherwise the mean over that many seconds, once the optimiser has seen all traces.
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import { Budget } from "../../../src/base/budget.ts";
import { Polyhedron } from "../../../src/polyhedra/polyhedron.ts";
import type { Trace } from "./trace.ts";

const WARM_UP_SECONDS = 3;

function load(file: string): () => void {
  const trace: Trace = deserialize(readFileSync(file));
  const keeps = trace.map(call => new Set(call.kept)).map(kept => (variable: number) => kept.has(variable));
  return () => replay(trace, keeps);
}

function replay(trace: Trace, keeps: readonly ((variable: number) => boolean)[]): void {
  const budget = new Budget();
  const values: Polyhedron[] = trace.map(() => Polyhedron.EMPTY);
  for (let i = 0; i < trace.length; i++) {
    const { name, operands, rows, room } = trace[i];
    if (name === "of") {
      values[i] = Polyhedron.of(rows!);
      continue;
    }
    const self = values[operands[0]];
    const other = values[operands[operands.length - 1]];
    if (name === "meet") values[i] = self.meet(other);
    else if (name === "hull") values[i] = self.hull(other, budget, room);
    else if (name === "project") values[i] = self.project(keeps[i], budget, room);
    else if (name === "widen") values[i] = self.widen(other, rows!, budget);
    else if (name === "includes") self.includes(other, budget);
    else if (name === "entails") self.entails(rows![0], budget);
    else if (name === "bounds") self.bounds(rows![0].coefficients, budget);
    else self[name](budget);
  }
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The mean time of a replay, over as many as fill `span` seconds. */
function meanOver(span: number, work: () => void): number {
  const start = cpuSeconds();
  let count = 0;
  do {
    work();
    count++;
  } while (cpuSeconds() - start < span);
  return (cpuSeconds() - start) / count;
}

const seconds = Number(process.argv[2]);
const replays = process.argv.slice(3).map(load);
if (seconds > 0)
  for (let round = 0; round < 2; round++) replays.forEach(work => meanOver(WARM_UP_SECONDS / 2 / replays.length, work));
console.log(
  JSON.stringify(
    replays.map(work =>
      seconds > 0 ? Math.min(...[0, 1, 2].map(() => meanOver(seconds / 3, work))) : meanOver(0, work),
    ),
  ),
);
