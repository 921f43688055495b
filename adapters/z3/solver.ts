// Z3 behind the satisfiability interface. The assertions live here, and a process is told what it lacks only at a check.
// So a solver costs nothing until then, and outlives a process that is killed or given to another solver.
import { OutOfBudget, type Budget } from "../../src/base/budget.ts";
import { unique } from "../../src/base/collections.ts";
import { GaveUp } from "../../src/base/errors.ts";
import type { SatResult, Solver } from "../../src/smt/solver.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import type { Term, Variable } from "../../src/terms/term.ts";
import { mayDivideByZero } from "../../src/terms/theory.ts";
import { freeVariables, isQuantifier, subterms } from "../../src/terms/walk.ts";
import { Encoding, declarationsOf } from "./encoding.ts";
import type { Z3 } from "./locate.ts";
import { vacate, withQuerySlot, type Slot } from "./pool.ts";
import { RESET } from "./protocol.ts";
import { reasonUnknown, type Connection } from "./connection.ts";
import { decide } from "./units.ts";
import { readValues } from "./values.ts";

const PREAMBLE = `${RESET}(set-option :produce-proofs false)\n(set-option :produce-unsat-cores true)\n(set-option :pp.single_line true)\n`;
const ROUND_TRIP_STEPS = 200;
/** Popping all scopes is much quicker than a reset, but leaves a little garbage each time. */
const TENANTS_BETWEEN_RESETS = 200;

interface Assertion {
  readonly formula: Term;
  readonly variables: readonly Variable[];
  /** Whether Z3's tactics for whole problems do much better on it than its incremental core does. */
  readonly quantified: boolean;
  readonly laborious: boolean;
}

/** A scope as the process has it: how many of the frame's assertions it holds, and the variables declared in it. */
interface Scope {
  readonly frame: readonly Term[];
  readonly assertions: Assertion[];
  readonly declared: Variable[];
}

function isLaborious(term: Term): boolean {
  return (
    term.sort.kind === "BitVec" ||
    term.sort.kind === "Float" ||
    mayDivideByZero(term) ||
    (term.op === "*" && term.args[0].op !== "number")
  );
}

function describe(formula: Term): Assertion {
  const parts = subterms([formula]);
  return {
    formula,
    variables: freeVariables([formula]),
    quantified: parts.some(isQuantifier),
    laborious: parts.some(isLaborious),
  };
}

class Z3Solver implements Solver {
  private readonly frames: Term[][] = [[]];
  private encoding = new Encoding();
  private scopes: Scope[] = [];
  private readonly declared = new Set<Variable>();
  /** Assumptions go by Bool constants, whose defining implications stay in the scope where they were first used. */
  private readonly proxies = new Map<Term, { name: string; scope: Scope; assumption: Assertion }>();
  private proxyCount = 0;
  /** Whether an incremental search is under way, and whether one has been cut short in the present process. */
  private searching = false;
  private interrupted = false;

  constructor(private readonly z3: Z3) {}

  assert(formula: Term): void {
    this.frames[this.frames.length - 1].push(formula);
  }

  push(): void {
    this.frames.push([]);
  }

  pop(): void {
    if (this.frames.length > 1) this.frames.pop();
  }

  close(): void {
    vacate(this);
  }

  async check(assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    budget.tick(ROUND_TRIP_STEPS);
    budget.check();
    try {
      return await withQuerySlot(this.z3, this, budget, async slot => {
        const outcome = await this.attempt(slot, unique(assumptions), budget);
        if (outcome.status !== "unknown" || !this.interrupted) return outcome;
        // After an interrupted check, Z3 4.8.12 can give models that break the assertions.
        slot.depth = slot.tenant = undefined;
        return this.attempt(slot, unique(assumptions), budget);
      });
    } catch (error) {
      if (error instanceof GaveUp) return { status: "unknown", reason: error.message };
      throw error;
    }
  }

  /** When the steps run out during an incremental search, the process keeps what it has learnt for the next check. */
  private async attempt(slot: Slot, assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    this.searching = false;
    if (slot.tenant !== this) this.interrupted = false;
    try {
      return await this.checkOn(slot, assumptions, budget);
    } catch (error) {
      if (this.searching && error instanceof OutOfBudget) {
        this.interrupted = true;
        // The process's next tenant starts with a reset.
        slot.tenants = TENANTS_BETWEEN_RESETS;
      } else {
        slot.depth = slot.tenant = undefined;
      }
      throw error;
    }
  }

  private async checkOn(slot: Slot, assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    const { connection } = slot;
    const commands = this.catchUp(slot, assumptions, budget);
    const proxies = assumptions.map(assumption => this.proxies.get(assumption)!);
    const all = [...this.scopes.flatMap(scope => scope.assertions), ...proxies.map(proxy => proxy.assumption)];
    const quantified = all.some(each => each.quantified);
    const laborious = all.some(each => each.laborious);
    const names = proxies.map(proxy => proxy.name).join(" ");
    const whole = { setup: `(push 1)\n(assert (and true ${names}))\n`, check: "(check-sat-using default)" };
    const incremental = { setup: "", check: `(check-sat-assuming (${names}))` };
    const plans =
      quantified || (laborious && assumptions.length === 0)
        ? [whole, incremental]
        : laborious
          ? [incremental, whole]
          : [incremental];

    let reason = "";
    for (const plan of plans) {
      this.searching = plan === incremental;
      const status = await decide(connection, (plan === plans[0] ? commands : "") + plan.setup, plan.check, budget);
      this.searching = false;
      let outcome: SatResult | undefined;
      if (status === "unknown") reason = await reasonUnknown(connection, budget);
      else if (status === "sat") outcome = await this.model(connection, all, budget);
      else if (plan === whole || assumptions.length === 0) outcome = { status, core: assumptions };
      else outcome = { status, core: await this.core(connection, assumptions, budget) };
      if (plan === whole) connection.defer("(pop 1)\n");
      if (outcome) return outcome;
    }
    return { status: "unknown", reason: `z3 gave up: ${reason}` };
  }

  /** The commands that make the process hold our assertions, and define the assumptions' constants. */
  private catchUp(slot: Slot, assumptions: readonly Term[], budget: Budget): string {
    const commands: string[] = [];
    let kept = 0;
    while (slot.tenant === this && kept < this.scopes.length && this.scopes[kept].frame === this.frames[kept]) kept++;
    const unsent = this.frames.flatMap((frame, i) => frame.slice(i < kept ? this.scopes[i].assertions.length : 0));
    // Z3 knows a datatype by its name even after a pop, so they are declared once, outside every scope.
    const newDeclarations = declarationsOf([...unsent, ...assumptions]).some(each => !this.encoding.knows(each));
    if (slot.tenant !== this || newDeclarations) {
      kept = 0;
      this.encoding = new Encoding();
      const declarations = this.encoding.declare(declarationsOf([...this.frames.flat(), ...assumptions]));
      if (slot.depth === undefined || declarations !== "" || ++slot.tenants > TENANTS_BETWEEN_RESETS) {
        commands.push(PREAMBLE, declarations);
        slot.depth = 0;
        slot.tenants = declarations === "" ? 0 : TENANTS_BETWEEN_RESETS;
      }
    }
    if (slot.depth! > kept) commands.push(`(pop ${slot.depth! - kept})\n`);
    const dropped = new Set(this.scopes.splice(kept));
    for (const scope of dropped) for (const each of scope.declared) this.declared.delete(each);
    if (dropped.size > 0)
      for (const [assumption, { scope }] of this.proxies) if (dropped.has(scope)) this.proxies.delete(assumption);

    const declare = ({ variables }: Assertion, scope: Scope): void => {
      for (const each of variables) {
        if (this.declared.has(each)) continue;
        this.declared.add(each);
        scope.declared.push(each);
        commands.push(`(declare-const ${this.encoding.term(each)} ${this.encoding.sort(each.sort)})\n`);
      }
    };
    for (let i = Math.max(0, kept - 1); i < this.frames.length; i++) {
      if (i >= kept) {
        commands.push("(push 1)\n");
        this.scopes.push({ frame: this.frames[i], assertions: [], declared: [] });
      }
      const scope = this.scopes[i];
      for (const formula of scope.frame.slice(scope.assertions.length)) {
        const assertion = describe(formula);
        declare(assertion, scope);
        scope.assertions.push(assertion);
        commands.push(`(assert ${this.encoding.term(formula, budget)})\n`);
      }
    }
    const scope = this.scopes[this.scopes.length - 1];
    for (const formula of assumptions) {
      if (this.proxies.has(formula)) continue;
      const proxy = { name: `assumed!${this.proxyCount++}`, scope, assumption: describe(formula) };
      this.proxies.set(formula, proxy);
      declare(proxy.assumption, scope);
      commands.push(
        `(declare-const ${proxy.name} Bool)\n(assert (=> ${proxy.name} ${this.encoding.term(formula, budget)}))\n`,
      );
    }
    slot.depth = this.scopes.length;
    slot.tenant = this;
    return commands.join("");
  }

  private async model(connection: Connection, all: readonly Assertion[], budget: Budget): Promise<SatResult> {
    const variables = unique(all.flatMap(each => each.variables));
    const names = variables.map(each => this.encoding.term(each)).join(" ");
    const reply = variables.length === 0 ? "()" : await connection.ask(`(get-value (${names}))`, budget);
    if (reply.startsWith("(error ")) throw connection.reject(reply);
    const model = readValues(reply, variables, this.encoding);
    if (typeof model === "string") return { status: "unknown", reason: model, satisfiable: true };
    const evaluate = evaluator(model);
    if (all.some(each => evaluate(each.formula) === false))
      return { status: "unknown", reason: "z3 gave a model that breaks the formula" };
    return { status: "sat", model };
  }

  private async core(connection: Connection, assumptions: readonly Term[], budget: Budget): Promise<Term[]> {
    const reply = await connection.ask("(get-unsat-core)", budget);
    if (!/^\([\w!\s]*\)\s*$/.test(reply)) throw connection.reject(reply);
    const names = new Set(reply.match(/[\w!]+/g));
    const core = assumptions.filter(assumption => names.has(this.proxies.get(assumption)!.name));
    if (core.length < names.size) throw connection.reject(reply);
    return core;
  }
}

/** A solver for every theory. A z3 that fails makes that one check `unknown`; the next starts a new process. */
export function z3Solver(z3: Z3): Solver {
  return new Z3Solver(z3);
}
