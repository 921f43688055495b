// Verifies two assertions about:  i = 0; sum = 0; while (i < n) { i += 1; sum += 2; }
import { build, solve } from "strahler";

const { Int, predicate, problem, query, rule, variable } = build;

const loop = predicate("loop", [Int, Int, Int]);
const [n, i, sum] = ["n", "i", "sum"].map(name => variable(name, Int));

const program = problem([
  rule(loop(n, 0, 0), [n.ge(0)], "entry"),
  rule(loop(n, i.add(1), sum.add(2)), [loop(n, i, sum), i.lt(n)], "body"),
  query([loop(n, i, sum), i.ge(n), sum.ne(n.mul(2))], "sum-is-twice-n"),
  query([loop(n, i, sum), i.ge(n), sum.eq(6)], "sum-is-never-six"),
]);

const result = await solve(program, { eachQuery: true, timeout: 60 });
for (const { name, status, derivation } of result.queries ?? []) {
  const lastState = derivation?.premises[0].fact;
  console.log(`${name}: ${status}${lastState ? ` for n = ${lastState[0]}` : ""}`);
}
