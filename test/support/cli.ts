import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { stringify } from "yaml";

export const ROOT = join(import.meta.dirname, "../..");
export const MAIN = join(ROOT, "dist/cli/main.js");

/** Runs the built command. It does not block, so a sandbox in this process can answer it. */
export async function cli(args, { cwd, env, input = "" } = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...process.env, ...env } });
  child.stdin.on("error", () => undefined).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

/** A folder for the tests of one `describe`, removed after them. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "psd2-test-"));
  after(() => rmSync(path, { recursive: true, force: true }));
  return {
    path,
    run: (...args) => cli(args, { cwd: path }),
    write: (name, content) =>
      writeFileSync(join(path, name), typeof content === "string" ? content : stringify(content)),
    read: (name) => readFileSync(join(path, name), "utf8"),
    json: (name) => JSON.parse(readFileSync(join(path, name), "utf8")),
  };
}
