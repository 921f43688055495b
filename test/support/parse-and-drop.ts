// Run with --expose-gc. Prints how many bytes of the heap a problem takes, and how many stay after it is dropped.
import { setTimeout } from "node:timers/promises";
import { parse } from "../../src/formats/read.ts";

function text(round: number): string {
  const clause = (i: number): string =>
    `(assert (forall ((x Int) (b (_ BitVec 32))) (=> (and (p x b) (< x ${round}${i})) (p (+ x ${i}) (bvadd b (_ bv${round}${i} 32))))))`;
  return `(declare-fun p (Int (_ BitVec 32)) Bool)${Array.from({ length: 3000 }, (_, i) => clause(i)).join("\n")}`;
}

function heap(): number {
  globalThis.gc!();
  return process.memoryUsage().heapUsed;
}

async function settledHeap(): Promise<number> {
  for (let turn = 0; turn < 3; turn++) {
    heap();
    await setTimeout(1);
  }
  return heap();
}

const held = [parse(text(1))];
held.pop();
const before = await settledHeap();
held.push(parse(text(2)));
const alive = (await settledHeap()) - before;
held.pop();
for (let round = 3; round < 9; round++) parse(text(round));
const busy = heap() - before;
const idle = (await settledHeap()) - before;
console.log(JSON.stringify({ alive, busy, idle }));
