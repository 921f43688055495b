import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../base/errors.ts";

type Encoding = "utf8" | "utf16le" | "utf16be";

/** Every input starts with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark. */
function encodingOf(start: Buffer): Encoding {
  const mark = start.readUInt16BE(0);
  if (mark === 0 || (start.length >= 4 && start.readUInt16BE(2) === 0))
    throw new InputError("the input is binary or UTF-32; save it as UTF-8");
  if (mark === 0xfffe || start[1] === 0) return "utf16le";
  return mark === 0xfeff || start[0] === 0 ? "utf16be" : "utf8";
}

/** Turns bytes that arrive in pieces into text: UTF-8 or UTF-16, with or without a byte-order mark. */
export class Decoder {
  private encoding: Encoding | undefined;
  private held: Buffer = Buffer.alloc(0);
  private started = false;

  push(piece: Buffer): string {
    const bytes = this.held.length === 0 ? piece : Buffer.concat([this.held, piece]);
    if (bytes.length >= 2) this.encoding ??= encodingOf(bytes);
    const end = !this.encoding ? 0 : this.encoding === "utf8" ? wholeCharacters(bytes) : bytes.length & ~1;
    this.held = bytes.subarray(end);
    const whole = bytes.subarray(0, end);
    const text =
      this.encoding === "utf8"
        ? fromUtf8(whole)
        : (this.encoding === "utf16be" ? Buffer.from(whole).swap16() : whole).toString("utf16le");
    if (this.started || text === "") return text;
    this.started = true;
    return text.startsWith("\uFEFF") ? text.slice(1) : text;
  }

  flush(): string {
    return this.held.toString("latin1");
  }
}

function sequenceLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
}

/** The length without a character that is cut off at the end. */
function wholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at + sequenceLength(bytes[at]) > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}

/** A byte that is not UTF-8 is read as Latin-1. The usual replacement character would make different names equal. */
function fromUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  let text = "";
  let from = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes[at]);
    if (bytes[at] < 0x80 || isUtf8(bytes.subarray(at, at + length))) {
      at += length;
    } else {
      text += bytes.toString("utf8", from, at) + String.fromCharCode(bytes[at]);
      from = ++at;
    }
  }
  return text + bytes.toString("utf8", from);
}
