import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, messageOf } from "./errors.js";

let drafts = 0;

/** A name beside `file` to write to first. Renaming it then shows readers the old file or the whole new one. */
export function draftOf(file: string): string {
  return join(dirname(file), `.${basename(file)}.${process.pid}-${(drafts += 1)}.tmp`);
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot be used as a folder (${messageOf(error)})`);
  }
}

export function writeFileAtomically(file: string, content: string | Uint8Array): void {
  makeFolder(dirname(file));
  const draft = draftOf(file);
  try {
    writeFileSync(draft, content);
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(`${file}: cannot be written (${messageOf(error)})`);
  }
}
