import type { Prover, Status } from "../kernel/prover.ts";
import type { Term } from "../terms/term.ts";

/** The prover, with some formulas left out of its batches. */
export function batchUnless(prover: Prover, isLeftOut: (formula: Term) => boolean): Prover {
  return {
    ...prover,
    async batch(formulas, budget) {
      const asked = formulas.filter(each => !isLeftOut(each));
      const answers = asked.length > 0 ? await prover.batch!(asked, budget) : [];
      const statuses = new Map(asked.map((each, i) => [each, answers[i]]));
      return formulas.map((each): Status => statuses.get(each) ?? "unknown");
    },
  };
}
