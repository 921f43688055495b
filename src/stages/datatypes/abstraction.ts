// Catamorphism abstraction: each value of a datatype is replaced by the numbers that some folds give for it. A spurious
// counterexample is answered by a fold that rules it out, from a ladder of usual ones or else from a template, as in
// Katsura, Kobayashi, Sakayori and Sato, "Automated catamorphism synthesis" (2025).
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { Spurious } from "../../base/errors.ts";
import { mapSteps, type Derivation } from "../../horn/derivation.ts";
import type { Model } from "../../horn/model.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
import { solved } from "../../reasoning/programs/solved.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { realize, treeSize, type Trace } from "../../reasoning/unroll/trace.ts";
import type { Context } from "../../smt/solver.ts";
import { and, eq, implies } from "../../terms/build.ts";
import { isBasic, sortsWithin, type Datatype } from "../../terms/sort.ts";
import { TRUE, variable, type Term } from "../../terms/term.ts";
import { isPeano, isRecursiveSort } from "../../terms/theories/datatype-sorts.ts";
import { NewArguments } from "../arguments.ts";
import type { Fold } from "./folds.ts";
import { guarded, leavesOf, measuresOf, type Family } from "./measures.ts";
import { withInjectivity } from "./peano.ts";
import { Reduction, involvesDatatype } from "./reduction.ts";
import { templateFolds } from "./templates.ts";

export interface Precision {
  readonly families: readonly Family[];
  readonly synthesised: readonly { readonly sort: Datatype; readonly fold: Fold }[];
}

const LADDER: readonly Family[] = ["sum", "shape", "ends", "digits", "order"];
const MOST_SYNTHESISED = 6;
const LARGEST_TRACE = 400;

export function catamorphisms(system: ClauseSystem, budget: Budget): Transformed {
  return new Abstraction(system, { families: ["size"], synthesised: [] }, budget);
}

function recursiveSorts({ predicates }: ClauseSystem): Datatype[] {
  return [...sortsWithin(predicates.flatMap(each => each.sorts))].filter((sort): sort is Datatype =>
    isRecursiveSort(sort),
  );
}

class Abstraction implements Transformed {
  private readonly arguments: NewArguments;
  private readonly images = new Map<Clause, Clause>();
  private readonly sources = new Map<Clause, Clause>();
  private readonly reductions: Reduction[] = [];
  private whole: ClauseSystem | undefined;

  constructor(
    private readonly old: ClauseSystem,
    private readonly precision: Precision,
    private readonly budget: Budget,
  ) {
    this.arguments = new NewArguments(old, sort => this.measure(variable("value", sort)).map(each => each.sort));
  }

  /** Built on demand, since a candidate for refinement is tried on a few clauses only. */
  get system(): ClauseSystem {
    return (this.whole ??= {
      predicates: this.arguments.predicates,
      clauses: this.old.clauses.map(each => this.imageOf(each)),
    });
  }

  async modelBack(model: Model): Promise<Model> {
    const numbered = this.reductions.flatMap(each => [...each.numbered]);
    return withInjectivity(
      this.arguments.modelBack(model, value => this.measure(value)),
      numbered,
    );
  }

  async derivationBack(derivation: Derivation, context: Context): Promise<Derivation> {
    const trace = traceOf(derivation, clause => this.sources.get(clause)!);
    const real = treeSize(trace) > LARGEST_TRACE ? "unknown" : await realize(trace, context);
    if (typeof real === "string") throw new Spurious("the folds do not tell the values of the counterexample apart");
    return real;
  }

  async refine(spurious: Derivation, context: Context): Promise<Transformed | undefined> {
    for (const precision of this.finer()) {
      await context.budget.breathe();
      const candidate = new Abstraction(this.old, precision, context.budget);
      const trace = traceOf(spurious, clause => candidate.imageOf(this.sources.get(clause)!));
      if (treeSize(trace) > LARGEST_TRACE) return undefined;
      if ((await realize(trace, context)) === "infeasible") return candidate;
    }
    return undefined;
  }

  private *finer(): Iterable<Precision> {
    const { families, synthesised } = this.precision;
    for (const family of LADDER) if (!families.includes(family)) yield { families: [...families, family], synthesised };
    if (synthesised.length >= MOST_SYNTHESISED) return;
    for (const sort of recursiveSorts(this.old))
      for (const fold of templateFolds(sort, synthesised.length + 1))
        yield { families, synthesised: [...synthesised, { sort, fold }] };
  }

  private measure(value: Term): Term[] {
    if (!involvesDatatype(value.sort)) return [value];
    const measures = measuresOf(value, new Set(this.precision.families)).map(each => each.term);
    for (const leaf of leavesOf(value)) {
      const { sort } = leaf.term;
      for (const each of this.precision.synthesised)
        if (each.sort === sort) measures.push(guarded(leaf, each.fold(leaf.term)));
      const foreign = sort.kind === "Real" || !(isBasic(sort) || involvesDatatype(sort));
      if (foreign && leaf.guard === TRUE) measures.push(leaf.term);
    }
    return measures;
  }

  private imageOf(source: Clause): Clause {
    return cached(this.images, source, () => {
      const { clause } = solved(source, this.budget);
      // Sizes need no unfolding. Other folds are tied to each other by one.
      const { families, synthesised } = this.precision;
      const reduction = new Reduction(families.length + synthesised.length > 1 ? 1 : 0, this.budget);
      const measured = (value: Term): Term[] => this.measure(value).map(each => reduction.reduce(each));
      const image = (atom: Atom): Atom => this.arguments.atom(atom, measured);
      const head = image(clause.head);
      const body = clause.body.map(image);
      const parts = [reduction.reduce(clause.constraint)];
      for (const [left, right] of reduction.compared.filter(([each]) => !isPeano(each.sort))) {
        const others = measured(right);
        const alike = and(measured(left).map((each, i) => eq(each, others[i])));
        parts.push(implies(reduction.reduce(eq(left, right)), alike));
      }
      const result = { ...clause, head, body, constraint: and([...parts, ...reduction.takeAxioms()]) };
      this.reductions.push(reduction);
      this.sources.set(result, source);
      return result;
    });
  }
}

function traceOf(derivation: Derivation, change: (clause: Clause) => Clause): Trace {
  let time = 0;
  return mapSteps<Trace>(derivation, ({ clause }, premises) => ({ clause: change(clause), premises, time: time++ }));
}
