// The sorts that a script may use without declaring them, unless it declares its own of that name.
import { BOOL, REG_LAN, ROUNDING_MODE, STRING, arraySort, floatSort, seqSort, type Sort } from "../../terms/sort.ts";
import { Misuse } from "../../terms/theories/operator.ts";
import { parseSExprs } from "./sexpr.ts";
import type { Template } from "./signature.ts";

const [ELEMENT, LIST] = parseSExprs("T (List T)");

export const LIST_TEMPLATE: Template = {
  name: "List",
  parameters: ["T"],
  constructors: [
    { name: "nil", fields: [] },
    {
      name: "insert",
      fields: [
        { name: "head", sort: ELEMENT },
        { name: "tail", sort: LIST },
      ],
    },
  ],
};

interface TheorySort {
  readonly arity: number;
  /** Throws Misuse. */
  readonly make: (args: readonly Sort[]) => Sort;
}

const fixed = (sort: Sort): TheorySort => ({ arity: 0, make: () => sort });

function regular([word]: readonly Sort[]): Sort {
  if (word !== STRING) throw new Misuse("is not supported: the theory of regular expressions is for strings only");
  return REG_LAN;
}

export const THEORY_SORTS: ReadonlyMap<string, TheorySort> = new Map([
  ["String", fixed(STRING)],
  ["RegLan", fixed(REG_LAN)],
  ["RegEx", { arity: 1, make: regular }],
  ["Seq", { arity: 1, make: ([element]) => seqSort(element) }],
  ["Set", { arity: 1, make: ([element]) => arraySort(element, BOOL) }],
  ["RoundingMode", fixed(ROUNDING_MODE)],
  ["Float16", fixed(floatSort(5, 11))],
  ["Float32", fixed(floatSort(8, 24))],
  ["Float64", fixed(floatSort(11, 53))],
  ["Float128", fixed(floatSort(15, 113))],
]);

export function isBuiltInSort(name: string, arity: number): boolean {
  return name === LIST_TEMPLATE.name ? arity === 1 : THEORY_SORTS.get(name)?.arity === arity;
}
