// Builds the competition archive: the solver, its libraries and a Node, so that it runs offline on a bare Linux.
//   node scripts/archive.js [--out FILE.tar.gz|FILE.zip] [--z3 PATH] [--node PATH]
import { execFileSync, spawnSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const readJson = name => JSON.parse(readFileSync(join(ROOT, name), "utf8"));

/** What every Linux has. Any other shared library that a program needs travels with it. */
const SYSTEM_LIBRARY = /^(ld-|lib(c|m|dl|rt|pthread|resolv|util)\.so)/;

const LAUNCHER = `#!/bin/sh
self=$0
[ ! -L "$self" ] || self=$(readlink -f "$self")
case $self in */*) root=\${self%/*} ;; *) root=. ;; esac
case $root in /*) ;; *) root=$PWD/$root ;; esac
export LD_LIBRARY_PATH="$root/lib/native\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
if [ -x "$root/bin/z3" ]; then z3=$root/bin/z3; else z3=wasm; fi
export STRAHLER_Z3="\${STRAHLER_Z3:-$z3}"
exec "$root/bin/node" "$root/lib/dist/strahler.cjs" "$@"
`;

function copy(from, to) {
  mkdirSync(dirname(to), { recursive: true });
  cpSync(realpathSync(from), to, { recursive: true });
}

function addProgram(path, name, top) {
  copy(path, join(top, "bin", name));
  const needed = spawnSync("ldd", [path], { encoding: "utf8" }).stdout ?? "";
  for (const [, library, file] of needed.matchAll(/^\s*(\S+) => (\/.*) \(0x/gm)) {
    // The first program's copy stays. Z3 goes first: a newer libstdc++ serves Node too, but not the other way round.
    const target = join(top, "lib/native", library);
    if (!SYSTEM_LIBRARY.test(basename(library)) && !existsSync(target)) copy(file, target);
  }
  const prefix = dirname(dirname(realpathSync(path)));
  const licences = ["LICENSE", "LICENSE.txt", `share/doc/${name}/copyright`, `share/doc/${name}js/copyright`];
  const licence = licences.map(each => join(prefix, each)).find(existsSync);
  if (licence) copy(licence, join(top, "licenses", `${name}.txt`));
  else console.error(`warning: found no licence text for ${path}; add it before you publish the archive`);
}

function stage(top, { node, z3 }) {
  execFileSync(process.execPath, [join(ROOT, "scripts/build.js")], { stdio: "inherit" });
  cpSync(join(ROOT, "dist"), join(top, "lib/dist"), {
    recursive: true,
    filter: path => !/^(types$|\.)/.test(basename(path)),
  });
  copy(join(ROOT, "package.json"), join(top, "lib/package.json"));
  for (const [path, { dev }] of Object.entries(readJson("package-lock.json").packages)) {
    if (path !== "" && !dev && existsSync(join(ROOT, path))) copy(join(ROOT, path), join(top, "lib", path));
  }
  if (z3) addProgram(z3, "z3", top);
  addProgram(node, "node", top);
  writeFileSync(join(top, "strahler"), LAUNCHER, { mode: 0o755 });
  copy(join(ROOT, "adapters/benchexec/strahler.py"), join(top, "benchexec_tools/strahler.py"));
  for (const name of ["strahler.xml", "strahler.xml.template", "strahler-model.xml.template"]) {
    copy(join(ROOT, "adapters/benchexec", name), join(top, name));
  }
  copy(join(ROOT, "adapters/slurm"), join(top, "slurm"));
  for (const name of ["LICENSE", "README.md", "docs"])
    if (existsSync(join(ROOT, name))) copy(join(ROOT, name), join(top, name));
}

/** With an empty environment, through Spacer, so that both the Node and the Z3 of the archive must work. */
function smokeTest(top) {
  const input = `(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 0))
    (assert (forall ((x Int)) (=> (p x) (p (+ x 2)))))(assert (forall ((x Int)) (=> (and (p x) (< x 0)) false)))(check-sat)`;
  const options = { input, encoding: "utf8", env: { PATH: join(top, "nothing") }, cwd: dirname(top) };
  const output = execFileSync(join(top, "strahler"), ["--engine", "spacer", "--timeout", "120"], options);
  if (output !== "sat\n") throw new Error(`the archived solver answered ${JSON.stringify(output)}, not sat`);
}

function main() {
  const text = { type: "string" };
  const { values } = parseArgs({ options: { out: text, z3: text, node: text } });
  const out = resolve(
    values.out ?? `strahler-${readJson("package.json").version}-${process.platform}-${process.arch}.tar.gz`,
  );
  const folder = mkdtempSync(join(tmpdir(), "strahler-archive-"));
  try {
    const top = join(folder, "strahler");
    stage(top, { node: values.node ?? process.execPath, z3: values.z3 });
    smokeTest(top);
    const packed = join(folder, basename(out));
    const [program, ...flags] = out.endsWith(".zip") ? ["zip", "-qry"] : ["tar", "-czf"];
    execFileSync(program, [...flags, packed, "strahler"], { cwd: folder, stdio: "inherit" });
    copyFileSync(packed, `${out}.part`);
    renameSync(`${out}.part`, out);
    console.log(`${out} (${Math.round(statSync(out).size / 1e6)} MB)`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

try {
  main();
} catch (error) {
  console.error(`archive: ${error.message}`);
  process.exitCode = 1;
}
