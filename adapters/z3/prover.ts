// Z3 for the checker. All obligations of a witness go out in one request, since a round trip costs more than most of them.
import type { Budget } from "../../src/base/budget.ts";
import type { Status } from "../../src/kernel/prover.ts";
import { INT } from "../../src/terms/sort.ts";
import type { Term } from "../../src/terms/term.ts";
import { isLinearOperator } from "../../src/terms/theory.ts";
import { freeVariables, isQuantifier, subterms } from "../../src/terms/walk.ts";
import { withRoundTrips } from "./conversions.ts";
import { Encoding, declarationsOf } from "./encoding.ts";
import type { Z3 } from "./locate.ts";
import { withQuerySlot, type Slot } from "./pool.ts";
import { CHECKER_OPTIONS, RESET } from "./protocol.ts";

/** Z3's resource limit for one formula: about a fifth of a second. What takes longer goes to the other provers. */
const UNITS = 800_000;
const UNITS_A_TERM = 400;
const REAL_UNITS = 20_000_000;
const LARGE = 500;
const LONGEST_REQUEST = 1 << 20;
const OUT_OF_UNITS = /^\(error .*(canceled|resource limit)/;

/** Z3's answer on each formula. Throws Z3Failure. */
export function decideAll(z3: Z3, formulas: readonly Term[], budget: Budget): Promise<Status[]> {
  return withQuerySlot(z3, formulas, budget, async (slot, readyFor) => {
    const encoding = new Encoding();
    const declarations = encoding.declare(declarationsOf(formulas));
    const depth = declarations === "" ? slot.depth : undefined;
    const blank = readyFor === "checker" ? "" : RESET + CHECKER_OPTIONS;
    let request = depth === undefined ? blank + declarations : `(pop ${depth})\n`;
    slot.depth = slot.tenant = undefined;
    const statuses: Status[] = [];
    for (const [i, formula] of formulas.entries()) {
      request += query(formula, encoding, budget);
      if (request.length < LONGEST_REQUEST && i + 1 < formulas.length) continue;
      for (const status of await ask(slot, request, i + 1 - statuses.length, budget)) statuses.push(status);
      request = "";
    }
    // A process that was given declarations, or ran out of units, begins its next work with a reset.
    if (depth !== undefined && !statuses.includes("unknown")) slot.depth = 0;
    return statuses;
  });
}

/** Whether Z3 is far ahead of a replay on it. That is worth even the start of the embedded build. */
export function isBestForZ3(formula: Term): boolean {
  return isLargeOverReals(subterms([formula]));
}

/** It may count cases in Int, but has no variable of that sort. */
function isLargeOverReals(parts: readonly Term[]): boolean {
  return (
    parts.length > LARGE && parts.every(term => isLinearOperator(term) && !(term.op === "var" && term.sort === INT))
  );
}

function query(formula: Term, encoding: Encoding, budget: Budget): string {
  const constants = freeVariables([formula]).map(
    each => `(declare-const ${encoding.term(each)} ${encoding.sort(each.sort)})\n`,
  );
  const { check, units } = planFor(formula);
  const assertion = `(assert ${encoding.term(withRoundTrips(formula), budget)})`;
  return `(push 1)\n${constants.join("")}${assertion}\n(set-option :rlimit ${units})\n${check}\n(set-option :rlimit 0)\n(pop 1)\n`;
}

async function ask({ connection }: Slot, request: string, count: number, budget: Budget): Promise<Status[]> {
  const reply = await connection.ask(request, budget);
  const lines = reply
    .trim()
    .split(/\r?\n/)
    .map(line => (OUT_OF_UNITS.test(line) ? "unknown" : line));
  if (lines.length !== count || !lines.every(line => /^(sat|unsat|unknown)$/.test(line)))
    throw connection.reject(reply);
  return lines as Status[];
}

function planFor(formula: Term): { check: string; units: number } {
  const parts = subterms([formula]);
  // Z3's older simplex is about three times quicker here, and no other prover is.
  if (isLargeOverReals(parts))
    return {
      check: "(check-sat-using (then simplify solve-eqs (using-params smt :arith.solver 2 :relevancy 0)))",
      units: REAL_UNITS,
    };
  // On these, Z3's tactics for whole problems do much better than its incremental core.
  const whole = parts.some(term => isQuantifier(term) || term.sort.kind === "BitVec" || term.sort.kind === "Float");
  const units = Math.max(UNITS, UNITS_A_TERM * parts.length);
  return { check: whole ? "(check-sat-using default)" : "(check-sat)", units };
}
