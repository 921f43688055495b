// The passes of the native analysis, and the order in which it tries them.
import { cached } from "../../base/collections.ts";
import { strengthen } from "../strengthen.ts";
import type { Transformed } from "../stage.ts";
import type { Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { sampleFacts } from "../sample/forward.ts";
import { within, type Context } from "../../smt/solver.ts";
import { candidatesFor } from "./candidates.ts";
import { Convex } from "./convex.ts";
import { Fixpoint, type Partition } from "./fixpoint.ts";
import { conjunctions, houdini, provesQueries } from "../weaken/houdini.ts";
import { queryAnswer } from "./query-answer.ts";
import { NO_SPLITS, flagSplits, joinSplits, locationSplits, phaseSplits, type Splits } from "./splits.ts";
import { Strides } from "./strides.ts";
import type { Trace } from "../unroll/trace.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Pass {
  readonly domain: "convex" | "equations" | "congruences" | "candidates" | "implications";
  /** Analyse the query-answer form, which is to say backwards from the query and then forwards. */
  readonly backward?: boolean;
  /** Split by Bool arguments and locations; and with `phases`, by that many guards of each predicate too. */
  readonly cases?: boolean;
  readonly phases?: number;
  readonly disjuncts?: number;
  readonly exact?: boolean;
  readonly delay?: number;
}

export interface PassResult {
  /** The system with what was learnt built in. */
  readonly stage: Transformed;
  readonly safe: boolean;
  /** Invariants of the system, unless the pass went backward. */
  readonly invariants?: Model;
  /** The abstract counterexample of a forward pass. */
  readonly suspect?: Trace;
}

const MOST_EXACT_CELLS = 150;
const NARROWINGS = 2;
const SAMPLES = 60;
const SAMPLING_STEPS = 100_000;

const knownCases = new WeakMap<ClauseSystem, Splits>();

export function describe({ domain, backward, cases, phases, disjuncts, exact }: Pass): string {
  return [
    backward && "backward",
    exact && "exact",
    domain,
    cases && "by cases",
    phases && `with ${phases} phases`,
    disjuncts && "with disjuncts",
  ]
    .filter(Boolean)
    .join(" ");
}

/** `source` is the system before any pass added to it: its own tests make better splits than our invariants do. */
export function splitsFor(pass: Pass, source: ClauseSystem, vocabulary: Vocabulary): Splits {
  const cases = pass.cases
    ? cached(knownCases, source, () => joinSplits(flagSplits(source), locationSplits(source)))
    : NO_SPLITS;
  if (!pass.phases) return cases;
  return joinSplits(
    cases,
    phaseSplits(vocabulary.guards, pass.phases),
    phaseSplits(vocabulary.goals, pass.phases >> 2),
  );
}

export async function runPass(
  pass: Pass,
  system: ClauseSystem,
  splits: Splits,
  vocabulary: Vocabulary,
  context: Context,
): Promise<PassResult> {
  if (pass.domain === "candidates" || pass.domain === "implications") {
    const samples = await within(context, { steps: SAMPLING_STEPS }, part => sampleFacts(system, part, SAMPLES));
    const candidates = candidatesFor(system, vocabulary, samples ?? new Map(), pass.domain === "implications");
    const invariants = conjunctions(await houdini(system, candidates, context));
    return {
      stage: strengthen(system, invariants),
      safe: await provesQueries(system, invariants, context),
      invariants,
    };
  }
  const form = pass.backward ? queryAnswer(system) : undefined;
  const partition: Partition = {
    splits: form?.lift(splits) ?? splits,
    disjuncts: pass.disjuncts ?? 1,
    exact: pass.exact,
    cells: pass.exact ? MOST_EXACT_CELLS : context.budget.effort.limit("analysisCells"),
  };
  const analysed = form?.system ?? system;
  const { invariants, suspect } =
    pass.domain === "convex"
      ? await new Fixpoint(
          analysed,
          new Convex(form?.lift(vocabulary.all) ?? vocabulary.all, pass.delay ?? 1),
          partition,
          context,
        ).run(pass.exact ? 0 : NARROWINGS)
      : await new Fixpoint(analysed, new Strides(pass.domain === "congruences"), partition, context).run(0);
  if (form) return { stage: form.specialise(invariants), safe: !suspect };
  return { stage: strengthen(system, invariants), safe: !suspect, invariants, suspect };
}
