// How far the searches for a counterexample have got.

export class RuledOut {
  /** For each bound on dimension, the depth up to which no counterexample exists. Either may be Infinity. */
  private readonly depths = new Map<number, number>();

  /** Whether this goes deeper than before at that dimension. */
  add(dimension: number, depth: number): boolean {
    if (depth <= (this.depths.get(dimension) ?? 0)) return false;
    this.depths.set(dimension, depth);
    return true;
  }

  get isEverything(): boolean {
    return this.depths.get(Infinity) === Infinity;
  }

  /** Such as "no counterexample up to dimension 2, depth 14". Undefined while nothing is ruled out. */
  describe(): string | undefined {
    if (this.depths.size === 0) return undefined;
    if (this.isEverything) return "no counterexample exists, but no model was found";
    const known = [...this.depths].sort(([a], [b]) => (a < b ? -1 : 1));
    const best = known.filter(([, depth], i) => known.slice(i + 1).every(([, other]) => other < depth));
    const phrases = best.map(([dimension, depth]) =>
      [dimension < Infinity && `dimension ${dimension}`, depth < Infinity && `depth ${depth}`]
        .filter(Boolean)
        .join(", "),
    );
    return `no counterexample up to ${phrases.join(", nor up to ")}`;
  }
}
