// BenchExec is no dependency, so the module runs here on a stand-in for the few names that it takes from it.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import test from "ava";
import { VERSION } from "../../src/base/package.ts";
import { folderWith, SAFE, STRAHLER, UNSAFE } from "../compare/support.ts";

const STAND_IN = {
  "benchexec/result.py":
    'RESULT_TRUE_PROP, RESULT_FALSE_PROP, RESULT_UNKNOWN, RESULT_ERROR = "true", "false", "unknown", "ERROR"',
  "benchexec/tools/template.py": `import subprocess
class BaseTool2:
    def _version_from_tool(self, executable):
        return subprocess.check_output([executable, "--version"], text=True).strip()`,
};

const DRIVER = `import json, subprocess, sys
from types import SimpleNamespace as Record
from strahler import Tool
tool, executable = Tool(), sys.argv[1]
limits = Record(cputime=120, walltime=None, memory=2000 << 20, cpu_cores=8)
def command(file):
    return tool.cmdline(executable, ["--witness", "--jobs=1"], Record(single_input_file=file), limits)
def status(file):
    output = subprocess.run(command(file), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout
    return tool.determine_result(Record(output=output.splitlines()))
print(json.dumps([tool.version(executable), command("x")[1:], [status(file) for file in sys.argv[2:]]]))`;

const hasPython = spawnSync("python3", ["-V"]).status === 0;

(hasPython ? test : test.skip)(
  `the tool-info module passes the limits and reads the verdicts${hasPython ? "" : " (no python3 on PATH)"}`,
  t => {
    const cwd = folderWith(t, { ...STAND_IN, "safe.smt2": SAFE, "unsafe.smt2": UNSAFE, "bad.smt2": "(assert" });
    const env = { ...process.env, PYTHONPATH: resolve("adapters/benchexec") };
    const { stdout, stderr } = spawnSync(
      "python3",
      ["-B", "-c", DRIVER, STRAHLER, "safe.smt2", "unsafe.smt2", "bad.smt2"],
      { cwd, env, encoding: "utf8" },
    );
    t.is(stderr, "");
    t.deepEqual(JSON.parse(stdout), [
      VERSION,
      ["--witness", "--jobs=1", "--memory", "1800", "--cpu-timeout", "118", "--timeout", "120", "x"],
      ["true", "false", "ERROR (bad input)"],
    ]);
  },
);

test("the competition's templates name the tool, the run definition and nine tracks", t => {
  for (const [name, verdict] of [
    ["strahler", ""],
    ["strahler-model", ' expectedverdict="true"'],
  ]) {
    const text = readFileSync(`adapters/benchexec/${name}.xml.template`, "utf8");
    t.regex(text, /<benchmark tool="strahler" [^]*<rundefinition name="CHC-COMP2026_check-sat">/);
    const task = `<tasks name="([\\w-]+)">\\s*<includesfile>../chc-comp26-benchmarks/\\1.set</includesfile>\\s*<propertyfile${verdict}>../chc-comp26-`;
    const tracks = [...text.matchAll(new RegExp(task, "g"))].map(match => match[1]);
    t.true(new Set(tracks).size === 9 && tracks.includes("BV-Lin"));
    t.is(text.includes("--witness"), verdict !== "");
  }
});
