import { statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { messageOf } from "../input/errors.js";
import { isObject, valueAt, type JsonObject } from "../input/json.js";
import { readDocument } from "./document.js";

const REMOTE = /^(?:[a-z][a-z\d+.-]+:|[/\\]{2})/i;
const MAX_FILES = 10_000;

type Reference = JsonObject & { $ref: string };

export function isReference(value: unknown): value is Reference {
  return isObject(value) && typeof value.$ref === "string";
}

/** A contract's files, and where each `$ref` in them leads. */
export class References {
  private readonly documents = new Map<string, unknown>();
  private readonly unreadable = new Map<string, string>();
  private readonly homes = new Map<Reference, string>();
  private readonly anchors = new Map<string, JsonObject>();
  private readonly targets = new Map<string, unknown>();
  private readonly reported = new Set<string>();

  private constructor(
    private readonly root: string,
    private readonly onBroken: (problem: string) => void,
  ) {}

  static async of(
    file: string,
    document: JsonObject,
    warnings: string[],
    onBroken: (problem: string) => void,
  ): Promise<References> {
    const references = new References(resolve(file), onBroken);
    const others = references.add(references.root, document);
    if (others.length > 0) await references.readFiles(others, warnings);
    return references;
  }

  /** One step along a reference that the contract needs. */
  target(reference: Reference): unknown {
    const target = this.lookUp(reference);
    if (target === undefined) this.report(this.problemOf(reference));
    return target;
  }

  /** The object that a value is or refers to. An `optional` one, such as an example, may lead nowhere. */
  follow(value: unknown, optional?: "optional"): JsonObject | undefined {
    const seen = new Set<unknown>();
    while (isReference(value)) {
      if (seen.has(value)) {
        if (!optional) this.report(`the reference "${value.$ref}" leads only back to itself`);
        return undefined;
      }
      seen.add(value);
      value = optional ? this.lookUp(value) : this.target(value);
    }
    return isObject(value) ? value : undefined;
  }

  /** What is wrong with the references that nothing has needed. */
  unusedProblems(): string[] {
    const broken = [...this.homes.keys()].filter((reference) => this.lookUp(reference) === undefined);
    const problems = new Set(broken.map((reference) => this.problemOf(reference)));
    return [...problems].filter((problem) => !this.reported.has(problem));
  }

  private report(problem: string): void {
    if (!this.reported.has(problem)) this.onBroken(problem);
    this.reported.add(problem);
  }

  /** Indexes a document, and returns the other local files that it names. */
  private add(file: string, document: unknown): string[] {
    const others = new Set<string>();
    const visited = new Set<object>();
    const visit = (value: unknown): void => {
      if (typeof value !== "object" || value === null || visited.has(value)) return;
      visited.add(value);
      if (isObject(value) && typeof value.$anchor === "string") this.anchors.set(`${file}#${value.$anchor}`, value);
      if (isObject(value) && typeof value.$id === "string") this.anchors.set(value.$id, value);
      if (isReference(value)) {
        this.homes.set(value, file);
        if (!value.$ref.startsWith("#") && !REMOTE.test(value.$ref)) others.add(this.placeOf(value).file);
      }
      for (const key in value) visit((value as JsonObject)[key]);
    };
    this.documents.set(file, document);
    visit(document);
    return [...others];
  }

  /**
   * swagger-parser walks from file to file, and is loaded only for a contract that has several. It gets each file
   * as a list of numbered references, since it would rewrite the odd characters of real paths, and no way to fetch.
   */
  private async readFiles(first: string[], warnings: string[]): Promise<void> {
    const { default: SwaggerParser } = await import("@apidevtools/swagger-parser");
    const files = [this.root];
    const numbered = (paths: string[]): Reference[] =>
      paths.filter((path) => !files.includes(path)).map((path) => ({ $ref: `part://file/${files.push(path) - 1}` }));
    const read = async ({ url }: { url: string }): Promise<string> => {
      const file = files[Number(url.split("/").at(-1))] ?? "";
      try {
        if (files.length > MAX_FILES) throw new Error(`the contract is over the limit of ${MAX_FILES} files`);
        if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) throw new Error(`${file}: not a file`);
        return JSON.stringify(numbered(this.add(file, await readDocument(file, warnings))));
      } catch (error) {
        this.unreadable.set(file, messageOf(error));
        return "[]";
      }
    };
    const index = { openapi: "3.0.0", info: { title: "", version: "" }, paths: {}, "x-files": numbered(first) };
    const options = { resolve: { http: false, file: false, part: { order: 1, canRead: true, read } } };
    await SwaggerParser.resolve(index, options);
  }

  private placeOf(reference: Reference): { file: string; fragment: string } {
    const home = this.homes.get(reference) ?? this.root;
    const [path = "", ...fragment] = reference.$ref.split("#");
    const file = path === "" ? home : resolve(dirname(home), decoded(path).replaceAll("\\", "/"));
    return { file, fragment: decoded(fragment.join("#")) };
  }

  private lookUp(reference: Reference): unknown {
    const key = `${this.homes.get(reference) ?? ""} ${reference.$ref}`;
    if (!this.targets.has(key)) this.targets.set(key, this.find(reference) ?? undefined);
    return this.targets.get(key);
  }

  private find(reference: Reference): unknown {
    if (this.anchors.has(reference.$ref) || REMOTE.test(reference.$ref)) return this.anchors.get(reference.$ref);
    const { file, fragment } = this.placeOf(reference);
    if (fragment !== "" && !fragment.startsWith("/")) return this.anchors.get(`${file}#${fragment}`);
    return valueAt(this.documents.get(file), fragment);
  }

  private problemOf(reference: Reference): string {
    const home = this.homes.get(reference) ?? this.root;
    const subject = `the reference "${reference.$ref}"${home === this.root ? "" : ` in ${relative(dirname(this.root), home)}`}`;
    if (REMOTE.test(reference.$ref)) return `${subject} is remote and is never fetched; refer to a local copy`;
    const cause = this.unreadable.get(this.placeOf(reference).file);
    return cause === undefined ? `${subject} leads nowhere` : `${subject} cannot be read (${cause})`;
  }
}

export function decoded(text: string): string {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
