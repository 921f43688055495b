// Whether a bit-vector is read as a signed or as an unsigned integer. Either is exact, but the reading under which a
// value is compared needs no cases. Values that are copied to, added to or compared with one another are read alike.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts, subterms } from "../../terms/walk.ts";
import { indicesOf, isVector } from "./vectors.ts";
import { bvOperator, bvValue, widthOf } from "../../terms/theories/bit-vectors.ts";

const SIGNED = /^(bvs(lt|le|gt|ge|div|rem|mod|mul)|bvashr|sign_extend)/;
const UNSIGNED = /^(bvu|bvlshr|zero_extend|bv2nat)/;
const STRONG_VOTE = 4;

class Group {
  parent: Group = this;
  /** For signed, less those for unsigned. */
  votes = 0;
  /** Whether a computed value is stored in it. */
  computed = false;
  /** Whether a clause demands `x - c >= 0` of a variable. Its solutions are one interval only if x is unsigned. */
  boundedBelow = false;

  root(): Group {
    let group: Group = this.parent;
    while (group.parent !== group) group = group.parent = group.parent.parent;
    return group;
  }

  /** A value that is only ever copied keeps the bounds that it started with. */
  isSigned(): boolean {
    const { votes, computed, boundedBelow } = this.root();
    return votes >= 0 && (computed || !boundedBelow);
  }

  join(other: Group): void {
    const [kept, merged] = [this.root(), other.root()];
    if (kept === merged) return;
    merged.parent = kept;
    kept.votes += merged.votes;
  }
}

/** A term that is stored in a place, such as an argument position of a predicate. Any object can be a place. */
export type Store = readonly [place: object, term: Term];

export class Signs {
  private readonly groups = new Map<object, Group>();

  constructor(formulas: readonly Term[], stores: readonly Store[], budget: Budget) {
    budget.tick(stores.length);
    for (const [place, term] of stores) if (isVariableVector(term)) this.groupOf(place).join(this.groupOf(term));
    const stored = stores.map(([, term]) => term);
    for (const term of subterms([...formulas, ...stored])) {
      const operands = term.args.filter(isVariableVector);
      if (operands.length === 0) continue;
      budget.tick();
      const first = this.groupOf(operands[0]);
      if (bvOperator(term) !== "concat")
        for (const other of [term, ...operands]) if (other.sort === operands[0].sort) first.join(this.groupOf(other));
      for (const operand of operands) this.groupOf(operand).root().votes += voteOf(term, operand);
      if (term.op === "=") stored.push(...operands);
    }
    for (const term of stored)
      if (isVector(term.sort) && term.args.length > 0) this.groupOf(term).root().computed = true;
    for (const conjunct of formulas.flatMap(conjuncts))
      if (isLowerBound(conjunct)) this.groupOf(conjunct.args[1]).root().boundedBelow = true;
  }

  isSigned(term: Term): boolean {
    return this.isSignedAt(term, widthOf(term));
  }

  isSignedAt(place: object, width: number): boolean {
    return width > 1 && this.groupOf(place).isSigned();
  }

  private groupOf(member: object): Group {
    return cached(this.groups, member, () => new Group());
  }
}

/** How the top operator reads its operands, if it matters to it. */
export function readsSigned(term: Term): boolean | undefined {
  const name = bvOperator(term) ?? "";
  return SIGNED.test(name) ? true : UNSIGNED.test(name) ? false : undefined;
}

function isVariableVector(term: Term): boolean {
  return isVector(term.sort) && bvValue(term) === undefined;
}

function isLowerBound(term: Term): boolean {
  const [zero, sum] = term.args;
  if (bvOperator(term) !== "bvsle" || bvValue(zero) !== 0n || bvOperator(sum) !== "bvadd") return false;
  const offset = bvValue(sum.args[0]) ?? bvValue(sum.args[1]) ?? 0n;
  return BigInt.asIntN(widthOf(sum), offset) < 0n && sum.args.some(arg => arg.op === "var");
}

function voteOf(term: Term, operand: Term): number {
  const name = bvOperator(term);
  const signed = readsSigned(term);
  if (signed !== undefined) return signed ? STRONG_VOTE : -STRONG_VOTE;
  if (name === "extract") {
    const [, low] = indicesOf(term);
    return low === widthOf(operand) - 1 ? 1 : low === 0 ? 0 : -1;
  }
  return name === "concat" && operand === term.args[1] ? -1 : 0;
}
