// Datatypes, as the builder's callers write them.
import { UsageError } from "../../base/errors.ts";
import { defaultValue } from "../../terms/evaluate.ts";
import { addConstructor, datatype as newDatatype } from "../../terms/sort.ts";
import { construct, isConstructor, selectField } from "../../terms/theories/datatypes.ts";
import { Expression, termOf, type Operand } from "./expressions.ts";
import { expectName, expectSort, type Kind, type Sort } from "./sorts.ts";

/** For each constructor, its fields in order. `"self"` is the datatype itself. */
export type Constructors = Readonly<Record<string, Readonly<Record<string, Sort | "self">>>>;

type FieldName<C extends Constructors> = { [Name in keyof C]: keyof C[Name] }[keyof C] & string;

export interface Datatype<C extends Constructors> {
  readonly sort: Sort<"Datatype">;
  make(constructor: keyof C & string, ...fields: Operand[]): Expression<"Datatype">;
  is(constructor: keyof C & string, value: Expression<"Datatype">): Expression<"Bool">;
  /** Unspecified on a value of another constructor, as in SMT-LIB. */
  get<K extends Kind = "Int">(field: FieldName<C>, value: Expression<"Datatype">): Expression<K>;
}

export function datatype<C extends Constructors>(name: string, constructors: C): Datatype<C> {
  const sort = newDatatype(expectName(name, "a datatype"));
  for (const [constructor, fields] of Object.entries(constructors)) {
    const declared = Object.entries(fields).map(([field, of]) => ({
      name: expectName(field, "a field"),
      sort: of === "self" ? sort : expectSort(of, `the field ${field}`),
    }));
    addConstructor(sort, expectName(constructor, "a constructor"), declared);
  }
  const fields = sort.constructors.flatMap(each => each.fields);
  const twice = fields.find((field, i) => fields.findIndex(other => other.name === field.name) < i);
  if (twice) throw new UsageError(`the datatype ${name} has two fields called ${twice.name}`);
  if (defaultValue(sort) === undefined) throw new UsageError(`the datatype ${name} has no finite value`);
  const find = <T extends { name: string }>(all: readonly T[], wanted: string, what: string): T => {
    const found = all.find(each => each.name === wanted);
    if (!found) throw new UsageError(`the datatype ${name} has no ${what} ${wanted}`);
    return found;
  };
  return {
    sort,
    make(wanted, ...values) {
      const constructor = find(sort.constructors, wanted, "constructor");
      if (values.length !== constructor.fields.length)
        throw new UsageError(`${wanted} takes ${constructor.fields.length} arguments, not ${values.length}`);
      return new Expression(
        construct(
          constructor,
          constructor.fields.map((field, i) => termOf(values[i], field.sort, `the field ${field.name}`)),
        ),
      );
    },
    is: (wanted, value) =>
      new Expression(
        isConstructor(find(sort.constructors, wanted, "constructor"), termOf(value, sort, `is ${wanted}`)),
      ),
    get: (wanted, value) => new Expression(selectField(find(fields, wanted, "field"), termOf(value, sort, wanted))),
  };
}
