// Bundles the package into dist/. One file loads much faster than a hundred modules, and an easy problem is mostly start-up.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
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
  precompiled: true,
  banner: { js: '"use strict";const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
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

/**
 * Publishes a small loader under `name`, and beside it the bundle with V8's bytecode for it. Another version of Node
 * refuses the bytecode and compiles the source. V8 compares only the source's length, so the names carry its hash.
 */
function publishPrecompiled(name, bundle) {
  const source = `(function (module, require, __filename) {${bundle}\n})`;
  const stem = `${name.replace(".cjs", "")}-`;
  const base = stem + createHash("sha256").update(source).digest("hex").slice(0, 12);
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `${base}.js` });
  setFlagsFromString("--lazy");
  publish(`${base}.js`, source);
  publish(`${base}.bytecode`, script.createCachedData());
  publish(name, `#!/usr/bin/env node
"use strict";
const { readFileSync } = require("node:fs");
const base = \`\${__dirname}/${base}\`;
const options = { filename: \`\${base}.js\`, cachedData: readFileSync(\`\${base}.bytecode\`) };
new (require("node:vm").Script)(readFileSync(options.filename, "utf8"), options).runInThisContext()(module, require, __filename);
`);
  for (const old of readdirSync("dist")) if (old.startsWith(stem) && !old.startsWith(base)) rmSync(`dist/${old}`, { force: true });
}

mkdirSync("dist", { recursive: true });
await Promise.all(BUNDLES.map(async ({ name, entry, precompiled, ...options }) => {
  // esbuild prints its own errors.
  const built = await build({ ...COMMON, ...options, entryPoints: [entry] }).catch(() => undefined);
  if (!built) process.exitCode = 1;
  else if (precompiled) publishPrecompiled(name, built.outputFiles[0].text);
  else publish(name, built.outputFiles[0].contents);
}));

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
