import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isObject } from "../input/json.js";
import { type Content, piecesOf, writeFileAtomically } from "../input/write-file.js";
import { ALLURE_FILES, OVERVIEW_FILES, REPORT_FILES } from "./formats.js";

const MANIFEST = ".written-files.json";
const REPORTS = new Set<string>([...Object.values(REPORT_FILES), ...Object.values(OVERVIEW_FILES)]);
const ALLURE_RESULT = new RegExp(`^${ALLURE_FILES.results}/\\w[\\w.-]*$`);
/** The HAR is still being streamed when it is listed, so it is known by its start and not by a hash. */
const OUR_HAR = '{"log":{"version":"1.2","creator":{"name":"psd2-conformance"';

/** Relative names with their content. */
export type Files = Map<string, string>;

/**
 * A folder of reports, with a manifest of what the tool wrote there. Only a file that is listed, and that nobody has
 * changed since, is ever removed.
 */
export class ReportFolder {
  readonly #marks: Map<string, unknown>;

  constructor(readonly path: string) {
    const listed = attempt((): unknown => JSON.parse(readFileSync(join(path, MANIFEST), "utf8")));
    const entries = isObject(listed) ? Object.entries(listed) : [];
    this.#marks = new Map(entries.filter(([name]) => REPORTS.has(name) || ALLURE_RESULT.test(name)));
  }

  /** Removes the reports of the run before, so that none can pass for this run's. */
  clear(keeps: (name: string) => boolean): void {
    const names = [...this.#marks.keys()].filter((name) => !keeps(name));
    for (const name of names) {
      const file = join(this.path, name);
      const mark = attempt(() => (name === REPORT_FILES.har ? startOf(file) : hashOf(readFileSync(file))));
      if (mark === this.#marks.get(name)) rmSync(file, { force: true });
      this.#marks.delete(name);
    }
    // This fails, as it should, when the folder holds anything else.
    if (names.some((name) => ALLURE_RESULT.test(name))) attempt(() => rmdirSync(join(this.path, ALLURE_FILES.results)));
  }

  expectHar(): void {
    this.#marks.set(REPORT_FILES.har, OUR_HAR);
  }

  /** The manifest comes first, so that a run that is killed leaves no unlisted file. */
  write(files: ReadonlyMap<string, Content>): void {
    for (const [name, content] of files) this.#marks.set(name, hashOf(content));
    writeFileAtomically(join(this.path, MANIFEST), JSON.stringify(Object.fromEntries(this.#marks)));
    for (const [name, content] of files) writeFileAtomically(join(this.path, name), content);
  }
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function hashOf(content: Content): string {
  const hash = createHash("sha256");
  for (const piece of piecesOf(content)) hash.update(piece);
  return hash.digest("base64url");
}

function startOf(file: string): string {
  const [descriptor, start] = [openSync(file, "r"), Buffer.alloc(OUR_HAR.length)];
  try {
    return start.toString("latin1", 0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}
