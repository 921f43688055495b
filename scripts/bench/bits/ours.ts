// Our side of the comparison. It gets a process for each problem, so that it starts cold. The clock starts once the graph is built.
// Usage: node BUNDLE SECONDS FILE [bounded]. It prints a Run as JSON.
import { Budget } from "../../../src/base/budget.ts";
import { Ic3 } from "../../../src/engines/bits/ic3.ts";
import { BitSat } from "../../../src/smt/bits/sat.ts";
import { boundedCheck, machineOf } from "./problems.ts";

const [seconds, file, bounded] = process.argv.slice(2);
const machine = machineOf(file);
const check = bounded ? boundedCheck(machine) : undefined;
const start = performance.now();
const isUnsafe = await new Budget().attemptAsync({ seconds: Number(seconds) }, async budget =>
  check
    ? new BitSat(check.graph).solve({ assumptions: [check.root] }, budget)
    : "trace" in (await new Ic3(machine, budget).run()),
);
const verdict = isUnsafe === undefined ? undefined : isUnsafe ? "unsafe" : "safe";
console.log(JSON.stringify({ verdict, seconds: (performance.now() - start) / 1000 }));
