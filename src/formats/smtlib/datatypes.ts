// Reads `declare-datatype` and `declare-datatypes`, in the form of SMT-LIB 2.6 and in z3's older one.
import { BOOL, type Datatype, type Sort } from "../../terms/sort.ts";
import { excerpt } from "./lexer.ts";
import { expectCount, expectList, expectSymbol, failAt, headOf, type SExpr } from "./sexpr.ts";
import { datatypesIn, type Signature, type Template } from "./signature.ts";
import { BASIC_SORTS, instanceOf } from "./sorts.ts";
import { CORE_NAMES } from "./vocabulary.ts";

export function newSortName(expr: SExpr, signature: Signature): string {
  const name = expectSymbol(expr, "the name of a sort");
  if (BASIC_SORTS.has(name) || name === "Array" || signature.lookupSort(name).length > 0)
    failAt(expr, `the sort ${excerpt(name)} is declared already`);
  return name;
}

export function readDatatype(name: SExpr, declaration: SExpr, signature: Signature): Declared[] {
  return [{ at: name, template: templateOf(name, declaration, signature) }];
}

export function readDatatypes(heading: SExpr, declarations: SExpr, signature: Signature): Declared[] {
  const headers = expectList(heading, "a list of sorts, such as ((List 0))");
  if (headers.every(header => header.kind === "symbol")) return olderForm(headers, declarations, signature);
  const bodies = expectList(declarations, "one list of constructors for each sort", headers.length);
  return headers.map((header, i) => {
    const [name, arity] = expectList(header, "a sort with its number of parameters", 2);
    const template = templateOf(name, bodies[i], signature);
    if (template.parameters.length !== expectCount(arity, "a number of parameters"))
      failAt(arity, "this is not the number of its parameters");
    return { at: name, template };
  });
}

export interface Declared {
  readonly at: SExpr;
  readonly template: Template;
}

export function parameterNames(expr: SExpr): string[] {
  return expectList(expr, "a list of parameters").map(each => expectSymbol(each, "a parameter"));
}

function templateOf(name: SExpr, declaration: SExpr, signature: Signature): Template {
  const parametric =
    headOf(declaration) === "par" ? expectList(declaration, "(par (parameters) (constructors))", 3) : undefined;
  const constructors = constructorsOf(
    expectList(parametric?.[2] ?? declaration, "a list of constructors"),
    signature,
    sort => sort,
  );
  return {
    name: expectSymbol(name, "the name of a sort"),
    parameters: parametric ? parameterNames(parametric[1]) : [],
    constructors,
  };
}

/** `(declare-datatypes (T) ((List nil (cons (head T) (tail List)))))`: the group shares its parameters, and omits them on itself. */
function olderForm(parameters: readonly SExpr[], declarations: SExpr, signature: Signature): Declared[] {
  const bodies = expectList(declarations, "a list of datatypes");
  const names = new Set(bodies.map(headOf));
  const complete = (sort: SExpr): SExpr =>
    sort.kind === "symbol" && names.has(sort.text)
      ? { kind: "list", items: [sort, ...parameters], source: sort.source, offset: sort.offset }
      : sort;
  return bodies.map(body => {
    const [at = body, ...constructors] = expectList(body, "a datatype");
    const name = expectSymbol(at, "the name of a sort");
    return {
      at,
      template: {
        name,
        parameters: parameters.map(each => expectSymbol(each, "a parameter")),
        constructors: constructorsOf(constructors, signature, complete),
      },
    };
  });
}

function constructorsOf(
  declared: readonly SExpr[],
  signature: Signature,
  complete: (sort: SExpr) => SExpr,
): Template["constructors"] {
  const used = new Set<string>();
  const newName = (expr: SExpr): string => {
    const name = expectSymbol(expr, "a name");
    if (!signature.canOverload(name) || used.has(name) || CORE_NAMES.has(name))
      failAt(expr, `${excerpt(name)} is declared already`);
    used.add(name);
    return name;
  };
  return declared.map(each => {
    const [name = each, ...fields] = each.kind === "list" ? each.items : [];
    return {
      name: newName(name),
      fields: fields
        .map(field => expectList(field, "a selector with its sort", 2))
        .map(([selector, sort]) => ({ name: newName(selector), sort: complete(sort) })),
    };
  });
}

export function declareGroup(group: readonly Declared[], signature: Signature): void {
  for (const { at, template } of group) signature.addSort(newSortName(at, signature), { kind: "template", template });
  for (const { at, template } of group) {
    // One with parameters is checked on a trial instance.
    const mark = signature.mark();
    const sort = instanceOf(
      template,
      template.parameters.map(() => BOOL),
      signature,
      at,
    );
    if (!isInhabited(sort)) failAt(at, `the datatype ${excerpt(template.name)} has no finite value`);
    if (template.parameters.length === 0) continue;
    signature.restore(mark);
    signature.addGenerics(template);
  }
}

const inhabited = new WeakSet<Sort>();

function hasValue(sort: Sort): boolean {
  return sort.kind === "Array" ? hasValue(sort.element) : sort.kind !== "Datatype" || inhabited.has(sort);
}

function isInhabited(root: Datatype): boolean {
  const settle = (sort: Datatype): boolean => {
    if (sort.constructors.some(each => each.fields.every(field => hasValue(field.sort)))) inhabited.add(sort);
    return inhabited.has(sort);
  };
  if (settle(root)) return true;
  for (
    let open = datatypesIn([root]), before = Infinity;
    open.length < before;
    open = open.filter(sort => !settle(sort))
  )
    before = open.length;
  return inhabited.has(root);
}
