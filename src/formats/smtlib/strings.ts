// String literals, with the escapes of SMT-LIB's theory of strings.
import type { Datatype } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { ALPHABET, stringValue } from "../../terms/theories/strings.ts";
import { Misuse } from "./operands.ts";

const CHARACTER = /\\u([0-9a-fA-F]{4})|\\u\{([0-2]?[0-9a-fA-F]{1,4})\}|[^]/gu;
/** Numbering a string takes time quadratic in its length. */
const MAX_LENGTH = 10_000;

export function readString(text: string, sort: Datatype): Term {
  const characters = [...text.matchAll(CHARACTER)].map(([whole, plain, braced]) =>
    (plain ?? braced) ? parseInt(plain ?? braced, 16) : whole.codePointAt(0)!,
  );
  if (characters.length > MAX_LENGTH) throw new Misuse(`is longer than ${MAX_LENGTH} characters`);
  if (characters.some(each => each >= ALPHABET)) throw new Misuse("has a character that SMT-LIB lacks");
  return stringValue(sort, characters);
}

export function printString(characters: readonly number[]): string {
  const shown = characters.map(code =>
    code < 0x20 || code > 0x7e || code === 0x5c ? `\\u{${code.toString(16)}}` : String.fromCharCode(code),
  );
  return `"${shown.join("").replaceAll('"', '""')}"`;
}
