// Problems over finite sorts, with shared and shadowed binders. Each term comes with its meaning, so enumeration decides
// them, and no solver has a part in the judgement.
import { check } from "../../src/api/check.ts";
import { solve } from "../../src/api/solve.ts";
import { readProblem } from "../../src/formats/read.ts";
import type { Settings } from "../../src/portfolio/options.ts";
import type { Random } from "../../src/reasoning/programs/values.ts";
import type { Finding } from "./trial.ts";

/** Every value is a number below its sort's size. An array has a bit for each cell. */
const SIZES = { Bool: 2, "(_ BitVec 2)": 4, "(Array Bool Bool)": 4, "(Array (_ BitVec 2) Bool)": 16 };
type Sort = keyof typeof SIZES;
const SORTS = Object.keys(SIZES) as Sort[];
const VECTOR = "(_ BitVec 2)";
/** Few, so that they often shadow each other. */
const NAMES = ["j", "k", "x0"];

type Values = Readonly<Record<string, number>>;
type Scope = Readonly<Record<string, Sort>>;

interface Expression {
  readonly text: string;
  readonly value: (values: Values) => number;
}

const below = (size: number): number[] => Array.from({ length: size }, (_, i) => i);
const indexOf = (array: Sort): Sort => (array === "(Array Bool Bool)" ? "Bool" : VECTOR);

function applied(
  head: string,
  args: readonly Expression[],
  meaning: (...values: number[]) => number | boolean,
): Expression {
  return {
    text: `(${head} ${args.map(arg => arg.text).join(" ")})`,
    value: values => Number(meaning(...args.map(arg => arg.value(values)))),
  };
}

class Expressions {
  /** Each has one parameter `k`, and a quantifier inside. */
  readonly helpers: { readonly name: string; readonly sort: Sort; readonly body: Expression }[] = [];

  constructor(private readonly random: Random) {}

  of(sort: Sort, scope: Scope, depth: number): Expression {
    const { random } = this;
    const names = Object.keys(scope).filter(name => scope[name] === sort);
    if (names.length > 0 && (depth <= 0 || random.chance(0.2))) {
      const name = random.pick(names);
      return { text: name, value: values => values[name] };
    }
    const inner = (of: Sort): Expression => this.of(of, scope, depth - 1);
    if (sort !== "Bool" && sort !== VECTOR) {
      if (depth <= 0 || random.chance(0.2))
        return applied(`(as const ${sort})`, [inner("Bool")], bit => bit * (SIZES[sort] - 1));
      const parts = [this.of(sort, scope, depth - 0.5), this.of(indexOf(sort), scope, 0), this.of("Bool", scope, 0)];
      return applied("store", parts, (cells, at, bit) => (cells & ~(1 << at)) | (bit << at));
    }
    if (depth <= 0) {
      const value = random.below(SIZES[sort]);
      return { text: sort === "Bool" ? String(value === 1) : `(_ bv${value} 2)`, value: () => value };
    }
    if (sort === "Bool") return this.formula(scope, depth);
    return random.chance(0.6)
      ? applied("bvadd", [inner(sort), inner(sort)], (a, b) => (a + b) & 3)
      : applied("ite", [inner("Bool"), inner(sort), inner(sort)], (test, a, b) => (test ? a : b));
  }

  quantified(scope: Scope, depth: number): Expression {
    const [name, sort, isAll] = [this.random.pick(NAMES), this.random.pick(SORTS.slice(0, 3)), this.random.chance(0.5)];
    const body = this.formula({ ...scope, [name]: sort }, depth - 1);
    const truths = (values: Values): number[] =>
      below(SIZES[sort]).map(each => body.value({ ...values, [name]: each }));
    return {
      text: `(${isAll ? "forall" : "exists"} ((${name} ${sort})) ${body.text})`,
      value: values => Number(isAll ? !truths(values).includes(0) : truths(values).includes(1)),
    };
  }

  private formula(scope: Scope, depth: number): Expression {
    const { random, helpers } = this;
    const inner = (of: Sort = "Bool"): Expression => this.of(of, scope, depth - 1);
    const [sort, array] = [random.pick([...SORTS, ...Object.values(scope)]), random.pick(SORTS.slice(2))];
    const signed = (bits: number): number => (bits << 30) >> 30;
    const forms = [
      () => applied("=", [inner(sort), this.of(sort, scope, depth - 0.5)], (a, b) => a === b),
      () => applied("select", [inner(array), inner(indexOf(array))], (cells, at) => (cells >> at) & 1),
      () => applied("bvsmul_noovfl", [inner(VECTOR), inner(VECTOR)], (a, b) => signed(a) * signed(b) < 2),
      () => applied("not", [inner()], a => !a),
      () => applied("and", [inner(), inner()], (a, b) => a & b),
      () => applied("=>", [inner(), inner()], (a, b) => !a || b),
    ];
    if (depth > 0)
      forms.push(
        () => this.quantified(scope, depth),
        () => this.shared(scope, depth),
      );
    for (const { name, sort, body } of helpers) forms.push(() => applied(name, [inner(sort)], k => body.value({ k })));
    return random.pick(forms)();
  }

  /** One quantifier under a name, to be used in several places and under other binders. */
  private shared(scope: Scope, depth: number): Expression {
    const name = this.random.pick(NAMES);
    const bound = this.quantified(scope, depth);
    const body = this.formula({ ...scope, [name]: "Bool" }, depth - 1);
    return {
      text: `(let ((${name} ${bound.text})) ${body.text})`,
      value: values => body.value({ ...values, [name]: bound.value(values) }),
    };
  }
}

export interface FiniteProblem {
  /** One command a line. */
  readonly script: string;
  readonly expected: "sat" | "unsat";
  /** Random models, each with whether it holds. */
  readonly models: readonly { readonly text: string; readonly holds: boolean }[];
}

const MODELS = 6;

export function finiteProblem(random: Random): FiniteProblem {
  const expressions = new Expressions(random);
  for (const name of random.list(random.below(3), i => `f${i}`)) {
    const sort = random.pick<Sort>(["Bool", VECTOR]);
    expressions.helpers.push({ name, sort, body: expressions.quantified({ k: sort }, 2) });
  }
  const helpers = expressions.helpers.map(
    ({ name, sort, body }) => `(define-fun ${name} ((k ${sort})) Bool ${body.text})`,
  );
  const [sort, other] = [random.pick(SORTS), random.pick(SORTS)];
  const scope = { j: sort, k: other };
  const assignments = below(SIZES[sort]).flatMap(j => below(SIZES[other]).map(k => ({ j, k })));
  const [fact, step, query] = [0, 1, 2].map(i => ({
    hasBody: i > 0,
    guard: expressions.of("Bool", scope, i === 0 ? 1 : 3),
    head: i < 2 ? expressions.of(sort, i === 0 ? {} : scope, 2) : undefined,
  }));
  const clauses = [fact, step, query];
  /** What the clauses derive from these facts, with −1 for `false`. */
  const image = (has: (value: number) => boolean): number[] =>
    clauses.flatMap(({ hasBody, guard, head }) =>
      assignments
        .filter(values => (!hasBody || has(values.j)) && guard.value(values))
        .map(values => head?.value(values) ?? -1),
    );
  let facts = new Set<number>();
  for (let size = -1; size < facts.size; facts = new Set(image(value => facts.has(value)))) size = facts.size;
  const assertions = clauses.map(
    ({ hasBody, guard, head }) =>
      `(assert (forall ((j ${sort}) (k ${other})) (=> (and ${hasBody ? "(p j)" : "true"} ${guard.text}) ${head ? `(p ${head.text})` : "false"})))`,
  );
  const models = random.list(MODELS, () => {
    const { text, value } = expressions.of("Bool", { k: sort }, 3);
    const has = (k: number): boolean => k >= 0 && value({ k }) === 1;
    return {
      text: `sat\n(${helpers.join("\n")}\n(define-fun p ((k ${sort})) Bool ${text}))`,
      holds: image(has).every(has),
    };
  });
  const script = [
    "(set-logic HORN)",
    `(declare-fun p (${sort}) Bool)`,
    ...helpers,
    ...assertions,
    "(check-sat)",
    "",
  ].join("\n");
  return { script, expected: facts.has(-1) ? "unsat" : "sat", models };
}

export async function trySolving({ script, expected }: FiniteProblem, settings: Settings): Promise<Finding> {
  const { verdict, method } = await solve(readProblem(script), { ...settings, memory: 2000 });
  if (verdict === "unknown") return { outcome: "unknown" };
  if (verdict === expected) return { outcome: `${verdict}, confirmed by enumeration` };
  return {
    outcome: "wrong",
    fault: { kind: `wrong ${verdict}`, detail: `by ${method}; enumeration says ${expected}` },
  };
}

export async function tryChecking(
  { script }: FiniteProblem,
  { text, holds }: FiniteProblem["models"][number],
  { timeout }: Settings,
): Promise<Finding> {
  const { status } = await check(readProblem(script), text, { timeout });
  const outcome = `a random model is ${status}`;
  return status === (holds ? "invalid" : "valid")
    ? { outcome, fault: { kind: `${outcome}, wrongly`, detail: text } }
    : { outcome };
}
