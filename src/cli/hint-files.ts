// The files of `--hints` and `--invariants`. Where they are one file, what is found goes below what is there, as a
// section of its own, since a model cannot define a predicate twice.
import { readFileSync } from "node:fs";
import type { Budget } from "../base/budget.ts";
import { InputError } from "../base/errors.ts";
import { printInvariants } from "../formats/hints.ts";
import { readInput } from "../formats/input.ts";
import { isSameFile, writeWhole } from "../formats/output.ts";
import { readModel } from "../formats/witness/read.ts";
import { conjoinModels, isOwnClauses, withLemmas, type Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import { tidy } from "../smt/projection/tidy.ts";
import { and } from "../terms/build.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../terms/term.ts";
import { conjuncts } from "../terms/walk.ts";
import { warn } from "./stdio.ts";

const SECTION = "; found by strahler";
/** The first bytes of gzip and of UTF-16, to which UTF-8 cannot be added. */
const NOT_PLAIN = [0x1f, 0xfe, 0xff];

export interface HintFile {
  readonly path: string;
  readonly text: string;
}

/** The conjunction of the sections. */
export function readHints({ path, text }: HintFile, problem: Problem, budget?: Budget, complain = warn): Model {
  const options = {
    budget,
    onUnused: (name: string) => complain(`the hint ${name} names no predicate of the problem`),
    onMismatch: (message: string) => complain(`a hint is left out: ${message}`),
  };
  let all: Model = new Map();
  let lines = 0;
  for (const section of text.split(new RegExp(`^(?=${SECTION}\\r?$)`, "m"))) {
    try {
      // Blank lines keep the positions in messages right.
      const model = readModel("\n".repeat(lines) + section, problem, options);
      // `false` would swallow what this section says.
      const earlier = [...all].filter(([predicate, formula]) => formula !== FALSE || !model.has(predicate));
      all = conjoinModels(withLemmas(new Map(earlier), all.lemmas), model);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${error.detail} (in the hints, ${path})`, error.position);
    }
    lines += section.split("\n").length - 1;
  }
  return all;
}

/** Writes what was found. If `path` is the file of the hints, it only adds what that lacks. */
export async function saveInvariants(path: string, problem: Problem, found: Model, hints?: HintFile): Promise<void> {
  if (!hints || !isSameFile(path, hints.path)) return writeWhole(path, `${printInvariants(problem, found)}\n`);
  // The user may have edited it since the run began.
  const text = await readInput(path);
  const news = without(found, hintsOrNone({ path, text }, problem));
  if (news.size === 0) return;
  const bytes = readFileSync(path);
  const kept = NOT_PLAIN.includes(bytes[0]) ? Buffer.from(text) : bytes;
  const predicates = problem.predicates.filter(each => news.has(each));
  const section = `${text.endsWith("\n") ? "" : "\n"}${SECTION}\n${printInvariants(problem, news, predicates)}\n`;
  writeWhole(path, Buffer.concat([kept, Buffer.from(section)]));
}

function hintsOrNone(file: HintFile, problem: Problem): Model {
  try {
    return readHints(file, problem, undefined, () => undefined);
  } catch (error) {
    if (error instanceof InputError) return new Map();
    throw error;
  }
}

/** The conjuncts of `found` that `known` does not have. */
function without(found: Model, known: Model): Model {
  const news = new Map<Predicate, Term>();
  for (const [predicate, formula] of found) {
    if (isOwnClauses(found, predicate)) continue;
    const old = new Set(conjuncts(known.get(predicate) ?? TRUE).map(each => tidy(each)));
    const rest = and(conjuncts(formula).filter(each => !old.has(tidy(each))));
    if (rest !== TRUE) news.set(predicate, rest);
  }
  return withLemmas(news, found.lemmas);
}
