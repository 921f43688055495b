import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { launchOf, replyOf } from "../../src/compare/contestant.ts";
import { csv } from "../../src/compare/csv.ts";
import { reportOf } from "../../src/compare/scores.ts";
import { mend, readResults, Store } from "../../src/compare/store.ts";
import { ProgressBar, summary } from "../../src/compare/terminal.ts";
import { folderWith } from "./support.ts";

const SAMPLE = "fixtures/compare/results-v1.jsonl";
const sample = readResults(SAMPLE);
const report = reportOf(sample, [...sample.tasks.values()], [...sample.solvers.values()]);

test("version 1 is read, and scored over the finished tasks with a witness above a label", t => {
  t.is(report.finished, 4);
  t.like(report.solvers[0], {
    solved: 2,
    sat: 1,
    unsat: 1,
    unique: 1,
    wrong: 0,
    disputed: 1,
    timeout: 1,
    par2: 10.3,
    wall: 12.2,
    cpu: 24,
    megabytes: 300,
  });
  t.like(report.solvers[1], { solved: 2, unique: 1, wrong: 1, disputed: 1, par2: 10.76, megabytes: 25 });
});

test("disagreements come before the table", t => {
  t.regex(
    summary(report),
    /^2 disagreements\n\ndisputed.smt2: not settled\n.*the expected answer, sat, is wrong.*right: sat, wrong.*\nsolver +solved/s,
  );
});

test("a file cut at any byte resumes to the same results", t => {
  const path = join(folderWith(t), "results.jsonl");
  const bytes = readFileSync(SAMPLE);
  for (let length = 0; length <= bytes.length; length += 37) {
    writeFileSync(path, bytes.subarray(0, length));
    new Store(path, sample.header).save(sample.entries());
    t.deepEqual([...readResults(path).entries()], [...sample.entries()]);
  }
});

test("a later version and someone else's file are refused and left alone", t => {
  const text = readFileSync(SAMPLE, "utf8");
  const cases = [
    [text.replace('"version":1', '"version":2'), /format version 2/],
    ["notes", /not a results file/],
  ];
  for (const [contents, message] of cases) {
    const path = join(folderWith(t, { "r.jsonl": contents }), "r.jsonl");
    t.throws(() => new Store(path, sample.header), { message });
    t.is(readFileSync(path, "utf8"), contents);
  }
});

test("a name stays text in the CSV and on the terminal", t => {
  const named = { ...report, tasks: [{ ...report.tasks[0], name: '=A1,"x"\x1b[2J' }] };
  t.true(csv(named).includes(`\r\n"'=A1,""x""\x1b[2J",LIA,,left,sat,disputed,1,1,60,,,,\r\n`));
  t.true(summary(named).includes('=A1,"x"\\u{1b}[2J'));
});

test("the progress bar is drawn on a terminal alone", t => {
  const drawn = isTTY => {
    let text = "";
    new ProgressBar({ isTTY, columns: 60, write: more => (text += more) }).show(1, 4, "a.smt2");
    return text;
  };
  t.regex(drawn(true), /█{5}░{15} 1\/4 {2}a\.smt2/);
  t.is(drawn(false), "");
});

test("a reply is its first response, and no verdict counts after an error or past a limit", t => {
  const outcome = (stdout, more = {}) => replyOf({ exceeded: null, exitCode: 0, stdout, stderr: "", ...more }).outcome;
  t.is(outcome('banner says sat\r\nunsat\r\n(error "no model")'), "unsat");
  t.is(outcome('(error "line 3")\nsat\n'), "error");
  t.is(outcome("sat\n", { exceeded: "time" }), "timeout");
  t.is(outcome("unknown\n", { stderr: "timeout; no counterexample up to dimension 2" }), "timeout");
  t.is(outcome("unknown\n", { stderr: "incomplete" }), "unknown");
  t.is(outcome("", { exitCode: 101, stderr: '(error "out of memory")' }), "memout");
  t.is(outcome("saturated\n"), "error");
});

test("placeholders are filled once, so that a file name is never expanded", t => {
  const limits = { seconds: 2.5, megabytes: 100, cores: 2 };
  t.deepEqual(launchOf(["eld", "-t:{timeout}", "{memory}"])("/{cores} $&", limits), {
    argv: ["eld", "-t:3", "100", "/{cores} $&"],
  });
  t.deepEqual(launchOf(["z3", "-in", "<", "{}"])("/a", limits), { argv: ["z3", "-in"], stdin: "/a" });
});

test("a file that two runs wrote at once keeps every entry that can be read, and a copy", t => {
  const lines = readFileSync(SAMPLE, "utf8").trimEnd().split("\n");
  const garbled = [...lines.slice(0, 9), lines[0], lines[9].slice(0, 30) + lines[9], "}}", ...lines.slice(10), ""].join(
    "\n",
  );
  const path = join(folderWith(t, { "r.jsonl": garbled }), "r.jsonl");
  t.regex(mend(path), /3 damaged lines/);
  t.deepEqual([...readResults(path).entries()], [...sample.entries()]);
  t.is(readFileSync(`${path}.damaged`, "utf8"), garbled);
  t.is(mend(path), undefined);
});
