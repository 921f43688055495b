// The table of stages. Each says for itself what it does, where it applies and which verdict it preserves.
import { fixedCells, oneCell, twoCells } from "../../stages/arrays/stages.ts";
import { toIntegers } from "../../stages/bit-vectors/integers.ts";
import { locations } from "../../stages/control/locations.ts";
import { catamorphisms } from "../../stages/datatypes/abstraction.ts";
import { flattening } from "../../stages/records/flatten.ts";
import { simplification } from "../../stages/simplify/simplify.ts";
import type { Stage } from "../../stages/stage.ts";

export const STAGES: readonly Stage[] = [
  simplification,
  flattening,
  locations,
  toIntegers,
  fixedCells,
  oneCell,
  twoCells,
  catamorphisms,
];
