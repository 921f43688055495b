// A result as plain data: what `--json` prints, and what JSON.stringify makes of a Result.
import { VERSION } from "../base/package.ts";
import { printInvariants } from "../formats/hints.ts";
import { witnessData, type WitnessData } from "../formats/witness-data.ts";
import { printDerivation, printModel } from "../formats/witness/print.ts";
import type { Problem } from "../horn/system.ts";
import type { QueryResult, Result } from "../portfolio/result.ts";

type Witnessed = Pick<Result, "model" | "derivation">;

interface WitnessFields {
  /** The text that `--witness` prints. */
  readonly witness: string | null;
  readonly witnessData: WitnessData | null;
}

export interface ResultData extends Omit<Result, keyof Witnessed | "queries" | "invariants">, WitnessFields {
  readonly version: string;
  /** After `unknown`, as a model's text. */
  readonly invariants?: string;
  readonly queries?: readonly (Omit<QueryResult, keyof Witnessed> & WitnessFields)[];
}

export function witnessText(problem: Problem, { model, derivation }: Witnessed): string | undefined {
  return derivation ? printDerivation(problem, derivation) : model && printModel(problem, model);
}

export function resultData(problem: Problem, result: Result): ResultData {
  const printed = new Map<unknown, WitnessFields>();
  const withWitness = <T extends Witnessed>({
    model,
    derivation,
    ...rest
  }: T): Omit<T, keyof Witnessed> & WitnessFields => {
    // Many queries share one model.
    const key = derivation ?? model;
    if (!printed.has(key)) {
      const witness = witnessText(problem, { model, derivation }) ?? null;
      printed.set(key, { witness, witnessData: witness === null ? null : witnessData(witness) });
    }
    return { ...rest, ...printed.get(key)! };
  };
  const { verdict, queries, invariants, ...whole } = result;
  return {
    version: VERSION,
    verdict,
    ...withWitness(whole),
    ...(invariants && { invariants: printInvariants(problem, invariants) }),
    ...(queries && { queries: queries.map(withWitness) }),
  };
}
