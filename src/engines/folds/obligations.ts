// One clause, ready to be asked whether lemmas about its body imply one about its head.
import { cached, unique } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import { GOAL, type Atom, type Clause } from "../../horn/system.ts";
import { dataflowOrder, outputsOf, variablesIn, type Modes } from "../../reasoning/programs/modes.ts";
import type { Context } from "../../smt/solver.ts";
import { sizeOf } from "../../stages/datatypes/folds.ts";
import { and, not } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import { listShape } from "../../terms/theories/datatype-sorts.ts";
import { substitution } from "../../terms/walk.ts";
import { columnsOf, isPosition } from "./columns.ts";
import { PROBE, type Feature } from "./features.ts";
import type { Point } from "./points.ts";
import type { Law } from "./positions.ts";
import { Prover } from "./prover.ts";

/** A candidate invariant of a predicate. It holds for every value of the probe. */
export interface Lemma {
  readonly predicate: Predicate;
  readonly formula: Term;
  readonly law?: Law;
}

export interface Language {
  readonly modes: Modes;
  readonly depth: number;
  features(predicate: Predicate): readonly Feature[];
  laws(predicate: Predicate): readonly Lemma[];
}

/** The features of an atom in a model. */
export interface State {
  readonly predicate: Predicate;
  readonly point: Point;
}

export type Attempt =
  | { readonly proved: true; readonly uses: readonly Lemma[] }
  | { readonly proved: false; readonly body: readonly State[]; readonly head: Point };

/** An atom with a value for the probe. */
interface Site {
  readonly atom: Atom;
  readonly reduce: (formula: Term) => Term;
  readonly features: readonly Term[];
}

const MOST_PROBES = 4;
const MOST_POSITIONS = 24;

export class Obligations {
  readonly prover: Prover;
  private readonly head: Site;
  private readonly body: Site[];
  private readonly premises = new Map<Lemma, Term>();

  constructor(
    readonly clause: Clause,
    private readonly language: Language,
    private readonly context: Context,
  ) {
    this.prover = new Prover(language.depth, context);
    this.prover.assert(this.prover.reduce(clause.constraint));
    // Beyond the constraint, a proof should do without induction, so that any solver can check it.
    this.prover.reduction.exact = false;
    const probe = variable("probe", INT);
    this.head = this.site(clause.head, probe);
    const first = clause.body.map(atom => this.site(atom, probe));
    for (const site of [this.head, ...first]) {
      const laws = site.atom.predicate === GOAL ? [] : language.laws(site.atom.predicate);
      for (const { law } of laws) if (law?.support) this.prover.assert(site.reduce(law.support.instances));
    }
    const further = this.probes().filter(each => each !== probe);
    const probed = clause.body.filter(atom => language.features(atom.predicate).some(each => each.term === PROBE));
    this.body = [...first, ...probed.flatMap(atom => further.map(each => this.site(atom, each)))];
    this.instantiateLaws();
  }

  /** Without a goal, the body must be contradictory. */
  async attempt(goal: Lemma | undefined, available: readonly Lemma[]): Promise<Attempt> {
    const premises = new Map(available.map(lemma => [this.premise(lemma), lemma]));
    premises.delete(TRUE);
    const denial = goal ? not(this.head.reduce(goal.formula)) : TRUE;
    const outcome = await this.prover.check([denial, ...premises.keys()]);
    if ("core" in outcome) return { proved: true, uses: outcome.core.flatMap(each => premises.get(each) ?? []) };
    const body = this.body.map(site => ({ predicate: site.atom.predicate, point: pointOf(site, outcome.evaluate) }));
    return { proved: false, body, head: pointOf(this.head, outcome.evaluate) };
  }

  private premise(lemma: Lemma): Term {
    return cached(this.premises, lemma, () => {
      const sites = this.body.filter(site => site.atom.predicate === lemma.predicate);
      return and(unique(sites.map(site => site.reduce(lemma.formula))));
    });
  }

  private reducer(atom: Atom, probe: Term): (formula: Term) => Term {
    const pairs = parametersOf(atom.predicate).map((each, i) => [each, atom.args[i]] as const);
    const instantiate = substitution([...pairs, [PROBE, probe]], this.context.budget);
    return formula => this.prover.reduce(instantiate(formula));
  }

  private site(atom: Atom, probe: Term): Site {
    const reduce = this.reducer(atom, probe);
    const features = atom.predicate === GOAL ? [] : this.language.features(atom.predicate);
    return { atom, reduce, features: features.map(each => reduce(each.term)) };
  }

  /** The values that the clause counts the occurrences of. */
  private probes(): Term[] {
    const applications = [...this.prover.reduction.subjects.values()].flatMap(each => each.applications);
    const counted = applications.filter(({ target, args }) => args[1]?.sort === INT && !isPosition(target));
    return unique(counted.map(each => each.args[1])).slice(0, MOST_PROBES);
  }

  /** From the head and the last results back to the inputs, since each instance speaks of new positions of an input. */
  private instantiateLaws(): void {
    const { clause, language } = this;
    const instances = new Map<Lemma, Term[]>();
    const addInstance = (lemma: Lemma, atom: Atom, position: Term): void =>
      void cached(instances, lemma, (): Term[] => []).push(this.reducer(atom, position)(lemma.formula));
    if (clause.head.predicate !== GOAL)
      for (const lemma of language.laws(clause.head.predicate)) this.head.reduce(lemma.formula);
    const atoms = dataflowOrder(clause, language.modes).map(i => clause.body[i]);
    for (const atom of atoms)
      for (const lemma of language.laws(atom.predicate)) if (!lemma.law?.list) addInstance(lemma, atom, PROBE);
    // Where two atoms give the same result, what is known of the inputs of one tells of those of the other.
    const results = atoms.flatMap(atom => outputsOf(atom, language.modes).flatMap(variablesIn));
    for (const atom of unique(results).length < results.length ? atoms : []) {
      for (const { source, list } of language.laws(atom.predicate).flatMap(lemma => lemma.law ?? [])) {
        if (!source || !list) continue;
        for (const position of this.positionsOf(this.reducer(atom, PROBE)(source.list)).slice(0, MOST_PROBES)) {
          const reached = this.reducer(atom, position)(source.position);
          this.reducer(atom, reached)(columnsOf(list.sort)[0].at(list, PROBE));
        }
      }
    }
    for (const atom of atoms.reverse()) {
      for (const lemma of language.laws(atom.predicate)) {
        if (!lemma.law?.list) continue;
        const list = this.reducer(atom, PROBE)(lemma.law.list);
        cached(instances, lemma, (): Term[] => []);
        for (const position of this.positionsOf(list).slice(0, MOST_POSITIONS)) addInstance(lemma, atom, position);
      }
    }
    for (const [lemma, all] of instances) this.premises.set(lemma, and(all));
  }

  /** Those of its explicit elements, and those at which its unknown rest has been read. */
  private positionsOf(list: Term): Term[] {
    const shape = listShape(list.sort);
    if (!shape) return [];
    const positions: Term[] = [];
    let rest = list;
    while (rest.op === "construct" && rest.data === shape.link) {
      rest = rest.args[shape.link.fields.indexOf(shape.rest)];
      positions.push(this.prover.reduce(sizeOf(rest)));
    }
    const read = variablesIn(rest).flatMap(each => this.prover.reduction.subjects.get(each)?.applications ?? []);
    return unique([...positions, ...read.filter(each => isPosition(each.target)).map(each => each.args[1])]);
  }
}

function pointOf({ features }: Site, evaluate: Evaluator): Point {
  return features.map(term => {
    const value = evaluate(term);
    return value instanceof Rational ? Number(value.num) : Number(value === true);
  });
}
