import { featuresOf } from "../horn/features.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Logic } from "../smt/solver.ts";

export function logicOf(system: ClauseSystem): Logic {
  const { bitVectors, linearArithmetic, products, calls } = featuresOf(system);
  if (bitVectors) return "integer-vectors";
  if (products || calls) return "polynomial";
  return linearArithmetic ? "linear" : "arrays";
}
