// `(declare-heap Heap Addr Object absent sorts constructors)`. The newer form names the sort of ranges after Addr.
import { evaluator, valueTerm } from "../../terms/evaluate.ts";
import { wrapper } from "../../terms/sort.ts";
import { heapSort, rangeSort } from "../../terms/theories/heaps.ts";
import { declareGroup, newSortName, readDatatypes } from "./datatypes.ts";
import { elaborateTerm } from "./elaborate.ts";
import { absentObjects, resultSorts } from "./heap-operators.ts";
import { Names } from "./names.ts";
import { printTerm } from "./print-term.ts";
import { failAt, type Leaf, type SExpr } from "./sexpr.ts";
import { datatypesIn, type Signature } from "./signature.ts";
import { elaborateSort, showSort } from "./sorts.ts";

export function declareHeap(at: Leaf, args: readonly SExpr[], signature: Signature): void {
  if (args.length === 1) failAt(at, "this declare-heap belongs to separation logic, which is not supported");
  if (args.length !== 6 && args.length !== 7) failAt(at, "declare-heap has the wrong number of arguments");
  const dotted = args.length === 7;
  const [objectName, absentText, heading, constructors] = args.slice(-4);
  const derived = (text: string): Leaf => ({ ...at, text });

  const address = wrapper(newSortName(args[1], signature), [], { kind: "address", dotted });
  signature.addDatatype(address);
  const range = rangeSort(newSortName(dotted ? args[2] : derived(`${address.name}Range`), signature), dotted, address);
  signature.addDatatype(range);
  declareGroup(readDatatypes(heading, constructors, signature), signature);

  const object = elaborateSort(objectName, signature);
  const given = elaborateTerm(absentText, signature);
  const absent = given.sort === object ? evaluator(new Map())(given) : undefined;
  if (absent === undefined) failAt(absentText, `expected a value of sort ${showSort(object)}`);
  const names = new Names("user");
  names.reserve([], datatypesIn([object]));
  const role = { kind: "heap", dotted, absent: printTerm(valueTerm(absent, object), names) } as const;
  const heap = heapSort(newSortName(args[0], signature), role, range, object);
  signature.addDatatype(heap);
  absentObjects.set(heap, valueTerm(absent, object));
  const pairs = dotted
    ? [address, range].map(({ name }) => `${heap.name}${name}Pair`)
    : ["AllocRes", "BatchAllocRes"].map(prefix => prefix + heap.name);
  for (const name of pairs) newSortName(derived(name), signature);
  resultSorts(heap, signature);
}
