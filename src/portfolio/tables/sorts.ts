import type { Rows } from "../row.ts";

export const SORTS: Rows = { stages: [], engines: [], lanes: [] };
