// Runs a bundle as its loader does, and then saves the bytecode of all that was compiled.
/* eslint-disable @typescript-eslint/no-require-imports -- the bundle needs a `require` */
const { readFileSync, renameSync, writeFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { resolve } = require("node:path");
const { Script } = require("node:vm");

const [loader, base] = process.argv.splice(2, 2).map(name => resolve("dist", name));
const script = new Script(readFileSync(`${base}.js`, "utf8"), {
  filename: `${base}.js`,
  cachedData: readFileSync(`${base}.bytecode`),
});
process.on("exit", () => {
  writeFileSync(`${base}.${process.pid}`, script.createCachedData());
  renameSync(`${base}.${process.pid}`, `${base}.bytecode`);
});
script.runInThisContext()({}, createRequire(loader), loader);
