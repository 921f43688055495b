// Finds the steps that a solver's refutation leaves out, by stratified inlining (Lal, Qadeer and Lahiri, Corral, CAV 2012).
// The wanted fact is the root of a partial derivation tree, written as one formula. A leaf must be a fact that is derived
// already; the leaves that an unsatisfiable core blames are unfolded by their clauses, until the formula is satisfiable.
// A tree has one node at each position, so alternative clauses share their children and the formula grows with depth,
// not with the number of paths.
import { cached, groupBy } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Step } from "../../horn/derivation.ts";
import { mapTerms, variablesOf, type Clause } from "../../horn/system.ts";
import { withSolver, type Context, type Solver } from "../../smt/solver.ts";
import { and, eq, implies, not, or } from "../../terms/build.ts";
import { valueTerm, type Assignment, type Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { BOOL } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy, substitution } from "../../terms/walk.ts";

const MAX_CLAUSE_COPIES = 20_000;

/** A solver's witness is missing or wrong, so its verdict does not count either. */
export class Unfounded extends GaveUp {}

/** The search stopped at its limit, which does not show that there is nothing to find. */
export class GapTooWide extends Unfounded {}

export interface Gap {
  readonly predicate: Predicate;
  /** What the arguments of the wanted fact must satisfy. */
  readonly demand: (args: readonly Term[]) => Term;
  /** The values that `demand` fixes, as far as they are known. */
  readonly known: readonly (Value | undefined)[];
  readonly given: readonly Step[];
  readonly definitions: ReadonlyMap<Predicate, readonly Clause[]>;
  /** Whether the predicate is unfolded without waiting for a core. It must not be recursive. */
  readonly eager: (predicate: Predicate) => boolean;
}

interface Position {
  readonly nodes: Map<Predicate, TreeNode>;
  readonly children: Position[];
}

interface TreeNode {
  readonly predicate: Predicate;
  readonly position: Position;
  readonly args: readonly Variable[];
  readonly used: Variable;
  /** True when a clause derives the node, rather than a given fact. */
  readonly unfolded: Variable;
  readonly facts: readonly { chosen: Variable; step: Step }[];
  readonly rules: { chosen: Variable; clause: Clause; copies: Map<Variable, Variable>; premises: TreeNode[] }[];
}

class Unfolding {
  private readonly given: Map<Predicate, Step[]>;
  private readonly leaves = new Set<TreeNode>();
  private copies = 0;

  constructor(
    private readonly gap: Gap,
    private readonly solver: Solver,
    private readonly context: Context,
  ) {
    this.given = groupBy(gap.given, step => step.clause.head.predicate);
  }

  async search(): Promise<Step | undefined> {
    const root = this.nodeAt({ nodes: new Map(), children: [] }, this.gap.predicate);
    this.solver.assert(and([root.used, this.gap.demand(root.args)]));
    for (let blamed = [root]; blamed.length > 0;) {
      const allowance = this.copies + Math.max(200, this.copies);
      for (const leaf of blamed) this.unfold(leaf);
      for (const leaf of this.leaves) {
        if (this.copies < allowance && !this.given.has(leaf.predicate) && this.gap.eager(leaf.predicate))
          this.unfold(leaf);
      }
      const closed = new Map([...this.leaves].map(leaf => [not(leaf.unfolded), leaf]));
      const outcome = await this.solver.check([...closed.keys()], this.context.budget);
      if (outcome.status === "unknown") throw new GaveUp(`cannot find the values of a step: ${outcome.reason}`);
      if (outcome.status === "sat") return stepOf(root, outcome.model);
      blamed = outcome.core.map(literal => closed.get(literal)!);
    }
    return undefined;
  }

  private nodeAt(position: Position, predicate: Predicate): TreeNode {
    return cached(position.nodes, predicate, () => {
      const args = predicate.sorts.map(sort => variable("arg", sort));
      const facts = (this.given.get(predicate) ?? []).map(step => ({ chosen: variable("given", BOOL), step }));
      const node = {
        predicate,
        position,
        args,
        used: variable("used", BOOL),
        unfolded: variable("unfolded", BOOL),
        facts,
        rules: [],
      };
      this.solver.assert(implies(node.used, or([...facts.map(fact => fact.chosen), node.unfolded])));
      for (const { chosen, step } of facts) {
        this.solver.assert(implies(chosen, and(args.map((arg, i) => eq(arg, valueTerm(step.fact[i], arg.sort))))));
      }
      this.leaves.add(node);
      return node;
    });
  }

  private unfold(node: TreeNode): void {
    this.leaves.delete(node);
    for (const clause of this.gap.definitions.get(node.predicate) ?? []) {
      if (++this.copies > MAX_CLAUSE_COPIES) throw new GapTooWide("too many steps of its refutation are missing");
      const premises = clause.body.map((atom, i) =>
        this.nodeAt((node.position.children[i] ??= { nodes: new Map(), children: [] }), atom.predicate),
      );
      const places = [node, ...premises];
      const copies = new Map<Variable, Variable>();
      // An argument that is a variable is the node's own, which spares the solver an equation.
      [clause.head, ...clause.body].forEach((atom, i) =>
        atom.args.forEach((arg, j) => arg.op === "var" && copies.set(arg, places[i].args[j])),
      );
      for (const each of variablesOf(clause)) cached(copies, each, () => freshCopy(each));
      const copy = mapTerms(clause, substitution(copies, this.context.budget));
      const links = [copy.head, ...copy.body].flatMap((atom, i) =>
        atom.args.map((arg, j) => eq(places[i].args[j], arg)),
      );
      const chosen = variable("clause", BOOL);
      this.solver.assert(implies(chosen, and([copy.constraint, ...links, ...premises.map(premise => premise.used)])));
      node.rules.push({ chosen, clause, copies, premises });
    }
    this.solver.assert(implies(node.unfolded, or(node.rules.map(rule => rule.chosen))));
  }
}

function stepOf(root: TreeNode, model: Assignment): Step {
  const valueOf = (each: Variable): Value => model.get(each) ?? anyValue(each.sort);
  const isChosen = ({ chosen }: { chosen: Variable }): boolean => model.get(chosen) === true;
  const tree = [root];
  for (const node of tree)
    if (!node.facts.some(isChosen)) for (const premise of node.rules.find(isChosen)!.premises) tree.push(premise);
  const steps = new Map<TreeNode, Step>();
  const derive = (node: TreeNode): Step => {
    const { clause, copies, premises } = node.rules.find(isChosen)!;
    const values = new Map([...copies].map(([each, copy]) => [each, valueOf(copy)]));
    return { clause, fact: node.args.map(valueOf), premises: premises.map(premise => steps.get(premise)!), values };
  };
  for (const node of tree.reverse()) steps.set(node, node.facts.find(isChosen)?.step ?? derive(node));
  return steps.get(root)!;
}

/** A derivation of the wanted fact that may use the given ones, or undefined if there is none. */
export function fillGap(gap: Gap, context: Context): Promise<Step | undefined> {
  return withSolver(context, solver => new Unfolding(gap, solver, context).search());
}
