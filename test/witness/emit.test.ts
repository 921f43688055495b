import test from "ava";
import { proofObligations } from "../../src/api/check.ts";
import { parse } from "../../src/formats/read.ts";

test("the obligations define the predicates even if the first clause has none", t => {
  const problem = parse("any(X). p(0) :- any(X). false :- p(X), X > 0.");
  const model = "(define-fun any ((x Int)) Bool true) (define-fun p ((x Int)) Bool (= x 0))";
  t.regex(proofObligations(problem, model).split("(push 1)")[0], /\(define-fun any .*\n\(define-fun p /);
});
