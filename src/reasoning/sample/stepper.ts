import { cached, range, unique } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { termsOf, variablesOf, type Atom, type Clause } from "../../horn/system.ts";
import { satisfy, within, type Context } from "../../smt/solver.ts";
import { and, eq, int } from "../../terms/build.ts";
import { equalValues, evaluator, valueTerm, type Assignment, type Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, isBasic, type ArraySort, type Sort } from "../../terms/sort.ts";
import { FALSE, variable, type Term, type Variable } from "../../terms/term.ts";
import { constArray, store } from "../../terms/theories/arrays.ts";
import { canonical } from "../../terms/theories/values.ts";
import { substitution, subterms } from "../../terms/walk.ts";
import { safeConstraint, valueIn } from "../unroll/copy.ts";
import type { Circuit, Pattern, Wires } from "./circuit.ts";

const TRIES_A_VARIABLE = 4;
const VARIED_CELLS = 8;
const SOLVER_STEPS = 200_000;

/** Completes ground steps: by propagation, then by guessing what is left open, and only then by the solver. */
export class Stepper {
  /** Whether the last step was the only one that its premises allow. */
  wasForced = false;
  /** How many different numbers it guesses, around zero. */
  spread = 14;
  private readonly constants = new Map<Clause, readonly Rational[]>();
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1) ^ 0x2545f491 || 1;
  }

  /** A whole number from 0 to `bound` − 1, by xorshift. */
  random(bound: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) % bound;
  }

  /** Some step from the premises whose fact matches `wanted`. Both must be in `wires` already. */
  async complete(
    circuit: Circuit,
    wires: Wires,
    premises: readonly Step[],
    wanted: Pattern,
    context: Context,
  ): Promise<Step | undefined> {
    const { clause } = circuit;
    this.wasForced = !circuit.patternOf(wires, clause.head).includes(undefined);
    const guessed = this.guess(circuit, wires, context);
    if (guessed) {
      const step = {
        clause,
        fact: circuit.patternOf(guessed, clause.head) as Value[],
        premises,
        values: circuit.assignment(guessed),
      };
      if (circuit.isTotal || evaluates(step)) return step;
    }
    const { args } = clause.head;
    const outputs = args.map(arg => (arg.op === "var" ? arg : variable("head", arg.sort)));
    const model = await solution(
      circuit,
      wires,
      premises,
      [matching(args, wanted), ...outputs.map((output, i) => eq(output, args[i]))],
      context,
    );
    return (
      model && {
        clause,
        fact: outputs.map(each => valueIn(model, each)),
        premises,
        values: new Map(variablesOf(clause).map(each => [each, valueIn(model, each)])),
      }
    );
  }

  private guess(circuit: Circuit, start: Wires, { budget }: Context): Wires | undefined {
    let wires = start;
    const open = variablesOf(circuit.clause).filter(each => circuit.read(start, each) === undefined);
    if (!open.every(each => isGuessed(each.sort))) return undefined;
    // Bools go first: they choose the path, and the path then fixes most numbers.
    for (const each of [...open.filter(each => each.sort === BOOL), ...open.filter(each => each.sort !== BOOL)]) {
      if (circuit.read(wires, each) !== undefined) continue;
      let next: Wires | undefined;
      for (const value of this.valuesFor(each, circuit.clause))
        if ((next = circuit.put(wires, [each], [value], budget))) break;
      if (!next) return undefined;
      wires = next;
    }
    return wires;
  }

  /** Its first few cells vary. */
  private array(sort: ArraySort): Value {
    const { element } = sort;
    const cell = (): Term =>
      element.kind === "Array"
        ? (this.array(element) as Term)
        : int(this.random(this.spread) - Math.floor(this.spread / 4));
    const count = element.kind === "Array" ? VARIED_CELLS / 2 : VARIED_CELLS;
    return canonical(range(count).reduce((array, i) => store(array, int(i), cell()), constArray(sort, cell())))!;
  }

  private *valuesFor(unknown: Variable, clause: Clause): Generator<Value> {
    if (unknown.sort === BOOL) {
      const first = this.random(2) === 0;
      yield* [first, !first];
      return;
    }
    if (unknown.sort.kind === "Array") return yield this.array(unknown.sort);
    const constants = cached(this.constants, clause, () =>
      unique(
        subterms(termsOf(clause)).flatMap(term => (term.op === "number" && term.data.isInteger ? [term.data] : [])),
      ),
    );
    for (let i = 0; i < TRIES_A_VARIABLE; i++) {
      const nearConstant = constants.length > 0 && this.random(3) === 0;
      yield nearConstant
        ? constants[this.random(constants.length)].add(Rational.of(this.random(3) - 1))
        : Rational.of(this.random(this.spread) - Math.floor(this.spread / 4));
    }
  }
}

function isGuessed(sort: Sort): boolean {
  return (
    isBasic(sort) ||
    (sort.kind === "Array" &&
      sort.index === INT &&
      (sort.element === INT || (sort.element.kind === "Array" && isGuessed(sort.element))))
  );
}

/** Whether evaluation alone confirms the step. */
function evaluates({ clause, fact, premises, values }: Step): boolean {
  const evaluate = evaluator(values);
  // A wire may hold the value that was wanted of it, and not one that was computed.
  const agrees = ({ args }: Atom, wanted: readonly Value[]): boolean =>
    args.every((arg, i) => {
      const value = evaluate(arg);
      return value !== undefined && equalValues(value, wanted[i]) === true;
    });
  return (
    evaluate(clause.constraint) === true &&
    agrees(clause.head, fact) &&
    clause.body.every((atom, i) => agrees(atom, premises[i].fact))
  );
}

/** That the arguments have the values that the pattern gives. */
export function matching(args: readonly Term[], pattern: Pattern): Term {
  return and(args.flatMap((arg, i) => (pattern[i] === undefined ? [] : [eq(arg, valueTerm(pattern[i], arg.sort))])));
}

/** A solution of the clause and the conditions that extends `wires`, if a solver finds one soon. */
export async function solution(
  circuit: Circuit,
  wires: Wires,
  premises: readonly (Step | undefined)[],
  conditions: readonly Term[],
  context: Context,
): Promise<Assignment | undefined> {
  const { clause } = circuit;
  const known = circuit.assignment(wires);
  const fill = substitution(
    [...known].map(([each, value]) => [each, valueTerm(value, each.sort)]),
    context.budget,
  );
  const formula = fill(
    and([
      safeConstraint(clause),
      ...clause.body.map((atom, i) => matching(atom.args, premises[i]?.fact ?? [])),
      ...conditions,
    ]),
  );
  const outcome =
    formula === FALSE ? undefined : await within(context, { steps: SOLVER_STEPS }, part => satisfy(formula, part));
  return outcome?.status === "sat" ? new Map([...outcome.model, ...known]) : undefined;
}
