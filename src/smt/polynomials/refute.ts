// Refutes a conjunction of polynomial comparisons: by reduction with its equations, then by products of its inequalities
// (Handelman, 1988), and over the integers by cases on a polynomial that one variable multiplies.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { not, or } from "../../terms/build.ts";
import { completingEvaluator } from "../../terms/evaluate.ts";
import { addLinear, comparisonTerm, linearForm, normalize, type Comparison, type Linear } from "../../terms/linear.ts";
import { constantForm, degreeOf, factorsOf, isProduct, monomialForm, monomialOf } from "../../terms/polynomial.ts";
import { factOfProduct, productOf, type Linearization, type Product } from "../../terms/products.ts";
import { Rational } from "../../terms/rational.ts";
import { TRUE, type Term } from "../../terms/term.ts";
import { nativeSolver } from "../native/solver.ts";
import type { SatResult } from "../solver.ts";
import { Ideal, quotientOf } from "./ideal.ts";
import { negated, numberOf, signOf, valueOfForm, type Row, type Valuation } from "./rows.ts";

const MOST_PRODUCTS = 300;
const MOST_FACTORS = 60;
const ROUNDS_OF_EQUATIONS = 3;
const STEPS_A_QUERY = 150_000;

/** A linear formula that holds, and the products that it rests on. */
type Facts = Map<Term, readonly Product[]>;

export class Refuter {
  private readonly solver = nativeSolver();
  private readonly facts: Facts = new Map();
  private ideal!: Ideal;
  private inequalities: Row[] = [];

  constructor(
    private readonly linearization: Linearization,
    private readonly valueOf: Valuation,
    private readonly budget: Budget,
  ) {}

  /** Products with which linear arithmetic refutes the rows. */
  async byEquations(rows: readonly Row[]): Promise<Product[] | undefined> {
    const equations = rows.filter(row => row.relation === "=");
    let others = rows.filter(row => row.relation !== "=");
    for (const row of rows) this.note(row);
    for (let round = 0; round < ROUNDS_OF_EQUATIONS; round++) {
      const implied = await this.impliedEquations(others);
      if (round > 0 && implied.length === 0) break;
      equations.push(...implied.map((row): Row => ({ ...row, relation: "=" })));
      this.ideal = new Ideal(equations, this.budget);
      others = this.inequalities = this.reduced(others.filter(row => !implied.includes(row)));
      for (const row of this.ideal.equations) this.note(row);
      const core = await this.core();
      if (core) return core;
    }
    return undefined;
  }

  /** After `byEquations` has failed. Some of these only refute the rows where the variables have the model's signs. */
  async byInequalities(): Promise<Product[] | undefined> {
    this.inequalities = await this.irredundant(this.inequalities);
    const rows = [...this.inequalities, ...this.ideal.equations];
    const monomials = new Set(rows.flatMap(row => [...row.form.coefficients.keys()]).filter(isProduct));
    if (monomials.size === 0) return undefined;
    const multiplied = unique([...monomials].flatMap(factorsOf));
    for (const product of rows.flatMap(row => this.byCofactors(row))) this.noteLemma(product);
    const signs = multiplied.flatMap((factor): Row[] => {
      const form = linearForm(factor);
      const isNegative = numberOf(factor, this.valueOf).sign < 0;
      return [{ form: isNegative ? form : negated(form), relation: "<=", support: [] }];
    });
    for (const square of squaresFor(monomials)) this.noteLemma(square);
    // The second round has the monomials that the first one made.
    for (const factors of [this.inequalities, this.inequalities, [...this.inequalities, ...signs]]) {
      for (const row of factors) this.note(row);
      for (const row of this.multiplyAll(factors, monomials))
        for (const key of row.form.coefficients.keys()) if (isProduct(key)) monomials.add(key);
      const core = await this.core();
      if (core) return core;
    }
    return undefined;
  }

  /** Without the rows that the others imply, whose products would add nothing. */
  private async irredundant(rows: readonly Row[]): Promise<Row[]> {
    const solver = nativeSolver();
    const kept = new Map(rows.map(row => [this.linearization.linear(comparisonTerm(row)), row]));
    for (const [fact, row] of [...kept].reverse()) {
      // A bound on one variable may follow only by rounding, which a product does not know of.
      const isBound = row.form.coefficients.size === 1;
      const others = [...kept].filter(
        ([other, { form }]) => other !== fact && (!isBound || form.coefficients.size === 1),
      );
      const assumptions = [...others.map(([other]) => other), not(fact)];
      const outcome = await this.budget.attemptAsync({ steps: STEPS_A_QUERY / 50 }, part =>
        solver.check(assumptions, part),
      );
      if (outcome?.status === "unsat") kept.delete(fact);
    }
    return [...kept.values()];
  }

  /** Each product is kept if its highest monomials divide one that the rows have. */
  private multiplyAll(rows: readonly Row[], monomials: ReadonlySet<Term>): Row[] {
    const wanted = [...monomials].map(factorsOf);
    const highest = Math.max(...wanted.map(each => each.length));
    const isWanted = (a: Term, b: Term): boolean => {
      const factors = [...factorsOf(a), ...factorsOf(b)].sort((x, y) => x.id - y.id);
      return wanted.some(each => quotientOf(each, factors));
    };
    const factors = rows.toSorted((a, b) => a.form.coefficients.size - b.form.coefficients.size).slice(0, MOST_FACTORS);
    const linear = factors.filter(row => degreeOf(row.form) === 1);
    let room = MOST_PRODUCTS;
    for (const [i, left] of factors.entries()) {
      const isLinear = linear.includes(left);
      if (degreeOf(left.form) >= highest) continue;
      for (const right of isLinear ? linear.filter(each => factors.indexOf(each) >= i) : linear) {
        const [lefts, rights] = [left, right].map(row => leadingKeys(row.form));
        this.budget.tick(lefts.length * rights.length);
        if (!lefts.some(a => rights.some(b => isWanted(a, b)))) continue;
        if (room-- === 0) return factors;
        const product = { left, right };
        const support = [...left.support, ...right.support, product];
        factors.push(...this.reduced([{ ...productOf(product, this.budget)!, support }]));
      }
    }
    return factors;
  }

  /** Where the row is b·Q + R, the cases Q ≥ 1, Q = 0 and Q ≤ −1, each times the sign of b. */
  private byCofactors({ form }: Row): Product[] {
    const keys = [...form.coefficients.keys()];
    return unique(keys.filter(isProduct).flatMap(factorsOf)).flatMap(factor => {
      let cofactor = constantForm(Rational.ZERO);
      for (const [key, weight] of form.coefficients) {
        const rest = quotientOf(factorsOf(key), [factor]);
        if (rest) cofactor = addLinear(cofactor, monomialForm(rest), weight);
      }
      const left = signOf(linearForm(factor), this.valueOf);
      const bounds = [cofactor, negated(cofactor)].flatMap(each =>
        (["<", "<="] as const).map(relation => normalize({ form: each, relation })),
      );
      const rights = bounds.filter(each => typeof each === "object");
      return [left, normalize(left)].flatMap(each =>
        typeof each === "object" ? rights.map(right => ({ left: each, right })) : [],
      );
    });
  }

  private reduced(rows: readonly Row[]): Row[] {
    return rows.flatMap(given => {
      const row = this.ideal.reduced(given);
      const normal = normalize(row);
      this.note(row);
      return typeof normal === "object" ? [{ ...normal, support: row.support }] : [];
    });
  }

  private note(row: Row): void {
    const fact = this.linearization.linear(comparisonTerm(row));
    if (fact !== TRUE && !this.facts.has(fact)) this.facts.set(fact, row.support);
  }

  private noteLemma(product: Product): void {
    this.facts.set(this.linearization.linear(factOfProduct(product, this.budget)), [product]);
  }

  private check(extra: readonly Term[] = []): Promise<SatResult | undefined> {
    const assumptions = [...this.facts.keys(), ...extra];
    return this.budget.attemptAsync({ steps: STEPS_A_QUERY }, part => this.solver.check(assumptions, part));
  }

  private async core(): Promise<Product[] | undefined> {
    const outcome = await this.check();
    return outcome?.status === "unsat" ? unique(outcome.core.flatMap(fact => this.facts.get(fact)!)) : undefined;
  }

  /** The weak inequalities that hold only as equations. */
  private async impliedEquations(rows: readonly Row[]): Promise<Row[]> {
    let tight = rows.filter(
      row => row.relation === "<=" && (row.support.length > 0 || valueOfForm(row.form, this.valueOf).isZero),
    );
    while (tight.length > 0) {
      const loose = tight.map(({ form }) => this.linearization.linear(comparisonTerm({ form, relation: "<" })));
      const outcome = await this.check([or(loose)]);
      if (outcome?.status === "unsat") {
        const support = outcome.core.flatMap(fact => this.facts.get(fact) ?? []);
        return tight.map(row => Object.assign(row, { support: unique([...row.support, ...support]) }));
      }
      if (outcome?.status !== "sat") break;
      const evaluate = completingEvaluator(outcome.model);
      tight = tight.filter((_, i) => evaluate(loose[i]) === false);
    }
    return [];
  }
}

function leadingKeys(form: Linear): Term[] {
  const degree = degreeOf(form);
  return [...form.coefficients.keys()].filter(key => factorsOf(key).length === degree);
}

/** That the squares which the monomials suggest are not negative: of a root, and of the sum and the difference of two. */
function squaresFor(monomials: ReadonlySet<Term>): Product[] {
  const roots = [...monomials].flatMap(monomial => {
    const factors = factorsOf(monomial);
    const half = factors.filter((_, i) => i % 2 === 0);
    return factors.length % 2 === 0 && half.every((each, i) => each === factors[2 * i + 1]) ? [half] : [];
  });
  const forms = roots.flatMap((root, i) => [
    monomialForm(root),
    ...roots
      .slice(0, i)
      .filter(other => monomials.has(monomialOf([...root, ...other])))
      .flatMap(other =>
        [Rational.ONE, Rational.MINUS_ONE].map(sign => addLinear(monomialForm(root), monomialForm(other), sign)),
      ),
  ]);
  return forms.flatMap(form =>
    [form, negated(form)].flatMap(side => {
      const weak: Comparison = { form: side, relation: "<=" };
      const strict = normalize({ form: side, relation: "<" });
      return [{ left: weak, right: weak }, ...(typeof strict === "object" ? [{ left: strict, right: weak }] : [])];
    }),
  );
}
