import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { JsonObject } from "./definition.js";
import { InputError, unknownName } from "./input-error.js";
import { isObject, merge } from "./merge.js";

// The compiled code sits one folder deeper than the source.
const besideSource = join(import.meta.dirname, "../specs");
const SPECS = existsSync(besideSource) ? besideSource : join(import.meta.dirname, "../../specs");

/** The path of a file under specs/. */
export function specFile(path: string): string {
  return join(SPECS, path);
}

export interface Profile {
  /** How a target names it. */
  reference: string;
  content: JsonObject;
}

function bundledFile(name: string): string {
  const names = readdirSync(specFile("profiles")).map((file) => file.replace(/\.yaml$/, ""));
  if (!names.includes(name)) throw unknownName("profile", name, names);
  return specFile(`profiles/${name}.yaml`);
}

/** Fills in `${NAME}` and `${NAME:-fallback}`, and takes a key with nothing after it for no setting. */
function revive(_key: unknown, value: unknown): unknown {
  if (typeof value !== "string") return value ?? undefined;
  return value.replace(/(\$?)\$\{(\w+)(?::-([^}]*))?\}/g, (whole, escape: string, name: string, fallback?: string) => {
    if (escape) return whole.slice(1);
    const found = process.env[name] || fallback;
    if (found === undefined) throw new Error(`it needs the environment variable ${name}, which is not set`);
    return found;
  });
}

function causeOf(code: string, text: string): string {
  if (text.trimStart().startsWith("```")) return "remove the Markdown fence around the text";
  return text.includes("\u00a0") ? "the file has a no-break space" : code.toLowerCase().replaceAll("_", " ");
}

/** Takes the forms that a run takes: UTF-16, any line ends, comments in JSON, and numbers such as 012345 as written. */
async function parseSaved(bytes: Buffer): Promise<unknown> {
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  const saved = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\n?/g, "\n");
  const text = /^\s*(\/[/*]|\{\s*["/])/.test(saved) ? (await import("jsonc-parser")).stripComments(saved, " ") : saved;
  const { parseDocument, visit } = await import("yaml");
  const document = parseDocument(text, { merge: true });
  const [error] = document.errors;
  // The parser's own message quotes the source, which may hold a secret.
  if (error)
    throw new Error(`line ${error.linePos?.[0].line ?? 1} is not valid YAML or JSON (${causeOf(error.code, text)})`);
  visit(document, {
    Scalar(_, node) {
      if (node.source?.includes("\uFFFD")) throw new Error("a value is not UTF-8. Save the file as UTF-8.");
      if (typeof node.value === "number" && node.source !== String(node.value)) node.value = node.source;
    },
  });
  return document.toJS({ reviver: revive });
}

/** A profile, merged over the one that it extends. */
export async function readProfile(nameOrPath: string, extendedBy: string[] = []): Promise<Profile> {
  const isPath = /[./\\]/.test(nameOrPath);
  const file = isPath ? resolve(dirname(extendedBy.at(-1) ?? "."), nameOrPath) : bundledFile(nameOrPath);
  if (extendedBy.includes(file)) throw new InputError(`The profile ${nameOrPath} extends itself.`);
  let content: unknown;
  try {
    content = await parseSaved(readFileSync(file));
  } catch (error) {
    throw new InputError(`The profile ${nameOrPath} cannot be read: ${(error as Error).message}`);
  }
  if (!isObject(content)) throw new InputError(`The profile ${nameOrPath} must hold settings, as a target file does.`);
  const { profile: parent, ...own } = content;
  const base = typeof parent === "string" ? await readProfile(parent, [...extendedBy, file]) : undefined;
  return { reference: isPath ? file : nameOrPath, content: merge(base?.content, own) };
}
