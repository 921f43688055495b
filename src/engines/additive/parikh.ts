// How often each production is used in some tree, as one linear formula (Verma, Seidl and Schwentick, "On the complexity
// of equational Horn clauses", 2005): each nonterminal is expanded as often as it occurs, and the root reaches all that occur.
import { cached } from "../../base/collections.ts";
import { add, and, eq, implies, int, le, lt, or, scale } from "../../terms/build.ts";
import type { Linear } from "../../terms/linear.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy } from "../../terms/walk.ts";
import type { Case } from "./cases.ts";
import type { Grammar, Nonterminal, Production } from "./grammar.ts";

export interface Usage {
  readonly production: Production;
  readonly count: Variable;
  /** For each local of its case, the sum over all uses. */
  readonly sums: readonly Variable[];
}

export interface ParikhImage {
  readonly usages: readonly Usage[];
  readonly formula: Term;
}

/** Law: if a tree of the grammar derives the arguments `results`, the formula holds of its counts. */
export function parikhImage({ root, productions }: Grammar, results: readonly Term[]): ParikhImage {
  const usages = productions.map(production => ({
    production,
    count: variable("uses", INT),
    sums: production.source.locals.map(freshCopy),
  }));
  const expansions = new Map<Nonterminal, Term[]>();
  const occurrences = new Map<Nonterminal, Term[]>([[root, [int(1)]]]);
  const entries = new Map<Nonterminal, Term[]>();
  const depths = new Map<Nonterminal, Variable>();
  const depthOf = (nonterminal: Nonterminal): Variable => cached(depths, nonterminal, () => variable("depth", INT));
  const parts: Term[] = [];
  for (const { production, count, sums } of usages) {
    const { parent, children, source } = production;
    const isUsed = lt(int(0), count);
    parts.push(le(int(0), count), or([isUsed, and(sums.map(sum => eq(sum, int(0))))]), allows(source, count, sums));
    cached(expansions, parent, (): Term[] => []).push(count);
    for (const child of children) {
      cached(occurrences, child, (): Term[] => []).push(count);
      if (child !== parent)
        cached(entries, child, (): Term[] => []).push(and([isUsed, lt(depthOf(parent), depthOf(child))]));
    }
  }
  for (const [nonterminal, counts] of occurrences) {
    const expanded = add([int(0), ...(expansions.get(nonterminal) ?? [])]);
    parts.push(eq(expanded, add(counts)));
    if (nonterminal !== root) parts.push(implies(lt(int(0), expanded), or(entries.get(nonterminal)!)));
  }
  results.forEach((result, i) => {
    const amounts = usages.map(({ production, count, sums }) =>
      summed(production.amounts[i], production.source, count, sums),
    );
    parts.push(eq(result, add([int(0), ...amounts])));
  });
  return { usages, formula: and(parts) };
}

/** That the case's rows hold on average, over `count` uses whose locals add up to `sums`. */
export function allows(source: Case, count: Term, sums: readonly Term[]): Term {
  // The rows are over Int and in normal form, so none is strict.
  return and(
    source.rows.map(({ form, relation }) => (relation === "=" ? eq : le)(summed(form, source, count, sums), int(0))),
  );
}

function summed({ coefficients, constant }: Linear, { locals }: Case, count: Term, sums: readonly Term[]): Term {
  const terms = locals.flatMap((each, i) => (coefficients.has(each) ? scale(coefficients.get(each)!, sums[i]) : []));
  return add([scale(constant, count), ...terms]);
}
