// What record.ts writes and fit.ts reads: one line of JSON for each problem.
import { readFileSync } from "node:fs";
import type { Features } from "../../src/horn/features.ts";

export interface Trial {
  readonly end: "solved" | "gave up" | "timeout";
  /** On a core. */
  readonly seconds: number;
}

export interface Recording {
  readonly file: string;
  readonly features: Features;
  /** By lane. An easy problem has none. */
  readonly trials: Readonly<Record<string, Trial>>;
}

export function readRecordings(path: string): Recording[] {
  const lines = readFileSync(path, "utf8").split("\n");
  return lines.filter(line => line !== "").map(line => JSON.parse(line) as Recording);
}
