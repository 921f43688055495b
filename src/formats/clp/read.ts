// Reads constraint logic programs over Int or Real, in the Prolog syntax that Horn-clause verifiers exchange.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy } from "../../base/collections.ts";
import { InputError, type Position } from "../../base/errors.ts";
import { DEFAULT_LIMITS, type SizeLimits } from "../../base/limits.ts";
import { GOAL, GOAL_ATOM, type Assertion, type Clause, type Problem } from "../../horn/system.ts";
import { atomTerm, implies, quantify } from "../../terms/build.ts";
import { INT, REAL, type Sort } from "../../terms/sort.ts";
import { FALSE, type Predicate } from "../../terms/term.ts";
import { alternativesOf } from "./goal.ts";
import { Lexer, type Token } from "./lexer.ts";
import { parseClause } from "./parser.ts";
import { elaborateRule, type Rule } from "./rule.ts";
import { BUILT_INS, DECLARATIONS, QUERY_NAMES } from "./vocabulary.ts";

export interface ClpOptions {
  /** Default: what a `:- numbers(real).` directive says, else `int`. */
  readonly numbers?: "int" | "real";
  readonly limits?: Partial<SizeLimits>;
  readonly budget?: Budget;
}

interface Entry {
  readonly predicate: { name: string; readonly sorts: readonly Sort[] };
  readonly firstUse: Position;
  /** Whether a clause has it as its head, and whether a body has it. */
  defined: boolean;
  called: boolean;
}

const LOADERS = ["include", "consult", "ensure_loaded", "use_module", "load_files"];
const QUERY_ADVICE = "this directive is no declaration, and may run a goal; write a query as false :- Goal";

export function readClp(text: string, options: ClpOptions = {}): Problem {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const lexer = new Lexer(text);
  const table = new Map<string, Entry>();
  const rules: (Rule & { at: Position })[] = [];
  const directives: Token[] = [];
  let numbers = options.numbers;
  let clauseCount = 0;

  for (let first = lexer.next(); first.kind !== "end"; first = lexer.next()) {
    if (first.kind === "name" && first.text === ":-") {
      const tokens = directive(first, lexer);
      directives.push(...(tokens[0].text === "initialization" ? tokens : tokens.slice(0, 1)));
      const declared = declaredNumbers(tokens);
      if (declared && rules.length > 0)
        throw new InputError("the numbers directive must come before the first clause", first);
      numbers ??= declared;
      continue;
    }
    const sort = numbers === "real" ? REAL : INT;
    const rule = elaborateRule(
      parseClause(first, lexer, limits.nesting, options.budget),
      sort,
      (name, arity, firstUse) => {
        const make = (): Entry => ({
          predicate: { name, sorts: new Array<Sort>(arity).fill(sort) },
          firstUse,
          defined: false,
          called: false,
        });
        return cached(table, `${name}/${arity}`, make).predicate;
      },
    );
    if ((clauseCount += rule.body.alternatives) > limits.clauses) {
      throw new InputError(
        `the rules split into more than ${limits.clauses} clauses; --max-clauses raises the limit`,
        first,
      );
    }
    rules.push({ ...rule, at: first });
  }

  const entries = new Map<Predicate, Entry>([...table.values()].map(entry => [entry.predicate, entry]));
  const bodies = rules.map(rule => [...alternativesOf(rule.body, options.budget)]);
  for (const { head } of rules) if (head.predicate !== GOAL) entries.get(head.predicate)!.defined = true;
  for (const { body } of bodies.flat()) for (const atom of body) entries.get(atom.predicate)!.called = true;
  refuseProlog([...entries.values()], directives);
  if (!rules.some(rule => rule.head.predicate === GOAL)) {
    for (const name of QUERY_NAMES)
      if (table.get(`${name}/0`)?.called === false) entries.delete(table.get(`${name}/0`)!.predicate);
  }
  separateArities([...entries.values()]);

  const clauses: Clause[] = [];
  const assertions = rules.map((rule, i): Assertion => {
    const origin = { assertion: i + 1, line: rule.at.line, column: rule.at.column };
    const head = entries.has(rule.head.predicate) ? rule.head : GOAL_ATOM;
    for (const { body, constraint } of bodies[i])
      clauses.push({ id: clauses.length + 1, origin, head, body, constraint });
    const conclusion = head === GOAL_ATOM ? FALSE : atomTerm(head.predicate, head.args);
    return { origin, formula: quantify("forall", rule.variables, implies(rule.body.formula, conclusion)) };
  });
  return { predicates: [...entries.keys()], clauses, assertions };
}

/** The tokens of a directive. They are not parsed, since directives use operators of their own. */
function directive(start: Token, lexer: Lexer): Token[] {
  const tokens: Token[] = [];
  for (let token = lexer.next(); token.kind !== "stop"; token = lexer.next()) {
    if (token.kind === "end" || (token.kind === "name" && token.text === ":-"))
      throw new InputError("this directive has no full stop", start);
    tokens.push(token);
  }
  const [name, argument] = tokens;
  if (name?.text === "[") throw new InputError("other files are not loaded", start);
  if (!name || !onlyDeclares(tokens)) throw new InputError(QUERY_ADVICE, start);
  if (LOADERS.includes(name.text) && !tokens.some(token => token.text === "library")) {
    throw new InputError(
      `other files are not loaded; put the clauses of ${argument?.text ?? "that file"} into this one`,
      start,
    );
  }
  return tokens;
}

/** Anything else may be a query, which must not be skipped. */
function onlyDeclares([name, ...rest]: readonly Token[]): boolean {
  if (!DECLARATIONS.has(name.text) && !LOADERS.includes(name.text)) return false;
  if (name.kind !== "functor") return rest[0]?.text !== "," && rest[0]?.text !== ";";
  let depth = 1;
  const end = rest.findIndex(({ kind, text }) => {
    if (kind === "functor" || (kind === "punctuation" && text === "(")) depth++;
    return kind === "punctuation" && text === ")" && --depth === 0;
  });
  if (end < 0 || end === rest.length - 1) return end >= 0;
  return rest[end + 1].text === "," && end + 2 < rest.length && onlyDeclares(rest.slice(end + 2));
}

function declaredNumbers([name, argument]: readonly Token[]): ClpOptions["numbers"] {
  if (name.text !== "numbers") return undefined;
  if (argument?.text !== "int" && argument?.text !== "real")
    throw new InputError("expected numbers(int) or numbers(real)", name);
  return argument.text;
}

/** Refuses what Prolog would run but we would skip: the verdict would then be about other clauses. */
function refuseProlog(entries: readonly Entry[], directives: readonly Token[]): void {
  for (const { predicate, defined, firstUse } of entries) {
    if (!defined && BUILT_INS.has(predicate.name)) {
      throw new InputError(
        `the Prolog built-in ${predicate.name}/${predicate.sorts.length} is not supported`,
        firstUse,
      );
    }
  }
  const names = new Set(entries.map(entry => entry.predicate.name));
  const call = directives.find(token => names.has(token.text));
  if (call) throw new InputError(QUERY_ADVICE, call);
}

/** Where one name has several arities, each predicate takes its Prolog indicator, such as `p/2`, as its name. */
function separateArities(entries: readonly Entry[]): void {
  const byName = groupBy(entries, entry => entry.predicate.name);
  const taken = new Set(byName.keys());
  for (const group of byName.values()) {
    if (group.length === 1) continue;
    for (const { predicate } of group) {
      predicate.name += `/${predicate.sorts.length}`;
      while (taken.has(predicate.name)) predicate.name += "_";
      taken.add(predicate.name);
    }
  }
}
