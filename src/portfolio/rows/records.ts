import { flattening } from "../../stages/records/flatten.ts";
import type { Rows } from "../row.ts";

export const records: Rows = { stages: [flattening], engines: [], lanes: [] };
