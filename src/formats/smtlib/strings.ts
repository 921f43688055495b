// String literals, with the escapes of SMT-LIB's theory of strings.
import type { Term } from "../../terms/term.ts";
import { ALPHABET, LONGEST_STRING, stringValue } from "../../terms/theories/strings.ts";
import { Misuse } from "./operands.ts";

const CHARACTER = /\\u([0-9a-fA-F]{4})|\\u\{([0-2]?[0-9a-fA-F]{1,4})\}|[^]/gu;

export function readString(text: string): Term {
  const characters = [...text.matchAll(CHARACTER)].map(([whole, plain, braced]) =>
    (plain ?? braced) ? parseInt(plain ?? braced, 16) : whole.codePointAt(0)!,
  );
  if (characters.length > LONGEST_STRING) throw new Misuse(`is longer than ${LONGEST_STRING} characters`);
  if (characters.some(each => each >= ALPHABET)) throw new Misuse("has a character that SMT-LIB lacks");
  return stringValue(characters);
}

export function printString(characters: readonly number[]): string {
  const shown = characters.map(code =>
    code < 0x20 || code > 0x7e || code === 0x5c ? `\\u{${code.toString(16)}}` : String.fromCharCode(code),
  );
  return `"${shown.join("").replaceAll('"', '""')}"`;
}
