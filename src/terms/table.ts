// Terms as a flat numbered table, which is how they travel between threads: structured cloning would recurse.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import {
  casesOf,
  declareFunction,
  defineFunctions,
  definitionOf,
  type DefinedFunction,
  type Definition,
} from "./functions.ts";
import { Rational } from "./rational.ts";
import {
  BOOL,
  INT,
  REAL,
  REG_LAN,
  ROUNDING_MODE,
  STRING,
  addConstructor,
  arraySort,
  bitVecSort,
  datatype,
  floatSort,
  seqSort,
  type Datatype,
  type FloatSort,
  type PlainSort,
  type Role,
  type Sort,
} from "./sort.ts";
import {
  FALSE,
  TRUE,
  node,
  numeral,
  theorySymbol,
  variable,
  type Predicate,
  type Term,
  type Variable,
} from "./term.ts";
import { isSizeFunction, sizeFunction } from "./theories/size.ts";
import { fold } from "./walk.ts";

type SortRow =
  | { readonly kind: "BitVec"; readonly width: number }
  | { readonly kind: "Array"; readonly index: number; readonly element: number }
  | { readonly kind: "Seq"; readonly element: number }
  | FloatSort
  | PlainSort
  | { readonly kind: "String" }
  | {
      readonly kind: "Datatype";
      readonly name: string;
      readonly role: Role | undefined;
      readonly parameters: number[];
      readonly constructors: ConstructorRow[];
    };

interface ConstructorRow {
  readonly name: string;
  readonly fields: { name: string; sort: number }[];
}

interface FunctionRow {
  readonly name: string;
  readonly about: string | undefined;
  /** Each thread has its own `_size`, which the reader takes in place of a copy. */
  readonly isSize: boolean;
  readonly sorts: readonly number[];
  readonly result: number;
  readonly parameters: readonly number[];
  readonly measure: readonly number[] | undefined;
  readonly byCases: boolean;
  readonly cases: readonly { readonly variables: readonly number[]; readonly body: number }[];
}

/** A row of `cells` is: operator, sort, detail, number of arguments, arguments. */
export interface TermTable {
  readonly sorts: readonly SortRow[];
  readonly functions: readonly FunctionRow[];
  readonly cells: Int32Array;
  readonly texts: readonly string[];
}

/** What both threads have already, under the same numbers. */
export interface Shared {
  readonly sorts: readonly Sort[];
  readonly predicates: readonly Predicate[];
  readonly terms: readonly Term[];
  readonly functions?: readonly DefinedFunction[];
}

export const BASIC_SORTS: readonly Sort[] = [BOOL, INT, REAL];

const OPS: readonly Term["op"][] = [
  "var",
  "bool",
  "number",
  "not",
  "and",
  "or",
  "ite",
  "=",
  "<=",
  "<",
  "+",
  "*",
  "/",
  "div",
  "mod",
  "to_real",
  "to_int",
  "forall",
  "exists",
  "atom",
  "theory",
  "construct",
  "is",
  "field",
  "call",
  "lambda",
];
const OP_CODES = new Map(OPS.map((op, code) => [op, code]));

function numbering<T>(items: readonly T[]): Map<T, number> {
  return new Map(items.map((item, i) => [item, i]));
}

export class TableWriter {
  readonly sorts: Sort[];
  private readonly sortRows: SortRow[] = [];
  private readonly sortNumbers: Map<Sort, number>;
  private readonly predicateNumbers: Map<Predicate, number>;
  private readonly termNumbers: Map<Term, number>;
  private readonly textNumbers = new Map<string, number>();
  private readonly functionNumbers: Map<DefinedFunction, number>;
  private readonly sharedFunctions: number;
  private readonly cells: number[] = [];
  private termCount: number;

  constructor(
    shared: Shared,
    private readonly budget?: Budget,
  ) {
    this.sorts = [...shared.sorts];
    this.sortNumbers = numbering(shared.sorts);
    this.predicateNumbers = numbering(shared.predicates);
    this.termNumbers = numbering(shared.terms);
    this.functionNumbers = numbering(shared.functions ?? []);
    this.sharedFunctions = this.functionNumbers.size;
    this.termCount = shared.terms.length;
  }

  sort(sort: Sort): number {
    const known = this.sortNumbers.get(sort);
    if (known !== undefined) return known;
    const row = this.sortRow(sort);
    // A datatype's field may have led back to this very sort.
    if (this.sortNumbers.has(sort)) return this.sortNumbers.get(sort)!;
    const number = this.sorts.push(sort) - 1;
    this.sortNumbers.set(sort, number);
    this.sortRows.push(row);
    if (sort.kind === "Datatype" && row.kind === "Datatype") {
      for (const { name, fields } of sort.constructors) {
        row.constructors.push({
          name,
          fields: fields.map(field => ({ name: field.name, sort: this.sort(field.sort) })),
        });
      }
    }
    return number;
  }

  private sortRow(sort: Sort): SortRow {
    if (sort.kind === "BitVec") return { kind: "BitVec", width: sort.width };
    if (sort.kind === "Array") return { kind: "Array", index: this.sort(sort.index), element: this.sort(sort.element) };
    if (sort.kind === "Seq") return { kind: "Seq", element: this.sort(sort.element) };
    if (sort.kind !== "Datatype") return sort as FloatSort | PlainSort;
    if (sort === STRING) return { kind: "String" };
    const { name, role, parameters } = sort;
    return { kind: "Datatype", name, role, parameters: parameters.map(each => this.sort(each)), constructors: [] };
  }

  term(root: Term): number {
    return fold<number>(
      root,
      (term, args) => {
        this.cells.push(OP_CODES.get(term.op)!, this.sort(term.sort), this.detail(term), args.length);
        for (const arg of args) this.cells.push(arg);
        return this.termCount++;
      },
      this.termNumbers,
      this.budget,
    );
  }

  private detail(term: Term): number {
    const text = (value: string): number => cached(this.textNumbers, value, () => this.textNumbers.size);
    switch (term.op) {
      case "var":
        return text(term.data);
      case "bool":
        return Number(term.data);
      case "number":
        return text(term.data.toString());
      case "atom":
        return this.predicateNumbers.get(term.data)!;
      case "call":
        return cached(this.functionNumbers, term.data, () => this.functionNumbers.size);
      case "theory":
        return text([term.data.name, ...term.data.indices].join(" "));
      case "construct":
      case "is":
        return term.data.datatype.constructors.indexOf(term.data);
      case "field":
        return term.data.owner.datatype.constructors.flatMap(each => each.fields).indexOf(term.data);
      default:
        return 0;
    }
  }

  private functionRow(target: DefinedFunction): FunctionRow {
    const definition = definitionOf(target);
    const numbers = (terms: readonly Term[]): number[] => terms.map(each => this.term(each));
    return {
      name: target.name,
      about: target.about,
      isSize: isSizeFunction(target),
      sorts: target.sorts.map(sort => this.sort(sort)),
      result: this.sort(target.result),
      parameters: numbers(definition.parameters),
      measure: definition.measure && numbers(definition.measure),
      byCases: "cases" in definition,
      cases: casesOf(definition).map(({ variables, body }) => ({
        variables: numbers(variables),
        body: this.term(body),
      })),
    };
  }

  finish(): TermTable {
    const functions: FunctionRow[] = [];
    // A row may number further functions, which this loop then reaches too.
    for (const [target, number] of this.functionNumbers)
      if (number >= this.sharedFunctions) functions.push(this.functionRow(target));
    return { sorts: this.sortRows, functions, cells: Int32Array.from(this.cells), texts: [...this.textNumbers.keys()] };
  }
}

/** A datatype comes without its constructors. */
function sortOf(row: SortRow, earlier: readonly Sort[]): Sort {
  switch (row.kind) {
    case "BitVec":
      return bitVecSort(row.width);
    case "Array":
      return arraySort(earlier[row.index], earlier[row.element]);
    case "Seq":
      return seqSort(earlier[row.element]);
    case "Float":
      return floatSort(row.exponent, row.significand);
    case "RoundingMode":
      return ROUNDING_MODE;
    case "RegLan":
      return REG_LAN;
    case "String":
      return STRING;
    case "Datatype":
      return datatype(
        row.name,
        row.parameters.map(number => earlier[number]),
        row.role,
      );
  }
}

/** All the sorts that a table's numbers stand for. */
export function readSorts(table: TermTable, shared: readonly Sort[]): Sort[] {
  const sorts = [...shared];
  for (const row of table.sorts) sorts.push(sortOf(row, sorts));
  table.sorts.forEach((row, i) => {
    if (row.kind !== "Datatype") return;
    for (const { name, fields } of row.constructors) {
      addConstructor(
        sorts[shared.length + i] as Datatype,
        name,
        fields.map(field => ({ name: field.name, sort: sorts[field.sort] })),
      );
    }
  });
  return sorts;
}

/** Law: `readTerms(writer.finish(), …)[writer.term(t)]` has the structure and sharing of t. `shared.sorts` is from `readSorts`. */
export function readTerms({ functions, cells, texts }: TermTable, shared: Shared, budget?: Budget): Term[] {
  const terms = [...shared.terms];
  const declared = functions.map(row =>
    row.isSize
      ? sizeFunction(shared.sorts[row.sorts[0]] as Datatype)
      : declareFunction(
          row.name,
          row.sorts.map(sort => shared.sorts[sort]),
          shared.sorts[row.result],
          row.about,
        ),
  );
  const callable = [...(shared.functions ?? []), ...declared];
  const make = (op: Term["op"], sort: Sort, detail: number, args: Term[]): Term => {
    switch (op) {
      case "var":
        return variable(texts[detail], sort);
      case "bool":
        return detail ? TRUE : FALSE;
      case "number": {
        const [num, den = "1"] = texts[detail].split("/");
        return numeral(Rational.of(BigInt(num), BigInt(den)), sort);
      }
      case "atom":
        return node(op, sort, args, shared.predicates[detail]);
      case "call":
        return node(op, sort, args, callable[detail]);
      case "theory": {
        const [name, ...indices] = texts[detail].split(" ");
        return node(op, sort, args, theorySymbol(name, indices.map(Number)));
      }
      case "construct":
        return node(op, sort, args, (sort as Datatype).constructors[detail]);
      case "is":
        return node(op, sort, args, (args[0].sort as Datatype).constructors[detail]);
      case "field":
        return node(op, sort, args, (args[0].sort as Datatype).constructors.flatMap(each => each.fields)[detail]);
      default:
        return node(op, sort, args);
    }
  };
  for (let at = 0; at < cells.length; at += 4 + cells[at + 3]) {
    budget?.tick();
    const args: Term[] = [];
    for (let i = 0; i < cells[at + 3]; i++) args.push(terms[cells[at + 4 + i]]);
    terms.push(make(OPS[cells[at]], shared.sorts[cells[at + 1]], cells[at + 2], args));
  }
  defineFunctions(
    functions.flatMap((row, i) => (row.isSize ? [] : [[declared[i], readDefinition(row, terms)] as const])),
  );
  return terms;
}

function readDefinition(row: FunctionRow, terms: readonly Term[]): Definition {
  const variablesAt = (numbers: readonly number[]): Variable[] => numbers.map(each => terms[each] as Variable);
  const parameters = variablesAt(row.parameters);
  const cases = row.cases.map(({ variables, body }) => ({ variables: variablesAt(variables), body: terms[body] }));
  const measure = row.measure?.map(each => terms[each]);
  return row.byCases ? { parameters, measure, cases } : { parameters, measure, body: cases[0].body };
}
