import test from "ava";
import fc from "fast-check";
import { stopChildren } from "../../adapters/process/children.ts";
import { check } from "../../src/api/check.ts";
import { readProblem } from "../../src/formats/read.ts";
import { printDerivation } from "../../src/formats/witness/print.ts";
import { runPipeline } from "../support/tables.ts";
import { valueOf } from "./support.ts";

const OBJECTS = "absent ((Object 0)) (((number (value Int)) (pointer (target Addr)) (absent))))";
const OLD = `(declare-heap Heap Addr Object ${OBJECTS}`;
const NEW = `(declare-heap Heap Addr Range Object ${OBJECTS}`;

/** Each step acts on a list of objects, which is the heap of the paper, and on the text of a term. */
const object = fc.integer({ min: 0, max: 2 }).map(n => ["absent", "(number 1)", "(pointer (nthAddr 2))"][n]);
const step = fc.oneof(
  object.map(o => [list => [...list, o], h => `(newHeap (alloc ${h} ${o}))`]),
  fc
    .tuple(fc.nat(4), object)
    .map(([a, o]) => [list => list.map((old, i) => (i + 1 === a ? o : old)), h => `(write ${h} (nthAddr ${a}) ${o})`]),
  fc
    .tuple(fc.integer({ min: -1, max: 2 }), object)
    .map(([n, o]) => [
      list => [...list, ...Array(Math.max(n, 0)).fill(o)],
      h => `(newBatchHeap (batchAlloc ${h} ${o} ${n}))`,
    ]),
  fc
    .tuple(fc.nat(3), fc.nat(3), object)
    .map(([a, n, o]) => [
      list => list.map((old, i) => (a > 0 && a + n - 1 <= list.length && a <= i + 1 && i + 1 < a + n ? o : old)),
      h => `(batchWrite ${h} (AddrRange (nthAddr ${a}) ${n}) ${o})`,
    ]),
);
const heap = fc
  .array(step, { maxLength: 4 })
  .map(steps => ({
    list: steps.reduce((list, [act]) => act(list), []),
    text: steps.reduce((text, [, wrap]) => wrap(text), "emptyHeap"),
  }));

test("a heap behaves as the list of its objects, and equals any other with that list", t => {
  for (const [a, b] of fc.sample(fc.tuple(heap, heap), { seed: 4, numRuns: 120 })) {
    const facts = [0, 1, 2, 3, 4].map(
      n => `(= (read h (nthAddr ${n})) ${a.list[n - 1] ?? "absent"}) (= (valid h (nthAddr ${n})) ${n - 1 in a.list})`,
    );
    const next = `(= (newAddr (alloc h absent)) (nthAddr ${a.list.length + 1}))`;
    t.true(valueOf(`(let ((h ${a.text})) (and ${facts.join(" ")} ${next}))`, OLD), a.text);
    t.is(valueOf(`(= ${a.text} ${b.text})`, OLD), String(a.list) === String(b.list), `${a.text} ${b.text}`);
  }
});

test("the dotted names mean what the plain ones do", t => {
  const heap = "(heap.allocRange_first (heap.allocRange (as heap.empty Heap) (number 1) 3))";
  const facts = [
    "(= (heap.read h (heap.addr 3)) (number 1))",
    "(not (heap.valid h (as heap.null Addr)))",
    "(= (heap.nextAddr h 0) (heap.alloc_second (heap.alloc h absent)) (heap.addr 4))",
    "(= (heap.nextAddr h (- 9)) (heap.rangeNth (heap.range 2 2) 2) heap.null)",
    "(heap.rangeWithin (heap.range 2 2) (heap.addr 3))",
    "(= (heap.rangeSize (heap.range 0 5)) 0)",
    "(= (heap.read (heap.writeRange h (heap.range 2 2) absent) (heap.addr 3)) absent)",
  ];
  for (const fact of facts) t.true(valueOf(`(let ((h ${heap})) ${fact})`, NEW), fact);
});

test("the absent object may hold an address, whatever its name means later", t => {
  const declarations = `${OLD.replace("absent", "(pointer nullAddr)")} (define-const nullAddr Addr (nthAddr 1))`;
  t.true(valueOf("(= (read emptyHeap nullAddr) (pointer (nthAddr 0)))", declarations));
});

test("a script's own function takes the place of the theory's", t => {
  t.true(valueOf("(valid 3)", `${OLD} (define-fun valid ((x Int)) Bool (> x 0))`));
});

/** A closed formula, and whether the theory makes it true. Our records could make each come out the other way. */
const CLAIMS = [
  ["(forall ((h Heap)) (=> (not (valid h (nthAddr 1))) (= h emptyHeap)))", true],
  ["(forall ((h Heap) (a Addr) (o Object)) (=> (not (valid h a)) (= (write h a o) h)))", true],
  ["(forall ((h Heap) (a Addr)) (= (write h a (read h a)) h))", true],
  [
    "(forall ((h Heap) (a Addr)) (=> (and (valid h (nthAddr 1)) (not (valid h a)) (distinct a nullAddr)) (distinct (nthAddr 1) a)))",
    true,
  ],
  ["(forall ((a Addr)) (exists ((n Int)) (= (nthAddr n) a)))", true],
  ["(forall ((h Heap)) (distinct (newAddr (alloc h absent)) nullAddr))", true],
  ["(forall ((r AddrRange)) (>= (AddrRangeSize r) 0))", true],
  [
    "(forall ((a Addr) (m (Array Addr Int))) (=> (not (distinct a nullAddr)) (= (select m a) (select m nullAddr))))",
    true,
  ],
  [
    "(forall ((a Addr) (l (List Addr))) (=> (not (distinct a nullAddr)) (= (insert a l) (insert nullAddr l))))",
    undefined,
  ],
  ["(forall ((h Heap)) (distinct h (newHeap (alloc emptyHeap absent))))", false],
  ["(forall ((g Heap) (h Heap)) (=> (= (read g (nthAddr 1)) (read h (nthAddr 1))) (= g h)))", false],
  ["(forall ((a Addr) (b Addr)) (= (pointer a) (pointer b)))", false],
  ["(forall ((a Addr) (l (List Addr))) (= (insert a l) (insert nullAddr l)))", false],
];

for (const [claim, holds] of CLAIMS) {
  test.serial(`${claim} is ${holds === false ? "refuted" : "never refuted"}`, async t => {
    const problem = readProblem(`${OLD} (assert ${claim}) (check-sat)`);
    const { status } = await check(problem, "sat ()", { timeout: holds === undefined ? 1 : 20 });
    t.true(holds === undefined ? status !== "invalid" : status === (holds ? "valid" : "invalid"), status);
  });
}

test.serial("a model in the theory's own words is checked", async t => {
  const problem = readProblem(`${OLD} (declare-fun p (Heap Addr) Bool)
    (assert (p (newHeap (alloc emptyHeap (number 0))) (newAddr (alloc emptyHeap (number 0)))))
    (assert (forall ((h Heap) (a Addr)) (=> (p h a) (p (write h a (number 0)) a))))
    (assert (forall ((h Heap) (a Addr)) (=> (p h a) (= (read h a) (number 0)))))`);
  const judged = async body => (await check(problem, `((define-fun p ((h Heap) (a Addr)) Bool ${body}))`)).status;
  t.is(await judged("(and (= a (nthAddr 1)) (= h (newHeap (alloc emptyHeap (number 0)))))"), "valid");
  t.is(await judged("(valid h a)"), "invalid");
});

test.serial("a derivation prints a heap that a solver chose freely as allocations", async t => {
  const problem = readProblem(`${NEW} (declare-fun p (Heap Addr) Bool)
    (assert (forall ((h Heap) (a Addr)) (=> (and (heap.valid h (heap.addr 2)) (not (heap.valid h a))) (p h a))))
    (assert (forall ((h Heap) (a Addr)) (=> (p h a) (= (heap.read h (heap.addr 1)) (heap.read h a)))))`);
  const text = printDerivation(problem, (await runPipeline(problem, [], "bounded")).derivation);
  t.regex(text, /heap\.alloc \(as heap\.empty Heap\)/);
  t.notRegex(text, /store|Heap\.|Addr\./);
  t.is((await check(problem, text)).status, "valid");
});

test("faults in a declaration are told", t => {
  t.throws(() => readProblem(OLD.replace("absent", "3")), { message: /column 32: expected a value of sort Object/ });
  t.throws(() => readProblem(`(declare-sort Addr 0) ${OLD}`), { message: /Addr is declared already/ });
  t.throws(() => valueOf("(read emptyHeap 1)", OLD), { message: /read needs Addr as argument 2, not Int/ });
  t.throws(() => valueOf("(Heap.cells emptyHeap)", OLD), { message: /is not declared/ });
});

test.after.always(stopChildren);
