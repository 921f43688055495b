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
import { Decoder } from "../../src/formats/decode.ts";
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
  "UTF-16LE without a mark": Buffer.from(CLEAN, "utf16le"),
  "UTF-16BE without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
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

test("a character may be cut between two pieces", t => {
  for (const bytes of Object.values(ENCODINGS)) {
    const decoder = new Decoder();
    t.is(Array.from(bytes, byte => decoder.push(Buffer.of(byte))).join("") + decoder.flush(), CLEAN);
  }
});

test("Latin-1 names stay different", async t => {
  const path = saved(t, Buffer.from("(declare-fun é () Bool) (declare-fun è () Bool)", "latin1"));
  t.deepEqual(
    readProblem(await readInput(path)).predicates.map(each => each.name),
    ["é", "è"],
  );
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
