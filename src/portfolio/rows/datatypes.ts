import type { Rows } from "../row.ts";

export const datatypes: Rows = { stages: [], engines: [], lanes: [] };
