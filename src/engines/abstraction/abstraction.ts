import { abstractAndRefine } from "../../reasoning/abstraction/abstraction.ts";
import { unknown, type Engine } from "../../reasoning/engine.ts";

export const abstraction: Engine = {
  name: "abstraction",
  solve: async (system, context) =>
    (await abstractAndRefine(system, context)) ?? unknown("predicate abstraction found nothing more to track"),
};
