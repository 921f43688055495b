import type { Engine } from "../engine.ts";
import { ic3 } from "./ic3.ts";
import { pdKind } from "./pdkind.ts";
import { isTransitionSystem } from "./view.ts";

export const exactIc3: Engine = {
  name: "ic3",
  applies: isTransitionSystem,
  solve: (system, context) => ic3(system, "exact", context),
};

export const abstractIc3: Engine = {
  name: "ic3-abstract",
  applies: isTransitionSystem,
  solve: (system, context) => ic3(system, "abstract", context),
};

export const directedInduction: Engine = { name: "pd-kind", applies: isTransitionSystem, solve: pdKind };
