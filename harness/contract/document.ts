// Settings are read with `yaml`, which keeps positions and comments. Contracts are too large for it: it takes 3.5 times
// the CPU time of js-yaml on the official Berlin Group file (533 KB), and 6 times on the bundled one.
import yaml from "js-yaml";
import { InputError, messageOf } from "../input/errors.js";
import { parseJsonFile } from "../input/json-file.js";
import { isObject } from "../input/json.js";
import { LIMITS } from "../input/limits.js";
import { refusePastedText } from "../input/pasted.js";
import { readTextFile } from "../input/text-file.js";

const { types } = yaml as unknown as { types: Record<"merge" | "int" | "float", yaml.Type> };

/** A code such as 01 is text: nobody writes a number that way. */
function withoutLeadingZeros(name: "int" | "float"): yaml.Type {
  return new yaml.Type(`tag:yaml.org,2002:${name}`, {
    kind: "scalar",
    resolve: (text: string) => types[name].resolve(text) && !/^0\d/.test(text),
    construct: (text: string): unknown => types[name].construct(text),
  });
}

/** YAML 1.2 with merge keys. It has no timestamps, so dates stay text. */
const YAML_SCHEMA = yaml.CORE_SCHEMA.extend({
  implicit: [types.merge, withoutLeadingZeros("int"), withoutLeadingZeros("float")],
});

/** How many values aliases may add to a file. Generated files use many aliases, so their effect is what counts. */
const ALIASED_VALUES = 1_000_000;

const FLATTENED = /^(?:info:\s*\n(?:title|version|description):|paths:\s*\n["']?\/)/m;

/** Parses one JSON or YAML file of a contract, within the limits. */
export async function readDocument(file: string, warnings: string[]): Promise<unknown> {
  const { text, guessedAtLine } = readTextFile(file, LIMITS.contractFileBytes);
  if (guessedAtLine) warnings.push(`${file}:${guessedAtLine}: not UTF-8, so it was read as Windows-1252`);
  const first = text.trimStart().slice(0, 2);
  if (first === "") throw new InputError(`${file}: the file is empty`);
  if (first.startsWith("<")) throw new InputError(`${file}: this is HTML or XML, not an OpenAPI file in JSON or YAML`);
  if (!/^(?:[{[]|\/[/*])/.test(first)) return parseYaml(file, text, warnings);
  try {
    return await parseJsonFile(file, text);
  } catch (error) {
    if (/\.ya?ml$/i.test(file)) return parseYaml(file, text, warnings);
    throw error;
  }
}

function parseYaml(file: string, text: string, warnings: string[], lastKeyWins = false): unknown {
  let documents: unknown[];
  try {
    const options = { schema: YAML_SCHEMA, json: lastKeyWins, maxDepth: LIMITS.nesting + 2 };
    documents = yaml.loadAll(text, null, options).filter((document) => document !== null);
  } catch (error) {
    refusePasted(file, text);
    if (!(error instanceof yaml.YAMLException)) throw new InputError(`${file}: not valid YAML (${messageOf(error)})`);
    const place = `${file}:${error.mark.line + 1}:${error.mark.column + 1}`;
    if (error.reason.includes("maxDepth")) throw tooDeep(place);
    if (error.reason !== "duplicated mapping key") throw new InputError(`${place}: not valid YAML (${error.reason})`);
    warnings.push(`${place}: a key is repeated; the last value counts`);
    return parseYaml(file, text, warnings, true);
  }
  const [document] = documents;
  if (documents.length > 1) throw new InputError(`${file}: holds ${documents.length} YAML documents; it must hold one`);
  if (isObject(document) && (document.info === null || document.paths === null)) refusePasted(file, text);
  refuseExpansion(file, document, text.length + ALIASED_VALUES);
  keepVersionAsWritten(document, text);
  return document;
}

function refusePasted(file: string, text: string): void {
  refusePastedText(file, text);
  if (!FLATTENED.test(text)) return;
  throw new InputError(
    `${file}: its indentation is gone, as happens when YAML is copied from a web page. ` +
      "YAML's structure is its indentation, so download the original file instead.",
  );
}

function tooDeep(place: string): InputError {
  return new InputError(`${place}: nested deeper than the limit of ${LIMITS.nesting} levels`);
}

/** Measures the document as if its aliases were written out. An alias within its own anchor is endlessly deep. */
function refuseExpansion(file: string, document: unknown, limit: number): void {
  const measured = new Map<object, { values: number; height: number }>();
  const measure = (node: object, depth: number): { values: number; height: number } => {
    let size = measured.get(node);
    if (depth + (size?.height ?? 0) > LIMITS.nesting) throw tooDeep(file);
    if (size) return size;
    size = { values: 1, height: 0 };
    for (const child of Object.values(node) as unknown[]) {
      const inner = typeof child === "object" && child !== null ? measure(child, depth + 1) : undefined;
      size.values += inner?.values ?? 1;
      if (inner) size.height = Math.max(size.height, inner.height + 1);
    }
    if (size.values > limit) {
      throw new InputError(`${file}: its YAML aliases expand past the limit of ${ALIASED_VALUES} values`);
    }
    measured.set(node, size);
    return size;
  };
  measure([document], 0);
}

/** Unquoted, the version 1.10 is the number 1.1. */
function keepVersionAsWritten(document: unknown, text: string): void {
  if (!isObject(document) || !isObject(document.info) || typeof document.info.version !== "number") return;
  const { info } = document;
  const candidates = [...text.matchAll(/\bversion: +([\d.]+)/g)].map((match) => match[1]);
  info.version = candidates.find((written) => Number(written) === info.version) ?? String(info.version);
}
