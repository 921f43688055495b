import type { Rows } from "../row.ts";

export const bitVectors: Rows = { stages: [], engines: [], lanes: [] };
