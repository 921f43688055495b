// Names monomials as further arguments, so that polyhedra can bound them. The clauses become linear, and assume the
// products of their hypotheses (Handelman, 1988).
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { saidOf, type Model } from "../../horn/model.ts";
import { GOAL, mapTerms, termsOf, type Atom, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { NewArguments } from "../../stages/arguments.ts";
import { and, le, neg, zero } from "../../terms/build.ts";
import { comparisonOf, linearForm, normalize, type Comparison } from "../../terms/linear.ts";
import { factorsOf, isNonLinearTerm, isProduct, monomialOf } from "../../terms/polynomial.ts";
import { baseOf, factsOfPowers } from "../../terms/powers.ts";
import { Linearization, factOfProduct, productOf, type Product } from "../../terms/products.ts";
import { INT } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { conjuncts, subterms } from "../../terms/walk.ts";

const MOST_HYPOTHESES = 40;

/** Only a model goes back. `added` are terms over the parameters. */
export function withMonomials(
  old: ClauseSystem,
  added: (predicate: Predicate) => readonly Term[],
  budget: Budget,
): Pick<Transformed, "system"> & { modelBack(model: Model): Model } {
  const changed = new NewArguments(
    old,
    sort => [sort],
    predicate => added(predicate).map(each => each.sort),
  );
  const same = (arg: Term): Term[] => [arg];
  const clauses = old.clauses.map(source => {
    const linearization = new Linearization(budget, term => isNonLinearTerm(term) || baseOf(term) !== undefined);
    const extended = (atom: Atom): Atom =>
      atom.predicate === GOAL ? atom : changed.atom(atom, same, added(atom.predicate).map(saidOf(atom, budget)));
    const clause = mapTerms({ ...source, head: extended(source.head), body: source.body.map(extended) }, term =>
      linearization.expand(term),
    );
    const terms = linearization.withDivisions(termsOf(clause));
    const facts = [
      clause.constraint,
      ...terms.slice(termsOf(clause).length),
      ...factsOfPowers(subterms(terms).filter(baseOf)),
    ];
    const products = productsFor(facts, new Set(subterms(terms).filter(isProduct)), budget);
    return mapTerms({ ...clause, constraint: and([...facts, ...products]) }, term => linearization.linear(term));
  });
  return {
    system: { predicates: changed.predicates, clauses },
    modelBack: model => changed.modelBack(model, same, added),
  };
}

/** The facts of those products that bring in no other monomial. */
function productsFor(facts: readonly Term[], monomials: ReadonlySet<Term>, budget: Budget): Term[] {
  const factors = unique([...monomials].flatMap(factorsOf));
  const comparisons = (literals: readonly Term[]): Comparison[] =>
    literals
      .map(comparisonOf)
      .flatMap(each => (each ? [normalize(each)] : []))
      .filter(each => typeof each === "object");
  const given = comparisons(conjuncts(and(facts))).slice(0, MOST_HYPOTHESES);
  const bounds = given.filter(each => each.relation !== "=");
  const equations = comparisons(subterms(facts).filter(term => term.op === "="));
  const multipliers = [...factors, ...monomials].map(each => linearForm(each));
  const products: Product[] = [
    ...equations.flatMap(left => multipliers.map(right => ({ left, right }))),
    ...bounds.flatMap((left, i) => bounds.slice(i).map(right => ({ left, right }))),
  ];
  const keysOf = (product: Product): Term[] =>
    [...productOf(product, budget)!.form.coefficients.keys()].filter(isProduct);
  const useful = products.filter(product => keysOf(product).every(key => monomials.has(key)));
  const squares = factors.filter(each => monomials.has(monomialOf([each, each])));
  const above = (x: Term): Term[] =>
    (x.sort === INT ? [x, neg(x)] : [zero(x.sort)]).map(low => le(low, monomialOf([x, x])));
  return [...useful.map(each => factOfProduct(each, budget)), ...squares.flatMap(above)];
}
