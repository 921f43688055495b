// Reads definitions as z3, Eldarica, Golem and we write them. They may use each other, in any order.
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { InputError } from "../../base/errors.ts";
import { components } from "../../base/graph.ts";
import { statementOf, type Lemma, type Statement } from "../../horn/lemmas.ts";
import { ownClauses, parametersOf, withLemmas, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { call, type DefinedFunction } from "../../terms/functions.ts";
import { BOOL } from "../../terms/sort.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";
import { substitution, subterms } from "../../terms/walk.ts";
import { Elaborator, elaborateSort } from "../smtlib/elaborate.ts";
import { excerpt } from "../smtlib/lexer.ts";
import { elaborateFunctions, functionTexts, type FunctionText } from "../smtlib/read-functions.ts";
import {
  TreeTokens,
  expectList,
  expectSymbol,
  failAt,
  headOf,
  positionOf,
  showSExpr,
  tokensOf,
  type SExpr,
} from "../smtlib/sexpr.ts";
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

const ENTRY_KINDS = new Map<string | undefined, string>([
  ["lemma", "lemma"],
  ["induction", "lemma"],
  ["least", "least"],
  ["decreases", "measure"],
]);

/** A name that is no predicate of the system is a helper. `onUnused` hears of those that no other definition mentions. */
export function modelOf(
  exprs: readonly SExpr[],
  system: ClauseSystem,
  { budget, onUnused, onMismatch }: WitnessOptions,
): Model {
  const { signature } = witnessNames(system);
  const entries = groupBy(exprs, expr => ENTRY_KINDS.get(headOf(expr)) ?? "definition");
  const definitions = definitionsOf(entries.get("definition") ?? [], entries.get("measure") ?? [], signature);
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
  const needs = new Map(
    [...definitions.values()].map(each => {
      const parameters = expectList(each.text.parameters, "a list of parameters").map(headOf);
      const { body, measure = [] } = each.text;
      return [each, [body, ...measure].flatMap(part => mentions(part, new Set(parameters)))];
    }),
  );
  const groups = components(definitions.values(), each => needs.get(each)!);

  const reader = new ModelReader(signature, budget);
  const skipped = new Set<Definition>();
  const isSkipped = (each: Definition): boolean => skipped.has(each);
  for (const group of groups) {
    const misfit = group.map(each => reader.misfit(each)).find(Boolean);
    if (misfit && !onMismatch) throw misfit;
    const lost = group.flatMap(each => needs.get(each)!).find(isSkipped);
    if (misfit || lost) {
      onMismatch?.(misfit?.message ?? `${excerpt(group[0].name)} uses ${excerpt(lost!.name)}, which is left out`);
      for (const each of group) skipped.add(each);
      continue;
    }
    reader.defineRecursive(group.filter(each => each.mayRecur));
    for (const each of group) if (!each.mayRecur) reader.define(each);
  }
  for (const entry of entries.get("least") ?? []) reader.defineLeast(entry, definitions);
  for (const lemma of entries.get("lemma") ?? []) if (!mentions(lemma).some(isSkipped)) reader.state(lemma);
  for (const each of groups.flat()) if (!each.predicate && !used.has(each)) onUnused?.(each.name);
  return withLemmas(reader.model, reader.lemmas);
}

function definitionsOf(
  exprs: readonly SExpr[],
  measures: readonly SExpr[],
  signature: Signature,
): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const expr of exprs) {
    for (const text of functionTexts(expr) ??
      failAt(expr, `expected a define-fun, found ${excerpt(showSExpr(expr))}`)) {
      const name = expectSymbol(text.name, "a name");
      if (definitions.has(name)) mismatchAt(text.name, `${excerpt(name)} is defined twice`);
      // z3 repeats the input's own functions.
      if (signature.lookup(name).some(meaning => meaning.kind === "defined")) continue;
      const predicate = signature.lookup(name).find(meaning => meaning.kind === "predicate")?.predicate;
      definitions.set(name, { name, text, predicate, mayRecur: headOf(expr) !== "define-fun" });
    }
  }
  for (const expr of measures) {
    const [, name, ...measure] = expectList(expr, "a measure");
    if (measure.length < 2) failAt(expr, "expected (decreases function (parameters) term…)");
    const old = definitions.get(expectSymbol(name, "a function")) ?? mismatchAt(name, "this function is not defined");
    definitions.set(old.name, { ...old, text: { ...old.text, measure } });
  }
  return definitions;
}

class ModelReader {
  readonly model = new Map<Predicate, Term>();
  readonly lemmas: Lemma[] = [];

  private readonly elaborator: Elaborator;

  constructor(
    private readonly signature: Signature,
    private readonly budget?: Budget,
  ) {
    this.elaborator = new Elaborator(signature, budget);
  }

  /** The error for a predicate that is defined with other sorts than it is declared with. */
  misfit({ name, text, predicate }: Definition): Mismatch | undefined {
    const sorts = this.elaborator.sortedVariables(tokensOf(text.parameters)).map(each => each.sort);
    const result = elaborateSort(text.sort, this.signature);
    if (!predicate) return undefined;
    if (result === BOOL && sorts.length === predicate.sorts.length && sorts.every((s, i) => s === predicate.sorts[i]))
      return undefined;
    const declared = `(${predicate.sorts.map(showSort).join(" ")}) Bool`;
    return new Mismatch(
      `${excerpt(name)} is declared with ${declared}, but defined with other sorts`,
      positionOf(text.name),
    );
  }

  /** A use of such a definition stands for its body. */
  define({ name, text, predicate }: Definition): void {
    const parameters = this.elaborator.sortedVariables(tokensOf(text.parameters));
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
      if (predicate) this.model.set(predicate, call(target, parametersOf(predicate)));
    });
  }

  defineLeast(expr: SExpr, definitions: ReadonlyMap<string, Definition>): void {
    for (const item of expectList(expr, "a list of predicates").slice(1)) {
      const name = expectSymbol(item, "a predicate");
      const predicate = this.signature.lookup(name).find(meaning => meaning.kind === "predicate")?.predicate;
      if (definitions.has(name)) mismatchAt(item, `${excerpt(name)} is defined twice`);
      if (!predicate) mismatchAt(item, `the problem has no predicate ${excerpt(name)}`);
      this.model.set(predicate, ownClauses(predicate));
    }
  }

  state(expr: SExpr): void {
    const parts = expectList(expr, "a lemma").slice(1);
    this.lemmas.push(
      parts.map(part => (headOf(expr) === "lemma" ? statementOf(this.formula(part)) : this.claim(part))),
    );
  }

  private claim(expr: SExpr): Statement {
    const form = "(claim (variables) (on term…) formula)";
    const [, binder, measure, body] = expectList(expr, form, 4);
    if (headOf(expr) !== "claim" || headOf(measure) !== "on") failAt(expr, `expected ${form}`);
    const variables = this.elaborator.sortedVariables(tokensOf(binder));
    const terms = expectList(measure, form)
      .slice(1)
      .map(each => this.elaborator.term(tokensOf(each), variables));
    return { variables, measure: terms, body: this.formula(body, variables) };
  }

  private formula(expr: SExpr, variables: readonly Variable[] = []): Term {
    const formula = this.elaborator.term(tokensOf(expr), variables);
    return formula.sort === BOOL ? formula : mismatchAt(expr, "a lemma must be a formula");
  }
}

function refuseAtoms(term: Term, at: SExpr, subject: string): void {
  const atom = subterms([term]).find(each => each.op === "atom");
  if (atom) mismatchAt(at, `${subject} uses ${excerpt(atom.data.name)}, which is recursive or not defined`);
}
