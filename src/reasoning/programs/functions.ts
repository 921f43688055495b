// Reads recursive functions off the clauses. A predicate's clauses become the branches of a function from its inputs to
// its result; those of a relation become a function to Bool. Nothing here is trusted: that the predicate stays within
// the function's graph is a lemma like any other.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { parametersOf } from "../../horn/model.ts";
import { GOAL, clausesByHead, type Atom, type Clause } from "../../horn/system.ts";
import { and, eq, ite, or, sub } from "../../terms/build.ts";
import { valueTerm } from "../../terms/evaluate.ts";
import {
  BadDefinition,
  byCases,
  call,
  defineFunctions,
  type DefinedFunction,
  type Definition,
} from "../../terms/functions.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { linearForm } from "../../terms/linear.ts";
import { withMeasures } from "../../terms/measures.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import { isRecursiveSort } from "../../terms/theories/datatype-sorts.ts";
import { construct, isConstructor, selectField } from "../../terms/theories/datatypes.ts";
import { conjuncts, rewrite, substitute } from "../../terms/walk.ts";
import { dataflowOrder, variablesIn } from "./modes.ts";
import type { Program } from "./program.ts";
import { onConstructors } from "./solved.ts";

export interface Extracted {
  readonly target: DefinedFunction;
  /** For each of the function's parameters, the predicate's position. The one that it recurs on comes first. */
  readonly inputs: readonly number[];
  /** Undefined for a relation. */
  readonly output: number | undefined;
  /** Whether it recurs on the structure of its first parameter. */
  readonly hasSubject: boolean;
}

export type Functions = ReadonlyMap<Predicate, Extracted>;

export function resultOf({ target, inputs }: Extracted, args: readonly Term[]): Term {
  return call(
    target,
    inputs.map(position => args[position]),
  );
}

/** That the arguments lie in the function's graph. */
export function graphOf(extracted: Extracted, args: readonly Term[]): Term {
  const result = resultOf(extracted, args);
  return extracted.output === undefined ? result : eq(args[extracted.output], result);
}

const MOST_CHOICES = 16;
const extracted = [new WeakMap<Program, Functions>(), new WeakMap<Program, Functions>()];

/** With `byMeasure`, also those whose recursion is not structural. */
export function functionsOf(program: Program, budget: Budget, byMeasure = false): Functions {
  return cached(extracted[Number(byMeasure)], program, () => {
    const functions = new Map<Predicate, Extracted>();
    const definitions = clausesByHead(program.system);
    for (const { predicates, recursive } of dependencyOrder(program.system)) {
      if (predicates[0] === GOAL || predicates.some(each => each.sorts.length === 0)) continue;
      for (const group of choices(predicates, recursive, byMeasure, program)) {
        const translation = new Translation(new Map([...functions, ...group]), program, budget);
        if (!translation.define(group, definitions, recursive)) continue;
        for (const [predicate, each] of group) functions.set(predicate, each);
        break;
      }
    }
    return functions;
  });
}

const MOST_FACTS = 12;

/** The exact meaning of a predicate that has only a few facts, such as a selector or a truth table. */
export function meaningOf(predicate: Predicate, program: Program, budget: Budget): Term | undefined {
  const clauses = program.procedures.get(predicate)!.rules.map(rule => rule.solved.clause);
  if (clauses.length > MOST_FACTS || clauses.some(clause => clause.body.length > 0)) return undefined;
  try {
    const relation = declared(predicate, -1, undefined);
    return new Translation(new Map(), program, budget).body(relation, clauses, parametersOf(predicate));
  } catch (error) {
    if (error instanceof Undetermined) return undefined;
    throw error;
  }
}

/** The ways to pick, for each predicate of a group, the argument that it recurs on. */
function choices(
  predicates: readonly Predicate[],
  recursive: boolean,
  byMeasure: boolean,
  { modes }: Program,
): Functions[] {
  let subjects: number[][] = [[]];
  for (const predicate of predicates) {
    const inputs = [...predicate.sorts.keys()].filter(i => i !== modes.get(predicate));
    const fit = recursive ? inputs.filter(i => isRecursiveSort(predicate.sorts[i])) : [-1];
    subjects = subjects.flatMap(chosen => fit.map(each => [...chosen, each])).slice(0, MOST_CHOICES);
  }
  // Without a subject, the recursion needs a measure.
  if (recursive && byMeasure) subjects.push(predicates.map(() => -1));
  return subjects.map(
    chosen => new Map(predicates.map((each, i) => [each, declared(each, chosen[i], modes.get(each))])),
  );
}

function declared({ name, sorts }: Predicate, subject: number, output: number | undefined): Extracted {
  const others = [...sorts.keys()].filter(i => i !== output && i !== subject);
  const inputs = subject < 0 ? others : [subject, ...others];
  const target = {
    name: `${name}-function`,
    sorts: inputs.map(i => sorts[i]),
    result: output === undefined ? BOOL : sorts[output],
    about: `the function that the clauses of ${name} define`,
  };
  return { target, inputs, output, hasSubject: subject >= 0 };
}

/** A clause that is no branch of a function: it has a variable that its inputs do not determine. */
class Undetermined extends Error {}

class Translation {
  private bindings = new Map<Term, Term>();
  private conditions: Term[] = [];

  constructor(
    private readonly functions: Functions,
    private readonly program: Program,
    private readonly budget: Budget,
  ) {}

  define(group: Functions, definitions: ReadonlyMap<Predicate, readonly Clause[]>, recursive: boolean): boolean {
    try {
      const isMeasured = recursive && [...group.values()].some(each => !each.hasSubject);
      const bodies = new Map(
        [...group].map(([predicate, own]): [DefinedFunction, Definition] => {
          const clauses = definitions.get(predicate) ?? [];
          const parameters = own.target.sorts.map((sort, i) => variable(`x${i}`, sort));
          if (!recursive || isMeasured)
            return [own.target, { parameters, body: this.body(own, clauses, parameters, isMeasured) }];
          const [, ...rest] = parameters;
          return [
            own.target,
            byCases(parameters, (owner, fields) => this.body(own, clauses, [construct(owner, fields), ...rest])),
          ];
        }),
      );
      defineFunctions(isMeasured ? withMeasures(bodies, this.budget) : bodies);
      return true;
    } catch (error) {
      if (error instanceof BadDefinition || error instanceof Undetermined) return false;
      throw error;
    }
  }

  body(own: Extracted, clauses: readonly Clause[], args: readonly Term[], isGuarded = false): Term {
    const branches = clauses.flatMap(clause => this.branch(own, clause, args) ?? []);
    const { result } = own.target;
    if (own.output === undefined) return or(branches.map(each => each.condition));
    // Where no clause applies, a measure need not fall.
    if (isGuarded || branches.length === 0)
      branches.push({ condition: TRUE, value: valueTerm(anyValue(result), result) });
    const last = branches.pop()!;
    return branches.reduceRight((rest, { condition, value }) => ite(condition, value, rest), last.value);
  }

  private branch(own: Extracted, clause: Clause, args: readonly Term[]): { condition: Term; value: Term } | undefined {
    this.bindings = new Map();
    this.conditions = [];
    const patterns = own.inputs.map((position, i) => [clause.head.args[position], args[i]]);
    // A sum can be solved once all but one of its variables are known.
    const difficulty = ([pattern]: Term[]): number => (pattern.sort === INT ? variablesIn(pattern).length : 0);
    for (const [pattern, value] of patterns.sort((a, b) => difficulty(a) - difficulty(b))) this.match(pattern, value);
    if (this.conditions.includes(FALSE)) return undefined;
    for (const position of dataflowOrder(clause, this.program.modes)) this.compute(clause.body[position]);
    for (const literal of conjuncts(clause.constraint)) this.conditions.push(this.known(literal));
    const value = own.output === undefined ? TRUE : this.known(clause.head.args[own.output]);
    return { condition: and(this.conditions), value };
  }

  private compute({ predicate, args }: Atom): void {
    const callee = this.functions.get(predicate);
    if (!callee) throw new Undetermined();
    const given = args.map((arg, i) => (i === callee.output ? arg : this.known(arg)));
    this.match(callee.output === undefined ? TRUE : args[callee.output], resultOf(callee, given));
  }

  private match(pattern: Term, value: Term): void {
    const open = variablesIn(pattern).filter(each => !this.bindings.has(each));
    if (pattern.op === "construct") {
      const same = onConstructors(isConstructor(pattern.data, value));
      this.conditions.push(pattern.data.datatype.constructors.length === 1 ? TRUE : same);
      if (same === FALSE) return;
      pattern.data.fields.forEach((field, i) => this.match(pattern.args[i], onConstructors(selectField(field, value))));
    } else if (open.length === 0) {
      this.conditions.push(eq(value, this.known(pattern)));
    } else if (pattern.op === "var") {
      this.bindings.set(pattern, value);
    } else {
      const { coefficients } = linearForm(pattern);
      const solvable = pattern.sort === INT && open.length === 1 && coefficients.get(open[0])?.isOne;
      if (!solvable) throw new Undetermined();
      this.bindings.set(
        open[0],
        sub(value, this.known(substitute(pattern, [[open[0], valueTerm(anyValue(INT), INT)]]))),
      );
    }
  }

  private known(term: Term): Term {
    if (variablesIn(term).some(each => !this.bindings.has(each))) throw new Undetermined();
    return rewrite(term, reassembled, new Map(this.bindings), this.budget);
  }
}

/** A value that was taken apart and is put together again is the value, and so perhaps a variable of the pattern. */
function reassembled(term: Term): Term {
  const whole = term.args[0]?.args[0];
  if (term.op !== "construct" || !whole) return term;
  const intact = term.args.every((arg, i) => arg.data === term.data.fields[i] && arg.args[0] === whole);
  return intact ? whole : term;
}
