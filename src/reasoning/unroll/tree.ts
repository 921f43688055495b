// The derivations of dimension at most k, unrolled from the query down into one solver. A node of dimension at most
// d has one child of at most d and the others of at most d − 1, so depth n takes O(n^(k+1)) nodes and not 2^n. The
// clauses of a node share its children, and a place is unrolled only when an unsatisfiable core blames it, as in
// stratified inlining (Lal, Qadeer and Lahiri, 2012).
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import { GOAL, type Atom, type Clause } from "../../horn/system.ts";
import type { Solver } from "../../smt/solver.ts";
import { and, eq, implies, not, or } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { BOOL } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { distinctBody } from "./distinct-body.ts";
import { copyClause, newPlace, sizeOf, stepOf, type Copy, type Gauge, type Place } from "./copy.ts";

export interface Grammar {
  readonly definitions: ReadonlyMap<Predicate, Clause[]>;
  readonly lowest: ReadonlyMap<Predicate, number>;
  readonly highest: ReadonlyMap<Predicate, number>;
}

interface Node {
  readonly dimension: number;
  readonly depth: number;
  readonly sites: Map<Predicate, Site>;
  /** Child 0 keeps the dimension; the others have one less. */
  readonly children: Node[];
}

interface Site extends Place {
  readonly node: Node;
  readonly branches: Branch[];
}

/** A clause with one choice of the child that keeps the dimension. */
interface Branch {
  readonly taken: Variable;
  readonly copy: Copy;
  readonly children: readonly Site[];
}

export class Tree {
  readonly copies: Copy[] = [];
  private readonly root: Site;
  /** The places that are not unrolled yet, by the assumption that keeps each unused. */
  private readonly open = new Map<Term, Site>();

  constructor(
    private readonly grammar: Grammar,
    dimension: number,
    private readonly solver: Solver,
    private readonly gauge: Gauge,
  ) {
    this.root = this.siteAt({ dimension, depth: 1, sites: new Map(), children: [] }, GOAL);
    solver.assert(this.root.active);
  }

  /** Under these, a model is a whole counterexample. */
  get assumptions(): Term[] {
    return [...this.open.keys()];
  }

  depthOf(assumption: Term): number {
    return this.open.get(assumption)!.node.depth;
  }

  /** Unrolls the place that one of the assumptions keeps unused. */
  unroll(assumption: Term): void {
    const site = this.open.get(assumption)!;
    this.open.delete(assumption);
    for (const clause of this.grammar.definitions.get(site.predicate) ?? []) this.addClause(site, clause);
    this.solver.assert(implies(site.active, or(site.branches.map(branch => branch.taken))));
  }

  derivation(model: Assignment): Derivation {
    const branchOf = (site: Site): Branch => site.branches.find(branch => model.get(branch.taken) === true)!;
    const steps = new Map<Site, Step>();
    for (const site of postorder([this.root], each => branchOf(each).children)) {
      const { copy, children } = branchOf(site);
      steps.set(
        site,
        stepOf(
          copy,
          model,
          distinctBody(copy.clause).indexes.map(index => steps.get(children[index])!),
        ),
      );
    }
    return steps.get(this.root)!;
  }

  private addClause(site: Site, clause: Clause): void {
    const { atoms, indexes } = distinctBody(clause);
    const heavies = this.heavyChoices(atoms, site.node.dimension);
    this.gauge.add(1 + heavies.length * atoms.length);
    const choices = heavies.map(heavy =>
      atoms.map((atom, i) =>
        this.siteAt(childOf(site.node, i === heavy ? 0 : i < heavy || heavy < 0 ? i + 1 : i), atom.predicate),
      ),
    );
    if (choices.length === 0) return;
    const body = choices.length === 1 ? choices[0] : atoms.map(atom => newPlace(atom.predicate));
    const copy = copyClause(
      clause,
      site.args,
      indexes.map(index => body[index].args),
    );
    const takens = choices.map(children => {
      const taken = variable("taken", BOOL);
      const links = children.flatMap((child, i) => [
        child.active,
        ...child.args.map((arg, j) => eq(arg, body[i].args[j])),
      ]);
      this.solver.assert(implies(taken, and(links)));
      this.gauge.add(links.length);
      site.branches.push({ taken, copy, children });
      return taken;
    });
    this.solver.assert(implies(or(takens), copy.formula));
    this.gauge.add(sizeOf(clause));
    this.copies.push(copy);
  }

  /** The atoms that are worth trying as the child that keeps the dimension, with −1 for none. */
  private heavyChoices(atoms: readonly Atom[], dimension: number): number[] {
    const lowest = atoms.map(atom => this.grammar.lowest.get(atom.predicate) ?? Infinity);
    if (lowest.some(each => each > dimension || each === Infinity)) return [];
    if (atoms.length <= 1 || dimension === Infinity) return [0];
    const forced = lowest.flatMap((each, i) => (each === dimension ? [i] : []));
    if (forced.length > 0) return forced.length === 1 ? forced : [];
    const able = atoms.flatMap((atom, i) => (this.grammar.highest.get(atom.predicate)! >= dimension ? [i] : []));
    return able.length > 0 ? able : [-1];
  }

  private siteAt(node: Node, predicate: Predicate): Site {
    return cached(node.sites, predicate, () => {
      const site = { ...newPlace(predicate), node, branches: [] };
      this.open.set(not(site.active), site);
      return site;
    });
  }
}

function childOf(node: Node, slot: number): Node {
  return (node.children[slot] ??= {
    dimension: slot === 0 ? node.dimension : node.dimension - 1,
    depth: node.depth + 1,
    sites: new Map(),
    children: [],
  });
}
