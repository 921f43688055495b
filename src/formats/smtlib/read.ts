import { Lexer, Source } from "./lexer.ts";
import { Script, type Question, type ScriptOptions } from "./script.ts";

export type { Question };

/** The problem of the script's last `check-sat` or `query`. If it has none, all that it asserts. */
export function readSmtlib(text: string, options: ScriptOptions = {}): Question {
  const script = new Script(options);
  const lexer = new Lexer(new Source(text), { nesting: options.limits?.nesting, budget: options.budget });
  let question: Question | undefined;
  for (let command = script.next(lexer); command && command.name !== "exit"; command = script.next(lexer)) {
    question = command.question ?? question;
  }
  script.finish();
  return question ?? script.problem();
}
