// Finds the function that an identifier names, and applies it.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { EXPANSION_LIMITS } from "../../base/limits.ts";
import { withFreshBinders } from "../../terms/binders.ts";
import { atomTerm, int, ite, toReal } from "../../terms/build.ts";
import { call } from "../../terms/functions.ts";
import { BOOL, REG_LAN, STRING, involves, isBasic, sortsWithin, type ArraySort, type Sort } from "../../terms/sort.ts";
import { node, sameTerms, termsMade, type Term, type Variable } from "../../terms/term.ts";
import { constArray } from "../../terms/theories/arrays.ts";
import { MAX_WIDTH, bvLiteral } from "../../terms/theories/bit-vectors.ts";
import { construct, fieldOf, isConstructor } from "../../terms/theories/datatypes.ts";
import { asIndex, holdsHeaps, sameValue } from "../../terms/theories/same-value.ts";
import { emptySequence, isSequenceSort } from "../../terms/theories/sequences.ts";
import { SIZE_NAME, hasSize, sizeFunction } from "../../terms/theories/size.ts";
import { ALPHABET, integerOfRank, stringValue } from "../../terms/theories/strings.ts";
import { fold, isQuantifier, substitution } from "../../terms/walk.ts";
import { HeapFunctions, isResultSort } from "./heap-operators.ts";
import { Misuse, expectArity, fits, operand, operands, wrongSort } from "./operands.ts";
import { INDEXED_OPERATORS, OPERATORS, compared } from "./operators.ts";
import { CVC5_SET_OPERATORS, Z3_SET_OPERATORS, mapped } from "./set-operators.ts";
import { expectCount, expectNatural, expectSymbol, failAt, headOf, type SExpr } from "./sexpr.ts";
import type { Meaning, Signature } from "./signature.ts";
import { argumentsOfSort, elaborateSort, instanceOf, showSort } from "./sorts.ts";
import { INDEXED_THEORY_OPERATORS, PLAIN_THEORY_OPERATORS } from "./theory-operators.ts";
import { whyUnsupported } from "./unsupported.ts";
import { CONVERSIONS } from "./vocabulary.ts";

type Member = Extract<Meaning, { target: unknown }>;

export class Functions {
  private readonly quantified = new Map<Term, boolean>();
  /** The applications that the text has, and the terms that its definitions have been expanded to. */
  private written = 0;
  private expanded = 0;

  private readonly heaps: HeapFunctions;

  /** `read` gives the term of a text. */
  constructor(
    private readonly signature: Signature,
    read: (text: string) => Term,
    private readonly budget?: Budget,
  ) {
    this.heaps = new HeapFunctions(signature, read);
  }

  /** It may keep or change `args`. `result` is the sort that `as` asks for. */
  apply(name: string, args: Term[], result?: Sort): Term {
    this.written++;
    const meanings = this.signature.lookup(name);
    if (meanings.length === 0) return this.builtIn(name, args, result);
    const meaning = meanings[meanings.length - 1];
    switch (meaning.kind) {
      case "predicate":
        if (meaning.predicate.sorts.some((sort, i) => args[i] && args[i].sort !== sort && involves(sort, "parameter")))
          throw new Misuse("is used at other sorts than its own parameters: that much polymorphism is not supported");
        return atomTerm(meaning.predicate, operands(args, meaning.predicate.sorts));
      case "term":
        expectArity(args, 0);
        return meaning.term;
      case "function":
        return this.expand(meaning.parameters, meaning.body, args);
      case "polymorphic": {
        const { parameters, body } = meaning.instance(args, result);
        return this.expand(parameters, body, args);
      }
      case "defined":
        return call(meaning.function, operands(args, meaning.function.sorts));
      case "refused":
        throw new Misuse(meaning.reason);
      default: {
        const member = this.resolve(name, args, result);
        const isOfHeaps = member.kind === "field" && member.target.owner.datatype.role && !this.signature.isRaw;
        return (isOfHeaps && this.heaps.apply(name, args)) || applyMember(member, args);
      }
    }
  }

  /** Applies a name that the script has not declared. */
  private builtIn(name: string, args: Term[], result?: Sort): Term {
    const { signature } = this;
    if ((name === "=" || name === "distinct") && args.length > 0 && !isBasic(args[0].sort) && !signature.isRaw) {
      refuseLanguages(args[0].sort);
      return compared(name, args, sameValue);
    }
    const plain = OPERATORS.get(name);
    if (plain) return plain(args);
    const operator = this.theoryOperator(PLAIN_THEORY_OPERATORS, name);
    if (operator) return operator(signature.isRaw ? args : comparable(name, args));
    signature.refuseIfFaulty(name, "function");
    const found =
      this.setOperation(name, args, result) ?? this.heaps.apply(name, args, result) ?? this.element(name, args, result);
    if (found) return found;
    if (name.startsWith("is-")) return this.test(name.slice(3), args);
    if (name === SIZE_NAME) return sizeOf(args);
    if (name === "seq.empty") return emptyOf(args, result);
    const [wrap] = STRING.constructors;
    if (name === wrap.name) return applyMember({ kind: "construct", target: wrap }, args);
    if (name === wrap.fields[0].name) return applyMember({ kind: "field", target: wrap.fields[0] }, args);
    throw new Misuse(whyUnsupported(name, "function") ?? "is not declared");
  }

  private setOperation(name: string, args: Term[], result?: Sort): Term | undefined {
    const { signature } = this;
    const operator = Z3_SET_OPERATORS.get(name) ?? CVC5_SET_OPERATORS.get(name);
    if (!operator) return undefined;
    for (const arg of args) refuseLanguages(arg.sort);
    const sets = CVC5_SET_OPERATORS.has(name) ? "cvc5" : (signature.dialect.sets ?? "z3");
    if (sets !== signature.dialect.sets) signature.dialect = { ...signature.dialect, sets };
    return operator(args, result);
  }

  /** An element of an uninterpreted sort, such as `U!val!0`. Only a witness has the constructor that it needs. */
  private element(name: string, args: Term[], result?: Sort): Term | undefined {
    const [, sort, rank] = /^(.*)!val!(\d+)$/s.exec(name) ?? [];
    const wrap = `${sort}.numbered`;
    if (args.length > 0 || !rank || this.signature.lookup(wrap).length === 0) return undefined;
    return this.apply(wrap, [int(integerOfRank(BigInt(rank)))], result);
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
    if ((name === "update-field" || name === "update") && rest.length === 1)
      return this.update(headOf(rest[0]) ?? expectSymbol(rest[0], "a selector"), args);
    if (name === "char" && rest.length === 1) return character(rest[0], args);
    if (name === "map" && rest.length === 1) {
      const target = headOf(rest[0]) ?? expectSymbol(rest[0], "a function");
      return mapped(cells => this.apply(target, cells), args);
    }
    const unbounded = INDEXED_OPERATORS.get(name);
    if (unbounded)
      return unbounded(
        rest.map(index => expectNatural(index, "an index")),
        args,
      );
    const operator = this.theoryOperator(INDEXED_THEORY_OPERATORS, name);
    if (operator)
      return operator(
        rest.map(index => indexFor(name, index, args)),
        args,
      );
    if (name === "bv2int") return this.apply(name, args);
    if (!/^bv\d+$/.test(name) || rest.length !== 1)
      throw new Misuse(whyUnsupported(name, "function") ?? "is not supported");
    expectArity(args, 0);
    return bvLiteral(BigInt(name.slice(2)), expectCount(rest[0], "a width"));
  }

  private theoryOperator<T>(table: ReadonlyMap<string, T>, name: string): T | undefined {
    this.signature.conversions = CONVERSIONS.get(name) ?? this.signature.conversions;
    return table.get(name);
  }

  private qualified(name: string, sort: Sort, args: Term[]): Term {
    if (name === "const" && sort.kind === "Array") return everywhere(sort, args);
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

  /** A value of another constructor stays as it is. */
  private update(name: string, args: Term[]): Term {
    expectArity(args, 2);
    const [subject] = args;
    const selector = this.signature
      .lookup(name)
      .find(each => each.kind === "field" && each.target.owner.datatype === subject.sort);
    if (selector?.kind !== "field") throw new Misuse(`needs a selector of ${showSort(subject.sort)}`);
    const { owner } = selector.target;
    const fields = owner.fields.map(field =>
      field === selector.target ? operand(args, 1, field.sort) : fieldOf(field, subject),
    );
    const updated = construct(owner, fields);
    return owner.datatype.constructors.length === 1 ? updated : ite(isConstructor(owner, subject), updated, subject);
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
      const parts = argumentsOfSort(sort, headOf(pattern));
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

/** A rotation may go round any number of times. */
function indexFor(name: string, index: SExpr, [first]: readonly Term[]): number {
  if (!name.startsWith("rotate_") || first?.sort.kind !== "BitVec") return expectCount(index, "an index");
  const amount = expectNatural(index, "an index");
  return Number(amount < MAX_WIDTH ? amount : amount % BigInt(first.sort.width));
}

function character(code: SExpr, args: readonly Term[]): Term {
  expectArity(args, 0);
  const value = code.kind === "hexadecimal" ? parseInt(code.text, 16) : ALPHABET;
  if (value >= ALPHABET) throw new Misuse("needs an index from #x0 to #x2ffff");
  return stringValue([value]);
}

function emptyOf(args: readonly Term[], sort: Sort | undefined): Term {
  expectArity(args, 0);
  if (!sort || !isSequenceSort(sort)) throw new Misuse("needs its sort, as in (as seq.empty (Seq Int))");
  return emptySequence(sort);
}

/** The constant array. One with several indices is given its innermost element. */
function everywhere(sort: ArraySort, args: Term[]): Term {
  const { element } = sort;
  const isInner = element.kind === "Array" && args.length === 1 && args[0].sort !== element;
  return constArray(sort, isInner ? everywhere(element, args) : operands(args, [element])[0]);
}

const languages = new WeakMap<Sort, boolean>();

function refuseLanguages(sort: Sort): void {
  if (cached(languages, sort, () => sortsWithin([sort]).has(REG_LAN)))
    throw new Misuse("is not supported: the theory of strings does not compare regular expressions here");
}

/** The arguments of an operator that compares indices or elements, in the form in which equal ones are identical. */
function comparable(name: string, args: Term[]): Term[] {
  const isSequence = name.startsWith("seq.");
  if (!isSequence && name !== "select" && name !== "store") return args;
  return args.map((arg, i) => {
    const isIndex = i > 0 && (name === "select" || i < args.length - 1);
    if (isBasic(arg.sort) || !(isSequence || isIndex)) return arg;
    refuseLanguages(arg.sort);
    if (isSequence && holdsHeaps(arg.sort))
      throw new Misuse("is not supported: the theory of heaps does not combine with sequences");
    return asIndex(arg);
  });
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
  if (member.kind === "field" && isResultSort(member.target.owner.datatype))
    return fieldOf(member.target, operands(args, argumentsOf(member))[0]);
  return node(member.kind, resultOf(member), operands(args, argumentsOf(member)), member.target);
}
