// Invariants with products, remainders and powers. Each family is guessed from runs, and weakened until it is inductive.
import { unique } from "../../base/collections.ts";
import { featuresOf } from "../../horn/features.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { inputFunctions, isLinear, mapTerms, termsOf, type ClauseSystem } from "../../horn/system.ts";
import { answerBack, unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import type { Pass } from "../../reasoning/interpret/passes.ts";
import { vocabularyOf, type Vocabulary } from "../../reasoning/interpret/vocabulary.ts";
import { splitPaths } from "../../reasoning/paths.ts";
import { functionsOf, graphOf } from "../../reasoning/programs/functions.ts";
import { programOf } from "../../reasoning/programs/program.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { OWN_SOLVERS } from "../../smt/logics.ts";
import { limitedSolver, type Logic, type Solver } from "../../smt/solver.ts";
import { instrument } from "../../stages/dimension/instrument.ts";
import { and, implies, not } from "../../terms/build.ts";
import { isRecursive } from "../../terms/functions.ts";
import { factorsOf, isProduct, isVariableDivision, monomialOf, multiplyingOut } from "../../terms/polynomial.ts";
import { baseOf, power } from "../../terms/powers.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import { apart } from "../attempt.ts";
import { callEquationsFor } from "./calls.ts";
import { commonDivisorsFor, congruencesFor, withAnyDivisor } from "./divisibility.ts";
import { Equations, independentAmong, monomialsFor } from "./equations.ts";
import { basesOf, exponentsAmong, withLawsOfPowers } from "./exponents.ts";
import { Findings } from "./findings.ts";
import { boundsFor, inequalitiesFor, neighboursOf } from "./inequalities.ts";
import { withReachedCalls } from "./reached.ts";
import { loosened, sampleStates, type States } from "./samples.ts";

const STEPS_A_QUERY = 40_000;
const HIGHEST_DEGREE = 6;
const MOST_GUARDS = 4;
const MOST_ADDED_ARGUMENTS = 7;
const MOST_VARIABLES_FOR_PRODUCTS = 7;
const PASSES: readonly Pass[] = [{ domain: "convex" }, { domain: "convex", cases: true, phases: 2 }];

type Family = [name: string, find: () => Promise<void>];
type Powers = ReadonlyMap<Predicate, readonly Term[]>;

export async function polynomials(given: ClauseSystem, outer: EngineContext): Promise<Answer> {
  const { system, modelBack } = withReachedCalls(splitPaths(given, outer.budget).system);
  let patience = 1;
  // Z3 is slow to give up on products, and most guesses are not worth much time.
  const solver = (logic: Logic = "polynomial"): Solver => limitedSolver(OWN_SOLVERS[logic](), patience * STEPS_A_QUERY);
  const context = { ...outer, solver };
  const search = new Search(system, await sampleStates(system, context), context);
  for (patience of [1, 6]) {
    const model = await search.run(patience * context.budget.effort.limit("polynomialSteps"));
    if (model) return { verdict: "sat", model: withLawsOfPowers(modelBack(model)) };
  }
  return unknown("the polynomial invariants do not exclude the query");
}

/** With the dimension of a derivation as a further argument, which bounds results by its powers. */
export async function polynomialsByDimension(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const instrumented = instrument(system, { budget: context.budget });
  const answer = await polynomials(instrumented.system, apart(context));
  return answerBack(instrumented, answer, context);
}

class Search {
  private readonly findings: Findings;
  private readonly vocabulary: Vocabulary;
  /** The states of the loosened clauses. */
  private plenty: States | undefined;
  /** For each predicate, the powers that serve as further variables. */
  private powers: Powers = new Map();

  constructor(
    private readonly system: ClauseSystem,
    private readonly states: States,
    private readonly context: EngineContext,
  ) {
    this.findings = new Findings(system, context);
    this.vocabulary = vocabularyOf(system, context.budget, clause => mapTerms(clause, multiplyingOut(context.budget)));
  }

  /** Gives each family so many steps. */
  async run(steps: number): Promise<Model | undefined> {
    const { findings, context } = this;
    for await (const [name, find] of this.families()) {
      await findings.within(steps, find);
      const model = (await findings.proof()) ?? (name === "congruences" ? await this.commonDivisors(steps) : undefined);
      context.log(`${name}: ${model ? "safe" : "no proof"} after ${context.budget.stepsUsed} steps`);
      if (model) return model;
    }
    return undefined;
  }

  /** The cheapest first. */
  private async *families(): AsyncGenerator<Family> {
    const { findings, system, states } = this;
    yield ["polyhedra", () => findings.bound(() => [], { domain: "convex" })];
    if (!isLinear(system) || featuresOf(system).calls) yield ["recursive functions", () => this.functions()];
    const loose = loosened(system);
    const plenty = (this.plenty ??= loose ? await sampleStates(loose, this.context) : states);
    if (this.dividesByVariable) {
      const guesses = (each: Predicate): Term[] =>
        congruencesFor(states.get(each)!, this.integersOf(each), this.monomialsOf(each));
      yield ["congruences", () => findings.tryGuesses(guesses)];
    }
    for (const source of unique([plenty, states])) yield ["quadratic equations", () => this.equations(source, 2)];
    const powers = basesOf(system).flatMap(base => this.powersOf(base, plenty) ?? []);
    const withPowers = (chosen: Powers, find: () => Promise<void>) => (): Promise<void> => {
      this.powers = chosen;
      return find().finally(() => (this.powers = new Map()));
    };
    for (const each of powers) yield ["equations with powers", withPowers(each, () => this.equations(plenty, 2))];
    yield [
      "linear guesses",
      () => findings.tryGuesses(each => this.comparisonsOf(each).filter(guess => isLinearArithmetic([guess]))),
    ];
    yield ["the clauses' own comparisons", () => findings.tryNeededGuesses(each => this.comparisonsOf(each))];
    // Recursion is mostly bounded, and a loop is mostly described exactly.
    const inequalities: Family[] = [
      ["inequalities", () => this.inequalities()],
      ...powers.map((each): Family => ["inequalities with powers", withPowers(each, () => this.inequalities())]),
    ];
    if (!isLinear(system)) yield* inequalities;
    for (const source of unique([plenty, states])) yield ["cubic equations", () => this.equations(source, 3)];
    yield ["equations by cases", () => this.equations(states, 2, true)];
    yield ["equations of high degree", () => this.equations(plenty, HIGHEST_DEGREE)];
    yield* inequalities;
    for (const each of [...(this.hasMonomials ? [this.powers] : []), ...powers]) {
      if (each.size > 0)
        yield ["equations with powers, by cases", withPowers(each, () => this.equations(states, 1, true))];
      for (const pass of PASSES)
        yield ["polyhedra on monomials", withPowers(each, () => findings.bound(p => this.addedTo(p), pass))];
    }
  }

  /** Those of the input, and those that predicates define. */
  private functions(): Promise<void> {
    const { findings, states, system, context } = this;
    const { modes } = programOf(system, context.budget);
    // Bounds on the inputs give a recursion its end.
    const domainOf = (each: Predicate): Term =>
      and(findings.of(each).filter(fact => !freeVariables([fact]).includes(parametersOf(each)[modes.get(each)!])));
    const domains = new Map(system.predicates.map(each => [each, domainOf(each)]));
    const program = programOf(strengthen(system, domains).system, context.budget);
    const extracted = functionsOf(program, context.budget, true);
    const own = [...extracted.values()].filter(each => each.output !== undefined).map(each => each.target);
    return findings.tryNeededGuesses(predicate => {
      const parameters = parametersOf(predicate);
      const graph = extracted.get(predicate);
      const others = [...inputFunctions(system), ...own].filter(each => each !== graph?.target && isRecursive(each));
      const equations = callEquationsFor(states.get(predicate)!, parameters, others, context.budget);
      return [...this.comparisonsOf(predicate), ...equations, ...(graph ? [graphOf(graph, parameters)] : [])];
    });
  }

  private powersOf(base: bigint, states: States): Powers | undefined {
    const exponents = (each: Predicate): Term[] => exponentsAmong(states.get(each)!, this.freeNumbersOf(each), base);
    const powers = new Map(this.system.predicates.map(each => [each, exponents(each).map(n => power(base, n))]));
    return [...powers.values()].some(each => each.length > 0) ? powers : undefined;
  }

  private inequalities(): Promise<void> {
    return this.findings.tryNeededGuesses(each => [...this.comparisonsOf(each), ...this.inequalitiesOf(each)]);
  }

  private get hasMonomials(): boolean {
    return this.system.predicates.some(each => this.monomialsOf(each).length > 0);
  }

  private get dividesByVariable(): boolean {
    return subterms(this.system.clauses.flatMap(termsOf)).some(term => isVariableDivision(term) && term.sort === INT);
  }

  private integersOf(predicate: Predicate): Term[] {
    return parametersOf(predicate).filter(each => each.sort === INT);
  }

  private numbersOf(predicate: Predicate): Term[] {
    return parametersOf(predicate).filter(each => isNumeric(each.sort));
  }

  private freeNumbersOf(predicate: Predicate): Term[] {
    return independentAmong(this.states.get(predicate)!, this.numbersOf(predicate), this.context.budget);
  }

  /** Those that the clauses and the invariants have. */
  private monomialsOf(predicate: Predicate): Term[] {
    const products = subterms([...this.vocabulary.all.get(predicate)!, ...this.findings.of(predicate)]).filter(
      isProduct,
    );
    return products.filter(each => factorsOf(each).every(factor => factor.op === "var" || baseOf(factor)));
  }

  private addedTo(predicate: Predicate): Term[] {
    const monomials = this.monomialsOf(predicate).filter(each => factorsOf(each).length <= 3);
    return unique([...(this.powers.get(predicate) ?? []), ...monomials]).slice(0, MOST_ADDED_ARGUMENTS);
  }

  /** The tests that the clauses make, each both ways. */
  private casesOf(predicate: Predicate): Term[] {
    const flags = parametersOf(predicate).filter(each => each.sort === BOOL);
    const { guards, goals, all } = this.vocabulary;
    const states = this.states.get(predicate)!;
    const evenness = (test: Term): number =>
      Math.min(...[true, false].map(value => states.filter(state => state(test) === value).length));
    const others = all
      .get(predicate)!
      .filter(test => evenness(test) > 0)
      .sort((a, b) => evenness(b) - evenness(a));
    const tests = unique([
      ...flags,
      ...[...goals.get(predicate)!, ...guards.get(predicate)!].filter(test => evenness(test) > 0),
      ...others,
    ]);
    return tests
      .filter(each => isLinearArithmetic([each]))
      .slice(0, MOST_GUARDS)
      .flatMap(test => [test, not(test)]);
  }

  private equations(source: States, degree: number, byCases = false): Promise<void> {
    return this.findings.weaken(predicate => {
      const states = source.get(predicate)!;
      const coordinates = [...this.numbersOf(predicate), ...(this.powers.get(predicate) ?? [])];
      return (byCases ? this.casesOf(predicate) : [TRUE]).map(guard => {
        const inside = states.filter(state => state(guard));
        const monomials = monomialsFor(inside, coordinates, degree, this.context.budget);
        return new Equations(guard, [...coordinates, ...monomials], states, this.context.budget);
      });
    });
  }

  private comparisonsOf(predicate: Predicate): Term[] {
    const states = this.states.get(predicate)!;
    const guesses = [
      ...this.vocabulary.all.get(predicate)!.flatMap(neighboursOf),
      ...boundsFor(states, this.numbersOf(predicate)),
      ...inequalitiesFor(
        states,
        [],
        this.freeNumbersOf(predicate).slice(0, MOST_VARIABLES_FOR_PRODUCTS),
        this.context.budget,
      ),
    ];
    return guesses.filter(guess => states.every(state => state(guess) === true));
  }

  private inequalitiesOf(predicate: Predicate): Term[] {
    const free = this.freeNumbersOf(predicate);
    const powers = this.powers.get(predicate) ?? [];
    const factors = free.length > MOST_VARIABLES_FOR_PRODUCTS ? [] : free;
    const others = (i: number): readonly Term[] => (powers.length > 0 ? powers : factors.slice(i));
    const pairs = factors.flatMap((each, i) => others(i).map(other => monomialOf([each, other])));
    const products = unique([...powers, ...pairs, ...this.monomialsOf(predicate)]);
    return [TRUE, ...this.casesOf(predicate)].flatMap(guard => {
      const inside = this.states.get(predicate)!.filter(state => state(guard));
      return inequalitiesFor(inside, free, products, this.context.budget).map(each => implies(guard, each));
    });
  }

  private async commonDivisors(steps: number): Promise<Model | undefined> {
    const stage = withAnyDivisor(this.system);
    const sources = new Map(this.system.predicates.map(each => [stage.namesake(each), each]));
    const findings = new Findings(stage.system, this.context);
    findings.add(new Map([...sources].map(([each, source]) => [each, and(this.findings.of(source))])));
    const guesses = (each: Predicate): Term[] => {
      const source = sources.get(each)!;
      return commonDivisorsFor(this.states.get(source)!, this.integersOf(source), parametersOf(each).at(-1)!);
    };
    await findings.within(steps, () => findings.tryGuesses(guesses));
    const model = await findings.proof();
    return model && stage.modelBack(model, this.context);
  }
}
