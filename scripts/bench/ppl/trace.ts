// A trace is the list of calls that some work made on Polyhedron, with their results. Call n makes value n, if it makes one.
import { Budget } from "../../../src/base/budget.ts";
import type { Bounds, Constraint } from "../../../src/polyhedra/constraint.ts";
import { DEFAULT_ROOM, Polyhedron } from "../../../src/polyhedra/polyhedron.ts";

export interface Call {
  readonly name:
    "of" | "meet" | "hull" | "project" | "widen" | "constraints" | "isEmpty" | "includes" | "entails" | "bounds";
  readonly operands: readonly number[];
  /** The constraints of `of`, the thresholds of `widen`, or the one row of `entails` and `bounds`. */
  readonly rows?: readonly Constraint[];
  readonly kept?: readonly number[];
  readonly room?: number;
  /** The constraints of the value made. */
  readonly result?: readonly Constraint[];
  readonly answer?: boolean | Bounds;
}

export type Trace = readonly Call[];

const RECORDED = [
  "meet",
  "hull",
  "project",
  "widen",
  "tighten",
  "constraints",
  "isEmpty",
  "includes",
  "entails",
  "bounds",
] as const;
const unlimited = new Budget();

function variablesOf(rows: readonly Constraint[]): number[] {
  return [...new Set(rows.flatMap(row => [...row.coefficients.keys()]))];
}

/** Runs `work` and notes its first `limit` calls. */
export async function record(work: () => unknown, limit = Infinity): Promise<Trace> {
  const calls: Call[] = [];
  const ids = new Map<Polyhedron, number>();
  const made = (value: Polyhedron, call: Call): number => {
    ids.set(value, calls.length);
    return calls.push({ ...call, result: call.name === "of" ? undefined : value.constraints(unlimited) }) - 1;
  };
  const given = (rows: readonly Constraint[]): number => calls.push({ name: "of", operands: [], rows }) - 1;
  const id = (value: Polyhedron): number =>
    ids.get(value) ?? made(value, { name: "of", operands: [], rows: value.constraints(unlimited) });

  const note = (name: (typeof RECORDED)[number], self: Polyhedron, args: unknown[], outcome: unknown): unknown => {
    const own = id(self);
    const other = args[0] instanceof Polyhedron ? [id(args[0])] : [];
    const value = outcome as Polyhedron;
    const room = (args[2] as number | undefined) ?? DEFAULT_ROOM;
    switch (name) {
      case "meet":
        return made(value, { name, operands: [own, other[0] ?? given(args[0] as Constraint[])] });
      case "hull":
        return made(value, { name, operands: [own, ...other], room });
      case "widen":
        return made(value, { name, operands: [own, ...other], rows: args[1] as Constraint[] });
      case "project":
        return made(value, {
          name,
          operands: [own],
          room,
          kept: variablesOf(calls[own].result ?? calls[own].rows!).filter(args[0] as () => boolean),
        });
      // PPL rounds differently, so both sides just meet with the rounded rows.
      case "tighten":
        return (
          value === self ||
          made(value, {
            name: "meet",
            operands: [own, given(value.constraints(unlimited).filter(row => !self.entails(row, unlimited)))],
          })
        );
      case "constraints":
        return calls.push({ name, operands: [own] });
      case "entails":
        return calls.push({ name, operands: [own], rows: [args[0] as Constraint], answer: outcome as boolean });
      case "bounds":
        return calls.push({
          name,
          operands: [own],
          rows: [{ coefficients: args[0] as Map<number, bigint>, constant: 0n, relation: ">=" }],
          answer: outcome as Bounds,
        });
      default:
        return calls.push({ name, operands: [own, ...other], answer: outcome as boolean });
    }
  };

  let busy = false;
  const spy = (
    owner: object,
    name: string,
    observe: (self: Polyhedron, args: unknown[], outcome: unknown) => unknown,
  ): (() => void) => {
    const original = Reflect.get(owner, name);
    Reflect.set(owner, name, function (this: Polyhedron, ...args: unknown[]) {
      if (busy || calls.length >= limit) return original.apply(this, args);
      busy = true;
      try {
        const outcome = original.apply(this, args);
        observe(this, args, outcome);
        return outcome;
      } finally {
        busy = false;
      }
    });
    return () => Reflect.set(owner, name, original);
  };
  const undo = [
    spy(Polyhedron, "of", (_, [rows], value) => ids.set(value as Polyhedron, given(rows as Constraint[]))),
    ...RECORDED.map(name => spy(Polyhedron.prototype, name, (self, args, outcome) => note(name, self, args, outcome))),
  ];
  try {
    await work();
  } finally {
    undo.forEach(restore => restore());
  }
  return compact(calls);
}

/** Closes the gaps that Bool arguments leave among the variables, since PPL would pay for them as dimensions. */
function compact(calls: Trace): Trace {
  const parent = calls.map((_, i) => i);
  const root = (i: number): number => {
    while (parent[i] !== i) i = parent[i];
    return i;
  };
  calls.forEach((call, i) =>
    call.operands.forEach(operand => {
      const [a, b] = [root(i), root(operand)];
      parent[Math.max(a, b)] = Math.min(a, b);
    }),
  );
  const used = calls.map(() => new Set<number>());
  calls.forEach((call, i) => variablesOf(call.rows ?? []).forEach(variable => used[root(i)].add(variable)));
  const names = used.map(set => new Map([...set].sort((a, b) => a - b).map((variable, i) => [variable, i])));
  return calls.map((call, i) => {
    const name = (variable: number): number => names[root(i)].get(variable)!;
    const renamed = (rows?: readonly Constraint[]): Constraint[] | undefined =>
      rows?.map(row => ({
        ...row,
        coefficients: new Map([...row.coefficients].map(([variable, c]) => [name(variable), c])),
      }));
    return { ...call, rows: renamed(call.rows), result: renamed(call.result), kept: call.kept?.map(name) };
  });
}

/** The trace as the words that driver.cc reads. Every call has every field. */
export function wordsOf(trace: Trace): string {
  const list = <T>(items: readonly T[], word: (item: T) => string | number): string =>
    [items.length, ...items.map(word)].join(" ");
  const rows = (all: readonly Constraint[] = []): string =>
    list(all, row => `${row.relation} ${row.constant} ${list([...row.coefficients], entry => entry.join(" "))}`);
  const answer = (value: Call["answer"]): string =>
    typeof value === "object"
      ? [value.lower, value.upper].map(bound => bound?.join("/") ?? "none").join(",")
      : String(value);
  return trace
    .map(call =>
      [
        call.name,
        list(call.operands, String),
        rows(call.rows),
        list(call.kept ?? [], String),
        rows(call.result),
        answer(call.answer),
      ].join(" "),
    )
    .join("\n");
}
