// Puts the adapters at the service of one thread's jobs.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { commandEngine } from "../../adapters/command/engine.ts";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { NO_PREPROCESSING } from "../../adapters/z3/parameters.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { team } from "../engines/team.ts";
import { writeWhole } from "../formats/output.ts";
import { printSystem } from "../formats/smtlib/print.ts";
import type { Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import type { Environment } from "../portfolio/execute.ts";
import type { Job } from "../portfolio/job.ts";
import { isStrategy, type Settings } from "../portfolio/options.ts";
import { Prefixes } from "../portfolio/prefixes.ts";
import type { Rows, Toolbox } from "../portfolio/row.ts";
import { Selection } from "../portfolio/selection.ts";
import { TABLES } from "../portfolio/tables.ts";
import type { Codec } from "../portfolio/transfer.ts";
import type { Engine } from "../reasoning/engine.ts";
import { logicOf } from "../reasoning/logic.ts";
import { proversFor, solverFor } from "./context.ts";

export interface Assignment {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly z3: Z3 | undefined;
  readonly hints?: Model;
  readonly plugins?: readonly Engine[];
  readonly codec: () => Codec;
}

export function environmentFor(
  { problem, settings, z3, hints, plugins = [], codec }: Assignment,
  tables: Rows = TABLES,
): Environment {
  const selection = new Selection(tables, settings, z3 !== undefined);

  const toolboxFor = (job: Job, onVerdict?: (verdict: "sat" | "unsat") => void): Toolbox => {
    // The user's parameters have the last word. Those that pick Spacer's strategy steer one lane, since a poor choice would blind all.
    const given = Object.entries(settings.parameters ?? {}).filter(
      ([name]) => job.lane === "spacer" || !isStrategy(name),
    );
    const overrides = { ...Object.fromEntries(given), ...(job.careful ? NO_PREPROCESSING : {}) };
    const toolbox: Toolbox = {
      engine: choice =>
        team(
          Object.entries(selection.team(choice)).map(([name, weight]) => {
            const row = selection.row(name);
            // An engine that Spacer serves asks it about other systems, whose verdicts are not the job's.
            const solve: Engine["solve"] = async (system, context) => {
              const made = await row.make(row.uses === "spacer" ? toolbox : toolboxFor(job));
              return made.solve(system, context);
            };
            return { engine: { name, applies: row.applies, solve }, weight, refutesOnly: row.refutesOnly };
          }),
        ),
      native: selection.native ? () => toolbox.engine("native") : undefined,
      spacer: selection.spacer ? parameters => spacer(z3!, { ...parameters, ...overrides }, onVerdict) : undefined,
    };
    return toolbox;
  };

  const logic = logicOf(problem);
  return {
    problem,
    settings,
    selection,
    prefixes: new Prefixes(problem, selection, codec),
    hints,
    codec,
    solver: solverFor(z3, logic),
    provers: proversFor(z3, logic),
    engine(job, onVerdict) {
      if (job.family !== "command" && job.family !== "plugin") return toolboxFor(job, onVerdict).engine(job.engine);
      const index = Number(job.lane.slice(`${job.family}-`.length)) - 1;
      return job.family === "plugin" ? plugins[index] : commandEngine(settings.engineCommands![index]);
    },
    dump(name, system) {
      if (settings.dump === undefined) return;
      mkdirSync(settings.dump, { recursive: true });
      writeWhole(join(settings.dump, `${name}.smt2`), printSystem(system));
    },
  };
}
