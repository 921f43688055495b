// The ground facts of Z3's refutation. It is a chain of `let`s around steps `((_ hyper-res …) rule premise… fact)`,
// with some `mp` and `asserted` between them. The rules are Z3's rewritten ones, so we never read them.
import type { Budget } from "../../src/base/budget.ts";
import { unique } from "../../src/base/collections.ts";
import { postorder } from "../../src/base/graph.ts";
import { headOf, isSymbol, parseSExprs, type SExpr } from "../../src/formats/smtlib/sexpr.ts";
import type { Term } from "../../src/terms/term.ts";
import type { Encoding } from "./encoding.ts";
import type { Claim } from "../../src/reasoning/replay/replay.ts";
import { itemsOf, orUnreadable, readClosedTerm, symbolOf } from "./values.ts";

/** A predicate that lost arguments has a suffix, such as `!slice!1` or `!compr_arg_2!0`. */
const ORIGINAL_NAME = /^p\d+(?=$|!)/;

class Refutation {
  private readonly bindings = new Map<string, SExpr>();
  private readonly terms = new Map<string, Term | undefined>();

  constructor(
    private readonly encoding: Encoding,
    private readonly budget: Budget,
  ) {}

  /** The claims that the last step rests on. */
  claims(proof: SExpr): readonly Claim[] {
    const root = this.resolve(proof);
    const found = new Map<SExpr, readonly Claim[]>();
    for (const step of postorder([root], each => this.premises(each))) {
      this.budget.tick(10);
      const premises = this.premises(step).flatMap(premise => found.get(premise) ?? []);
      const fact = step.kind === "list" ? this.resolve(step.items[step.items.length - 1] ?? step) : step;
      const name = ORIGINAL_NAME.exec(headOf(fact) ?? symbolOf(fact))?.[0];
      const predicate = name === undefined || step.kind !== "list" ? undefined : this.encoding.predicate(name);
      found.set(
        step,
        predicate
          ? [
              {
                predicate,
                args: itemsOf(fact)
                  .slice(1)
                  .map(arg => this.term(arg)),
                premises,
              },
            ]
          : unique(premises),
      );
    }
    return found.get(root)!;
  }

  private premises(step: SExpr): SExpr[] {
    const items = itemsOf(step);
    const isHyperResolution = isSymbol(itemsOf(items[0])[1], "hyper-res");
    return items.slice(isHyperResolution ? 2 : 1, -1).map(item => this.resolve(item));
  }

  /** Looks through `let`s and their names. Z3 never binds a name twice; if a reply does, the first binding holds. */
  private resolve(start: SExpr): SExpr {
    const seen = new Set<SExpr>();
    let expr = start;
    while (!seen.has(expr)) {
      seen.add(expr);
      const [, bindings, body] = headOf(expr) === "let" ? itemsOf(expr) : [];
      for (const binding of itemsOf(bindings)) {
        const [name, value] = itemsOf(binding);
        if (value && !this.bindings.has(symbolOf(name))) this.bindings.set(symbolOf(name), value);
      }
      expr = body ?? (expr.kind === "symbol" ? this.bindings.get(expr.text) : undefined) ?? expr;
    }
    return expr;
  }

  /** Only the bindings that a fact needs are read, each once. */
  private term(expr: SExpr): Term | undefined {
    const pending = (each: SExpr): SExpr | undefined =>
      each.kind === "symbol" && !this.terms.has(each.text) ? this.bindings.get(each.text) : undefined;
    for (const part of postorder([expr], each => (pending(each) ? [pending(each)!] : itemsOf(each)))) {
      this.budget.tick();
      const value = pending(part);
      if (value) this.terms.set(symbolOf(part), readClosedTerm(value, this.encoding, this.terms));
    }
    return readClosedTerm(expr, this.encoding, this.terms);
  }
}

/** Reads the reply to `get-proof`: the claims that refute a query. Undefined if the reply is no proof. */
export function readRefutation(reply: string, encoding: Encoding, budget: Budget): readonly Claim[] | undefined {
  const proof = itemsOf(
    itemsOf(orUnreadable(() => parseSExprs(reply, { budget }))?.[0]).find(item => headOf(item) === "proof"),
  )[1];
  return proof && new Refutation(encoding, budget).claims(proof);
}
