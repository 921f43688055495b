import { join } from "node:path";
import { gzipSync } from "node:zlib";
import test from "ava";
import { InputError } from "../../src/base/errors.ts";
import { findTasks, shardOf } from "../../src/compare/tasks.ts";
import { folderWith, SAFE } from "./support.ts";

const definition = (file, verdict) =>
  `format_version: '2.0'\ninput_files: '${file}'\nproperties:\n- property_file: ../properties/check-sat.prp\n${verdict ? `  expected_verdict: ${verdict}\n` : ""}`;
const labels = tasks => tasks.map(({ name, expected, track }) => [name, expected, track]);

test("a folder gives each problem once, with what the file says of itself", async t => {
  const folder = folderWith(t, {
    "b.smt2": `; expect: unsat\n${SAFE}`,
    "b.pl": "p(0).",
    "c.pl": "% expect: sat\np(0).",
    "notes.txt": "",
    ".hidden/x.smt2": SAFE,
    "deep/A.SMT2": "(set-info :status sat)",
    "deep/z.smt2.gz": gzipSync("; expect: sat\n"),
  });
  t.deepEqual(labels(await findTasks([folder, join(folder, "b.smt2")])), [
    ["b.smt2", "unsat", null],
    ["c.pl", "sat", null],
    ["deep/A.SMT2", "sat", null],
    ["deep/z.smt2.gz", "sat", null],
  ]);
});

test("a set names task files by pattern, and a true verdict means sat", async t => {
  const folder = folderWith(t, {
    "LIA.set": "# a comment\r\n\r\nfamily/*.yml\r\n",
    "family/a.yml": definition("a.smt2", "true"),
    "family/b.yml": definition("b (1).smt2", "false"),
    "family/c.yml": definition("c.smt2"),
    "family/a.smt2": SAFE,
    "family/b (1).smt2": SAFE,
    "family/c.smt2": SAFE,
    "family/unlisted.smt2": SAFE,
  });
  t.deepEqual(labels(await findTasks([join(folder, "LIA.set")])), [
    ["family/a.smt2", "sat", "LIA"],
    ["family/b (1).smt2", "unsat", "LIA"],
    ["family/c.smt2", null, "LIA"],
  ]);
});

test("a manifest above a file gives its track and answer", async t => {
  const folder = folderWith(t, {
    "manifest.tsv": "file\ttrack\texpected\nd/a.smt2\tLRA\tunsat\nd/b.smt2\tLRA\topen\n",
    "d/a.smt2": SAFE,
    "d/b.smt2": SAFE,
  });
  t.deepEqual(labels(await findTasks([join(folder, "d")])), [
    ["a.smt2", "unsat", "LRA"],
    ["b.smt2", null, "LRA"],
  ]);
});

test("what names no problem is an error that says where", async t => {
  const folder = folderWith(t, {
    "x.set": "\nnothing/*.yml",
    "lost.yml": definition("lost.smt2"),
    "bad.yml": "input_files: [",
    "empty/readme": "",
  });
  const cases = {
    "x.set": /line 2: no file matches/,
    "lost.yml": /names 0 files/,
    "bad.yml": /bad\.yml: /,
    empty: /no problem/,
    absent: /no such file/,
  };
  for (const [name, message] of Object.entries(cases))
    await t.throwsAsync(findTasks([join(folder, name)]), { instanceOf: InputError, message });
});

test("shards partition the tasks", t => {
  t.deepEqual(
    [1, 2, 3].map(index => shardOf([..."abcdefg"], { index, count: 3 }).join("")),
    ["adg", "be", "cf"],
  );
});
