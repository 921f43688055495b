import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import test from "ava";
import { eventually } from "../support/stand-ins.ts";
import { compareIn, folderWith, SAFE, STRAHLER, UNSAFE } from "./support.ts";

const THREE = { "in/a.smt2": SAFE, "in/b.smt2": SAFE, "in/c.smt2": SAFE };
const LOGGING =
  '#!/bin/sh\necho "${1##*/}" >>calls\nif [ -e "block-${1##*/}" ]; then : >blocked; sleep 600; fi\necho sat\n';
const STAND_IN = ["--solver", "log=./log", "--only", "log", "--timeout", "600"];
const calls = folder => readFileSync(join(folder, "calls"), "utf8").trim().split("\n");

test("strahler and Spacer solve SMT-LIB, gzip and CLP, and the reports are written", t => {
  const folder = folderWith(t, {
    "in/a.smt2.gz": gzipSync(UNSAFE),
    "in/b.pl": "p(X) :- X = 1.\nfalse :- p(X), X < 0.\n",
  });
  const { status, stdout, stderr } = compareIn(folder, "in", "--timeout", "120");
  t.is(status, 0, stderr);
  t.regex(
    stdout,
    /solver +solved +sat +unsat +unique +wrong +PAR-2 +wall s +CPU s +peak MB\nstrahler +2 +1 +1 +0 +0 .*\nspacer +2 +1 +1 +0 +0 /,
  );
  for (const name of ["results.jsonl", "results.csv", "report.json", "report.html"])
    t.true(existsSync(join(folder, "strahler-compare", name)));
  t.regex(
    readFileSync(join(folder, "strahler-compare/results.csv"), "utf8"),
    /b\.pl,,,strahler,sat,.*,[\w-]+,,true\r\n/,
  );
});

test("a checked witness beats a majority, a false model and a false label", t => {
  const folder = folderWith(t, {
    "p.smt2": `; expect: sat\n${UNSAFE}`,
    mute: "#!/bin/sh\necho sat\n",
    liar: "#!/bin/sh\necho sat; echo '((define-fun p ((x Int)) Bool (>= x 0)))'\n",
    muddled:
      "#!/bin/sh\necho sat; echo '(derivation (step 1 (clause 1) (p 0)) (step 2 (clause 2) (p 1) (premises 1)) (step 3 (clause 3) false (premises 2)))'\n",
  });
  const solvers = ["mute", "liar", "muddled"].flatMap(name => ["--solver", `${name}=./${name}`]);
  const { status, stdout } = compareIn(
    folder,
    "p.smt2",
    ...solvers,
    "--only",
    "mute,liar,muddled,strahler",
    "--z3",
    "none",
    "--timeout",
    "120",
    "--json",
  );
  const {
    tasks: [task],
    solvers: scores,
  } = JSON.parse(stdout);
  t.is(status, 3);
  t.is(task.truth, "unsat");
  t.deepEqual(
    task.settlement.evidence.map(each => each.status),
    ["missing", "invalid", "invalid", "valid"],
  );
  t.deepEqual(
    scores.map(each => each.wrong),
    [1, 1, 1, 0],
  );
  t.regex(
    readFileSync(join(folder, "strahler-compare", task.settlement.evidence[3].file), "utf8"),
    /^unsat\n\(derivation/,
  );
});

test("when no side has a witness, the arbiter looks for one", t => {
  const folder = folderWith(t, { "p.smt2": SAFE, yes: "#!/bin/sh\necho sat\n", no: "#!/bin/sh\necho unsat\n" });
  const { status, stdout } = compareIn(
    folder,
    "p.smt2",
    "--solver",
    "yes=./yes",
    "--solver",
    "no=./no",
    "--only",
    "yes,no",
    "--z3",
    "none",
  );
  t.is(status, 3);
  t.regex(
    stdout,
    /p.smt2: sat, by a checked witness\n {2}yes: sat; no witness\n {2}no: unsat, wrong; no witness\n {2}strahler as arbiter: sat; witness valid/,
  );
});

test("a fixedpoint query, where sat means reachable, is settled in its own terms", t => {
  const query =
    "(declare-rel p (Int)) (declare-rel fail ()) (rule (p 1)) (rule (=> (p 1) fail)) ; (check-sat)\n(query fail)\n";
  const folder = folderWith(t, { "p.smt2": query, no: "#!/bin/sh\necho unsat\n" });
  const { stdout } = compareIn(
    folder,
    "p.smt2",
    "--solver",
    "no=./no",
    "--only",
    "strahler,no",
    "--z3",
    "none",
    "--timeout",
    "120",
  );
  t.regex(stdout, /p.smt2: sat, by a checked witness\n {2}strahler: sat; witness valid .*\n {2}no: unsat, wrong/);
});

test("an interrupted run reports what it has, and resumes with the rest", async t => {
  const folder = folderWith(t, { ...THREE, log: LOGGING, "block-b.smt2": "" });
  const child = spawn(process.execPath, [STRAHLER, "compare", "in", ...STAND_IN], { cwd: folder, stdio: "ignore" });
  while (!existsSync(join(folder, "blocked")) && child.exitCode === null) await sleep(10);
  child.kill("SIGINT");
  t.deepEqual(await once(child, "exit"), [130, null]);
  t.is(JSON.parse(readFileSync(join(folder, "strahler-compare/report.json"), "utf8")).finished, 1);
  rmSync(join(folder, "block-b.smt2"));
  t.is(compareIn(folder, "in", ...STAND_IN).status, 0);
  t.deepEqual(calls(folder), ["a.smt2", "b.smt2", "b.smt2", "c.smt2"]);
});

test("results are not resumed under other limits, another command or an edited file", t => {
  const folder = folderWith(t, { "a.smt2": SAFE, log: LOGGING });
  const changed = ["a.smt2", "--solver", "log=./log {}", ...STAND_IN.slice(2)];
  compareIn(folder, "a.smt2", ...STAND_IN);
  const refusal = ({ status, stdout, stderr }) => `${status} ${stdout}${stderr}`;
  t.regex(refusal(compareIn(folder, "a.smt2", ...STAND_IN, "--memory", "999")), /^1 .*the limits were/);
  t.regex(refusal(compareIn(folder, ...changed)), /^1 .*log was '\.\/log'/);
  t.is(compareIn(folder, ...changed, "--redo", "log").status, 0);
  writeFileSync(join(folder, "a.smt2"), UNSAFE);
  t.regex(refusal(compareIn(folder, ...changed)), /^1 .*a.smt2 had other contents/);
  t.is(compareIn(folder, ...changed, "--fresh").status, 0);
  t.is(calls(folder).length, 3);
});

test("shards run each task once, and a merge says when one is missing", t => {
  const folder = folderWith(t, { ...THREE, log: LOGGING });
  compareIn(folder, "in", ...STAND_IN, "--shard", "1/2", "--out", "one", "--jobs", "2", "--cores", "1");
  t.is(compareIn(folder, "--merge", "one").status, 4);
  compareIn(folder, "in", ...STAND_IN, "--shard", "2/2", "--out", "two", "--cores", "1");
  const { status, stdout } = compareIn(folder, "--merge", "one", "two", "--out", "all", "--json");
  t.is(status, 0);
  t.is(JSON.parse(stdout).solvers[0].solved, 3);
  t.deepEqual(calls(folder).sort(), ["a.smt2", "b.smt2", "c.smt2"]);
});

test("a file name reaches the solver as one word", t => {
  const name = "-a b; $(touch made) '\".smt2";
  const folder = folderWith(t, { [`in/${name}`]: SAFE, log: LOGGING });
  t.is(compareIn(folder, "in", ...STAND_IN).status, 0);
  t.deepEqual(calls(folder), [name]);
  t.false(existsSync(join(folder, "made")));
});

test("bad usage is refused before anything is written", t => {
  const folder = folderWith(t, THREE);
  for (const words of [
    ["--solver", "x=./absent"],
    ["--solver", "nameless"],
    ["--only", "who"],
    ["--shard", "3/2"],
    ["--merge", "--fresh"],
    ["--track", "LIA"],
  ]) {
    t.is(compareIn(folder, "in", ...words).status, 2, words.join(" "));
  }
  t.false(existsSync(join(folder, "strahler-compare")));
});

test("a second comparison in one folder is refused, and SIGKILL leaves no lock and no temporary folder", async t => {
  const cwd = folderWith(t, { ...THREE, log: LOGGING, "block-b.smt2": "", "tmp/.keep": "" });
  const env = { ...process.env, TMPDIR: join(cwd, "tmp") };
  const first = spawn(process.execPath, [STRAHLER, "compare", "in", ...STAND_IN], { cwd, env });
  t.teardown(() => first.kill("SIGKILL"));
  while (!existsSync(join(cwd, "blocked"))) await sleep(10);
  for (const words of [
    ["in", ...STAND_IN, "--fresh"],
    ["--merge", "strahler-compare"],
  ]) {
    const second = compareIn(cwd, ...words);
    t.is(second.status, 1);
    t.regex(second.stdout, /in use by another comparison/);
  }
  t.is(readdirSync(env.TMPDIR).length, 2);
  first.kill("SIGKILL");
  t.true(
    await eventually(
      () => readdirSync(env.TMPDIR).length === 1 && readdirSync(join(cwd, "strahler-compare")).length === 1,
    ),
  );
  rmSync(join(cwd, "block-b.smt2"));
  t.is(compareIn(cwd, "in", ...STAND_IN).status, 0);
  t.deepEqual(calls(cwd), ["a.smt2", "b.smt2", "b.smt2", "c.smt2"]);
});

(process.platform === "linux" ? test : test.skip)("a file whose name is not UTF-8 is skipped with a warning", t => {
  const cwd = folderWith(t, { ...THREE, log: LOGGING });
  writeFileSync(Buffer.concat([Buffer.from(join(cwd, "in/caf")), Buffer.of(0xe9), Buffer.from(".smt2")]), SAFE);
  t.regex(compareIn(cwd, "in", ...STAND_IN).stderr, /warning: .*caf.\.smt2 is skipped: its name is not UTF-8/);
});
