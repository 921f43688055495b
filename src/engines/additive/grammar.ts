// The derivations of one atom of an additive system, as a grammar in which each production adds a vector to the result.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { parametersOf } from "../../horn/model.ts";
import { addLinear, linearForm, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import type { Case } from "./cases.ts";

/** Copies, swaps and signs give finitely many nonterminals. A doubled argument gives ever more. */
const MOST_NONTERMINALS = 200;
const NOUGHT: Linear = { coefficients: new Map(), constant: Rational.ZERO };

/** A predicate in the places where its arguments count towards the root's in one way. */
export interface Nonterminal {
  readonly predicate: Predicate;
  /** For each argument of the root, what a fact here adds to it, over the predicate's parameters. */
  readonly weights: readonly Linear[];
}

export interface Production {
  readonly parent: Nonterminal;
  readonly children: readonly Nonterminal[];
  readonly source: Case;
  /** For each argument of the root, what one use adds to it, over the locals of `source`. */
  readonly amounts: readonly Linear[];
}

export interface Grammar {
  readonly root: Nonterminal;
  readonly productions: readonly Production[];
}

/** Throws GaveUp if there is no small one. */
export async function grammarOf(
  start: Predicate,
  casesOf: (predicate: Predicate) => Promise<readonly Case[]>,
): Promise<Grammar> {
  const byWeights = new Map<Predicate, Map<string, Nonterminal>>();
  const all = new Set<Nonterminal>();
  const nonterminal = (predicate: Predicate, weights: readonly Linear[]): Nonterminal => {
    const key = weights.map(form => parametersOf(predicate).map(each => form.coefficients.get(each) ?? 0)).join(";");
    const known = cached(byWeights, predicate, () => new Map<string, Nonterminal>());
    const found = cached(known, key, () => ({ predicate, weights }));
    if (all.add(found).size > MOST_NONTERMINALS) throw new GaveUp("the clauses are not additive");
    return found;
  };
  const root = nonterminal(
    start,
    parametersOf(start).map(each => linearForm(each)),
  );
  const productions: Production[] = [];
  for (const parent of all) {
    for (const source of await casesOf(parent.predicate)) {
      const totals = parent.weights.map(({ coefficients }) =>
        parametersOf(parent.predicate).reduce(
          (sum, each, i) => addLinear(sum, source.head[i], coefficients.get(each) ?? Rational.ZERO),
          NOUGHT,
        ),
      );
      const children = source.copy.clause.body.map(({ predicate }, i) =>
        nonterminal(
          predicate,
          totals.map(total => part(total, source.body[i], parametersOf(predicate))),
        ),
      );
      const amounts = totals.map(total => ({ ...part(total, source.locals), constant: total.constant }));
      productions.push({ parent, children, source, amounts });
    }
  }
  return { root, productions };
}

/** The summands of `keys`, said of `names`. */
function part({ coefficients }: Linear, keys: readonly Term[], names = keys): Linear {
  const entries = keys.flatMap((key, i) =>
    coefficients.has(key) ? [[names[i], coefficients.get(key)!] as const] : [],
  );
  return { coefficients: new Map(entries), constant: Rational.ZERO };
}
