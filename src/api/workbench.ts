// Puts the adapters at the service of one thread's jobs.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { commandEngine } from "../../adapters/command/engine.ts";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { NO_PREPROCESSING } from "../../adapters/z3/parameters.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { nativeEngine } from "../analysis/engine.ts";
import type { Engine } from "../engine/engine.ts";
import { writeWhole } from "../formats/output.ts";
import { printSystem } from "../formats/smtlib/print.ts";
import type { Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import type { Workbench } from "../solve/execute.ts";
import type { Settings, Technique } from "../solve/options.ts";
import type { Courier } from "../solve/transfer.ts";
import { solverFor } from "./context.ts";

export interface Assignment {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly z3: Z3 | undefined;
  readonly hints?: Model;
  readonly plugins?: readonly Engine[];
  readonly courier: () => Courier;
}

export function workbench({ problem, settings, z3, hints, plugins = [], courier }: Assignment): Workbench {
  const enabled = (technique: Technique): boolean => !settings.disable?.includes(technique);
  return {
    problem,
    settings,
    hints,
    courier,
    solver: solverFor(z3),
    engine(method, onVerdict) {
      switch (method.engine) {
        case "spacer":
          return spacer(
            z3!,
            method.careful ? { ...method.parameters, ...NO_PREPROCESSING } : method.parameters,
            onVerdict,
          );
        case "polyhedra":
          return nativeEngine(method.methods, {
            polyhedra: enabled("polyhedra"),
            partition: enabled("partition"),
            congruences: enabled("congruences"),
            candidates: enabled("candidates"),
          });
        case "command":
          return commandEngine(method.command);
        case "plugin":
          return plugins[method.index];
      }
    },
    dump(name, system) {
      if (settings.dump === undefined) return;
      mkdirSync(settings.dump, { recursive: true });
      writeWhole(join(settings.dump, `${name}.smt2`), printSystem(system));
    },
  };
}
