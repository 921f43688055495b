import { fileURLToPath } from "node:url";
import manifest from "../../package.json" with { type: "json" };

export const VERSION: string = manifest.version;

/** The absolute path of a built file, whether this code runs from a bundle in dist/ or from its source. */
export function distFile(name: string): string {
  const here = import.meta.url;
  return fileURLToPath(new URL(here.endsWith(".ts") ? `../../dist/${name}` : name, here));
}
