// Satisfiability of reduced formulas. That equal arguments give equal results is added only where a model denies it.
import { GaveUp } from "../../base/errors.ts";
import type { Context, Solver } from "../../smt/solver.ts";
import { Reduction, involvesDatatype } from "../../stages/datatypes/reduction.ts";
import { isDatatype } from "../../terms/theories/datatype-sorts.ts";
import { and, eq, implies } from "../../terms/build.ts";
import { completingEvaluator, valueKey, type Assignment, type Evaluator } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { TRUE, type Term } from "../../terms/term.ts";

export type Outcome = { readonly core: readonly Term[] } | { readonly evaluate: Evaluator };

/** One value of a function: where `guard` holds, `symbol` maps `args` to `result`. */
interface Entry {
  readonly symbol: object;
  readonly guard: Term;
  readonly args: readonly Term[];
  readonly result: Term;
}

/** Identities that no formula mentions are numbered from here, apart from those that a solver chooses. */
const UNUSED_IDENTITIES = 1n << 40n;

export class Prover {
  readonly reduction: Reduction;
  private readonly solver: Solver;
  private readonly known = new Set<Term>();

  constructor(
    depth: number,
    private readonly context: Context,
  ) {
    this.reduction = new Reduction(depth, context.budget);
    this.solver = context.solver();
  }

  reduce(term: Term): Term {
    return this.reduction.reduce(term);
  }

  assert(reduced: Term): void {
    this.solver.assert(reduced);
  }

  close(): void {
    this.solver.close();
  }

  /** The assumptions must be reduced. A model may be spurious; a core is not. */
  async check(assumptions: readonly Term[]): Promise<Outcome> {
    for (;;) {
      for (const axiom of this.reduction.takeAxioms()) this.solver.assert(axiom);
      const outcome = await this.solver.check(assumptions, this.context.budget);
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      if (outcome.status === "unsat") return outcome;
      const evaluate = completingEvaluator(this.completed(outcome.model));
      const missing = this.congruences(evaluate).filter(each => !this.known.has(each));
      if (missing.length === 0) return { evaluate };
      for (const each of missing) {
        this.known.add(each);
        this.solver.assert(each);
      }
    }
  }

  private completed(model: Assignment): Assignment {
    const completed = new Map(model);
    for (const { identity } of this.reduction.subjects.values())
      if (identity && !model.has(identity))
        completed.set(identity, Rational.of(UNUSED_IDENTITIES + BigInt(identity.id)));
    return completed;
  }

  private entries(): Entry[] {
    const entries: Entry[] = [];
    for (const [value, { applications, expansion, identity }] of [...this.reduction.subjects]) {
      if (identity || applications.some(each => each.args.length > 1))
        for (const { target, args, result } of applications)
          entries.push({ symbol: target, guard: TRUE, args, result });
      for (const { test, value: built } of (identity && expansion) || []) {
        if (built.op !== "construct") continue;
        entries.push({ symbol: built.data, guard: test, args: built.args, result: value });
        entries.push({ symbol: built.data.fields, guard: TRUE, args: [value], result: test });
        for (const [i, field] of built.data.fields.entries())
          entries.push({ symbol: field, guard: test, args: [value], result: built.args[i] });
      }
    }
    return entries;
  }

  private congruences(evaluate: Evaluator): Term[] {
    const keyOf = (term: Term): string => {
      if (isDatatype(term.sort) && term.op !== "var") return keyOf(this.reduction.identityOf(term));
      const scalar = involvesDatatype(term.sort) ? this.reduction.subjects.get(term)?.identity : term;
      const value = scalar && evaluate(scalar);
      return value === undefined ? `@${term.id}` : valueKey(value);
    };
    const same = (a: Term, b: Term): Term =>
      isDatatype(a.sort) && a !== b ? eq(this.reduction.identityOf(a), this.reduction.identityOf(b)) : eq(a, b);
    const tables = new Map<object, Map<string, Entry>>();
    const clashes: (readonly [Entry, Entry])[] = [];
    for (const entry of this.entries()) {
      this.context.budget.tick(2);
      const foreign = [entry.result, ...entry.args].some(each => involvesDatatype(each.sort) && !isDatatype(each.sort));
      if (foreign || evaluate(entry.guard) !== true) continue;
      if (!tables.has(entry.symbol)) tables.set(entry.symbol, new Map());
      const key = entry.args.map(keyOf).join(" ");
      const other = tables.get(entry.symbol)!.get(key);
      if (!other) tables.get(entry.symbol)!.set(key, entry);
      else if (keyOf(other.result) !== keyOf(entry.result)) clashes.push([entry, other]);
    }
    return clashes.map(([a, b]) =>
      implies(and([a.guard, b.guard, ...a.args.map((arg, i) => same(arg, b.args[i]))]), same(a.result, b.result)),
    );
  }
}
