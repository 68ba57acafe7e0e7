import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { MAIN } from "./cli.js";

/** Starts a program. `done` gives its exit code and all that it printed. */
export function start(program, args, env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  return { child, done: once(child, "close").then(([code]) => ({ code, output })) };
}

export const startCommand = (args, env) => start(process.execPath, [MAIN, ...args], env);
export const command = (args, env) => startCommand(args, env).done;

/** A folder for the tests of one `describe`. */
export function scratchFolder() {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "psd2-test-"))));
  after(() => rmSync(folder, { recursive: true }));
  const path = (...names) => join(folder, ...names);
  function save(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return path(name);
  }
  return { path, save };
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, String(name)))
    .filter((file) => statSync(file).isFile());
}

export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** The message of the `InputError` that `work` ends in. */
export async function refusalOf(work) {
  const error = await work.then(
    () => new Error("it was accepted"),
    (thrown) => thrown,
  );
  expect(error.name, error.stack).to.equal("InputError");
  return error.message;
}
