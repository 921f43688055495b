// Reads sorts, and makes the instances of datatypes that they name.
import {
  BOOL,
  INT,
  REAL,
  addConstructor,
  arraySort,
  bitVecSort,
  datatype,
  wrapper,
  type Datatype,
  type Sort,
} from "../../terms/sort.ts";
import { MAX_WIDTH } from "../../terms/theories/bit-vectors.ts";
import { format } from "../../terms/theories/floats.ts";
import { Misuse } from "../../terms/theories/operator.ts";
import { LIST_TEMPLATE, THEORY_SORTS } from "./built-in-sorts.ts";
import { excerpt } from "./lexer.ts";
import {
  expectCount,
  expectSymbol,
  failAt,
  headOf,
  isSymbol,
  positionOf,
  showSExpr,
  type List,
  type SExpr,
} from "./sexpr.ts";
import { memberNames, writtenParameters, type Signature, type Template } from "./signature.ts";
import { whyUnsupported } from "./unsupported.ts";

export const BASIC_SORTS: ReadonlyMap<string, Sort> = new Map([
  ["Bool", BOOL],
  ["Int", INT],
  ["Real", REAL],
]);
/** Sorts are walked by recursion everywhere, which this depth keeps safe. */
const MAX_DEPTH = 100;
const MAX_INSTANCES = 10_000;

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

function checked(name: string, at: SExpr, make: () => Sort): Sort {
  try {
    return make();
  } catch (error) {
    if (error instanceof Misuse) failAt(at, `the sort ${name} ${error.message}`);
    throw error;
  }
}

function refuseSort(name: string, at: SExpr): never {
  const why = whyUnsupported(name, "sort");
  return failAt(at, why ? `the sort ${name} ${why}` : `unknown sort ${excerpt(name)}`);
}

function indexedSort(expr: List): Sort {
  const [, name, first, second] = expr.items;
  if (isSymbol(name, "FloatingPoint") && expr.items.length === 4)
    return checked("FloatingPoint", expr, () => format(expectCount(first, "a width"), expectCount(second, "a width")));
  if (!isSymbol(name, "BitVec") || expr.items.length !== 3) {
    const why = name?.kind === "symbol" ? whyUnsupported(name.text, "sort") : undefined;
    failAt(expr, `the sort ${excerpt(showSExpr(expr))} ${why ?? "is not supported"}`);
  }
  const width = expectCount(first, "a width");
  return width > 0 && width <= MAX_WIDTH
    ? bitVecSort(width)
    : failAt(expr, `a bit-vector has from 1 to ${MAX_WIDTH} bits`);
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
    if (headOf(expr) === "_") return indexedSort(expr);
    const name = headOf(expr) ?? failAt(expr, "expected a sort");
    return this.apply(
      name,
      expr.items.slice(1).map(arg => this.read(arg, parameters, depth + 1)),
      expr,
      depth,
    );
  }

  private apply(name: string, args: Sort[], at: SExpr, depth: number): Sort {
    if (name === LIST_TEMPLATE.name && args.length === 1 && this.signature.lookupSort(name).length === 0)
      this.declareBuiltIn(LIST_TEMPLATE, at);
    const meaning = this.signature.lookupSort(name)[0];
    const expectArity = (arity: number): void => {
      if (args.length !== arity) failAt(at, `the sort ${excerpt(name)} takes ${arity} parameters, not ${args.length}`);
    };
    switch (meaning?.kind) {
      case undefined:
        if (name === "Array") return this.array(args, at);
        this.signature.refuseIfFaulty(name, "sort", positionOf(at));
        expectArity((THEORY_SORTS.get(name) ?? refuseSort(name, at)).arity);
        if (name === "Set") this.signature.dialect = { sets: "z3", ...this.signature.dialect };
        return measured(
          checked(name, at, () => THEORY_SORTS.get(name)!.make(args)),
          args,
          at,
        );
      case "parameter":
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
      case "uninterpreted":
        expectArity(meaning.arity);
        return this.known(name, args) ?? this.uninterpreted(name, args, at);
    }
  }

  /** With several indices it is an array of arrays. */
  private array(args: readonly Sort[], at: SExpr): Sort {
    if (args.length < 2) failAt(at, `the sort Array takes 2 parameters, not ${args.length}`);
    const sort = args.reduceRight((element, index) => measured(arraySort(index, element), [index, element], at));
    const { dialect } = this.signature;
    if (args.length > 2)
      this.signature.dialect = { ...dialect, indices: new Map(dialect.indices).set(showSort(sort), args.length - 1) };
    return sort;
  }

  private uninterpreted(name: string, args: readonly Sort[], at: SExpr): Datatype {
    const sort = measured(wrapper(name, args, { kind: "uninterpreted" }), args, at);
    this.signature.addDatatype(sort);
    return sort;
  }

  private declareBuiltIn(template: Template, at: SExpr): void {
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
    case "Seq":
      return `(Seq ${showSort(sort.element)})`;
    case "Float":
      return `(_ FloatingPoint ${sort.exponent} ${sort.significand})`;
    case "Datatype":
      return writtenParameters(sort).length === 0
        ? excerpt(sort.name)
        : `(${excerpt(sort.name)} ${sort.parameters.map(showSort).join(" ")})`;
    default:
      return sort.kind;
  }
}

/** The sorts that stand after `head` in the text of the sort. */
export function argumentsOfSort(sort: Sort, head: string | undefined): readonly Sort[] {
  if (sort.kind === "Array") return head === "Set" ? [sort.index] : [sort.index, sort.element];
  if (sort.kind === "Seq") return [sort.element];
  return sort.kind === "Datatype" ? writtenParameters(sort) : [];
}
