// Predicate pairing (De Angelis, Fioravanti, Pettorossi and Proietti, 2016). Atoms of one body become one predicate, whose
// clauses unfold them together. Its invariants relate several derivations, and go back as lemmas by induction on those.
import { cached, unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { mapSteps, withoutLoops, type Step } from "../../horn/derivation.ts";
import { featuresOf } from "../../horn/features.ts";
import {
  EPSILON,
  GENERATED,
  GOAL,
  GOAL_ATOM,
  clausesByHead,
  variablesOf,
  type Atom,
  type Clause,
  type ClauseSystem,
} from "../../horn/system.ts";
import { dataflowOrder, type Modes } from "../../reasoning/programs/modes.ts";
import { programOf } from "../../reasoning/programs/program.ts";
import { solved } from "../../reasoning/programs/solved.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { inLogic, satisfy, type Context } from "../../smt/solver.ts";
import { and } from "../../terms/build.ts";
import { TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { conjuncts } from "../../terms/walk.ts";
import { tuplesAmong, type Alignment } from "./alignment.ts";
import { certificateOf } from "./certificate.ts";
import { Resolvent } from "./resolvent.ts";

const MOST_TUPLES = 40;
const MOST_CLAUSES = 400;
/** The search for a lemma's proof unfolds no deeper. */
const DEEPEST_UNFOLDING = 2;

/** A new predicate, which holds where all the atoms do. They are over `variables`, its arguments. */
export interface Tuple {
  readonly predicate: Predicate;
  readonly variables: readonly Variable[];
  readonly atoms: readonly Atom[];
}

interface Source {
  readonly resolvent: Resolvent;
  /** The clause that it began with. */
  readonly start: Clause;
  /** The nodes that each atom of the new body stands for. */
  readonly groups: readonly (readonly number[])[];
}

export async function pairing(old: ClauseSystem, alignment: Alignment, context: Context): Promise<Transformed> {
  const product = new Product(old, alignment, context);
  await product.build();
  const tuples = [...product.tuples.values()];
  if (!tuples.some(each => each.atoms.length > 1)) throw new GaveUp("no atoms go together");
  const system = {
    predicates: [...old.predicates, ...tuples.map(each => each.predicate)],
    clauses: [...product.sources.keys()],
  };
  return {
    system,
    keepsLemmas: true,
    modelBack: async (model, { budget }) =>
      certificateOf(model, { old, system, tuples, tables: product.tables }, budget),
    async derivationBack(derivation) {
      const [last] = mapSteps<Step[]>(withoutLoops(derivation), (step, premises) => {
        const { resolvent, start, groups } = product.sources.get(step.clause)!;
        const given = new Map(groups.flatMap((nodes, i) => nodes.map((node, k) => [node, premises[i][k]] as const)));
        const { steps, values } = resolvent.stepsFrom(given, step.values, start.body.length);
        if (tuples.some(each => each.predicate === start.head.predicate)) return steps;
        return [
          {
            clause: start,
            fact: step.fact,
            premises: steps,
            values: new Map(variablesOf(start).map((each, i) => [each, values[i]])),
          },
        ];
      });
      return last;
    },
  };
}

class Product {
  readonly tuples = new Map<string, Tuple>();
  readonly sources = new Map<Clause, Source>();
  /** The predicates that reach no recursion. They are always unfolded. */
  readonly tables = new Set<Predicate>();
  private readonly recursive = new Set<Predicate>();
  private readonly definitions: Map<Predicate, Clause[]>;
  private readonly modes: Modes;

  constructor(
    private readonly old: ClauseSystem,
    private readonly alignment: Alignment,
    private readonly context: Context,
  ) {
    this.definitions = clausesByHead(old);
    this.modes = programOf(old, context.budget).modes;
    for (const { predicates, recursive } of dependencyOrder(old)) {
      const premises = (this.definitions.get(predicates[0]) ?? []).flatMap(clause => clause.body);
      if (recursive) for (const each of predicates) this.recursive.add(each);
      else if (predicates[0] !== GOAL && premises.every(atom => this.tables.has(atom.predicate)))
        this.tables.add(predicates[0]);
    }
  }

  async build(): Promise<void> {
    for (const clause of this.old.clauses.filter(({ head }) => !this.tables.has(head.predicate)))
      await this.expand(clause, () => false, this.recursive.has(clause.head.predicate) ? 4 : 1);
    for (const { predicate, variables, atoms } of this.tuples.values()) {
      const start = {
        id: EPSILON,
        origin: GENERATED,
        head: { predicate, args: variables },
        body: atoms,
        constraint: TRUE,
      };
      await this.expand(start, (resolvent, node) => this.isDue(resolvent, node, atoms), this.alignment.strides ? 1 : 2);
    }
  }

  private isDue(resolvent: Resolvent, node: number, atoms: readonly Atom[]): boolean {
    const { depth, root } = resolvent.nodes[node];
    const { predicate, args } = resolvent.atomOf(node);
    if (node === 0) return true;
    // A caller comes first, and the others wait until it has reached its recursion.
    if (!this.recursive.has(atoms[0].predicate)) return false;
    const { strides } = this.alignment;
    if (strides) return depth < strides[root] && predicate === atoms[root].predicate;
    const heads = this.definitions.get(predicate)?.map(each => solved(each, this.context.budget).clause.head) ?? [];
    const meetsPattern = (arg: Term, i: number): boolean =>
      arg.op === "construct" && i !== this.modes.get(predicate) && heads.some(head => head.args[i].op === "construct");
    return depth < DEEPEST_UNFOLDING && args.some(meetsPattern);
  }

  private async expand(
    start: Clause,
    isDue: (resolvent: Resolvent, node: number) => boolean,
    least: number,
  ): Promise<void> {
    const { budget } = this.context;
    const pending = [Resolvent.of(start).solved(budget)];
    for (const resolvent of pending) {
      if (pending.length > 4 * MOST_CLAUSES) throw new GaveUp("the product has too many clauses");
      if (!resolvent || (await this.isVoid(resolvent.clause))) continue;
      const table = resolvent.open.find(node => this.tables.has(resolvent.atomOf(node).predicate));
      const next = table ?? resolvent.open.find(node => isDue(resolvent, node));
      if (next === undefined) this.fold(resolvent, start, least);
      else
        for (const each of this.definitions.get(resolvent.atomOf(next).predicate) ?? [])
          pending.push(resolvent.unfolded(next, each, budget));
    }
  }

  private async isVoid({ constraint }: Clause): Promise<boolean> {
    const linear = and(conjuncts(constraint).filter(each => isLinearArithmetic([each])));
    return linear !== TRUE && (await satisfy(linear, inLogic(this.context, "linear"))).status === "unsat";
  }

  private fold(resolvent: Resolvent, start: Clause, least: number): void {
    const { clause, open } = resolvent;
    const flow = this.alignment.strides
      ? open
      : dataflowOrder({ ...clause, head: GOAL_ATOM }, this.modes).map(i => open[i]);
    const isLoop = (node: number): number => Number(this.recursive.has(resolvent.atomOf(node).predicate));
    const order = flow.toSorted((a, b) => isLoop(a) - isLoop(b));
    const groups = tuplesAmong(order, resolvent, this.alignment.width, least);
    const body = groups.map(nodes => this.atomFor(nodes.map(node => resolvent.atomOf(node))));
    // What holds of each list or tree by itself is then found once.
    const alone = featuresOf(this.old).recursiveDatatypes ? groups.filter(nodes => nodes.length > 1).flat() : [];
    body.push(...alone.map(node => resolvent.atomOf(node)));
    this.sources.set({ ...clause, body }, { resolvent, start, groups: [...groups, ...alone.map(node => [node])] });
    if (this.sources.size > MOST_CLAUSES || this.tuples.size > MOST_TUPLES)
      throw new GaveUp("the product is too large");
  }

  /** Arguments that are the same term become one. */
  private atomFor(atoms: readonly Atom[]): Atom {
    if (atoms.length === 1) return atoms[0];
    const args = unique(atoms.flatMap(atom => atom.args));
    const places = atoms.map(atom => atom.args.map(arg => args.indexOf(arg)));
    const key = atoms.map((atom, i) => `${this.old.predicates.indexOf(atom.predicate)}(${places[i]})`).join();
    const { predicate } = cached(this.tuples, key, () => {
      const variables = args.map((arg, i) => variable(arg.op === "var" ? arg.data : `x${i}`, arg.sort));
      return {
        predicate: { name: atoms.map(atom => atom.predicate.name).join("&"), sorts: args.map(arg => arg.sort) },
        variables,
        atoms: atoms.map((atom, i) => ({ predicate: atom.predicate, args: places[i].map(place => variables[place]) })),
      };
    });
    return { predicate, args };
  }
}
