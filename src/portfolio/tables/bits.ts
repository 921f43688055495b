import type { Rows } from "../row.ts";

export const BITS: Rows = { stages: [], engines: [], lanes: [] };
