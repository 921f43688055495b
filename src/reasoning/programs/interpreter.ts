// Evaluates terms with calls on samples, quickly and in floating point.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { casesOf, definitionOf, type DefinedFunction } from "../../terms/functions.ts";
import type { Term } from "../../terms/term.ts";
import { fold } from "../../terms/walk.ts";
import { keyOf, type Datum, type Forest, type Tree } from "./samples.ts";

export type Code = (environment: readonly Datum[]) => Datum;

/** Thrown where a value is too large, or unspecified. */
class Unknowable extends Error {}

const UNKNOWABLE = new Unknowable();
const DEEPEST_CALL = 400;
const MOST_CALLS = 20_000;

export class Interpreter {
  private readonly functions = new Map<DefinedFunction, Code>();
  private depth = 0;
  private calls = 0;

  constructor(private readonly forest: Forest) {}

  /** Undefined if a value is too large or unspecified. */
  run(codes: readonly Code[], environment: readonly Datum[], budget: Budget): Datum[] | undefined {
    this.depth = this.calls = 0;
    try {
      return codes.map(code => code(environment));
    } catch (error) {
      if (error !== UNKNOWABLE) throw error;
      return undefined;
    } finally {
      budget.tick(1 + ((this.calls + codes.length) >> 2));
    }
  }

  compile(root: Term, variables: readonly Term[]): Code {
    return fold<Code>(root, (term, args) => this.operator(term, args, variables));
  }

  private operator(term: Term, args: readonly Code[], variables: readonly Term[]): Code {
    const [a, b, c] = args;
    const [x, y] = args as ((environment: readonly Datum[]) => number)[];
    switch (term.op) {
      case "var": {
        const slot = variables.indexOf(term);
        return e => e[slot];
      }
      case "bool":
        return () => term.data;
      case "number": {
        const value = Number(term.data.num) / Number(term.data.den);
        return () => value;
      }
      case "not":
        return e => !a(e);
      case "and":
        return e => args.every(arg => arg(e));
      case "or":
        return e => args.some(arg => arg(e));
      case "ite":
        return e => (a(e) ? b(e) : c(e));
      case "=":
        return e => a(e) === b(e);
      case "<=":
        return e => x(e) <= y(e);
      case "<":
        return e => x(e) < y(e);
      case "+":
        return e => args.reduce((total, arg) => total + (arg(e) as number), 0);
      case "*":
        return e => x(e) * y(e);
      case "mod":
        return e => remainder(x(e), y(e));
      case "div":
        return e => (x(e) - remainder(x(e), y(e))) / y(e);
      case "construct":
        return e => this.forest.tree(term.data, evaluateAll(args, e));
      case "is":
        return e => (a(e) as Tree).owner === term.data;
      case "field": {
        const { owner } = term.data;
        const position = owner.fields.indexOf(term.data);
        return e => {
          const tree = a(e) as Tree;
          return tree.owner === owner ? tree.args[position] : unknowable();
        };
      }
      case "call": {
        const callee = this.functionOf(term.data);
        return e => callee(evaluateAll(args, e));
      }
      default:
        return unknowable;
    }
  }

  private functionOf(target: DefinedFunction): Code {
    return cached(this.functions, target, (): Code => {
      const definition = definitionOf(target);
      const results = new Map<string | number, Datum>();
      let bodies: Code[] | undefined;
      return args => {
        const [subject] = args;
        const key = args.length === 1 && typeof subject === "object" ? subject.id : args.map(keyOf).join();
        const known = results.get(key);
        if (++this.calls > MOST_CALLS) unknowable();
        if (known !== undefined) return known;
        if (++this.depth > DEEPEST_CALL) unknowable();
        bodies ??= casesOf(definition).map(each =>
          this.compile(each.body, [...definition.parameters, ...each.variables]),
        );
        const tree = "cases" in definition ? (subject as Tree) : undefined;
        const body = bodies[tree ? tree.owner.datatype.constructors.indexOf(tree.owner) : 0];
        const result = body(tree ? [...args, ...tree.args] : args);
        this.depth--;
        results.set(key, result);
        return result;
      };
    });
  }
}

function evaluateAll(codes: readonly Code[], environment: readonly Datum[]): Datum[] {
  return codes.map(code => code(environment));
}

function unknowable(): never {
  throw UNKNOWABLE;
}

function remainder(dividend: number, divisor: number): number {
  const modulus = Math.abs(divisor);
  return modulus === 0 ? unknowable() : ((dividend % modulus) + modulus) % modulus;
}
