// The commands that build a problem and ask about it: assertions and their stack, and z3's fixedpoint dialect.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { InputError } from "../../base/errors.ts";
import { DEFAULT_LIMITS, type SizeLimits } from "../../base/limits.ts";
import { GOAL, type Assertion, type Clause, type Origin, type Problem } from "../../horn/system.ts";
import { atomTerm, not, quantify } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { variable, type Predicate, type Term } from "../../terms/term.ts";
import { freeVariables } from "../../terms/walk.ts";
import { ruleWithComplements, withComplements } from "../negation.ts";
import { finishAssertion } from "./assertion.ts";
import { Clausifier } from "./clausify.ts";
import { DatatypeQueue } from "./datatype-order.ts";
import { Declarations, counted } from "./declarations.ts";
import { Elaborator, close, complete, expectToken, type Stages } from "./elaborate.ts";
import { excerpt, type Tokens } from "./lexer.ts";
import {
  TreeTokens,
  expectCount,
  expectList,
  failAt,
  positionOf,
  readRest,
  readSExpr,
  showSExpr,
  type Leaf,
  type SExpr,
} from "./sexpr.ts";
import { Signature, type Dialect } from "./signature.ts";
import { showSort } from "./sorts.ts";
import { isTaken, type Conversions } from "./vocabulary.ts";

export interface ScriptOptions {
  readonly limits?: Partial<SizeLimits>;
  readonly budget?: Budget;
  /** Hears of input that is read although it breaks the standard. */
  readonly warn?: (message: string) => void;
  /** Whether rules may negate relations. Whoever allows it must fill in the `complements` of a question. */
  readonly negation?: boolean;
}

/** What a script asks. */
export interface Question extends Problem {
  /** Asked by `query`, where `sat` means that the query is reachable, and so that these clauses are unsatisfiable. */
  readonly fixedpoint: boolean;
  /** Present if the script converts between bit-vectors and integers. A model then uses the same names. */
  readonly conversions?: Conversions;
  /** How the script writes sets and arrays. Its witnesses do the same. */
  readonly dialect?: Dialect;
  /** Of a `query` that names a relation. */
  readonly relation?: Predicate;
  /** Present if the rules negate relations: the predicates that stand for their complements, each with its relation. */
  readonly complements?: ReadonlyMap<Predicate, Predicate>;
  /** Of `check-sat-assuming`, as written. They are the last assertions. */
  readonly assumptions?: readonly string[];
}

export interface Command {
  readonly name: string;
  /** Located at the opening parenthesis. */
  readonly at: Leaf;
  /** The arguments that the script has left for its caller. */
  readonly args: readonly SExpr[];
  /** For `check-sat`, its variants and `query`. */
  readonly question?: Question;
}

/** Commands that leave the problem as it is. An unknown one is an error, since it may be a misspelt `assert`. */
const PASSIVE = new Set(
  `set-logic set-info set-option get-info get-option get-model get-proof get-value get-assignment get-assertions
  get-unsat-core get-unsat-assumptions get-objectives echo exit eval simplify display help labels`.split(/\s+/),
);

export function isPassive(command: string): boolean {
  return PASSIVE.has(command);
}

const SORT_COMMANDS = new Set([
  "declare-datatype",
  "declare-datatypes",
  "define-sort",
  "declare-sort",
  "declare-sort-parameter",
  "declare-heap",
]);

/** An error in one of these harms only its scope. Any other may be in a `push` or `pop`, and so confuse the scopes. */
const SCOPED = /^(?:assert|rule|query|check-sat.*|(?:declare|define)-.*)$/;

/** The sizes to go back to. `(push n)` makes one level that counts n times. */
interface Level {
  count: number;
  readonly mark: number;
  readonly predicates: number;
  readonly assertions: number;
  readonly clauses: number;
  readonly rules: number;
  readonly ruleVariables: boolean;
  readonly fault: InputError | undefined;
}

export class Script {
  readonly signature = new Signature();
  /** The name of the command read last, even if it was at fault. */
  current = "";
  /** Its offset in the source. */
  currentOffset = 0;
  private readonly negation: boolean;
  private readonly complements = new WeakMap<Predicate, Predicate>();
  private readonly elaborator: Elaborator;
  private readonly clausifier: Clausifier;
  private readonly datatypes: DatatypeQueue;
  private readonly declarations: Declarations;
  private readonly assertions: Assertion[] = [];
  private readonly clauses: Clause[] = [];
  private readonly levels: Level[] = [];
  private readonly empty: Level;
  /** How many of the assertions are rules. */
  private rules = 0;
  private named: { name: SExpr; term: Term; closed: boolean }[] = [];
  /** The name that the current command introduces, once it is known. */
  private declaring: SExpr | undefined;
  private scopedFault: InputError | undefined;
  private lastingFault: InputError | undefined;

  constructor(options: ScriptOptions = {}) {
    this.negation = options.negation ?? false;
    this.elaborator = new Elaborator(this.signature, options.budget);
    this.elaborator.onNamed = (name, term, closed) => this.named.push({ name, term, closed });
    this.clausifier = new Clausifier(options.limits?.clauses ?? DEFAULT_LIMITS.clauses, options.budget);
    this.datatypes = new DatatypeQueue(this.signature, options.warn);
    this.declarations = new Declarations(this.signature, this.elaborator, this.datatypes, options.budget);
    this.empty = this.level(0);
  }

  /** How many levels have been pushed. */
  get depth(): number {
    return this.levels.reduce((sum, level) => sum + level.count, 0);
  }

  /** The first recorded error that is still in force. No verdict may be given while there is one. */
  get fault(): InputError | undefined {
    return this.scopedFault ?? this.lastingFault;
  }

  /** Records an error in the command read last. `reset` clears it, and so does the `pop` of its scope. */
  record(error: InputError): void {
    if (SCOPED.test(this.current) || PASSIVE.has(this.current)) this.scopedFault ??= this.lastingFault ?? error;
    else this.lastingFault ??= error;
  }

  /** To be called at the end of the input. Throws InputError if a datatype still waits for a sort. */
  finish(): void {
    const overdue = this.datatypes.close();
    if (overdue) throw overdue;
  }

  /** The assertions or rules now in force. */
  problem(): Question {
    return {
      predicates: this.declarations.predicates.slice(),
      assertions: this.assertions.slice(),
      clauses: this.clauses.slice(),
      fixedpoint: this.rules > 0,
      dialect: this.signature.dialect,
      ...(this.signature.conversions && { conversions: this.signature.conversions }),
    };
  }

  /** Reads a term in the scope that is now in force. */
  term(expr: SExpr): Term {
    const tokens = new TreeTokens(expr);
    tokens.next();
    return this.elaborator.term(tokens);
  }

  /** Reads and carries out one command. Gives undefined at the end of the tokens. */
  next(tokens: Tokens): Command | undefined {
    return complete(this.stages(tokens));
  }

  *stages(tokens: Tokens): Stages<Command | undefined> {
    this.current = "";
    if (tokens.next() === "end") return undefined;
    expectToken(tokens, "(", "a command in parentheses");
    const { source, offset } = tokens;
    this.currentOffset = offset;
    tokens.next();
    expectToken(tokens, "symbol", "the name of a command");
    const name = (this.current = tokens.text);
    const at: Leaf = { kind: "symbol", text: name, quoted: false, source, offset };
    const overdue = SORT_COMMANDS.has(name) || PASSIVE.has(name) ? undefined : this.datatypes.close();
    try {
      const command = yield* this.command(tokens, at);
      if (overdue && name !== "reset") throw overdue;
      return command;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const declared = this.declaring?.kind === "symbol" ? [this.declaring.text] : [];
      const isSort = SORT_COMMANDS.has(name);
      this.signature.addFaulty(isSort ? [] : declared, isSort ? declared : [], positionOf(at).line);
      throw overdue ?? error;
    }
  }

  private *command(tokens: Tokens, at: Leaf): Stages<Command> {
    const name = at.text;
    this.declaring = undefined;
    if (this.named.length > 0) this.named = [];
    if (name === "assert") {
      this.assert(yield* this.formula(tokens), at);
      close(tokens);
    } else if (name === "rule") this.rule(yield* this.formula(tokens), tokens, at);
    else if (name === "define-fun" || name === "define-const") {
      tokens.next();
      this.declaring = readSExpr(tokens);
      yield* this.declarations.define(this.declaring, tokens, name === "define-fun");
    } else {
      const args = readRest(tokens);
      if (/^(?:declare|define)-/.test(name)) this.declaring = args[0];
      return { name, at, args, question: this.execute(at, args) };
    }
    return { name, at, args: [] };
  }

  private execute(at: Leaf, args: readonly SExpr[]): Question | undefined {
    const takes = counted(at, args);
    switch (at.text) {
      case "push":
        this.push(takes(0, 1).length === 0 ? 1 : expectCount(args[0], "a number of levels"));
        break;
      case "pop":
        this.pop(takes(0, 1).length === 0 ? 1 : expectCount(args[0], "a number of levels"), at);
        break;
      case "reset":
        takes(0);
        this.levels.length = 0;
        this.restore(this.empty);
        this.lastingFault = this.signature.conversions = undefined;
        this.signature.dialect = {};
        this.signature.quantifiesOverSets = false;
        break;
      // As in z3, the declarations made outside any push stay.
      case "reset-assertions":
        takes(0);
        this.restore({ ...(this.levels[0] ?? this.level(0)), assertions: 0, clauses: 0, rules: 0 });
        this.levels.length = 0;
        break;
      case "check-sat":
        return this.checkSat(at, args);
      case "check-sat-assuming":
        return this.checkSat(at, expectList(takes(1)[0], "a list of assumptions"));
      case "check-sat-using":
        return this.checkSat(at, []);
      case "query":
        return this.query(at, takes(1, Infinity)[0]);
      default:
        if (!PASSIVE.has(at.text)) this.declarations.execute(at, args);
    }
    return undefined;
  }

  /** Reads the next term, which must be Bool. */
  private *formula(tokens: Tokens): Stages<Term> {
    tokens.next();
    const { source, offset } = tokens;
    const term = yield* this.elaborator.stages(tokens);
    return term.sort === BOOL
      ? term
      : source.fail(offset, `expected a formula, found a term of sort ${showSort(term.sort)}`);
  }

  private assert(formula: Term, at: Leaf): void {
    if (this.declarations.ruleVariables) {
      const [loose] = freeVariables([formula]);
      if (loose)
        failAt(
          at,
          `${excerpt(loose.data)} comes from declare-var, which serves rule and query only; bind it with forall`,
        );
    }
    const label = this.named[this.named.length - 1]?.name;
    this.add(formula, at, label);
    // A label names its term from here on. One inside a quantifier is only a label.
    for (const { name, term, closed } of this.named) {
      if (closed && name.kind === "symbol" && !isTaken(name.text) && this.signature.lookup(name.text).length === 0)
        this.signature.addTerm(name.text, term);
    }
  }

  private rule(formula: Term, tokens: Tokens, at: Leaf): void {
    const [label = this.named[this.named.length - 1]?.name, bound] = readRest(tokens);
    if (bound) failAt(bound, "a bound on the uses of a rule is not supported");
    const first = this.clauses.length;
    const closed = quantify("forall", freeVariables([formula]), formula);
    // Only an implication tells its head from a negated premise. As terms, they look alike.
    const isImplication = (): boolean => /=>|implies/.test(at.source.text.slice(at.offset, tokens.offset));
    try {
      this.add(closed, at, label);
    } catch (error) {
      const positive = error instanceof InputError && isImplication() && ruleWithComplements(closed, this.complementOf);
      if (!positive) throw error;
      this.add(positive, at, label);
      this.allowNegation(at);
    }
    this.rules++;
    if (this.clauses.slice(first).some(clause => clause.head.predicate === GOAL))
      failAt(at, "the head of a rule must be a relation");
  }

  private readonly complementOf = (relation: Predicate): Predicate =>
    cached(this.complements, relation, () => ({ name: `not ${relation.name}`, sorts: relation.sorts }));

  private allowNegation(at: Leaf): void {
    if (!this.negation)
      failAt(at, "not a Horn clause: it negates a relation, which only solving from the command line allows");
  }

  private add(given: Term, at: Leaf, label?: SExpr): void {
    const formula = finishAssertion(given, this.signature, at);
    const { line, column } = positionOf(at);
    const assertion = this.assertions.length + 1;
    const origin: Origin =
      label?.kind === "symbol" ? { assertion, line, column, label: label.text } : { assertion, line, column };
    for (const { head, body, constraint } of this.clausifier.clauses(formula, origin, this.clauses.length)) {
      this.clauses.push({ id: this.clauses.length + 1, origin, head, body, constraint });
    }
    this.assertions.push({ origin, formula });
  }

  private checkSat(at: Leaf, assumptions: readonly SExpr[]): Question {
    if (this.rules > 0) failAt(at, "check-sat would ignore the rules; ask about them with query");
    const question = this.withExtra(false, () => {
      for (const each of assumptions) this.assert(complete(this.formula(new TreeTokens(each))), at);
    });
    return assumptions.length === 0 ? question : { ...question, assumptions: assumptions.map(showSExpr) };
  }

  private query(at: Leaf, target: SExpr): Question {
    if (this.rules < this.assertions.length)
      failAt(at, "query takes its clauses from rule; ask about assertions with check-sat");
    const meaning = target.kind === "symbol" ? this.signature.lookup(target.text)[0] : undefined;
    const relation = meaning?.kind === "predicate" ? meaning.predicate : undefined;
    const written = relation
      ? atomTerm(
          relation,
          relation.sorts.map((sort, i) => variable(`x${i}`, sort)),
        )
      : complete(this.formula(new TreeTokens(target)));
    const goal = this.negation ? withComplements(written, this.complementOf) : written;
    const question = this.withExtra(true, () => this.add(quantify("forall", freeVariables([goal]), not(goal)), at));
    if (question.clauses.slice(this.clauses.length).some(clause => clause.head.predicate !== GOAL))
      failAt(at, "a query cannot negate a relation");
    const used = new Set(question.clauses.flatMap(clause => clause.body.map(atom => atom.predicate)));
    const negated = question.predicates.filter(each => used.has(this.complementOf(each)));
    const complements = new Map(negated.map(each => [this.complementOf(each), each]));
    return { ...question, relation, ...(complements.size > 0 && { complements }) };
  }

  /** The problem with the assertions that `extend` adds, which are then taken back. */
  private withExtra(fixedpoint: boolean, extend: () => void): Question {
    const before = this.level(0);
    try {
      extend();
      return { ...this.problem(), fixedpoint };
    } finally {
      this.assertions.length = before.assertions;
      this.clauses.length = before.clauses;
    }
  }

  private level(count: number): Level {
    const { signature, assertions, clauses, rules } = this;
    const { predicates, ruleVariables } = this.declarations;
    return {
      count,
      mark: signature.mark(),
      predicates: predicates.length,
      assertions: assertions.length,
      clauses: clauses.length,
      rules,
      ruleVariables,
      fault: this.scopedFault,
    };
  }

  private push(count: number): void {
    if (count > 0) this.levels.push(this.level(count));
  }

  private pop(count: number, at: Leaf): void {
    for (let left = count; left > 0;) {
      const top = this.levels[this.levels.length - 1] ?? failAt(at, "pop goes further back than push went");
      const taken = Math.min(left, top.count);
      left -= taken;
      if ((top.count -= taken) === 0) this.levels.pop();
      this.restore(top);
    }
  }

  private restore(level: Level): void {
    this.signature.restore(level.mark);
    this.declarations.predicates.length = level.predicates;
    this.assertions.length = level.assertions;
    this.clauses.length = level.clauses;
    this.rules = level.rules;
    this.declarations.ruleVariables = level.ruleVariables;
    this.scopedFault = level.fault;
  }
}
