import { cached } from "../../base/collections.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";

/** For each argument of each predicate, the name of the variable that the clauses most often put there. */
export function argumentNames(system: ClauseSystem): Map<Predicate, string[]> {
  const votes = new Map(system.predicates.map(each => [each, each.sorts.map(() => new Map<string, number>())]));
  for (const { head, body } of system.clauses) {
    // A head often has the primed or numbered twin of a name, so bodies come first and win ties.
    for (const { predicate, args } of [...body, head]) {
      args.forEach((arg, i) => {
        const counts = votes.get(predicate)![i];
        if (arg.op === "var" && !arg.data.startsWith("_")) counts.set(arg.data, cached(counts, arg.data, () => 0) + 1);
      });
    }
  }
  return new Map([...votes].map(([predicate, counts]) => [predicate, choose(counts)]));
}

function choose(votes: readonly ReadonlyMap<string, number>[]): string[] {
  const taken = new Set<string>();
  return votes.map((counts, position) => {
    const ranked = [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => name);
    let name = ranked.find(each => !taken.has(each)) ?? `x${position}`;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  });
}
