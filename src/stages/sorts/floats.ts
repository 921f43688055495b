// Replaces each float and rounding mode by its bits, so that the methods for bit-vectors apply.
import type { Budget } from "../../base/budget.ts";
import { Spurious } from "../../base/errors.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import { modeBits } from "../../smt/floats/circuits.ts";
import { Lowering, liftedValue, loweredSort, nanPattern } from "../../smt/floats/lowering.ts";
import { and, eq, ite } from "../../terms/build.ts";
import { ROUNDING_MODE } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { MODES, modeLiteral } from "../../terms/theories/float-values.ts";
import { fp } from "../../terms/theories/floats.ts";
import { NewArguments } from "../arguments.ts";

function bitsOf(term: Term): Term {
  const { sort } = term;
  if (sort.kind === "Float") return ite(fp("fp.isNaN", [term]), nanPattern(sort), fp("fp.to_ieee_bv", [term]));
  if (sort !== ROUNDING_MODE) return term;
  return MODES.reduce((rest, mode) => ite(eq(term, modeLiteral(mode)), modeBits(mode), rest), modeBits("RNE"));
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
        const fact = step.fact.map((value, i) => liftedValue(clause.head.predicate.sorts[i], value));
        const guess = lowering.lifted(variablesOf(clause), step.values);
        const found = await solveStep(clause, premises, fact, context, guess);
        if (!found) throw new Spurious("a step needs a result that the operation on floats does not give");
        return found;
      }),
  };
}
