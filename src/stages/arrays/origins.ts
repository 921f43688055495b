// For invariants that say "some cell": a further argument remembers the index that a variable got its value from.
import type { Budget } from "../../base/budget.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { splitPaths } from "../../reasoning/paths.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { and, eq, int, isConstant, quantify } from "../../terms/build.ts";
import { INT, isBasic } from "../../terms/sort.ts";
import { NO_ARGS, variable, type Term } from "../../terms/term.ts";
import { isSelect, select } from "../../terms/theories/arrays.ts";
import { freeVariables, isQuantifier } from "../../terms/walk.ts";
import { NewArguments } from "../arguments.ts";

const MOST_ORIGINS = 2;

export function withOrigins(given: ClauseSystem, budget: Budget): Transformed {
  const paths = splitPaths(given, budget);
  const old = paths.system;
  const cellsOf = (terms: readonly Term[]): Term[] =>
    postorder(terms, term => (isQuantifier(term) ? NO_ARGS : term.args)).filter(
      term => isSelect(term) && term.args[1].sort === INT,
    );
  /** The cell that the clause copies to the argument, or tests before it sets the argument to a constant. */
  const sourceOf = ({ head, body, constraint }: Clause, i: number): Term | undefined => {
    const arg = head.args[i];
    const isSet = isConstant(arg) && body[0]?.predicate === head.predicate && body[0].args[i] !== arg;
    return isSelect(arg) ? cellsOf([arg]).at(-1) : isSet ? cellsOf([constraint])[0] : undefined;
  };
  const places = old.predicates.flatMap(predicate => predicate.sorts.map((sort, i) => ({ predicate, sort, i })));
  const tracked = places
    .filter(
      ({ predicate, sort, i }) =>
        isBasic(sort) && old.clauses.some(clause => clause.head.predicate === predicate && sourceOf(clause, i)),
    )
    .slice(0, MOST_ORIGINS);
  if (tracked.length === 0) throw new GaveUp("no variable gets its value from a cell");
  const changed = new NewArguments(
    old,
    sort => [sort],
    () => tracked.map(() => INT),
  );
  const same = (arg: Term): Term[] => [arg];
  const clauses = old.clauses.map(clause => {
    const before = clause.body.map(() => tracked.map(() => variable("origin", INT)));
    const after = tracked.map(
      ({ predicate, i }, k) =>
        (clause.head.predicate === predicate && sourceOf(clause, i)?.args[1]) || (before[0]?.[k] ?? int(0)),
    );
    // A read is what makes the abstraction keep a cell.
    const reads = clause.body.flatMap((atom, j) =>
      atom.args.flatMap(arg =>
        arg.sort.kind === "Array" && arg.sort.index === INT && isBasic(arg.sort.element)
          ? before[j].map(index => select(arg, index))
          : [],
      ),
    );
    return {
      ...clause,
      head: isQuery(clause) ? clause.head : changed.atom(clause.head, same, after),
      body: clause.body.map((atom, j) => changed.atom(atom, same, before[j])),
      constraint: and([clause.constraint, ...reads.map(read => eq(variable("cell", read.sort), read))]),
    };
  });
  return {
    system: { predicates: changed.predicates, clauses },
    async modelBack(model) {
      const origins = tracked.map(() => variable("origin", INT));
      const closed = (formula: Term): Term =>
        quantify(
          "exists",
          origins.filter(each => freeVariables([formula]).includes(each)),
          formula,
        );
      return new Map(
        [...changed.modelBack(model, same, () => origins)].map(([each, formula]) => [each, closed(formula)]),
      );
    },
    derivationBack: () => Promise.reject(new Spurious("other lanes look for counterexamples")),
  };
}
