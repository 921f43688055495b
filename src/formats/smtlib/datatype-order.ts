// Some competition files use a datatype in another before they declare it. Such a declaration waits for the rest.
import { InputError } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { isBuiltInSort } from "./built-in-sorts.ts";
import { declareGroup, type Declared } from "./datatypes.ts";
import { excerpt } from "./lexer.ts";
import { headOf, positionOf, type Leaf, type SExpr } from "./sexpr.ts";
import { memberNames, type Signature } from "./signature.ts";
import { BASIC_SORTS } from "./sorts.ts";

export class DatatypeQueue {
  private waiting: Declared[] = [];
  /** The first use of each sort that the waiting declarations lack. */
  private readonly missing = new Map<string, Leaf>();
  private firstMissing: Leaf | undefined;

  constructor(
    private readonly signature: Signature,
    private readonly warn?: (message: string) => void,
  ) {}

  /** Declares the group and all that waited, as one group, as soon as every sort in them is known. */
  add(group: readonly Declared[]): void {
    for (const each of group) this.waiting.push(each);
    const names = new Set(this.waiting.map(each => each.template.name));
    for (const use of group.flatMap(each => this.unknownSorts(each)))
      if (!this.missing.has(use.text)) this.missing.set(use.text, use);
    for (const name of this.missing.keys())
      if (names.has(name) || this.signature.lookupSort(name).length > 0) this.missing.delete(name);
    const [use] = this.missing.values();
    this.firstMissing ??= use;
    if (use) return;
    const early = this.firstMissing;
    this.declareWaiting();
    if (early)
      this.warn?.(
        new InputError(`the sort ${excerpt(early.text)} is used before its declaration`, positionOf(early)).message,
      );
  }

  /** Ends the wait. Gives the error of the declarations that still lack a sort, if there are any. */
  close(): InputError | undefined {
    try {
      if (this.waiting.length > 0) this.declareWaiting();
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  private declareWaiting(): void {
    const { signature, waiting } = this;
    this.waiting = [];
    this.missing.clear();
    this.firstMissing = undefined;
    const mark = signature.mark();
    try {
      declareGroup(waiting, signature);
    } catch (error) {
      signature.restore(mark);
      for (const { at, template } of waiting)
        signature.addFaulty(memberNames(template), [template.name], positionOf(at).line);
      throw error;
    }
  }

  private unknownSorts({ template }: Declared): Leaf[] {
    const sorts = template.constructors.flatMap(each => each.fields.map(field => field.sort));
    const parts = (sort: SExpr): readonly SExpr[] =>
      sort.kind === "list" && headOf(sort) !== "_" ? sort.items.slice(1) : [];
    return postorder(sorts, parts).flatMap(sort => {
      const name = sort.kind === "list" ? sort.items.at(0) : sort;
      if (name?.kind !== "symbol") return [];
      const { text } = name;
      const isKnown =
        ["_", "Array", ...template.parameters].includes(text) ||
        BASIC_SORTS.has(text) ||
        isBuiltInSort(text, parts(sort).length) ||
        this.signature.lookupSort(text).length > 0;
      return isKnown ? [] : [name];
    });
  }
}
