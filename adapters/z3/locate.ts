import { accessSync, closeSync, constants, openSync, readSync, realpathSync, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { UsageError } from "../../src/base/errors.ts";

/** Plain data, so that it can travel to a worker. */
export type Z3 = { readonly kind: "binary"; readonly path: string } | { readonly kind: "wasm" };

/** Set for every z3 that we start. If we find it set, that z3 was a wrapper around ourselves. */
export const CALLED_AS_Z3 = "STRAHLER_CALLED_AS_Z3";

/**
 * The Z3 that `choice` names: a path, a program on PATH, `wasm` or `none`. Without a choice it is STRAHLER_Z3,
 * else `z3` on PATH, else the embedded build. Nothing is started.
 */
export function locateZ3(choice?: string, env: NodeJS.ProcessEnv = process.env): Z3 | undefined {
  const named = choice ?? (env.STRAHLER_Z3 || undefined);
  if (named === "none") return undefined;
  if (named === "wasm" || env[CALLED_AS_Z3]) return { kind: "wasm" };
  const programs = candidates(named ?? "z3", env).filter(isProgram);
  const path = programs.find(program => !isStrahler(program));
  if (path !== undefined) return { kind: "binary", path };
  if (named === undefined) return { kind: "wasm" };
  const fault = programs.length > 0 ? "is strahler itself" : "is not an executable file";
  throw new UsageError(
    `${choice === undefined ? "STRAHLER_Z3" : "--z3"}: '${named}' ${fault}; give the path of z3, 'wasm' or 'none'`,
  );
}

function candidates(name: string, env: NodeJS.ProcessEnv): string[] {
  const folders = (env.PATH ?? "").split(delimiter).filter(folder => folder !== "");
  const paths = basename(name) === name ? folders.map(folder => resolve(folder, name)) : [resolve(name)];
  return process.platform === "win32" ? paths.flatMap(path => [`${path}.exe`, path]) : paths;
}

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A link to our executable, or a script that runs it. Users set up both to put us in z3's place. */
function isStrahler(path: string): boolean {
  if (/^strahler(-z3)?(\.c?js)?$/.test(basename(realpathSync(path)))) return true;
  const start = firstBytes(path);
  return start.startsWith("#!") && /^[^#\n]*(?<![\w.-])strahler(-z3)?(\.c?js)?["']? .*\$[@*]/m.test(start);
}

function firstBytes(path: string): string {
  let file: number | undefined;
  try {
    const buffer = Buffer.alloc(2048);
    return buffer.toString("latin1", 0, readSync((file = openSync(path, "r")), buffer));
  } catch {
    return "";
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
