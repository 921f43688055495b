// Terms as symbolic values. A record is a constructor over its fields, so a selector or an equation sees through it.
import type { Budget } from "../../base/budget.ts";
import { and, eq, isConstant, ite, rebuild } from "../../terms/build.ts";
import type { Datatype, Field, Sort } from "../../terms/sort.ts";
import { sameTerms, variable, type Term } from "../../terms/term.ts";
import { isConstArray, isSelect, isStore } from "../../terms/theories/arrays.ts";
import { construct, selectField } from "../../terms/theories/datatypes.ts";
import { fold, freshCopy } from "../../terms/walk.ts";
import type { Layout } from "../records/layout.ts";

export class Symbolic {
  /** Only the records that `layout` splits are opened, which bounds their depth and their size. */
  constructor(
    private readonly layout: Layout,
    readonly budget: Budget,
  ) {}

  /** Undefined unless the sort is a record. */
  fieldsOf(sort: Sort): readonly Field[] | undefined {
    const isRecord = sort.kind === "Datatype" && sort.constructors.length === 1 && this.layout.splits(sort);
    return isRecord ? sort.constructors[0].fields : undefined;
  }

  /** Any value of the sort, over new variables. */
  unknown(name: string, sort: Sort): Term {
    const fields = this.fieldsOf(sort)?.map(field => this.unknown(`${name}.${field.name}`, field.sort));
    return fields ? construct((sort as Datatype).constructors[0], fields) : variable(name, sort);
  }

  field(field: Field, record: Term): Term {
    const isOpen = record.op === "construct" && record.data === field.owner;
    return isOpen ? record.args[field.owner.fields.indexOf(field)] : selectField(field, record);
  }

  equal(left: Term, right: Term): Term {
    const fields = this.openFields(left, right);
    if (!fields) return eq(left, right);
    return and(fields.map(field => this.equal(this.field(field, left), this.field(field, right))));
  }

  choice(condition: Term, then: Term, otherwise: Term): Term {
    const fields = this.openFields(then, otherwise);
    if (!fields) return ite(condition, then, otherwise);
    const chosen = fields.map(field => this.choice(condition, this.field(field, then), this.field(field, otherwise)));
    return construct((then.sort as Datatype).constructors[0], chosen);
  }

  /** The term with the values put in. `values` also serves as the memo. With `renames`, other variables get new names. */
  evaluate(root: Term, values: Map<Term, Term>, renames = false): Term {
    const combine = (term: Term, args: Term[]): Term => {
      if (term.op === "var") return renames ? freshCopy(term) : term;
      return sameTerms(term.args, args) ? term : this.apply(term, args);
    };
    return values.get(root) ?? fold(root, combine, values, this.budget);
  }

  private openFields(left: Term, right: Term): readonly Field[] | undefined {
    const isOpen = left !== right && (left.op === "construct" || right.op === "construct");
    return isOpen ? this.fieldsOf(left.sort) : undefined;
  }

  private apply(term: Term, args: readonly Term[]): Term {
    const [first, second, third] = args;
    if (term.op === "field") return this.field(term.data, first);
    if (term.op === "=") return this.equal(first, second);
    if (term.op === "ite") return this.choice(first, second, third);
    if (isSelect(term)) return read(term, first, second);
    if (isStore(term) && isStore(first) && first.args[1] === second)
      return rebuild(term, [first.args[0], second, third]);
    return rebuild(term, args);
  }
}

function read(select: Term, array: Term, index: Term): Term {
  while (isStore(array) && array.args[1] !== index && isConstant(index) && eq(array.args[1], index).op === "bool")
    array = array.args[0];
  if (isStore(array) && array.args[1] === index) return array.args[2];
  return isConstArray(array) ? array.args[0] : rebuild(select, [array, index]);
}
