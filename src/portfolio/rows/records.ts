import type { Rows } from "../row.ts";

export const records: Rows = { stages: [], engines: [], lanes: [] };
