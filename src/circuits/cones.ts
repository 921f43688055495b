// Walks over the gates that some bits depend on.
import { NONE, type Bit, type Graph } from "./graph.ts";

/** The nodes that the roots depend on, in ascending order. `beyond` gives a further bit that a leaf depends on, or NONE. */
export function coneOf(graph: Graph, roots: readonly Bit[], beyond?: (leaf: number) => Bit): Int32Array {
  const { inputs } = graph;
  const seen = new Uint8Array(graph.size);
  const nodes: number[] = [];
  const reach = (bit: Bit): void => {
    if (bit < 2 || seen[bit >> 1]) return;
    seen[bit >> 1] = 1;
    nodes.push(bit >> 1);
  };
  roots.forEach(reach);
  for (const node of nodes) {
    if (inputs[3 * node] !== NONE) for (let i = 0; i < 3; i++) reach(inputs[3 * node + i]);
    else if (beyond) reach(beyond(node));
  }
  return Int32Array.from(nodes).sort();
}

/** A copy of parts of one graph in another, with any bits in the place of its leaves. Gates are copied on demand. */
export class Copy {
  private readonly images: Int32Array;

  constructor(
    private readonly source: Graph,
    private readonly target: Graph,
    private readonly atLeaf: (leaf: number) => Bit,
  ) {
    this.images = new Int32Array(source.size).fill(NONE, 1);
  }

  /** NONE if it has not been copied. */
  known(bit: Bit): Bit {
    const image = this.images[bit >> 1];
    return image === NONE ? NONE : image ^ (bit & 1);
  }

  set(node: number, image: Bit): void {
    this.images[node] = image;
  }

  of(root: Bit): Bit {
    const { images, target } = this;
    if (images[root >> 1] !== NONE) return this.known(root);
    const { inputs } = this.source;
    const pending = [root >> 1];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const a = inputs[3 * node];
      const b = inputs[3 * node + 1];
      const c = inputs[3 * node + 2];
      if (images[node] !== NONE) pending.pop();
      else if (a === NONE) images[node] = this.atLeaf(node);
      else if (images[a >> 1] === NONE) pending.push(a >> 1);
      else if (images[b >> 1] === NONE) pending.push(b >> 1);
      else if (c === NONE) images[node] = target.and(this.known(a), this.known(b));
      else if (images[c >> 1] === NONE) pending.push(c >> 1);
      else images[node] = target.mux(this.known(a), this.known(b), this.known(c));
    }
    return this.known(root);
  }
}
