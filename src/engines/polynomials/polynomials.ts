// Invariants with products, remainders and powers. Each family is guessed from runs, and weakened until it is inductive.
import { unique } from "../../base/collections.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { mapTerms, termsOf, type ClauseSystem } from "../../horn/system.ts";
import { answerBack, unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { vocabularyOf, type Vocabulary } from "../../reasoning/interpret/vocabulary.ts";
import { splitPaths } from "../../reasoning/paths.ts";
import { OWN_SOLVERS } from "../../smt/logics.ts";
import { limitedSolver, type Logic, type Solver } from "../../smt/solver.ts";
import { instrument } from "../../stages/dimension/instrument.ts";
import { and, implies, not } from "../../terms/build.ts";
import { factorsOf, isProduct, isVariableDivision, monomialOf, multiplyingOut } from "../../terms/polynomial.ts";
import { power } from "../../terms/powers.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { subterms } from "../../terms/walk.ts";
import { apart } from "../attempt.ts";
import { commonDivisorsFor, congruencesFor, withAnyDivisor } from "./divisibility.ts";
import { Equations, independentAmong, monomialsFor } from "./equations.ts";
import { basesOf, comparisonsOfPower, exponentsAmong, withLawsOfPowers } from "./exponents.ts";
import { Findings } from "./findings.ts";
import { boundsFor, inequalitiesFor, neighboursOf } from "./inequalities.ts";
import { loosened, sampleStates, type States } from "./samples.ts";

const STEPS_A_QUERY = 250_000;
const MOST_GUARDS = 4;
const MOST_ADDED_ARGUMENTS = 7;
const MOST_VARIABLES_FOR_PRODUCTS = 7;
const MOST_INEQUALITIES = 30;

export async function polynomials(given: ClauseSystem, outer: EngineContext): Promise<Answer> {
  // Z3 is slow to give up on products, and most guesses are not worth much time.
  const solver = (logic: Logic = "polynomial"): Solver => limitedSolver(OWN_SOLVERS[logic](), STEPS_A_QUERY);
  const context = { ...outer, solver };
  const { system } = splitPaths(given, context.budget);
  const search = new Search(system, await sampleStates(system, context), context);
  const model = await search.run();
  return model
    ? { verdict: "sat", model: withLawsOfPowers(model) }
    : unknown("the polynomial invariants do not exclude the query");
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
  /** For each predicate, the powers that serve as further variables. */
  private powers = new Map<Predicate, Term[]>();

  constructor(
    private readonly system: ClauseSystem,
    private readonly states: States,
    private readonly context: EngineContext,
  ) {
    this.findings = new Findings(system, context);
    this.vocabulary = vocabularyOf(system, context.budget, clause => mapTerms(clause, multiplyingOut(context.budget)));
  }

  async run(): Promise<Model | undefined> {
    for await (const family of this.families()) {
      const model = await this.findings.proof();
      this.context.log(`${family}: ${model ? "safe" : "no proof"} after ${this.context.budget.stepsUsed} steps`);
      if (model) return model;
    }
    return this.dividesByVariable ? this.commonDivisors() : undefined;
  }

  /** Adds the invariants of one family after another, the cheapest first, and names each. */
  private async *families(): AsyncGenerator<string> {
    const { findings, system, states } = this;
    await findings.bound(() => [], { domain: "convex" });
    yield "polyhedra";
    const loose = loosened(system);
    const plenty = loose ? await sampleStates(loose, this.context) : states;
    for (const degree of [2, 3, 6]) {
      for (const source of unique([plenty, states])) await this.equations(source, degree);
      yield `equations of degree ${degree}`;
      if (degree > 2) continue;
      await findings.tryGuesses(predicate => this.comparisonsOf(predicate));
      yield "the clauses' own comparisons";
    }
    if (this.dividesByVariable) {
      await findings.tryGuesses(each =>
        congruencesFor(states.get(each)!, this.integersOf(each), this.monomialsOf(each)),
      );
      yield "congruences";
    }
    yield* this.bounds("monomials");
    for (const base of basesOf(system)) {
      const exponents = (each: Predicate): Term[] => exponentsAmong(plenty.get(each)!, this.freeNumbersOf(each));
      this.powers = new Map(system.predicates.map(each => [each, exponents(each).map(n => power(base, n))]));
      if ([...this.powers.values()].flat().length === 0) break;
      await this.equations(plenty, 2);
      yield `equations with powers of ${base}`;
      findings.add(
        new Map(
          [...this.powers].map(([each, all]) => [each, and(all.flatMap(term => comparisonsOfPower(term, system)))]),
        ),
      );
      yield* this.bounds(`powers of ${base}`);
    }
  }

  private async *bounds(what: string): AsyncGenerator<string> {
    await this.findings.bound(each => this.addedTo(each), { domain: "convex" });
    yield `polyhedra on ${what}`;
    await this.equations(this.states, 2, true);
    yield `equations on ${what}, by cases`;
    for (const byCases of [false, true]) {
      await this.findings.tryGuesses(each => this.inequalitiesOf(each, byCases), MOST_INEQUALITIES);
      yield `inequalities on ${what}${byCases ? ", by cases" : ""}`;
    }
    await this.findings.bound(each => this.addedTo(each), { domain: "convex", cases: true, phases: 2 });
    yield `polyhedra on ${what}, by cases`;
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
    return subterms([...this.vocabulary.all.get(predicate)!, ...this.findings.of(predicate)]).filter(isProduct);
  }

  private addedTo(predicate: Predicate): Term[] {
    const monomials = this.monomialsOf(predicate).filter(each => factorsOf(each).length <= 3);
    return unique([...(this.powers.get(predicate) ?? []), ...monomials]).slice(0, MOST_ADDED_ARGUMENTS);
  }

  /** The tests that the clauses make, each both ways. */
  private casesOf(predicate: Predicate): Term[] {
    const flags = parametersOf(predicate).filter(each => each.sort === BOOL);
    const tests = unique([
      ...flags,
      ...this.vocabulary.guards.get(predicate)!,
      ...this.vocabulary.goals.get(predicate)!,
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
        return new Equations(guard, [...coordinates, ...monomials], states);
      });
    });
  }

  private comparisonsOf(predicate: Predicate): Term[] {
    const states = this.states.get(predicate)!;
    const guesses = [
      ...this.vocabulary.all.get(predicate)!.flatMap(neighboursOf),
      ...boundsFor(states, this.numbersOf(predicate)),
    ];
    return guesses.filter(guess => states.every(state => state(guess) === true));
  }

  private inequalitiesOf(predicate: Predicate, byCases: boolean): Term[] {
    const free = this.freeNumbersOf(predicate);
    const powers = this.powers.get(predicate) ?? [];
    const factors = free.length > MOST_VARIABLES_FOR_PRODUCTS ? [] : free;
    const others = (i: number): Term[] => (powers.length > 0 ? powers : factors.slice(i));
    const pairs = factors.flatMap((each, i) => others(i).map(other => monomialOf([each, other])));
    const products = unique([...powers, ...pairs, ...this.monomialsOf(predicate)]);
    return (byCases ? this.casesOf(predicate) : [TRUE]).flatMap(guard => {
      const inside = this.states.get(predicate)!.filter(state => state(guard));
      return inequalitiesFor(inside, free, products, this.context.budget).map(each => implies(guard, each));
    });
  }

  private async commonDivisors(): Promise<Model | undefined> {
    const stage = withAnyDivisor(this.system);
    const sources = new Map(this.system.predicates.map(each => [stage.namesake(each), each]));
    const findings = new Findings(stage.system, this.context);
    findings.add(new Map([...sources].map(([each, source]) => [each, and(this.findings.of(source))])));
    await findings.tryGuesses(each => {
      const source = sources.get(each)!;
      return commonDivisorsFor(this.states.get(source)!, this.integersOf(source), parametersOf(each).at(-1)!);
    });
    const model = await findings.proof();
    return model && stage.modelBack(model, this.context);
  }
}
