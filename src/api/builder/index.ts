// Clauses without text. Every mistake is a UsageError that names what is wrong.
export { Bool, Int, Real, array, bitVec, type Kind, type Sort } from "./sorts.ts";
export {
  and,
  apply,
  constant,
  constantArray,
  exists,
  forall,
  fraction,
  implies,
  ite,
  not,
  or,
  variable,
  type Expression,
  type Operand,
} from "./expressions.ts";
export { datatype, type Datatype } from "./datatypes.ts";
export { predicate, problem, query, rule, type Predicate, type Rule } from "./clauses.ts";
