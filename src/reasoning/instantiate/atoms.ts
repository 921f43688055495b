// Instances of formulas about least models: a lemma at the atoms that an obligation has, and an atom's last step.
import { cached } from "../../base/collections.ts";
import { boundVariables, not } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts, disjuncts } from "../../terms/walk.ts";

const MOST_TUPLES = 150;

/** The atoms that a quantifier assumes, if they have all its variables. */
export function premisesOf(quantifier: Term): Term[] | undefined {
  if (quantifier.op !== "forall") return undefined;
  const atoms = conjuncts(not(quantifier.args.at(-1)!)).filter(each => each.op === "atom");
  const args = atoms.flatMap(atom => atom.args);
  return atoms.length > 0 && boundVariables(quantifier).every(each => args.includes(each)) ? atoms : undefined;
}

/** Which terms some case of an obligation makes equal. */
export class Likeness {
  private readonly parents = new Map<Term, Term>();
  private readonly patterns = new Map<Term, Term[]>();

  add(equation: Term): void {
    const pending = [equation.args];
    for (const [left, right] of pending) {
      const [a, b] = [this.classOf(left), this.classOf(right)];
      if (a === b || (left.args.length + right.args.length === 0 && (left.op !== "var" || right.op !== "var")))
        continue;
      const [mine, theirs] = [a, b].map(each => this.patterns.get(each) ?? (each.op === "construct" ? [each] : []));
      this.parents.set(a, b);
      this.patterns.set(b, [...mine, ...theirs]);
      for (const one of mine)
        for (const other of theirs)
          if (one.data === other.data) pending.push(...one.args.map((arg, i) => [arg, other.args[i]]));
    }
  }

  /** Numbers may be equal by arithmetic. */
  mayBeEqual(left: Term, right: Term): boolean {
    return (
      left.sort.kind !== "Datatype" ||
      left.op === "construct" ||
      right.op === "construct" ||
      this.classOf(left) === this.classOf(right)
    );
  }

  private classOf(start: Term): Term {
    let term = start;
    while (this.parents.has(term)) term = this.parents.get(term)!;
    return term;
  }
}

/** The values at which the quantifier's premises are among the atoms. */
export function valuesAt(quantifier: Term, atoms: readonly Term[], likeness: Likeness): Term[][] {
  let bindings = [new Map<Term, Term>()];
  for (const premise of premisesOf(quantifier) ?? []) {
    const extended = (binding: Map<Term, Term>, atom: Term): Map<Term, Term>[] => {
      const next = new Map(binding);
      const fits = premise.args.every((arg, i) =>
        likeness.mayBeEqual(
          cached(next, arg, () => atom.args[i]),
          atom.args[i],
        ),
      );
      return fits ? [next] : [];
    };
    const alike = atoms.filter(atom => atom.data === premise.data);
    bindings = bindings.flatMap(binding => alike.flatMap(atom => extended(binding, atom))).slice(0, MOST_TUPLES);
  }
  return bindings.map(binding => boundVariables(quantifier).map(each => binding.get(each)!));
}

export function concludesAtom(quantifier: Term): boolean {
  return disjuncts(quantifier.args.at(-1)!).some(each => each.op === "atom");
}
