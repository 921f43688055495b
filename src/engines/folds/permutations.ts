// Two sorted lists that differ have different counts of some element. So two sorting algorithms agree.
import {
  count,
  elementFields,
  extreme,
  isOrdered,
  ordered,
  outermost,
  scalarOf,
  sharedFold,
  type Fold,
} from "../../stages/datatypes/folds.ts";
import { and, eq, implies, int, ite, lt, not } from "../../terms/build.ts";
import { INT, type Datatype, type Field } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import { listShape } from "../../terms/theories/datatype-sorts.ts";
import { isConstructor, selectField } from "../../terms/theories/datatypes.ts";
import type { Law } from "./positions.ts";

/** The smaller of the first two elements that differ. */
function firstDifference(element: Field): Fold {
  const { link, rest } = listShape(element.owner.datatype)!;
  return sharedFold(element, {
    name: `difference-${element.name}`,
    about: `the smaller of the first two values of ${element.name} that differ from those of another list`,
    result: INT,
    more: [element.owner.datatype],
    body(owner, fields, _, [other]) {
      const theirs = outermost(element, other);
      if (owner !== link) return theirs;
      const mine = scalarOf(fields[link.fields.indexOf(element)]);
      const later = firstDifference(element)(fields[link.fields.indexOf(rest)], selectField(rest, other));
      return ite(isConstructor(link, other), ite(eq(mine, theirs), later, ite(lt(mine, theirs), mine, theirs)), mine);
    },
  });
}

/** What holds of two lists that differ, if their elements are numbers. */
export function unlikeSorted(left: Term, right: Term): Pick<Law, "formula" | "support"> | undefined {
  const [element, more] = elementFields(left.sort as Datatype);
  if (more || !element || !isOrdered(element.sort) || element.owner.datatype !== left.sort) return undefined;
  const witness = firstDifference(element)(left, right);
  const [lefts, rights] = [left, right].map(list => count(element)(list, witness));
  const isSorted = ordered(element, "ascending");
  const lacks = (list: Term, k: Term): Term =>
    implies(lt(k, extreme(element, "least")(list)), eq(count(element)(list, k), int(0)));
  const [x, k] = [variable("x", left.sort), variable("k", INT)];
  return {
    formula: implies(and([isSorted(left), isSorted(right)]), not(eq(lefts, rights))),
    support: {
      statement: { variables: [x, k], body: lacks(x, k) },
      instances: and([lacks(left, witness), lacks(right, witness)]),
    },
  };
}
