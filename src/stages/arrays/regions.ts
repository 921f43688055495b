// Localisation (Kurshan, 1994) by regions of memory. A compiler gives each region its own arrays, and a proof needs few
// of them. All are forgotten at first, and a region comes back when a spurious counterexample needs it to be refuted.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy, unique } from "../../base/collections.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { isTooLong, mapSteps, type Derivation } from "../../horn/derivation.ts";
import type { Model } from "../../horn/model.ts";
import { mapTerms, renamed, termsOf, variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { realize, treeSize, unfold, type Trace } from "../../reasoning/unroll/trace.ts";
import { isArray, isArrayEquation } from "../../smt/arrays/access.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { and, eq, implies, rebuild } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import { fold, subterms } from "../../terms/walk.ts";
import { NewArguments } from "../arguments.ts";
import { Families } from "./families.ts";

const LARGEST_TRACE = 5000;

/** The array variable that stands for a region. */
type Region = Term;

/** The arrays that clauses and arguments connect. A constant array connects nothing. */
class Regions {
  /** The given clauses, over variables of their own. */
  readonly clauses: readonly Clause[];
  private readonly families = new Families();
  private readonly sources = new Map<Term, Term>();
  private readonly parameters = new Map<Predicate, readonly Term[]>();

  constructor(system: ClauseSystem) {
    this.clauses = system.clauses.map(clause => renamed(clause).clause);
    for (const term of subterms(this.clauses.flatMap(termsOf))) {
      if (!isArray(term) && !isArrayEquation(term)) continue;
      const sources = term.op === "var" ? [term] : term.args.flatMap(arg => this.sources.get(arg) ?? []);
      for (const each of sources) this.families.join(each, sources[0]);
      if (isArray(term) && sources.length > 0) this.sources.set(term, sources[0]);
    }
    for (const { predicate, args } of this.clauses.flatMap(({ head, body }) => [head, ...body])) {
      for (const [position, arg] of args.entries()) {
        const source = this.sources.get(arg);
        if (source) this.families.join(source, this.at(predicate, position));
      }
    }
  }

  get all(): Region[] {
    return unique(
      [...this.sources.values(), ...[...this.parameters.values()].flat()].map(each => this.families.of(each)),
    );
  }

  at(predicate: Predicate, position: number): Region {
    const parameters = cached(this.parameters, predicate, () => predicate.sorts.map(sort => variable("region", sort)));
    return this.families.of(parameters[position]);
  }

  /** The region that a read or an equation looks at. */
  readBy(term: Term): Region | undefined {
    const source = isArray(term) ? undefined : term.args.map(arg => this.sources.get(arg)).find(Boolean);
    return source && this.families.of(source);
  }
}

/** A clause with a variable for each read or equation of a forgotten region. */
interface Masked {
  readonly original: Clause;
  readonly clause: Clause;
  readonly masks: readonly { readonly mask: Term; readonly meaning: Term; readonly region: Region }[];
}

/** The formula with `true` for each of the Bools where only `and` and `or` stand above it. */
function withoutPositive(formula: Term, bools: ReadonlySet<Term>): Term {
  return fold<Term>(formula, (term, args) => {
    if (term.op === "and" || term.op === "or") return rebuild(term, args);
    return bools.has(term) ? TRUE : term;
  });
}

class Localisation implements Transformed {
  readonly system: ClauseSystem;
  private readonly changed: NewArguments;
  private readonly sources = new Map<Clause, Masked>();

  constructor(
    private readonly old: ClauseSystem,
    private readonly regions: Regions,
    private readonly kept: ReadonlySet<Region>,
    budget: Budget,
  ) {
    this.changed = new NewArguments(old, this.ifKept);
    for (const [i, original] of old.clauses.entries()) {
      const masked = this.mask(original, regions.clauses[i], budget);
      const { head, body, constraint } = masked.clause;
      const equations = masked.masks.filter(each => isArrayEquation(each.meaning)).map(each => each.mask);
      const abstract = {
        ...original,
        head: this.changed.atom(head, this.ifKept),
        body: body.map(atom => this.changed.atom(atom, this.ifKept)),
        constraint: withoutPositive(constraint, new Set(equations)),
      };
      this.sources.set(abstract, masked);
    }
    this.system = { predicates: this.changed.predicates, clauses: [...this.sources.keys()] };
  }

  private readonly ifKept = <T>(item: T, position: number, predicate: Predicate): T[] =>
    predicate.sorts[position].kind !== "Array" || this.kept.has(this.regions.at(predicate, position)) ? [item] : [];

  private mask(original: Clause, copy: Clause, budget: Budget): Masked {
    const masks: Masked["masks"][number][] = [];
    const hide = (term: Term, args: Term[]): Term => {
      const meaning = args.length === 0 ? term : rebuild(term, args);
      const region = this.regions.readBy(term);
      if (!region || this.kept.has(region)) return meaning;
      const mask = variable("read", term.sort);
      masks.push({ mask, meaning, region });
      return mask;
    };
    const memo = new Map<Term, Term>();
    return { original, clause: mapTerms(copy, term => fold(term, hide, memo, budget)), masks };
  }

  async modelBack(model: Model): Promise<Model> {
    return this.changed.modelBack(model, this.ifKept);
  }

  private traceOf(derivation: Derivation, clauseFor: (source: Masked) => Clause): Trace {
    if (isTooLong(derivation, LARGEST_TRACE)) throw new GaveUp("its counterexample is too long to try on the arrays");
    let time = 0;
    const trace = mapSteps<Trace>(derivation, (step, premises) => ({
      clause: clauseFor(this.sources.get(step.clause)!),
      premises,
      time: time++,
    }));
    if (treeSize(trace) > LARGEST_TRACE) throw new GaveUp("its counterexample is too long to try on the arrays");
    return trace;
  }

  async derivationBack(derivation: Derivation, context: Context): Promise<Derivation> {
    const found = await realize(
      this.traceOf(derivation, source => source.original),
      context,
    );
    if (found === "infeasible") throw new Spurious("the arrays do not allow its counterexample");
    if (found === "unknown") throw new GaveUp("cannot tell whether the arrays allow its counterexample");
    return found;
  }

  async refine(spurious: Derivation, context: Context): Promise<Transformed | undefined> {
    const blamed = await this.regionsAgainst(spurious, context);
    // With no read or equation to blame, the arrays clash as arguments.
    const needed = blamed.length > 0 ? blamed : this.regions.all.filter(each => !this.kept.has(each));
    if (needed.length === 0) return undefined;
    return new Localisation(this.old, this.regions, new Set([...this.kept, ...needed]), context.budget);
  }

  /** Forgotten regions that together refute the counterexample, and of which none is spare. */
  private async regionsAgainst(spurious: Derivation, context: Context): Promise<Region[]> {
    const switches = new Map<Region, Term>();
    const switched = new Map<Masked, Clause>();
    const withSwitches = ({ clause, masks }: Masked): Clause => {
      const meanings = masks.map(({ mask, meaning, region }) =>
        implies(
          cached(switches, region, () => variable("kept", BOOL)),
          eq(mask, meaning),
        ),
      );
      return { ...clause, constraint: and([clause.constraint, ...meanings]) };
    };
    const instances = unfold(this.traceOf(spurious, source => cached(switched, source, () => withSwitches(source))));
    const copies = groupBy(
      instances.flatMap(({ trace, variables }) =>
        variablesOf(trace.clause).map((original, i) => ({ original: original as Term, copy: variables[i] })),
      ),
      each => each.original,
    );
    const assumptions = new Map(
      [...switches].map(([region, each]) => [and((copies.get(each) ?? []).map(({ copy }) => copy)), region]),
    );
    return withSolver(context, async solver => {
      for (const { formula } of instances) solver.assert(formula);
      const whole = await solver.check([...assumptions.keys()], context.budget);
      let core = whole.status === "unsat" ? whole.core : [];
      for (const candidate of core) {
        if (core.length === 1 || !core.includes(candidate)) continue;
        const others = core.filter(each => each !== candidate);
        const outcome = await solver.check(others, context.budget);
        if (outcome.status === "unsat") core = outcome.core;
      }
      return core.map(each => assumptions.get(each)!);
    });
  }
}

/** The system must have no quantifier. */
export function withoutRegions(system: ClauseSystem, budget: Budget): Transformed {
  return new Localisation(system, new Regions(system), new Set(), budget);
}
