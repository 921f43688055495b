// Shapes that break a solver which recurses or copies, from text to certified verdict.
import test from "ava";
import { range } from "../../src/base/collections.ts";
import { run } from "./run.ts";

const each = (count: number, piece: (i: number) => string) => range(count).map(piece).join(" ");
const reaches = (name: string, value: number) => `(assert (=> (${name} ${value}) false)) (check-sat)`;
const DEPTH = 100_000;

const UNSAFE: Record<string, () => string> = {
  "lets nested 100,000 deep": () => `(declare-fun p (Int) Bool) (assert (p 0))
    (assert (forall ((x Int)) (let ((y x)) ${"(let ((y (+ y 1))) ".repeat(DEPTH)} (=> (p x) (p y)) ${")".repeat(DEPTH)}))) ${reaches("p", DEPTH)}`,
  "a chain of 20,000 predicates": () => `${each(20_001, i => `(declare-fun p${i} (Int) Bool)`)} (assert (p0 0))
    ${each(20_000, i => `(assert (forall ((x Int)) (=> (p${i} x) (p${i + 1} (+ x 1)))))`)} ${reaches("p20000", 20_000)}`,
  "1,000 arguments": () => {
    const [bound, atom] = [each(1000, i => `(x${i} Int)`), `(p ${each(1000, i => `x${i}`)})`];
    return `(declare-fun p (${"Int ".repeat(1000)}) Bool) (assert (p ${"0 ".repeat(1000)}))
      (assert (forall (${bound}) (=> ${atom} (p ${each(1000, i => `(+ x${i} ${i})`)}))))
      (assert (forall (${bound}) (=> (and ${atom} (= x999 1998)) false))) (check-sat)`;
  },
  "a body of 200 atoms": () => `(declare-fun p (Int) Bool) (assert (p 1))
    (assert (forall (${each(200, i => `(x${i} Int)`)}) (=> (and ${each(200, i => `(p x${i})`)}) (p (+ ${each(200, i => `x${i}`)}))))) ${reaches("p", 200)}`,
};

for (const [shape, text] of Object.entries(UNSAFE)) {
  test.serial(`refutes ${shape}`, async t => {
    const { out } = await run(t, ["--json", "--jobs", "1", "--timeout", "150", "--certificate-timeout", "100"], text());
    t.like(JSON.parse(out), { verdict: "unsat", certified: true });
  });
}
