/**
 * Strongly connected components (Tarjan), without recursion.
 * Law: a component comes after every other component that it reaches.
 */
export function components<T>(nodes: Iterable<T>, successors: (node: T) => Iterable<T>): T[][] {
  const number = new Map<T, number>();
  const open: T[] = [];
  const path: { node: T; height: number; low: number; rest: Iterator<T> }[] = [];
  const result: T[][] = [];
  const enter = (node: T): void => {
    path.push({ node, height: open.length, low: number.size, rest: successors(node)[Symbol.iterator]() });
    number.set(node, number.size);
    open.push(node);
  };
  for (const root of nodes) {
    if (!number.has(root)) enter(root);
    while (path.length > 0) {
      const frame = path[path.length - 1];
      const next = frame.rest.next();
      if (!next.done) {
        const seen = number.get(next.value);
        if (seen === undefined) enter(next.value);
        else frame.low = Math.min(frame.low, seen);
        continue;
      }
      path.pop();
      if (frame.low === number.get(frame.node)) {
        const component = open.splice(frame.height);
        for (const member of component) number.set(member, Infinity);
        result.push(component);
      } else {
        const parent = path[path.length - 1];
        parent.low = Math.min(parent.low, frame.low);
      }
    }
  }
  return result;
}

/** The nodes of an acyclic graph that `roots` reach, each once and after its children. No recursion. */
export function postorder<T>(roots: Iterable<T>, children: (node: T) => readonly T[]): T[] {
  const seen = new Set<T>();
  const order: T[] = [];
  const path: T[] = [];
  const lists: (readonly T[])[] = [];
  const positions: number[] = [];
  const enter = (node: T): void => {
    if (seen.has(node)) return;
    seen.add(node);
    path.push(node);
    lists.push(children(node));
    positions.push(0);
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const top = path.length - 1;
      if (positions[top] < lists[top].length) {
        enter(lists[top][positions[top]++]);
      } else {
        order.push(path.pop()!);
        lists.pop();
        positions.pop();
      }
    }
  }
  return order;
}
