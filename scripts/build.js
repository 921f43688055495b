// Bundles the package into dist/. One file loads much faster than a hundred modules, and an easy problem is mostly start-up.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { publish, publishPrecompiled, train } from "./build/publish.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20",
  write: false,
  external: Object.keys(dependencies).filter(name => !["commander", "shlex"].includes(name)),
};

const COMMONJS = {
  format: "cjs",
  define: { "import.meta.url": "importMetaUrl" },
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  lineLimit: 200,
  banner: { js: '"use strict";const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
};

/** The report page carries its plotting library, and so that library's notices. */
const notices = ["@observablehq/plot", "d3"].map(
  name => `${name}\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`,
);
const BROWSER = {
  platform: "browser",
  target: "es2022",
  format: "iife",
  minify: true,
  banner: { js: `/*!\n${notices.join("\n")}*/` },
};

const BUNDLES = [
  { name: "strahler.cjs", entry: "src/cli/bin.ts", ...COMMONJS, bytecode: "trained" },
  { name: "worker.cjs", entry: "src/runtime/worker.ts", ...COMMONJS, bytecode: "all" },
  { name: "index.js", entry: "src/index.ts", format: "esm" },
  { name: "z3-wasm.js", entry: "adapters/z3/wasm-main.ts", format: "esm" },
  { name: "report-page.js", entry: "src/compare/page/main.ts", ...BROWSER },
];

mkdirSync("dist", { recursive: true });
await Promise.all(
  BUNDLES.map(async ({ name, entry, bytecode, ...options }) => {
    // esbuild prints its own errors.
    const built = await build({ ...COMMON, ...options, entryPoints: [entry] }).catch(() => undefined);
    if (!built) process.exitCode = 1;
    else if (bytecode) publishPrecompiled(name, built.outputFiles[0].text, bytecode === "all");
    else publish(name, built.outputFiles[0].contents);
  }),
);

publish(
  "strahler-z3.cjs",
  '#!/usr/bin/env node\n"use strict";\nprocess.argv.splice(2, 0, "--follow-z3");\nrequire("./strahler.cjs");\n',
);

if (!process.exitCode) train("strahler.cjs");

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
