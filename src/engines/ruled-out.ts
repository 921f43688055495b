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

  /** One sentence, with the best search that bounds the dimension and the best that does not. Undefined at first. */
  describe(): string | undefined {
    if (this.depths.size === 0) return undefined;
    if (this.isEverything) return "no counterexample exists, but no model was found";
    const everywhere = this.depths.get(Infinity) ?? 0;
    const bounded = [...this.depths].filter(([, depth]) => depth > everywhere).sort(([a], [b]) => b - a);
    // Dimension 0 says least, since it leaves out all that branches.
    const best = bounded.find(([dimension, depth]) => dimension > 0 && depth === Infinity) ?? bounded.at(0);
    if (!best) return `no counterexample up to depth ${everywhere}`;
    const within = best[1] < Infinity ? ` within depth ${best[1]}` : "";
    const rest = everywhere > 0 ? `, and none of any dimension within depth ${everywhere}` : "";
    return `no counterexample up to dimension ${best[0]}${within}${rest}`;
  }
}
