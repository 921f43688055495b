import { GaveUp } from "../base/errors.ts";
import { defaultValue, type Value } from "./evaluate.ts";
import type { Sort } from "./sort.ts";

/** Some value of the sort, for a variable that nothing constrains. */
export function anyValue(sort: Sort): Value {
  const value = defaultValue(sort);
  if (value === undefined) throw new GaveUp("a datatype has no finite value");
  return value;
}
