// Z3 on the very text of the problem. Neither our reader nor our checker has a part in what it says.
import { spawnSync } from "node:child_process";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { distFile } from "../../src/base/package.ts";

export type Reply = "sat" | "unsat" | "unknown";

const commands = (script: string, name: string): string[] =>
  script.split("\n").filter(line => line.startsWith(`(${name} `));
const preambleOf = (script: string): string[] =>
  ["declare-sort", "declare-datatypes", "define-fun-rec"].flatMap(name => commands(script, name));
const formulasOf = (script: string): string[] =>
  commands(script, "assert").map(line => line.slice("(assert ".length, -1));

export class Oracle {
  constructor(
    private readonly z3: Z3,
    private readonly seconds: number,
  ) {}

  private ask(input: string): Reply {
    const [program, ...words] =
      this.z3.kind === "binary" ? [this.z3.path, "-in", "-memory:1000"] : [process.execPath, distFile("z3-wasm.js")];
    const timeout = 1000 * this.seconds + (this.z3.kind === "wasm" ? 5000 : 0);
    const reply = spawnSync(program, words, { input, encoding: "utf8", timeout, killSignal: "SIGKILL" }).stdout?.trim();
    return reply === "sat" || reply === "unsat" ? reply : "unknown";
  }

  verdict(script: string): Reply {
    return this.ask(script);
  }

  /** `unsat` confirms the model, which is printed as `strahler --witness` does. */
  breach(script: string, model: string): Reply {
    return this.ask(
      `${preambleOf(script).join("")}\n${model.trim().slice(1, -1)}\n(assert (not (and true ${formulasOf(script).join(" ")})))\n(check-sat)\n`,
    );
  }

  /** `unsat` confirms that each fact follows from its premises by its assertion, and so that `false` does. */
  gap(script: string, steps: readonly { assertion: number; fact: string; premises: readonly string[] }[]): Reply {
    const formulas = formulasOf(script).map(formula => formula.replace(/^\(! (.*) :named \w+\)$/, "$1"));
    const gaps = steps.map(
      ({ assertion, fact, premises }) => `(and ${formulas[assertion - 1]} ${premises.join(" ")} (not ${fact}))`,
    );
    return this.ask(
      `${[...preambleOf(script), ...commands(script, "declare-fun")].join("\n")}\n(assert (or false ${gaps.join(" ")}))\n(check-sat)\n`,
    );
  }
}
