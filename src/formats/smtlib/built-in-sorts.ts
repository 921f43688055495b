// The sorts that a script may use without declaring them, unless it declares its own of that name.
import { STRING_CONSTRUCTOR, STRING_SELECTOR } from "../../terms/theories/strings.ts";
import { parseSExprs } from "./sexpr.ts";
import type { Template } from "./signature.ts";

const [ELEMENT, LIST, NUMBER] = parseSExprs("T (List T) Int");

const TEMPLATES: readonly Template[] = [
  {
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
  },
  {
    name: "String",
    parameters: [],
    constructors: [{ name: STRING_CONSTRUCTOR, fields: [{ name: STRING_SELECTOR, sort: NUMBER }] }],
  },
];

export function builtInSort(name: string, arity: number): Template | undefined {
  return TEMPLATES.find(each => each.name === name && each.parameters.length === arity);
}
