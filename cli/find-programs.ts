import { type Dirent, readdirSync, statSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { InputError } from "../machine/index.js";

const EXTENSIONS = [".nc", ".gcode", ".ngc", ".tap", ".cnc", ".gc", ".gco", ".gcd", ".g", ".ncc", ".eia"];

/** The files named, whatever they are called, and the programs in the folders named. Each comes once. */
export function findPrograms(paths: readonly string[]): string[] {
  const byPlace = new Map<string, string>();
  for (const path of paths) {
    const found = path !== "-" && reading(path, () => statSync(path)).isDirectory() ? programsIn(path) : [path];
    if (found.length === 0) throw new InputError(`no programs in ${path}: looked for ${EXTENSIONS.join(" ")}`);
    for (const file of found) if (!byPlace.has(resolve(file))) byPlace.set(resolve(file), file);
  }
  return [...byPlace.values()];
}

/** Links to folders are not followed, as they can loop. */
function programsIn(folder: string): string[] {
  const entries: Dirent[] = reading(folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return programsIn(path);
      return EXTENSIONS.includes(extname(entry.name).toLowerCase()) && mayBeFile(path) ? [path] : [];
    });
}

/** A pipe would wait for ever. A broken link is kept, so that it is reported and not passed over. */
function mayBeFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return true;
  }
}

function reading<T>(path: string, attempt: () => T): T {
  try {
    return attempt();
  } catch (error) {
    throw InputError.because(`cannot read ${path}`, error);
  }
}
