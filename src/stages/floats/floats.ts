// Replaces each float and rounding mode by its bits, so that the methods for bit-vectors apply.
import type { Budget } from "../../base/budget.ts";
import { Spurious } from "../../base/errors.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import { and, eq, ite } from "../../terms/build.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { ROUNDING_MODE, type Sort } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { bvValue } from "../../terms/theories/bit-vectors.ts";
import { MODES, floatLiteral, modeLiteral } from "../../terms/theories/float-values.ts";
import { fp } from "../../terms/theories/floats.ts";
import type { Value } from "../../terms/value.ts";
import { NewArguments } from "../arguments.ts";
import { modeBits } from "./circuits.ts";
import { Lowering, loweredSort, nanPattern } from "./lowering.ts";

function bitsOf(term: Term): Term {
  const { sort } = term;
  if (sort.kind === "Float") return ite(fp("fp.isNaN", [term]), nanPattern(sort), fp("fp.to_ieee_bv", [term]));
  if (sort !== ROUNDING_MODE) return term;
  return MODES.reduce((rest, mode) => ite(eq(term, modeLiteral(mode)), modeBits(mode), rest), modeBits("RNE"));
}

function valueOf(sort: Sort, lowered: Value): Value {
  if (sort.kind === "Float") return floatLiteral(sort, bvValue(lowered as Term)!);
  return sort === ROUNDING_MODE ? modeLiteral(MODES[Number(bvValue(lowered as Term))] ?? "RNE") : lowered;
}

export function toBits(old: ClauseSystem, budget: Budget): Transformed {
  const changed = new NewArguments(old, sort => [loweredSort(sort)]);
  const sources = new Map<Clause, { clause: Clause; lowering: Lowering }>();
  for (const clause of old.clauses) {
    const lowering = new Lowering(budget);
    const [head, ...body] = [clause.head, ...clause.body].map((atom): Atom =>
      changed.atom(atom, arg => [lowering.of(arg)]),
    );
    const constraint = lowering.of(clause.constraint);
    sources.set({ ...clause, head, body, constraint: and([constraint, ...lowering.conditions]) }, { clause, lowering });
  }
  return {
    system: { predicates: changed.predicates, clauses: [...sources.keys()] },
    modelBack: async model => changed.modelBack(model, each => [bitsOf(each)]),
    derivationBack: (derivation, context) =>
      mapStepsAsync<Step>(derivation, async (step, premises) => {
        const { clause, lowering } = sources.get(step.clause)!;
        const fact = step.fact.map((value, i) => valueOf(clause.head.predicate.sorts[i], value));
        const guessed = (each: Variable): Value =>
          valueOf(each.sort, step.values.get(lowering.of(each) as Variable) ?? anyValue(loweredSort(each.sort)));
        const guess = new Map(variablesOf(clause).map(each => [each, guessed(each)]));
        const found = await solveStep(clause, premises, fact, context, guess);
        if (!found) throw new Spurious("a step needs a result that the operation on floats does not give");
        return found;
      }),
  };
}
