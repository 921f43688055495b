// Replaces each string and sequence by its length. What lengths do not determine becomes a new variable.
import type { Budget } from "../../base/budget.ts";
import { GaveUp, Spurious } from "../../base/errors.ts";
import { mapSteps } from "../../horn/derivation.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { realize, treeSize, type Trace } from "../../reasoning/unroll/trace.ts";
import { add, and, eq, int, ite, le, lt, mul, or, rebuild, sub } from "../../terms/build.ts";
import { evaluator, valueTerm } from "../../terms/evaluate.ts";
import { BOOL, INT, REG_LAN, type Sort } from "../../terms/sort.ts";
import { sameTerms, variable, type Term, type TheorySymbol } from "../../terms/term.ts";
import { commonOperator, isSequenceSort, itemsOf, lengthOf } from "../../terms/theories/sequences.ts";
import { ALPHABET } from "../../terms/theories/strings.ts";
import { fold, subterms } from "../../terms/walk.ts";
import { NewArguments } from "../arguments.ts";

const LARGEST_TRACE = 5000;

const isForgotten = ({ sort }: Term): boolean => isSequenceSort(sort) || sort === REG_LAN;
const least = (a: Term, b: Term): Term => ite(le(a, b), a, b);

/** Law: each solution of the old terms extends to one of the new terms and the conditions, with the same values or lengths. */
class Lengths {
  readonly conditions: Term[] = [];
  private readonly memo = new Map<Term, Term>();
  private readonly evaluate = evaluator(new Map());

  constructor(private readonly budget: Budget) {}

  of(root: Term): Term {
    const hide = (binder: Term): Term | undefined =>
      subterms([binder]).some(isForgotten) ? this.any(binder.sort) : binder;
    return fold(root, (term, args) => this.combine(term, args), this.memo, this.budget, hide);
  }

  private any(sort: Sort): Term {
    return isSequenceSort(sort) ? this.atLeast(0) : variable("unknown", sort);
  }

  private atLeast(bound: number, name = "length"): Term {
    const number = variable(name, INT);
    this.conditions.push(le(int(bound), number));
    return number;
  }

  /** For a regular expression, a length that each of its words reaches. */
  private shortest({ name, indices }: TheorySymbol, [a, b]: readonly Term[]): Term {
    if (name === "str.to_re" || name === "re.+" || name === "re.inter") return a;
    if (name === "re.++") return add([a, b]);
    if (name === "re.union") return least(a, b);
    if (name === "re.loop") return mul(int(indices[0]), a);
    return int(Number(name === "re.range" || name === "re.allchar"));
  }

  private combine(term: Term, args: Term[]): Term {
    if (!isForgotten(term) && !term.args.some(isForgotten))
      return sameTerms(args, term.args) ? term : rebuild(term, args);
    if (term.sort === REG_LAN) return term.op === "theory" ? this.shortest(term.data, args) : int(0);
    const value = this.evaluate(term);
    const known = value === undefined ? term : valueTerm(value, term.sort);
    const items = itemsOf(known);
    if (items) return int(items.length);
    if (known.op === "bool" || known.op === "number") return known;
    if (term.op === "var") return this.atLeast(0, `${term.data}.length`);
    if (term.op === "ite") return ite(args[0], args[1], args[2]);
    return (
      this.operation(term.op === "theory" ? (commonOperator(term) ?? term.data.name) : term.op, args) ??
      this.any(term.sort)
    );
  }

  private operation(name: string, [a, b, c]: readonly Term[]): Term | undefined {
    /** That a word of this length occurs somewhere, as the empty one does. */
    const occurs = (part: Term, fits: Term): Term => and([fits, or([eq(part, int(0)), this.any(BOOL)])]);
    const isInside = (): Term => and([le(int(0), b), lt(b, a)]);
    switch (name) {
      case "len":
        return a;
      case "++":
        return add([a, b]);
      case "at":
        return ite(isInside(), int(1), int(0));
      case "extract":
        return ite(and([isInside(), lt(int(0), c)]), least(c, sub(a, b)), int(0));
      case "=":
        return occurs(a, eq(a, b));
      case "prefixof":
      case "suffixof":
        return occurs(a, le(a, b));
      case "contains":
        return occurs(b, le(b, a));
      case "replace":
        return ite(occurs(b, le(b, a)), add([sub(a, b), c]), a);
      case "indexof": {
        const skipped = ite(eq(b, int(0)), int(0), this.atLeast(0));
        return ite(occurs(b, and([le(int(0), c), le(add([c, skipped, b]), a)])), add([c, skipped]), int(-1));
      }
      case "str.in_re":
        return and([le(b, a), this.any(BOOL)]);
      case "str.to_int":
        return ite(eq(a, int(0)), int(-1), this.atLeast(-1, "number"));
      case "str.from_int":
        return ite(lt(a, int(0)), int(0), ite(lt(a, int(10)), int(1), this.atLeast(2)));
      case "str.to_code":
        return ite(eq(a, int(1)), least(this.atLeast(0, "code"), int(ALPHABET - 1)), int(-1));
      case "str.from_code":
        return ite(and([le(int(0), a), lt(a, int(ALPHABET))]), int(1), int(0));
      default:
        return undefined;
    }
  }
}

export function toLengths(old: ClauseSystem, budget: Budget): Transformed {
  const changed = new NewArguments(old, sort => [isSequenceSort(sort) ? INT : sort]);
  const sources = new Map<Clause, Clause>();
  for (const clause of old.clauses) {
    const lengths = new Lengths(budget);
    const argument = (arg: Term): Term[] => [arg.sort === REG_LAN ? variable("unknown", arg.sort) : lengths.of(arg)];
    const [head, ...body] = [clause.head, ...clause.body].map((atom): Atom => changed.atom(atom, argument));
    const constraint = lengths.of(clause.constraint);
    sources.set({ ...clause, head, body, constraint: and([constraint, ...lengths.conditions]) }, clause);
  }
  return {
    system: { predicates: changed.predicates, clauses: [...sources.keys()] },
    modelBack: async model => changed.modelBack(model, each => [isSequenceSort(each.sort) ? lengthOf(each) : each]),
    async derivationBack(derivation, context) {
      const trace = mapSteps<Trace>(derivation, (step, premises) => ({
        clause: sources.get(step.clause)!,
        premises,
        time: 1 + Math.max(0, ...premises.map(premise => premise.time)),
      }));
      const found = treeSize(trace) > LARGEST_TRACE ? "unknown" : await realize(trace, context);
      if (found === "infeasible") throw new Spurious("its counterexample has the right lengths only");
      if (found === "unknown") throw new GaveUp("cannot tell whether the sequences allow its counterexample");
      return found;
    },
  };
}
