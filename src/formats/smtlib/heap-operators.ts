// The functions of the theory of heaps, under the names that Eldarica has had for them: first plain ones, in which the names of
// the sorts appear, and now dotted ones. A script may use either.
import { cached } from "../../base/collections.ts";
import { int } from "../../terms/build.ts";
import {
  INT,
  addConstructor,
  datatype,
  roleOf,
  type Constructor,
  type Datatype,
  type Role,
  type Sort,
} from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { construct, fieldOf } from "../../terms/theories/datatypes.ts";
import * as heaps from "../../terms/theories/heaps.ts";
import { Misuse, fits, operands } from "./operands.ts";
import type { Signature } from "./signature.ts";

interface HeapFunction {
  readonly names: readonly string[];
  readonly takes: readonly Sort[];
  readonly apply: (args: Term[]) => Term;
}

/** By the sort of a heap. A thread that has not read its declaration finds the object from its text. */
export const absentObjects = new WeakMap<Sort, Term>();

type Read = (text: string) => Term;

const row = (names: string[], takes: Sort[], apply: HeapFunction["apply"]): HeapFunction => ({ names, takes, apply });

function ofAddresses(address: Datatype): HeapFunction[] {
  return [
    row(["heap.null", `null${address.name}`], [], () => heaps.nthAddress(address, int(0))),
    row(["heap.addr", `nth${address.name}`], [INT], ([number]) => heaps.nthAddress(address, number)),
    row([`${address.name}.number`], [address], ([subject]) => heaps.countOf(subject)),
  ];
}

function ofRanges(range: Datatype): HeapFunction[] {
  const {
    name,
    parameters: [address],
  } = range;
  return [
    row(["heap.range", `nth${name}`, `${name}.of`], [INT, INT], ([start, size]) => heaps.rangeFrom(range, start, size)),
    row([name], [address, INT], ([start, size]) => heaps.rangeFrom(range, heaps.part(start, 0), size)),
    row([`${name}Start`], [range], ([subject]) => heaps.nthAddress(address, heaps.startOf(subject))),
    row([`${name}.start`], [range], ([subject]) => heaps.startOf(subject)),
    row(["heap.rangeSize", `${name}Size`, `${name}.size`], [range], ([subject]) => heaps.extentOf(subject)),
    row(["heap.rangeNth", `nth${name}`, "addressRangeNth"], [range, INT], ([a, b]) => heaps.rangeNth(a, b)),
    row(["heap.rangeWithin", "within", "addressRangeWithin"], [range, address], ([a, b]) => heaps.isWithin(a, b)),
  ];
}

/** The sorts of what `alloc` and `allocRange` give. A witness finds them among the problem's sorts, if they are there. */
export function resultSorts(heap: Datatype, signature: Signature): Datatype[] {
  const [address, range] = heap.parameters as Datatype[];
  const pair = (name: string, second: Sort, members: readonly string[]): Datatype => {
    const known = signature.lookupSort(name).at(0);
    if (known?.kind === "sort") return known.sort as Datatype;
    const sort = datatype(name);
    addConstructor(sort, members[0], [
      { name: members[1], sort: heap },
      { name: members[2], sort: second },
    ]);
    signature.addDatatype(sort);
    signature.addMembers(sort);
    return sort;
  };
  const dotted = (second: Datatype, stem: string): Datatype =>
    pair(
      `${heap.name}${second.name}Pair`,
      second,
      ["", "_1", "_2"].map(suffix => `heap.${stem}${suffix}`),
    );
  if (heaps.isDotted(heap)) return [dotted(address, "heapAddrPair"), dotted(range, "heapRangePair")];
  const [single, batch] = [`AllocRes${heap.name}`, `BatchAllocRes${heap.name}`];
  return [
    pair(single, address, [single, `new${heap.name}`, `new${address.name}`]),
    pair(batch, range, [batch, `newBatch${heap.name}`, `new${range.name}`]),
  ];
}

/** Whether the datatype is one of `resultSorts`. */
export function isResultSort({ constructors: [owner] }: Datatype): boolean {
  return owner.fields.length === 2 && roleOf(owner.fields[0].sort) === "heap";
}

function ofHeaps(heap: Datatype, signature: Signature, read: Read): HeapFunction[] {
  const [address, range] = heap.parameters as Datatype[];
  const object = heaps.cellsSort(heap).element;
  const absent = (): Term => cached(absentObjects, heap, () => read(heaps.absentText(heap)));
  const [single, batch] = resultSorts(heap, signature).map(sort => sort.constructors[0]);
  const selectors = (stem: string, { datatype: sort, fields }: Constructor): HeapFunction[] =>
    fields.map((field, i) => row([`heap.${stem}_${["first", "second"][i]}`], [sort], ([pair]) => fieldOf(field, pair)));
  return [
    row(["heap.empty", `empty${heap.name}`], [], () => heaps.emptyHeap(heap, absent())),
    row(["heap.valid", "valid"], [heap, address], ([h, a]) => heaps.isAllocated(h, heaps.part(a, 0))),
    row(["heap.read", "read"], [heap, address], ([h, a]) => heaps.read(h, a, absent())),
    row(["heap.write", "write"], [heap, address, object], ([h, a, o]) => heaps.write(h, a, o)),
    row(["heap.alloc", "alloc"], [heap, object], ([h, o]) =>
      construct(single, [heaps.allocate(h, o), heaps.nextAddress(h)]),
    ),
    row([`alloc${heap.name}`], [heap, object], ([h, o]) => heaps.allocate(h, o)),
    row([`alloc${address.name}`], [heap, object], ([h]) => heaps.nextAddress(h)),
    row(["heap.nextAddr", `next${address.name}`], [heap, INT], ([h, later]) => heaps.nextAddress(h, later)),
    row([`${heap.name}.size`, `counter${address.name}`], [heap], ([h]) => heaps.countOf(h)),
    row(["heap.allocRange", "batchAlloc"], [heap, object, INT], ([h, o, n]) =>
      construct(batch, heaps.allocateRange(h, o, n)),
    ),
    ...[heap, range].map(({ name }, i) =>
      row([`batchAlloc${name}`], [heap, object, INT], ([h, o, n]) => heaps.allocateRange(h, o, n)[i]),
    ),
    row(["heap.writeRange", "batchWrite"], [heap, range, object], ([h, r, o]) => heaps.writeRange(h, r, o)),
    ...selectors("alloc", single),
    ...selectors("allocRange", batch),
  ];
}

export class HeapFunctions {
  private readonly tables = new Map<Datatype, readonly HeapFunction[]>();

  /** `read` gives the term of a text. */
  constructor(
    private readonly signature: Signature,
    private readonly read: Read,
  ) {}

  /** Undefined if no heap has a function of that name. `result` is the sort that `as` asks for. */
  apply(name: string, args: Term[], result?: Sort): Term | undefined {
    const named = this.all().filter(each => each.names.includes(name));
    if (named.length === 0) return undefined;
    const fitting = named.filter(
      ({ takes }) => takes.length === args.length && args.every((arg, i) => fits(arg, takes[i])),
    );
    const terms = (fitting.length > 0 ? fitting : named).map(each => each.apply(operands(args, each.takes)));
    const wanted = terms.length > 1 ? terms.filter(term => term.sort === result) : terms;
    if (wanted.length !== 1) throw new Misuse("is ambiguous here; write its sort with (as name sort)");
    return wanted[0];
  }

  private all(): HeapFunction[] {
    const { signature, tables } = this;
    const of = (role: Role["kind"], make: (sort: Datatype) => HeapFunction[]): HeapFunction[] =>
      signature.sortsWithRole(role).flatMap(sort => cached(tables, sort, () => make(sort)));
    return [
      ...of("address", ofAddresses),
      ...of("range", ofRanges),
      ...of("heap", heap => ofHeaps(heap, signature, this.read)),
    ];
  }
}
