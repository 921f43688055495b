// Our own solver for each logic.
import { withArrays } from "./arrays/solver.ts";
import { vectorSolver } from "./bit-vectors/solver.ts";
import { bitSolver } from "./bits/solver.ts";
import { nativeSolver } from "./native/solver.ts";
import { withProducts } from "./polynomials/solver.ts";
import type { Logic, Solver } from "./solver.ts";

export const OWN_SOLVERS: Readonly<Record<Logic, () => Solver>> = {
  linear: nativeSolver,
  arrays: () => withArrays(nativeSolver),
  polynomial: () => withProducts(OWN_SOLVERS.arrays),
  "integer-vectors": () => withArrays(() => vectorSolver(nativeSolver)),
  bits: () => withArrays(bitSolver),
};
