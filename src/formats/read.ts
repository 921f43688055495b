import type { Budget } from "../base/budget.ts";
import type { SizeLimits } from "../base/limits.ts";
import type { Problem } from "../horn/system.ts";
import { forgetTermsIfMany, forgetTermsWith } from "../terms/term.ts";
import { looksLikeClp } from "./clp/detect.ts";
import { readClp } from "./clp/read.ts";
import { readSmtlib } from "./smtlib/read.ts";

export const FORMATS = ["smt2", "clp"] as const;
export type Format = (typeof FORMATS)[number];

export interface ReadOptions {
  /** Default: by content. */
  readonly format?: Format;
  /** The sort of CLP's variables. */
  readonly numbers?: "int" | "real";
  readonly limits?: Partial<SizeLimits>;
  readonly budget?: Budget;
  /** Hears of input that is read although it breaks the standard. */
  readonly warn?: (message: string) => void;
}

export function detectFormat(text: string): Format {
  return looksLikeClp(text) ? "clp" : "smt2";
}

/** Throws InputError, with the position of the fault. */
export function readProblem(text: string, options: ReadOptions = {}): Problem {
  const plain = text.startsWith("\uFEFF") ? text.slice(1) : text;
  return (options.format ?? detectFormat(plain)) === "clp" ? readClp(plain, options) : readSmtlib(plain, options);
}

/** `readProblem` for a process that outlives its problems: a problem's memory goes when the problem does. */
export function parse(text: string, options: ReadOptions = {}): Problem {
  forgetTermsIfMany();
  return forgetTermsWith(readProblem(text, options));
}
