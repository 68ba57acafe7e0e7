import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

// The compiled code sits one folder deeper than the source.
const parent = dirname(import.meta.dirname);
const root = existsSync(join(parent, "package.json")) ? parent : dirname(parent);

/** The path of a file that ships in the package, such as `specs/berlin-group/openapi.yaml`. */
export function packageFile(path: string): string {
  return join(root, path);
}

const { name, version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as Record<string, unknown>;

export const TOOL = { name: String(name), version: String(version) };
