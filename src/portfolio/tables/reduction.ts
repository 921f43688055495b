import type { Rows } from "../row.ts";

export const REDUCTION: Rows = { stages: [], engines: [], lanes: [] };
