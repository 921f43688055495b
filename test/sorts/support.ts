import { elaborateTerm } from "../../src/formats/smtlib/elaborate.ts";
import { Lexer, Source } from "../../src/formats/smtlib/lexer.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printTerm } from "../../src/formats/smtlib/print.ts";
import { Script } from "../../src/formats/smtlib/script.ts";
import { parseSExprs } from "../../src/formats/smtlib/sexpr.ts";
import { evaluator } from "../../src/terms/evaluate.ts";

export function term(text, declarations = "") {
  const script = new Script();
  for (const lexer = new Lexer(new Source(declarations)); script.next(lexer););
  return elaborateTerm(parseSExprs(text)[0], script.signature);
}

export const valueOf = (text, declarations) => evaluator(new Map())(term(text, declarations));
export const show = given => printTerm(given, new Names("user"));
