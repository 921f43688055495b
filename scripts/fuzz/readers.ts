// Whatever the text, a reader gives a problem or an InputError with a position in that text.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../../src/base/errors.ts";
import { readProblem } from "../../src/formats/read.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";
import type { Problem } from "../../src/horn/system.ts";
import type { Random } from "../../test/support/random-system.ts";
import { richScript } from "./systems.ts";
import { crash, type Finding, gist, type Trial } from "./trial.ts";

const FIXTURES = fileURLToPath(new URL("../../fixtures/", import.meta.url));
const CORPUS = readdirSync(FIXTURES, { recursive: true, encoding: "utf8" })
  .filter(name => /\.(smt2|pl)$/.test(name))
  .sort()
  .map((name): Trial => ({
    text: readFileSync(FIXTURES + name, "utf8"),
    extension: name.endsWith(".pl") ? "pl" : "smt2",
  }));

const THEORY_SCRIPT = `(set-logic HORN)
(set-info :status sat)
(set-option :produce-models true)
(define-sort Table (K) (Array K Int))
(declare-datatypes ((List 1) (Colour 0)) ((par (T) ((nil) (cons (head T) (tail (List T))))) ((red) (green))))
(declare-fun p ((List Int) (Table Int) (_ BitVec 8) Colour) Bool)
(define-fun small ((x Int)) Bool (< x 3))
(push 1)
(assert (forall ((t (Table Int))) (p (as nil (List Int)) (store t 0 1) #x0f red)))
(assert (forall ((l (List Int)) (t (Table Int)) (b (_ BitVec 8)) (c Colour))
  (=> (and (p l t b c) (small (select t 1)) (bvult ((_ extract 3 0) b) #b0101)) (p (cons 1 l) t (bvadd b (_ bv1 8)) c))))
(assert (forall ((l (List Int)) (t (Table Int)) (b (_ BitVec 8)))
  (=> (and (p l t b green) ((_ is cons) l) (match l ((nil false) ((cons h r) (> h (head r)))))) false)))
(check-sat)
`;

const FIXEDPOINT_SCRIPT = `(declare-rel inv (Int Real))
(declare-rel fail ())
(declare-var x Int)
(declare-var y Real)
(rule (inv 0 0.5) start)
(rule (=> (and (inv x y) (< x 10)) (inv (+ x 1) (* 2 y))))
(rule (=> (and (inv x y) (is_int y) ((_ divisible 3) x)) fail))
(query fail :print-certificate true)
`;

const WORDS = {
  smt2: `( ) () (( )) | || " "" ; ! _ as let forall exists match par lambda assert check-sat declare-fun declare-const define-fun define-fun-rec
    declare-sort define-sort declare-datatype declare-rel rule query push pop reset exit Int Real Bool Array BitVec String true false not and or => xor
    = distinct ite + - * / div mod rem abs ^ < to_real to_int select store const is extract concat repeat zero_extend bvadd :named :pattern #b #x #b1 #xZ
    0 -1 00 1. .5 1e3 0.0 4294967296 99999999999999999999999 __proto__ constructor toString`.split(/\s+/),
  pl: `( ) [ ] { } , . ; :- ?- -> \\+ ' '' " % /* */ | _ ! = =< >= =\\= \\= is #= .=. + - * / // mod rem div ^ ** abs min max true false fail not
    0 0' 0'a 0x 0b2 1. 1.5 1e999 1.0e-3 99999999999999999999999 X _Y p __proto__ constructor numbers(real) incorrect`.split(
    /\s+/,
  ),
};
const CHARACTERS = ["\0", "\r", "\r\n", "\n", "\t", "\\", "\uFEFF", "\u00A0", "\u2028", "é", "😀", "\uD800", "\x7F"];

function clpProgram(random: Random): string {
  const sum = (depth: number): string => {
    if (depth === 0) return random.pick(["X", "Y", "Z", "_", "0", "1", "-2", "7"]);
    const operator = random.pick(["+", "+", "-", "*", "mod", "//", "rem", "div"]);
    return random.chance(0.15)
      ? `${random.pick(["abs", "-"])}(${sum(depth - 1)})`
      : `(${sum(depth - 1)} ${operator} ${sum(random.below(depth))})`;
  };
  const atom = (): string =>
    random.pick([() => `p(${sum(random.below(2))})`, () => `'q r'(${sum(0)}, ${sum(0)})`, () => "s"])();
  const test = (): string =>
    `${sum(random.below(3))} ${random.pick(["=", "=<", "<", ">=", "=\\=", "is", "#>"])} ${sum(random.below(2))}`;
  const goal = (): string =>
    random.pick([
      atom,
      atom,
      test,
      test,
      () => `{${test()}}`,
      () => `(${goal()} ; ${goal()})`,
      () => `\\+ ${test()}`,
      () => `(${test()} -> ${atom()} ; ${test()})`,
    ])();
  const rule = (head: string): string => `${head} :- ${random.list(random.between(1, 3), goal).join(", ")}.`;
  return ["% generated", "p(0).", ...random.list(random.between(1, 4), () => rule(atom())), rule("false"), ""].join(
    "\n",
  );
}

/** The end of the parenthesised group that starts at `from`, or of that one token. */
function groupEnd(tokens: readonly string[], from: number): number {
  let [at, depth] = [from, 0];
  do depth += tokens[at] === "(" ? 1 : tokens[at] === ")" ? -1 : 0;
  while (++at < tokens.length && depth > 0);
  return at;
}

/** Most changes keep the parentheses balanced, so that they get past the lexer. */
function mutate(random: Random, { text, extension }: Trial): string {
  const tokens: string[] = text.match(/[()]\s*?|[\w!:#]+\s*|[^]\s*/g) ?? [""];
  const [at, other] = [random.below(tokens.length), random.below(tokens.length)];
  const [group, donor] = [at, other].map(start =>
    tokens.slice(start, tokens[start] === ")" ? start : groupEnd(tokens, start)).join(""),
  );
  const before = tokens.slice(0, at).join("");
  const replaced = (by: string): string => `${before}${by}${text.slice(before.length + group.length)}`;
  const word = random.pick(WORDS[extension]);
  const place = random.below(text.length + 1);
  return random.pick([
    () => replaced(" "),
    () => replaced(`${word} `),
    () => replaced(`${word} `),
    () => replaced(`${donor} `),
    () => replaced(`${donor} `),
    () => replaced(`${group} ${donor} `),
    () => replaced(`(${group})`),
    () => replaced(extension === "pl" ? `${word}(${group})` : `(${word} ${group} ${random.chance(0.5) ? donor : ""})`),
    () =>
      random.chance(0.02)
        ? replaced(`${`(${random.pick(["-", "not", "+ 1", ""])} `.repeat(20_000)}${group}${")".repeat(20_000)}`)
        : text.slice(0, place),
    () => text.slice(0, place) + random.pick(CHARACTERS) + text.slice(place + random.below(2)),
  ])();
}

export function readerTrial(random: Random): Trial {
  const smt2 = (text: string): Trial => ({ text, extension: "smt2" });
  const clp = (): Trial => ({ text: clpProgram(random), extension: "pl" });
  const soup = (extension: Trial["extension"]): Trial => ({
    text: random.list(random.below(30), () => random.pick(WORDS[extension])).join(" "),
    extension,
  });
  let trial = random.pick([
    clp,
    clp,
    clp,
    () => smt2(richScript(random)),
    () => smt2(THEORY_SCRIPT),
    () => smt2(THEORY_SCRIPT),
    () => smt2(FIXEDPOINT_SCRIPT),
    () => (CORPUS.length > 0 ? random.pick(CORPUS) : clp()),
    () => soup(random.pick(["pl", "smt2"])),
  ])();
  for (let left = random.pick([0, 1, 1, 1, 1, 2, 2, 4]); left > 0; left--)
    trial = { ...trial, text: mutate(random, trial) };
  return trial;
}

/** What is read must survive printing: the text is read again, to as many predicates. */
function reprint(problem: Problem): Finding {
  const printed = printSystem(problem);
  try {
    const { predicates } = readProblem(printed, { format: "smt2" });
    if (predicates.length === problem.predicates.length) return { outcome: "accepted" };
    return { outcome: "accepted", fault: { kind: "printing changes the predicates", detail: printed } };
  } catch (error) {
    return {
      outcome: "accepted",
      fault: { kind: `printed text is refused: ${gist(String(error))}`, detail: `${error}\n${printed}` },
    };
  }
}

export function tryReading({ text, extension }: Trial): Finding {
  try {
    return reprint(readProblem(text, { format: extension === "pl" ? "clp" : "smt2" }));
  } catch (error) {
    if (!(error instanceof InputError)) return crash(error);
    const { line = 0, column = 0 } = error.position ?? {};
    if (line >= 1 && line <= text.split(/\r\n?|\n/).length && column >= 1 && column <= text.length + 1)
      return { outcome: "refused" };
    return {
      outcome: "refused",
      fault: { kind: `no position in the text: ${gist(error.detail)}`, detail: error.message },
    };
  }
}
