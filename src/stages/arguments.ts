// For stages that add, drop or replace the arguments of predicates.
import { instantiate, parametersOf, type Model } from "../horn/model.ts";
import { GOAL, type Atom, type ClauseSystem } from "../horn/system.ts";
import type { Sort } from "../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../terms/term.ts";

/** What stands for one old argument: nothing to drop it, itself to keep it, or several things. */
export type Expansion<Old, New> = (old: Old, position: number, predicate: Predicate) => readonly New[];

/** Gives each predicate a namesake, whose arguments are the expansions of the old ones and then the added ones. */
export class NewArguments {
  readonly predicates: readonly Predicate[];
  private readonly namesakes = new Map([[GOAL, GOAL]]);
  private readonly widths = new Map<Predicate, readonly number[]>([[GOAL, []]]);

  constructor(
    private readonly old: ClauseSystem,
    sorts: Expansion<Sort, Sort>,
    added: (predicate: Predicate) => readonly Sort[] = () => [],
  ) {
    this.predicates = old.predicates.map(predicate => {
      const groups = predicate.sorts.map((sort, position) => sorts(sort, position, predicate));
      const namesake = { name: predicate.name, sorts: [...groups.flat(), ...added(predicate)] };
      this.namesakes.set(predicate, namesake);
      this.widths.set(
        predicate,
        groups.map(group => group.length),
      );
      return namesake;
    });
  }

  /** GOAL is its own. */
  namesake(predicate: Predicate): Predicate {
    return this.namesakes.get(predicate)!;
  }

  atom({ predicate, args }: Atom, expand: Expansion<Term, Term>, added: readonly Term[] = []): Atom {
    const expanded = args.flatMap((arg, position) => expand(arg, position, predicate));
    return { predicate: this.namesake(predicate), args: [...expanded, ...added] };
  }

  /** The arguments or the fact of a namesake, as one group for each argument of the old `predicate`. */
  groups<T>(predicate: Predicate, items: readonly T[]): T[][] {
    let end = 0;
    return this.widths.get(predicate)!.map(width => items.slice(end, (end += width)));
  }

  /** Each old predicate holds where its namesake holds of the terms that `expand` makes of the old parameters. */
  modelBack(
    model: Model,
    expand: Expansion<Term, Term>,
    added: (predicate: Predicate) => readonly Term[] = () => [],
  ): Model {
    return new Map(
      this.old.predicates.map(predicate => {
        const atom = this.atom({ predicate, args: parametersOf(predicate) }, expand, added(predicate));
        return [predicate, instantiate(model.get(atom.predicate) ?? TRUE, atom)];
      }),
    );
  }
}
