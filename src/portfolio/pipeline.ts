// Stages in a row, with the way back through all of them.
import { GaveUp, Spurious } from "../base/errors.ts";
import { mapStepsAsync, type Derivation, type Step } from "../horn/derivation.ts";
import { withLemmas, type Model } from "../horn/model.ts";
import { variablesOf, type ClauseSystem } from "../horn/system.ts";
import { modelThrough, type Stage, type Transformed } from "../reasoning/stage.ts";
import { solveStep } from "../reasoning/step.ts";
import type { Context } from "../smt/solver.ts";
import { atomTerm } from "../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../terms/term.ts";
import { rewrite } from "../terms/walk.ts";

interface Link {
  /** Missing where the system was only copied. */
  readonly stage?: Stage;
  readonly transformed: Transformed;
}

/** Says where on the way back a counterexample proved spurious. */
class SpuriousAt extends Spurious {
  constructor(
    message: string,
    readonly link: number,
    readonly derivation: Derivation,
  ) {
    super(message);
  }
}

export class Pipeline {
  private constructor(
    private readonly input: ClauseSystem,
    readonly stages: readonly Stage[],
    readonly system: ClauseSystem,
    /** Asked only when there is something to carry across, since another thread may have done the stages. */
    private readonly links: (context: Context) => Promise<readonly Link[]>,
  ) {}

  static of(input: ClauseSystem): Pipeline {
    return new Pipeline(input, [], input, async () => []);
  }

  /** `system` is a copy of what the stages gave on another thread. `repeat` applies them on this one. */
  static borrowed(
    input: ClauseSystem,
    stages: readonly Stage[],
    system: ClauseSystem,
    repeat: (context: Context) => Promise<Pipeline | undefined>,
  ): Pipeline {
    return new Pipeline(input, stages, system, async context => {
      const own = await repeat(context);
      if (!own || !sameShape(own.system, system)) throw new GaveUp("the stages gave another system on this thread");
      return [...(await own.links(context)), { transformed: copyOf(own.system, system) }];
    });
  }

  /** Undefined if the stage does not apply and cannot be skipped. */
  async extend(stage: Stage, context: Context): Promise<Pipeline | undefined> {
    // Doing the last stage again, with nothing in between, would change little.
    if (stage.applies(this.system) && stage !== this.stages.at(-1))
      return this.with({ stage, transformed: await stage.apply(this.system, context) });
    return stage.optional ? this : undefined;
  }

  with(link: Link): Pipeline {
    const stages = link.stage ? [...this.stages, link.stage] : this.stages;
    return new Pipeline(this.input, stages, link.transformed.system, async context => [
      ...(await this.links(context)),
      link,
    ]);
  }

  /** The first `count` stages, and the rest, whose input is the system that those give. */
  async cut(count: number, context: Context): Promise<{ start: Pipeline; rest: Pipeline }> {
    const links = await this.links(context);
    const at = links.indexOf(links.filter(link => link.stage)[count]);
    const start = links.slice(0, at).reduce((pipeline, link) => pipeline.with(link), Pipeline.of(this.input));
    return { start, rest: links.slice(at).reduce((pipeline, link) => pipeline.with(link), Pipeline.of(start.system)) };
  }

  /** Whether this verdict on `system` is one on the input. */
  preserves(verdict: "sat" | "unsat"): boolean {
    return this.stages.every(({ preserves }) => preserves === "both" || preserves === verdict);
  }

  /** Candidate invariants of the input, as far as the stages can carry them. */
  async forward(model: Model, context: Context): Promise<Model> {
    for (const { transformed } of await this.links(context)) model = transformed.forward?.(model) ?? new Map();
    return model;
  }

  get wayBack(): Transformed {
    return {
      system: this.system,
      keepsLemmas: true,
      modelBack: async (model, context) => {
        for (const { transformed } of (await this.links(context)).toReversed())
          model = await modelThrough(transformed, model, context);
        return model;
      },
      derivationBack: async (derivation, context) => {
        const links = await this.links(context);
        for (let i = links.length - 1; i >= 0; i--) {
          try {
            derivation = await links[i].transformed.derivationBack(derivation, context);
          } catch (error) {
            throw error instanceof Spurious ? new SpuriousAt(error.message, i, derivation) : error;
          }
        }
        return derivation;
      },
    };
  }

  /** The pipeline in which the stage that threw `fault` has refined itself, if it can. */
  async refine(fault: Spurious, context: Context): Promise<Pipeline | undefined> {
    if (!(fault instanceof SpuriousAt)) return undefined;
    const links = await this.links(context);
    const { stage, transformed } = links[fault.link];
    const finer = await transformed.refine?.(fault.derivation, context);
    if (!finer) return undefined;
    const before = links.slice(0, fault.link).reduce((pipeline, link) => pipeline.with(link), Pipeline.of(this.input));
    let refined: Pipeline | undefined = before.with({ stage, transformed: finer });
    for (const later of links.slice(fault.link + 1))
      if (later.stage) refined = await refined?.extend(later.stage, context);
    return refined;
  }
}

function sameShape(left: ClauseSystem, right: ClauseSystem): boolean {
  const alike = (a: Predicate, b: Predicate): boolean =>
    a.sorts.length === b.sorts.length && a.sorts.every((sort, i) => sort === b.sorts[i]);
  return (
    left.predicates.length === right.predicates.length &&
    left.clauses.length === right.clauses.length &&
    left.predicates.every((predicate, i) => alike(predicate, right.predicates[i])) &&
    left.clauses.every(
      ({ head, body }, i) =>
        alike(head.predicate, right.clauses[i].head.predicate) && body.length === right.clauses[i].body.length,
    )
  );
}

/** `copy` has the predicates and clauses of `original`, in the same order, as other objects. */
function copyOf(original: ClauseSystem, copy: ClauseSystem): Transformed {
  const carry = (model: Model, from: ClauseSystem, to: ClauseSystem): Model => {
    const namesakes = new Map(from.predicates.map((predicate, i) => [predicate, to.predicates[i]]));
    const memo = new Map<Term, Term>();
    const rename = (root: Term): Term =>
      rewrite(root, term => (term.op === "atom" ? atomTerm(namesakes.get(term.data)!, term.args) : term), memo);
    const lemmas = model.lemmas?.map(lemma =>
      lemma.map(each => ({ ...each, body: rename(each.body), measure: each.measure?.map(rename) })),
    );
    return withLemmas(
      new Map(from.predicates.map(each => [namesakes.get(each)!, rename(model.get(each) ?? TRUE)])),
      lemmas,
    );
  };
  const sources = new Map(copy.clauses.map((clause, i) => [clause, original.clauses[i]]));
  return {
    system: copy,
    keepsLemmas: true,
    forward: model => carry(model, original, copy),
    modelBack: async model => carry(model, copy, original),
    derivationBack: (derivation, context) =>
      mapStepsAsync<Step>(derivation, async (step, premises) => {
        const clause = sources.get(step.clause)!;
        const copies = variablesOf(step.clause);
        // Two threads may order a sum differently, so the values are only a guess.
        const guess = new Map(
          variablesOf(clause).flatMap((each, i) =>
            copies[i]?.sort === each.sort ? [[each, step.values.get(copies[i])!] as const] : [],
          ),
        );
        const found = await solveStep(clause, premises, step.fact, context, guess);
        if (!found) throw new Spurious("a step of the counterexample does not follow from its clause");
        return found;
      }),
  };
}
