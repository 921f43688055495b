// Finds the function that an identifier names, and applies it.
import type { Budget } from "../../base/budget.ts";
import { EXPANSION_LIMITS } from "../../base/limits.ts";
import { withFreshBinders } from "../../terms/binders.ts";
import { atomTerm, toReal } from "../../terms/build.ts";
import { call } from "../../terms/functions.ts";
import { BOOL, type Sort } from "../../terms/sort.ts";
import { node, sameTerms, termsMade, type Term, type Variable } from "../../terms/term.ts";
import { constArray } from "../../terms/theories/arrays.ts";
import { bvLiteral } from "../../terms/theories/bit-vectors.ts";
import { SIZE_NAME, hasSize, sizeFunction } from "../../terms/theories/size.ts";
import { fold, isQuantifier, substitution } from "../../terms/walk.ts";
import { Misuse, expectArity, fits, operands, wrongSort } from "./operands.ts";
import { INDEXED_OPERATORS, OPERATORS } from "./operators.ts";
import { expectCount, expectSymbol, failAt, headOf, type SExpr } from "./sexpr.ts";
import type { Meaning, Signature } from "./signature.ts";
import { elaborateSort, instanceOf, showSort } from "./sorts.ts";
import { INDEXED_THEORY_OPERATORS, PLAIN_THEORY_OPERATORS } from "./theory-operators.ts";
import { CONVERSIONS } from "./vocabulary.ts";

type Member = Extract<Meaning, { target: unknown }>;

export class Functions {
  private readonly quantified = new Map<Term, boolean>();
  /** The applications that the text has, and the terms that its definitions have been expanded to. */
  private written = 0;
  private expanded = 0;

  constructor(
    private readonly signature: Signature,
    private readonly budget?: Budget,
  ) {}

  /** It may keep or change `args`. `result` is the sort that `as` asks for. */
  apply(name: string, args: Term[], result?: Sort): Term {
    this.written++;
    const meanings = this.signature.lookup(name);
    if (meanings.length === 0) {
      const operator = OPERATORS.get(name) ?? this.theoryOperator(PLAIN_THEORY_OPERATORS, name);
      if (operator) return operator(args);
      this.signature.refuseIfFaulty(name, "function");
      if (name.startsWith("is-")) return this.test(name.slice(3), args);
      if (name === SIZE_NAME) return sizeOf(args);
      if (/^(?:str|re)\./.test(name)) throw new Misuse("is not supported: strings can only be compared for equality");
      throw new Misuse("is not declared");
    }
    const meaning = meanings[meanings.length - 1];
    switch (meaning.kind) {
      case "predicate":
        return atomTerm(meaning.predicate, operands(args, meaning.predicate.sorts));
      case "term":
        expectArity(args, 0);
        return meaning.term;
      case "function":
        return this.expand(meaning.parameters, meaning.body, args);
      case "defined":
        return call(meaning.function, operands(args, meaning.function.sorts));
      case "refused":
        throw new Misuse(meaning.reason);
      default:
        return applyMember(this.resolve(name, args, result), args);
    }
  }

  /** Applies `(_ name index…)` or `(as name sort)`. */
  applyCompound(identifier: SExpr, args: Term[]): Term {
    const form = headOf(identifier);
    if (identifier.kind !== "list" || identifier.items.length < 3 || (form !== "_" && form !== "as"))
      failAt(identifier, "expected a function");
    const name = expectSymbol(identifier.items[1], "a name");
    const rest = identifier.items.slice(2);
    if (form === "as")
      return rest.length === 1
        ? this.qualified(name, elaborateSort(rest[0], this.signature), args)
        : failAt(identifier, "expected (as name sort)");
    // z3 writes a tester with the constructor's whole declaration: (_ is (cons (Int List) List)).
    if (name === "is" && rest.length === 1)
      return this.test(headOf(rest[0]) ?? expectSymbol(rest[0], "a constructor"), args);
    const operator = INDEXED_OPERATORS.get(name) ?? this.theoryOperator(INDEXED_THEORY_OPERATORS, name);
    if (operator)
      return operator(
        rest.map(index => expectCount(index, "an index")),
        args,
      );
    if (name === "bv2int") return this.apply(name, args);
    if (!/^bv\d+$/.test(name) || rest.length !== 1) throw new Misuse("is not supported");
    expectArity(args, 0);
    return bvLiteral(BigInt(name.slice(2)), expectCount(rest[0], "a width"));
  }

  private theoryOperator<T>(table: ReadonlyMap<string, T>, name: string): T | undefined {
    this.signature.conversions = CONVERSIONS.get(name) ?? this.signature.conversions;
    return table.get(name);
  }

  private qualified(name: string, sort: Sort, args: Term[]): Term {
    if (name === "const" && sort.kind === "Array") return constArray(sort, operands(args, [sort.element])[0]);
    return ascribe(this.apply(name, args, sort), sort);
  }

  /** Each use gets bound variables of its own, since two uses may need different witnesses. */
  private expand(parameters: readonly Variable[], body: Term, args: Term[]): Term {
    operands(
      args,
      parameters.map(parameter => parameter.sort),
    );
    const isQuantified = fold<boolean>(
      body,
      (term, inside) => isQuantifier(term) || inside.includes(true),
      this.quantified,
    );
    if (!isQuantified && sameTerms(args, parameters)) return body;
    const pairs = parameters.map((parameter, i): [Term, Term] => [parameter, args[i]]);
    const before = termsMade();
    const result = substitution(pairs, this.budget)(isQuantified ? withFreshBinders(body, this.budget) : body);
    const made = termsMade() - before;
    this.expanded += made;
    if (made > EXPANSION_LIMITS.oneUse + 4 * this.written)
      throw new Misuse(
        `expands to over ${EXPANSION_LIMITS.oneUse} terms more than are written; define it as a predicate`,
      );
    if (this.expanded > EXPANSION_LIMITS.allUses)
      throw new Misuse(
        `makes the definitions expand to over ${EXPANSION_LIMITS.allUses} terms; define it as a predicate`,
      );
    return result;
  }

  private test(name: string, args: Term[]): Term {
    const known = this.signature
      .lookup(name)
      .flatMap(meaning => (meaning.kind === "construct" ? [meaning.target] : []));
    if (known.length === 0) this.signature.refuseIfFaulty(name, "function");
    if (known.length === 0) throw new Misuse("is not declared");
    return applyMember({ kind: "is", target: known.find(each => each.datatype === args[0]?.sort) ?? known[0] }, args);
  }

  /** Picks among the constructors and selectors of that name by their sorts. */
  private resolve(name: string, args: Term[], result: Sort | undefined): Member {
    const meanings = this.signature.lookup(name);
    if (meanings.length === 1 && "target" in meanings[0]) return meanings[0];
    if (!result) for (const meaning of meanings.slice()) if (meaning.kind === "generic") this.infer(meaning, args);
    const members = meanings
      .filter(meaning => "target" in meaning)
      .filter(member => !result || resultOf(member) === result);
    const taking = (accepts: (arg: Term, sort: Sort) => boolean): Member[] =>
      members.filter(member => {
        const sorts = argumentsOf(member);
        return sorts.length === args.length && args.every((arg, i) => accepts(arg, sorts[i]));
      });
    const exact = taking((arg, sort) => arg.sort === sort);
    const found = exact.length > 0 ? exact : taking(fits);
    if (found.length === 1) return found[0];
    if (found.length > 1 || (args.length === 0 && !result))
      throw new Misuse("is ambiguous here; write its sort with (as name sort)");
    throw new Misuse(
      `does not take (${args.map(arg => showSort(arg.sort)).join(" ")})${result ? ` to ${showSort(result)}` : ""}`,
    );
  }

  /** Makes the instance of a datatype that the arguments of its constructor call for. */
  private infer({ template, index }: Extract<Meaning, { kind: "generic" }>, args: Term[]): void {
    const { fields } = template.constructors[index];
    if (fields.length !== args.length) return;
    const found = new Map<string, Sort>();
    const pending = fields.map((field, i): [SExpr, Sort] => [field.sort, args[i].sort]);
    for (const [pattern, sort] of pending) {
      if (pattern.kind === "symbol") found.set(pattern.text, sort);
      if (pattern.kind !== "list") continue;
      const parts =
        sort.kind === "Array" ? [sort.index, sort.element] : sort.kind === "Datatype" ? sort.parameters : [];
      if (parts.length === pattern.items.length - 1)
        parts.forEach((part, i) => pending.push([pattern.items[i + 1], part]));
    }
    if (template.parameters.every(name => found.has(name))) {
      instanceOf(
        template,
        template.parameters.map(name => found.get(name)!),
        this.signature,
        fields[0].sort,
      );
    }
  }
}

function sizeOf(args: Term[]): Term {
  expectArity(args, 1);
  const { sort } = args[0];
  return hasSize(sort) ? call(sizeFunction(sort), args) : wrongSort(args, 0, "a datatype");
}

export function ascribe(term: Term, sort: Sort): Term {
  if (!fits(term, sort)) throw new Misuse(`has sort ${showSort(term.sort)}, not ${showSort(sort)}`);
  return term.sort === sort ? term : toReal(term);
}

function argumentsOf(member: Member): Sort[] {
  if (member.kind === "field") return [member.target.owner.datatype];
  return member.kind === "is" ? [member.target.datatype] : member.target.fields.map(field => field.sort);
}

function resultOf(member: Member): Sort {
  return member.kind === "field" ? member.target.sort : member.kind === "is" ? BOOL : member.target.datatype;
}

function applyMember(member: Member, args: Term[]): Term {
  return node(member.kind, resultOf(member), operands(args, argumentsOf(member)), member.target);
}
