import { InputError } from "../../base/errors.ts";
import { DEFAULT_LIMITS } from "../../base/limits.ts";
import { postorder } from "../../base/graph.ts";
import { toReal } from "../../terms/build.ts";
import { INT, REAL } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { substitute } from "../../terms/walk.ts";
import { Lexer } from "./lexer.ts";
import { parseClause, type Syntax } from "./parser.ts";
import { elaborateRule } from "./rule.ts";

/**
 * One constraint, without a full stop, over the numeric terms that `scope` names. It is over Real if one that it uses is.
 * It is a statement and no program, so `If -> Then` without an else is an implication.
 */
export function readConstraint(text: string, scope: ReadonlyMap<string, Term>): Term {
  const terminated = `${text} .`;
  const used = new Map<string, Syntax>();
  const scanner = new Lexer(terminated);
  for (let token = scanner.next(); token.kind !== "end"; token = scanner.next()) {
    if (token.kind !== "variable") continue;
    if (!scope.has(token.text)) throw new InputError(`unknown variable ${token.text}`, token);
    used.set(token.text, { kind: "variable", name: token.text, args: [], at: token });
  }
  const meanings = [...used.keys()].map(name => scope.get(name)!);
  const sort = meanings.some(term => term.sort === REAL) ? REAL : INT;

  const lexer = new Lexer(terminated);
  const body = parseClause(lexer.next(), lexer, DEFAULT_LIMITS.nesting);
  const extra = lexer.next();
  if (extra.kind !== "end") throw new InputError("expected one constraint, without a full stop", extra);
  // As the body of a rule whose head lists its variables.
  const head = compound("constraint", [...used.values()], body);
  const rule = elaborateRule(compound(":-", [head, withElses(body)], body), sort, (name, arity) => ({
    name,
    sorts: new Array(arity).fill(sort),
  }));
  if (rule.body.kind !== "constraint") throw new InputError("expected a constraint, without predicates", body.at);
  return substitute(
    rule.body.formula,
    rule.head.args.map((each, i) => [each, sort === REAL ? toReal(meanings[i]) : meanings[i]]),
  );
}

function compound(name: string, args: readonly Syntax[], { at }: Syntax): Syntax {
  return { kind: "compound", name, args, at };
}

function withElses(root: Syntax): Syntax {
  const changed = new Map<Syntax, Syntax>();
  const closed = (syntax: Syntax): Syntax => {
    const own = changed.get(syntax)!;
    return own.name === "->" ? compound(";", [own, compound("true", [], own)], own) : own;
  };
  for (const syntax of postorder([root], each => each.args)) {
    changed.set(syntax, {
      ...syntax,
      args: syntax.args.map((arg, i) => (syntax.name === ";" && i === 0 ? changed.get(arg)! : closed(arg))),
    });
  }
  return closed(root);
}
