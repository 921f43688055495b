// Checks an arithmetic model against the axioms of arrays (after Brummayer and Biere, "Lemmas on demand for the
// extensional theory of arrays", 2009). The value of each read travels to every array that must share that cell.
// Where two values meet and differ, each step on their ways becomes a lemma.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy, unique } from "../../base/collections.ts";
import { and, eq, implies, not } from "../../terms/build.ts";
import { equalValues, valueKey, valueTerm, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import type { Sort } from "../../terms/sort.ts";
import { TRUE, variable, type Term, type Variable } from "../../terms/term.ts";
import { arrayValue, isConstArray, isSelect, isStore, type Entry } from "../../terms/theories/arrays.ts";
import { accessOf, indexSorts, isArray, isArrayEquation, isRead, selectAll } from "./access.ts";
import { isSupported } from "./purify.ts";

const ELSEWHERE = new Map<Sort, Term>();

/** Stands for an index that differs from every other one. There is one, since the sort is vast. */
function elsewhereIn(sort: Sort): Term {
  return cached(ELSEWHERE, sort, () => variable("elsewhere", sort));
}

function isElsewhere(index: Term): boolean {
  return index === ELSEWHERE.get(index.sort);
}

/** That `array` has `value` at `path`, because it shares that cell with `from` if `condition` holds. */
interface Claim {
  readonly array: Term;
  readonly path: readonly Term[];
  readonly value: Value;
  readonly from?: Claim;
  readonly condition?: Term;
}

function readOf({ array, path }: Claim): Term {
  return selectAll(array, path);
}

export class Cells {
  /** Valid formulas that the model violates together. None means that arrays can be built for it. */
  readonly lemmas = new Set<Term>();
  /** For each array, the arrays and true equations that have it as an argument. */
  private readonly users = new Map<Term, Term[]>();
  private readonly claims = new Map<Term, Map<string, Claim>>();
  /** Where an array of arrays is read or written. */
  private readonly rowIndices: Term[];
  private readonly queue: Claim[] = [];
  private readonly explained = new Set<Claim>();

  /** `terms` are the relevant ones, and `valueOf` gives the model's value for any term that is not an array. */
  constructor(
    terms: readonly Term[],
    private readonly valueOf: (term: Term) => Value,
    budget: Budget,
  ) {
    const arrays = terms.filter(term => isSupported(term.sort));
    const touchesRow = (term: Term): boolean => isSelect(term) || (isStore(term) && isArray(term.args[2]));
    this.rowIndices = unique(arrays.filter(touchesRow).map(term => term.args[1]));
    const equations = terms.filter(term => isArrayEquation(term) && isSupported(term.args[0].sort) && valueOf(term));
    for (const user of [...arrays, ...equations])
      for (const arg of user.args.filter(isArray)) cached(this.users, arg, () => []).push(user);
    for (const read of terms) {
      if (!isRead(read) || !isSupported(accessOf(read).array.sort)) continue;
      this.seed(read.args[0], [read.args[1]]);
    }
    const hasConstants = arrays.some(array => isConstArray(array));
    for (const array of arrays) {
      const elsewhere = indexSorts(array.sort).map(elsewhereIn);
      if (isStore(array) && (hasConstants || elsewhere.length === 1))
        this.seed(array, [array.args[1], ...elsewhere.slice(1)]);
      if (isConstArray(array) || (hasConstants && isSelect(array))) this.seed(array, elsewhere);
    }
    for (const claim of this.queue) {
      budget.tick();
      this.travel(claim);
    }
  }

  /** The value of each array variable that has a known cell. */
  values(): [Variable, Value][] {
    return [...this.claims].flatMap(([array, claims]): [Variable, Value][] =>
      array.op === "var" ? [[array, this.assemble(array.sort, [...claims.values()], 0)]] : [],
    );
  }

  private assemble(sort: Sort, claims: readonly Claim[], level: number): Term {
    if (claims.length === 0 || sort.kind !== "Array") return valueTerm(claims[0]?.value ?? anyValue(sort), sort);
    const listed = claims.filter(({ path }) => !isElsewhere(path[level]));
    const rows = groupBy(listed, ({ path }) => valueTerm(this.valueOf(path[level]), sort.index));
    const entries = [...rows].map(([index, row]): Entry => [index, this.assemble(sort.element, row, level + 1)]);
    const others = claims.filter(({ path }) => isElsewhere(path[level]));
    return arrayValue(sort, this.assemble(sort.element, others, level + 1), entries);
  }

  private seed(array: Term, path: readonly Term[]): void {
    this.arrive({ array, path, value: this.valueOf(selectAll(array, path)) });
  }

  private keyOf(index: Term): string {
    return isElsewhere(index) ? "elsewhere" : valueKey(this.valueOf(index));
  }

  private arrive(claim: Claim): void {
    const known = cached(this.claims, claim.array, () => new Map<string, Claim>());
    const earlier = cached(known, claim.path.map(index => this.keyOf(index)).join(" "), () => claim);
    if (earlier === claim) return void this.queue.push(claim);
    if (equalValues(earlier.value, claim.value)) return;
    const sameCell = and(claim.path.map((index, i) => eq(index, earlier.path[i])));
    this.lemmas.add(implies(sameCell, eq(readOf(earlier), readOf(claim))));
    this.explain(earlier);
    this.explain(claim);
  }

  private explain(last: Claim): void {
    for (let claim = last; claim.from && !this.explained.has(claim); claim = claim.from) {
      this.explained.add(claim);
      this.lemmas.add(implies(claim.condition!, eq(readOf(claim.from), readOf(claim))));
    }
  }

  private travel(from: Claim): void {
    const { array, path, value } = from;
    const [first, ...rest] = path;
    const go = (to: Term, at: readonly Term[], condition = TRUE): void =>
      this.arrive({ array: to, path: at, value, from, condition });
    const isAt = (index: Term): boolean => this.keyOf(index) === this.keyOf(first);
    const missing = (index: Term): Term => (isElsewhere(first) ? TRUE : not(eq(first, index)));
    const branchOf = ({ args }: Term): [Term, Term] =>
      this.valueOf(args[0]) ? [args[1], args[0]] : [args[2], not(args[0])];

    const { args } = array;
    if (isStore(array)) {
      if (!isAt(args[1])) go(args[0], path, missing(args[1]));
      else if (rest.length > 0) go(args[2], rest, eq(first, args[1]));
    } else if (isConstArray(array)) {
      if (rest.length > 0) go(args[0], rest);
      else if (!equalValues(this.valueOf(args[0]), value)) this.explain(from);
    } else if (isSelect(array)) {
      if (isSupported(args[0].sort)) go(args[0], [args[1], ...path]);
    } else if (array.op === "ite") {
      go(branchOf(array)[0], path, branchOf(array)[1]);
    }

    for (const user of this.users.get(array) ?? []) {
      const [left, right] = user.args;
      if (user.op === "=") {
        go(left === array ? right : left, path, user);
      } else if (user.op === "ite") {
        if (branchOf(user)[0] === array) go(user, path, branchOf(user)[1]);
      } else if (isStore(user)) {
        if (left !== array) go(user, [right, ...path]);
        else if (!isAt(right)) go(user, path, missing(right));
      } else if (isSelect(user)) {
        if (isAt(right)) go(user, rest, eq(first, right));
      } else if (isConstArray(user)) {
        const sort = indexSorts(user.sort)[0];
        for (const index of [elsewhereIn(sort), ...(isConstArray(array) ? [] : this.rowIndices)])
          if (index.sort === sort) go(user, [index, ...path]);
      }
    }
  }
}
