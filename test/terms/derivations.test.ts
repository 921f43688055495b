import test from "ava";
import { check, parse } from "../../src/index.ts";

const PROBLEM = `(declare-datatypes ((L 0)) (((nil) (cons (hd (_ BitVec 8)) (tl L)))))
  (declare-fun p ((Array Bool L) String) Bool)
  (assert (p ((as const (Array Bool L)) nil) "new"))
  (assert (forall ((a (Array Bool L)) (b (_ BitVec 8)))
    (=> (and (p a "new") (bvslt (bvmul b b) #x00)) (p (store a true (cons b (select a false))) "old"))))
  (assert (forall ((a (Array Bool L))) (=> (and (p a "old") (= (_size (select a true)) 2)) false)))`;

const EMPTY = "((as const (Array Bool L)) nil)";

/** The second fact is written otherwise than the clause builds it. */
function derivation(byte: string): string {
  const full = `(store ((as const (Array Bool L)) (cons ${byte} nil)) false nil)`;
  return `(derivation
    (step 1 (clause 1) (p ${EMPTY} "new"))
    (step 2 (clause 2) (p ${full} "old") (premises 1) (with (a ${EMPTY}) (b ${byte})))
    (step 3 (clause 3) false (premises 2) (with (a ${full}))))`;
}

test("a derivation over arrays, bit-vectors, datatypes and strings is judged without Z3", async t => {
  const status = async (byte: string): Promise<string> =>
    (await check(parse(PROBLEM), derivation(byte), { z3: "none" })).status;
  t.is(await status("#x0c"), "valid");
  t.is(await status("#x0b"), "invalid");
});
