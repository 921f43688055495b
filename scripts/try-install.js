// Installs the package outside the checkout, and has the command and the API each solve a problem with no z3 on PATH.
//   node scripts/try-install.js          from `npm pack`
//   node scripts/try-install.js --git    from a git URL of the checkout, so from its last commit
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url)).replace(/[\\/]$/, "");

const problem = query => `(set-logic HORN)
(declare-fun sum (Int Int) Bool)
(assert (sum 0 0))
(assert (forall ((n Int) (s Int)) (=> (sum n s) (sum (+ n 1) (+ s n 1)))))
(assert (forall ((n Int) (s Int)) (=> (and (sum n s) ${query}) false)))
(check-sat)
`;

/** It must end by itself: a library that leaves a worker or a child running would hang its user. */
const CLIENT = `import { readFileSync } from "node:fs";
import { parse, solve, type Result } from "strahler";

for (const [file, engine] of [["safe.smt2", "portfolio"], ["unsafe.smt2", "spacer"]] as const) {
  const result: Result = await solve(parse(readFileSync(file, "utf8")), { engine, timeout: 120 });
  console.log(result.verdict, result.certified);
}
`;

function npm(cwd, ...words) {
  execFileSync("npm", [...words, "--loglevel=error"], { cwd, stdio: ["ignore", "ignore", "inherit"] });
}

function install(folder, project, fromGit) {
  writeFileSync(join(project, "package.json"), JSON.stringify({ name: "client", private: true, type: "module" }));
  if (!fromGit) npm(ROOT, "pack", "--pack-destination", folder);
  const source = fromGit
    ? `git+${pathToFileURL(ROOT)}`
    : join(
        folder,
        readdirSync(folder).find(name => name.endsWith(".tgz")),
      );
  npm(project, "install", "--no-audit", "--no-fund", "--prefer-offline", source);
}

function exercise(folder, project) {
  const path = join(folder, "path");
  mkdirSync(path);
  symlinkSync(process.execPath, join(path, "node"));
  const run = (program, ...words) =>
    execFileSync(program, words, { cwd: project, env: { PATH: path }, encoding: "utf8", timeout: 300_000 });
  const strahler = (...words) => run(join(project, "node_modules/.bin/strahler"), ...words);
  writeFileSync(join(project, "safe.smt2"), problem("(< s n)"));
  writeFileSync(join(project, "unsafe.smt2"), problem("(= s 6)"));
  writeFileSync(join(project, "client.ts"), CLIENT);

  const steps = {
    "the command solves a problem": () => assert.equal(strahler("--timeout", "120", "safe.smt2"), "sat\n"),
    "the embedded Z3 solves a problem": () =>
      assert.equal(strahler("--timeout", "120", "--engine", "spacer", "unsafe.smt2"), "unsat\n"),
    "compare writes its report": () => {
      const { solvers } = JSON.parse(strahler("compare", "--timeout", "120", "--json", "unsafe.smt2"));
      assert.deepEqual(
        solvers.map(each => each.unsat),
        [1, 1],
      );
      assert.ok(existsSync(join(project, "strahler-compare/report.html")));
    },
    "a client type-checks against the package": () => {
      const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
      const types = ["--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"];
      run(
        "node",
        tsc,
        "--strict",
        "--skipLibCheck",
        "--module",
        "nodenext",
        "--target",
        "es2023",
        ...types,
        "client.ts",
      );
    },
    "the API solves a problem": () => assert.equal(run("node", "client.js"), "sat true\nunsat true\n"),
  };
  for (const [title, step] of Object.entries(steps)) {
    step();
    console.log(`ok: ${title}`);
  }
}

const { values } = parseArgs({ options: { git: { type: "boolean" } } });
const folder = mkdtempSync(join(tmpdir(), "strahler-install-"));
try {
  const project = join(folder, "client");
  mkdirSync(project);
  install(folder, project, values.git);
  console.log(`ok: installed from ${values.git ? "a git URL" : "npm pack"}`);
  exercise(folder, project);
} catch (error) {
  console.error(`try-install: ${error.message}\n${error.stdout ?? ""}`);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
