import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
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

/** A file's content: whole or, where it may be too large to hold, as a function that gives it in pieces. */
export type Content = string | Uint8Array | (() => Iterable<string>);

export function piecesOf(content: Content): Iterable<string | Uint8Array> {
  return typeof content === "function" ? content() : [content];
}

export function writeFileAtomically(file: string, content: Content): void {
  makeFolder(dirname(file));
  const draft = draftOf(file);
  try {
    const descriptor = openSync(draft, "w");
    try {
      for (const piece of piecesOf(content)) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(`${file}: cannot be written (${messageOf(error)})`);
  }
}
