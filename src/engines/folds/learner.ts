// Proves the queries with lemmas that the samples suggest. Where a clause fails to give what is asked of it, the solver's
// model shows a state of a body atom, and the shortest lemma that excludes this state but no sample is added. If there is
// none, the head's state counts as a sample from then on. Only the lemmas that a proof uses are proved in turn.
import { cached, unique } from "../../base/collections.ts";
import { withLemmas, type Model } from "../../horn/model.ts";
import { clausesByHead, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { withInjectivity } from "../../stages/datatypes/peano.ts";
import { and, quantify } from "../../terms/build.ts";
import { functionGroups } from "../../terms/functions.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { freeVariables, freshCopy, substitute } from "../../terms/walk.ts";
import { withArrays } from "./columns.ts";
import { PROBE } from "./features.ts";
import { Obligations, type Language, type Lemma, type State } from "./obligations.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Teacher extends Language {
  vocabulary(predicate: Predicate): Vocabulary;
}

/** A clause must give a lemma about its head. A query is asked for none. */
interface Task {
  readonly clause: Clause;
  readonly goal: Lemma | undefined;
}

const LONGEST_LEMMA = 4;
const MINIMISATION_STEPS = 60_000;
/** Lemmas up to this length are taken for all the body's atoms at once. */
const SHORT_LEMMA = 2;

export class Learner {
  private readonly definitions: Map<Predicate, Clause[]>;
  private readonly obligations = new Map<Clause, Obligations>();
  /** Those that have not failed. */
  private readonly lemmas = new Map<Predicate, Set<Lemma>>();
  private readonly proofs = new Map<Lemma | undefined, Map<Clause, readonly Lemma[]>>();
  private readonly formulas = new Map<Predicate, Set<Term>>();

  constructor(
    private readonly system: ClauseSystem,
    private readonly teacher: Teacher,
    private readonly context: Context,
  ) {
    this.definitions = clausesByHead(system);
  }

  /** Undefined if the lemmas that it can state do not exclude a query. */
  async solve(): Promise<Model | undefined> {
    try {
      for (;;) {
        const { needed, open } = this.survey();
        if (!open) return this.modelOf(await this.minimise(needed));
        if (!(await this.work(open)) && !open.goal) return undefined;
      }
    } finally {
      for (const { prover } of this.obligations.values()) prover.close();
    }
  }

  private lemmasOf(predicate: Predicate): Set<Lemma> {
    return cached(this.lemmas, predicate, () => new Set(this.teacher.laws(predicate)));
  }

  private proofsOf(goal: Lemma | undefined): Map<Clause, readonly Lemma[]> {
    return cached(this.proofs, goal, () => new Map<Clause, readonly Lemma[]>());
  }

  /** The lemmas that the queries rest on, and an open task with a shortest body: a wrong lemma fails soonest there. */
  private survey(): { needed: Lemma[]; open: Task | undefined } {
    const goals = new Set<Lemma | undefined>([undefined]);
    let open: Task | undefined;
    for (const goal of goals) {
      const clauses = goal ? (this.definitions.get(goal.predicate) ?? []) : this.system.clauses.filter(isQuery);
      this.context.budget.tick(clauses.length);
      for (const clause of clauses) {
        const uses = this.proofsOf(goal).get(clause);
        if (uses?.every(each => this.lemmasOf(each.predicate).has(each))) for (const each of uses) goals.add(each);
        else if (!open || clause.body.length < open.clause.body.length) open = { clause, goal };
      }
    }
    return { needed: [...goals].filter(each => each !== undefined), open };
  }

  private async work({ clause, goal }: Task): Promise<boolean> {
    const obligations = cached(this.obligations, clause, () => new Obligations(clause, this.teacher, this.context));
    const predicates = unique(clause.body.map(atom => atom.predicate));
    for (;;) {
      await this.context.budget.breathe();
      const available = predicates.flatMap(predicate => [...this.lemmasOf(predicate)]);
      const attempt = await obligations.attempt(goal, available);
      if (attempt.proved) {
        this.proofsOf(goal).set(clause, attempt.uses);
        return true;
      }
      if (this.exclude(attempt.body)) continue;
      if (goal) this.lemmasOf(goal.predicate).delete(goal);
      if (goal && !goal.law) this.teacher.vocabulary(goal.predicate).admit(attempt.head);
      return false;
    }
  }

  /** Drops the lemmas that the others can do without, the last found first. A small model is quicker to check. */
  private async minimise(proved: readonly Lemma[]): Promise<readonly Lemma[]> {
    let needed = proved;
    const { budget } = this.context;
    const end = budget.stepsUsed + MINIMISATION_STEPS;
    const size = (lemma: Lemma): number => functionGroups([lemma.formula]).length;
    for (const lemma of proved.toReversed().sort((a, b) => size(b) - size(a))) {
      if (budget.stepsUsed > end) break;
      const others = needed.filter(each => each !== lemma);
      if (others.length < needed.length && (await this.doWithout(lemma, others))) needed = this.survey().needed;
    }
    return needed;
  }

  private async doWithout(lemma: Lemma, others: readonly Lemma[]): Promise<boolean> {
    for (const goal of [undefined, ...others]) {
      for (const [clause, uses] of this.proofsOf(goal)) {
        if (!uses.includes(lemma)) continue;
        const attempt = await this.obligations.get(clause)!.attempt(goal, others);
        if (!attempt.proved) return false;
        this.proofsOf(goal).set(clause, attempt.uses);
      }
    }
    return true;
  }

  /** Adds a lemma that rules out one of the states, if there is one. */
  private exclude(all: readonly State[]): boolean {
    const states = all.filter(({ predicate }) => ![...this.lemmasOf(predicate)].some(each => each.law?.exact));
    const vocabularies = states.map(({ predicate }) => this.teacher.vocabulary(predicate));
    let separations = states.map(({ point }, i) => vocabularies[i].separation(point));
    for (let size = 0; size <= LONGEST_LEMMA; size++) {
      if (size === 2) {
        for (const each of vocabularies) each.addGuardedEquations();
        separations = states.map(({ point }, i) => vocabularies[i].separation(point));
      }
      const found = separations.flatMap((separation, i) => {
        const best = separation.find(size);
        return best
          ? [{ merit: best.merit, predicate: states[i].predicate, formula: vocabularies[i].lemma(best.cube) }]
          : [];
      });
      let added = false;
      for (const { predicate, formula } of found.sort((a, b) => b.merit - a.merit)) {
        // A lemma comes up again only if floating point misjudged a state.
        const tried = cached(this.formulas, predicate, () => new Set<Term>());
        if (tried.has(formula) || (added && size > SHORT_LEMMA)) continue;
        tried.add(formula);
        this.lemmasOf(predicate).add({ predicate, formula });
        added = true;
      }
      if (added) return true;
    }
    return false;
  }

  private modelOf(needed: readonly Lemma[]): Model {
    const present = withArrays(needed.map(each => each.formula));
    const model = new Map(
      this.system.predicates.map(predicate => {
        const own = needed.filter(each => each.predicate === predicate).map(each => present(each.formula));
        const probe = freshCopy(PROBE);
        const probed = quantify("forall", [probe], substitute(and(own.filter(isProbed)), [[PROBE, probe]]));
        return [predicate, and([...own.filter(each => !isProbed(each)), probed])];
      }),
    );
    const numbered = [...this.obligations.values()].flatMap(({ prover }) => [...prover.reduction.numbered]);
    const supports = needed.flatMap(({ law }) => (law?.support ? [[law.support.statement]] : []));
    return withInjectivity(withLemmas(model, supports), numbered);
  }
}

function isProbed(formula: Term): boolean {
  return freeVariables([formula]).includes(PROBE);
}
