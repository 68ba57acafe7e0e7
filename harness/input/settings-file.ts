import { isNumber, LosslessNumber } from "lossless-json";
import { type Document, isCollection, isMap, isNode, isScalar, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "./errors.js";
import { tooDeep, toStrictJson } from "./json-file.js";
import { LIMITS } from "./limits.js";
import { refusePastedText } from "./pasted.js";
import { placeAt, readTextFile } from "./text-file.js";

export type SettingPath = z.core.$ZodIssue["path"];

/** A file that people edit by hand: a target, a profile or a list of waivers. */
export interface SettingsFile {
  data: unknown;
  /** `file:line:column` of a setting, or undefined when the file does not have it. */
  locate(path: SettingPath): string | undefined;
}

export async function readSettingsFile(file: string): Promise<SettingsFile> {
  const { text: saved, guessedAt } = readTextFile(file, LIMITS.settingsFileBytes);
  const isJson = /^\s*(\/[/*]|\{\s*("|\/[/*]))/.test(saved);
  const lines = saved.replace(/\r(?!\n)/g, "\n");
  if (!isJson) refuseDeepYaml(file, lines);
  // JSON is YAML, and the YAML parser knows where each value stands.
  const text = isJson ? await toStrictJson(file, lines) : lines;
  // Its own search for repeated keys is quadratic.
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: "error", uniqueKeys: false });
  const refuse = (offset: number | undefined, cause: string): never => {
    throw new InputError(`${file}:${placeAt(text, offset ?? 0)}: ${cause}`);
  };
  const [error] = document.errors;
  if (error) {
    refusePastedText(file, text);
    if (error.code === "RESOURCE_EXHAUSTION") throw tooDeep(file);
    const hint = /\$\{/.test(text.slice(error.pos[0] - 2, error.pos[0] + 2)) ? '. Put "${NAME}" in quotes here' : "";
    // The parser's message may quote the source, and the source may be a secret.
    const cause = error.message.replace(/(:| sequence| character) .*$/s, (_, word: string) =>
      word === ":" ? "" : word,
    );
    refuse(error.pos[0], cause + hint);
  }
  const tag = document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (tag) refuse(tag.pos[0], needsQuotes("!"));

  const guessed = new Set(guessedAt);
  let aliases = 0;
  visit(document, {
    Collection(_, node, ancestors) {
      if (ancestors.filter(isCollection).length >= LIMITS.nesting) throw tooDeep(file);
      const items = isMap(node) ? node.items : [];
      const seen = new Set<unknown>();
      for (const key of items.map((item) => item.key).filter(isScalar)) {
        if (seen.has(key.value)) refuse(key.range?.[0], "this setting is given twice");
        seen.add(key.value);
      }
    },
    Scalar(_, node) {
      const [start = 0, end = 0] = node.range ?? [];
      for (let at = start; guessed.size > 0 && at < end; at += 1) {
        if (guessed.has(at))
          refuse(start, "this value is not UTF-8, so its letters are ambiguous. Save the file as UTF-8.");
      }
      if (node.anchor && node.source === "" && node.value === null) refuse(start, needsQuotes("&"));
      // 10.10 and 012345 would lose digits as numbers.
      if (typeof node.value === "number" && node.source && node.source !== String(node.value)) {
        node.value = isNumber(node.source) ? new LosslessNumber(node.source) : node.source;
      }
    },
    Alias(_, node, ancestors) {
      if ((aliases += 1) > LIMITS.yamlAliases) throw tooManyAliases(file);
      const anchored = node.resolve(document) ?? refuse(node.range?.[0], needsQuotes("*"));
      if (ancestors.includes(anchored)) throw new InputError(`${file}: the alias *${node.source} contains itself`);
    },
  });

  return {
    data: toData(file, document),
    locate(path) {
      const offset = offsetOf(document, path);
      return offset === undefined ? undefined : `${file}:${placeAt(text, offset)}`;
    },
  };
}

function needsQuotes(sign: string): string {
  return `YAML gives ${sign} at the start of a value a meaning of its own. Put the value in quotes.`;
}

function tooManyAliases(file: string): InputError {
  return new InputError(`${file}: its aliases expand more than the limit of ${LIMITS.yamlAliases} times`);
}

function refuseDeepYaml(file: string, text: string): void {
  const { nesting } = LIMITS;
  if (new RegExp(`^[ -]{${nesting * 4}}|(?:[[{](?:[\\w"' ]{1,20}:)?\\s*){${nesting}}`, "m").test(text))
    throw tooDeep(file);
}

function toData(file: string, document: Document): unknown {
  try {
    return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    const cause = messageOf(error);
    throw cause.includes("Excessive alias")
      ? tooManyAliases(file)
      : new InputError(`${file}: ${cause.replace(/: .*/s, "")}`);
  }
}

function offsetOf(document: Document, path: SettingPath): number | undefined {
  const parent = path.length > 1 ? document.getIn(path.slice(0, -1), true) : document.contents;
  const node: unknown = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
    : document.getIn(path, true);
  return isNode(node) ? node.range?.[0] : undefined;
}
