// Definitions whose sorts mention a `declare-sort-parameter`. Each use reads the text again, with the sorts of its arguments.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { toReal } from "../../terms/build.ts";
import type { Sort } from "../../terms/sort.ts";
import { Elaborator, elaborateSort } from "./elaborate.ts";
import { excerpt } from "./lexer.ts";
import { fits } from "./operands.ts";
import type { FunctionText } from "./read-functions.ts";
import { tokensOf, expectList, failAt, headOf, showSExpr, type SExpr } from "./sexpr.ts";
import type { Definition, Meaning, Signature } from "./signature.ts";
import { argumentsOfSort, showSort } from "./sorts.ts";

/** Throws InputError if the definition is ill-sorted with its parameters as sorts of their own. */
export function polymorphic(text: FunctionText, signature: Signature, budget?: Budget): Meaning {
  const read = (): Definition => {
    const elaborator = new Elaborator(signature, budget);
    const parameters = elaborator.sortedVariables(tokensOf(text.parameters));
    const sort = elaborateSort(text.sort, signature);
    const body = elaborator.term(tokensOf(text.body), parameters);
    if (!fits(body, sort))
      failAt(
        text.name,
        `the body of ${excerpt(showSExpr(text.name))} has sort ${showSort(body.sort)}, not ${showSort(sort)}`,
      );
    return { parameters, body: body.sort === sort ? body : toReal(body) };
  };
  read();
  const patterns = expectList(text.parameters, "a list of parameters").map(each => expectList(each, "a parameter")[1]);
  const instances = new Map<string, Definition>();
  const numbers = new Map<Sort, number>();
  return {
    kind: "polymorphic",
    instance(args, result) {
      const cells = new Map<{ sort: Sort }, Sort>();
      const pending = args.slice(0, patterns.length).map((arg, i): [SExpr, Sort] => [patterns[i], arg.sort]);
      if (result) pending.push([text.sort, result]);
      for (const [pattern, sort] of pending) {
        const meaning = pattern.kind === "symbol" ? signature.lookupSort(pattern.text).at(0) : undefined;
        if (meaning?.kind === "parameter" && !cells.has(meaning)) cells.set(meaning, sort);
        const parts = argumentsOfSort(sort, headOf(pattern));
        if (pattern.kind === "list" && parts.length === pattern.items.length - 1)
          parts.forEach((part, i) => pending.push([pattern.items[i + 1], part]));
      }
      const before = [...cells.keys()].map(cell => [cell, cell.sort] as const);
      try {
        for (const [cell, sort] of cells) cell.sort = sort;
        const bound = signature
          .sortsWithRole("parameter")
          .map(({ name }) => signature.lookupSort(name)[0] as { sort: Sort });
        return cached(instances, bound.map(({ sort }) => cached(numbers, sort, () => numbers.size)).join(), read);
      } finally {
        for (const [cell, sort] of before) cell.sort = sort;
      }
    },
  };
}
