import { Option, type Command } from "commander";
import { transform, validateTransform, type TransformOptions } from "../api/transform.ts";
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { TooLarge, UsageError } from "../base/errors.ts";
import { automatonDot, predicateGraphDot } from "../stages/dimension/dot.ts";
import { withOneQuery } from "../stages/dimension/problem.ts";
import { printClp } from "../formats/clp/print.ts";
import { refuseOverwrite, writeWhole } from "../formats/output.ts";
import { FORMATS, type Format } from "../formats/read.ts";
import { printSystem } from "../formats/smtlib/print.ts";
import type { Atom, ClauseSystem } from "../horn/system.ts";
import type { Term } from "../terms/term.ts";
import { subterms } from "../terms/walk.ts";
import { addInputOptions, count, limitsOf, loadProblem, positive, type InputFlags } from "./options.ts";
import { writeOut } from "./stdio.ts";
import { Watch } from "./watch.ts";

interface Flags extends InputFlags, Omit<TransformOptions, "limits" | "budget"> {
  readonly to?: Format;
  readonly dot?: boolean;
  readonly automaton?: boolean;
  readonly output?: string;
  readonly timeout?: number;
  readonly memory?: number;
}

/** About what a printed name, number or operator takes. */
const BYTES_AN_ITEM = 6;

export function register(program: Command): void {
  const command = program
    .command("transform")
    .description("print the clauses, split by dimension, instrumented, linearised or as read")
    .argument("[file]", "the clauses (default: standard input)")
    .option("--at-most <K>", "the part with the derivations of dimension at most K", count)
    .option("--compact", "with --at-most: the form that is smaller for wide bodies")
    .option("--more-than <K>", "the part with the derivations of dimension above K", count)
    .addOption(new Option("--via <construction>", "with --more-than (default: direct)").choices(["direct", "fta"]))
    .option("--linearize <K>", "linear clauses that are satisfiable exactly when --at-most K is", count)
    .option("--instrument", "give each predicate its dimension as a last argument")
    .option("--simplify", "slice and inline, after the other steps")
    .option("--trim", "drop what takes no part in deriving the query (the default for a part)")
    .option("--no-trim", "keep it")
    .addOption(new Option("--to <format>", "the output's syntax (default: smt2)").choices(FORMATS).conflicts("dot"))
    .option("--dot", "draw the predicate graph for Graphviz; with --via fta, the automaton")
    .option("--automaton", "with --dot: draw the trace automaton")
    .option("-o, --output <file>", "write there instead of to standard output")
    .option("--timeout <seconds>", "for the whole run", positive)
    .option("--memory <MB>", "for the whole run", positive);
  addInputOptions(command).action(run);
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  validateTransform(flags);
  if (flags.automaton && !flags.dot) throw new UsageError("--automaton needs --dot");
  const output = flags.output === "-" ? undefined : flags.output;
  if (output !== undefined) refuseOverwrite(output, [file]);
  const watch = new Watch(flags.timeout, flags.memory);
  // The work is synchronous and has no partial answer, so a signal may simply end it.
  watch.releaseSignals();
  const { budget } = watch;
  const limits = limitsOf(flags);
  const system = transform(await loadProblem(file, flags, budget), { ...flags, limits, budget });
  // Copies share their terms in memory but not on paper.
  if (isPart(flags) && megabytesOf(system, budget) > limits.inputMegabytes) {
    throw new TooLarge("the megabytes of the output", limits.inputMegabytes, "--max-input");
  }
  const text = render(system, flags, budget);
  if (output === undefined) writeOut(text);
  else writeWhole(output, text, [file]);
}

function isPart({ atMost, moreThan, linearize }: Flags): boolean {
  return (atMost ?? moreThan ?? linearize) !== undefined;
}

function render(system: ClauseSystem, flags: Flags, budget: Budget): string {
  if (flags.dot) return flags.automaton || flags.via === "fta" ? automatonDot(system) : predicateGraphDot(system);
  if (flags.to === "clp") return printClp(system, budget);
  // Without a part the clauses keep their order, so that a derivation's numbers mean the same in both files.
  if (!isPart(flags)) return printSystem(system, { budget });
  const k = flags.atMost ?? flags.linearize;
  return printSystem(withOneQuery(system, k === undefined ? `false>${flags.moreThan}` : `false[${k}]`), { budget });
}

function megabytesOf({ clauses }: ClauseSystem, budget: Budget): number {
  const sizes = new Map<Term, number>();
  const sizeOf = (term: Term): number =>
    term.args.length === 0 ? 1 : cached(sizes, term, () => subterms([term]).length);
  const atomSize = ({ args }: Atom): number => args.reduce((sum, arg) => sum + sizeOf(arg), 2);
  let items = 0;
  for (const { head, body, constraint } of clauses) {
    budget.tick(body.length + 1);
    items += body.reduce((sum, atom) => sum + atomSize(atom), atomSize(head) + sizeOf(constraint));
  }
  return (items * BYTES_AN_ITEM) / 2 ** 20;
}
