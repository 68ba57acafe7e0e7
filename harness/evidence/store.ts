import { closeSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../input/errors.js";
import { draftOf, makeFolder } from "../input/write-file.js";
import { TOOL } from "../package.js";
import type { HarEntry } from "./har.js";

const FLUSH_AT_BYTES = 256 * 1024;

/** A second Ctrl-C or a crash ends the process before its stores are closed. */
const openDrafts = new Set<string>();
function removeDrafts(): void {
  for (const draft of openDrafts) rmSync(draft, { force: true });
}

/** The exchanges that results refer to, already redacted. */
export interface Evidence {
  read(entry: number): HarEntry | undefined;
}

/** Streams exchanges into a HAR file, one a line, and reads single ones back. Memory holds only their offsets. */
export class HarStore implements Evidence {
  readonly #file: string;
  readonly #draft: string;
  readonly #descriptor: number;
  /** Where each entry starts, and where the next one would. */
  readonly #offsets: number[];
  #pending: string;
  #written = 0;

  constructor(
    file: string,
    readonly onAppend?: (entry: HarEntry) => void,
  ) {
    this.#file = file;
    this.#draft = draftOf(file);
    makeFolder(dirname(file));
    try {
      this.#descriptor = openSync(this.#draft, "wx+");
    } catch (error) {
      throw new InputError(`${dirname(file)}: cannot be written to (${messageOf(error)})`);
    }
    if (openDrafts.add(this.#draft).size === 1) process.on("exit", removeDrafts);
    this.#pending = `{"log":{"version":"1.2","creator":${JSON.stringify(TOOL)},"entries":[`;
    this.#offsets = [Buffer.byteLength(this.#pending)];
  }

  get size(): number {
    return this.#offsets.length - 1;
  }

  /** Returns the entry's number. */
  append(entry: HarEntry): number {
    const line = `${this.size === 0 ? " " : ","}\n${JSON.stringify(entry)}`;
    this.onAppend?.(entry);
    this.#pending += line;
    this.#offsets.push(this.#end + Buffer.byteLength(line));
    if (this.#end - this.#written > FLUSH_AT_BYTES) this.#flush();
    return this.size - 1;
  }

  read(entry: number): HarEntry | undefined {
    const [start, end] = [this.#offsets[entry], this.#offsets[entry + 1]];
    if (start === undefined || end === undefined) return undefined;
    if (end > this.#written) this.#flush();
    const line = Buffer.allocUnsafe(end - start);
    readSync(this.#descriptor, line, 0, line.length, start);
    return JSON.parse(line.toString("utf8", 1)) as HarEntry;
  }

  /** Completes the HAR under its name, or removes the draft. Nothing can be read afterwards. */
  close(keep: boolean): void {
    this.#pending += "\n]}}\n";
    if (keep) this.#flush();
    closeSync(this.#descriptor);
    if (keep) renameSync(this.#draft, this.#file);
    else rmSync(this.#draft);
    if (openDrafts.delete(this.#draft) && openDrafts.size === 0) process.off("exit", removeDrafts);
  }

  get #end(): number {
    return this.#offsets.at(-1) ?? 0;
  }

  #flush(): void {
    writeFileSync(this.#descriptor, this.#pending);
    this.#pending = "";
    this.#written = this.#end;
  }
}
