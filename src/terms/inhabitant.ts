import { GaveUp } from "../base/errors.ts";
import { defaultValue, valueTerm, type Value } from "./evaluate.ts";
import type { Sort } from "./sort.ts";
import { node, theorySymbol, type Term } from "./term.ts";

/** Some value of the sort, for a variable that nothing constrains. */
export function anyValue(sort: Sort): Value {
  const value = defaultValue(sort) ?? inhabitant(sort, new Set());
  if (value === undefined) throw new GaveUp("a datatype has no finite value");
  return value;
}

function inhabitant(sort: Sort, open: Set<Sort>): Term | undefined {
  switch (sort.kind) {
    case "BitVec":
      return node("theory", sort, [], theorySymbol("bv0", [sort.width]));
    case "Array": {
      const element = inhabitant(sort.element, open);
      return element && node("theory", sort, [element], theorySymbol("const"));
    }
    case "Datatype": {
      if (open.has(sort)) return undefined;
      const inner = new Set(open).add(sort);
      for (const constructor of sort.constructors) {
        const args = constructor.fields.map(field => inhabitant(field.sort, inner));
        if (!args.includes(undefined)) return node("construct", sort, args as Term[], constructor);
      }
      return undefined;
    }
    default:
      return valueTerm(defaultValue(sort)!, sort);
  }
}
