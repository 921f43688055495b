// Runs a defined function on values, with a stack of its own: a value may be 100,000 deep.
import { call, casesOf, definitionOf, type Call, type DefinedFunction } from "./functions.ts";
import { Rational } from "./rational.ts";
import { termCache, type Term } from "./term.ts";
import { canonical } from "./theories/values.ts";
import { termValue, valueTerm, type Value } from "./value.ts";

type Result = Value | undefined;
type Apply = (term: Term, args: readonly Result[]) => Result;

/** A function that terminates may still run for ages. Past this many steps its value counts as undefined. */
const MAX_STEPS = 3_000_000;
const LARGE = 1n << 1024n;

/** By the call on canonical values, so a shared value is visited once. */
const results = termCache<Term, Result>();

interface Frame {
  readonly call: Call;
  readonly body: Term;
  readonly values: Map<Term, Result>;
  /** The subterms under way, innermost last, and how many arguments of each are done. */
  readonly path: { term: Term; done: number }[];
}

/** `apply` evaluates every other operator. A search gives a lower limit, and then large numbers are undefined too. */
export function evaluateCall(target: DefinedFunction, args: readonly Result[], apply: Apply, most = MAX_STEPS): Result {
  const root = groundCall(target, args);
  if (!root) return undefined;
  const frames = results.has(root) ? [] : [enter(root)];
  for (let steps = 0; frames.length > 0; steps++) {
    if (steps > most) {
      if (most === MAX_STEPS) results.set(root, undefined);
      break;
    }
    const frame = frames[frames.length - 1];
    if (frame.values.has(frame.body)) {
      const value = frame.values.get(frame.body);
      if (most < MAX_STEPS && value instanceof Rational && value.abs().num > LARGE) break;
      results.set(frame.call, value);
      frames.pop();
      continue;
    }
    const callee = advance(frame, apply);
    if (callee) frames.push(enter(callee));
  }
  return results.get(root);
}

function groundCall(target: DefinedFunction, args: readonly Result[]): Call | undefined {
  const terms = args.map((arg, i) => (arg === undefined ? undefined : canonical(valueTerm(arg, target.sorts[i]))));
  return terms.includes(undefined) ? undefined : call(target, terms as Term[]);
}

function enter(ground: Call): Frame {
  const definition = definitionOf(ground.data);
  const [subject] = ground.args;
  const isMatch = "cases" in definition && subject.op === "construct";
  const { variables, body } =
    casesOf(definition)[isMatch ? subject.data.datatype.constructors.indexOf(subject.data) : 0];
  const values = new Map<Term, Result>();
  definition.parameters.forEach((each, i) => values.set(each, termValue(ground.args[i])));
  variables.forEach((each, i) => values.set(each, termValue(subject.args[i])));
  return { call: ground, body, values, path: [{ term: body, done: 0 }] };
}

/** Takes one step in the frame's body. Gives the call that must be run first, if there is one. */
function advance({ values, path }: Frame, apply: Apply): Call | undefined {
  const top = path[path.length - 1];
  const { term } = top;
  for (; top.done < term.args.length; top.done++) {
    const arg = term.args[top.done];
    if (isSettled(term, top.done, values)) break;
    if (values.has(arg) || (term.op === "ite" && top.done === 1 && values.get(term.args[0]) !== true)) continue;
    path.push({ term: arg, done: 0 });
    return undefined;
  }
  const args = term.args.map(arg => values.get(arg));
  if (term.op === "call") {
    const ground = groundCall(term.data, args);
    if (ground && !results.has(ground)) return ground;
    values.set(term, ground && results.get(ground));
  } else {
    values.set(term, apply(term, args));
  }
  path.pop();
  return undefined;
}

/** Whether the arguments from `position` on cannot matter. Running calls in a branch not taken can be exponential. */
function isSettled({ op, args }: Term, position: number, values: ReadonlyMap<Term, Result>): boolean {
  if (op === "ite") return position === 2 && values.get(args[0]) !== false;
  return (op === "and" || op === "or") && position > 0 && values.get(args[position - 1]) === (op === "or");
}
