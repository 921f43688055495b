// The records that stand for heaps, addresses and ranges, written with the functions of their theory.
import type { Budget } from "../../base/budget.ts";
import { and, eq, int, ite, le, lt, not, or, quantify } from "../../terms/build.ts";
import { readAt } from "../../terms/lambda.ts";
import { comparisonOf, normalize } from "../../terms/linear.ts";
import { BOOL, INT, roleOf, type Datatype, type Sort } from "../../terms/sort.ts";
import { TRUE, variable, type Term } from "../../terms/term.ts";
import { arrayEntries, isConstArray, isSelect, isStore } from "../../terms/theories/arrays.ts";
import { construct, fieldOf } from "../../terms/theories/datatypes.ts";
import { HEAP_ROLES, absentText, cellsSort, isAllocated, isDotted } from "../../terms/theories/heaps.ts";
import { canonical } from "../../terms/theories/values.ts";
import { rewrite } from "../../terms/walk.ts";
import type { Writer } from "./input-terms.ts";
import { quoteSymbol } from "./vocabulary.ts";

/** The most cells that a heap is written with, one allocation for each. */
const MOST_CELLS = 100_000n;

/** The record that the term is this field of, if it has that role. */
function ownerOf(term: Term, role: "heap" | "address", position = 0): Term | undefined {
  const isField = term.op === "field" && term.data.owner.fields[position] === term.data;
  return isField && roleOf(term.args[0].sort) === role ? term.args[0] : undefined;
}

/** The array of a heap has no name in the theory, so each formula about one is made to speak of its cells. */
export function withoutCellArrays(root: Term, budget?: Budget): Term {
  const ofHeaps = new Set<Term>();
  const rule = (term: Term): Term => {
    const [first, second] = term.args;
    if (term.op === "field" && first.op === "construct" && roleOf(first.sort)) return fieldOf(term.data, first);
    if (ownerOf(term, "heap", 1) || ((isStore(term) || term.op === "ite") && term.args.some(arg => ofHeaps.has(arg))))
      ofHeaps.add(term);
    if (isSelect(term) && ofHeaps.has(first)) return readAt(first, second, budget);
    if (term.op !== "=" || !(ofHeaps.has(first) || ofHeaps.has(second))) return term;
    const number = variable("cell", INT);
    return quantify("forall", [number], eq(readAt(first, number, budget), readAt(second, number, budget)));
  };
  return rewrite(root, rule, undefined, budget);
}

class HeapWriter {
  constructor(private readonly writer: Writer) {}

  /** By the name that the declaration has, unless the script has taken that one. */
  private call(theory: Sort, [dotted, plain]: readonly string[], sort: Sort, args: readonly Term[] = []): Term {
    const { writer } = this;
    const { signature } = writer.names;
    if (!isDotted(theory) && signature.lookup(plain).every(meaning => meaning.kind === "field"))
      return writer.apply(quoteSymbol(plain), sort, args);
    const isEvident =
      args.some(arg => arg.sort !== INT) || (args.length > 0 && signature.sortsWithRole("address").length === 1);
    return writer.apply(isEvident ? `heap.${dotted}` : writer.qualified(`heap.${dotted}`, sort), sort, args);
  }

  address(sort: Sort, given: Term): Term {
    const number = unclamped(given);
    const { name } = sort as Datatype;
    const own = ownerOf(number, "address");
    if (own?.sort === sort) return own;
    if (number.op === "number" && number.data.sign <= 0) return this.call(sort, ["null", `null${name}`], sort);
    return this.call(sort, ["addr", `nth${name}`], sort, [number]);
  }

  private addressIn(heap: Term, number: Term): Term {
    return this.address((heap.sort as Datatype).parameters[0], number);
  }

  range({ sort, args: [start, size] }: Term): Term {
    const { name, parameters } = sort as Datatype;
    if (!isDotted(sort)) return this.writer.apply(quoteSymbol(name), sort, [this.address(parameters[0], start), size]);
    const clamped = (least: number, number: Term): Term => ite(lt(number, int(least)), int(least), number);
    return this.call(sort, ["range", ""], sort, [clamped(1, start), clamped(0, size)]);
  }

  read(heap: Term, number: Term): Term {
    return this.call(heap.sort, ["read", "read"], cellsSort(heap.sort).element, [heap, this.addressIn(heap, number)]);
  }

  valid(heap: Term, number: Term): Term {
    return this.call(heap.sort, ["valid", "valid"], BOOL, [heap, this.addressIn(heap, number)]);
  }

  private allocate(heap: Term, object: Term): Term {
    const { sort } = heap;
    const pair = this.call(sort, ["alloc", "alloc"], sort, [heap, object]);
    return this.call(sort, [isDotted(sort) ? "heapAddrPair_1" : "alloc_first", `new${(sort as Datatype).name}`], sort, [
      pair,
    ]);
  }

  /** Undefined unless it is a value, or a write or an allocation on another record. */
  heap(record: Term): Term | undefined {
    const {
      sort,
      args: [size, cells],
    } = record;
    const {
      name,
      constructors: [owner],
    } = sort as Datatype;
    const { base, entries } = arrayEntries(cells);
    if (
      size.op === "number" &&
      size.data.num <= MOST_CELLS &&
      isConstArray(base) &&
      entries.every(([at]) => at.op === "number")
    ) {
      const objects = new Map(entries.map(([at, object]) => [String(at.data), object]));
      let heap = this.call(sort, ["empty", `empty${name}`], sort);
      for (let number = 1n; number <= size.data.num; number++)
        heap = this.allocate(heap, objects.get(String(number)) ?? base.args[0]);
      return heap;
    }
    if (!isStore(cells)) return undefined;
    const [below, number, object] = cells.args;
    const before = (count: Term): Term => {
      const source = ownerOf(below, "heap", 1);
      return source && ownerOf(unclamped(count), "heap") === source ? source : construct(owner, [count, below]);
    };
    if (number === size && size.op === "+" && size.args.length === 2 && size.args[1] === int(1))
      return this.allocate(before(size.args[0]), object);
    const isGuarded = object.op === "ite" && object.args[0] === isAllocated(record, number);
    return this.call(sort, ["write", "write"], sort, [
      before(size),
      this.addressIn(record, number),
      isGuarded ? object.args[1] : object,
    ]);
  }

  /** The conjunction with `valid` in place of the two bounds that make it up, if it has such. */
  validities(conjuncts: readonly Term[]): Term | undefined {
    const bounds = conjuncts.map(each => this.bound(each));
    const upper = bounds.findIndex(each => each?.op === "or" && bounds.includes(not(each.args[0])));
    if (upper < 0) return undefined;
    const [isNull, valid] = bounds[upper]!.args;
    return and(conjuncts.flatMap((each, i) => (i === upper ? [valid] : bounds[i] === not(isNull) ? [] : [each])));
  }

  /** A bound on the number of an address, or on the size of a heap, where the theory has a word for it. */
  bound(atom: Term): Term | undefined {
    const subject = atom.op === "not" ? atom.args[0] : atom;
    const given = subject.args[0]?.sort === INT ? comparisonOf(atom) : undefined;
    const comparison = given && normalize(given);
    if (typeof comparison !== "object") return undefined;
    const {
      relation,
      form: { coefficients, constant },
    } = comparison;
    const [[key, factor], other] = [...coefficients].sort(([, a], [, b]) => b.compare(a));
    if (coefficients.size > 2 || !factor.abs().isOne) return undefined;
    const [address, heap] = [ownerOf(key, "address"), ownerOf(other?.[0] ?? key, "heap")];
    const isNull = address && this.writer.apply("=", BOOL, [address, this.address(address.sort, int(0))]);
    const limit = constant.neg().mul(factor).num;
    if (other) {
      const fits = isNull && heap && relation === "<=" && limit === 0n && factor.add(other[1]).isZero;
      return fits && address.sort === (heap.sort as Datatype).parameters[0]
        ? or([isNull, this.valid(heap, key)])
        : undefined;
    }
    if (relation === "=")
      return address && limit >= 0n ? eq(address, this.address(address.sort, int(limit))) : undefined;
    // The atom says, or denies, that the number is at least `least`.
    const least = factor.isOne ? limit + 1n : limit;
    const reaches =
      least <= 0n ? TRUE : heap ? this.valid(heap, int(least)) : isNull && least === 1n ? not(isNull) : undefined;
    return (address || heap) && reaches && (factor.isOne ? not(reaches) : reaches);
  }
}

/** Each function of the theory takes a negative number for 0 by itself. */
function unclamped(number: Term): Term {
  const [condition, then, otherwise] = number.args;
  return number.op === "ite" && then === int(0) && condition === lt(otherwise, then) ? otherwise : number;
}

export function heapForm(term: Term, writer: Writer): Term | undefined {
  if (writer.names.signature.sortsWithRole("address").length === 0) return undefined;
  const heaps = new HeapWriter(writer);
  const [first, second] = term.args;
  if (term.op === "construct") {
    const role = roleOf(term.sort);
    if (role === "address") return heaps.address(term.sort, first);
    return role === "range" ? heaps.range(term) : role === "heap" ? heaps.heap(term) : undefined;
  }
  // No index of a clause is such a record.
  if (isStore(term) && roleOf(second.sort) === "address" && isNegative(second)) return first;
  const heap = isSelect(term) && ownerOf(first, "heap", 1);
  if (heap) return heaps.read(heap, second);
  if (term.op === "ite") return evident(term, writer);
  return term.op === "and" ? heaps.validities(term.args) : heaps.bound(term);
}

function isNegative({ op, args: [number] }: Term): boolean {
  return op === "construct" && number.op === "number" && number.data.sign < 0;
}

/** One branch of an `ite`, if the function in it makes that same choice by itself. */
function evident({ args: [condition, then, otherwise] }: Term, writer: Writer): Term | undefined {
  const heap = isSelect(then) && ownerOf(then.args[0], "heap", 1);
  if (heap) {
    const isAbsent = canonical(otherwise) && writer.text(otherwise) === absentText(heap.sort);
    return isAbsent && condition === isAllocated(heap, then.args[1]) ? then : undefined;
  }
  if (
    otherwise.op !== "field" ||
    otherwise.sort !== INT ||
    !HEAP_ROLES.some(role => role === roleOf(otherwise.args[0].sort))
  )
    return undefined;
  const { sort } = otherwise.args[0];
  const least = Number(roleOf(sort) === "range" && isDotted(sort) && otherwise.data === otherwise.data.owner.fields[0]);
  const isClamp = condition === lt(otherwise, int(least)) || condition === le(otherwise, int(least - 1));
  return isClamp && then === int(least) ? otherwise : undefined;
}
