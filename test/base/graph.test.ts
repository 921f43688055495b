import test from "ava";
import fc from "fast-check";
import { range } from "../../src/base/collections.ts";
import { components, postorder } from "../../src/base/graph.ts";

test("components are the classes of mutual reachability, each after those that it reaches", t => {
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(6), { maxLength: 3 }), { minLength: 7, maxLength: 7 }), edges => {
      const reach = range(7).map(start => {
        const seen = new Set([start]);
        for (const node of seen) for (const next of edges[node]) seen.add(next);
        return seen;
      });
      const found = components(range(7), node => edges[node]);
      const place = (node: number) => found.findIndex(component => component.includes(node));
      for (const a of range(7)) {
        for (const b of reach[a]) t.true(reach[b].has(a) ? place(a) === place(b) : place(b) < place(a));
      }
      t.is(found.flat().length, 7);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a path of 200,000 nodes needs no stack", t => {
  const next = (node: number) => (node < 200_000 ? [node + 1] : []);
  t.is(postorder([0], next)[0], 200_000);
  t.is(components([0], next).length, 200_001);
});
