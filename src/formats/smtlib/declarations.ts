// The commands that introduce names: sorts, datatypes, predicates, variables and definitions.
import type { Budget } from "../../base/budget.ts";
import { cached, unique } from "../../base/collections.ts";
import { toReal } from "../../terms/build.ts";
import { BOOL, wrapper, type Sort } from "../../terms/sort.ts";
import { variable, type Predicate, type Variable } from "../../terms/term.ts";
import type { DatatypeQueue } from "./datatype-order.ts";
import { newSortName, parameterNames, readDatatype, readDatatypes } from "./datatypes.ts";
import { declareHeap } from "./declare-heap.ts";
import { close, type Elaborator, type Stages } from "./elaborate.ts";
import { excerpt, type Tokens } from "./lexer.ts";
import { fits } from "./operands.ts";
import { polymorphic } from "./polymorphic.ts";
import { elaborateFunctions, functionTexts } from "./read-functions.ts";
import { expectCount, expectList, expectSymbol, failAt, readRest, type Leaf, type SExpr } from "./sexpr.ts";
import type { Signature } from "./signature.ts";
import { elaborateSort, showSort } from "./sorts.ts";
import { CORE_NAMES } from "./vocabulary.ts";

const GLOBAL_CONSTANT =
  "a global constant, for which the solver would choose one value. To ask about all its values instead, " +
  "make it an argument of every predicate; forall alone would let each clause choose anew";

/** Gives the arguments of the command at `at`, or fails if their number is out of range. */
export function counted(at: Leaf, args: readonly SExpr[]): (least: number, most?: number) => readonly SExpr[] {
  return (least, most = least) =>
    args.length >= least && args.length <= most ? args : failAt(at, `${at.text} has the wrong number of arguments`);
}

export class Declarations {
  readonly predicates: Predicate[] = [];
  /** Whether `declare-var` has been used. */
  ruleVariables = false;
  private readonly parameters = new WeakMap<Sort, Map<string, Variable>>();

  constructor(
    private readonly signature: Signature,
    private readonly elaborator: Elaborator,
    private readonly datatypes: DatatypeQueue,
    private readonly budget?: Budget,
  ) {}

  /** Carries out a command whose arguments have been read. */
  execute(at: Leaf, args: readonly SExpr[]): void {
    const { signature } = this;
    const takes = counted(at, args);
    const sorts = (expr: SExpr): Sort[] =>
      expectList(expr, "a list of sorts").map(each => elaborateSort(each, signature));
    switch (at.text) {
      case "declare-fun":
        this.declare(takes(3)[0], sorts(args[1]), elaborateSort(args[2], signature));
        break;
      case "declare-const":
        this.declare(takes(2)[0], [], elaborateSort(args[1], signature));
        break;
      case "declare-rel":
        this.declare(takes(2, Infinity)[0], sorts(args[1]), BOOL);
        break;
      case "declare-var":
        this.declareVariable(takes(2)[0], elaborateSort(args[1], signature));
        break;
      case "declare-datatype":
        this.datatypes.add(readDatatype(takes(2)[0], args[1], signature));
        break;
      case "declare-datatypes":
        this.datatypes.add(readDatatypes(takes(2)[0], args[1], signature));
        break;
      case "define-sort":
        this.defineSort(takes(3)[0], parameterNames(args[1]), args[2]);
        break;
      case "declare-sort":
        this.declareSort(takes(1, 2)[0], args.length === 1 ? 0 : expectCount(args[1], "a number of parameters"));
        break;
      case "declare-sort-parameter": {
        const sort = wrapper(newSortName(takes(1)[0], signature), [], { kind: "parameter" });
        signature.addSort(sort.name, { kind: "parameter", sort });
        signature.addRole(sort);
        break;
      }
      case "declare-heap":
        this.allOrNothing(() => declareHeap(at, args, signature));
        break;
      case "define-fun-rec":
      case "define-funs-rec": {
        const texts = functionTexts({ ...at, kind: "list", items: [at, ...args] })!;
        const names = texts.map(each => this.newName(each.name));
        if (unique(names).length < names.length) failAt(at, "a function is defined twice");
        this.allOrNothing(() => elaborateFunctions(texts, signature, this.budget, true));
        break;
      }
      default:
        failAt(at, `unknown command ${excerpt(at.text)}`);
    }
  }

  /** Reads the rest of a `define-fun` or a `define-const`, after its name. */
  *define(expr: SExpr, tokens: Tokens, hasParameters: boolean): Stages<void> {
    const name = this.newName(expr);
    if (this.signature.sortsWithRole("parameter").length > 0) {
      const rest = readRest(tokens);
      const [binders, sort, body, more] = hasParameters
        ? rest
        : [{ ...expr, kind: "list", items: [] } as const, ...rest];
      if (!body || more) failAt(expr, `the definition of ${excerpt(name)} has the wrong number of parts`);
      return this.signature.add(
        name,
        polymorphic({ name: expr, parameters: binders, sort, body }, this.signature, this.budget),
      );
    }
    let parameters: Variable[] = [];
    if (hasParameters) {
      tokens.next();
      parameters = this.elaborator.sortedVariables(tokens).map(each => this.sharedParameter(each));
    }
    tokens.next();
    const sort = this.elaborator.sort(tokens);
    tokens.next();
    const body = yield* this.elaborator.stages(tokens, parameters);
    if (!fits(body, sort))
      failAt(expr, `the body of ${excerpt(name)} has sort ${showSort(body.sort)}, not ${showSort(sort)}`);
    close(tokens);
    this.signature.define(name, parameters, body.sort === sort ? body : toReal(body));
  }

  private allOrNothing(declare: () => unknown): void {
    const mark = this.signature.mark();
    try {
      declare();
    } catch (error) {
      this.signature.restore(mark);
      throw error;
    }
  }

  private declareSort(expr: SExpr, arity: number): void {
    const name = newSortName(expr, this.signature);
    if (arity > 0) this.signature.addSort(name, { kind: "uninterpreted", arity });
    else this.signature.addDatatype(wrapper(name, [], { kind: "uninterpreted" }));
  }

  private newName(expr: SExpr): string {
    const name = expectSymbol(expr, "a name");
    if (CORE_NAMES.has(name)) failAt(expr, `${name} is built in, and cannot be declared`);
    if (this.signature.lookup(name).length > 0) failAt(expr, `${excerpt(name)} is declared already`);
    return name;
  }

  private declare(expr: SExpr, sorts: readonly Sort[], result: Sort): void {
    if (result !== BOOL) {
      const what = sorts.length === 0 ? GLOBAL_CONSTANT : "an uninterpreted function";
      return this.refuse(expr, `cannot stand in a Horn clause: it is ${what}`);
    }
    const predicate = { name: this.newName(expr), sorts };
    this.signature.addPredicate(predicate.name, predicate);
    this.predicates.push(predicate);
  }

  private refuse(expr: SExpr, reason: string): void {
    this.signature.add(this.newName(expr), { kind: "refused", reason });
  }

  private declareVariable(expr: SExpr, sort: Sort): void {
    const name = this.newName(expr);
    this.signature.addTerm(name, variable(name, sort));
    this.ruleVariables = true;
  }

  private defineSort(expr: SExpr, parameters: readonly string[], body: SExpr): void {
    const name = newSortName(expr, this.signature);
    const mark = this.signature.mark();
    const sort = elaborateSort(body, this.signature, new Map(parameters.map(each => [each, BOOL])));
    if (parameters.length > 0) this.signature.restore(mark);
    this.signature.addSort(
      name,
      parameters.length === 0 ? { kind: "sort", sort } : { kind: "alias", parameters, body },
    );
  }

  /** Definitions that pass their parameters on unchanged then share their bodies, where each would copy all before it. */
  private sharedParameter(fresh: Variable): Variable {
    return cached(
      cached(this.parameters, fresh.sort, () => new Map<string, Variable>()),
      fresh.data,
      () => fresh,
    );
  }
}
