// From the number of uses of each production to a derivation. Subtrees are joined from the leaves up, many alike at
// once, so a million uses of a branching clause take a few dozen shared steps.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Step } from "../../horn/derivation.ts";
import { repeatStepsAsync } from "../../horn/repeat.ts";
import { variablesOf } from "../../horn/system.ts";
import { solveStep } from "../../reasoning/step.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, eq, int, scale, sub } from "../../terms/build.ts";
import type { Assignment, Value } from "../../terms/evaluate.ts";
import type { Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";
import { valueIn } from "../../reasoning/unroll/copy.ts";
import type { Case } from "./cases.ts";
import type { Nonterminal, Production } from "./grammar.ts";
import { allows, type Usage } from "./parikh.ts";

const MOST_STEPS = 200_000;

/** Uses of a production that are still to be placed, all with the same values for its locals. */
interface Batch {
  readonly production: Production;
  readonly locals: readonly bigint[];
  left: bigint;
}

/** Copies of one finished subtree that still need a parent. */
interface Subtree {
  readonly step: Step;
  left: bigint;
}

type Forest = Map<Nonterminal, Subtree[]>;

/** Throws GaveUp if the counts stand for no derivation, as when they break a guard that the cases leave out. */
export async function assemble(
  root: Nonterminal,
  usages: readonly Usage[],
  model: Assignment,
  context: Context,
): Promise<Step> {
  const whole = (each: Usage["count"]): bigint => (valueIn(model, each) as Rational).num;
  let batches: Batch[] = [];
  for (const { production, count, sums } of usages)
    batches.push(...(await batchesOf(production, whole(count), sums.map(whole), context)));
  const forest: Forest = new Map();
  for (let steps = 0; batches.length > 0; steps++) {
    if (steps > MOST_STEPS) throw new GaveUp("a counterexample was found, but is too long to write down");
    await context.budget.breathe();
    context.budget.tick(batches.length);
    const join = nextJoin(root, batches, forest);
    const { batch, subtrees, times } = join;
    const premises = subtrees.map(subtree => subtree.step);
    const { spine, count } = loopOf(join);
    const step =
      count > 1n
        ? await repeatStepsAsync(
            premises[spine],
            count,
            (_, last) => stepOf(batch, premises.with(spine, last), context),
            premises.toSpliced(spine, 1),
          )
        : await stepOf(batch, premises, context);
    batch.left -= times * count;
    subtrees.forEach((subtree, i) => (subtree.left -= i === spine ? times : times * count));
    cached(forest, batch.production.parent, (): Subtree[] => []).push({ step, left: times });
    for (const child of batch.production.children)
      forest.set(
        child,
        forest.get(child)!.filter(subtree => subtree.left > 0n),
      );
    batches = batches.filter(each => each.left > 0n);
  }
  return forest.get(root)![0].step;
}

/** Shares the sums out among the uses: as many alike as the rows allow, and then the rest. */
async function batchesOf(production: Production, count: bigint, sums: bigint[], context: Context): Promise<Batch[]> {
  const { source } = production;
  const batches: Batch[] = [];
  for (let left = count, size = count; left > 0n;) {
    if (size === 0n) throw new GaveUp("the amounts cannot be shared out among the uses of a clause");
    const rest = source.locals.map((each, i) => sub(int(sums[i]), scale(Rational.of(size), each)));
    const fits = size === left ? rest.map(each => eq(each, int(0))) : [allows(source, int(left - size), rest)];
    const outcome = await satisfy(and([allows(source, int(1), source.locals), ...fits]), context);
    if (outcome.status !== "sat") {
      size /= 2n;
      continue;
    }
    const locals = source.locals.map(each => (valueIn(outcome.model, each) as Rational).num);
    batches.push({ production, locals, left: size });
    sums = sums.map((sum, i) => sum - size * locals[i]);
    size = left -= size;
  }
  return batches;
}

interface Join {
  readonly batch: Batch;
  readonly subtrees: readonly Subtree[];
  readonly times: bigint;
}

/** The join that can be made most often, of those after which the rest still makes one tree. */
function nextJoin(root: Nonterminal, batches: readonly Batch[], forest: Forest): Join {
  let best: Join | undefined;
  for (const batch of batches) {
    const join = widestJoin(batch, forest);
    if (!join) continue;
    const times = join.times === batch.left && !staysConnected(root, batch, batches) ? join.times - 1n : join.times;
    if (times > (best?.times ?? 0n)) best = { ...join, times };
  }
  if (!best) throw new GaveUp("the uses of the clauses make no tree");
  return best;
}

/** Where a join has just one copy of a subtree of its own kind, it can be made `count` times on top of its result. */
function loopOf({ batch, subtrees }: Join): { spine: number; count: bigint } {
  const { parent, children } = batch.production;
  const spine = subtrees.findIndex((subtree, i) => children[i] === parent && subtree.left === 1n);
  // The batch's last use is left to `nextJoin`, which keeps the rest connected.
  let count = spine < 0 ? 1n : batch.left - 1n;
  for (const side of subtrees.filter((_, i) => i !== spine)) {
    const room = side.left / BigInt(subtrees.filter(other => other === side).length);
    if (room < count) count = room;
  }
  return { spine, count: count > 1n ? count : 1n };
}

function widestJoin(batch: Batch, forest: Forest): Join | undefined {
  const taken = new Map<Subtree, bigint>();
  const room = (subtree: Subtree): bigint => subtree.left / ((taken.get(subtree) ?? 0n) + 1n);
  const subtrees: Subtree[] = [];
  let times = batch.left;
  for (const child of batch.production.children) {
    const [first, ...others] = forest.get(child) ?? [];
    const subtree = others.reduce((a, b) => (room(b) > room(a) ? b : a), first);
    if (!subtree || room(subtree) === 0n) return undefined;
    if (room(subtree) < times) times = room(subtree);
    taken.set(subtree, (taken.get(subtree) ?? 0n) + 1n);
    subtrees.push(subtree);
  }
  return { batch, subtrees, times };
}

/** Whether the root still reaches all that is left to place, once the batch is used up. */
function staysConnected(root: Nonterminal, batch: Batch, batches: readonly Batch[]): boolean {
  const others = batches.filter(other => other !== batch).map(other => other.production);
  const reached = new Set([root]);
  for (const parent of reached)
    for (const production of others)
      if (production.parent === parent) for (const child of production.children) reached.add(child);
  return others.every(production => reached.has(production.parent));
}

async function stepOf({ production, locals }: Batch, premises: readonly Step[], context: Context): Promise<Step> {
  const { copy, body, head, solved, example, ...source }: Case = production.source;
  const known = new Map<Term, Value>(source.locals.map((each, i) => [each, Rational.of(locals[i])]));
  body.forEach((args, i) => args.forEach((each, j) => known.set(each, premises[i].fact[j])));
  const valueOf = ({ coefficients, constant }: Linear): Rational =>
    [...coefficients].reduce(
      (sum, [key, factor]) => sum.add(factor.mul((known.get(key) as Rational) ?? Rational.ZERO)),
      constant,
    );
  const guess = new Map(
    variablesOf(copy.clause).map((each, i) => {
      const name = copy.variables[i];
      return [each, solved.has(name) ? valueOf(solved.get(name)!) : (known.get(name) ?? valueIn(example, name))];
    }),
  );
  const step = await solveStep(copy.clause, premises, head.map(valueOf), context, guess);
  if (!step) throw new GaveUp("the counts of the clauses break a guard");
  return step;
}
