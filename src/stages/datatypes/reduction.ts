// Reduces formulas over datatypes and folds to arithmetic, by unfolding to a bounded depth (Suter, Dotta and Kuncak,
// "Decision procedures for algebraic data types with abstractions", 2010). A call on a variable becomes a variable.
// Law: if a formula is satisfiable, so is its reduction together with the axioms.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { onConstructors } from "../../reasoning/programs/solved.ts";
import { and, eq, implies, int, ite, le, not, rebuild } from "../../terms/build.ts";
import { call, definitionOf, unfold, type DefinedFunction } from "../../terms/functions.ts";
import { linearForm, linearTerm } from "../../terms/linear.ts";
import { BOOL, INT, sortsWithin, type Constructor, type Datatype, type Field, type Sort } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Term, type Variable } from "../../terms/term.ts";
import { isDatatype, isPeano, isRecursiveSort } from "../../terms/theories/datatype-sorts.ts";
import { construct, isConstructor, selectField } from "../../terms/theories/datatypes.ts";
import { fold } from "../../terms/walk.ts";
import { isNatural, sizeOf } from "./folds.ts";

/** A call whose first argument is a variable. */
export interface Application {
  readonly target: DefinedFunction;
  readonly args: readonly Term[];
  readonly result: Variable;
}

/** A variable taken apart: for each constructor, the condition that it is the one, and its application to variables. */
export type Expansion = readonly { readonly test: Term; readonly value: Term }[];

/** What is known of a variable of a datatype. */
export interface Subject {
  /** How many selectors lead to it from a variable of the formula. */
  readonly depth: number;
  readonly applications: Application[];
  /** Those that have not been unfolded. */
  folded: Application[];
  expansion?: Expansion;
  /** An integer that two variables share exactly when they are equal. */
  identity?: Variable;
}

const involving = new WeakMap<Sort, boolean>();

export function involvesDatatype(sort: Sort): boolean {
  return cached(involving, sort, () => [...sortsWithin([sort])].some(isDatatype));
}

export class Reduction {
  readonly subjects = new Map<Term, Subject>();
  /** The pairs of variables that have been compared by their identities. */
  readonly compared: (readonly [Term, Term])[] = [];
  /** The Peano datatypes whose values have been compared as numbers. That this is exact takes an induction. */
  readonly numbered = new Set<Sort>();
  /** Whether to compare Peano values as numbers. */
  exact = true;
  private readonly axioms: Term[] = [];
  private readonly reduced = new Map<Term, Term>();
  private readonly results = new Map<Term, Term>();
  private readonly names = new Map<Term, Term>();

  /** Calls on variables less deep than `depth` are unfolded. */
  constructor(
    private readonly depth: number,
    private readonly budget: Budget,
  ) {}

  /** Gives a term without datatypes, or for one of a datatype, a variable, a constructor or an `ite` over such terms. */
  reduce(term: Term): Term {
    return fold<Term>(term, (each, args) => this.combine(each, args), this.reduced, this.budget);
  }

  /** The axioms that have arisen since the last call. */
  takeAxioms(): Term[] {
    return this.axioms.splice(0);
  }

  identityOf(value: Term): Term {
    if (value.op === "ite") return ite(value.args[0], this.identityOf(value.args[1]), this.identityOf(value.args[2]));
    if (value.op !== "var") return this.identityOf(this.nameOf(value));
    if (!isRecursiveSort(value.sort)) this.expand(value);
    return (this.subjectOf(value).identity ??= variable("identity", INT));
  }

  private nameOf(value: Term): Term {
    return cached(this.names, value, () => {
      const name = variable("named", value.sort);
      const definition = this.equal(name, value);
      this.axioms.push(definition);
      return name;
    });
  }

  private combine(term: Term, args: Term[]): Term {
    if (term.op === "var") return term;
    if (term.op === "call") return this.apply(term.data, args);
    if (term.op === "is") return this.test(term.data, args[0]);
    if (term.op === "field") return this.select(term.data, args[0]);
    if (term.op === "=" && involvesDatatype(args[0].sort)) return this.equal(args[0], args[1]);
    if (term.op === "theory" && [term, ...args].some(each => involvesDatatype(each.sort)))
      return variable("opaque", term.sort);
    // The `abs` around a fold that is never negative.
    const [left, right] = term.args;
    const belowZero = term.op === "<" && right.op === "number" && right.data.isZero;
    if (belowZero && left.op === "call" && isNatural(left.data)) return FALSE;
    return rebuild(term, args);
  }

  /** Moves an operator into the branches of an `ite`. `key` stands for its result on `value`. */
  private distribute(value: Term, key: (branch: Term) => Term, atBranch: (branch: Term) => Term): Term {
    return cached(this.results, key(value), () => {
      this.budget.tick();
      if (value.op !== "ite") return atBranch(value);
      const [condition, then, otherwise] = value.args;
      return ite(condition, this.distribute(then, key, atBranch), this.distribute(otherwise, key, atBranch));
    });
  }

  private test(owner: Constructor, value: Term): Term {
    return this.distribute(
      value,
      branch => isConstructor(owner, branch),
      branch =>
        branch.op === "construct"
          ? onConstructors(isConstructor(owner, branch))
          : this.expand(branch)[owner.datatype.constructors.indexOf(owner)].test,
    );
  }

  private select(field: Field, value: Term): Term {
    const { owner } = field;
    return this.distribute(
      value,
      branch => selectField(field, branch),
      branch => {
        const built =
          branch.op === "construct" ? branch : this.expand(branch)[owner.datatype.constructors.indexOf(owner)].value;
        return built.data === owner ? built.args[owner.fields.indexOf(field)] : this.fresh(field, 1);
      },
    );
  }

  private equal(left: Term, right: Term): Term {
    if (left === right) return TRUE;
    if (!involvesDatatype(left.sort)) return eq(left, right);
    if (right.op === "ite" && left.op !== "ite") return this.equal(right, left);
    return this.distribute(
      left,
      branch => eq(branch, right),
      branch => (right.op === "ite" ? this.equal(right, branch) : this.equalBranches(branch, right)),
    );
  }

  private equalBranches(left: Term, right: Term): Term {
    if (left === right) return TRUE;
    if (!isDatatype(left.sort)) return variable("same", BOOL);
    if (this.exact && isPeano(left.sort) && right.op === "var" && left.op === "var") {
      this.numbered.add(left.sort);
      return eq(this.reduce(sizeOf(left)), this.reduce(sizeOf(right)));
    }
    if (left.op !== "construct" && right.op === "construct") return this.equalBranches(right, left);
    if (left.op === "construct") {
      const same = this.test(left.data, right);
      if (same === FALSE) return FALSE;
      return and([same, ...left.data.fields.map((field, i) => this.equal(left.args[i], this.select(field, right)))]);
    }
    if (!isRecursiveSort(left.sort))
      return and(this.expand(left).map(({ test, value }) => implies(test, this.equal(value, right))));
    this.compared.push([left, right]);
    return eq(this.identityOf(left), this.identityOf(right));
  }

  private apply(target: DefinedFunction, given: readonly Term[]): Term {
    // A function that ends by a measure could be unfolded for ever.
    if (definitionOf(target).measure) {
      return cached(this.results, call(target, given), () => this.fresh({ name: target.name, sort: target.result }, 0));
    }
    if (!("cases" in definitionOf(target))) return this.reduce(unfold(call(target, given), this.budget));
    const rest = given.slice(1).map(arg => (arg.sort === INT ? canonical(arg) : arg));
    return this.distribute(
      given[0],
      branch => call(target, [branch, ...rest]),
      branch =>
        branch.op === "construct"
          ? this.reduce(unfold(call(target, [branch, ...rest]), this.budget))
          : this.record(target, [branch, ...rest]),
    );
  }

  private record(target: DefinedFunction, args: readonly Term[]): Term {
    const subject = this.subjectOf(args[0]);
    const result = this.fresh({ name: target.name, sort: target.result }, subject.depth);
    const application = { target, args, result };
    this.results.set(call(target, args), result);
    subject.applications.push(application);
    subject.folded.push(application);
    if (isNatural(target)) this.axioms.push(le(int(0), result));
    const { sort } = args[0];
    const isNumber = isPeano(sort) && isNatural(target);
    if (!isRecursiveSort(sort) || (subject.depth < this.depth && !isNumber)) this.expand(args[0]);
    this.unfoldCalls(subject);
    return result;
  }

  private unfoldCalls(subject: Subject): void {
    const { expansion, depth, folded } = subject;
    if (!expansion) return;
    // A count tests no part of its subject, so unfolding it takes nothing more apart.
    const isDue = ({ target, args }: Application): boolean =>
      depth < Math.max(1, this.depth) || !isRecursiveSort(args[0].sort) || (isNatural(target) && args.length === 1);
    subject.folded = folded.filter(each => !isDue(each));
    for (const { target, args, result } of folded.filter(isDue)) {
      for (const { test, value } of expansion) {
        const definition = this.equal(result, this.apply(target, args.with(0, value)));
        this.axioms.push(implies(test, definition));
      }
    }
  }

  private expand(value: Term): Expansion {
    const subject = this.subjectOf(value);
    if (subject.expansion) return subject.expansion;
    const { constructors } = value.sort as Datatype;
    let noEarlier = TRUE;
    subject.expansion = constructors.map((owner, i) => {
      const flag = i === constructors.length - 1 ? TRUE : variable(owner.name, BOOL);
      const test = and([noEarlier, flag]);
      noEarlier = and([noEarlier, not(flag)]);
      const fields = owner.fields.map(field => this.fresh(field, subject.depth + 1));
      return { test, value: construct(owner, fields) };
    });
    this.unfoldCalls(subject);
    return subject.expansion;
  }

  private fresh({ name, sort }: { name: string; sort: Sort }, depth: number): Variable {
    const made = variable(name, sort);
    if (isDatatype(sort)) this.subjects.set(made, { depth, applications: [], folded: [] });
    return made;
  }

  private subjectOf(value: Term): Subject {
    return cached(this.subjects, value, () => ({ depth: 0, applications: [], folded: [] }));
  }
}

/** Equal sums become one term, so that calls on them share a variable. */
function canonical(term: Term): Term {
  const { coefficients, constant } = linearForm(term);
  return linearTerm({ coefficients: new Map([...coefficients].sort(([a], [b]) => a.id - b.id)), constant }, INT);
}
