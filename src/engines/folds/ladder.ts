// The engine `folds`: a learner for each rung of a ladder of folds, all on the same samples.
import { cached, unique } from "../../base/collections.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { termsOf } from "../../horn/system.ts";
import { unknown, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { functionsOf, meaningOf } from "../../reasoning/programs/functions.ts";
import { Interpreter } from "../../reasoning/programs/interpreter.ts";
import type { Modes } from "../../reasoning/programs/modes.ts";
import { programOf, type Program } from "../../reasoning/programs/program.ts";
import { Sampler, type Fact } from "../../reasoning/programs/samples.ts";
import { Random } from "../../reasoning/programs/values.ts";
import type { Predicate } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import { equationLaws } from "./equations.ts";
import {
  PROBE,
  containersOf,
  featuresFor,
  functionFeatures,
  numbersOf,
  patternFeatures,
  type Feature,
  type Rung,
} from "./features.ts";
import { Learner, type Teacher } from "./learner.ts";
import type { Lemma } from "./obligations.ts";
import { unlikeSorted } from "./permutations.ts";
import type { Point } from "./points.ts";
import { differences, endFeatures, lawsOf } from "./positions.ts";
import { Vocabulary } from "./vocabulary.ts";

const LADDER: readonly Rung[] = [
  { name: "sizes", families: ["size"], depth: 0 },
  { name: "counts of elements", families: ["size"], depth: 0, counts: true },
  { name: "sums", families: ["sum"], depth: 0 },
  { name: "order of neighbours", families: ["neighbours"], depth: 1 },
  // Before positions, whose quantifiers make a model harder to check.
  { name: "functions", families: [], depth: 1, functions: true },
  { name: "positions", families: ["size"], depth: 0, positions: true },
  { name: "sorted permutations", families: ["order"], depth: 1, counts: true, permutations: true },
  { name: "sums and shapes", families: ["size", "sum", "shape"], depth: 1 },

  { name: "order", families: ["order"], depth: 1, patterns: true },
  { name: "order from both ends", families: ["order", "greatest"], depth: 1 },
  { name: "ends", families: ["size", "ends"], depth: 1 },
  { name: "halves", families: ["size"], depth: 0, halves: true },
  { name: "digits", families: ["digits"], depth: 1 },

  { name: "products", families: ["size"], depth: 0, products: true },
  { name: "counts and lists", families: ["size"], depth: 1, counts: true },
  { name: "permutations and trees", families: ["order", "greatest"], depth: 1, counts: true, permutations: true },
  { name: "counts and order", families: ["size", "order", "greatest"], depth: 1, counts: true },
];

/** The steps that a rung gets before the next one starts. */
const HEAD_START = 40_000;
const PROBES_PER_FACT = 3;
const MOST_CONSTANTS = 4;

export const folds: Engine = {
  name: "folds",

  async solve(system, context) {
    const program = programOf(system, context.budget);
    const sampler = new Sampler(program, context.seed);
    const interpreter = new Interpreter(sampler.forest);

    const languages = new Set<string>();
    const tasks = LADDER.map((rung, height) => ({
      name: rung.name,
      share: 1,
      handicap: height * HEAD_START,
      async run(own: EngineContext): Promise<Model | undefined> {
        const teacher = new SampleTeacher(rung, program, sampler, interpreter, own);
        const language = system.predicates.map(each => teacher.signature(each)).join(";");
        if (languages.has(language)) return undefined;
        if (rung.permutations && !system.predicates.some(each => teacher.laws(each).some(({ law }) => law?.support)))
          return undefined;
        languages.add(language);
        const model = await new Learner(program.system, teacher, own).solve();
        own.log(`${rung.name} ${model ? "prove" : "do not prove"} the queries (${own.budget.stepsUsed} steps)`);
        return model;
      },
    }));
    const model = await interleave(tasks, context);
    return model ? { verdict: "sat", model } : unknown("no fold of the ladder excludes the queries");
  },
};

class SampleTeacher implements Teacher {
  readonly modes: Modes;
  readonly depth: number;
  private readonly featureLists = new Map<Predicate, Feature[]>();
  private readonly lawLists = new Map<Predicate, Lemma[]>();
  private readonly vocabularies = new Map<Predicate, Vocabulary>();
  private readonly constants: number[];

  constructor(
    private readonly rung: Rung,
    private readonly program: Program,
    private readonly sampler: Sampler,
    private readonly interpreter: Interpreter,
    private readonly context: EngineContext,
  ) {
    this.modes = program.modes;
    this.depth = rung.depth;
    const numerals = subterms(program.system.clauses.flatMap(termsOf)).flatMap(term =>
      term.op === "number" && term.data.isInteger ? [Number(term.data.num)] : [],
    );
    const usable = numerals.filter(each => Math.abs(each) > 1 && Number.isSafeInteger(each));
    this.constants = unique(usable).slice(0, MOST_CONSTANTS);
  }

  /** Two rungs with the same signature for every predicate would do the same work. */
  signature(predicate: Predicate): string {
    const containers = containersOf(parametersOf(predicate)).length > 0;
    const manner = containers ? `${this.rung.positions} ${this.depth}` : "";
    return [manner, ...this.features(predicate).map(each => each.term.id)].join();
  }

  features(predicate: Predicate): readonly Feature[] {
    return cached(this.featureLists, predicate, () => {
      const output = this.modes.get(predicate);
      const { positions, functions } = this.rung;
      return [
        ...(positions ? endFeatures(predicate, output) : []),
        ...(functions ? functionFeatures(predicate, functionsOf(this.program, this.context.budget)) : []),
        ...(this.rung.patterns || this.rung.permutations
          ? patternFeatures(predicate, this.program.system, this.rung)
          : []),
        ...featuresFor(predicate, output, this.rung),
      ];
    });
  }

  laws(predicate: Predicate): readonly Lemma[] {
    return cached(this.lawLists, predicate, () => {
      const { positions, functions, permutations } = this.rung;
      const meaning = meaningOf(predicate, this.program, this.context.budget);
      if (meaning) return [{ predicate, formula: meaning, law: { formula: meaning, exact: true } }];
      if (!positions && !functions && !permutations) return [];
      const evidence = { facts: this.factsOf(predicate), interpreter: this.interpreter, budget: this.context.budget };
      const output = this.modes.get(predicate);
      if (permutations && numbersOf(parametersOf(predicate)).length > 0) return [];
      const laws = permutations
        ? differences(parametersOf(predicate), evidence, unlikeSorted)
        : positions
          ? lawsOf(predicate, output, evidence)
          : equationLaws(predicate, this.program, evidence);
      return laws.map(law => ({ predicate, formula: law.formula, law }));
    });
  }

  vocabulary(predicate: Predicate): Vocabulary {
    return cached(this.vocabularies, predicate, () => {
      return new Vocabulary(this.features(predicate), this.pointsOf(predicate), this.constants, this.context.budget);
    });
  }

  private factsOf(predicate: Predicate): Fact[] {
    return this.sampler.factsOf(predicate, this.context.budget);
  }

  private pointsOf(predicate: Predicate): Point[] {
    const features = this.features(predicate);
    const codes = features.map(({ term }) => this.interpreter.compile(term, [...parametersOf(predicate), PROBE]));
    const probed = features.some(({ term }) => term === PROBE);
    const random = new Random(this.context.seed);
    const points = new Map<string, Point>();
    for (const fact of this.factsOf(predicate)) {
      for (const probe of probed ? random.shuffled([-1, 0, 1, 2, 3, 4]).slice(0, PROBES_PER_FACT) : [0]) {
        const point = this.interpreter.run(codes, [...fact, probe], this.context.budget)?.map(Number);
        if (point?.every(Number.isSafeInteger)) points.set(point.join(), point);
      }
    }
    return [...points.values()];
  }
}
