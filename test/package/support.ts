// These tests install the last commit, as users do, so commit a change before you test it here.
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { expect } from "chai";
import { packageFile } from "../../harness/package.js";

export const INSTALL_MS = 600_000;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "psd2-package-")));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A user's shell: without what `npm run` has added, which would let the checkout's own packages stand in. */
const SHELL = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_\w*prefix)|NODE_OPTIONS)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  NO_COLOR: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
};

export function newFolder(name) {
  const folder = join(scratch, name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function newProject(name) {
  const folder = newFolder(name);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  return folder;
}

/** Runs a program without blocking, since it may be calling a sandbox in this process. */
export function attempt(cwd, [command, ...args], env = {}) {
  const child = spawn(command, args, { cwd, env: { ...SHELL, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  let [stdout, output] = ["", ""];
  child.stdout.on("data", (data) => ((stdout += data), (output += data)));
  child.stderr.on("data", (data) => (output += data));
  return new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (status) => resolve({ status, stdout, output })),
  );
}

/** Runs a program that has to succeed, and gives what it printed. */
export async function run(cwd, ...command) {
  const { status, stdout, output } = await attempt(cwd, command);
  expect(status, `${command.join(" ")}\n${output}\n`).to.equal(0);
  return stdout;
}

function once(make) {
  let made;
  return () => (made ??= make());
}

export const clone = once(async () => {
  const folder = newFolder("clone");
  await run(scratch, "git", "clone", "--quiet", packageFile("."), folder);
  return folder;
});

export const tarball = once(async () => {
  const [{ filename, files }] = JSON.parse(
    await run(await clone(), "npm", "pack", "--json", "--pack-destination", scratch),
  );
  return { file: join(scratch, filename), paths: files.map(({ path }) => path) };
});

/** A project that has installed the tarball and nothing else. */
export const consumer = once(async () => {
  const folder = newProject("consumer");
  await run(folder, "npm", "install", (await tarball()).file);
  return folder;
});
