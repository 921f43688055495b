import {
  existsSync,
  linkSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import test from "ava";
import { InputError, UsageError } from "../../src/base/errors.ts";
import { readInput } from "../../src/formats/input.ts";
import { prepareFolder, writeWhole } from "../../src/formats/output.ts";
import { detectFormat, readProblem } from "../../src/formats/read.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";

const CLEAN =
  "; größer 😀\n(declare-fun |π r| (Int) Bool)\n(declare-fun λ😀 () Bool)\n(assert (=> λ😀 (|π r| 1)))\n(check-sat)\n";

function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), "strahler-test-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}

function saved(t, bytes) {
  const path = join(scratch(t), "INPUT.SMT2");
  writeFileSync(path, bytes);
  return path;
}

const ENCODINGS = {
  "UTF-8": Buffer.from(CLEAN),
  "a byte-order mark": Buffer.from(`\uFEFF${CLEAN}`),
  "UTF-16LE": Buffer.from(`\uFEFF${CLEAN}`, "utf16le"),
  "UTF-16BE": Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16(),
};

for (const [name, bytes] of Object.entries({
  ...ENCODINGS,
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "tabs and no-break spaces": CLEAN.replaceAll(" (", "\t\u00a0("),
  "no final newline": CLEAN.trim(),
  gzip: gzipSync(CLEAN),
  "gzipped UTF-16": gzipSync(ENCODINGS["UTF-16LE"]),
})) {
  test(`a file with ${name} gives the clauses of the clean one`, async t => {
    t.is(printSystem(readProblem(await readInput(saved(t, bytes)))), printSystem(readProblem(CLEAN)));
  });
}

test("a character may be cut between two pieces", async t => {
  const long = `;${"😀".repeat(400_000)}\n${CLEAN}`;
  t.is(await readInput(saved(t, Buffer.from(long))), long);
});

test("UTF-16 without a byte-order mark is refused by its name", async t => {
  for (const bytes of [Buffer.from(CLEAN, "utf16le"), Buffer.from(CLEAN, "utf16le").swap16()])
    await t.throwsAsync(readInput(saved(t, bytes)), {
      instanceOf: InputError,
      message: /UTF-16 without a byte-order mark/,
    });
});

test("Latin-1 is refused in a name, and does no harm in a comment", async t => {
  const read = async text => readProblem(await readInput(saved(t, Buffer.from(text, "latin1"))));
  for (const text of ["(declare-fun é () Bool)", "(declare-fun |a é| () Bool)", "p(1). 'é'(2).", "p(1). pé(2)."])
    await t.throwsAsync(read(text), { instanceOf: InputError, message: /line 1 column \d+: .*Latin-1/ });
  for (const text of ["; é\n(declare-fun p () Bool)", "% é\np."]) t.is((await read(text)).predicates.length, 1);
});

test("a file that cannot be read says why", async t => {
  const refused = (path, message, options = {}) =>
    t.throwsAsync(readInput(path, options), { instanceOf: InputError, message });
  await refused(join(scratch(t), "missing"), /no such file/);
  await refused(scratch(t), /it is a folder/);
  await refused(saved(t, gzipSync(CLEAN).subarray(0, 40)), /gzip data is cut off/);
  await refused(saved(t, Buffer.from("fd377a585a00", "hex")), /packed with xz/);
  await refused(saved(t, Buffer.from("fffe000028000000", "hex")), /UTF-32/);
  await refused(saved(t, gzipSync(" ".repeat(3 << 20))), /--max-input/, { limits: { inputMegabytes: 1 } });
});

test("the format is told by content", t => {
  t.deepEqual([" ; p(X).", "(assert p)", "p(0).", "% (assert p)"].map(detectFormat), ["smt2", "smt2", "clp", "clp"]);
});

test("a file is replaced whole, and no draft stays", t => {
  const path = saved(t, "old");
  writeWhole(path, "new");
  t.is(readFileSync(path, "utf8"), "new");
  t.throws(() => writeWhole(path, 1 as never), { instanceOf: UsageError });
  t.is(readFileSync(path, "utf8"), "new");
  t.deepEqual(readdirSync(join(path, "..")), ["INPUT.SMT2"]);
});

test("the input is not overwritten under any name", t => {
  const input = saved(t, CLEAN);
  const folder = scratch(t);
  symlinkSync(input, join(folder, "soft"));
  linkSync(input, join(folder, "hard"));
  for (const path of [input, join(folder, "soft"), join(folder, "hard")])
    t.throws(() => writeWhole(path, "", [input]), { message: /is an input/ });
  t.throws(() => prepareFolder(folder, [input]), { message: /holds an input/ });
  prepareFolder(join(folder, "a", "b"), [input]);
  t.true(existsSync(join(folder, "a", "b")));
  t.is(readFileSync(input, "utf8"), CLEAN);
});
