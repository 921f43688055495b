import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { foldersLatex } from "../../src/compare/latex.ts";
import { Results } from "../../src/compare/results.ts";
import { reportOf } from "../../src/compare/scores.ts";
import { cactusSvg, scatterSvg } from "../../src/compare/svg.ts";
import { compareIn, folderWith, SAFE } from "./support.ts";

test("what cannot be translated is left out for all, until it is mended; errors come with their reasons", t => {
  const folder = folderWith(t, {
    "in/loops/a.smt2": SAFE,
    "in/logic/b.smt2": SAFE,
    "in/logic/c.pl": "p(X) :- X = .\n",
    yes: "#!/bin/sh\necho sat\n",
    picky: "#!/bin/sh\ncase $1 in */a.smt2) echo sat;; *) echo '(error \"too hard\")';; esac\n",
  });
  const words = ["in", "--solver", "yes=./yes", "--solver", "picky=./picky", "--only", "yes,picky", "--timeout", "60"];
  const read = (name: string) => readFileSync(join(folder, "strahler-compare", name), "utf8");
  for (const { status, stdout } of [compareIn(folder, ...words), compareIn(folder, "--merge", "strahler-compare")]) {
    t.is(status, 0);
    t.regex(stdout, /^1 task left out for all solvers\n {2}logic\/c.pl: it cannot be translated to SMT-LIB: line 1 /);
    t.regex(stdout, /\n1 error\n {2}logic\/b.smt2: picky: \(error "too hard"\)\n/);
    t.regex(stdout, /\nlogic +1 +1 \(\S+\) +0 \(120.00\)\nloops +1 +1 \(\S+\) +1 \(/);
    t.regex(stdout, /\n2 tasks; each run/);
  }
  t.regex(read("scores.tex"), /\nyes & 2 & 2 & 0 & 1 & 0 & 0 & .* \\\\\npicky & 1 & /);
  t.is(read("scatter-1-2.svg").match(/<circle/g)!.length, 2);
  writeFileSync(join(folder, "in/logic/c.pl"), "p(X) :- X = 1.\n");
  t.like(JSON.parse(compareIn(folder, ...words, "--json").stdout), { finished: 3, leftOut: [] });
});

function report(solver: string, folder: string) {
  const results = new Results({ limits: { seconds: 10, megabytes: 100, cores: 1 } });
  for (const name of [solver, "other"]) results.add({ type: "solver", name, command: "", version: null });
  [0.1, 1, 10].forEach((wall, i) => {
    const task = `${i === 0 ? folder : "z"}/${i}`;
    results.add({ type: "task", name: task, expected: null, track: null });
    const run = { type: "run", task, sha256: "", detail: null, wall, cpu: 0, megabytes: null };
    results.add({ ...run, solver, outcome: "sat" });
    results.add({ ...run, solver: "other", outcome: "unknown" });
  });
  return reportOf(results, [...results.tasks.values()], [...results.solvers.values()]);
}

test("users' text stays text in LaTeX and in SVG", t => {
  const odd = report('<script>&"\x01', "[a_b] 5% \\input{x} $#&~^--\n");
  t.true(
    foldersLatex(odd)!.includes(
      String.raw`{[}a\_b] 5\% \textbackslash{}input\{x\} \$\#\&\textasciitilde{}\textasciicircum{}-{}-\textbackslash{}u\{a\} & 1 &`,
    ),
  );
  for (const svg of [cactusSvg(odd), scatterSvg(odd, [0, 1])]) {
    t.true(svg.includes("&#60;script&#62;&#38;&#34;\\u{1}"));
    t.notRegex(svg, /<script|NaN|Infinity/);
  }
});

test("on the cactus plot, times that grow tenfold rise evenly", t => {
  const points = /<polyline points="(.*?)"/.exec(cactusSvg(report("one", "y")))![1].split(" ");
  const [first, second, third] = points.map(point => Number(point.split(",")[1]));
  t.true(first > second && Math.abs(first - 2 * second + third) < 0.3);
});
