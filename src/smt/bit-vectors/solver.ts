// Satisfiability over bit-vectors, by their translation to integers (Zohar et al., "Bit-precise reasoning via
// int-blasting", 2022). Sums and comparisons of wide values, on which a SAT solver toils, are easy this way.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { and } from "../../terms/build.ts";
import { evaluator, type Assignment } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import type { SatResult, Solver } from "../solver.ts";
import { Signs } from "./signs.ts";
import { Translation, WRAPPING, areTranslatable } from "./translation.ts";
import { isVector } from "./vectors.ts";
import { bvLiteral, widthOf } from "../../terms/theories/bit-vectors.ts";

/** A solver that takes bit-vectors too, from one for integers. Formulas without any go to that one as they are. */
export function vectorSolver(forIntegers: () => Solver): Solver {
  return new VectorSolver(forIntegers);
}

/** The solver for integers, with what it has been told. */
interface Session {
  readonly solver: Solver;
  readonly translation: Translation;
  /** For each open scope, how many of its assertions are translated, and which conditions were asserted in it. */
  readonly scopes: { told: number; conditions: Set<Term> }[];
}

class VectorSolver implements Solver {
  private readonly plain: Solver;
  private scopes: Term[][] = [[]];
  /** The assertions that have not been searched for bit-vectors yet. */
  private unseen: Term[] = [];
  private kind: "none" | "translatable" | "other" = "none";
  private session: Session | undefined;
  private readonly variables = new Set<Variable>();
  private readonly exact = new Set<Term>();

  constructor(private readonly forIntegers: () => Solver) {
    this.plain = forIntegers();
  }

  assert(formula: Term): void {
    this.plain.assert(formula);
    this.scopes[this.scopes.length - 1].push(formula);
    this.unseen.push(formula);
  }

  push(): void {
    this.plain.push();
    this.scopes.push([]);
  }

  pop(): void {
    this.plain.pop();
    this.scopes.pop();
    if (!this.session || this.session.scopes.length <= this.scopes.length) return;
    this.session.scopes.pop();
    this.session.solver.pop();
  }

  close(): void {
    this.plain.close();
    this.restart();
    this.scopes = [[]];
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    if (this.kind !== "other") this.classify(subterms([...this.unseen, ...assumptions]));
    this.unseen = [];
    if (this.kind !== "translatable") return this.plain.check(assumptions, budget);
    try {
      return await this.decide(assumptions, budget);
    } catch (error) {
      if (error instanceof GaveUp) return { status: "unknown", reason: error.message };
      throw error;
    }
  }

  private classify(terms: readonly Term[]): void {
    for (const term of terms) if (term.op === "var") this.variables.add(term);
    if (terms.some(term => isVector(term.sort))) this.kind = areTranslatable(terms) ? "translatable" : "other";
  }

  private restart(): void {
    this.session?.solver.close();
    this.session = undefined;
  }

  /** A non-linear term is spelled out once a model has got it wrong. */
  private async decide(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    for (;;) {
      const session = (this.session ??= this.start(assumptions, budget));
      const assumed = assumptions.map(each => session.translation.term(each, budget));
      this.tell(session, budget);
      const result = await session.solver.check(assumed, budget);
      if (result.status === "unknown") return result;
      if (result.status === "unsat") {
        const core = new Set(result.core);
        return { status: "unsat", core: assumptions.filter((_, i) => core.delete(assumed[i])) };
      }
      const { integers, loose } = session.translation;
      const model = new Map(result.model);
      for (const [vector, integer] of integers) {
        model.set(vector, bvLiteral(((model.get(integer) ?? Rational.ZERO) as Rational).num, widthOf(vector)));
        model.delete(integer);
      }
      for (const each of this.variables) if (!model.has(each)) model.set(each, anyValue(each.sort));
      if (loose.size === 0) return { status: "sat", model };
      const evaluate = evaluator(model);
      if ([...this.scopes.flat(), ...assumptions].every(each => evaluate(each) === true))
        return { status: "sat", model };
      const wrong = misjudged(loose, result.model, model);
      for (const term of wrong.length > 0 ? wrong : loose.keys()) this.exact.add(term);
      this.restart();
    }
  }

  private start(assumptions: readonly Term[], budget: Budget): Session {
    const signs = new Signs([...this.scopes.flat(), ...assumptions], [], budget);
    const precision = { ...WRAPPING, allRanges: true, exact: this.exact };
    const translation = Translation.given(and(this.scopes[0]), precision, signs, budget);
    return { solver: this.forIntegers(), translation, scopes: [{ told: 0, conditions: new Set() }] };
  }

  private tell({ solver, translation, scopes }: Session, budget: Budget): void {
    for (let depth = scopes.length - 1; depth < this.scopes.length; depth++) {
      if (depth === scopes.length) {
        solver.push();
        scopes.push({ told: 0, conditions: new Set() });
      }
      const scope = scopes[depth];
      for (; scope.told < this.scopes[depth].length; scope.told++)
        solver.assert(translation.term(this.scopes[depth][scope.told], budget));
    }
    for (const condition of translation.conditions()) {
      if (scopes.some(scope => scope.conditions.has(condition))) continue;
      scopes[scopes.length - 1].conditions.add(condition);
      solver.assert(condition);
    }
  }
}

/** The loose terms whose translation has another value among the integers than they have among the bit-vectors. */
export function misjudged(loose: ReadonlyMap<Term, Term>, integers: Assignment, vectors: Assignment): Term[] {
  const [claimed, actual] = [evaluator(integers), evaluator(vectors)];
  return [...loose.keys()].filter(term => {
    const value = claimed(loose.get(term)!);
    return (
      (value instanceof Rational && isVector(term.sort) ? bvLiteral(value.num, widthOf(term)) : value) !== actual(term)
    );
  });
}
