// Reads files as people save them: UTF-8 or UTF-16, perhaps gzipped, from a path or from standard input.
import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";
import { TextDecoder } from "node:util";
import { InputError, messageOf } from "../base/errors.ts";
import { DEFAULT_LIMITS, type SizeLimits } from "../base/limits.ts";

export interface InputOptions {
  readonly limits?: Partial<SizeLimits>;
}

/** Node keeps a longer decoded piece at two bytes a character. */
const PIECE_BYTES = 1 << 19;
/** By the first byte of the byte-order mark. */
const MARKED_ENCODINGS = new Map([
  [0xff, "utf-16le"],
  [0xfe, "utf-16be"],
]);
const NOT_TEXT = "the input is binary, UTF-32, or UTF-16 without a byte-order mark; save it as UTF-8";
/** The longest string that V8 holds. */
const MAX_CHARACTERS = 2 ** 29 - 24;

export function isStandardInput(path: string | undefined): path is "-" | undefined {
  return path === undefined || path === "-";
}

/** The size in bytes, if the input is an ordinary file: one that is all there, unlike a pipe or a terminal. */
export function ordinarySize(path: string | undefined): number | undefined {
  try {
    const status = isStandardInput(path) ? fstatSync(0) : statSync(path);
    return status.isFile() ? status.size : undefined;
  } catch {
    return undefined;
  }
}

/** The whole text of a file, or of standard input if the path is `-` or missing. Throws InputError. */
export async function readInput(path?: string, options: InputOptions = {}): Promise<string> {
  const meter = new SizeMeter(options);
  // Text takes at most three bytes for each unit that the meter counts.
  meter.expect((ordinarySize(path) ?? 0) / 3);
  let text = "";
  for await (const piece of streamInput(path)) text += meter.count(piece);
  return text;
}

/** Refuses input past `--max-input`, before much more than that has been read or unpacked. */
export class SizeMeter {
  private used = 0;
  private readonly megabytes: number;

  constructor(options: InputOptions) {
    this.megabytes = options.limits?.inputMegabytes ?? DEFAULT_LIMITS.inputMegabytes;
  }

  count(piece: string): string {
    this.expect((this.used += piece.length));
    return piece;
  }

  expect(size: number): void {
    if (size > this.megabytes * 2 ** 20)
      throw new InputError(`the input is larger than ${this.megabytes} MB; --max-input raises the limit`);
    if (size > MAX_CHARACTERS) throw new InputError("the input is larger than 511 MB, the most that can be read");
  }

  restart(): void {
    this.used = 0;
  }
}

/** The text in pieces, each as soon as it arrives. */
export async function* streamInput(path: string | undefined): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  try {
    for await (const bytes of unpacked(bytesOf(path))) {
      const isFirst = !decoder;
      const text = (decoder ??= new TextDecoder(MARKED_ENCODINGS.get(bytes[0]))).decode(bytes, { stream: true });
      if (isFirst && text.slice(0, 2).includes("\0")) throw new InputError(NOT_TEXT, { line: 1, column: 1 });
      yield text;
    }
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot read ${isStandardInput(path) ? "standard input" : path}: ${describeFailure(error)}`);
  }
  yield decoder?.decode() ?? "";
}

/** An ordinary file is read directly, which spares the start-up of Node's streams. Anything else may have to be waited for. */
async function* bytesOf(path: string | undefined): AsyncGenerator<Buffer> {
  const standard = isStandardInput(path);
  const status = standard ? fstatSync(0) : statSync(path);
  if (!status.isFile() && !status.isDirectory()) return yield* standard ? process.stdin : createReadStream(path);
  const descriptor = standard ? 0 : openSync(path, "r");
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(Math.min(PIECE_BYTES, status.size + 4096));
      const length = readSync(descriptor, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    if (!standard) closeSync(descriptor);
  }
}

const OTHER_PACKINGS: readonly (readonly [string, string])[] = [
  ["fd377a585a", "xz"],
  ["425a68", "bzip2"],
  ["28b52ffd", "zstd"],
  ["504b0304", "zip"],
];

async function* unpacked(pieces: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const first = await pieces.next();
  if (first.done) return;
  async function* all(): AsyncGenerator<Buffer> {
    try {
      yield first.value;
      yield* pieces;
    } finally {
      await pieces.return(undefined);
    }
  }
  const magic = first.value.toString("hex", 0, 5);
  const other = OTHER_PACKINGS.find(([start]) => magic.startsWith(start));
  if (other) {
    await pieces.return(undefined);
    throw new InputError(`the input is packed with ${other[1]}; unpack it first, or use gzip`);
  }
  // No text starts with this byte, so the second byte of gzip's signature need not be waited for.
  if (!magic.startsWith("1f")) return yield* all();
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  yield* pipeline(all(), createGunzip({ chunkSize: PIECE_BYTES }), () => undefined);
}

const FAILURES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
  Z_BUF_ERROR: "the gzip data is cut off",
  Z_DATA_ERROR: "the gzip data is damaged",
};

export function describeFailure(error: unknown): string {
  return FAILURES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}
