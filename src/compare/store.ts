// The results file: a header line, then one JSON entry a line, only ever appended to.
// A crash can therefore damage the last line alone, and that run is simply made again. Other damage is mended
// by keeping every entry that can still be read, and a copy of the file as it was.
import { appendFileSync, copyFileSync, existsSync, readFileSync, truncateSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { writeWhole } from "../formats/output.ts";
import { type Entry, type Header, isAnswer, OUTCOMES } from "./records.ts";
import { describeLimits, Mismatch, Results } from "./results.ts";
import { plural } from "./wording.ts";

/** Every later release must go on reading version 1, of which fixtures/compare/ keeps a sample. */
export const FORMAT_VERSION = 1;

const OPENING = '{"format":"strahler-compare"';
const NEWLINE = 0x0a;

type Test = (value: unknown) => boolean;
const text: Test = value => typeof value === "string";
const amount: Test = value => typeof value === "number" && value >= 0 && Number.isFinite(value);
const answer: Test = value => isAnswer(value as string);
const orNull =
  (test: Test): Test =>
  value =>
    value === null || test(value);
const oneOf =
  (values: readonly unknown[]): Test =>
  value =>
    values.includes(value);
const listOf =
  (test: Test): Test =>
  value =>
    Array.isArray(value) && value.every(test);
const shape =
  (fields: Record<string, Test>): Test =>
  value =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(fields).every(([key, test]) => test(Reflect.get(value, key)));

const isHeader = shape({
  limits: shape({ seconds: amount, megabytes: amount, cores: amount }),
  machine: text,
  started: text,
});
const isEvidence = shape({
  solver: text,
  answer,
  status: oneOf(["valid", "invalid", "unknown", "missing"]),
  reason: orNull(text),
  file: orNull(text),
});
export const isDecided = shape({ method: orNull(text), dimension: orNull(amount), certified: oneOf([true, false]) });
const ENTRY_SHAPES = [
  shape({ type: oneOf(["solver"]), name: text, command: text, version: orNull(text) }),
  shape({
    type: oneOf(["task"]),
    name: text,
    expected: oneOf(["sat", "unsat", "error", null]),
    track: orNull(text),
    leftOut: value => value === undefined || orNull(text)(value),
  }),
  shape({
    type: oneOf(["run"]),
    task: text,
    solver: text,
    sha256: text,
    outcome: oneOf(OUTCOMES),
    detail: orNull(text),
    wall: amount,
    cpu: amount,
    megabytes: orNull(amount),
    decided: value => value === undefined || isDecided(value),
  }),
  shape({ type: oneOf(["settlement"]), task: text, proved: orNull(answer), evidence: listOf(isEvidence) }),
];

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function headerOf(line: string, path: string): Header {
  const header = parse(line) as Partial<Header> | null | undefined;
  if (header?.format !== "strahler-compare") throw new InputError(`${path} is not a results file of strahler compare`);
  if (header.version !== FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${header.version}; this release reads up to version ${FORMAT_VERSION}`,
    );
  }
  if (!isHeader(header)) throw new InputError(`${path}: line 1 is damaged`);
  return header as Header;
}

/** `intact` counts the bytes before a torn last line. `damaged` counts other lines that were not read whole.
 * There are no results when even the header is torn. */
function decode(bytes: Buffer, path: string): { results?: Results; intact: number; damaged: number } {
  const lastLine = bytes.lastIndexOf(NEWLINE) + 1;
  const tail = bytes.toString("utf8", lastLine);
  const couldBeOurs = lastLine > 0 || OPENING.startsWith(tail.slice(0, OPENING.length));
  const intact = couldBeOurs && parse(tail) === undefined ? lastLine : bytes.length;
  if (intact === 0) return { intact, damaged: 0 };

  const lines = bytes
    .toString("utf8", 0, intact)
    .replace(/^\uFEFF/, "")
    .split("\n");
  const results = new Results(headerOf(lines[0], path));
  let damaged = 0;
  for (const line of lines.slice(1).filter(each => each.trim() !== "")) {
    // Two writers may have put a torn entry and a whole one on one line.
    const pieces = line.split(/(?=\{"(?:type|format)":)/).map(parse);
    const foreign = pieces.some(
      piece => isHeader(piece) && describeLimits((piece as Header).limits) !== describeLimits(results.header.limits),
    );
    // From here on, runs under other limits are mixed in, and cannot be told from ours.
    if (foreign) return { results, intact, damaged: damaged + lines.length - 1 - lines.indexOf(line) };
    if (pieces.filter(piece => accept(results, piece)).length < pieces.length) damaged++;
  }
  return { results, intact, damaged };
}

function accept(results: Results, entry: unknown): boolean {
  if (!ENTRY_SHAPES.some(test => test(entry))) return false;
  try {
    results.add(entry as Entry);
    return true;
  } catch (error) {
    if (error instanceof Mismatch) return false;
    throw error;
  }
}

function textOf(header: Header, entries: Iterable<Entry>): string {
  return [header, ...entries].map(line => `${JSON.stringify(line)}\n`).join("");
}

/** Rewrites a damaged file with what it still holds, and says what was done. */
export function mend(path: string): string | undefined {
  const { results, damaged } = existsSync(path) ? decode(readFileSync(path), path) : { results: undefined, damaged: 0 };
  if (!results || damaged === 0) return undefined;
  let copy = `${path}.damaged`;
  for (let n = 2; existsSync(copy); n++) copy = `${path}.damaged-${n}`;
  copyFileSync(path, copy);
  writeWhole(path, textOf(results.header, results.entries()));
  return `${path} had ${plural(damaged, "damaged line")}; the rest is kept, and the file as it was is ${copy}`;
}

/** Undefined for a file that was cut off before its header was whole. */
export function readResults(path: string, warn?: (message: string) => void): Results | undefined {
  const { results, damaged } = decode(readFileSync(path), path);
  if (damaged > 0) warn?.(`${path} has ${plural(damaged, "damaged line")}; the rest is read`);
  return results;
}

/** Drops what the file holds of these solvers, and every settlement in which they took part. */
export function forgetSolvers(path: string, names: readonly string[]): void {
  const results = existsSync(path) ? readResults(path) : undefined;
  if (!results) return;
  const solversOf = (entry: Entry): string[] => {
    if (entry.type === "settlement") return entry.evidence.map(each => each.solver);
    return entry.type === "solver" ? [entry.name] : entry.type === "run" ? [entry.solver] : [];
  };
  const kept = [...results.entries()].filter(entry => !solversOf(entry).some(name => names.includes(name)));
  writeWhole(path, textOf(results.header, kept));
}

/** Results with their file. Nothing is written, or mended, before the first `save` has been accepted. */
export class Store {
  readonly results: Results;
  private pending: string;
  private cut: number | undefined;

  /** Throws Mismatch if the file was made under other limits than those of `header`. */
  constructor(
    readonly path: string,
    header: Header,
  ) {
    const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
    const { results, intact } = decode(bytes, path);
    this.results = results ?? new Results(header);
    this.results.requireLimits(header.limits);
    this.cut = intact < bytes.length ? intact : undefined;
    this.pending = !results ? `${JSON.stringify(header)}\n` : bytes[intact - 1] === NEWLINE ? "" : "\n";
  }

  /** Appends the entries that are news. If one is a Mismatch, none is written. */
  save(entries: Iterable<Entry>): void {
    let lines = this.pending;
    for (const entry of entries) if (this.results.add(entry)) lines += `${JSON.stringify(entry)}\n`;
    if (this.cut !== undefined) truncateSync(this.path, this.cut);
    appendFileSync(this.path, lines, { flush: true });
    this.cut = undefined;
    this.pending = "";
  }
}
