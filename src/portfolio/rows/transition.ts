import type { Rows } from "../row.ts";

export const transition: Rows = { stages: [], engines: [], lanes: [] };
