import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { clausesByHead, variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { and, eq } from "../../terms/build.ts";
import type { Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy, substitution } from "../../terms/walk.ts";
import { interpretInlined } from "./inline-model.ts";
import { keepingOnly, stepByStep, type Simplified, type StepBack } from "./pass.ts";

/** One use of a definition in place of a body atom. */
interface Instance {
  readonly definition: Clause;
  /** The new name of each variable of the definition. */
  readonly names: ReadonlyMap<Variable, Variable>;
  /** Variables that hold the atom's arguments, so that a step of the resolvent has the values of the hidden fact. */
  readonly args: readonly Variable[];
}

/** Resolves the chosen predicates away. None of them may stand in the body of a clause for one of them. */
export function inline(old: ClauseSystem, chosen: ReadonlySet<Predicate>, budget: Budget): Simplified | undefined {
  if (chosen.size === 0) return undefined;
  const definitions = clausesByHead(old);
  const ways = new Map<Clause, StepBack>();
  const clauses = old.clauses.flatMap(clause => {
    if (chosen.has(clause.head.predicate)) return [];
    if (!clause.body.some(atom => chosen.has(atom.predicate))) return clause;
    let choices: (Clause | undefined)[][] = [[]];
    for (const { predicate } of clause.body) {
      const options = chosen.has(predicate) ? (definitions.get(predicate) ?? []) : [undefined];
      if (options.length === 1) for (const choice of choices) choice.push(options[0]);
      else choices = choices.flatMap(choice => options.map(option => [...choice, option]));
    }
    return choices.map(choice => {
      const made = resolvent(clause, choice, budget);
      ways.set(made.clause, made.back);
      return made.clause;
    });
  });
  const system = { predicates: old.predicates.filter(predicate => !chosen.has(predicate)), clauses };
  return {
    system,
    modelBack: (model, context) => interpretInlined(old, chosen, model, context),
    derivationBack: stepByStep(ways),
    forward: keepingOnly(system),
  };
}

function resolvent(
  user: Clause,
  choice: readonly (Clause | undefined)[],
  budget: Budget,
): { clause: Clause; back: StepBack } {
  const body: Atom[] = [];
  const conditions: Term[] = [];
  const instances = user.body.map((atom, k): Instance | undefined => {
    const definition = choice[k];
    if (!definition) return void body.push(atom);
    const names = new Map<Variable, Variable>();
    const args = atom.args.map((arg, i) => {
      const formal = definition.head.args[i];
      const holder = arg.op === "var" ? arg : variable(formal.op === "var" ? formal.data : "x", arg.sort);
      conditions.push(eq(holder, arg));
      if (formal.op === "var" && !names.has(formal)) names.set(formal, holder);
      return holder;
    });
    for (const each of variablesOf(definition)) if (!names.has(each)) names.set(each, freshCopy(each));
    const rename = substitution(names, budget);
    for (const inner of definition.body) body.push({ predicate: inner.predicate, args: inner.args.map(rename) });
    conditions.push(rename(definition.constraint));
    args.forEach((holder, i) => conditions.push(eq(holder, rename(definition.head.args[i]))));
    return { definition, names, args };
  });
  conditions.push(user.constraint);

  const back: StepBack = (step, flat) => {
    const values = new Map(step.values);
    const valueOf = (each: Variable): Value => cached(values, each, () => anyValue(each.sort));
    let next = 0;
    const premises = instances.map((instance): Step =>
      !instance
        ? flat[next++]
        : {
            clause: instance.definition,
            fact: instance.args.map(valueOf),
            premises: flat.slice(next, (next += instance.definition.body.length)),
            values: new Map([...instance.names].map(([each, name]) => [each, valueOf(name)])),
          },
    );
    return {
      clause: user,
      fact: step.fact,
      premises,
      values: new Map(variablesOf(user).map(each => [each, valueOf(each)])),
    };
  };
  return { clause: { ...user, body, constraint: and(conditions) }, back };
}
