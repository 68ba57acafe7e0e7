import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { stringify } from "yaml";
import { command } from "./command.js";

/** Text and bytes stay as they are; a value is written in the format that the name says. */
function serialised(name, content) {
  if (typeof content === "string" || Buffer.isBuffer(content)) return content;
  return /\.ya?ml$/.test(name) ? stringify(content) : JSON.stringify(content);
}

/** A folder for the tests of one `describe`, removed after them. */
export function scratchFolder() {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "psd2-test-"))));
  after(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...names) => join(folder, ...names);
  function save(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), serialised(name, content));
    return path(name);
  }
  return {
    path,
    save,
    read: (name) => readFileSync(path(name), "utf8"),
    json: (name) => readJson(path(name)),
    run: (...args) => command(args, {}, folder),
  };
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, String(name)))
    .filter((file) => statSync(file).isFile());
}

export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));
