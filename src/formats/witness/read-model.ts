// Reads definitions as z3, Eldarica, Golem and we write them. They may use each other, in any order.
import type { Budget } from "../../base/budget.ts";
import { InputError } from "../../base/errors.ts";
import { components } from "../../base/graph.ts";
import { stateLemma } from "../../horn/lemmas.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { call, type DefinedFunction } from "../../terms/functions.ts";
import { BOOL, type Sort } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { substitution, subterms } from "../../terms/walk.ts";
import { Elaborator, elaborateSort } from "../smtlib/elaborate.ts";
import { excerpt } from "../smtlib/lexer.ts";
import { elaborateFunctions, functionTexts, type FunctionText } from "../smtlib/read-functions.ts";
import { TreeTokens, expectList, expectSymbol, failAt, headOf, showSExpr, type SExpr } from "../smtlib/sexpr.ts";
import type { Signature } from "../smtlib/signature.ts";
import { showSort } from "../smtlib/sorts.ts";
import { Mismatch, mismatchAt } from "./mismatch.ts";
import { witnessNames } from "./names.ts";
import type { WitnessOptions } from "./read.ts";

interface Definition {
  readonly name: string;
  readonly text: FunctionText;
  readonly mayRecur: boolean;
  readonly predicate: Predicate | undefined;
}

export function tokensOf(expr: SExpr): TreeTokens {
  const tokens = new TreeTokens(expr);
  tokens.next();
  return tokens;
}

/** A name that is no predicate of the system is a helper. `onUnused` hears of those that no other definition mentions. */
export function modelOf(
  exprs: readonly SExpr[],
  system: ClauseSystem,
  { budget, onUnused, onMismatch }: WitnessOptions,
): Model {
  const { signature } = witnessNames(system);
  const lemmas = exprs.filter(expr => headOf(expr) === "lemma");
  const definitions = definitionsOf(
    exprs.filter(expr => headOf(expr) !== "lemma"),
    signature,
  );
  const used = new Set<Definition>();
  const mentions = (expr: SExpr, hidden = new Set<string | undefined>()): Definition[] => {
    const found = new Set<Definition>();
    for (const tokens = new TreeTokens(expr); tokens.next() !== "end";) {
      const other = tokens.kind === "symbol" && !hidden.has(tokens.text) ? definitions.get(tokens.text) : undefined;
      if (other) found.add(other);
    }
    for (const other of found) used.add(other);
    return [...found];
  };
  const groups = components(definitions.values(), ({ text }) =>
    mentions(text.body, new Set(expectList(text.parameters, "a list of parameters").map(headOf))),
  );
  for (const lemma of lemmas) mentions(lemma);

  const reader = new ModelReader(signature, budget);
  const attempt = (read: () => void): void => {
    const mark = signature.mark();
    try {
      read();
    } catch (error) {
      if (!onMismatch || !(error instanceof InputError)) throw error;
      signature.restore(mark);
      onMismatch(error.message);
    }
  };
  for (const group of groups) {
    attempt(() => reader.defineRecursive(group.filter(each => each.mayRecur)));
    for (const each of group) if (!each.mayRecur) attempt(() => reader.define(each));
  }
  for (const lemma of lemmas) attempt(() => reader.state(lemma));
  for (const each of groups.flat()) if (!each.predicate && !used.has(each)) onUnused?.(each.name);
  return reader.model;
}

function definitionsOf(exprs: readonly SExpr[], signature: Signature): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const expr of exprs) {
    for (const text of functionTexts(expr) ??
      failAt(expr, `expected a define-fun, found ${excerpt(showSExpr(expr))}`)) {
      const name = expectSymbol(text.name, "a name");
      if (definitions.has(name)) mismatchAt(text.name, `${excerpt(name)} is defined twice`);
      const predicate = signature.lookup(name).find(meaning => meaning.kind === "predicate")?.predicate;
      definitions.set(name, { name, text, predicate, mayRecur: headOf(expr) !== "define-fun" });
    }
  }
  return definitions;
}

class ModelReader {
  readonly model = new Map<Predicate, Term>();
  private readonly functions: DefinedFunction[] = [];

  constructor(
    private readonly signature: Signature,
    private readonly budget?: Budget,
  ) {}

  /** A new one each time, since an error leaves it in the middle of a term. */
  private get elaborator(): Elaborator {
    return new Elaborator(this.signature, this.budget);
  }

  /** A use of such a definition stands for its body. */
  define(definition: Definition): void {
    const { name, text, predicate } = definition;
    const parameters = this.elaborator.sortedVariables(tokensOf(text.parameters));
    const sorts = parameters.map(each => each.sort);
    requireSorts(definition, sorts, elaborateSort(text.sort, this.signature));
    const body = this.elaborator.term(tokensOf(text.body), parameters);
    if (predicate && body.sort !== BOOL) mismatchAt(text.body, `the definition of ${excerpt(name)} is not a formula`);
    refuseAtoms(body, text.name, `the definition of ${excerpt(name)}`);
    this.signature.define(name, parameters, body);
    if (!predicate) return;
    const pairs = parametersOf(predicate).map((each, i) => [parameters[i], each] as const);
    this.model.set(predicate, substitution(pairs, this.budget)(body));
  }

  defineRecursive(group: readonly Definition[]): void {
    let functions: DefinedFunction[];
    try {
      const texts = group.map(each => each.text);
      functions = elaborateFunctions(texts, this.signature, this.budget);
    } catch (error) {
      // Such a definition is well written, but may be inconsistent, so the model proves nothing.
      const isUnfounded = error instanceof InputError && /may not terminate|uses the predicate/.test(error.detail);
      throw isUnfounded ? new Mismatch(error.detail, error.position) : error;
    }
    functions.forEach((target, i) => {
      const { predicate } = group[i];
      requireSorts(group[i], target.sorts, target.result);
      if (predicate) this.model.set(predicate, call(target, parametersOf(predicate)));
      this.functions.push(target);
    });
  }

  state(expr: SExpr): void {
    const lemma = expectList(expr, "a lemma")
      .slice(1)
      .map(part => {
        const formula = this.elaborator.term(tokensOf(part));
        if (formula.sort !== BOOL) mismatchAt(part, "a lemma must be a formula");
        refuseAtoms(formula, part, "a lemma");
        return formula;
      });
    for (const target of this.functions) stateLemma(target, lemma);
  }
}

function requireSorts({ name, text, predicate }: Definition, sorts: readonly Sort[], result: Sort): void {
  if (!predicate) return;
  if (result === BOOL && sorts.length === predicate.sorts.length && sorts.every((s, i) => s === predicate.sorts[i]))
    return;
  const declared = `(${predicate.sorts.map(showSort).join(" ")}) Bool`;
  mismatchAt(text.name, `${excerpt(name)} is declared with ${declared}, but defined with other sorts`);
}

function refuseAtoms(term: Term, at: SExpr, subject: string): void {
  const atom = subterms([term]).find(each => each.op === "atom");
  if (atom) mismatchAt(at, `${subject} uses ${excerpt(atom.data.name)}, which is recursive or not defined`);
}
