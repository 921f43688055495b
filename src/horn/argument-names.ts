import { cached, groupBy } from "../base/collections.ts";
import { variable, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { instantiate } from "./model.ts";
import type { Atom, ClauseSystem } from "./system.ts";

/** For a person: the parameters of each predicate, named as the clauses most often name those arguments. */
export class ArgumentNames {
  private readonly atoms: ReadonlyMap<Predicate, readonly Atom[]>;
  private readonly known = new Map<Predicate, Variable[]>();

  constructor({ clauses }: ClauseSystem) {
    // Bodies go first and so win a tie: a head often has the names of the next state.
    const atoms = [...clauses.flatMap(clause => clause.body), ...clauses.map(clause => clause.head)];
    this.atoms = groupBy(atoms, atom => atom.predicate);
  }

  /** Law: their names differ. */
  parametersOf(predicate: Predicate): Variable[] {
    return cached(this.known, predicate, () => {
      const taken = new Set<string>();
      return predicate.sorts.map((sort, place) => {
        const written = (this.atoms.get(predicate) ?? []).flatMap(({ args }) => {
          const arg = args[place];
          return arg.op === "var" && !taken.has(arg.data) ? [arg.data] : [];
        });
        const [commonest] = [...groupBy(written, name => name).values()].sort((a, b) => b.length - a.length);
        let name = commonest?.[0] ?? `x${place}`;
        while (taken.has(name)) name += "_";
        taken.add(name);
        return variable(name, sort);
      });
    });
  }

  /** A formula of a model, over those parameters. */
  restate(predicate: Predicate, formula: Term): Term {
    return instantiate(formula, { predicate, args: this.parametersOf(predicate) });
  }
}
