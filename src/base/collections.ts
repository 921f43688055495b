/** The value at `key`, made and stored on first use. */
export function cached<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) cached(groups, keyOf(item), (): T[] => []).push(item);
  return groups;
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The sublists of that length. */
export function combinations<T>(items: readonly T[], length: number): T[][] {
  if (length === 0) return [[]];
  return items.flatMap((first, i) => combinations(items.slice(i + 1), length - 1).map(rest => [first, ...rest]));
}
