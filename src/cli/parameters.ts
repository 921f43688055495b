import { canonicalName, isAllowedParameter } from "../../adapters/z3/parameters.ts";

/** z3's way to write "no limit". */
const UNLIMITED = 2 ** 32 - 1;
const SWITCHES = [
  "print_success",
  "smtlib2_compliant",
  "dump_models",
  "fp.print_certificate",
  "fp.print_answer",
  "fp.print_statistics",
] as const;
const NUMBERS = ["timeout", "fp.timeout", "random_seed", "memory_max_size", "rlimit", "verbosity"] as const;
/** Witnesses are always made, so these are remembered and change nothing. */
const ALWAYS_ON = [
  "produce_models",
  "produce_proofs",
  "produce_unsat_cores",
  "produce_unsat_assumptions",
  "model",
  "proof",
  "unsat_core",
];

type Switch = (typeof SWITCHES)[number];

/** The options of a session, from `set-option` and from `name=value` on the command line. */
export class Parameters {
  private readonly values = new Map<string, string>([
    ["print_success", "false"],
    ["regular_output_channel", '"stdout"'],
    ...ALWAYS_ON.map(name => [name, "true"] as const),
  ]);

  private readonly spellings = new Map<string, string>();

  /** What is wrong with the value, if the option is one that we act on. */
  set(given: string, value: string): string | undefined {
    const name = canonicalName(given);
    if (includes(SWITCHES, name) && value !== "true" && value !== "false") return `${given} takes true or false`;
    if (includes(NUMBERS, name) && !/^\d{1,15}$/.test(value)) return `${given} takes a whole number`;
    this.values.set(name, value);
    this.spellings.set(name, given.replace(/^:/, ""));
    if (name === "smtlib2_compliant" && value === "true") this.values.set("print_success", value);
    return undefined;
  }

  /** Those that the user has set. */
  get written(): { name: string; spelling: string; value: string }[] {
    return [...this.spellings].map(([name, spelling]) => ({ name, spelling, value: this.values.get(name)! }));
  }

  get(name: string): string | undefined {
    const key = canonicalName(name);
    return this.values.get(key) ?? (includes(["verbosity", "random_seed", "rlimit"], key) ? "0" : undefined);
  }

  isOn(name: Switch): boolean {
    return this.values.get(name) === "true";
  }

  /** Whether the option, as now set, has any effect. */
  isHeeded(given: string): boolean {
    const name = canonicalName(given);
    return (
      includes([...SWITCHES, ...NUMBERS, ...ALWAYS_ON, "regular_output_channel"], name) ||
      (name === "fp.engine" && this.wantsDatalog) ||
      isAllowedParameter(name, this.values.get(name))
    );
  }

  /** For each `check-sat` or `query`. */
  get seconds(): number {
    return Math.min(this.limit("timeout"), this.limit("fp.timeout")) / 1000;
  }

  get megabytes(): number {
    return this.limit("memory_max_size");
  }

  get resourceLimit(): number | undefined {
    return this.limit("rlimit") === Infinity ? undefined : this.limit("rlimit");
  }

  /** Whether a `query` is to be answered with all its tuples. */
  get wantsDatalog(): boolean {
    return this.values.get("fp.engine") === "datalog";
  }

  get verbose(): boolean {
    return Number(this.values.get("verbosity")) > 0;
  }

  get respondsOnStandardError(): boolean {
    return this.values.get("regular_output_channel") === '"stderr"';
  }

  get seed(): number | undefined {
    return this.values.has("random_seed") ? Number(this.values.get("random_seed")) : undefined;
  }

  get forSpacer(): Record<string, string> {
    return Object.fromEntries(
      [...this.values].filter(([name, value]) => name !== "rlimit" && isAllowedParameter(name, value)),
    );
  }

  private limit(name: (typeof NUMBERS)[number]): number {
    const value = Number(this.values.get(name) ?? 0);
    return value === 0 || value >= UNLIMITED ? Infinity : value;
  }
}

/** The parameters that Strahler itself acts on, in the layout of z3's `-p`. */
export function parameterListing(): string {
  const rows = [
    ...SWITCHES.map(name => `${name} (bool) (default: false)`),
    ...NUMBERS.map(name => `${name} (unsigned int) (default: ${name.endsWith("timeout") ? UNLIMITED : 0})`),
    ...ALWAYS_ON.map(name => `${name} (bool) (default: true)`),
    "fp.engine (symbol) (default: auto-config)",
  ].sort();
  const section = (inModule: boolean): string[] =>
    rows.filter(row => row.startsWith("fp.") === inModule).map(row => `    ${row.replace(/^fp\./, "")}`);
  return ["Global parameters", ...section(false), "", "[module] fp", ...section(true)].join("\n");
}

function includes(names: readonly string[], name: string): boolean {
  return names.includes(name);
}
