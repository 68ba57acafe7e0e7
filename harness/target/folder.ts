import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { readTextFile } from "../input/text-file.js";

const SETTINGS_FILE = /^[^.].*\.(ya?ml|jsonc?)$/i;
/** Waivers, OpenAPI files and results, which people keep beside their targets. */
const OTHER_KIND = /^[ \t]*"?(waivers"?\s*:\s*(\[|#|$)|(openapi|swagger)"?\s*:\s*["']?\d|verdict"\s*:)/m;

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The target files that the arguments name: files as they are, and from a folder those directly in it. */
export function targetFiles(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) => (isFolder(path) ? targetsIn(path) : path));
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

function targetsIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => SETTINGS_FILE.test(name) && !isFolder(join(folder, name)));
  const texts = new Map(names.sort().map((name) => [name, textOf(join(folder, name))]));
  // Anything else counts as a target, so that a broken one is reported and not passed over.
  const isProfile = (name: string): boolean =>
    !texts.get(name)?.includes("baseUrl") &&
    [...texts.values()].some((text) => /profile"?\s*:.*/.exec(text)?.[0].includes(name));
  const targets = names.filter((name) => !OTHER_KIND.test(texts.get(name) ?? "") && !isProfile(name));
  if (targets.length === 0) throw new InputError(`${folder}: this folder holds no target file (.yaml, .yml or .json)`);
  return targets.map((name) => join(folder, name));
}

function textOf(file: string): string {
  try {
    return readTextFile(file, LIMITS.contractFileBytes).text.slice(0, 100_000);
  } catch {
    return "";
  }
}

/** A folder name for each target's reports: safe on every system, and different even where case is ignored. */
export function folderNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    const slug =
      plain
        .replace(/[^a-z\d]+/g, "-")
        .slice(0, 60)
        .replace(/^-|-$/g, "") || "target";
    const base = /^(con|prn|aux|nul|com\d|lpt\d|allure-results)$/.test(slug) ? `${slug}-target` : slug;
    let folder = base;
    for (let count = 2; taken.has(folder); count += 1) folder = `${base}-${count}`;
    taken.add(folder);
    return folder;
  });
}
