// The part of Spacer's model that is worth reading. Z3 defines a predicate that it has inlined by its clauses, under nested
// `exists`, and adds such a disjunct to the invariant of a predicate into whose clause it has inlined. These make up nearly
// all of the text, and our own clauses say the same, so they are cut out before it is parsed.
import type { Budget } from "../../src/base/budget.ts";
import { applied } from "../../src/formats/smtlib/print-term.ts";
import { relevantPredicates } from "../../src/horn/dependencies.ts";
import { ownClauses, type Model } from "../../src/horn/model.ts";
import { clausesByHead, type Clause, type ClauseSystem } from "../../src/horn/system.ts";
import { copiesToUnfold, groupsAmong } from "../../src/reasoning/own-clauses.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../src/terms/term.ts";
import { subterms } from "../../src/terms/walk.ts";
import { readDefinitions } from "./definitions.ts";
import type { Encoding } from "./encoding.ts";

const DEFINITION = /\(define-fun (\S+)/g;
const MOST_COPIES = 500;
const EXISTS = "(exists ";
const [OPEN, CLOSE] = ["(".charCodeAt(0), ")".charCodeAt(0)];

/** Where the list that opens at `start` ends. All names are generated, so none holds a parenthesis. */
function endOfList(text: string, start: number): number {
  let depth = 0;
  for (let i = start; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === OPEN) depth++;
    else if (code === CLOSE && --depth === 0) return i + 1;
  }
  return text.length;
}

function withoutExists(text: string): string {
  let result = "";
  let end = 0;
  for (let start; (start = text.indexOf(EXISTS, end)) >= 0; end = endOfList(text, start))
    result += `${text.slice(end, start)}false`;
  return result + text.slice(end);
}

/**
 * Commands whose reply is like that to `get-model`, but for the predicates on cycles only. Printing the others can take Z3
 * several times as long as solving did. Undefined where that would save little, or would leave too much to unfold.
 */
export function requestOnCycles(system: ClauseSystem, encoding: Encoding): string | undefined {
  const cyclic = cyclicAmong(relevantPredicates(system), clausesByHead(system));
  if (4 * cyclic.size > 3 * system.predicates.length) return undefined;
  const outline = new Map(system.predicates.map(each => [each, cyclic.has(each) ? FALSE : ownClauses(each)]));
  if (!isAffordable(system, outline)) return undefined;
  const requests = [...cyclic].map(predicate => {
    const name = encoding.predicateName(predicate);
    const names = predicate.sorts.map((_, i) => `k!${name}!${i}`);
    const binders = predicate.sorts.map((sort, i) => `${names[i]} ${encoding.sort(sort)}`);
    return `${binders.map(each => `(declare-const ${each})`).join("")}
(echo "(define-fun ${name} (${binders.map(each => `(${each})`).join(" ")}) Bool")
(eval ${applied(name, names)} :completion false)
(echo ")")`;
  });
  return `(echo "(")\n${requests.join("\n")}\n(echo ")")`;
}

function isAffordable(system: ClauseSystem, model: Model): boolean {
  return copiesToUnfold(system, model) <= MOST_COPIES + 4 * system.clauses.length;
}

/** Z3's reply to `get-model`, read only as far as it is needed. */
export class ModelText {
  readonly quantified = new Set<Predicate>();
  private readonly texts = new Map<Predicate, string>();
  private readonly definitions: Map<Predicate, Clause[]>;
  private all: Model | undefined;

  constructor(
    readonly reply: string,
    private readonly system: ClauseSystem,
    private readonly encoding: Encoding,
  ) {
    this.definitions = clausesByHead(system);
    const starts = [...reply.matchAll(DEFINITION)];
    for (const [i, { index, 1: name }] of starts.entries()) {
      const predicate = encoding.predicate(name);
      if (!predicate) continue;
      const text = reply.slice(index, starts[i + 1]?.index);
      // `eval` gives back the atom of a predicate that Z3 has left open.
      if (!text.includes(`\n(${name} `)) this.texts.set(predicate, text);
      if (text.includes(EXISTS)) this.quantified.add(predicate);
    }
  }

  /** Undefined if the reply is no model. */
  whole(budget: Budget): Model | undefined {
    return (this.all ??= readDefinitions(this.reply, this.system, this.encoding, budget));
  }

  /** A guess at a model that has Spacer's word only on cycles. Undefined if unfolding the rest would take too many copies. */
  onCycles(budget: Budget): Model | undefined {
    const relevant = relevantPredicates(this.system);
    const cyclic = cyclicAmong(relevant, this.definitions);
    const model = this.guess(predicate => cyclic.has(predicate), budget);
    return model && isAffordable(this.system, model) ? model : undefined;
  }

  /** A guess at a model that has all of Spacer's definitions without an `exists`. */
  withoutExists(budget: Budget): Model | undefined {
    return this.guess(() => true, budget);
  }

  /** The predicates that are not `wanted`, or have an `exists`, get their own clauses as far as cycles allow. */
  private guess(wanted: (predicate: Predicate) => boolean, budget: Budget): Model | undefined {
    const { system, definitions, quantified } = this;
    const relevant = relevantPredicates(system);
    const cyclic = cyclicAmong(quantified, definitions);
    const isRead = (each: Predicate): boolean =>
      relevant.has(each) && (quantified.has(each) ? cyclic.has(each) : wanted(each));
    const texts = [...this.texts].filter(([predicate]) => isRead(predicate));
    const short = texts.map(([, text]) => withoutExists(text.slice(0, endOfList(text, 0))));
    const read = readDefinitions(`(${short.join("\n")})`, system, this.encoding, budget);
    if (!read || texts.some(([predicate]) => !read.has(predicate))) return undefined;
    const cuts = cutPoints(cyclic, definitions, read);
    const formulaOf = (predicate: Predicate): Term => {
      // Z3 leaves a loop without an invariant when its preprocessing has shown that the loop does not matter.
      if (!relevant.has(predicate) || (cuts.has(predicate) && read.get(predicate) === FALSE)) return TRUE;
      const stands = quantified.has(predicate) ? cuts.has(predicate) : wanted(predicate);
      return stands ? read.get(predicate)! : ownClauses(predicate);
    };
    return new Map(system.predicates.map(predicate => [predicate, formulaOf(predicate)]));
  }
}

function cyclicAmong(among: ReadonlySet<Predicate>, definitions: Map<Predicate, Clause[]>): Set<Predicate> {
  return new Set(groupsAmong(among, definitions).flatMap(group => (group.recursive ? group.predicates : [])));
}

/**
 * A guess at the predicates that Spacer solved for, which break every cycle. What is left of an inlined predicate's definition
 * is `false`, or holds the invariant before it and more, so the smallest formula is the likeliest invariant.
 */
function cutPoints(cyclic: ReadonlySet<Predicate>, definitions: Map<Predicate, Clause[]>, read: Model): Set<Predicate> {
  const callsItself = (predicate: Predicate): boolean =>
    definitions.get(predicate)!.some(({ body }) => body.some(atom => atom.predicate === predicate));
  const cuts = new Set([...cyclic].filter(callsItself));
  const sizeOf = (each: Predicate): number =>
    read.get(each) === FALSE ? Infinity : subterms([read.get(each)!]).length;
  const pending = [[...cyclic]];
  for (const members of pending) {
    const uncut = new Set(members.filter(each => !cuts.has(each)));
    for (const { predicates, recursive } of groupsAmong(uncut, definitions)) {
      if (!recursive) continue;
      const sizes = predicates.map(sizeOf);
      cuts.add(predicates[sizes.indexOf(sizes.reduce((a, b) => Math.min(a, b)))]);
      pending.push(predicates);
    }
  }
  return cuts;
}
