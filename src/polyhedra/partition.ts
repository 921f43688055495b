// Which variables hang together.
import { sortNumbers } from "./row.ts";

export interface Group<T> {
  /** Ascending. */
  readonly variables: readonly number[];
  readonly members: T[];
}

/** The finest grouping in which no two groups share a variable. Every item has at least one. */
export function partition<T extends { readonly variables: readonly number[] }>(items: readonly T[]): Group<T>[] {
  if (items.length <= 1) return items.length === 0 ? [] : [{ variables: items[0].variables, members: [items[0]] }];
  const firstUser = new Map<number, number>();
  const seen: number[] = [];
  const parent: number[] = [];
  for (let i = 0; i < items.length; i++) {
    parent.push(i);
    const { variables } = items[i];
    for (let k = 0; k < variables.length; k++) {
      const user = firstUser.get(variables[k]);
      if (user === undefined) {
        firstUser.set(variables[k], i);
        seen.push(variables[k]);
      } else {
        const a = root(parent, user);
        const b = root(parent, i);
        if (a < b) parent[b] = a;
        else parent[a] = b;
      }
    }
  }
  const groups: { variables: number[]; members: T[] }[] = [];
  const groupOf: number[] = [];
  for (let i = 0; i < items.length; i++) {
    const leader = root(parent, i);
    groupOf.push(leader === i ? groups.push({ variables: [], members: [] }) - 1 : groupOf[leader]);
    groups[groupOf[i]].members.push(items[i]);
  }
  sortNumbers(seen);
  for (let i = 0; i < seen.length; i++) groups[groupOf[firstUser.get(seen[i])!]].variables.push(seen[i]);
  return groups;
}

function root(parent: number[], item: number): number {
  while (parent[item] !== item) {
    parent[item] = parent[parent[item]];
    item = parent[item];
  }
  return item;
}
