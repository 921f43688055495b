// What the passes over arguments have in common: predicates that lose some of their arguments.
import { solveStep } from "../../reasoning/step.ts";
import { parameter, parametersOf, type Model } from "../../horn/model.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
import { and, eq, implies } from "../../terms/build.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts, fold, substitute } from "../../terms/walk.ts";
import { stepByStep, type Simplified, type StepBack } from "./pass.ts";

export interface Narrowing {
  /** The positions that stay, in order. */
  readonly kept: readonly number[];
  /** For parameters that go, the constant or the remaining parameter that they equal. */
  readonly equals?: ReadonlyMap<Term, Term>;
}

export interface ClauseRules {
  /** Whether the equations are assumed, and not derived. Where they fail, the old predicate may then hold freely. */
  readonly assumed?: boolean;
  /** The constraint of the new clause, if it is not the old one. */
  readonly constraint?: (clause: Clause) => Term;
  /** Changes the premises before the old clause is applied to them. */
  readonly premises?: (clause: Clause, ...step: Parameters<StepBack>) => Parameters<StepBack>[1];
}

/** Gives each predicate of `narrowings` a namesake with fewer arguments. */
export function narrow(
  old: ClauseSystem,
  narrowings: ReadonlyMap<Predicate, Narrowing>,
  rules: ClauseRules = {},
): Simplified | undefined {
  if (narrowings.size === 0) return undefined;
  const namesakes = new Map<Predicate, Predicate>();
  for (const [predicate, { kept }] of narrowings)
    namesakes.set(predicate, { name: predicate.name, sorts: kept.map(i => predicate.sorts[i]) });
  const narrowed = (atom: Atom): Atom => {
    const kept = narrowings.get(atom.predicate)?.kept;
    return kept ? { predicate: namesakes.get(atom.predicate)!, args: kept.map(i => atom.args[i]) } : atom;
  };
  const ways = new Map<Clause, StepBack>();
  const clauses = old.clauses.map(clause => {
    const { head, body } = clause;
    if (!narrowings.has(head.predicate) && !body.some(atom => narrowings.has(atom.predicate))) return clause;
    const made = {
      ...clause,
      head: narrowed(head),
      body: body.map(narrowed),
      constraint: rules.constraint?.(clause) ?? clause.constraint,
    };
    ways.set(made, (step, premises, context) => {
      const narrowing = narrowings.get(head.predicate);
      const fact = narrowing ? widenedFact(step.fact, head.predicate, narrowing) : step.fact;
      return solveStep(
        clause,
        rules.premises?.(clause, step, premises, context) ?? premises,
        fact,
        context,
        step.values,
      );
    });
    return made;
  });
  return {
    system: { predicates: old.predicates.map(predicate => namesakes.get(predicate) ?? predicate), clauses },
    derivationBack: stepByStep(ways),
    modelBack: async (model, context) =>
      new Map(
        old.predicates.map(predicate => {
          context.budget.tick();
          const narrowing = narrowings.get(predicate);
          const formula = model.get(namesakes.get(predicate) ?? predicate) ?? TRUE;
          return [predicate, narrowing ? widened(formula, predicate, narrowing, rules.assumed) : formula];
        }),
      ),
    forward(model: Model): Model {
      return new Map(
        [...model].map(([predicate, formula]) => {
          const narrowing = narrowings.get(predicate);
          return narrowing
            ? [namesakes.get(predicate)!, restricted(formula, predicate, narrowing)]
            : [predicate, formula];
        }),
      );
    },
  };
}

/** Undefined stands for a value that the clause is to supply. */
function widenedFact(fact: readonly Value[], predicate: Predicate, { kept, equals }: Narrowing): (Value | undefined)[] {
  const parameters = parametersOf(predicate);
  const evaluate = evaluator(new Map(kept.map((from, to) => [parameters[from], fact[to]])));
  return parameters.map(each => evaluate(equals?.get(each) ?? each));
}

function widened(formula: Term, { sorts }: Predicate, { kept, equals }: Narrowing, assumed = false): Term {
  const renamed = substitute(
    formula,
    kept.map((from, to) => [parameter(to, sorts[from]), parameter(from, sorts[from])]),
  );
  const equations = and([...(equals ?? [])].map(([each, value]) => eq(each, value)));
  return assumed ? implies(equations, renamed) : and([renamed, equations]);
}

function restricted(formula: Term, predicate: Predicate, { kept, equals }: Narrowing): Term {
  const parameters = parametersOf(predicate);
  const gone = new Set<Term>(parameters);
  for (const i of kept) gone.delete(parameters[i]);
  const memo = new Map<Term, boolean>();
  const isLost = (part: Term): boolean => fold(part, (term, args) => gone.has(term) || args.includes(true), memo);
  const rest = and(conjuncts(substitute(formula, equals ?? [])).filter(part => !isLost(part)));
  return substitute(
    rest,
    kept.map((from, to) => [parameters[from], parameter(to, predicate.sorts[from])]),
  );
}
