// Reads sorts, and makes the instances of datatypes that they name.
import {
  BOOL,
  INT,
  REAL,
  addConstructor,
  arraySort,
  bitVecSort,
  datatype,
  type Datatype,
  type Sort,
} from "../../terms/sort.ts";
import { MAX_WIDTH } from "../../terms/theories/bit-vectors.ts";
import { builtInSort } from "./built-in-sorts.ts";
import { excerpt } from "./lexer.ts";
import { expectCount, expectSymbol, failAt, headOf, isSymbol, positionOf, showSExpr, type SExpr } from "./sexpr.ts";
import { memberNames, type Signature, type Template } from "./signature.ts";

export const BASIC_SORTS: ReadonlyMap<string, Sort> = new Map([
  ["Bool", BOOL],
  ["Int", INT],
  ["Real", REAL],
]);
/** Sorts are walked by recursion everywhere, which this depth keeps safe. */
const MAX_DEPTH = 100;
const MAX_INSTANCES = 10_000;
const UNSUPPORTED = /^(?:RegLan|RegEx|Seq|Set|Float\d+|FloatingPoint|RoundingMode)$/;

type Parameters = ReadonlyMap<string, Sort>;

export function elaborateSort(expr: SExpr, signature: Signature, parameters: Parameters = new Map()): Sort {
  const reader = new SortReader(signature);
  const sort = reader.read(expr, parameters, 0);
  reader.complete();
  return sort;
}

export function instanceOf(template: Template, args: readonly Sort[], signature: Signature, at: SExpr): Datatype {
  const reader = new SortReader(signature);
  const sort = reader.instance(template, args, at);
  reader.complete();
  return sort;
}

const sizes = new WeakMap<Sort, { depth: number; nodes: number }>();

/** Aliases can double a sort at each step, so the size is measured on the sort and not on its text. */
function measured<T extends Sort>(sort: T, parts: readonly Sort[], at: SExpr): T {
  const size = { depth: 1, nodes: 1 };
  for (const part of parts) {
    const inner = sizes.get(part) ?? { depth: 0, nodes: 1 };
    size.depth = Math.max(size.depth, inner.depth + 1);
    size.nodes += inner.nodes;
  }
  if (size.depth > MAX_DEPTH || size.nodes > MAX_INSTANCES) failAt(at, "this sort is nested too deeply");
  sizes.set(sort, size);
  return sort;
}

class SortReader {
  /** Instances whose constructors are still to be made. A list, because datatypes refer to each other. */
  private readonly pending: { sort: Datatype; template: Template }[] = [];
  private expansions = 0;

  constructor(private readonly signature: Signature) {}

  read(expr: SExpr, parameters: Parameters, depth: number): Sort {
    if (depth > MAX_DEPTH) failAt(expr, "this sort is nested too deeply");
    if (expr.kind !== "list") {
      const name = expectSymbol(expr, "a sort");
      return parameters.get(name) ?? BASIC_SORTS.get(name) ?? this.apply(name, [], expr, depth);
    }
    if (headOf(expr) === "_") {
      if (!isSymbol(expr.items[1], "BitVec") || expr.items.length !== 3)
        failAt(expr, `the sort ${excerpt(showSExpr(expr))} is not supported`);
      const width = expectCount(expr.items[2], "a width");
      return width > 0 && width <= MAX_WIDTH
        ? bitVecSort(width)
        : failAt(expr, `a bit-vector has from 1 to ${MAX_WIDTH} bits`);
    }
    const name = headOf(expr) ?? failAt(expr, "expected a sort");
    return this.apply(
      name,
      expr.items.slice(1).map(arg => this.read(arg, parameters, depth + 1)),
      expr,
      depth,
    );
  }

  private apply(name: string, args: Sort[], at: SExpr, depth: number): Sort {
    if (this.signature.lookupSort(name).length === 0) this.declareBuiltIn(builtInSort(name, args.length), at);
    const meaning = this.signature.lookupSort(name)[0];
    const expectArity = (arity: number): void => {
      if (args.length !== arity) failAt(at, `the sort ${excerpt(name)} takes ${arity} parameters, not ${args.length}`);
    };
    switch (meaning?.kind) {
      case undefined:
        if (name !== "Array") this.signature.refuseIfFaulty(name, "sort", positionOf(at));
        if (name !== "Array")
          failAt(at, UNSUPPORTED.test(name) ? `the sort ${name} is not supported` : `unknown sort ${excerpt(name)}`);
        expectArity(2);
        return measured(arraySort(args[0], args[1]), args, at);
      case "sort":
        expectArity(0);
        return meaning.sort;
      case "alias":
        expectArity(meaning.parameters.length);
        if (++this.expansions > 100 * MAX_INSTANCES) failAt(at, "this sort is nested too deeply");
        return this.read(meaning.body, new Map(meaning.parameters.map((each, i) => [each, args[i]])), depth + 1);
      case "template":
        expectArity(meaning.template.parameters.length);
        return this.instance(meaning.template, args, at);
      case "instance":
        return this.known(name, args) ?? failAt(at, `the problem has no sort ${excerpt(showSExpr(at))}`);
      case "refused":
        return failAt(at, meaning.reason);
    }
  }

  private declareBuiltIn(template: Template | undefined, at: SExpr): void {
    if (!template) return;
    const { signature } = this;
    const clash = memberNames(template).find(name => !signature.canOverload(name));
    if (clash) failAt(at, `the built-in sort ${template.name} needs the name ${clash}, which is declared already`);
    signature.addSort(template.name, { kind: "template", template });
    signature.addGenerics(template);
  }

  private known(name: string, args: readonly Sort[]): Datatype | undefined {
    for (const meaning of this.signature.lookupSort(name)) {
      if (meaning.kind !== "instance") continue;
      const { parameters } = meaning.sort;
      if (parameters.length === args.length && parameters.every((each, i) => each === args[i])) return meaning.sort;
    }
    return undefined;
  }

  instance(template: Template, args: readonly Sort[], at: SExpr): Datatype {
    const known = this.known(template.name, args);
    if (known) return known;
    if (this.signature.lookupSort(template.name).length > MAX_INSTANCES)
      failAt(at, `${excerpt(template.name)} has too many instances`);
    const sort = measured(datatype(template.name, args), args, at);
    this.signature.addSort(template.name, { kind: "instance", sort });
    this.pending.push({ sort, template });
    return sort;
  }

  complete(): void {
    for (const { sort, template } of this.pending) {
      const parameters = new Map(template.parameters.map((name, i) => [name, sort.parameters[i]]));
      for (const { name, fields } of template.constructors) {
        addConstructor(
          sort,
          name,
          fields.map(field => ({ name: field.name, sort: this.read(field.sort, parameters, 0) })),
        );
      }
      this.signature.addMembers(sort);
    }
  }
}

/** The sort as a message shows it. */
export function showSort(sort: Sort): string {
  switch (sort.kind) {
    case "BitVec":
      return `(_ BitVec ${sort.width})`;
    case "Array":
      return `(Array ${showSort(sort.index)} ${showSort(sort.element)})`;
    case "Datatype":
      return sort.parameters.length === 0
        ? excerpt(sort.name)
        : `(${excerpt(sort.name)} ${sort.parameters.map(showSort).join(" ")})`;
    default:
      return sort.kind;
  }
}
