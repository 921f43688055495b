// Random SMT-LIB terms, as text, with the spellings that no printer of ours would choose.
import type { Random } from "../../test/support/random-system.ts";
import { furtherComparison, furtherConstant, furtherTerm, isFurther, type FurtherSort } from "./sorts.ts";
import { isOther, otherComparison, otherConstant, otherTerm, type OtherSort } from "./theories.ts";

export type SortName = "Int" | "Real" | "Bool" | "(Array Int Int)" | OtherSort | FurtherSort;

export const TRIANGLE = "(define-fun-rec triangle ((n Int)) Int (ite (<= n 0) 0 (+ n (triangle (- n 1)))))";

/** What few scripts have: divisors that may be zero, products of variables, calls of TRIANGLE, or `forall` over cells. */
export type Rarity = "partial" | "products" | "calls" | "quantifiers";

export interface Variable {
  readonly name: string;
  readonly sort: SortName;
}

export const applied = (head: string, args: readonly string[]): string =>
  args.length === 0 ? head : `(${head} ${args.join(" ")})`;

export class Formulas {
  constructor(
    private readonly random: Random,
    readonly scope: readonly Variable[],
    private readonly rarity: Rarity | undefined,
  ) {}

  constant(sort: SortName): string {
    const { random } = this;
    if (isOther(sort)) return otherConstant(sort, random);
    if (isFurther(sort)) return furtherConstant(sort, random);
    if (sort === "Bool") return random.pick(["true", "false"]);
    if (sort === "(Array Int Int)") return `((as const (Array Int Int)) ${this.constant("Int")})`;
    const size = random.chance(0.02)
      ? random.pick(["100", "4294967296", "9007199254740993"])
      : `${random.below(random.chance(0.8) ? 4 : 12)}`;
    const text = sort === "Int" ? size : random.pick([`${size}.0`, `${size}.0`, `${size}.5`, `(/ ${size}.0 3.0)`]);
    return random.chance(0.2) ? `(- ${text})` : text;
  }

  private named(sort: SortName): string[] {
    return this.scope.filter(each => each.sort === sort).map(each => each.name);
  }

  leaf(sort: SortName): string {
    const names = this.named(sort);
    return names.length > 0 && this.random.chance(0.8) ? this.random.pick(names) : this.constant(sort);
  }

  term(sort: SortName, depth: number): string {
    if (sort === "Bool") return this.formula(depth);
    const { random } = this;
    if (depth <= 0) return this.leaf(sort);
    const partial = this.rarity === "partial";
    const inner = (of: SortName = sort): string => this.term(of, depth - 1);
    const choice = (): string => `(ite ${this.formula(depth - 1)} ${inner()} ${inner()})`;
    if (isOther(sort)) return random.chance(0.9) ? otherTerm(sort, inner, random, partial) : choice();
    if (isFurther(sort)) return random.chance(0.9) ? furtherTerm(sort, inner, random) : choice();
    if (this.rarity === "products" && sort !== "(Array Int Int)" && random.chance(0.3))
      return `(* ${inner()} ${inner()})`;
    if (this.rarity === "calls" && sort === "Int" && random.chance(0.2)) return `(triangle ${this.leaf(sort)})`;
    if (sort === "(Array Int Int)")
      return random.chance(0.8) ? `(store ${inner()} ${inner("Int")} ${inner("Int")})` : choice();
    const divisor = (): string =>
      partial && random.chance(0.5)
        ? this.leaf(sort)
        : random.pick(sort === "Int" ? ["2", "2", "3", "5", "(- 2)", "1"] : ["2.0", "(- 4.0)"]);
    const linear = [
      () => `(+ ${inner()} ${this.constant(sort)})`,
      () =>
        applied(
          random.pick(["+", "-"]),
          random.list(random.between(2, 3), () => inner()),
        ),
      () => (random.chance(0.5) ? `(* ${this.constant(sort)} ${inner()})` : `(* ${inner()} ${this.constant(sort)})`),
      () => `(- ${inner()})`,
      () => inner(),
    ];
    const others = [choice, () => this.binding(sort, depth)];
    if (sort === "Int")
      others.push(
        () => `(div ${inner()} ${divisor()})`,
        () => `(mod ${inner()} ${divisor()})`,
        () => `(abs ${inner()})`,
      );
    else others.push(() => `(/ ${inner()} ${divisor()})`);
    if (sort === "Int" && this.named("Real").length > 0) others.push(() => `(to_int ${inner("Real")})`);
    if (sort === "Real" && this.named("Int").length > 0) others.push(() => `(to_real ${inner("Int")})`);
    if (sort === "Int" && this.named("(Array Int Int)").length > 0 && random.chance(0.4))
      return `(select ${inner("(Array Int Int)")} ${inner()})`;
    return random.pick(random.chance(0.7) ? linear : others)();
  }

  /** A `let` that often shadows, and whose bindings are parallel. */
  private binding(sort: SortName, depth: number): string {
    const { random, scope } = this;
    const bound = [
      ...new Set(
        random.list(2, i =>
          scope.length > 0 && random.chance(0.6) ? random.pick(scope) : { name: `a!${depth}!${i}`, sort },
        ),
      ),
    ];
    const inside = new Formulas(
      random,
      [...scope.filter(each => !bound.some(other => other.name === each.name)), ...bound],
      this.rarity,
    );
    return `(let (${bound.map(each => `(${each.name} ${this.term(each.sort, depth - 1)})`).join(" ")}) ${inside.term(sort, depth - 1)})`;
  }

  formula(depth: number): string {
    const { random, scope } = this;
    if (scope.length === 0) return this.constant("Bool");
    if (depth > 0 && random.chance(0.45)) {
      if (random.chance(0.08)) return this.binding("Bool", depth);
      const [head, count] = random.pick<[string, number]>([
        ["and", 2],
        ["or", 2],
        ["or", 3],
        ["not", 1],
        ["=>", 2],
        ["=>", 3],
        ["xor", 2],
        ["=", 2],
        ["ite", 3],
        ["distinct", 2],
      ]);
      return applied(
        head,
        random.list(count, () => this.formula(depth - 1)),
      );
    }
    const { name, sort } = random.pick(scope);
    if (isOther(sort)) return otherComparison(name, sort, of => this.term(of, depth), random);
    if (isFurther(sort)) return furtherComparison(name, sort, of => this.term(of, depth), random);
    if (sort === "(Array Int Int)" && this.rarity === "quantifiers" && random.chance(0.6)) {
      const cell = `(${random.pick(["=", "<", ">="])} (select ${name} k) ${this.leaf("Int")})`;
      return `(forall ((k Int)) (=> (and (<= 0 k) (< k ${this.leaf("Int")})) ${cell}))`;
    }
    if (sort === "Bool") return random.chance(0.5) ? name : `(not ${name})`;
    if (sort === "(Array Int Int)")
      return `(${random.pick(["=", "<", ">="])} (select ${name} ${this.leaf("Int")}) ${this.term("Int", depth)})`;
    const operands = random.list(random.chance(0.1) ? 2 : 1, () =>
      random.chance(0.4) ? this.constant(sort) : this.term(sort, depth),
    );
    return applied(random.pick(["=", "=", "<", "<=", ">", ">=", "distinct"]), [
      random.chance(0.7) ? name : this.term(sort, depth + 1),
      ...operands,
    ]);
  }
}
