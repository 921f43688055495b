// Equality on the sorts that hold heaps, addresses or ranges, where different records may stand for one value.
import { postorder } from "../../base/graph.ts";
import { and, eq, implies, int, le, or, quantify } from "../build.ts";
import { BadDefinition, byCases, call, declareFunction, defineFunctions, type DefinedFunction } from "../functions.ts";
import { BOOL, INT, involves, roleOf, type Constructor, type Datatype, type Sort } from "../sort.ts";
import { TRUE, variable, type Term } from "../term.ts";
import { freeVariables } from "../walk.ts";
import { select } from "./arrays.ts";
import { fieldsOf, isRecursiveSort, partsOf } from "./datatype-sorts.ts";
import { fieldOf, isConstructor } from "./datatypes.ts";
import { HEAP_ROLES, cellAt, countOf, extentOf, isAllocated, nthAddress, part, startOf } from "./heaps.ts";
import { Misuse } from "./operator.ts";

const MOST_CELLS_COMPARED = 16n;

const identities = new WeakMap<Term, Term>();
const comparers = new WeakMap<Sort, DefinedFunction>();

export function holdsHeaps(sort: Sort): boolean {
  return involves(sort, ...HEAP_ROLES);
}

/** Throws Misuse where no term can say it. */
export function sameValue(left: Term, right: Term): Term {
  if (!holdsHeaps(left.sort)) return eq(left, right);
  const formula = compare(left, right);
  // The same formula may stand elsewhere, where a variable that it has lost is out of scope.
  const isWhole = freeVariables([formula]).length === freeVariables([left, right]).length;
  if (formula.op !== "bool" && isWhole) identities.set(formula, eq(left, right));
  return formula;
}

/** For a result of `sameValue`, that the records are identical. That implies it, and on normal records it is the same. */
export function identityFor(formula: Term): Term | undefined {
  return identities.get(formula);
}

/** The record under which an array keeps the cell of this index. */
export function asIndex(index: Term): Term {
  if (roleOf(index.sort) === "address") return nthAddress(index.sort, part(index, 0));
  if (holdsHeaps(index.sort))
    throw new Misuse("is not supported: in the theory of heaps, only an address can be an index");
  return index;
}

function compare(left: Term, right: Term): Term {
  const { sort } = left;
  if (left === right || !holdsHeaps(sort)) return eq(left, right);
  if (sort.kind === "Array") {
    const index = variable("index", sort.index);
    return quantify("forall", [index], compare(select(left, asIndex(index)), select(right, asIndex(index))));
  }
  if (sort.kind === "Seq") throw new Misuse("is not supported: the theory of heaps does not combine with sequences");
  switch (roleOf(sort)) {
    case "address":
      return sameCount(left, right);
    case "range":
      return and([eq(startOf(left), startOf(right)), eq(extentOf(left), extentOf(right))]);
    case "heap":
      return and([sameCount(left, right), sameCells(left, right)]);
  }
  const known = [left, right].find(side => side.op === "construct")?.data as Constructor | undefined;
  if (isRecursiveSort(sort) && known?.fields.length !== 0) return call(comparer(sort as Datatype), [left, right]);
  const cases = (known ? [known] : (sort as Datatype).constructors).map(owner =>
    and([
      madeBy(owner, left),
      sameFields(
        owner,
        owner.fields.map(field => fieldOf(field, left)),
        right,
      ),
    ]),
  );
  return or(cases);
}

function madeBy(owner: Constructor, subject: Term): Term {
  const isEvident = subject.data === owner && subject.op === "construct";
  return isEvident || owner.datatype.constructors.length === 1 ? TRUE : isConstructor(owner, subject);
}

function sameFields(owner: Constructor, fields: readonly Term[], other: Term): Term {
  return and([madeBy(owner, other), ...owner.fields.map((field, i) => compare(fields[i], fieldOf(field, other)))]);
}

function sameCount(left: Term, right: Term): Term {
  const [a, b] = [part(left, 0), part(right, 0)];
  const bothLeast = and([le(a, int(0)), le(b, int(0))]);
  return a === int(0) || b === int(0) ? bothLeast : or([eq(a, b), bothLeast]);
}

function sameCells(left: Term, right: Term): Term {
  const agree = (number: Term): Term => compare(cellAt(left, number), cellAt(right, number));
  const size = [left, right].map(countOf).find(count => count.op === "number");
  if (size?.op === "number" && size.data.num <= MOST_CELLS_COMPARED)
    return and(Array.from({ length: Number(size.data.num) }, (_, i) => agree(int(i + 1))));
  const number = variable("cell", INT);
  return quantify("forall", [number], implies(isAllocated(left, number), agree(number)));
}

/** The function that compares the values of a recursive datatype. */
function comparer(root: Datatype): DefinedFunction {
  if (comparers.has(root)) return comparers.get(root)!;
  const isKin = (sort: Sort): sort is Datatype => sort.kind === "Datatype" && partsOf(sort).has(root);
  const group = postorder([root], sort =>
    fieldsOf(sort)
      .map(field => field.sort)
      .filter(isKin),
  );
  for (const sort of group) comparers.set(sort, declareFunction(`${sort.name}.same`, [sort, sort], BOOL));
  try {
    defineFunctions(
      group.map(sort => {
        const [x, y] = [variable("x", sort), variable("y", sort)];
        return [comparers.get(sort)!, byCases([x, y], (owner, fields) => sameFields(owner, fields, y))];
      }),
    );
  } catch (error) {
    for (const sort of group) comparers.delete(sort);
    if (!(error instanceof BadDefinition)) throw error;
    throw new Misuse("is not supported: in the theory of heaps, this datatype cannot recur through an array");
  }
  return comparers.get(root)!;
}
