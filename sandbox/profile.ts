import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { JsonObject } from "./definition.js";
import { InputError, unknownName } from "./input-error.js";
import { isObject } from "./merge.js";

// The compiled code sits one folder deeper than the source.
const besideSource = join(import.meta.dirname, "../specs");
const SPECS = existsSync(besideSource) ? besideSource : join(import.meta.dirname, "../../specs");

/** The path of a file under specs/. */
export function specFile(path: string): string {
  return join(SPECS, path);
}

export interface Profile {
  /** How a target names it. */
  reference: string;
  content: JsonObject;
}

function bundledFile(name: string): string {
  const names = readdirSync(specFile("profiles")).map((file) => file.replace(/\.yaml$/, ""));
  if (!names.includes(name)) throw unknownName("profile", name, names);
  return specFile(`profiles/${name}.yaml`);
}

export async function readProfile(nameOrPath: string): Promise<Profile> {
  const isPath = /[./\\]/.test(nameOrPath);
  const file = isPath ? resolve(nameOrPath) : bundledFile(nameOrPath);
  const { parse } = await import("yaml");
  let content: unknown;
  try {
    content = parse(readFileSync(file, "utf8"));
  } catch (error) {
    throw new InputError(`The profile ${nameOrPath} cannot be read: ${(error as Error).message}`);
  }
  if (!isObject(content)) throw new InputError(`The profile ${nameOrPath} must hold settings, as a target file does.`);
  return { reference: isPath ? file : nameOrPath, content };
}
