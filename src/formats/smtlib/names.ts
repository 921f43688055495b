import { GaveUp } from "../../base/errors.ts";
import { featuresOf } from "../../horn/features.ts";
import { inputFunctions, type ClauseSystem } from "../../horn/system.ts";
import { STRING, type Constructor, type Datatype, type Field } from "../../terms/sort.ts";
import type { DefinedFunction, Predicate, Variable } from "../../terms/term.ts";
import { SIZE_NAME, isSizeFunction } from "../../terms/theories/size.ts";
import { Signature, datatypesOf, writtenParameters, type Dialect } from "./signature.ts";
import { showSort } from "./sorts.ts";
import { CORE_NAMES, isTaken, quoteSymbol, writable, type Conversions } from "./vocabulary.ts";

/**
 * - `user`: the names of the input, for a witness that is read beside it.
 * - `portable`: those names where every solver accepts them, for a script that declares its own.
 * - `generated`: nothing of the user's text, for what we send to Z3.
 */
export type NameStyle = "user" | "portable" | "generated";

/** Gives each thing one symbol, quoted where it must be. Law: different things get different symbols. */
export class Names {
  /** Reads back the predicates and datatypes named so far. Variables are found through `get`. */
  readonly signature: Signature;
  /** Whether String is the solver's own sort. Otherwise it is declared as a datatype, on which Z3 is much stronger. */
  hasStrings: boolean;
  /** Whether some datatype named so far stands for another sort. */
  hasRoles = false;
  private readonly symbols = new Map<Predicate | DefinedFunction | Datatype | Constructor | Field, string>();
  private readonly given = new Set<DefinedFunction>();
  private readonly globals = new Set<string>();
  private readonly sortNames = new Set<string>();
  private readonly temporaries: string[] = [];
  private readonly suffixes = new Map<string, number>();
  private variables = new Map<Variable, string>();
  private locals = new Map<string, Variable>();
  private localSuffixes = new Map<string, number>();

  /** The predicates and datatypes of `system` choose first, so that no variable takes their names. */
  constructor(
    readonly style: NameStyle,
    system?: ClauseSystem & { readonly conversions?: Conversions; readonly dialect?: Dialect },
  ) {
    this.signature = new Signature(style !== "user");
    this.hasStrings = style === "user" || (system !== undefined && featuresOf(system).sequences);
    if (style === "user") this.signature.dialect = system?.dialect ?? {};
    this.signature.conversions = system?.conversions;
    if (system) this.reserve(system.predicates, datatypesOf(system));
    for (const target of system && style === "user" ? inputFunctions(system) : []) {
      this.given.add(target);
      this.globals.add(target.name);
      this.symbols.set(target, quoteSymbol(target.name));
      this.signature.add(target.name, { kind: "defined", function: target });
    }
  }

  reserve(predicates: readonly Predicate[], datatypes: readonly Datatype[]): void {
    for (const sort of datatypes) this.datatype(sort);
    // Those that can keep their names go first, so that a renamed one takes nobody's.
    if (this.style !== "generated") for (const each of predicates) if (this.keeps(each.name)) this.predicate(each);
    for (const each of predicates) this.predicate(each);
  }

  predicate(predicate: Predicate): string {
    let symbol = this.symbols.get(predicate);
    if (symbol === undefined) {
      const name = this.claim(predicate.name, "p");
      this.signature.addPredicate(name, predicate);
      this.symbols.set(predicate, (symbol = quoteSymbol(name)));
    }
    return symbol;
  }

  /** Whether the input or its language has the function, so that it needs no definition. */
  isBuiltIn(target: DefinedFunction): boolean {
    return this.given.has(target) || (this.style === "user" && isSizeFunction(target) && !this.globals.has(SIZE_NAME));
  }

  function(target: DefinedFunction): string {
    if (isSizeFunction(target) && this.isBuiltIn(target)) return SIZE_NAME;
    let symbol = this.symbols.get(target);
    if (symbol === undefined) {
      // The name is ours to choose, so it avoids all that a solver may take for its own.
      const wish = portable(target.name);
      const name = this.claim(isTaken(wish) ? `${wish}!` : wish, "f");
      this.signature.add(name, { kind: "defined", function: target });
      this.symbols.set(target, (symbol = quoteSymbol(name)));
    }
    return symbol;
  }

  /** In the `user` style all instances of a datatype share its name; in the others each is a sort of its own. */
  datatype(sort: Datatype): string {
    const known = this.symbols.get(sort);
    if (known !== undefined) return known;
    const own = this.style === "user";
    if (sort === STRING && this.hasStrings && !own) return sort.name;
    this.hasRoles ||= sort.role !== undefined && sort !== STRING;
    const wish = this.style === "generated" ? `T${this.sortNames.size}` : portable(instanceName(sort));
    const name = own ? sort.name : firstFree(wish, this.suffixes, each => !this.sortNames.has(each) && !isTaken(each));
    this.sortNames.add(name);
    this.symbols.set(sort, quoteSymbol(name));
    if (own) this.signature.addDatatype(sort);
    else this.signature.addSort(name, { kind: "sort", sort });
    const member = (thing: Constructor | Field, prefix: string): string => {
      const given = own ? thing.name : this.claim(thing.name, prefix);
      this.globals.add(given);
      this.symbols.set(thing, quoteSymbol(given));
      return given;
    };
    for (const each of sort.constructors)
      this.signature.addConstructor(
        member(each, "c"),
        each,
        each.fields.map(field => member(field, "s")),
      );
    return quoteSymbol(name);
  }

  member(member: Constructor | Field): string {
    this.datatype("owner" in member ? member.owner.datatype : member.datatype);
    const symbol = this.symbols.get(member);
    if (symbol === undefined) throw new GaveUp("the number of a string cannot stand beside operations on strings");
    return symbol;
  }

  variable(variable: Variable): string {
    let symbol = this.variables.get(variable);
    if (symbol === undefined) {
      const wish = this.style === "generated" ? `v${this.variables.size}` : portable(variable.data);
      const name = firstFree(wish, this.localSuffixes, each => this.isFree(each) && !isTaken(each));
      this.locals.set(name, variable);
      this.variables.set(variable, (symbol = quoteSymbol(name)));
    }
    return symbol;
  }

  /** The variable that has this name now. With it, a Names is the scope in which to read a reply. */
  get(name: string): Variable | undefined {
    return this.locals.get(name);
  }

  /** Frees the names of all variables, for the next clause or definition. */
  forgetVariables(): void {
    this.variables = new Map();
    this.locals = new Map();
    this.localSuffixes = new Map();
  }

  /** A symbol that nothing else has or will get. */
  fresh(hint: string): string {
    return quoteSymbol(this.claim(hint, "n"));
  }

  /** The symbol for the `index`-th `let` of a term. */
  temporary(index: number): string {
    return (this.temporaries[index] ??= this.fresh(`t!${index + 1}`));
  }

  private isFree(name: string): boolean {
    return !this.globals.has(name) && !this.locals.has(name);
  }

  private keeps(name: string): boolean {
    return (
      this.isFree(name) &&
      (this.style === "user"
        ? !CORE_NAMES.has(name) && writable(name) === name
        : !isTaken(name) && portable(name) === name)
    );
  }

  private claim(wish: string, prefix: string): string {
    const name =
      this.style === "generated"
        ? `${prefix}${this.globals.size}`
        : this.keeps(wish)
          ? wish
          : firstFree(portable(wish), this.suffixes, each => this.keeps(each));
    this.globals.add(name);
    return name;
  }
}

/** Without what the standard forbids in a symbol, and without the prefixes that solvers keep for themselves. */
function portable(name: string): string {
  return name.replace(/[|\\\p{Cc}]/gu, "_").replace(/^(?=$|[.@]|bv[a-z0-9_]+$|(?:str|seq|re|fp|set)\.|query!)/, "_");
}

function instanceName(sort: Datatype): string {
  return writtenParameters(sort).length === 0
    ? sort.name
    : showSort(sort)
        .replace(/[() ]+/g, "_")
        .slice(1, -1);
}

/** `suffixes` remembers where the search ended, so that many things of one name cost linear time. */
function firstFree(wish: string, suffixes: Map<string, number>, isFree: (name: string) => boolean): string {
  if (isFree(wish)) return wish;
  let suffix = suffixes.get(wish) ?? 0;
  while (!isFree(`${wish}!${++suffix}`) && !isFree(`_${wish}!${suffix}`));
  suffixes.set(wish, suffix);
  return isFree(`${wish}!${suffix}`) ? `${wish}!${suffix}` : `_${wish}!${suffix}`;
}
