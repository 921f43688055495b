import { execFileSync } from "node:child_process";
import test from "ava";

test("a problem's memory goes with the problem", t => {
  const output = execFileSync(process.execPath, ["--expose-gc", "--import=tsx", "test/support/parse-and-drop.ts"]);
  const { alive, busy, idle } = JSON.parse(output.toString()) as Record<string, number>;
  t.true(alive > 3e6, `one problem takes ${alive} bytes`);
  t.true(busy < 2 * alive, `six dropped problems keep ${busy} bytes before the event loop turns`);
  t.true(idle < alive / 4, `they keep ${idle} bytes after it`);
});
