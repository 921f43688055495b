// What the passes over arguments have in common: predicates that lose some of their arguments.
import { solveStep } from "../engine/step.ts";
import { parameter, parametersOf, type Model } from "../horn/model.ts";
import type { Atom, Clause, ClauseSystem } from "../horn/system.ts";
import { and, eq } from "../terms/build.ts";
import type { Value } from "../terms/evaluate.ts";
import { TRUE, type Predicate, type Term } from "../terms/term.ts";
import { conjuncts, fold, substitute } from "../terms/walk.ts";
import { stepByStep, type Simplified, type StepBack } from "./pass.ts";

export interface Narrowing {
  /** The positions that stay, in order. */
  readonly kept: readonly number[];
  /** For parameters that go, a term over those that stay which they equal in every derivable fact. */
  readonly equals?: ReadonlyMap<Term, Term>;
}

export interface ClauseRules {
  /** The constraint of the new clause, if it is not the old one. */
  readonly constraint?: (clause: Clause) => Term;
  /** Changes the premises before the old clause is applied to them. */
  readonly premises?: (clause: Clause, ...step: Parameters<StepBack>) => Parameters<StepBack>[1];
}

/** Gives each predicate of `narrowings` a namesake with fewer arguments. */
export function narrow(old: ClauseSystem, narrowings: ReadonlyMap<Predicate, Narrowing>, rules: ClauseRules = {}): Simplified | undefined {
  if (narrowings.size === 0) return undefined;
  const namesakes = new Map<Predicate, Predicate>();
  for (const [predicate, { kept }] of narrowings) namesakes.set(predicate, { name: predicate.name, sorts: kept.map(i => predicate.sorts[i]) });
  const narrowed = (atom: Atom): Atom => {
    const kept = narrowings.get(atom.predicate)?.kept;
    return kept ? { predicate: namesakes.get(atom.predicate)!, args: kept.map(i => atom.args[i]) } : atom;
  };
  const ways = new Map<Clause, StepBack>();
  const clauses = old.clauses.map(clause => {
    const { head, body } = clause;
    if (!narrowings.has(head.predicate) && !body.some(atom => narrowings.has(atom.predicate))) return clause;
    const made = { ...clause, head: narrowed(head), body: body.map(narrowed), constraint: rules.constraint?.(clause) ?? clause.constraint };
    ways.set(made, (step, premises, context) => {
      const kept = narrowings.get(head.predicate)?.kept;
      const fact = new Array<Value | undefined>(head.args.length).fill(undefined);
      step.fact.forEach((value, i) => (fact[kept ? kept[i] : i] = value));
      return solveStep(clause, rules.premises?.(clause, step, premises, context) ?? premises, fact, context, step.values);
    });
    return made;
  });
  return {
    system: { predicates: old.predicates.map(predicate => namesakes.get(predicate) ?? predicate), clauses },
    derivationBack: stepByStep(ways),
    modelBack: async (model, context) => new Map(old.predicates.map(predicate => {
      context.budget.tick();
      const narrowing = narrowings.get(predicate);
      const formula = model.get(namesakes.get(predicate) ?? predicate) ?? TRUE;
      return [predicate, narrowing ? widened(formula, predicate, narrowing) : formula];
    })),
    forward(model: Model): Model {
      return new Map([...model].map(([predicate, formula]) => {
        const narrowing = narrowings.get(predicate);
        return narrowing ? [namesakes.get(predicate)!, restricted(formula, predicate, narrowing)] : [predicate, formula];
      }));
    },
  };
}

function widened(formula: Term, { sorts }: Predicate, { kept, equals }: Narrowing): Term {
  const renamed = substitute(formula, kept.map((from, to) => [parameter(to, sorts[from]), parameter(from, sorts[from])]));
  return and([renamed, ...[...(equals ?? [])].map(([each, value]) => eq(each, value))]);
}

function restricted(formula: Term, predicate: Predicate, { kept, equals }: Narrowing): Term {
  const parameters = parametersOf(predicate);
  const gone = new Set<Term>(parameters);
  for (const i of kept) gone.delete(parameters[i]);
  const memo = new Map<Term, boolean>();
  const isLost = (part: Term): boolean => fold(part, (term, args) => gone.has(term) || args.includes(true), memo);
  const rest = and(conjuncts(substitute(formula, equals ?? [])).filter(part => !isLost(part)));
  return substitute(rest, kept.map((from, to) => [parameters[from], parameter(to, predicate.sorts[from])]));
}
