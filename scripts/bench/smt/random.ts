// Usage: npx tsx scripts/bench/smt/random.ts DIRECTORY FIRST_SEED COUNT
// Saves traces of random incremental queries, from a few variables with large coefficients to many with small ones.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../../src/base/collections.ts";
import type { Term } from "../../../src/terms/term.ts";
import { RandomFormulas } from "../../../test/support/random-formula.ts";
import { writeTrace, type Command } from "./trace.ts";

const SOLVERS_PER_TRACE = 20;
const ROUNDS = 4;
const QUERIES = 5;

const [directory, first, count] = process.argv.slice(2);
mkdirSync(directory, { recursive: true });
for (const seed of range(Number(count)).map(i => i + Number(first))) {
  const trace: Command[] = [];
  const size = 2 + (seed % 7);
  const reals = [0, 0, size, size >> 1][seed % 4];
  for (const solver of range(SOLVERS_PER_TRACE)) {
    const random = new RandomFormulas(seed * SOLVERS_PER_TRACE + solver, {
      bools: size >> 1,
      ints: size - reals,
      reals,
      magnitude: [3, 10, 40][seed % 3],
    });
    const some = (most: number): Term[] =>
      range(random.below(most + 1)).map(() => (random.below(2) === 0 ? random.comparison(2) : random.formula(3)));
    const note = (kind: Command["kind"], terms: Term[] = []): number => trace.push({ solver, kind, terms });
    for (const formula of some(size)) note("assert", [formula]);
    for (let round = 0; round < ROUNDS; round++) {
      note("push");
      for (const formula of some(size)) note("assert", [formula]);
      let assumptions = some(5);
      for (let query = 0; query < QUERIES; query++) {
        note("check", assumptions);
        assumptions = random.assumptionsAfter(assumptions);
      }
      note("pop");
    }
    note("close");
  }
  writeTrace(join(directory, `random-${seed}.trace`), trace);
}
