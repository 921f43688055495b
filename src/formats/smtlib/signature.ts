import { InputError, type Position } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { termsOf, type ClauseSystem } from "../../horn/system.ts";
import type { Constructor, Datatype, Field, Role, Sort } from "../../terms/sort.ts";
import type { DefinedFunction, Predicate, Term, Variable } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import { excerpt } from "./lexer.ts";
import type { SExpr } from "./sexpr.ts";
import type { Conversions } from "./vocabulary.ts";

/** A datatype as declared. One without parameters has a single instance. */
export interface Template {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly constructors: readonly { name: string; fields: readonly { name: string; sort: SExpr }[] }[];
}

export function memberNames(template: Template): string[] {
  return template.constructors.flatMap(each => [each.name, ...each.fields.map(field => field.name)]);
}

/** The use of a name whose declaration was refused. It is no new fault, so it need not be shown. */
export class Consequence extends InputError {
  constructor(
    private readonly subject: string,
    private readonly line: number,
    position?: Position,
  ) {
    super(`${excerpt(subject)} cannot be used after the error in its declaration at line ${line}`, position);
  }

  at(position: Position): Consequence {
    return new Consequence(this.subject, this.line, position);
  }
}

/** Where the declaration of a name was refused. It may be declared again. */
interface Faulty {
  readonly line: number;
}

export type SortMeaning =
  | { readonly kind: "sort"; readonly sort: Sort }
  | { readonly kind: "alias"; readonly parameters: readonly string[]; readonly body: SExpr }
  | { readonly kind: "template"; readonly template: Template }
  | { readonly kind: "instance"; readonly sort: Datatype }
  /** An uninterpreted sort with parameters. Each instance is a sort of its own. */
  | { readonly kind: "uninterpreted"; readonly arity: number }
  /** From `declare-sort-parameter`. `sort` is another one while a definition is read for some arguments. */
  | { readonly kind: "parameter"; sort: Sort };

export type Meaning =
  | { readonly kind: "term"; readonly term: Term }
  | { readonly kind: "predicate"; readonly predicate: Predicate }
  | { readonly kind: "function"; readonly parameters: readonly Variable[]; readonly body: Term }
  | { readonly kind: "defined"; readonly function: DefinedFunction }
  /** A definition with sort parameters, which is read anew for the sorts of its arguments. */
  | { readonly kind: "polymorphic"; readonly instance: (args: readonly Term[], result?: Sort) => Definition }
  | { readonly kind: "construct" | "is"; readonly target: Constructor }
  | { readonly kind: "field"; readonly target: Field }
  /** A constructor of a datatype with parameters, whose instance the arguments decide. */
  | { readonly kind: "generic"; readonly template: Template; readonly index: number }
  /** It may be declared, but not used. */
  | { readonly kind: "refused"; readonly reason: string };

export interface Definition {
  readonly parameters: readonly Variable[];
  readonly body: Term;
}

/** How a script writes what has several spellings. Its witnesses do the same. */
export interface Dialect {
  readonly sets?: "z3" | "cvc5";
  /** How many indices an array of arrays is written with, by the text of its sort. */
  readonly indices?: ReadonlyMap<string, number>;
}

const NOTHING: readonly never[] = [];

/** What the names of a script mean. A name has several meanings only where datatypes overload it. */
export class Signature {
  /** The names by which the text last converted between bit-vectors and integers. */
  conversions: Conversions | undefined;
  dialect: Dialect = {};
  /** Whether a constraint so far has a quantifier beside a set. */
  quantifiesOverSets = false;
  private readonly roles = new Map<string, Datatype[]>();
  private readonly meanings = new Map<string, Meaning[]>();
  private readonly sorts = new Map<string, SortMeaning[]>();
  private readonly faulty = new Map<string, Faulty[]>();
  private readonly faultySorts = new Map<string, Faulty[]>();
  private readonly trail: unknown[][] = [];

  /** With `isRaw`, the datatypes that stand for other sorts are read as datatypes, which is how a solver knows them. */
  constructor(readonly isRaw = false) {}

  lookup(name: string): readonly Meaning[] {
    return this.meanings.get(name) ?? NOTHING;
  }

  lookupSort(name: string): readonly SortMeaning[] {
    return this.sorts.get(name) ?? NOTHING;
  }

  sortsWithRole(role: Role["kind"]): readonly Datatype[] {
    return this.roles.get(role) ?? NOTHING;
  }

  /** A datatype that exists already, under its own name. */
  addDatatype(sort: Datatype): void {
    this.addSort(sort.name, writtenParameters(sort).length > 0 ? { kind: "instance", sort } : { kind: "sort", sort });
    if (sort.role) this.addRole(sort);
  }

  addRole(sort: Datatype): void {
    this.append(this.roles, sort.role!.kind, sort);
  }

  /** Records that the declaration of these names, at that line, was refused. */
  addFaulty(names: readonly string[], sorts: readonly string[], line: number): void {
    for (const name of names) this.append(this.faulty, name, { line });
    for (const name of sorts) this.append(this.faultySorts, name, { line });
  }

  /** Throws Consequence if that is why the name has no meaning. */
  refuseIfFaulty(name: string, kind: "function" | "sort", position?: Position): void {
    const fault = (kind === "sort" ? this.faultySorts : this.faulty).get(name)?.at(-1);
    if (fault) throw new Consequence(name, fault.line, position);
  }

  /** Different datatypes may use one name, since the sorts tell them apart. */
  canOverload(name: string): boolean {
    return this.lookup(name).every(meaning => meaning.kind === "generic" || "target" in meaning);
  }

  /** Lets the constructors of a datatype with parameters make its instances. */
  addGenerics(template: Template): void {
    if (template.parameters.length > 0)
      template.constructors.forEach(({ name }, index) => this.add(name, { kind: "generic", template, index }));
  }

  /** The latest meaning of a name hides the earlier ones, unless it belongs to a datatype. */
  add(name: string, meaning: Meaning): void {
    this.append(this.meanings, name, meaning);
  }

  addSort(name: string, meaning: SortMeaning): void {
    this.append(this.sorts, name, meaning);
  }

  addPredicate(name: string, predicate: Predicate): void {
    this.add(name, { kind: "predicate", predicate });
  }

  addTerm(name: string, term: Term): void {
    this.add(name, { kind: "term", term });
  }

  /** As `define-fun` does: a use stands for the body. */
  define(name: string, parameters: readonly Variable[], body: Term): void {
    this.add(name, parameters.length === 0 ? { kind: "term", term: body } : { kind: "function", parameters, body });
  }

  addConstructor(name: string, target: Constructor, fieldNames: readonly string[]): void {
    this.add(name, { kind: "construct", target });
    target.fields.forEach((field, i) => this.add(fieldNames[i], { kind: "field", target: field }));
  }

  /** The constructors and selectors of a datatype, under their own names. */
  addMembers(sort: Datatype): void {
    for (const each of sort.constructors)
      this.addConstructor(
        each.name,
        each,
        each.fields.map(field => field.name),
      );
  }

  /** A point that `restore` can go back to. */
  mark(): number {
    return this.trail.length;
  }

  restore(mark: number): void {
    while (this.trail.length > mark) this.trail.pop()!.pop();
  }

  private append<T>(table: Map<string, T[]>, name: string, meaning: T): void {
    let list = table.get(name);
    if (list) list.push(meaning);
    else table.set(name, (list = [meaning]));
    this.trail.push(list);
  }
}

/** Those that stand in the text of the sort. */
export function writtenParameters(sort: Datatype): readonly Sort[] {
  return sort.role && sort.role.kind !== "uninterpreted" ? NOTHING : sort.parameters;
}

function innerSorts(sort: Sort): Sort[] {
  if (sort.kind === "Seq") return [sort.element];
  if (sort.kind === "Array") return [sort.index, sort.element];
  return sort.kind === "Datatype"
    ? [...sort.parameters, ...sort.constructors.flatMap(each => each.fields.map(field => field.sort))]
    : [];
}

/** The datatypes that the sorts mention, directly or through others. */
export function datatypesIn(sorts: Iterable<Sort>): Datatype[] {
  return postorder(sorts, innerSorts).filter(sort => sort.kind === "Datatype");
}

export function datatypesOf(system: ClauseSystem): Datatype[] {
  const sorts = new Set<Sort>();
  for (const predicate of system.predicates) for (const sort of predicate.sorts) sorts.add(sort);
  for (const clause of system.clauses) for (const term of subterms(termsOf(clause))) sorts.add(term.sort);
  return datatypesIn(sorts);
}

/** The predicates and datatypes of a system under their own names, as a witness or a hint refers to them. */
export function signatureOf(system: ClauseSystem): Signature {
  const signature = new Signature();
  for (const sort of datatypesOf(system)) {
    signature.addDatatype(sort);
    signature.addMembers(sort);
  }
  for (const predicate of system.predicates) signature.addPredicate(predicate.name, predicate);
  return signature;
}
