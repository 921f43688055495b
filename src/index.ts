// The public API. docs/api.md describes it.
export { parse, type ReadOptions as ParseOptions } from "./formats/read.ts";
export { shutdown, solve } from "./api/solve.ts";
export { resultData, type ResultData } from "./api/result-data.ts";
export { check, proofObligations, type Check, type CheckOptions, type WitnessSource } from "./api/check.ts";
export * as build from "./api/builder/index.ts";
export { transform, type TransformOptions } from "./api/transform.ts";
export {
  checkClaim,
  findDimension,
  type ClaimReport,
  type DimensionOptions,
  type DimensionReport,
} from "./api/dimension.ts";

export { printSystem } from "./formats/smtlib/print.ts";
export { printClp } from "./formats/clp/print.ts";
export { derivationDot, printDerivation, printModel, readModel } from "./formats/witness/index.ts";
export { dimensionOf, stepsOf, type Derivation, type Step } from "./horn/derivation.ts";

export { GaveUp, InputError, TooLarge, UsageError } from "./base/errors.ts";
export { VERSION as version } from "./base/package.ts";

export type { Answer, Engine, EngineContext } from "./reasoning/engine.ts";
export type { Model } from "./horn/model.ts";
export type { Atom, Clause, ClauseSystem, Problem } from "./horn/system.ts";
export type { Progress, SolveOptions, Status, Technique } from "./portfolio/options.ts";
export type { PartReport, QueryResult, Result, Verdict } from "./portfolio/result.ts";
export type { Predicate, Term } from "./terms/term.ts";
export type { TermData, WitnessData } from "./formats/witness-data.ts";
