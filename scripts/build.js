// Bundles the package into dist/. One file loads much faster than a hundred modules, and an easy problem is mostly start-up.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20",
  write: false,
  external: Object.keys(dependencies).filter(name => name !== "commander"),
};

const COMMONJS = {
  format: "cjs",
  define: { "import.meta.url": "importMetaUrl" },
  supported: { "dynamic-import": false },
  banner: { js: '#!/usr/bin/env node\n"use strict";const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
};

/** The report page carries its plotting library, and so that library's notices. */
const notices = ["@observablehq/plot", "d3"].map(name => `${name}\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
const BROWSER = { platform: "browser", target: "es2022", format: "iife", minify: true, banner: { js: `/*!\n${notices.join("\n")}*/` } };

const BUNDLES = [
  { name: "strahler.cjs", entry: "src/cli/bin.ts", ...COMMONJS },
  { name: "worker.cjs", entry: "src/api/worker.ts", ...COMMONJS },
  { name: "index.js", entry: "src/index.ts", format: "esm" },
  { name: "z3-wasm.js", entry: "adapters/z3/wasm-main.ts", format: "esm" },
  { name: "report-page.js", entry: "src/compare/page/main.ts", ...BROWSER },
];

/** Renamed into place, so that a running solver never loads half a file. */
function publish(name, contents) {
  const draft = `dist/.${name}.${process.pid}`;
  writeFileSync(draft, contents, { mode: 0o755 });
  renameSync(draft, `dist/${name}`);
}

mkdirSync("dist", { recursive: true });
await Promise.all(BUNDLES.map(async ({ name, entry, ...options }) => {
  try {
    const { outputFiles } = await build({ ...COMMON, ...options, entryPoints: [entry] });
    publish(name, outputFiles[0].contents);
  } catch {
    // esbuild has printed the errors.
    process.exitCode = 1;
  }
}));

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
