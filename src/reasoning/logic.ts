import { featuresOf } from "../horn/features.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Logic } from "../smt/solver.ts";

export function logicOf(system: ClauseSystem): Logic {
  const { bitVectors, linearArithmetic, products } = featuresOf(system);
  if (bitVectors) return "integer-vectors";
  if (products) return "polynomial";
  return linearArithmetic ? "linear" : "arrays";
}
