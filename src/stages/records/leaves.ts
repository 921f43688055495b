// The terms of one clause, each as the list of its leaves.
import type { Budget } from "../../base/budget.ts";
import { termsOf, type Clause } from "../../horn/system.ts";
import { and, eq, ite, or, quantify, rebuild } from "../../terms/build.ts";
import { valueTerm } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import type { ArraySort, Constructor, Datatype, Field, Sort } from "../../terms/sort.ts";
import { TRUE, node, sameTerms, variable, type Term, type Variable } from "../../terms/term.ts";
import { fold } from "../../terms/walk.ts";
import { hasTag, isSum, notOnlyPositive, tagOf, type Layout } from "./layout.ts";

/** What a leaf holds while it belongs to another constructor. */
export function filler(sort: Sort): Term {
  return valueTerm(anyValue(sort), sort);
}

export class Leaves {
  private readonly memo = new Map<Term, Term[]>();
  private negative: Set<Term> | undefined;

  constructor(
    private readonly clause: Clause,
    private readonly layout: Layout,
    private readonly budget: Budget,
  ) {}

  of(root: Term): Term[] {
    return fold<Term[]>(root, (term, args) => this.combine(term, args), this.memo, this.budget);
  }

  private combine(term: Term, args: Term[][]): Term[] {
    const { layout } = this;
    if (!layout.splits(term.sort) && !term.args.some(arg => layout.splits(arg.sort))) {
      const plain = args.map(([leaf]) => leaf);
      return [sameTerms(plain, term.args) ? term : rebuild(term, plain)];
    }
    const sorts = layout.leaves(term.sort);
    switch (term.op) {
      case "var":
        return sorts.map((sort, i) => variable(`${term.data}.${i}`, sort));
      case "ite":
        return sorts.map((_, i) => ite(args[0][0], args[1][i], args[2][i]));
      case "=":
        return [this.equation(term, args[0], args[1])];
      case "forall":
      case "exists":
        return [quantify(term.op, args.slice(0, -1).flat() as Variable[], args[args.length - 1][0])];
      case "construct":
        return this.construct(term.data, args);
      case "is":
        return [isSum(term.data.datatype) ? hasTag(args[0][0], term.data) : TRUE];
      case "field":
        return this.field(term.data, args[0]);
      default:
        return this.arrayOperation(term, args);
    }
  }

  private construct(constructor: Constructor, args: Term[][]): Term[] {
    const { datatype } = constructor;
    if (!isSum(datatype)) return args.flat();
    const fields = datatype.constructors.flatMap(other =>
      other === constructor ? args.flat() : other.fields.flatMap(field => this.layout.leaves(field.sort).map(filler)),
    );
    return [tagOf(constructor), ...fields];
  }

  /** A selector of another constructor may give any value. */
  private field(field: Field, subject: Term[]): Term[] {
    const leaves = this.layout.field(subject, field);
    if (!isSum(field.owner.datatype)) return leaves;
    const owned = hasTag(subject[0], field.owner);
    return leaves.map(leaf => ite(owned, leaf, variable(field.name, leaf.sort)));
  }

  /** `select`, `store` or a constant array, on each leaf. */
  private arrayOperation(term: Term, args: Term[][]): Term[] {
    const operands = args.map((leaves, i) => (i === 1 ? this.index(term.args[0].sort as ArraySort, leaves) : leaves));
    return this.layout.leaves(term.sort).map((sort, leaf) => {
      const own = operands.map((leaves, i) => leaves[i === 1 ? 0 : leaf]);
      return node(term.op, sort, own, term.data);
    });
  }

  private index({ index }: ArraySort, leaves: Term[]): Term[] {
    return [this.record(index, leaves)];
  }

  private record(sort: Sort, leaves: readonly Term[]): Term {
    if (!this.layout.splits(sort)) return leaves[0];
    const [constructor] = (sort as Datatype).constructors;
    const fields = constructor.fields.map(field => this.record(field.sort, this.layout.field(leaves, field)));
    return node("construct", sort, fields, constructor);
  }

  /**
   * Equal leaves give equal values, and every value has leaves with fillers in all unused places. So an equation that is only
   * asserted may speak of all leaves, which lets it define variables. One that may be denied must look at the tags.
   */
  private equation(term: Term, left: Term[], right: Term[]): Term {
    const { sort } = term.args[0];
    if (!this.layout.hasSum(sort)) return sameLeaves(left, right);
    this.negative ??= notOnlyPositive(this.clause.constraint, termsOf(this.clause).slice(0, -1));
    return this.negative.has(term) ? this.sameValue(sort, left, right) : sameLeaves(left, right);
  }

  private sameValue(sort: Sort, left: Term[], right: Term[]): Term {
    const { layout } = this;
    if (!layout.hasSum(sort)) return sameLeaves(left, right);
    const cases = (sort as Datatype).constructors.map(constructor => {
      const tags = isSum(sort) ? [hasTag(left[0], constructor), hasTag(right[0], constructor)] : [];
      const fields = constructor.fields.map(field =>
        this.sameValue(field.sort, layout.field(left, field), layout.field(right, field)),
      );
      return and([...tags, ...fields]);
    });
    return or(cases);
  }
}

function sameLeaves(left: readonly Term[], right: readonly Term[]): Term {
  return and(left.map((leaf, i) => eq(leaf, right[i])));
}
